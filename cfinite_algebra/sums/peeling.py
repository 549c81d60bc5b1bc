"""Cutting the exceptional terms off a range, so that the rest obeys the recurrences: :doc:`/proofs/late-starts`."""

from __future__ import annotations

import sympy as sp

from ..budget import require
from ..errors import UndefinedTermError, UnsupportedError, shown
from ..windows import indices
from ..windows.branches import Provisos
from ..windows.reader import substituted
from .limit import Limit

#: Places with the signs that their terms have in the sum.
Places = list[tuple[int, sp.Expr]]


def places_of(limit: Limit) -> Places:
    """The places of a range, if they are few enough to add one by one."""
    require("order", abs(int(limit.terms)), "the number of terms to add one by one")
    return limit.places()


def trimmed(summand: sp.Expr, limit: Limit, bounds: list[sp.Expr], provisos: Provisos) -> tuple[Limit | None, Places]:
    """A range on which all ``bounds`` are at least 0 under the added ``provisos``, and what ``limit`` has beyond it."""
    variable, lower, upper = limit
    strides = [indices.slope(bound, variable) for bound in bounds]
    inward: dict[int, list[int]] = {1: [0], -1: [0]}  # how far the lower and the upper end must move in
    outward: dict[int, list[int]] = {1: [0], -1: [0]}  # or out, where the sum is reversed
    for bound, stride in zip(bounds, strides, strict=True):
        if stride is None or not stride.is_Integer:
            raise UnsupportedError(f"{shown(summand)} needs {shown(bound)} ≥ 0, which is not linear in {variable}")
        if stride < 0 and upper == sp.oo:
            raise UndefinedTermError(f"the sum of {shown(summand)} runs past the start of a sequence")
        side = int(sp.sign(stride))
        for moves, end in zip((inward[side], outward[-side]), _ends(limit, side), strict=True):
            if (worst := indices.at(bound, variable, end)).is_Integer:
                moves.append(int(-(worst // abs(stride))))
    front, back = max(inward[1]), max(inward[-1])
    if not bounds:
        return limit, []
    if limit.terms.is_Integer and limit.terms <= front + back:
        return None, places_of(limit)
    if not limit.terms.is_Integer:
        front, back = front or -max(outward[1]), back or -max(outward[-1])
    middle = Limit(variable, lower + front, upper - back)
    for bound, stride in zip(bounds, strides, strict=True):
        provisos.bounds += [indices.at(bound, variable, end) for end in _ends(middle, stride) if not end.is_infinite]
    if front > 0:
        substituted(summand, {variable: lower})  # an undefined first term is a better message than a limit
    ends = [Limit(variable, lower, middle.lower - 1)] + [Limit(variable, middle.upper + 1, upper)] * bool(back)
    return middle, [place for end in ends for place in places_of(end)]


def _ends(limit: Limit, stride: sp.Expr | int) -> tuple[sp.Expr, sp.Expr]:
    """Where an index with this stride is least: in a sum that runs forwards, and in a reversed one."""
    return (limit.lower, limit.upper + 1) if stride > 0 else (limit.upper, limit.lower - 1)
