"""Exceptional first terms, cut off so that the rest obeys the recurrences: :doc:`/proofs/late-starts`."""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp

from ...algebra.field import Field
from ...algebra.polynomial import Polynomial
from ...budget import afford
from ...domains import indices
from ...domains.conditions import SideConditions
from ...domains.indices import Place, SumRange
from ...errors import UndefinedTermError, UnsupportedError, quote
from ...expressions.binding import substitute
from ...expressions.term import CFiniteTerm, definition_of
from ...expressions.workarounds import is_power_of_zero
from ...proof.claims import ConditionalValue
from ...proof.tree import Evaluation, rule
from ..task import Solver, Task, reverse_sum
from .nested import Normalisation, normalise

#: At the least.
_WORK_PER_TERM = 200


class SingleTerm(NamedTuple):
    """The ``proof`` evaluates a summand at one ``place``."""

    place: Place
    proof: Normalisation

    @property
    def contribution(self) -> ConditionalValue:
        """What the term adds to the sum."""
        value = self.proof.claim.right
        return value if self.place.sign > 0 else -value


@rule
class SingleTerms(Evaluation):
    """The sum is its single ``terms`` plus the sum over the rest of the range, if there is a ``rest``."""

    page = "late-starts"
    lemma = "single terms"
    terms: tuple[SingleTerm, ...]
    rest: Evaluation | None

    @classmethod
    def of(
        cls,
        solver: Solver,
        task: Task,
        terms: tuple[SingleTerm, ...],
        rest: Evaluation | None = None,
        conditions: SideConditions | None = None,
    ) -> SingleTerms:
        """The proof for the sum ``task``. Under the ``conditions``, the terms and the rest make up its range."""
        parts = [term.contribution for term in terms] + ([rest.claim.right] if rest else [])
        total = ConditionalValue.total(parts).under(conditions or SideConditions())
        return cls(task.equals(solver.ring, total), terms, rest)

    @property
    def total_of_terms(self) -> Polynomial:
        return Polynomial.sum(term.contribution.value for term in self.terms)


class Trimmed(NamedTuple):
    """A range, as a ``middle`` on which the bounds hold under ``side_conditions``, and the places beyond it."""

    middle: SumRange | None
    edges: tuple[Place, ...]
    side_conditions: SideConditions


def sum_with_preperiod(solver: Solver, task: Task) -> Evaluation | None:
    """The rule for a summand whose normal form holds only within some bounds on the variable."""
    if not task.bounds:
        return None
    if task.sum_range.terms.is_Integer and task.sum_range.terms < 0:
        return reverse_sum(solver, task)
    middle, edges, conditions = trim_range(task.summand, task.sum_range, task.bounds)
    terms = evaluate_terms(solver, task, edges)
    rest = None if middle is None else solver.evaluate(Task(task.summand, middle, value=task.value))
    return SingleTerms.of(solver, task, terms, rest, conditions)


def sum_term_by_term(
    solver: Solver, task: Task, places: tuple[Place, ...], *, keeps_indices: bool = False
) -> SingleTerms:
    """A sum whose terms are 0 except at ``places``."""
    return SingleTerms.of(solver, task, evaluate_terms(solver, task, places, keeps_indices=keeps_indices))


def evaluate_terms(
    solver: Solver, task: Task, places: tuple[Place, ...], *, keeps_indices: bool = False
) -> tuple[SingleTerm, ...]:
    """The summand at each of the ``places``. If it ``keeps_indices``, the answer is written at those of the terms."""
    reached = task.sum_range if keeps_indices else None
    terms = []
    for place in places:
        term = substitute(task.summand, {task.sum_range.variable: place.at})
        terms.append(SingleTerm(place, normalise(solver, term, reached)))
    return tuple(terms)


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
