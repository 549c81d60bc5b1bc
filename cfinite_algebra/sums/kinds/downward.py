"""A lower limit −∞, turned around by j ↦ −j: :doc:`/proofs/infinite`."""

from __future__ import annotations

import sympy as sp

from ...terms.binding import Renamed, renamed
from ..limit import Limit
from ..task import Solver, Summed, Task


def reduce(solver: Solver, task: Task) -> Summed | None:
    """A sum over all integers is the sum of its two halves."""
    variable, lower, upper = task.limit
    if lower != -sp.oo:
        return None
    if upper == sp.oo:
        below = solver.total(Task(task.summand, Limit(variable, lower, sp.S.NegativeOne)))
        above = solver.total(Task(task.summand, Limit(variable, sp.S.Zero, upper)))
        return below + above
    mirrored = Renamed(variable.name, -variable)
    summand = renamed(task.summand, variable, -mirrored)
    return solver.total(Task(summand, Limit(mirrored, -upper, sp.oo)))
