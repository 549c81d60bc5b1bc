"""A lower limit −∞, turned around by j ↦ −j: :doc:`/proofs/infinite`."""

from __future__ import annotations

import sympy as sp

from ...terms.binding import Renamed, renamed
from ...windows.span import Span
from ..task import Solver, Summed, Task


def reduce(solver: Solver, task: Task) -> Summed | None:
    """A sum over all integers is the sum of its two halves."""
    variable, lower, upper = task.span
    if lower != -sp.oo:
        return None
    if upper == sp.oo:
        below = solver.total(Task(task.summand, Span(variable, lower, sp.S.NegativeOne)))
        above = solver.total(Task(task.summand, Span(variable, sp.S.Zero, upper)))
        return below + above
    mirrored = Renamed(variable.name, -variable)
    summand = renamed(task.summand, variable, -mirrored)
    return solver.total(Task(summand, Span(mirrored, -upper, sp.oo)))
