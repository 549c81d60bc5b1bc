"""Building Mod, floor, ceiling and frac around two faults in SymPy's evaluation of them.

SymPy takes an even number over 6, 10 or 12 for an integer, so that Mod(2**(N + 2), 12) becomes 0.
And it turns Mod(2·Mod(k, 3), 5) into Mod(2·Mod(k, 3)², 5) for an integer k. The forms written here
are equal to those, and stay right whenever SymPy builds them again.
"""

from __future__ import annotations

from collections.abc import Mapping
from math import lcm

import sympy as sp

from ..functions import Function, Kind, functions_of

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
