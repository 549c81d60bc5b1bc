"""The ways around the faults of SymPy 1.14 that would give wrong values. SymPy itself is never patched."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from math import lcm
from types import FrameType
from typing import Any

import sympy as sp

from ..functions import Function, Kind, functions_of

# Building Mod, floor, ceiling and frac around two faults in SymPy's evaluation of them.
#
# SymPy takes an even number over 6, 10 or 12 for an integer, so that Mod(2**(N + 2), 12) becomes 0.
# And it turns Mod(2·Mod(k, 3), 5) into Mod(2·Mod(k, 3)², 5) for an integer k. The forms written here
# are equal to those, and stay right whenever SymPy builds them again.

ROUNDING = functions_of(Kind.PERIODIC)


def apply_rounding(function: Function, *arguments: sp.Expr) -> sp.Expr:
    """``function(*arguments)``, for one of the four."""
    return _spelled_out(function, *arguments) if _is_at_risk(function, *arguments) else function(*arguments)


def safe_for(expr: sp.Basic, values: Mapping[sp.Basic, sp.Basic]) -> sp.Basic:
    """``expr`` in a form into which ``xreplace`` can put the ``values``."""
    if all(getattr(value, "is_Rational", True) for value in values.values()) and expr.free_symbols <= values.keys():
        return expr
    if not expr.has(*ROUNDING):
        return expr
    arguments = [safe_for(argument, values) for argument in expr.args]
    if isinstance(expr, ROUNDING) and _is_at_risk(expr.func, *sp.Tuple(*arguments).xreplace(values)):
        return _spelled_out(expr.func, *arguments)
    return expr if arguments == list(expr.args) else expr.func(*arguments)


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


def _spelled_out(function: Function, top: sp.Expr, bottom: sp.Expr = sp.S.One) -> sp.Expr:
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
