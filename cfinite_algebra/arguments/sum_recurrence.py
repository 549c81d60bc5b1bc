"""Proving a sum by its recurrence in a symbol of its limits: by induction, or as one that the formula shares."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

import sympy as sp

from ..algebra.recurrence import Recurrence
from ..domains import indices
from ..domains.indices import Place, SumRange
from ..errors import UnsupportedError
from ..proof.claims import Equality
from ..proof.tree import Proof, rule
from ..ring import order
from ..ring.normal_form import normal_form
from ..ring.ring import Ring, expression
from ..ring.roles import Roles
from ..sums.rules.rational_telescoping.rule import RationalTelescoping
from .argument import SENTENCE, Argument, size
from .rewriting import RewrittenSides
from .sum_claims import MAX_TERMS, AddedTerms, SumArgument, SumIdentity, add_terms, argue, argue_whole, value_at


class EndTerm(NamedTuple):
    """A term that the sum at n + ``shift`` has beyond the range at n, with its ``weight`` in the recurrence."""

    weight: sp.Expr
    shift: int
    place: sp.Expr


@rule
class RecurrenceOfSum(Proof):
    """The sum s obeys Σ cᵢ·s(n + i) = ``remainder``, where cᵢ are the ``coefficients`` and the last is 1.

    The ``factor`` of the summand that holds n obeys the homogeneous recurrence, so that only the ``end_terms`` are
    left. That is its own recurrence, or else holds by ``cancellation``.
    """

    page = "arguments"
    lemma = "the recurrence of a sum"
    claim: Equality
    symbol: sp.Symbol
    coefficients: tuple[sp.Expr, ...]
    factor: sp.Expr
    cancellation: Argument | None
    end_terms: tuple[EndTerm, ...]
    remainder: sp.Expr

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    def apply(self, expr: sp.Expr) -> sp.Expr:
        """The left side of the recurrence, with ``expr`` for the sum."""
        return _apply(self.coefficients, expr, self.symbol)


@rule
class ByRecurrence(SumArgument):
    """The claim holds from ``start`` on, since it does in the ``base_cases`` and the sum has the ``recurrence``."""

    recurrence: RecurrenceOfSum
    start: sp.Expr
    base_cases: tuple[AddedTerms, ...]

    @property
    def length(self) -> int:
        cancellation = self.recurrence.cancellation
        end_terms = len(self.recurrence.end_terms) * size(self.claim.summand)
        return super().length + end_terms + (cancellation.length if cancellation else 0) + 2 * SENTENCE


@rule
class SharedRecurrence(ByRecurrence):
    """The formula obeys the recurrence of the sum too: the ``steps`` lead from its left side to its right side."""

    page = "arguments"
    lemma = "a common recurrence of a sum and a formula"
    steps: tuple[Argument, ...]


class StrongInduction(SharedRecurrence):
    """The same, as an induction."""

    page = "arguments"
    lemma = "a common recurrence of a sum and a formula"


@rule
class SumInduction(ByRecurrence):
    """The summand is free of n. By ``step``, the formula at n plus the new terms is the formula at n + 1.

    If the summand is a quotient, ``poles`` shows that no denominator is 0.
    """

    page = "arguments"
    lemma = "induction on a sum"
    step: Argument
    poles: RationalTelescoping | None

    @property
    def length(self) -> int:
        return super().length + 4 * SENTENCE + 2 * size(self.claim.formula)


def by_shared_recurrence(claim: SumIdentity, everywhere: bool = False) -> SharedRecurrence:
    """The proof by a common recurrence. If ``everywhere``, the recurrence must run backwards too."""
    recurrence = recurrence_of_sum(claim)
    n = recurrence.symbol
    if everywhere and not (recurrence.coefficients[0].is_Rational and recurrence.coefficients[0] != 0):
        raise UnsupportedError("the recurrence may not run backwards")
    start = _start(claim, n)
    where = () if everywhere else _from_start(claim, n, start)
    steps = _steps_between(recurrence.apply(claim.formula), recurrence.remainder, where)
    return SharedRecurrence(claim, recurrence, start, _base_cases(claim, recurrence, start), steps)


def by_induction(claim: SumIdentity, poles: RationalTelescoping | None = None) -> SumInduction | StrongInduction:
    """The proof by induction, which has as many base cases as the recurrence of the sum has steps."""
    n = _growing_symbol(claim.sum_range)
    if claim.summand.has(n):
        shared = by_shared_recurrence(claim)
        return StrongInduction(claim, shared.recurrence, shared.start, shared.base_cases, shared.steps)
    recurrence, start = recurrence_of_sum(claim), _start(claim, n)
    step = argue(claim.formula + recurrence.remainder, value_at(claim.formula, n, n + 1), _from_start(claim, n, start))
    return SumInduction(claim, recurrence, start, _base_cases(claim, recurrence, start), step, poles)


def _steps_between(left: sp.Expr, right: sp.Expr, where: tuple[sp.Basic, ...]) -> tuple[Argument, ...]:
    """One argument that the two are equal; or two, if it helps to reduce ``left`` by the recurrences first."""
    routes: list[tuple[Argument, ...]] = []
    with suppress(UnsupportedError):
        routes.append((argue_whole(left, right, where),))
    if not (routes and isinstance(routes[0][0], RewrittenSides)):
        with suppress(UnsupportedError):
            ring = Ring()
            roles = Roles.of(symbol for symbol in left.free_symbols if symbol.is_integer)
            reduced = expression(ring, ring.normalise(normal_form(ring, left, roles).value))
            routes.append((argue_whole(left, reduced, where), argue_whole(reduced, right, where)))
    if not routes:
        raise UnsupportedError("no short proof was found that its formula obeys the recurrence of the sum")
    return min(routes, key=lambda steps: sum(step.length for step in steps))


def recurrence_of_sum(claim: SumIdentity) -> RecurrenceOfSum:
    """The recurrence that the sum inherits from its summand. Without n in the summand it is of order 1."""
    j = claim.sum_range.variable
    n = _growing_symbol(claim.sum_range)
    _, factor = claim.summand.as_independent(n, as_Add=False)
    coefficients, cancellation = _recurrence_of_factor(factor, n, j)
    end_terms, values = [], []
    for shift, coefficient in reversed(list(enumerate(coefficients))):
        for sign, place in _new_places(claim.sum_range, n, shift) if coefficient != 0 else ():
            end_terms.append(EndTerm(sign * coefficient, shift, place))
            values.append(sign * coefficient * value_at(value_at(claim.summand, n, n + shift), j, place))
    remainder = sp.Add(*values)
    sums = (c * claim.at(n, n + shift).total for shift, c in enumerate(coefficients))
    statement = Equality(sp.Add(*sums), remainder, claim.conditions)
    return RecurrenceOfSum(statement, n, coefficients, factor, cancellation, tuple(end_terms), remainder)


def _growing_symbol(sum_range: SumRange) -> sp.Symbol:
    """A symbol in which both limits are linear, and with which the number of terms grows."""
    for symbol in sorted(sum_range.upper.free_symbols, key=str, reverse=True):
        slopes = [indices.slope(end, symbol) for end in sum_range[1:]]
        if all(slope is not None and slope.is_Integer for slope in slopes) and slopes[0] < slopes[1]:  # type: ignore[operator]
            return symbol
    raise UnsupportedError("its number of terms does not grow linearly with a symbol of its upper limit")


def _recurrence_of_factor(factor: sp.Expr, n: sp.Symbol, j: sp.Symbol) -> tuple[tuple[sp.Expr, ...], Argument | None]:
    """The coefficients of a recurrence in ``n``, and its proof unless it is that of a single term or power."""
    if not factor.has(n):
        return (sp.S.NegativeOne, sp.S.One), None
    ring = Ring()
    integers = [symbol for symbol in factor.free_symbols if symbol.is_integer]
    form = normal_form(ring, factor, Roles.of([n, j], integers))
    if form.side_conditions:
        raise UnsupportedError("its summand does not obey one recurrence throughout")
    recurrence = Recurrence(order.annihilator(ring, form.value, n))
    if not 0 < recurrence.order <= MAX_TERMS:
        raise UnsupportedError("the recurrence of its summand is too long")
    coefficients = tuple(map(ring.field.to_expr, recurrence.characteristic.coeffs()))
    if len(form.uses) == 1:
        ((sequence, place),) = form.uses
        is_single_term = factor == sequence.term(place) and indices.slope(place, n) == 1
        if is_single_term and sequence.recurrence.characteristic == recurrence.characteristic:
            return coefficients, None
    return coefficients, argue(_apply(coefficients, factor, n), sp.S.Zero)


def _apply(coefficients: tuple[sp.Expr, ...], expr: sp.Expr, n: sp.Symbol) -> sp.Expr:
    return sp.Add(*(c * value_at(expr, n, n + shift) for shift, c in enumerate(coefficients)))


def _new_places(sum_range: SumRange, n: sp.Symbol, shift: int) -> tuple[Place, ...]:
    """What the range gains or loses at its ends when ``n`` grows by ``shift``."""
    j, lower, upper = sum_range
    below = SumRange(j, indices.at(lower, n, n + shift), lower - 1)
    above = SumRange(j, upper + 1, indices.at(upper, n, n + shift))
    if max(abs(below.terms), abs(above.terms)) > MAX_TERMS:
        raise UnsupportedError("one step adds too many terms")
    return (*below.places(), *above.places())


def _start(claim: SumIdentity, n: sp.Symbol) -> sp.Expr:
    """The least ``n`` that a bound of the claim allows."""
    starts = []
    for bound in claim.bounds:
        excess = indices.expand(bound.gts - bound.lts)
        if indices.slope(excess, n) == 1:
            starts.append(indices.expand(n - excess))
    starts = [start for start in starts if indices.at(claim.sum_range.terms, n, start).is_Integer]
    if starts:
        return max(starts, key=lambda start: indices.at(claim.sum_range.terms, n, start))
    raise UnsupportedError("it has no first case with a fixed number of terms")


def _from_start(claim: SumIdentity, n: sp.Symbol, start: sp.Expr) -> tuple[sp.Basic, ...]:
    return (n >= start, *(bound for bound in claim.bounds if not bound.has(n)))


def _base_cases(claim: SumIdentity, recurrence: RecurrenceOfSum, start: sp.Expr) -> tuple[AddedTerms, ...]:
    return tuple(add_terms(claim.at(recurrence.symbol, start + shift)) for shift in range(recurrence.order))
