"""Inequalities and integrality on the interval of a claim, by the theory of signs: :doc:`/proofs/tactics`.

A condition may fail at first values of the variable. Then :class:`Doubt` is raised, and :func:`with_splitting` turns
it into a proof that takes those values one by one, or into a counterexample.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import sympy as sp

from ..algebra.field import Field
from ..algebra.scalars import Scalar, is_rational
from ..asymptotics.sequence import Sign, WindowSequence, sign_of
from ..asymptotics.signs import RELATIONS, SignOfFirstTerms, add_first_terms, prove_eventual_sign
from ..domains import indices
from ..domains.conditions import is_never_zero
from ..domains.intervals import IntegerInterval
from ..domains.terms import expand_indices
from ..errors import UnsupportedError, quote
from ..expressions.binding import integer_symbols, replace_free
from ..proof.claims import Claim
from ..proof.tree import Proof, rule
from ..ring.normal_form import normal_form
from ..ring.roles import Roles
from ..sums.greene_wilf.estimate import require_affordable
from ..sums.rules.nested import close_sums
from ..sums.solver import RuleSolver
from . import signs
from .claims import Case, Goal, Identity, IdentityProof, Plan, Prove, prove_at
from .clearing import ClosedForms, as_fraction, closed_forms

#: The most first values that are proved one by one.
_MAX_FIRST_VALUES = 64
#: How many terms are searched for a counterexample, beyond those that a proof has looked at.
_SEARCHED = 30


@dataclass(frozen=True)
class Predicate(Claim):
    """The ``relation`` holds on the ``intervals``, wherever its sides have values."""

    relation: sp.Basic
    intervals: tuple[IntegerInterval, ...]

    @classmethod
    def on(cls, claim: Identity, relation: sp.Basic) -> Predicate:
        return cls(relation, tuple(own for own in claim.intervals if own.name in relation.free_symbols))

    @property
    def statement(self) -> sp.Basic:
        return self.relation

    @property
    def hypotheses(self) -> tuple[sp.Basic, ...]:
        return tuple(condition for interval in self.intervals for condition in interval.conditions())


class CountedSequence(NamedTuple):
    """Where the variable of ``interval`` is ``image``, an expression is ``written``, and that is the ``sequence``.

    The variable of the sequence counts the values of the interval from 0 on.
    """

    interval: IntegerInterval
    image: sp.Expr
    written: sp.Expr
    sequence: WindowSequence
    closed_forms: ClosedForms | None
    #: The expression was multiplied by the square of this, which is real.
    denominator: sp.Expr


@rule
class PredicateProof(Proof):
    """A proof of a condition that a tactic needs. A subclass says why it holds."""

    claim: Predicate


class SignOfParts(PredicateProof):
    """The sign follows from those of the constants, symbols and terms that the expression is made of."""

    page = "tactics"
    lemma = "signs of parts"


@rule
class SignOfSequence(PredicateProof):
    """The expression is a sequence, whose ``sign`` has no exception on the interval."""

    page = "tactics"
    lemma = "inequalities"
    counted: CountedSequence
    sign: SignOfFirstTerms


@rule
class IntegerSequence(PredicateProof):
    """The expression is a sequence whose minimal recurrence and first terms are made of integers."""

    page = "tactics"
    lemma = "integer sequences"
    counted: CountedSequence


@rule
class SplitInterval(IdentityProof):
    """The values of ``variable`` are those of the ``cases`` and those of the ``parts``."""

    page = "tactics"
    lemma = "splitting an interval"
    variable: sp.Symbol
    cases: tuple[Case, ...]
    parts: tuple[Proof, ...]


class Doubt(Exception):
    """A condition may fail at these ``places`` of ``interval``, counted from its end. With none, it has no end."""

    def __init__(self, interval: IntegerInterval, places: list[int]) -> None:
        self.interval, self.places = interval, places


def with_splitting(claim: Identity, plan: Plan) -> Plan:
    """The ``plan``, or else the plan that sets apart the values at which its conditions are in doubt."""

    def follow(prove: Prove) -> Proof:
        try:
            return plan(prove)
        except Doubt as doubt:
            interval, places = doubt.interval, doubt.places
        if places:
            return _set_first_values_apart(claim, interval, places, prove)
        halves = replace(interval, least=interval.origin), replace(interval, most=interval.origin - interval.step)
        return SplitInterval(claim, interval.name, (), tuple(prove(Goal(claim.within(half))) for half in halves))

    return follow


def _set_first_values_apart(claim: Identity, interval: IntegerInterval, places: list[int], prove: Prove) -> Proof:
    """All values up to the last of the ``places`` become cases. If they are too many, only a failure can decide."""
    step, count = _step(interval), max(places) + 1
    end = interval.origin + step * count

    def prove_cases(chosen: Iterable[int]) -> tuple[Case, ...]:
        values = (interval.origin + step * place for place in chosen if _is_reached(interval, place))
        return tuple(prove_at(claim, {interval.name: sp.Integer(value)}, prove) for value in values)

    if count > _MAX_FIRST_VALUES:
        prove_cases(dict.fromkeys([*places[:3], count]))
        raise UnsupportedError(
            f"cannot decide: a sign or a condition is settled only from {quote(interval.name)} = {quote(end)} on, "
            f"and the values before that are more than {_MAX_FIRST_VALUES}"
        )
    cases = prove_cases(range(count))
    rest = replace(interval, least=end) if step > 0 else replace(interval, most=end)
    parts = (prove(Goal(claim.within(rest))),) if _is_reached(interval, count) else ()
    return SplitInterval(claim, interval.name, cases, parts)


def _step(interval: IntegerInterval) -> int:
    """What leads from the end of ``interval`` into it."""
    return interval.step if interval.least is not None else -interval.step


def as_sequence(claim: Identity, expr: sp.Expr, *, up_to_squares: bool = False) -> CountedSequence:
    """``expr`` as a sequence on the interval of the one variable of ``claim`` that it holds.

    If it is wanted only ``up_to_squares``, a quotient gives its numerator times its denominator.
    """
    own = [interval for interval in claim.intervals if interval.name in expr.free_symbols] or claim.intervals[:1]
    if len(own) != 1:
        raise UnsupportedError(f"cannot decide: {quote(expr)} is not a sequence in one variable")
    (interval,) = own
    if interval.least is None and interval.most is None:
        raise Doubt(interval, [])
    counts_itself = (interval.least, interval.step) == (0, 1)
    t = interval.name if counts_itself else next(claim.new_symbols("t", integer=True, nonnegative=True))
    image = interval.origin + _step(interval) * t
    here = expand_indices(replace_free(expr, {interval.name: image}))
    solver = RuleSolver(here, Roles.of([t], integer_symbols(here)))
    closed = close_sums(solver, here)
    numerator, denominator = as_fraction(closed.expr) if up_to_squares else (closed.expr, sp.S.One)
    if not denominator.has(t):
        numerator, denominator = closed.expr, sp.S.One
    form = normal_form(solver.ring, numerator * denominator, solver.roles)
    needed = closed.needed.side_conditions + form.side_conditions
    is_real = denominator == 1 or signs.is_real(replace_free(denominator, {t: sp.Dummy(integer=True)}))
    if needed.assumed or needed.convergence or not all(map(is_never_zero, needed.nonzero)) or not is_real:
        raise UnsupportedError(f"cannot decide: {quote(expr)} is a sequence only under conditions")
    if preperiod := max([0, *(_least_solution(bound, t) for bound in needed.bounds)]):
        raise Doubt(interval, [preperiod - 1])
    require_affordable(solver.ring, form.value, t)
    sums = closed_forms(here, closed, []) if closed.proofs else None
    sequence = WindowSequence.of(solver.ring, form.value, t)
    return CountedSequence(interval, image, numerator * denominator, sequence, sums, denominator)


def _least_solution(bound: sp.Expr, t: sp.Symbol) -> int:
    """From which t on ``bound`` is at least 0."""
    if bound.is_nonnegative:
        return 0
    slope, constant = indices.slope(bound, t), indices.at(bound, t, 0)
    if slope is None or not (slope.is_Rational and slope > 0 and constant.is_Rational):
        raise UnsupportedError(f"cannot decide: a recurrence holds only where {quote(bound)} is at least 0")
    return int(sp.ceiling(-constant / slope))


def prove_inequality(claim: Identity, expr: sp.Expr, sign: Sign) -> PredicateProof:
    """Prove that ``expr`` is positive or nonnegative, as ``sign`` says, on the domain of ``claim``."""
    relation = RELATIONS[sign](expr, 0, evaluate=False)
    predicate = Predicate.on(claim, relation)
    if len(predicate.intervals) != 1:
        if not _has_sign_by_parts(expand_indices(replace_free(expr, claim.general_point)), sign):
            raise UnsupportedError(f"cannot decide: the signs of its parts do not show that {quote(relation)}")
        return SignOfParts(predicate)
    counted = as_sequence(claim, expr, up_to_squares=True)
    sequence = counted.sequence
    later = prove_eventual_sign(sequence, strictly=Sign.ZERO not in sign)
    proof = None if later is None else add_first_terms(later, sign)
    if proof is not None:
        if places := [place for place in proof.claim.exceptions if _is_reached(counted.interval, place)]:
            raise Doubt(counted.interval, places)
        return SignOfSequence(predicate, counted, proof)
    if later is not None:  # it ends with another sign, so the claim is most likely false
        terms = sequence.terms(later.start + _SEARCHED)
        _raise_first_doubt(counted, [not sign_of(sequence.field, term) & sign for term in terms])
    raise UnsupportedError(f"cannot decide: neither an induction nor a dominant root shows that {quote(relation)}")


def _has_sign_by_parts(expr: sp.Expr, sign: Sign) -> bool:
    if expr.is_number:
        field = Field()
        return sign_of(field, field.convert(expr)) in sign
    return signs.is_nonnegative(expr) and (Sign.ZERO in sign or signs.is_nonzero(expr))


def prove_integer(claim: Identity, expr: sp.Expr) -> IntegerSequence:
    """Prove that ``expr`` is an integer on the domain of ``claim``."""
    counted = as_sequence(claim, expr)
    sequence = counted.sequence
    if all(map(is_whole_number, [*sequence.minimal.coeffs(), *sequence.first])):
        relation = sp.Eq(sp.floor(expr, evaluate=False), expr, evaluate=False)
        return IntegerSequence(Predicate.on(claim, relation), counted)
    if sequence.is_numeric:
        _raise_first_doubt(counted, [not is_whole_number(term) for term in sequence.terms(_SEARCHED)])
    raise UnsupportedError(f"cannot decide: {quote(expr)} has no recurrence that shows it to be an integer")


def is_whole_number(value: Scalar) -> bool:
    return bool(is_rational(value) and value.q == 1)


def _raise_first_doubt(counted: CountedSequence, failures: list[bool]) -> None:
    """Raise ``Doubt`` for the first place at which a condition fails, if that is on the interval."""
    if any(failures) and _is_reached(counted.interval, failures.index(True)):
        raise Doubt(counted.interval, [failures.index(True)])


def _is_reached(interval: IntegerInterval, place: int) -> bool:
    """Whether ``interval`` has more values than ``place``."""
    values = interval.values()
    return values is None or bool(values[place:])
