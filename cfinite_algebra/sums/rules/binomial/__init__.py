"""Sums with one binomial weight to a term, whose arguments are linear: :doc:`/proofs/binomial`.

``spellings`` and ``poles`` bring a term to the form weight·C-finite. ``weighted`` takes it as the sum over a whole
``line`` of Pascal's triangle, which ``transform`` finds and ``naming`` writes, with corrections at its ``ends``.
"""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from ....errors import DivergenceError, UnsupportedError, quote
from ....expressions.binding import linear_parts
from ...task import Solver, Summed, Task, join_parts, restate_sum
from .naming import merge_sequences
from .poles import without_poles
from .spellings import sum_by_respelling, weights_in, with_constants_outside
from .weighted import Weighted, sum_with_weight

__all__ = ["Weighted", "reduce", "reduce_downwards"]


def reduce(solver: Solver, task: Task) -> Summed | None:
    if task.value is not None or not task.summand.has(sp.binomial, sp.factorial, sp.gamma):
        return None
    if (found := sum_by_respelling(solver, task)) is not None:
        return found
    parts = _by_weight(task.summand, task.sum_range.variable)
    if list(parts) == [None]:
        return None
    if len(parts) == 1:
        return _one_weight(solver, task, *parts.popitem())
    pieces = [Task(cofactor * (weight or 1), task.sum_range) for weight, cofactor in parts.items()]
    try:
        sums = [_one_weight(solver, task, weight, cofactor) for weight, cofactor in parts.items()]
    except DivergenceError as error:
        raise UnsupportedError(
            f"cannot decide whether the sum of {quote(task.summand)} converges, since its parts may cancel: {error}"
        ) from None
    step = restate_sum(solver, "Each binomial weight is summed by itself", task, pieces)
    return merge_sequences(solver, join_parts(solver, [step, *sums]), task.sum_range)


def _one_weight(solver: Solver, task: Task, weight: sp.Expr | None, cofactor: sp.Expr) -> Summed:
    if weight is None:
        return solver.total(replace(task, summand=cofactor, may_be_added=False))
    arguments = solver, weight, cofactor, task.sum_range
    return without_poles(*arguments) or sum_with_weight(*arguments)


def reduce_downwards(solver: Solver, task: Task) -> Summed | None:
    """A sum over all integers must not be cut in two, since half a row of the triangle has no closed form."""
    if (task.sum_range.lower, task.sum_range.upper) != (-sp.oo, sp.oo):
        return None
    return reduce(solver, task)


def _by_weight(summand: sp.Expr, variable: sp.Symbol) -> dict[sp.Expr | None, sp.Expr]:
    """``summand`` as Σ weight·cofactor, where the weight of the rest is None."""
    exposed = with_constants_outside(summand)
    parts = linear_parts(exposed, weights_in(exposed, variable))
    if parts is None:
        raise UnsupportedError(f"{quote(summand)} is not linear in its binomial weights; one to a term is supported")
    return parts
