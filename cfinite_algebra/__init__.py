"""Exact sums of products of C-finite sequences, in the sequences themselves, with the reasons.

The method is that of C. Greene and H. S. Wilf, "Closed form summation of C-finite sequences".
Only the names in ``__all__``, and those of ``catalogue``, are public.
"""

from . import catalogue
from .api.cfinite import CFinite, guess, sequences_in
from .api.derivation import Derivation
from .api.eulerian import eulerian_b
from .api.evaluation import doit
from .api.identities import dimension, hyperdiscriminant, prove, relations
from .api.shortening import shorten
from .api.solving import solve_recurrence
from .api.summation import derive, indefinite_sum, summation
from .api.verdict import Verdict
from .budget import limits
from .certificates.checker import verify
from .errors import (
    CertificateError,
    CFiniteError,
    DivergenceError,
    GuessError,
    InvalidInputError,
    LimitError,
    UndefinedTermError,
    UnsupportedError,
)
from .terms.term import CFiniteTerm

__version__ = "0.1.0"

__all__ = [
    "CFinite",
    "CFiniteError",
    "CFiniteTerm",
    "CertificateError",
    "Derivation",
    "DivergenceError",
    "GuessError",
    "InvalidInputError",
    "LimitError",
    "UndefinedTermError",
    "UnsupportedError",
    "Verdict",
    "catalogue",
    "derive",
    "dimension",
    "doit",
    "eulerian_b",
    "guess",
    "hyperdiscriminant",
    "indefinite_sum",
    "limits",
    "prove",
    "relations",
    "sequences_in",
    "shorten",
    "solve_recurrence",
    "summation",
    "verify",
]
