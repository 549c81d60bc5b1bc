"""A lower limit −∞, turned around by j ↦ −j: :doc:`/proofs/infinite`."""

from __future__ import annotations

import sympy as sp

from ...domains.indices import SumRange
from ...expressions.binding import Renamed, rename_variable
from ...proof.tree import Evaluation
from ..task import ChangeOfVariable, Restatement, Solver, Task


class Halves(Restatement):
    """A sum over all integers is the sum over the negative ones plus that over the others."""

    page = "infinite"
    lemma = "two-sided series"


def sum_from_minus_infinity(solver: Solver, task: Task) -> Evaluation | None:
    """The rule for the lower limit −∞."""
    variable, lower, upper = task.sum_range
    if lower != -sp.oo:
        return None
    if upper == sp.oo:
        negative = Task(task.summand, SumRange(variable, lower, sp.S.NegativeOne))
        others = Task(task.summand, SumRange(variable, sp.S.Zero, upper))
        return Halves.of(solver, task, map(solver.evaluate, (negative, others)))
    new = Renamed(variable.name, -variable)
    reflected = Task(rename_variable(task.summand, variable, -new), SumRange(new, -upper, sp.oo))
    return ChangeOfVariable.of(solver, task, [solver.evaluate(reflected)], old=-new)
