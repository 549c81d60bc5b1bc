"""Single terms, worked out from the conditions and from the equations at single values of the index."""

from __future__ import annotations

from collections import deque
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import sympy as sp

from ...algebra.matrices import echelon, identity
from ...algebra.scalars import ZERO, Scalar
from ...budget import charge
from ...errors import UnsupportedError, quote
from ...proof.claims import Equality
from ...proof.tree import Proof, rule
from ...sequences.conversion import from_expression
from ...sequences.systems import TermAt
from .equations import RecurrenceProblem, StandardForm

#: The most equations that are solved together.
_MOST_TOGETHER = 24


class SingleEquation(NamedTuple):
    """Σ weight·term = ``value``: the equation with this ``number`` at n = ``at``, or with None a condition."""

    number: int | None
    at: int
    weights: dict[TermAt, Scalar]
    value: Scalar


@rule
class TermsFromEquations(Proof):
    """With the terms known before, the ``equations`` give these ``values``."""

    page = "solving"
    lemma = "combinations of equations"

    equations: tuple[SingleEquation, ...]
    values: dict[TermAt, Scalar]
    #: What the equations are multiplied by to give them.
    factors: tuple[Scalar, ...]
    claim: Equality


def work_out_terms(
    problem: RecurrenceProblem,
    equations: Sequence[StandardForm],
    known: Mapping[TermAt, Scalar],
    wanted: Sequence[TermAt],
) -> tuple[TermsFromEquations, ...]:
    """The steps that lead from the ``known`` terms to the ``wanted`` ones, and no others."""
    values = dict(known)
    if all(place in values for place in wanted):
        return ()
    pending = deque(_single_equations(problem, equations, max(place.at for place in wanted)))
    steps = []
    for place in wanted:
        while place not in values:
            step = _next_step(problem, pending, values)
            if step is None:
                term = quote(place.sequence(place.at))
                raise UnsupportedError(f"no worked solution: {term} does not follow in a few steps from given terms")
            steps.append(step)
            values |= step.values
    needed, used = set(wanted), []
    for step in reversed(steps):
        if not needed.isdisjoint(step.values):
            used.append(step)
            needed |= {place for row in step.equations for place in row.weights}
    return tuple(reversed(used))


def _next_step(
    problem: RecurrenceProblem, pending: deque[SingleEquation], known: Mapping[TermAt, Scalar]
) -> TermsFromEquations | None:
    """New terms from the first equation with one unknown, or else from the fewest first equations that give any.

    The first equations leave ``pending`` once all their terms are known.
    """

    def count_unknowns(row: SingleEquation) -> int:
        charge(5 * len(row.weights), "working out the first terms")
        return sum(place not in known for place in row.weights)

    while pending and not count_unknowns(pending[0]):
        pending.popleft()
    for row in pending:
        if count_unknowns(row) == 1:
            return _solve_together(problem, [row], known)
    rows = list(filter(count_unknowns, pending))[:_MOST_TOGETHER]
    steps = (_solve_together(problem, rows[:count], known) for count in range(2, len(rows) + 1))
    return next(filter(None, steps), None)


def _single_equations(problem: RecurrenceProblem, equations: Sequence[StandardForm], last: int) -> list[SingleEquation]:
    """The conditions at integers, and then by rising n the equations that may bear on the terms up to ``last``."""
    field, system = problem.field, problem.solved.system
    rows = []
    for number, equation in enumerate(equations):
        right = from_expression(equation.right, problem.n, "f", equation.first).solution(field)
        kernels = [problem.kernel_of(history) for history in equation.histories]
        for n in range(equation.first, max(last, equation.first) + _MOST_TOGETHER // len(equations)):
            weights = {TermAt(sequence, n + shift): c for (sequence, shift), c in equation.terms.items()}
            for history, kernel in zip(equation.histories, kernels, strict=True):
                for m in range(history.lowest, n + history.reach + 1):
                    place = TermAt(history.sequence, m)
                    weights[place] = weights.get(place, ZERO) + kernel.value(n - m)
            charge(20 * len(weights), "working out the first terms")
            rows.append(SingleEquation(number, n, {place: c for place, c in weights.items() if c}, right.value(n)))
    conditions = [
        SingleEquation(
            None, 0, dict(zip(c.places, map(field.convert, c.weights.values()), strict=True)), field.convert(c.value)
        )
        for c in system.conditions
        if not c.is_far
    ]
    return conditions + sorted(rows, key=lambda row: row.at)


def _solve_together(
    problem: RecurrenceProblem, rows: list[SingleEquation], known: Mapping[TermAt, Scalar]
) -> TermsFromEquations | None:
    """The terms that the ``rows`` determine, from those of them that take part; None if they determine none."""
    unknowns = list(dict.fromkeys(place for row in rows for place in row.weights if place not in known))
    count = len(unknowns)
    charge(500 + 10 * count * len(rows), "working out the first terms")
    matrix = []
    for row, unit in zip(rows, identity(len(rows)), strict=True):
        rest = row.value - sum((c * known[place] for place, c in row.weights.items() if place in known), ZERO)
        matrix.append([*(row.weights.get(place, ZERO) for place in unknowns), *unit, rest])
    reduced = [(row, pivot) for row, pivot in zip(*echelon(matrix), strict=True) if sum(map(bool, row[:count])) == 1]
    if not reduced:
        return None
    values = {unknowns[pivot]: row[-1] for row, pivot in reduced}
    factors = tuple(c for row, _ in reduced for c in row[count:-1])
    used = tuple(row for place, row in enumerate(rows) if any(own[count + place] for own, _ in reduced))
    terms = sp.Tuple(*(sequence(index) for sequence, index in values))
    claim = Equality(terms, sp.Tuple(*map(problem.field.to_expr, values.values())))
    return TermsFromEquations(used, values, factors, claim)
