"""The names that have a meaning before any text is read."""

from __future__ import annotations

import re

import sympy as sp

from .guards import FUNCTIONS, SEQUENCE_NAMES


def _words(listed: str) -> frozenset[str]:
    return frozenset(listed.split())


#: By their names in lower case.
_CONSTANTS = {
    "pi": sp.pi,
    **dict.fromkeys(_words("phi varphi goldenratio golden_ratio goldenmean golden_mean"), sp.GoldenRatio),
    **dict.fromkeys(_words("oo inf infty infin infinity infinite"), sp.oo),
}
#: Letters that are symbols here and constants in print, with the way to write the constant.
LOOKALIKES = {"e": "exp(1) for Euler's number", "E": "exp(1) for Euler's number", "i": "I for the imaginary unit"}

#: The letters that stand for integers in print.
INDEX_LETTERS = frozenset("ijklmn")
GREEK = _words(
    "alpha beta gamma delta epsilon eps varepsilon zeta eta theta vartheta iota kappa lambda lamda lam mu nu xi "
    "omicron rho sigma tau upsilon chi psi omega"
)
#: Words that name a quantity, and so may be a factor with no sign beside them.
QUANTITIES = _words(
    "amount amp base coef coeff const cost count decay deposit discount fee freq gain growth hi interest length lo "
    "loan mass max mean min mode offset payment pmt price principal prob rate ratio scale shift size slope step tax "
    "weight width"
)
#: Words that say how a formula is known, and nothing about its value.
REMARKS = _words("conjecture conjectured conjectural empirical empirically guessed proved proven unproved unproven")
A_NUMBER = "A[0-9]{6}"

#: The inputs of a filter, in a recurrence that does not define these names.
SIGNALS = {
    **dict.fromkeys(("delta", "δ"), lambda index: sp.KroneckerDelta(index, 0)),
    "step": lambda index: sp.Heaviside(index, 1),
}

SUMS = ("sum", "Sum")
PRODUCTS = ("prod", "product", "Product")
PIECEWISE = ("piecewise", "Piecewise")
#: In lower case, the names of functions that are symbols in a text which uses them without brackets.
_ALSO_SYMBOLS = _words("gamma max min prod product round sgn sign")
#: The functions of one argument that are sequences, and so take a subscript.
SEQUENCE_FUNCTIONS = frozenset(name for name in SEQUENCE_NAMES if 1 in FUNCTIONS[name][1])
_OTHER_FUNCTIONS = _words("tan cot csc tanh coth asin acos arcsin arccos gcd lcm cbrt sum piecewise")
#: In lower case, what SymPy and other systems call their functions. A text may still give these names a meaning.
_STANDARD_FUNCTIONS = frozenset(name.lower() for name in sp.functions.__all__ if len(name) > 2) - GREEK | _words(
    "lim limit limsup liminf det determinant tr trace rank transpose inv inverse matrix diff derivative int integral "
    "integrate series coefficient re im conj norm pow power mod modulo trunc ceil log2 log10 lg arcsec arccsc arccot "
    "arcsinh arccosh arsinh arcosh tg ctg cosec choose binom comb perm multinomial pochhammer stirling hypergeom "
    "totient eulerphi moebius mobius prime isprime primepi numerator denominator simplify expand solve"
)


def constant(name: str) -> sp.Expr | None:
    """The constant that ``name`` spells, if any."""
    if name == "I":
        return sp.I
    return None if name == "pI" else _CONSTANTS.get(name.lower())  # that one is p times I


def is_function(name: str) -> bool:
    """Whether ``name`` can only mean a function, supported or not. ``C`` may be a symbol too."""
    is_listed = name in FUNCTIONS or name.lower() in FUNCTIONS or name.lower() in _OTHER_FUNCTIONS
    return len(name) > 1 and is_listed and not may_be_symbol(name)


def is_standard_function(name: str) -> bool:
    """Whether ``name`` before a bracket is a well-known function, unless the text defines it."""
    return is_function(name) or name.lower() in _STANDARD_FUNCTIONS


def may_be_symbol(name: str) -> bool:
    """Whether ``name`` is that of a function, and of a usual quantity too, as gamma and max are."""
    return name.lower() in _ALSO_SYMBOLS


def is_word(name: str) -> bool:
    """Whether ``name`` could be prose. Letters, Greek ones spelled out, constants and names like x_1 cannot."""
    if re.fullmatch(A_NUMBER, name):
        return True
    return len(name) > 1 and name.isalpha() and name.lower() not in GREEK and constant(name) is None
