"""Confirming a failure on the user's own two sides. Nothing else may call an identity false."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import sympy as sp

from ..errors import DivergenceError, UndefinedTermError
from ..sums.kinds.nested import closed
from ..sums.reduction import Reduction
from ..terms.binding import substituted
from ..windows.points import Point, admits, entry_values, holds, is_zero, parameter_points, parameters_of
from ..windows.roles import Roles
from .domain import Domain
from .instances import added_up
from .reasons import Sentence, commas, sentence

_PARAMETER_POINTS = 40


class Counterexample(NamedTuple):
    point: Point
    left: sp.Expr
    right: sp.Expr

    def sentence(self) -> Sentence:
        where = commas([(sp.Eq(name, value, evaluate=False),) for name, value in self.point.items()])
        opening = ["At ", *where, ", the"] if where else ["The"]
        return sentence(*opening, " left side is ", self.left, " and the right side is ", self.right, ".")


def confirmed(sides: sp.Tuple, domains: Iterable[Domain], given: Point) -> Counterexample | None:
    """A point that extends ``given``, meets all assumptions, and at which the sides are defined and provably differ."""
    if not all(given[domain.name] in domain for domain in domains):
        return None
    if not all(admits(name, value) for name, value in given.items()):
        return None
    try:
        written_out = added_up(substituted(sides, given))
        (left, right), record = closed(Reduction(sides, Roles()), written_out)  # long sums and series
    except (UndefinedTermError, DivergenceError):
        return None
    provisos = record.provisos
    conditions = [*provisos.assumed, *provisos.convergence]
    conditions += [sp.Ne(factor, 0) for factor in provisos.nonzero]
    conditions += [bound >= 0 for bound in provisos.bounds]
    for point in parameter_points(parameters_of(sides, given), _PARAMETER_POINTS):
        try:
            values = substituted(sp.Tuple(left, right), point)
            point |= entry_values(values)
            values = substituted(values, point)
            if holds(conditions, point) and is_zero(values[0] - values[1]) is False:
                return Counterexample(given | point, *map(sp.expand, values))
        except UndefinedTermError:
            continue
    return None
