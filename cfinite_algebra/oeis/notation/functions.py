"""The functions and constants that contributors use without declaring them."""

from __future__ import annotations

from collections.abc import Callable, Container

import sympy as sp

from ...errors import UnsupportedError, quote
from ...parsing.guards import FUNCTIONS, elementary, power
from ...parsing.vocabulary import constant
from ...sequences.named import A_NUMBERS, predefined_sequences
from . import matrices
from .roots import ROOT_OF, is_integral

#: A function, with the numbers of arguments that it takes.
Callee = tuple[Callable[..., sp.Expr], Container[int]]


def _apply(name: str, *arguments: sp.Expr) -> sp.Expr:
    return FUNCTIONS[name][0](*arguments)


def _over(numerator: sp.Expr, denominator: sp.Expr) -> sp.Expr:
    return numerator * power(denominator, sp.S.NegativeOne)


def _conjugate(value: sp.Expr) -> sp.Expr:
    """The complex conjugate, where that is a matter of the sign of i alone."""
    has_branches = any(not part.base.is_positive and not is_integral(part.exp) for part in value.atoms(sp.Pow))
    if has_branches or value.atoms(sp.Function) - value.atoms(sp.exp):
        raise UnsupportedError(f"the real and imaginary parts of {quote(value)} are not read")
    return value.xreplace({sp.I: -sp.I})


def _quotient(numerator: str | None, denominator: str) -> Callee:
    return lambda x: _over(_apply(numerator, x) if numerator else sp.S.One, _apply(denominator, x)), (1,)


def _named_sequence(name: str) -> Callee:
    return lambda index: predefined_sequences()[name](index), (1,)


_OWN: dict[str, Callee] = {
    "fib": (FUNCTIONS["fibonacci"][0], (1,)),
    "luc lucasl": FUNCTIONS["lucas"],
    **{name: _named_sequence(name) for name in A_NUMBERS if name not in FUNCTIONS},
    "chebyshevs": (lambda index, x: _apply("chebyshevu", index, x / 2), (2,)),
    # SymPy's own gcd would take symbols for polynomials.
    "gcd": (sp.Function("gcd"), (2, 3, 4)),
    "lcm": (sp.Function("lcm"), (2, 3, 4)),
    "numerator numer": (sp.Function("numerator"), (1,)),
    "denominator denom": (sp.Function("denominator"), (1,)),
    "matrix": (matrices.hold_matrix, range(2, 1000)),
    "matrixentry": (matrices.entry, (2, 3)),
    "trace tr": (matrices.trace, (1,)),
    "tan": _quotient("sin", "cos"),
    "cot": _quotient("cos", "sin"),
    "sec": _quotient(None, "cos"),
    "csc cosec": _quotient(None, "sin"),
    "tanh": _quotient("sinh", "cosh"),
    "coth": _quotient("cosh", "sinh"),
    "sech": _quotient(None, "cosh"),
    "csch": _quotient(None, "sinh"),
    "logarithm": (lambda base, x: _over(_apply("log", x), _apply("log", base)), (2,)),
    "triangular": (lambda index: index * (index + 1) / 2, (1,)),
    "binom bin choose": FUNCTIONS["binomial"],
    "re real": (lambda z: (z + _conjugate(z)) / 2, (1,)),
    "im imag": (lambda z: (z - _conjugate(z)) / (2 * sp.I), (1,)),
    "rootof": (ROOT_OF, (1,)),
    "signum": FUNCTIONS["sign"],
    "fract": FUNCTIONS["frac"],
    "modp": FUNCTIONS["mod"],
} | {
    f"a{name} arc{name}": (elementary(getattr(sp, f"a{name}")), (1,))
    for name in ("sin", "cos", "cot", "sinh", "cosh", "coth", "csch")
}
#: By their names in lower case. Tribonacci numbers and the step function are left out, as their conventions vary.
STANDARD: dict[str, Callee] = {
    name.lower(): callee for name, callee in FUNCTIONS.items() if name.lower() not in ("c", "tribonacci", "heaviside")
} | {name: callee for names, callee in _OWN.items() for name in names.split()}
#: The usual meanings of letters, by the number of their arguments.
LETTERS = {("F", 1): "fibonacci", ("L", 1): "lucas", ("C", 2): "binomial"}
#: Meanings that are no more than likely, as T(n, k) is often a triangle.
LIKELY_LETTERS = {
    ("T", 2): ("chebyshevt", "Chebyshev's polynomial"),
    ("U", 2): ("chebyshevu", "Chebyshev's polynomial"),
    ("S", 2): ("chebyshevs", "Chebyshev's polynomial"),
    ("P", 1): ("pell", "the Pell numbers"),
    ("J", 1): ("jacobsthal", "the Jacobsthal numbers"),
    ("T", 1): ("triangular", "the triangular numbers"),
}
SEQUENCES = (*A_NUMBERS, "fib", "luc", "lucasl")
#: The entries by which a letter is often declared, and which need no data for that.
FAMILIAR = {number: name for name, number in A_NUMBERS.items()}
#: The functions whose first argument is an index.
INDEXED = (*SEQUENCES, "triangular", "chebyshevt", "chebyshevu", "chebyshevs")
OF_MATRICES = ("matrix", "matrixentry", "trace", "tr")

#: The constants that only contributors use.
_CONSTANTS = {"A001622": sp.GoldenRatio, "i": sp.I, "e": sp.E, "E": sp.E}
#: The constants whose names often mean something else.
LIKELY_CONSTANTS = {"Phi": "the golden ratio", "E": "Euler's number", "e": "Euler's number", "i": "the imaginary unit"}


def contributor_constant(name: str) -> sp.Expr | None:
    """The constant that ``name`` spells, if any."""
    return _CONSTANTS.get(name, constant(name))
