"""The functions and constants that contributors use without declaring them."""

from __future__ import annotations

import math
from collections.abc import Callable

import sympy as sp

from ...errors import InvalidInputError
from ...text.guards import FUNCTIONS, power
from ...text.parser import predefined
from .choices import Ambiguity, Attempt
from .limits import may_be_negative

#: A function, with the numbers of arguments that it takes.
Callee = tuple[Callable[..., sp.Expr], tuple[int, ...]]

_NEGATIVE_TOP = Ambiguity("binomial(n, k) with n < 0", ("a polynomial in n", "0"))
_NEGATIVE_BOTH = Ambiguity("binomial(n, k) with k <= n < 0", ("0", "binomial(n, n - k)"))


class _OfRationals(sp.Function):  # type: ignore[misc]
    """A function that waits for rational arguments. SymPy's own gcd would take symbols for polynomials."""

    label: str
    rule: Callable[..., int]

    @classmethod
    def eval(cls, *arguments: sp.Expr) -> sp.Expr | None:
        return sp.Integer(cls.rule(*arguments)) if all(argument.is_Rational for argument in arguments) else None

    def _sympystr(self, printer: sp.StrPrinter) -> str:
        return f"{self.label}({printer.stringify(self.args, ', ')})"


def _integers(arguments: tuple[sp.Rational, ...]) -> list[int]:
    if not all(argument.is_Integer for argument in arguments):
        raise InvalidInputError("gcd and lcm need integers")
    return [argument.p for argument in arguments]


class IntegerGcd(_OfRationals):
    label, rule = "gcd", staticmethod(lambda *arguments: math.gcd(*_integers(arguments)))


class IntegerLcm(_OfRationals):
    label, rule = "lcm", staticmethod(lambda *arguments: math.lcm(*_integers(arguments)))


class ReducedNumerator(_OfRationals):
    label, rule = "numerator", staticmethod(lambda fraction: fraction.p)


class ReducedDenominator(_OfRationals):
    label, rule = "denominator", staticmethod(lambda fraction: fraction.q)


def _apply(name: str, *arguments: sp.Expr) -> sp.Expr:
    return FUNCTIONS[name][0](*arguments)


def _over(numerator: sp.Expr, denominator: sp.Expr) -> sp.Expr:
    return numerator * power(denominator, sp.S.NegativeOne)


def _quotient(numerator: str | None, denominator: str) -> Callee:
    return lambda x: _over(_apply(numerator, x) if numerator else sp.S.One, _apply(denominator, x)), (1,)


def binomial(attempt: Attempt, top: sp.Expr, bottom: sp.Expr) -> sp.Expr:
    """The binomial coefficient. Authors and their programs differ on a negative top."""
    value = _apply("binomial", top, bottom)
    if top.is_number or not may_be_negative(top) or not isinstance(value, sp.binomial):
        return value
    is_plain = all(term.could_extract_minus_sign() for term in sp.Add.make_args(top))
    if not is_plain and attempt.meaning(_NEGATIVE_TOP) == "0":
        return sp.Piecewise((value, top >= 0), (0, True))
    if may_be_negative(bottom) and attempt.meaning(_NEGATIVE_BOTH) != "0":
        return sp.Piecewise((value, bottom >= 0), (_apply("binomial", top, top - bottom), True))
    return value


_OWN: dict[str, Callee] = {
    "fib": (FUNCTIONS["fibonacci"][0], (1,)),
    "luc lucasl": FUNCTIONS["lucas"],
    "pell": (lambda index: predefined()["pell"](index), (1,)),
    "jacobsthal": (lambda index: predefined()["jacobsthal"](index), (1,)),
    "chebyshevs": (lambda index, x: _apply("chebyshevu", index, x / 2), (2,)),
    "gcd": (IntegerGcd, (2, 3, 4)),
    "lcm": (IntegerLcm, (2, 3, 4)),
    "numerator numer": (ReducedNumerator, (1,)),
    "denominator denom": (ReducedDenominator, (1,)),
    "tan": _quotient("sin", "cos"),
    "cot": _quotient("cos", "sin"),
    "sec": _quotient(None, "cos"),
    "csc cosec": _quotient(None, "sin"),
    "tanh": _quotient("sinh", "cosh"),
    "coth": _quotient("cosh", "sinh"),
    "sech": _quotient(None, "cosh"),
    "csch": _quotient(None, "sinh"),
    "logarithm": (lambda base, x: _over(_apply("log", x), _apply("log", base)), (2,)),
    "signum": FUNCTIONS["sign"],
    "fract": FUNCTIONS["frac"],
    "modp": FUNCTIONS["mod"],
}
#: By their names in lower case. Tribonacci numbers and the step function are left out, as their conventions vary.
STANDARD: dict[str, Callee] = {
    name.lower(): callee for name, callee in FUNCTIONS.items() if name.lower() not in ("c", "tribonacci", "heaviside")
} | {name: callee for names, callee in _OWN.items() for name in names.split()}
#: The usual meanings of letters, by the number of their arguments.
LETTERS = {("F", 1): "fibonacci", ("L", 1): "lucas", ("C", 2): "binomial"}
#: Meanings that are no more than likely, as T(n, k) is often a triangle.
LIKELY_LETTERS = {("T", 2): "chebyshevt", ("U", 2): "chebyshevu", ("S", 2): "chebyshevs"}
ALIASES = {"binom": "binomial", "bin": "binomial", "choose": "binomial"}

CONSTANTS = {
    **dict.fromkeys(("Pi", "pi", "PI"), sp.pi),
    **dict.fromkeys(("phi", "Phi", "GoldenRatio"), sp.GoldenRatio),
    **dict.fromkeys(("oo", "inf", "infty", "infinity", "Inf", "Infinity"), sp.oo),
    **dict.fromkeys(("i", "I"), sp.I),
    **dict.fromkeys(("e", "E"), sp.E),
}
#: The constants whose names often mean something else.
LIKELY_CONSTANTS = {"Phi": "the golden ratio", "E": "Euler's number", "e": "Euler's number", "i": "the imaginary unit"}
