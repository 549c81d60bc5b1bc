"""The normal form of a summand, with its inner sums replaced by their closed forms: :doc:`/proofs/nested`.

A closed form is written out and read again, because the variable changes: sin(j) or F(m·j) is a
coefficient in the inner sum, and a sequence in the outer one.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import sympy as sp

from ...algebra.polynomial import Polynomial
from ...budget import portion, progress
from ...domains import indices
from ...domains.conditions import SideConditions
from ...domains.indices import SumRange, outermost
from ...errors import CFiniteError, UnsupportedError, quote
from ...expressions.binding import Renamed, depends_on, rename_variable, restore_names
from ...expressions.workarounds import held_sum
from ...proof.claims import ClosedForm, ConditionalValue
from ...proof.tree import Evaluation, rule
from ...ring.branches import eventual_branch
from ...ring.normal_form import TermUse, normal_form
from ...ring.ring import Ring
from ..empty_ranges import empty_ranges_at_poles
from ..offsets import Offsets
from ..task import Restatement, Solver, Task, Termwise

# A double sum that can be done only in the other order: :doc:`/proofs/nested`.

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


@rule
class Normalisation(Evaluation):
    """The recurrences reduce an expression, which holds the terms ``uses``, to a polynomial in windows."""

    page = "summands"
    lemma = "the normal form"
    inner_sums: tuple[InnerSum, ...]
    uses: tuple[TermUse, ...]


@rule
class InnerSum(Evaluation):
    """A sum within an expression has the closed form that ``total`` gives, wherever no denominator of that is 0."""

    page = "nested"
    lemma = "inner sums"
    total: Evaluation


class Interchange(Restatement):
    """The parts are double sums over the same places, in the other order."""

    page = "nested"
    lemma = "the order of summation"


class _InterchangedTask(Task):
    """A double sum whose order is not to be changed back."""


class ClosedSums(NamedTuple):
    """An expression with its sums replaced by their closed forms, the proofs of those, and what they need."""

    expr: sp.Expr
    proofs: tuple[InnerSum, ...] = ()
    needed: ConditionalValue = ConditionalValue()


def sum_normal_form(solver: Solver, task: Task) -> Evaluation | None:
    """The rule that brings a summand to its normal form. A double sum that resists is tried in the other order."""
    if task.value is not None:
        return None
    progress.info("reading the summand")
    try:
        summand = normalise(solver, task.summand, task.sum_range)
        needed, bounds = summand.claim.right.split_bounds(task.sum_range.variable)
        total = solver.apply_rules(replace(task, value=summand.value, bounds=bounds))
        return Termwise.of(task, [summand], needed, total)
    except UnsupportedError:
        if isinstance(task, _InterchangedTask) or (proof := _sum_in_another_order(solver, task)) is None:
            raise
    return proof


def _sum_in_another_order(solver: Solver, task: Task) -> Interchange | None:
    for parts in other_orders(task):
        with suppress(CFiniteError), portion(0.5):
            sums = [solver.evaluate(_InterchangedTask(part.summand, part.sum_range)) for part in parts]
            return Interchange.of(solver, task, sums)
    return None


def normalise(solver: Solver, expr: sp.Expr, sum_range: SumRange | None = None) -> Normalisation:
    """``expr``, which may hold sums, in windows. Give ``sum_range`` if it is summed over that range."""
    closed, inner_sums, needed = close_sums(solver, expr)
    side_conditions = needed.side_conditions
    for condition in side_conditions.nonzero + side_conditions.assumed + side_conditions.convergence:
        for variable in solver.roles.varying:
            if depends_on(condition, [variable]):
                raise UnsupportedError(
                    f"an inner sum needs a condition that varies with {quote(variable)}: {quote(condition)}"
                )
    form = normal_form(solver.ring, closed, solver.roles, restart=True)
    right = needed + ConditionalValue.of(form, sum_range)
    return Normalisation(ClosedForm(expr, solver.ring, right), inner_sums, form.uses)


def close_sums(solver: Solver, expr: sp.Expr) -> ClosedSums:
    """``expr`` with each Sum replaced by its formula. One that cannot be done stays, if it is constant."""
    if not expr.has(sp.Sum):
        return ClosedSums(expr)
    if isinstance(expr, sp.Sum):
        return _close_sum(solver, expr)
    if isinstance(expr, sp.Piecewise):
        branch, conditions = eventual_branch(expr, solver.roles)
        closed = close_sums(solver, branch)
        return closed._replace(needed=closed.needed.under(conditions))
    if hasattr(expr, "bound_symbols") or isinstance(expr, (sp.Derivative, sp.Limit)):
        return ClosedSums(restore_names(expr))  # conditions on its variable would mean nothing outside it
    arguments = [close_sums(solver, argument) for argument in expr.args]
    proofs = tuple(proof for argument in arguments for proof in argument.proofs)
    needed = ConditionalValue.total([argument.needed for argument in arguments])
    return ClosedSums(expr.func(*(argument.expr for argument in arguments)), proofs, needed)


def _close_sum(solver: Solver, source: sp.Sum) -> ClosedSums:
    ring = solver.ring
    try:
        total = solver.evaluate(Task(*outermost(source), may_be_added=True))
    except UnsupportedError:
        if not solver.roles.varying or depends_on(source, solver.roles.varying + solver.roles.enclosing):
            raise
        return ClosedSums(restore_names(source))
    found = total.claim.right
    value = Offsets.of(found.reached, found.side_conditions.bounds).plain(ring, found.value)
    if solver.formal:
        value = _with_unknown_coefficients(ring, value)
    denominators = tuple(map(ring.field.to_expr, found.denominators(value.terms.values())))
    conditions = found.side_conditions + SideConditions(nonzero=denominators) + _away_from_empty_ranges(solver, source)
    claim = ClosedForm(source, ring, ConditionalValue(value, conditions, found.divisors))
    return ClosedSums(claim.formula, (InnerSum(claim, total),), claim.right.without_value())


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
