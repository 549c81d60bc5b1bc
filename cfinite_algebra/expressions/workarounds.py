"""The ways around the faults of SymPy 1.14 that would give wrong values. SymPy itself is never patched."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping, Sequence
from math import lcm
from types import FrameType
from typing import Any

import sympy as sp

from ..algebra import enclosure
from ..algebra.field import Field
from ..functions import Function, Kind, functions_of

# Building Mod, floor, ceiling and frac.
#
# SymPy takes an even number over 6, 10 or 12 for an integer, so that Mod(2**(N + 2), 12) becomes 0.
# It turns Mod(2·Mod(k, 3), 5) into Mod(2·Mod(k, 3)², 5) for an integer k. The forms written here
# are equal to those, and stay right whenever SymPy builds them again. And it rounds an irrational constant
# in floating point, so that ceiling(F(43)·(1 + √5)/2) is 1 too small. Here enclosures decide.

ROUNDING = functions_of(Kind.PERIODIC)


def apply_rounding(function: Function, *arguments: sp.Expr) -> sp.Expr:
    """``function(*arguments)``, for one of the four."""
    if _are_irrational_constants(arguments):
        return _round_constant(function, *arguments)
    return _spell_out(function, *arguments) if _is_at_risk(function, *arguments) else function(*arguments)


def safe_for(expr: sp.Basic, values: Mapping[sp.Basic, sp.Basic]) -> sp.Basic:
    """``expr`` in a form into which ``xreplace`` can put the ``values``."""
    if not expr.has(*ROUNDING) or _is_rational_at(expr, values):
        return expr
    arguments = [safe_for(argument, values) for argument in expr.args]
    if isinstance(expr, ROUNDING):
        later = sp.Tuple(*arguments).xreplace(values)
        if _are_irrational_constants(later):
            return _round_constant(expr.func, *later)
        if _is_at_risk(expr.func, *later):
            return _spell_out(expr.func, *arguments)
    return expr if arguments == list(expr.args) else expr.func(*arguments)


def _is_rational_at(expr: sp.Basic, values: Mapping[sp.Basic, sp.Basic]) -> bool:
    """Whether the ``values`` make ``expr`` a rational number by arithmetic and rounding alone."""
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer) or isinstance(expr, ROUNDING):
        return all(_is_rational_at(argument, values) for argument in expr.args)
    return bool(getattr(values.get(expr, expr), "is_Rational", True))


def _are_irrational_constants(arguments: Sequence[sp.Expr]) -> bool:
    """Whether the ``arguments`` of a rounding are exact real numbers, not all rational, and no divisor is 0."""
    if not all(argument.is_number for argument in arguments) or all(argument.is_Rational for argument in arguments):
        return False
    is_exact = not any(argument.has(sp.Float, sp.Sum, sp.Product, sp.Integral, sp.Limit) for argument in arguments)
    return is_exact and all(argument.is_real for argument in arguments) and 0 not in arguments[1:]


def _round_constant(function: Function, top: sp.Expr, bottom: sp.Expr = sp.S.One) -> sp.Expr:
    """floor, ceiling, frac or Mod at real constants."""
    if function is sp.ceiling:
        return -_floor_of_constant(-top)
    whole = _floor_of_constant(top / bottom)
    return whole if function is sp.floor else top - bottom * whole


def _floor_of_constant(constant: sp.Expr) -> sp.Expr:
    """The field shows whether the ``constant`` is rational, and enclosures round it if it is not."""
    field = Field()
    return sp.Integer(enclosure.floor(field.to_expr(field.convert(constant))))


def _is_at_risk(function: Function, top: sp.Expr, bottom: sp.Expr = sp.S.One) -> bool:
    if bottom == 0:
        return False
    if function is sp.Mod and any(term.is_Mul and term.has(sp.Mod) for term in sp.Add.make_args(top)):
        return True
    for term in sp.Add.make_args(top / bottom):
        denominator = term.as_coeff_Mul(rational=True)[0].q
        if denominator % 2 == 0 and denominator.bit_count() > 1 and term.is_integer:
            return True
    return False


def _spell_out(function: Function, top: sp.Expr, bottom: sp.Expr = sp.S.One) -> sp.Expr:
    """With floor alone, which divides by the power of 2 last: floor(u) is floor(floor(4u)/4)."""
    quotient = -top if function is sp.ceiling else top / bottom
    denominator = lcm(*(term.as_coeff_Mul(rational=True)[0].q for term in sp.Add.make_args(quotient)))
    twos = denominator & -denominator
    whole = sp.floor(sp.floor(twos * quotient) / twos)
    return whole if function is sp.floor else -whole if function is sp.ceiling else top - bottom * whole


# Making SymPy's ``limit_seq`` give up on a term, whose growth it cannot know.
#
# Left alone, it takes differences of numerator and denominator, which is unsound for terms that decay and
# never ends for others. It has no hook, so a term looks at who is asking. To ``limit_seq`` alone, it shows
# a factor (−1)ⁿ among its atoms. Then the limits along odd and even n are taken, for which the term
# becomes an ``UnknownGrowth``; and unless both are found in spite of it, the result is None.

_TRAVERSALS = ("sympy.core.basic", "sympy.core.traversal")
_UNKNOWN = "the growth of a C-finite term is not known"


class UnknownGrowth(sp.Expr):  # type: ignore[misc]
    """A term, wrapped so that any limit which depends on it stays unevaluated."""

    is_commutative = True

    def __new__(cls, term: sp.Expr) -> Any:
        return sp.Expr.__new__(cls, term) if term.free_symbols else term

    def _eval_as_leading_term(self, x: sp.Symbol, logx: Any, cdir: Any) -> sp.Expr:
        raise NotImplementedError(_UNKNOWN)

    def _rewrite(self, pattern: Any, rule: Any, method: str, **hints: Any) -> sp.Expr:
        if rule == "tractable":
            raise sp.PoleError(_UNKNOWN)
        return self


def limit_variable(term: sp.Expr) -> sp.Symbol | None:
    """For a method of ``term``: the variable of the ``limit_seq`` that is traversing it, if it varies there."""
    frame: FrameType | None = sys._getframe(2)
    while frame and frame.f_globals.get("__name__") in _TRAVERSALS:
        frame = frame.f_back
    if frame is None or frame.f_code is not sp.limit_seq.__code__:
        return None
    expr, n = frame.f_locals["expr"], frame.f_locals["n"]
    varying = {n}
    for part in expr.atoms(sp.Sum, sp.Product):
        if n in part.free_symbols:
            varying.update(part.variables)
    return n if varying & term.free_symbols else None


# Building sums and other expressions without SymPy's changes to them.


def held_sum(summand: sp.Expr, *limits: tuple[sp.Expr, ...]) -> sp.Sum:
    """``Sum(summand, *limits)`` as it stands. SymPy's constructor can lift a Piecewise out of its variable's scope."""
    return held_over(sp.Sum, summand, *limits)


def held_over(kind: type, body: sp.Expr, *limits: tuple[sp.Expr, ...]) -> sp.Expr:
    """The same for a ``kind`` that is ``Sum`` or ``Product``."""
    if body.func is kind:
        body, limits = body.function, (*body.limits, *limits)
    total = sp.Expr.__new__(kind, body, *(sp.Tuple(*limit) for limit in limits))
    total.is_commutative = body.is_commutative
    return total


def rebuild(expr: sp.Basic, arguments: Iterable[sp.Basic]) -> sp.Basic:
    """``expr`` with other ``arguments``, around SymPy's faults in rounding."""
    return apply_rounding(expr.func, *arguments) if isinstance(expr, ROUNDING) else expr.func(*arguments)


def is_power_of_zero(node: sp.Basic) -> bool:
    """SymPy writes 0**(-k) as zoo**k, which is 1 at k = 0."""
    return bool(node.is_Pow and node.base is sp.zoo and node.exp.free_symbols)
