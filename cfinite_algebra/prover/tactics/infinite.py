"""Series and infinite products, replaced by their values."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from itertools import accumulate
from operator import mul
from typing import NamedTuple

import sympy as sp

from ...algebra.matrices import nullspace
from ...algebra.polynomial import Polynomial
from ...algebra.scalars import ONE, common_denominator
from ...asymptotics.limits import LeadingTerms, NoLimit, find_limit
from ...domains import indices
from ...domains.indices import outermost
from ...domains.intervals import IntegerInterval
from ...domains.terms import expand_indices
from ...errors import UnsupportedError, quote
from ...expressions.binding import RANGED, replace_free, substitute
from ...expressions.workarounds import held_over
from ...proof.tree import Proof, rule
from ...ring import order
from ...ring.quotients import read_quotient
from ...ring.ring import Ring, expression
from ...ring.roles import Roles
from ...sums.rules.nested import close_sums
from ...sums.rules.rational_telescoping.basis import Basis
from ...sums.solver import RuleSolver
from ..claims import Goal, Identity, IdentityProof, Plan, Prove
from ..clearing import ClosedForms, closed_forms
from ..instances import is_undefined_at
from ..needs import unmet_needs
from ..open_sums import combine_parts

# Guessing a quotient of polynomials in windows from its values, and its limit: :doc:`/proofs/tactics`.

#: How many values a guess must fit, and how many of them it must have to spare.
SAMPLES, _SPARE = 48, 6
_MAX_DEGREE = 4


class Sample(NamedTuple):
    """top/bottom, where the bottom may be 0."""

    top: sp.Expr
    bottom: sp.Expr


def guess_quotient(values: list[Sample], model: sp.Expr, k: sp.Symbol, start: int) -> sp.Expr | None:
    """A quotient in the terms of ``model`` and (−1)ᵏ with these ``values`` from k = ``start`` on. It is a guess."""
    if not all(part.is_Rational for value in values for part in value):
        return None
    ring = Ring()
    basis = Basis(ring, read_quotient(ring, model, Roles.of([k])).quotient, k, {})
    alternating = Polynomial({ring.power_of(-ONE, k): ONE})
    for degree in range(1, _MAX_DEGREE + 1):
        plain = [monomial.value for monomial in basis.plain(degree) or ()]
        for monomials in (plain, plain + [monomial * alternating for monomial in plain]):
            is_determined = 0 < 2 * len(monomials) <= len(values) - _SPARE
            if is_determined and (guess := _solve_for_coefficients(ring, monomials, values, k, start)) is not None:
                return guess
    return None


def _solve_for_coefficients(
    ring: Ring, monomials: list[Polynomial], values: list[Sample], k: sp.Symbol, start: int
) -> sp.Expr | None:
    """bottom·N = top·D is linear in the coefficients of N and D."""
    samples = list(zip(*(order.values(ring, monomial, k, start, len(values)) for monomial in monomials), strict=True))
    matrix = []
    for row, value in zip(samples, values, strict=True):
        top, bottom = map(ring.field.convert, value)
        matrix.append([*(bottom * x for x in row), *(-top * x for x in row)])
    for vector in nullspace(matrix).values():
        scale = common_denominator(vector)
        above, below = (
            Polynomial.sum(monomial.times(scale * c) for monomial, c in zip(monomials, half, strict=True))
            for half in (vector[: len(monomials)], vector[len(monomials) :])
        )
        if all(order.values(ring, below, k, start + len(values), 2)):
            return expression(ring, above) / expression(ring, below)
    return None


def limit_of(quotient: sp.Expr, k: sp.Symbol) -> LeadingTerms | None:
    """The limit as k grows, if it is proved without conditions. The denominator is then not 0 from some k on."""
    ring = Ring()
    found = find_limit(ring, [read_quotient(ring, quotient, Roles.of([k])).quotient], k)
    if isinstance(found, NoLimit) or len(found) != 1 or not isinstance(found[0], LeadingTerms):
        return None
    return None if found[0].claim.side_conditions else found[0]


# Series and infinite products, replaced by their values: :doc:`/proofs/tactics`.

#: How many first terms may be split off, and how long a sampled term may be.
_MAX_HEAD, _MAX_BITS = 4, 1_500


@rule
class SeriesValues(IdentityProof):
    """The ``rest`` proves the claim with the ``closed_forms`` for its series."""

    page = "tactics"
    lemma = "substituting a series"
    closed_forms: ClosedForms
    rest: Proof


@rule
class LimitOfParts(IdentityProof):
    """The value of an infinite sum or product: the terms of its ``head``, and the limit of the ``finite`` parts after.

    Those have ``count`` terms, and their formula holds ``partial``, which tends to ``limit``.
    """

    page = "tactics"
    lemma = "partial sums and products"
    head: tuple[sp.Expr, ...]
    count: sp.Symbol
    finite: Proof
    partial: sp.Expr
    limit: sp.Expr
    #: The limit of the quotient that ``partial`` is, or is the arctangent of.
    quotient: LeadingTerms


@rule
class InfiniteTelescoping(IdentityProof):
    """The ``rest`` proves the claim with the ``value`` of an infinite sum or product put in."""

    page = "tactics"
    lemma = "substituting a series"
    value: LimitOfParts
    rest: Proof


def endless(claim: Identity) -> list[sp.Expr]:
    """The series and infinite products of a claim."""
    return sorted((total for total in claim.sides.atoms(*RANGED) if outermost(total)[1].is_infinite), key=sp.srepr)


def with_roots(claim: Identity) -> Iterator[Plan]:
    """The value of a series may hold roots of parameters, which the order bound takes for indeterminates."""
    totals = [
        total for total in endless(claim) if total.free_symbols <= claim.sides.free_symbols - set(claim.variables)
    ]
    if totals and all(isinstance(total, sp.Sum) and total.free_symbols for total in totals):
        yield functools.partial(_by_closed_forms, claim, totals)


def _by_closed_forms(claim: Identity, totals: list[sp.Expr], prove: Prove) -> Proof:
    closed = close_sums(RuleSolver(claim.sides, Roles()), sp.Tuple(*totals))
    side_conditions = closed.needed.side_conditions
    if not all(bound.is_nonnegative for bound in side_conditions.bounds) or side_conditions.assumed:
        raise UnsupportedError(f"the closed form of {quote(totals[0])} has conditions that the prover cannot follow")
    sides = replace_free(claim.sides, dict(zip(totals, closed.expr, strict=True)))
    return SeriesValues(claim, closed_forms(sp.Tuple(*totals), closed, []), prove(Goal(claim.about(sides))))


def telescoping(claim: Identity) -> Iterator[Plan]:
    """A product of quotients, or a sum of arctangents, whose terms hold nothing but its variable."""
    for total in endless(claim):
        if may_telescope(claim, total):
            yield functools.partial(_by_limit, claim, total)
            return


def may_telescope(claim: Identity, total: sp.Expr) -> bool:
    """Whether ``total`` is of the kind that :func:`limit_of_parts` takes."""
    body, sum_range = outermost(total)
    is_free = sum_range.lower.free_symbols <= set(claim.variables) and sum_range.lower.is_integer
    is_of_kind = isinstance(total, sp.Product) or isinstance(body, sp.atan)
    return bool(is_free and is_of_kind and sum_range.upper is sp.oo and body.free_symbols == {sum_range.variable})


def _by_limit(claim: Identity, total: sp.Expr, prove: Prove) -> Proof:
    body, (k, lower, _) = outermost(total)
    value = limit_of_parts(claim, total, prove)
    has_all_terms = not any(unmet_needs(body, claim.general_point | {k: _from(claim, lower)}))
    sides = replace_free(claim.sides, {total: value.claim.sides[1]})
    goal = Goal(claim.about(sides), equivalence=value if has_all_terms else None)
    return InfiniteTelescoping(claim, value, prove(goal))


def limit_of_parts(claim: Identity, total: sp.Expr, prove: Prove) -> LimitOfParts:
    """The value of ``total``, from a formula for its finite parts that is guessed and then proved."""
    body, (k, lower, _) = outermost(total)
    is_product = isinstance(total, sp.Product)
    start = indices.split(replace_free(lower, claim.general_point))[1]
    found = _partial_products(body, k, start) if is_product else _partial_angles(body.args[0], k, start)
    if found is None:
        raise UnsupportedError(f"found no formula with a limit for the first terms of {quote(total)}")
    partial, quotient = found
    limit = quotient.claim.limit if is_product else sp.atan(quotient.claim.limit)
    head, before = _head(claim, total, partial)
    count = next(claim.new_symbols("Ntuv", integer=True))
    first, last = lower + len(head), lower + len(head) + count - 1
    after = expand_indices(substitute(partial, {k: last}))
    formula, rest = (after / before, limit / before) if is_product else (after - before, limit - before)
    finite = claim.about([held_over(total.func, body, (k, first, last)), formula], [IntegerInterval(count, 0, None, 1)])
    whole = combine_parts(total, *head, rest)
    return LimitOfParts(claim.about([total, whole]), tuple(head), count, prove(Goal(finite)), after, limit, quotient)


def _from(claim: Identity, lower: sp.Expr) -> sp.Expr:
    """Any integer that is at least ``lower``."""
    return replace_free(lower, claim.general_point) + sp.Dummy(integer=True, nonnegative=True)


def _head(claim: Identity, total: sp.Expr, partial: sp.Expr) -> tuple[list[sp.Expr], sp.Expr]:
    """The first terms that the formula ``partial`` cannot cover, as it has a pole there; and its value after them."""
    body, (k, lower, _) = outermost(total)
    for count in range(_MAX_HEAD):
        if is_undefined_at(partial, {k: lower + count - 1}):
            continue
        before = expand_indices(substitute(partial, {k: lower + count - 1}))
        wanted = sp.Tuple(before, 1 / before) if isinstance(total, sp.Product) else before
        if not wanted.has(sp.zoo) and not any(unmet_needs(wanted, claim.general_point)):
            return [expand_indices(substitute(body, {k: lower + place})) for place in range(count)], before
    raise UnsupportedError(f"cannot decide: the formula {quote(partial)} for {quote(total)} may have a pole or a zero")


def _terms(expr: sp.Expr, k: sp.Symbol, start: int) -> list[sp.Expr]:
    terms = []
    for place in range(start, start + SAMPLES):
        terms.append(substitute(expr, {k: sp.Integer(place)}))
        if any(max(abs(number.p), number.q).bit_length() > _MAX_BITS for number in terms[-1].atoms(sp.Rational)):
            raise UnsupportedError(f"the values of {quote(expr)} are too large to guess a formula from")
    return terms


def _partial_products(factor: sp.Expr, k: sp.Symbol, start: int) -> tuple[sp.Expr, LeadingTerms] | None:
    """A guess at the product from ``start`` to k, and the limit of that guess."""
    values = [Sample(product, sp.S.One) for product in accumulate(_terms(factor, k, start), mul)]
    guess = guess_quotient(values, factor, k, start)
    limit = None if guess is None else limit_of(guess, k)
    return None if limit is None else (guess, limit)


def _partial_angles(slope: sp.Expr, k: sp.Symbol, start: int) -> tuple[sp.Expr, LeadingTerms] | None:
    """The same for a sum of arctangents, up to a constant. If it can be, the guess is the one that tends to 0."""
    for first in (start, start + 1):  # the tangent of a sum has no limit if that sum is π/2
        values = list(accumulate((Sample(term, sp.S.One) for term in _terms(slope, k, first)), _add_angles))
        guess = guess_quotient(values, slope, k, first)
        limit = None if guess is None else limit_of(guess, k)
        if limit is not None and limit.claim.limit.is_Rational:
            turn = Sample(-limit.claim.limit, sp.S.One)
            guess = guess_quotient([_add_angles(value, turn) for value in values], slope, k, first)
            limit = None if guess is None else limit_of(guess, k)
        if limit is not None and limit.claim.limit.is_real:
            return sp.atan(guess), limit
    return None


def _add_angles(a: Sample, b: Sample) -> Sample:
    """The tangent of the sum of two angles, from theirs."""
    return Sample(a.top * b.bottom + a.bottom * b.top, a.bottom * b.bottom - a.top * b.top)
