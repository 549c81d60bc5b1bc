"""A lower limit −∞, turned around by j ↦ −j: :doc:`/proofs/infinite`."""

from __future__ import annotations

import sympy as sp

from ...domains.indices import SumRange
from ...expressions.binding import Renamed, rename_variable
from ..task import Solver, Summed, Task, join_parts, restate_sum


def reduce(solver: Solver, task: Task) -> Summed | None:
    """A sum over all integers is the sum of its two halves."""
    variable, lower, upper = task.sum_range
    if lower != -sp.oo:
        return None
    if upper == sp.oo:
        reason = "A sum over all integers has two halves"
        parts = [
            Task(task.summand, SumRange(variable, *ends)) for ends in ((lower, sp.S.NegativeOne), (sp.S.Zero, upper))
        ]
    else:
        reason = "Changing the sign of the variable turns the range around"
        mirrored = Renamed(variable.name, -variable)
        parts = [Task(rename_variable(task.summand, variable, -mirrored), SumRange(mirrored, -upper, sp.oo))]
    return join_parts(solver, [restate_sum(solver, reason, task, parts), *map(solver.total, parts)])
