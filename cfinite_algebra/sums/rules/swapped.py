"""A double sum that can be done only in the other order: :doc:`/proofs/nested`."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from ...domains import indices
from ...domains.ranges import SumRange, outermost
from ...expressions.binding import Renamed, held_sum, rename_variable
from ..task import Task

#: The slopes of the inner limits: a rectangle, or a rectangle with a triangle on one side.
_SHAPES = ((0, 0), (0, 1), (0, -1), (1, 0), (-1, 0))


def other_orders(task: Task) -> Iterator[list[Task]]:
    """Ways to write a double sum as a total of others: by columns in place of rows, and then by diagonals."""
    factors = sp.Mul.make_args(task.summand)
    inner_sums = [factor for factor in factors if factor.has(sp.Sum)]
    if len(inner_sums) != 1 or not isinstance(inner_sums[0], sp.Sum):
        return
    summand, inner = outermost(inner_sums[0])
    slopes = _slopes(task.sum_range, inner)
    if task.sum_range.is_infinite or inner.is_infinite or slopes not in _SHAPES:
        return
    summand = _inside(sp.Mul(*(factor for factor in factors if not factor.has(sp.Sum))), summand)
    yield _swap_sums(summand, task.sum_range, inner)
    if shear := sum(slopes) * task.sum_range.variable:
        variable = Renamed(inner.variable.name, inner.variable - shear)
        diagonals = SumRange(variable, *(indices.expand(end - shear) for end in inner[1:]))
        yield _swap_sums(rename_variable(summand, inner.variable, variable + shear), task.sum_range, diagonals)


def _slopes(outer: SumRange, inner: SumRange) -> tuple[sp.Expr, ...]:
    return tuple(indices.slope(end, outer.variable) for end in inner[1:])


def _swap_sums(summand: sp.Expr, outer: SumRange, inner: SumRange) -> list[Task]:
    return [Task(held_sum(summand, rows), columns) for rows, columns in _regions(outer, inner) if columns.terms != 0]


def _inside(factor: sp.Expr, summand: sp.Expr) -> sp.Expr:
    if isinstance(summand, sp.Sum):
        return held_sum(factor * summand.function, *summand.limits)
    return factor * summand


def _regions(outer: SumRange, inner: SumRange) -> list[tuple[SumRange, SumRange]]:
    """For each part of the region: the range of the outer variable, which now goes inside, and that of the inner."""
    m, a, b = outer
    j, lower, upper = inner
    slopes = _slopes(outer, inner)
    if slopes == (0, 0):
        return [(outer, inner)]
    moving, slope = (upper, slopes[1]) if slopes[1] else (lower, slopes[0])
    diagonal = indices.expand(slope * (j - indices.at(moving, m, 0)))
    least, most = (indices.at(moving, m, end) for end in (a, b)[:: int(slope)])
    rectangle = SumRange(j, lower, least - 1) if slopes[1] else SumRange(j, most + 1, upper)
    widens = slopes[1] - slopes[0] > 0
    rows = SumRange(m, diagonal, b) if widens else SumRange(m, a, diagonal)
    return [(outer, rectangle), (rows, SumRange(j, least, most))]
