"""Exceptional first terms, cut off so that the rest obeys the recurrences: :doc:`/proofs/late-starts`."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import sympy as sp

from ...algebra.field import Field
from ...budget import afford
from ...domains import indices
from ...domains.conditions import SideConditions
from ...domains.indices import Place, SumRange
from ...errors import UndefinedTermError, UnsupportedError, quote
from ...expressions.binding import substitute
from ...expressions.exact import is_power_of_zero
from ...expressions.term import CFiniteTerm, definition_of
from ..steps import Step
from ..task import Solver, Summed, Task, join_parts, restate_sum
from .nested import read_summand

#: At the least.
_WORK_PER_TERM = 200


@dataclass(frozen=True, repr=False)
class Peeled(Step):
    """``value`` is the signed sum of the ``terms`` of ``summand`` at ``places``."""

    title = "Add the exceptional terms one by one"
    proof = "late-starts"
    extension = "exceptional first terms"
    summand: sp.Expr
    sum_range: SumRange
    places: tuple[Place, ...]
    terms: tuple[Summed, ...]


class Trimmed(NamedTuple):
    """A range, as a ``middle`` on which the bounds hold under ``side_conditions``, and the places beyond it."""

    middle: SumRange | None
    edges: tuple[Place, ...]
    side_conditions: SideConditions


def reduce(solver: Solver, task: Task) -> Summed | None:
    if not task.bounds:
        return None
    variable, lower, upper = task.sum_range
    if task.sum_range.terms.is_Integer and task.sum_range.terms < 0:
        forwards = replace(task, sum_range=SumRange(variable, upper + 1, lower - 1))
        reason = "A reversed sum is minus the sum over the integers between its limits"
        return restate_sum(solver, reason, task, [replace(forwards, summand=-task.summand)]) + -solver.total(forwards)
    middle, edges, side_conditions = trim_range(task.summand, task.sum_range, task.bounds)
    found = Summed(side_conditions=side_conditions) + one_by_one(solver, task.summand, task.sum_range, edges)
    if middle is None:
        return found
    return join_parts(solver, [found, solver.total(Task(task.summand, middle, value=task.value))])


def one_by_one(
    solver: Solver, summand: sp.Expr, sum_range: SumRange, places: tuple[Place, ...], *, whole: bool = False
) -> Summed:
    """The terms at ``places``, each derived afresh. If they are the ``whole`` sum, the answer keeps their indices."""
    terms = []
    for _, index in places:
        terms.append(
            read_summand(solver, substitute(summand, {sum_range.variable: index}), sum_range if whole else None)
        )
    found = Summed.total([term if place.sign > 0 else -term for place, term in zip(places, terms, strict=True)])
    return found.after(Peeled(solver.ring, found.value, summand, sum_range, places, tuple(terms))) if places else found


def places_of(sum_range: SumRange) -> tuple[Place, ...]:
    """The places of a range, if they are few enough to add one by one."""
    afford(_WORK_PER_TERM * abs(int(sum_range.terms)), "adding the terms one by one")
    return sum_range.places()


def trim_range(summand: sp.Expr, sum_range: SumRange, bounds: tuple[sp.Expr, ...]) -> Trimmed:
    """Move the ends of ``sum_range`` as little as possible, so that all ``bounds`` are at least 0 between them."""
    if not bounds:
        return Trimmed(sum_range, (), SideConditions())
    variable, lower, upper = sum_range
    rising, falling = _by_direction(summand, sum_range, bounds)
    front = _shortfall(rising, variable, lower)
    back = _shortfall(falling, variable, upper)
    if sum_range.terms.is_Integer and sum_range.terms <= front + back:
        return Trimmed(None, places_of(sum_range), SideConditions())
    if not sum_range.terms.is_Integer:  # the sum may be reversed, and then reaches lower − 1 and upper + 1
        front = front or -_shortfall(falling, variable, lower - 1)
        back = back or -_shortfall(rising, variable, upper + 1)
    middle = SumRange(variable, lower + front, upper - back)
    needed = _at_ends(rising, variable, middle.lower, middle.upper + 1)
    needed += _at_ends(falling, variable, middle.upper, middle.lower - 1)
    if front > 0:
        substitute(summand, {variable: lower})  # an undefined first term is a better message than a limit
    edges = places_of(SumRange(variable, lower, middle.lower - 1))
    if back:
        edges += places_of(SumRange(variable, middle.upper + 1, upper))
    return Trimmed(middle, edges, SideConditions(bounds=needed))


def _by_direction(
    summand: sp.Expr, sum_range: SumRange, bounds: tuple[sp.Expr, ...]
) -> tuple[list[sp.Expr], list[sp.Expr]]:
    """The bounds that rise with the variable, and those that fall."""
    rising, falling = [], []
    for bound in bounds:
        stride = indices.slope(bound, sum_range.variable)
        if stride is None or not stride.is_Integer:
            raise UnsupportedError(
                f"{quote(summand)} needs {quote(bound)} ≥ 0, which is not linear in {quote(sum_range.variable)}"
            )
        if stride > 0:
            rising.append(bound)
        elif sum_range.upper != sp.oo:
            falling.append(bound)
        elif _runs_past_a_start(summand, sum_range.variable):
            raise UndefinedTermError(f"the sum of {quote(summand)} runs past the start of a sequence")
        else:
            raise UnsupportedError(f"{quote(summand)} is known to obey a recurrence only where {quote(bound)} ≥ 0")
    return rising, falling


def _runs_past_a_start(summand: sp.Expr, variable: sp.Symbol) -> bool:
    """Whether a late sequence has a falling index. A remainder, as of 2^(5 − j), has a bound but no start."""
    places = [term.index for term in summand.atoms(CFiniteTerm) if definition_of(term).solution(Field()).has_preperiod]
    places += [power.exp for power in summand.atoms(sp.Pow) if power.base == 0]
    places += [-power.exp for power in summand.atoms(sp.Pow) if is_power_of_zero(power)]
    return any((indices.slope(place, variable) or sp.S.Zero).is_negative for place in places)


def _shortfall(bounds: list[sp.Expr], variable: sp.Symbol, end: sp.Expr) -> int:
    """How many steps from ``end`` it takes to meet those ``bounds`` that are numbers there."""
    steps = 0
    for bound in bounds:
        value = indices.at(bound, variable, end)
        if value.is_Integer:
            stride = abs(int(indices.slope(bound, variable) or 1))
            steps = max(steps, -(int(value) // stride))
    return steps


def _at_ends(bounds: list[sp.Expr], variable: sp.Symbol, *ends: sp.Expr) -> tuple[sp.Expr, ...]:
    return tuple(indices.at(bound, variable, end) for bound in bounds for end in ends if not end.is_infinite)
