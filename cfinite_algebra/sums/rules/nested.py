"""Sums inside a summand, each replaced by its closed form: :doc:`/proofs/nested`.

A closed form is written out and read again, because the variable changes: sin(j) or F(m·j) is a
coefficient in the inner sum, and a sequence in the outer one.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import sympy as sp

from ...algebra.polynomial import Polynomial
from ...budget import portion
from ...domains.conditions import SideConditions
from ...domains.ranges import SumRange, outermost
from ...errors import CFiniteError, UnsupportedError, quote
from ...expressions.binding import depends_on, restore_names
from ...ring.branches import eventual_branch
from ...ring.normal_form import normal_form
from ...ring.ring import Ring
from ..empty_ranges import empty_ranges_at_poles
from ..offsets import Offsets
from ..steps import Step
from ..task import Solver, Summed, Task, join_parts, restate_sum
from .swapped import other_orders


@dataclass(frozen=True, repr=False)
class Inner(Step):
    """``value`` is the closed form of the inner sum ``source``, under ``side_conditions``."""

    title = "Replace the inner sum by its closed form"
    proof = "nested"
    extension = "a nested sum"
    source: sp.Sum
    side_conditions: SideConditions


class _Swapped(Task):
    """A double sum whose order is not to be changed back."""


class Closed(NamedTuple):
    """An expression with its sums done, and the conditions and steps of those sums."""

    expr: sp.Expr
    record: Summed


def reduce(solver: Solver, task: Task) -> Summed | None:
    if task.value is not None or not task.summand.has(sp.Sum):
        return None
    try:
        return solver.total_of_read(task, read_summand(solver, task.summand, task.sum_range))
    except UnsupportedError:
        if isinstance(task, _Swapped) or (found := _in_another_order(solver, task)) is None:
            raise
    return found


def _in_another_order(solver: Solver, task: Task) -> Summed | None:
    for parts in other_orders(task):
        with suppress(CFiniteError), portion(0.5):
            sums = [solver.total(_Swapped(part.summand, part.sum_range)) for part in parts]
            return join_parts(
                solver, [restate_sum(solver, "Sum over the same places in another order", task, parts), *sums]
            )
    return None


def read_summand(solver: Solver, expr: sp.Expr, sum_range: SumRange | None = None) -> Summed:
    """``expr``, which may hold sums, in windows. Give ``sum_range`` if it is summed over that range."""
    expr, record = close_sums(solver, expr)
    side_conditions = record.side_conditions
    for condition in side_conditions.nonzero + side_conditions.assumed + side_conditions.convergence:
        for variable in solver.roles.varying:
            if depends_on(condition, [variable]):
                raise UnsupportedError(
                    f"an inner sum needs a condition that varies with {quote(variable)}: {quote(condition)}"
                )
    return record + Summed.of(normal_form(solver.ring, expr, solver.roles, restart=True), sum_range)


def close_sums(solver: Solver, expr: sp.Expr) -> Closed:
    """``expr`` with each Sum replaced by its formula. One that cannot be done stays, if it is constant."""
    if not expr.has(sp.Sum):
        return Closed(expr, Summed())
    if isinstance(expr, sp.Sum):
        return _closed_sum(solver, expr)
    if isinstance(expr, sp.Piecewise):
        branch, side_conditions = eventual_branch(expr, solver.roles)
        branch, record = close_sums(solver, branch)
        return Closed(branch, Summed(side_conditions=side_conditions) + record)
    if hasattr(expr, "bound_symbols") or isinstance(expr, (sp.Derivative, sp.Limit)):
        return Closed(restore_names(expr), Summed())  # conditions on its variable would mean nothing outside it
    arguments, records = zip(*(close_sums(solver, argument) for argument in expr.args), strict=True)
    return Closed(expr.func(*arguments), sum(records, Summed()))


def _closed_sum(solver: Solver, source: sp.Sum) -> Closed:
    ring = solver.ring
    try:
        found = solver.total(Task(*outermost(source), may_be_added=True))
    except UnsupportedError:
        if not solver.roles.varying or depends_on(source, solver.roles.varying + solver.roles.enclosing):
            raise
        return Closed(restore_names(source), Summed())
    value = Offsets.of(found.reached, found.side_conditions.bounds).plain(ring, found.value)
    if solver.formal:
        value = _with_unknown_coefficients(ring, value)
    denominators = tuple(map(ring.field.to_expr, found.denominators(value.terms.values())))
    record = replace(found.without_value(), reached=()) + Summed(side_conditions=SideConditions(nonzero=denominators))
    record += Summed(side_conditions=_away_from_empty_ranges(solver, source))
    step = Inner(ring, value, source, record.side_conditions)
    return Closed(step.result, record.after(step))


def _away_from_empty_ranges(solver: Solver, source: sp.Sum) -> SideConditions:
    """The closed form of Σ j/k over j = 1..k is 1/2 at k = 0, where the sum is empty. So it is used for k ≥ 1."""
    side_conditions = SideConditions()
    for factor, solution in empty_ranges_at_poles(*outermost(source), solver.roles.integers):
        if solution is None:
            side_conditions += SideConditions(nonzero=(factor,))
        else:
            side_conditions += SideConditions(bounds=((-factor if factor.is_nonpositive else factor) - 1,))
    return side_conditions


def _with_unknown_coefficients(ring: Ring, value: Polynomial) -> Polynomial:
    symbols = sorted(ring.field.symbols_of(value.terms.values()), key=sp.default_sort_key)
    unknown = sp.Function("c")
    return Polynomial({monomial: ring.field.atom(unknown(sp.Dummy(), *symbols)) for monomial in value.terms})
