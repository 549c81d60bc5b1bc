"""Divisibility by a term, and gcds in one variable: :doc:`/proofs/statements`."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from contextlib import suppress

import sympy as sp
from flint import fmpq, fmpq_mat, fmpz, fmpz_mat

from ...algebra.matrices import Vector, combination
from ...algebra.scalars import all_rational, is_rational, rational
from ...asymptotics.sequence import WindowSequence
from ...budget import charge
from ...domains.intervals import IntegerInterval
from ...errors import UnsupportedError, quote
from ...expressions.divisibility import Gcd
from ...proof.propositions import Operation, Proposition, is_integer
from ...proof.tree import Proof, rule
from ...ring.ring import write_variable
from .claims import Predicate, StatementProof, StatementProver, ValueProof, require_start
from .induction import by_induction_on_multiple
from .samples import failures, guess_sequence, rational_value, sample_values, sampled_truth, split_by_period
from .sequences import as_sequence, rewrite_polynomial

#: The highest degree of the cofactors in a Bézout identity, and the most unknowns in them.
_MAX_DEGREE, _MAX_UNKNOWNS = 4, 60


@rule
class ExactQuotient(StatementProof):
    """By the ``identity``, the multiple is the divisor times ``quotient``, which is an ``integer``."""

    page = "statements"
    lemma = "exact quotients"
    quotient: sp.Expr
    identity: Proof
    integer: StatementProof


@rule
class NonzeroRemainder(StatementProof):
    """The divisor leaves the ``remainder``, which is neither 0 nor a multiple of it."""

    page = "statements"
    lemma = "remainders"
    remainder: sp.Expr
    multiple: StatementProof
    bounds: tuple[StatementProof, ...]


@rule
class BezoutIdentity(ValueProof):
    """The ``identity`` has u·a + v·b = c·wᵉ, where the ``cofactors`` u and v are ``integers``, as a and b are.

    Here c is the ``constant`` and w the ``base``, which is ±1 or is ``coprime`` to the gcd. So the gcd divides c.
    """

    page = "statements"
    lemma = "Bézout identities"
    cofactors: tuple[sp.Expr, sp.Expr]
    constant: int
    base: int
    exponent: sp.Expr
    identity: Proof
    integers: tuple[StatementProof, ...]
    coprime: StatementProof | None


@rule
class GcdOfMultiple(ValueProof):
    """One argument of the gcd ``divides`` the other."""

    page = "statements"
    lemma = "the gcd with a multiple"
    divides: StatementProof


def decide_divisibility(prover: StatementProver, claim: Predicate) -> StatementProof:
    """An atom "divides" that is not periodic."""
    divisor, multiple = claim.formula.operands
    if not sampled_truth(prover, claim):
        return _by_remainder(prover, claim)
    if (quotient := _find_quotient(prover, claim)) is None:
        return by_induction_on_multiple(prover, claim)
    if not claim.has_values(divisor, multiple, quotient):
        raise UnsupportedError(f"{quote(claim.formula)} is not shown to have a truth value all over the domain")
    identity = prover.prove_identity(claim.equation(multiple, divisor * quotient))
    return ExactQuotient(claim, quotient, identity, prover.require(claim, is_integer(quotient)))


def _find_quotient(prover: StatementProver, claim: Predicate) -> sp.Expr | None:
    """The quotient as a polynomial in the same terms, or else as a sequence that fits its first values."""
    divisor, multiple = claim.formula.operands
    if multiple == 0:
        return sp.S.Zero
    if not divisor.free_symbols:
        return None
    plain = rewrite_polynomial(multiple / divisor, sp.cancel)
    if not sp.denom(plain).free_symbols:
        return plain
    if not claim.is_in_one_variable:
        return None
    n = claim.interval.name
    return guess_sequence(claim, lambda place: prover.evaluator.value(multiple / divisor, {n: place}))


def _by_remainder(prover: StatementProver, claim: Predicate) -> NonzeroRemainder:
    """The remainder is the multiple itself if that is small, and is else guessed."""
    divisor, multiple = claim.formula.operands
    size = Operation("abs", divisor)
    remainder: sp.Expr | None = multiple
    if failures(prover, claim, Proposition("<", Operation("abs", multiple), size)):
        if claim.is_in_one_variable:
            part, n = Operation("mod", multiple, size), claim.interval.name
            remainder = guess_sequence(claim, lambda place: prover.evaluator.value(part, {n: place}))
        else:
            split_by_period(claim, lambda point: rational_value(prover, Operation("mod", multiple, size), point))
            remainder = rational_value(prover, Operation("mod", multiple, size), claim.corner)
    if remainder is None:
        raise UnsupportedError(f"found no recurrence for the remainder of {quote(multiple)} by {quote(divisor)}")
    bounds = Proposition("!=", remainder, 0), Proposition("<", Operation("abs", remainder), size)
    proofs = tuple(prover.require(claim, bound) for bound in bounds)
    divides = Proposition("divides", divisor, multiple - remainder)
    if failures(prover, claim, divides):
        raise UnsupportedError(f"found no proof that {quote(divisor)} does not divide {quote(multiple)}")
    return NonzeroRemainder(claim.with_truths(False), remainder, prover.require(claim, divides), proofs)


def find_gcd(prover: StatementProver, claim: Predicate, part: Gcd) -> ValueProof:
    """The value of a gcd whose arguments hold no other operation, in terms of periodic parts or of one argument."""
    own = claim.about(Proposition("==", part, 0))
    for divisor, multiple in itertools.permutations(part.args):
        if not failures(prover, own, divides := Proposition("divides", divisor, multiple)):
            with suppress(UnsupportedError):
                proof = prover.require(own, divides)
                return GcdOfMultiple(own.about(Proposition("==", part, Operation("abs", divisor))), proof)
    if not own.is_in_one_variable or not own.has_values(*part.args):
        raise UnsupportedError(f"found no value for {quote(part)}")
    integers = tuple(prover.require(own, is_integer(argument)) for argument in part.args)
    for cofactors, constant, base in _bezout_identities(prover, own, part):
        with suppress(UnsupportedError):
            return _by_bezout(prover, own, part, cofactors, constant, base, integers)
    raise UnsupportedError(f"found no Bézout identity that bounds {quote(part)}")


def _by_bezout(
    prover: StatementProver,
    claim: Predicate,
    part: Gcd,
    cofactors: tuple[sp.Expr, sp.Expr],
    constant: int,
    base: int,
    integers: tuple[StatementProof, ...],
) -> BezoutIdentity:
    (a, b), (u, v), interval = part.args, cofactors, claim.interval
    coprime = None
    if abs(base) != 1:
        require_start(interval)
        coprime = prover.require(claim, Proposition("==", Gcd(Gcd(a, base), Gcd(b, base)), 1))
    exponent = _exponent_for(base, interval)
    identity = prover.prove_identity(claim.equation(u * a + v * b, constant * base**exponent))
    integers += tuple(prover.require(claim, is_integer(cofactor)) for cofactor in cofactors)
    value = 1 if abs(constant) == 1 else Gcd(Gcd(a, abs(constant)), Gcd(b, abs(constant)))
    equation = claim.about(Proposition("==", part, value))
    return BezoutIdentity(equation, cofactors, constant, base, exponent, identity, integers, coprime)


def _exponent_for(base: int, interval: IntegerInterval) -> sp.Expr:
    """An exponent for which the powers of ``base`` are integers on ``interval``."""
    return interval.name - (0 if abs(base) == 1 else min(interval.origin, 0))


def _bezout_identities(
    prover: StatementProver, claim: Predicate, part: Gcd
) -> Iterator[tuple[tuple[sp.Expr, sp.Expr], int, int]]:
    """(u, v), c and w that fit u·a + v·b = c·wⁿ at the first points. Both u and v are polynomials in windows."""
    interval, sequences = claim.interval, [as_sequence(claim, argument) for argument in part.args]
    terms = list(dict.fromkeys(term for sequence in sequences for term in _window_terms(sequence)))
    last = [abs(rational(own.minimal[0])) for own in sequences if is_rational(own.minimal[0])]
    bases = dict.fromkeys(sign * int(c.p) ** e for c in (fmpq(1), *last) for e in (1, 2) for sign in (1, -1))
    for degree in range(_MAX_DEGREE + 1):
        monomials = [
            sp.Mul(*own) for d in range(degree + 1) for own in itertools.combinations_with_replacement(terms, d)
        ]
        if 2 * len(monomials) > _MAX_UNKNOWNS:
            return
        count = 2 * len(monomials) + 6
        columns = [_column(prover, claim, own * argument, count) for own in monomials for argument in part.args]
        for base in bases:
            target = _column(prover, claim, base ** _exponent_for(base, interval), count)
            if all(map(all_rational, columns)) and combination(columns, target) is not None:
                constant, *weights = _least_relation(target, columns)
                u, v = (sp.Add(*map(sp.Mul, weights[side::2], monomials)) for side in (0, 1))
                yield (u, v), constant, base


def _least_relation(target: Vector, columns: list[Vector]) -> list[int]:
    """The least c > 0, and then the integer weights that make c·``target`` of the rational ``columns``."""
    vectors = [[-rational(value) for value in target], *([rational(value) for value in own] for own in columns)]
    values, _ = fmpq_mat(vectors).numer_denom()
    charge(30 * len(vectors) ** 3, "looking for a Bézout identity")
    size = len(vectors)
    rows: list[list[int | fmpz]] = [
        [*row, *(int(i == j) for j in range(size))] for i, row in enumerate(values.tolist())
    ]
    relation = next(row for row in fmpz_mat(rows).hnf().tolist() if not any(row[:-size]))
    return [int(weight) for weight in relation[-size:]]


def _window_terms(sequence: WindowSequence) -> list[sp.Expr]:
    """The terms in the windows of ``sequence``, and its variable if that stands outside them."""
    ring, value = sequence.ring, sequence.value
    slots = [slot for window in ring.variables.windows(value) for slot in ring.variables.slots(window)]
    return [write_variable(ring, variable) for variable in dict.fromkeys([*slots, *value.variables()])]


def _column(prover: StatementProver, claim: Predicate, expr: sp.Expr, count: int) -> Vector:
    n = claim.interval.name
    return sample_values(claim, lambda place: prover.evaluator.value(expr, {n: place}), claim.interval.origin, count)
