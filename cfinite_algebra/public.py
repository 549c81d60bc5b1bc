"""The public names, which the package loads when the first of them is used."""

import cfinite_algebra.catalogue as catalogue  # "from . import" would ask the package, and so this module

from .api.cfinite import CFinite, guess, sequences_in
from .api.derivation import Derivation
from .api.growth import dominant_term
from .api.identities import dimension, hyperdiscriminant, prove, relations
from .api.solving import explain_recurrence, solve_recurrence
from .api.statements import indices_where
from .api.summation import derive, doit, eulerian_b, indefinite_sum, shorten, summation
from .api.verdict import Verdict
from .budget import limits
from .checker.checker import verify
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
from .expressions.divisibility import Divides, Gcd, IsSquare
from .expressions.term import CFiniteTerm

__all__ = [
    "CFinite",
    "CFiniteError",
    "CFiniteTerm",
    "CertificateError",
    "Derivation",
    "DivergenceError",
    "Divides",
    "Gcd",
    "GuessError",
    "InvalidInputError",
    "IsSquare",
    "LimitError",
    "UndefinedTermError",
    "UnsupportedError",
    "Verdict",
    "catalogue",
    "derive",
    "dimension",
    "doit",
    "dominant_term",
    "eulerian_b",
    "explain_recurrence",
    "guess",
    "hyperdiscriminant",
    "indefinite_sum",
    "indices_where",
    "limits",
    "prove",
    "relations",
    "sequences_in",
    "shorten",
    "solve_recurrence",
    "summation",
    "verify",
]
