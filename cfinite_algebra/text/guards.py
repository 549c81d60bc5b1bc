"""The functions that a formula may use, guarded so that SymPy never computes something huge."""

from __future__ import annotations

from collections.abc import Callable

import sympy as sp

from ..budget import require, require_number
from ..errors import InvalidInputError, UndefinedTermError, UnsupportedError, shown
from ..functions import SEQUENCES, SUPPORTED, Kind
from ..windows.ring import Ring
from ..windows.sources import special

#: SymPy tests the argument of a root for perfect powers and primes, which is slow beyond this length.
_MAX_RADICAND_DIGITS = 200


def weight(expr: sp.Expr) -> int:
    """The digits of the numbers that SymPy would multiply out in a power of ``expr``."""
    if expr.is_Rational:
        return 0 if expr in (0, 1, -1) else 1 + int(max(abs(expr.p), expr.q).bit_length()) * 3 // 10
    return sum(map(weight, expr.args)) if expr.is_Mul or expr.is_Pow or (expr.is_Add and expr.is_number) else 0


def _require_tame(constant: sp.Expr, role: str) -> None:
    """SymPy evaluates constants numerically to simplify them; a tower of exponentials would never finish."""
    nested = any(not e.exp.is_Rational for e in constant.atoms(sp.Pow, sp.exp)) or constant.has(sp.sinh, sp.cosh)
    if constant.is_number and (nested or any(abs(r) > 10**6 for r in constant.atoms(sp.Rational))):
        raise UnsupportedError(f"the constant {shown(constant)} is too large or too intricate for {role}")


def power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    if exponent.is_Rational:
        require_number(weight(base) * (abs(exponent.p) // exponent.q), "a power")
        if exponent.q > 1 and (weight(base) > _MAX_RADICAND_DIGITS or exponent.q > 1000):
            raise UnsupportedError(f"the root of {shown(base, 40)} is too large to simplify")
        if not base.is_Rational:
            require("index", abs(exponent.p), "an exponent")
    else:
        _require_tame(exponent, "an exponent")
    if base == 0 and exponent.is_negative:
        raise InvalidInputError("division by zero")
    return base**exponent


def _elementary(function: Callable[[sp.Expr], sp.Expr]) -> Callable[[sp.Expr], sp.Expr]:
    def guarded(argument: sp.Expr) -> sp.Expr:
        _require_tame(argument, function.__name__)
        return function(argument)

    return guarded


def _rounding(function: Callable[..., sp.Expr]) -> Callable[..., sp.Expr]:
    def guarded(*arguments: sp.Expr) -> sp.Expr:
        if not all(a.is_rational_function() and not a.atoms(sp.Pow, sp.NumberSymbol, sp.Function) for a in arguments):
            raise UnsupportedError(f"{function.__name__} needs a linear argument, not {shown(arguments[0])}")
        if arguments[1:] == (0,):
            raise InvalidInputError("division by zero")
        return function(*arguments)

    return guarded


def _binomial(top: sp.Expr, bottom: sp.Expr) -> sp.Expr:
    if (bottom.is_number and not bottom.is_Integer) or (top.is_number and not top.is_Rational):
        raise UnsupportedError(f"binomial({shown(top)}, {shown(bottom)}) needs integers")
    if bottom.is_Integer:
        require_number((1 + weight(top)) * abs(int(bottom)), "a binomial")
    return sp.binomial(top, bottom)


def _sequence(function: Callable[..., sp.Expr]) -> Callable[..., sp.Expr]:
    def guarded(index: sp.Expr, *arguments: sp.Expr) -> sp.Expr:
        if not index.is_number:
            return function(index, *arguments)
        ring = Ring()
        sequence = special(ring, function, *arguments)
        if not index.is_Integer or (sequence.least is not None and index < sequence.least):
            raise UndefinedTermError(f"{function.__name__} is undefined at the index {shown(index)}")
        return ring.field.to_expr(sequence.solution.value(int(index)))

    return guarded


_GUARDS: dict[Kind, Callable[[Callable[..., sp.Expr]], Callable[..., sp.Expr]]] = {
    Kind.SEQUENCE: _sequence,
    Kind.CIRCULAR: _elementary,
    Kind.HYPERBOLIC: _elementary,
    Kind.EXPONENTIAL: _elementary,
    Kind.PERIODIC: _rounding,
    Kind.CASES: _rounding,
    Kind.BINOMIAL: lambda _: _binomial,
}

#: name: (function, the numbers of arguments that it takes)
FUNCTIONS: dict[str, tuple[Callable[..., sp.Expr], tuple[int, ...]]] = {
    name: (_GUARDS[entry.kind](entry.function), entry.arities)
    for entry in SUPPORTED.values()
    for name in entry.spellings
} | {"sqrt": (lambda x: power(x, sp.S.Half), (1,))}

#: The names of SymPy's sequences, whose first argument is an index.
SEQUENCE_NAMES = frozenset(name for function in SEQUENCES for name in SUPPORTED[function].spellings)
