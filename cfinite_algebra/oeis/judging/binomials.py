"""The meanings that contributors give to a binomial coefficient whose top is negative."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

import sympy as sp

from ...expressions.binding import RANGED, held_over, outer_parts, rebuild
from ..records import Interpretation

Convention = Callable[[sp.Expr, sp.Expr], sp.Expr]


def _vanishing(top: sp.Expr, bottom: sp.Expr) -> sp.Expr:
    return sp.Piecewise((sp.binomial(top, bottom), top >= 0), (0, True))


def _symmetric(top: sp.Expr, bottom: sp.Expr) -> sp.Expr:
    return sp.Piecewise((sp.binomial(top, bottom), bottom >= 0), (sp.binomial(top, top - bottom), True))


_CONVENTIONS: dict[str, Convention] = {
    "binomial(p, q) is 0 for p < 0": _vanishing,
    "binomial(p, q) is binomial(p, p - q) for q < 0": _symmetric,
}


def other_conventions(reading: Interpretation) -> Iterator[Interpretation]:
    """``reading`` under each convention but SymPy's, which is 0 just for a negative bottom or 0 ≤ top < bottom."""
    for note, convention in _CONVENTIONS.items():
        sides = tuple(_under(convention, side) for side in reading.sides)
        if sides != reading.sides:
            yield replace(reading, sides=sides, notes=(*reading.notes, note))


def _under(convention: Convention, expr: sp.Expr) -> sp.Expr:
    if not expr.has(sp.binomial):
        return expr
    if isinstance(expr, RANGED):
        body, *limits = outer_parts(expr)
        return held_over(expr.func, _under(convention, body), tuple(limits))
    arguments = [_under(convention, argument) for argument in expr.args]
    if isinstance(expr, sp.binomial) and not any(argument.has(sp.I) for argument in arguments):
        return convention(*arguments)
    return rebuild(expr, arguments)
