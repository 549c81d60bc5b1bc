"""Sums in a statement: by their closed forms, or by monotonicity and a bound on the tail. :doc:`/proofs/statements`."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from ...asymptotics.sequence import Sign
from ...budget import once_per_call
from ...domains import indices
from ...domains.indices import outermost
from ...domains.inequalities import opposite
from ...domains.linear import as_bounds
from ...domains.terms import expand_indices
from ...errors import UndefinedTermError, UnsupportedError, quote
from ...expressions.binding import integer_symbols, linear_parts, replace_free
from ...proof.propositions import Proposition, hold_operations
from ...proof.tree import Proof, rule
from ...ring.roles import Roles
from ...sums.rules.nested import ClosedSums, close_sums
from ...sums.solver import RuleSolver
from ..open_sums import MAX_GAINED, increment_of, outer_ranges
from .claims import Predicate, StatementProof, StatementProver, ValueProof, require_bounds, require_start, split_at
from .comparisons import truth_by_sign, with_positive_factors
from .induction import RecurrenceStep, by_induction_on_sign
from .samples import failures, sampled_truth, split_beyond
from .values import finite_limit

#: A tail is bounded by its first term times one of these, or times that and the index.
_MULTIPLES = (2, 3, 4, 8, 32, 256)
#: How many values are searched for the place where the sign of a monotonic difference is settled.
_SEARCHED = 20_000


@rule
class ClosedValue(ValueProof):
    """The ``identity`` gives the value of a sum or a limit, or the branch that a ``Piecewise`` takes."""

    page = "statements"
    lemma = "closed values"
    identity: Proof


@rule
class TailBound(StatementProof):
    """By the ``stronger`` claim, ``direction`` times the difference exceeds ``margin``, which is ``nonnegative``."""

    page = "statements"
    lemma = "a stronger claim"
    direction: int
    margin: sp.Expr
    nonnegative: StatementProof
    stronger: StatementProof


def by_closed_form(prover: StatementProver, claim: Predicate, total: sp.Sum) -> ClosedValue | None:
    """None unless the sum has a closed form that has a value all over the domain."""
    if (closed := _closed_form(total, frozenset(claim.variables))) is None:
        return None
    needed = closed.needed.side_conditions
    require_bounds(claim, needed.bounds)
    is_defined = claim.has_values(closed.expr) and (outermost(total)[1].is_infinite or claim.has_values(total))
    if needed.assumed or needed.convergence or not is_defined:
        return None
    identity = prover.prove_identity(claim.equation(total, closed.expr))
    return ClosedValue(claim.about(Proposition("==", total, closed.expr)), identity)


def by_branch(prover: StatementProver, claim: Predicate, cases: sp.Piecewise) -> ClosedValue | None:
    """The branch that is taken all over the domain. None unless linear inequalities in the variables choose it."""
    for value, condition in cases.args:
        if (bounds := () if condition is sp.true else as_bounds(condition, claim.variables)) is None:
            return None
        if any(claim.domain.implies(opposite(bound)) for bound in bounds):
            continue
        require_bounds(claim, bounds)
        identity = prover.prove_identity(claim.equation(cases, value))
        return ClosedValue(claim.about(Proposition("==", cases, hold_operations(value, claim.variables))), identity)
    return None


def by_limit(prover: StatementProver, claim: Predicate, limit: sp.Limit) -> ClosedValue:
    value = finite_limit(limit)
    identity = prover.prove_identity(claim.equation(limit, value))
    return ClosedValue(claim.about(Proposition("==", limit, hold_operations(value, claim.variables))), identity)


@once_per_call
def _closed_form(total: sp.Sum, variables: frozenset[sp.Symbol]) -> ClosedSums | None:
    try:
        closed = close_sums(RuleSolver(total, Roles.of(variables, integer_symbols(total))), total)
    except (UnsupportedError, UndefinedTermError):
        return None
    return None if closed.expr.has(sp.Sum) else closed


def by_monotonicity(prover: StatementProver, claim: Predicate) -> StatementProof:
    """A comparison in one variable that is linear in sums without a closed form."""
    gap, n = claim.formula.gap, claim.interval.name
    weights = linear_parts(sp.expand_mul(gap, deep=False), set(outer_ranges(gap)))
    if weights is None or not all(isinstance(total, sp.Sum) for total in weights if total is not None):
        raise UnsupportedError(f"{quote(gap)} has no closed form, and is not linear in finite sums")
    if varying := [weight for total, weight in weights.items() if total is not None and weight.has(n)]:
        divided = sp.Add(
            *((1 if total is None else total) * (weight / varying[0]) for total, weight in weights.items())
        )
        if any(total is not None and (weight / varying[0]).has(n) for total, weight in weights.items()):
            raise UnsupportedError(f"the sums in {quote(gap)} have no closed form, and different factors")
        return with_positive_factors(prover, claim, divided, {varying[0]: -1})
    require_start(claim.interval)
    change = sp.Add(*(_change(total, weight, n) for total, weight in weights.items()))
    if not claim.has_values(gap):
        raise split_beyond(claim, failures(prover, claim, Proposition("==", gap, gap)))
    is_rising = sampled_truth(prover, claim.about(Proposition(">=", change, 0)))
    direction = 1 if is_rising else -1
    prover.require(claim, Proposition(">=", direction * change, 0))
    return _settle_rising(prover, claim, direction, change)


def _change(total: sp.Expr | None, weight: sp.Expr, n: sp.Symbol) -> sp.Expr:
    """What weight·total gains when n grows by 1. None stands for the part that is free of sums."""
    if total is None:
        return expand_indices(replace_free(weight, {n: n + 1})) - weight
    body, (_, lower, upper) = outermost(total)
    slopes = [indices.slope(end, n) for end in (lower, upper)]
    if body.has(n) or not all(slope is not None and slope.is_Integer and abs(slope) < MAX_GAINED for slope in slopes):
        raise UnsupportedError(f"{quote(total)} has no closed form, and its terms change with {quote(n)}")
    return weight * increment_of(total, *(indices.at(end, n, n + 1) for end in (lower, upper)))


def _settle_rising(prover: StatementProver, claim: Predicate, direction: int, change: sp.Expr) -> StatementProof:
    """direction·gap never falls. Either it gets positive somewhere, or it stays below minus a bound on its tail."""
    gap, interval = claim.formula.gap, claim.interval
    n, first = interval.name, interval.origin
    is_positive = Proposition(_settling(claim, direction), direction * gap, 0)
    for place in range(first, first + _SEARCHED):
        if prover.evaluator.truth(is_positive, {n: place}):
            if place > first:
                raise split_at(n, place)
            steps = iter([RecurrenceStep(gap, interval, (sp.S.One,), change)])
            return by_induction_on_sign(prover, claim, steps)
        if (place - first) & (place - first - 1) and place - first > 16:
            continue
        for margin in _margins(prover, direction * change, n, place):
            stronger = Proposition(">", -direction * gap - margin, 0)
            if not prover.evaluator.truth(stronger, {n: place}):
                continue
            if place > first:
                raise split_at(n, place)
            proofs = prover.require(claim, Proposition(">=", margin, 0)), prover.require(claim, stronger)
            truth = truth_by_sign(claim.formula.kind, Sign.NEGATIVE if direction > 0 else Sign.POSITIVE)
            return TailBound(claim.with_truths(truth), -direction, margin, *proofs)
    raise UnsupportedError(f"found no bound on the tail of {quote(gap)} that settles its sign")


def _settling(claim: Predicate, direction: int) -> str:
    """ ">=" if the comparison has the same truth value where direction·gap is 0 as where it is positive; else ">"."""
    kind, beyond = claim.formula.kind, Sign.POSITIVE if direction > 0 else Sign.NEGATIVE
    return ">=" if truth_by_sign(kind, Sign.ZERO) == truth_by_sign(kind, beyond) else ">"


def _margins(prover: StatementProver, change: sp.Expr, n: sp.Symbol, place: int) -> Iterator[sp.Expr]:
    """Multiples of ``change`` that seem to fall by at least ``change`` in each step from ``place`` on."""
    for scale in (1, n + 1):
        for multiple in _MULTIPLES:
            margin = multiple * scale * change
            falls = Proposition(">=", margin - expand_indices(replace_free(margin, {n: n + 1})), change)
            if all(prover.evaluator.truth(falls, {n: place + step}) for step in (0, 1, 2, 3, 50, 51, 400)):
                yield margin
                break
