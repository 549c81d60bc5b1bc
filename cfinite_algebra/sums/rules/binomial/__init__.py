"""Sums with one binomial weight to a term, whose arguments are linear: :doc:`/proofs/binomial`.

``spellings`` and ``poles`` bring a term to the form weight·C-finite. ``weighted`` takes it as the sum over a whole
``line`` of Pascal's triangle, which ``transform`` finds and ``naming`` writes, with corrections at its ``ends``.
"""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from ....errors import DivergenceError, UnsupportedError, quote
from ....expressions.binding import linear_parts
from ....proof.tree import Evaluation
from ...task import Linearity, Solver, Task
from .naming import merge_sequences
from .poles import without_poles
from .spellings import sum_by_respelling, weights_in, with_constants_outside
from .weighted import sum_with_weight


def sum_binomials(solver: Solver, task: Task) -> Evaluation | None:
    """The rule for a summand with a binomial coefficient, or with factorials that make one, in each term."""
    if task.value is not None or not task.summand.has(sp.binomial, sp.factorial, sp.gamma):
        return None
    if (proof := sum_by_respelling(solver, task)) is not None:
        return proof
    parts = _by_weight(task.summand, task.sum_range.variable)
    if list(parts) == [None]:
        return None
    if len(parts) == 1:
        return _one_weight(solver, task, *parts.popitem())
    try:
        sums = [_one_weight(solver, task, weight, cofactor) for weight, cofactor in parts.items()]
    except DivergenceError as error:
        raise UnsupportedError(
            f"cannot decide whether the sum of {quote(task.summand)} converges, since its parts may cancel: {error}"
        ) from None
    return merge_sequences(solver, Linearity.of(solver, task, sums), task.sum_range)


def _one_weight(solver: Solver, task: Task, weight: sp.Expr | None, cofactor: sp.Expr) -> Evaluation:
    if weight is None:
        return solver.evaluate(replace(task, summand=cofactor, may_be_added=False))
    arguments = solver, weight, cofactor, task.sum_range
    return without_poles(*arguments) or sum_with_weight(*arguments)


def sum_binomials_over_all_integers(solver: Solver, task: Task) -> Evaluation | None:
    """A sum over all integers must not be cut in two, since half a row of the triangle has no closed form."""
    if (task.sum_range.lower, task.sum_range.upper) != (-sp.oo, sp.oo):
        return None
    return sum_binomials(solver, task)


def _by_weight(summand: sp.Expr, variable: sp.Symbol) -> dict[sp.Expr | None, sp.Expr]:
    """``summand`` as Σ weight·cofactor, where the weight of the rest is None."""
    exposed = with_constants_outside(summand)
    parts = linear_parts(exposed, weights_in(exposed, variable))
    if parts is None:
        raise UnsupportedError(f"{quote(summand)} is not linear in its binomial weights; one to a term is supported")
    return parts
