"""Induction along a recurrence, for signs and divisibility in any number of variables: :doc:`/proofs/statements`."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import sympy as sp

from ...algebra.polynomial import Polynomial
from ...algebra.recurrence import Recurrence
from ...algebra.scalars import ONE
from ...algebra.univariate import Univariate, factor, univariate
from ...asymptotics.sequence import Sign, WindowSequence, sign_of
from ...domains import indices
from ...domains.intervals import IntegerInterval
from ...domains.terms import TERMS, expand_indices
from ...errors import UnsupportedError, quote
from ...expressions.binding import RANGED, index_of, replace_free
from ...proof.propositions import Proposition, is_integer
from ...proof.tree import rule
from ...ring import order
from ...ring.ring import Ring, expression
from .claims import CaseSplit, Predicate, StatementProof, StatementProver, require_start
from .comparisons import truth_by_sign
from .samples import failures, sampled_truth, split_beyond
from .sequences import as_sequence, explicit_formula

#: A longer recurrence is not tried.
_MAX_ORDER = 8
_DIFFERENCE = univariate([-1, 1])
#: The windows in which a remainder may be written, by their offsets.
_OFFSETS = (0, -1, 1, -2, 2, -3, 3)


class RecurrenceStep(NamedTuple):
    """With k the variable of ``interval``, term(k + d) = Σ cᵢ·term(k + i) + ``remainder``, for the ``coefficients``."""

    term: sp.Expr
    interval: IntegerInterval
    coefficients: tuple[sp.Expr, ...]
    remainder: sp.Expr
    #: Whether that follows only with the first values of the sequences, and not from their recurrences alone.
    needs_first_values: bool = False

    def first_terms(self) -> list[sp.Expr]:
        k, first = self.interval.name, require_start(self.interval)
        places = range(first, first + len(self.coefficients))
        return [expand_indices(replace_free(self.term, {k: sp.Integer(place)})) for place in places]


@rule
class RecurrenceInduction(StatementProof):
    """A property of the term of ``step`` holds in the ``first_cases``, and by the ``conditions`` it carries on."""

    step: RecurrenceStep
    conditions: tuple[StatementProof, ...]
    first_cases: tuple[StatementProof, ...]


@rule
class SignByInduction(RecurrenceInduction):
    """The term is ± the difference of the sides, and has the ``sign``. No coefficient or remainder is negative."""

    page = "statements"
    lemma = "induction for signs"
    sign: Sign


class DivisibilityByInduction(RecurrenceInduction):
    """The term is the multiple. The coefficients are integers, and there is no remainder."""

    page = "statements"
    lemma = "induction for divisibility"


@rule
class GeneralIndex(StatementProof):
    """The ``rest`` proves the claim with a new ``variable`` in place of ``meaning``."""

    page = "statements"
    lemma = "a general index"
    variable: sp.Symbol
    meaning: sp.Expr
    rest: StatementProof


def by_induction_on_sign(prover: StatementProver, claim: Predicate, steps: Iterator[RecurrenceStep]) -> SignByInduction:
    """Decide a comparison by the first of the ``steps`` for the difference of its sides that keeps its sign."""
    kind, gap = claim.formula.kind, claim.formula.gap
    truth, direction, sign = _sign_to_prove(prover, claim)
    relation = ">" if sign is Sign.POSITIVE else ">="
    split = None
    for given in steps:
        step = given._replace(term=direction * gap, remainder=direction * given.remainder)
        weights = [Proposition(">=", c, 0) for c in step.coefficients if c.free_symbols]
        if sign is Sign.POSITIVE and sp.Add(*step.coefficients).free_symbols:
            weights.append(Proposition(">", sp.Add(*step.coefficients), 0))
        conditions = weights if step.remainder == 0 else [*weights, Proposition(">=", step.remainder, 0)]
        if points := failures(prover, claim, Proposition("and", *conditions)):
            later = split_beyond(claim, points)
            split = split or (later if isinstance(later, CaseSplit) else None)
            continue
        with suppress(UnsupportedError):
            proofs = tuple(prover.prove(claim.about(condition)) for condition in conditions)
            first = tuple(prover.prove(claim.about(Proposition(relation, term, 0))) for term in step.first_terms())
            return SignByInduction(claim.with_truths(truth), step, proofs, first, sign)
    raise split or UnsupportedError(
        f"found no induction that shows {quote(Proposition(kind, *claim.formula.operands))}"
    )


def _sign_to_prove(prover: StatementProver, claim: Predicate) -> tuple[bool, int, Sign]:
    """The truth value at the first points; and ±1 and the weakest sign of ± the difference that would prove it."""
    truth = sampled_truth(prover, claim)
    if claim.formula.kind in ("==", "!="):
        is_above = sampled_truth(prover, replace(claim, formula=Proposition(">", *claim.formula.operands)))
        if truth != (claim.formula.kind == "!="):
            raise UnsupportedError(f"found no proof of {quote(Proposition('==', *claim.formula.operands))}")
        return truth, 1 if is_above else -1, Sign.POSITIVE
    is_above = truth == (claim.formula.kind in (">", ">="))
    is_weak = truth_by_sign(claim.formula.kind, Sign.ZERO) == truth
    return truth, 1 if is_above else -1, Sign.NONNEGATIVE if is_weak else Sign.POSITIVE


def by_induction(prover: StatementProver, claim: Predicate) -> SignByInduction:
    """Decide a comparison of C-finite expressions by a recurrence in one of its variables."""
    return by_induction_on_sign(prover, claim, iter(sorted(_nonnegative_steps(claim), key=_size_of_step)))


def _size_of_step(step: RecurrenceStep) -> int:
    """A step with few terms in its remainder is the likeliest to succeed, and the easiest to read."""
    return len(step.remainder.atoms(*TERMS)) + 2 * (step.coefficients == (1,))


def _nonnegative_steps(claim: Predicate) -> Iterator[RecurrenceStep]:
    """Recurrences for the difference of the sides of a comparison, none of whose coefficients is a negative number."""
    gap = claim.formula.gap
    for interval in claim.intervals:
        require_start(interval)
    if not claim.has_values(gap):
        raise UnsupportedError(f"{quote(gap)} is not shown to have a value all over the domain")
    for interval, sequence in _sequences(claim, gap):
        for p in _divisors_of_recurrence(sequence, has_one_variable=claim.is_in_one_variable):
            coefficients = Recurrence(p).signature[::-1]
            written = tuple(sequence.field.to_exprs(coefficients))
            numbers = [c for c, expr in zip(coefficients, written, strict=True) if not expr.free_symbols]
            if all(sign_of(sequence.field, c) in Sign.NONNEGATIVE for c in numbers):
                with suppress(UnsupportedError):
                    yield RecurrenceStep(gap, interval, written, *_remainder(claim, sequence, p))


def _sequences(claim: Predicate, expr: sp.Expr) -> Iterator[tuple[IntegerInterval, WindowSequence]]:
    """``expr`` as a sequence in each variable in which it is C-finite, and has no last value."""
    for interval in claim.intervals:
        if interval.most is None and expr.has(interval.name):
            with suppress(UnsupportedError):
                yield interval, as_sequence(claim, expr, interval.name)


def _divisors_of_recurrence(sequence: WindowSequence, *, has_one_variable: bool) -> list[Univariate]:
    """The recurrences of the terms in ``sequence``, its own and the factors of that, and last t − 1."""
    ring, k = sequence.ring, sequence.variable
    whole = sequence.minimal if has_one_variable else order.annihilator(ring, sequence.value, k)
    windows = ring.variables.windows(sequence.value)
    own = [window.sequence.recurrence.characteristic for window in windows if indices.slope(window.form, k) == 1]
    own += [whole // _DIFFERENCE] if not whole(ONE) else []
    candidates = sorted([whole, *own, *(p for p, _ in factor(whole))], key=lambda p: -p.degree())
    found: list[Univariate] = []
    for p in [*candidates, _DIFFERENCE]:
        if 0 < p.degree() <= _MAX_ORDER and p not in found:
            found.append(p)
    return found


def _remainder(claim: Predicate, sequence: WindowSequence, p: Univariate) -> tuple[sp.Expr, bool]:
    """p(shift) applied to ``sequence``, by an explicit formula if it has a plain one; and whether it needs that."""
    ring, k = sequence.ring, sequence.variable
    remainder = Polynomial.sum(ring.at(sequence.value, k, k + i).times(c) for i, c in enumerate(p.coeffs()))
    windows = [window for window in ring.variables.windows(remainder) if not window.sequence.exponential]
    if windows and claim.is_in_one_variable:
        own = WindowSequence.of(ring, remainder, k)
        if (formula := explicit_formula(ring.field, own.minimal, own.first, k)) is not None:
            return formula, True
    ways = (ring.rebase(remainder, dict.fromkeys(windows, offset)) for offset in _OFFSETS)
    defined = [way for way in ways if _is_past_preperiods(claim, ring, way)]
    if not defined:
        raise UnsupportedError("the remainder of a recurrence needs terms within a preperiod")
    return expression(ring, min(defined, key=lambda way: len(way.terms))), False


def _is_past_preperiods(claim: Predicate, ring: Ring, value: Polynomial) -> bool:
    bounds = ring.variables.preperiod_bounds(value.variables())
    return all(map(claim.domain.implies, bounds)) and claim.has_values(expression(ring, value))


def by_induction_on_multiple(prover: StatementProver, claim: Predicate) -> DivisibilityByInduction:
    """A multiple that obeys an integer recurrence in a variable of which the divisor is free."""
    divisor, multiple = claim.formula.operands
    if not sampled_truth(prover, claim) or not claim.has_values(divisor, multiple):
        raise UnsupportedError(f"found no proof that {quote(divisor)} does not divide {quote(multiple)}")
    for interval, sequence in _sequences(claim, multiple):
        if divisor.has(interval.name):
            continue
        p = order.annihilator(sequence.ring, sequence.value, interval.name)
        coefficients = tuple(sequence.field.to_exprs(Recurrence(p).signature[::-1]))
        step = RecurrenceStep(multiple, interval, coefficients, sp.S.Zero)
        goals = [Proposition("divides", divisor, term) for term in step.first_terms()]
        with suppress(UnsupportedError):
            conditions = tuple(prover.prove(claim.about(is_integer(c))) for c in coefficients if not c.is_Integer)
            return DivisibilityByInduction(claim, step, conditions, tuple(prover.prove(claim.about(g)) for g in goals))
    raise UnsupportedError(f"found no induction that shows {quote(divisor)} to divide {quote(multiple)}")


def by_general_index(prover: StatementProver, claim: Predicate) -> GeneralIndex | None:
    """None unless a new variable for an index, such as m + n or m·n, takes the place of one of the old ones."""
    if claim.formula.has(*RANGED):
        return None
    places = [index_of(term) for term in claim.formula.atoms(*TERMS)]
    places += [power.exp for power in claim.formula.atoms(sp.Pow)]
    forms = [indices.primitive(indices.split(place)[0])[1] for place in places if len(place.free_symbols) > 1]
    products = [term.as_coeff_Mul()[1] for form in forms for term in sp.Add.make_args(form)]
    u = next(claim.new_symbols("uvw", integer=True))
    for meaning in sp.ordered({own for own in (*forms, *products) if len(own.free_symbols) > 1}):
        if (general := _with_general_index(claim, meaning, u)) is None:
            continue
        truth = sampled_truth(prover, claim)
        with suppress(UnsupportedError):
            if not failures(prover, general, general.formula if truth else Proposition("not", general.formula)):
                return GeneralIndex(claim.with_truths(truth), u, meaning, prover.prove(general.with_truths(truth)))
    return None


def _with_general_index(claim: Predicate, meaning: sp.Expr, u: sp.Symbol) -> Predicate | None:
    """The claim in ``u``, if that has fewer variables or has lost a product, and ``meaning`` is least at the corner."""
    if not meaning.free_symbols <= set(claim.variables) or not meaning.is_polynomial():
        return None
    least = meaning.xreplace({name: sp.Integer(value) for name, value in claim.corner.items()})
    is_rising = sp.expand(replace_free(meaning, claim.general_point) - least).is_nonnegative
    if not all(weight.is_Integer for weight in meaning.as_coefficients_dict().values()):
        return None
    interval = IntegerInterval(u, int(least) if is_rising else None, None, 1)
    if meaning.is_Mul:
        formula = expand_indices(claim.formula).subs(meaning, u)
        return claim.about(formula, [interval]) if formula.has(u) else None
    for name in sp.ordered(meaning.free_symbols):
        if (slope := indices.slope(meaning, name)) in (1, -1):
            general = claim.at({name: indices.expand((u - indices.at(meaning, name, 0)) * slope)}, [interval])
            if len(general.variables) < len(claim.variables):
                return general
    return None
