"""Restating a claim in equal parts that the order bound can read: :doc:`/proofs/tactics`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import sympy as sp

from ...algebra.field import Field
from ...algebra.univariate import univariate
from ...budget import charge
from ...domains.intervals import IntegerInterval
from ...domains.terms import expand_index, expand_indices
from ...expressions.binding import RANGED, outer_parts, substitute
from ...expressions.term import CFiniteTerm, Definition, definition_of, definitions_in
from ...expressions.workarounds import held_over, rebuild
from ...proof.tree import Proof, rule
from ..claims import Goal, Identity, IdentityProof, Plan, Prove
from .residues import by_classes

_MAX_POLYNOMIAL_ORDER = 24


@rule
class EqualParts(IdentityProof):
    """The ``rest`` proves the claim with the right side of each of the ``lemmas`` in place of its left side."""

    page = "tactics"
    lemma = "equal parts"
    lemmas: tuple[Proof, ...]
    rest: Proof


@rule
class EvenAndOddTerms(IdentityProof):
    """The ``rest`` proves the claim with sums split into one over their even places and one over their odd ones."""

    page = "tactics"
    lemma = "even and odd terms"
    rest: Proof


def for_polynomials(claim: Identity) -> Iterator[Plan]:
    """A sequence whose roots are all ±1 has a formula, which holds at an index such as n² or a(n) too."""
    places = [term.index for term in claim.sides.atoms(CFiniteTerm)]
    places += [end for total in claim.sides.atoms(sp.Sum) for limit in total.limits for end in limit[1:]]
    if all(term.as_coeff_Mul()[1].is_Atom for place in places for term in sp.Add.make_args(place)):
        return
    k = next(claim.new_symbols("kjil", integer=True))
    formulas = {own: _polynomial_formula(own, k) for own in definitions_in(claim.sides)}
    if known := {own: sp.Lambda(k, formula) for own, formula in formulas.items() if formula is not None}:
        yield partial(_by_formulas, claim, known, k)


def _polynomial_formula(sequence: Definition, k: sp.Symbol) -> sp.Expr | None:
    """p(k) + (−1)ᵏ·q(k), for a sequence of rationals without a preperiod whose roots are all ±1."""
    order = len(sequence.signature)
    if order > _MAX_POLYNOMIAL_ORDER or not all(c.is_Rational for c in (*sequence.signature, *sequence.first_terms())):
        return None
    solution = sequence.solution(Field())
    if solution.has_preperiod or (univariate([-1, 0, 1]) ** order % solution.recurrence.characteristic).degree() >= 0:
        return None
    charge(1000 * order**2, "finding a polynomial")
    points = [(place, sequence(sp.Integer(place))) for place in range(2 * order)]
    even, odd = (sp.interpolate(points[parity::2], k) for parity in (0, 1))
    return sp.expand((even + odd) / 2) + (-1) ** k * sp.expand((even - odd) / 2)


def _by_formulas(claim: Identity, formulas: dict[Definition, sp.Lambda], k: sp.Symbol, prove: Prove) -> Proof:
    all_integers = [IntegerInterval(k, None, None, 1)]
    lemmas = [prove(Goal(claim.about([own(k), formula(k)], all_integers))) for own, formula in formulas.items()]
    return EqualParts(claim, tuple(lemmas), prove(Goal(claim.about(_with_formulas(claim.sides, formulas)))))


def _with_formulas(expr: sp.Basic, formulas: dict[Definition, sp.Lambda]) -> sp.Basic:
    if not expr.has(CFiniteTerm):
        return expr
    if isinstance(expr, RANGED):
        body, variable, lower, upper = outer_parts(expr)
        body, lower, upper = (_with_formulas(part, formulas) for part in (body, lower, upper))
        return held_over(expr.func, body, (variable, lower, upper))
    if not isinstance(expr, CFiniteTerm):
        return rebuild(expr, [_with_formulas(argument, formulas) for argument in expr.args])
    sequence = definition_of(expr)
    return formulas.get(sequence, sequence)(sp.expand(_with_formulas(expr.index, formulas)))


def for_halved_variables(claim: Identity) -> Iterator[Plan]:
    """A sum of binomial((n + k)/2, k) and the like, first by the parity of n and then by that of k."""
    totals = [total for total in claim.sides.atoms(sp.Sum) if _is_split(total)]
    halved = {name for total in totals for name in _halved_symbols(total.function)}
    if moduli := {own: 2 for own in claim.intervals if own.name in halved and own.step == 1}:
        yield partial(by_classes, claim, moduli)
    elif totals and (sides := _split_by_parity(claim.sides)) != claim.sides:
        yield lambda prove: EvenAndOddTerms(claim, prove(Goal(claim.about(sides))))


def _halved_symbols(body: sp.Expr) -> set[sp.Symbol]:
    """The symbols of which a binomial coefficient in ``body`` holds half."""
    products = (product for binomial in body.atoms(sp.binomial) for product in binomial.atoms(sp.Mul))
    return {name for product in products if product.as_coeff_Mul()[0].q == 2 for name in product.free_symbols}


def _is_split(total: sp.Sum) -> bool:
    """Whether it is finite, and holds half of its own variable."""
    body, variable, lower, upper = outer_parts(total)
    return not (lower.is_infinite or upper.is_infinite) and variable in _halved_symbols(body)


def _split_by_parity(expr: sp.Basic) -> sp.Basic:
    """``expr`` with each such sum as two. That is right for reversed limits too."""
    if not expr.has(sp.Sum) or isinstance(expr, sp.Product):
        return expr
    if not isinstance(expr, sp.Sum):
        return rebuild(expr, map(_split_by_parity, expr.args))
    if not _is_split(expr):
        return expr
    body, variable, lower, upper = outer_parts(expr)
    parts = []
    for parity in (0, 1):
        term = expand_indices(substitute(body, {variable: 2 * variable + parity})).replace(sp.Pow, _reduce_power)
        first, last = sp.ceiling(expand_index((lower - parity) / 2)), sp.floor(expand_index((upper - parity) / 2))
        parts.append(term if term == 0 else held_over(sp.Sum, term, (variable, first, last)))
    return sp.Add(*parts)


def _reduce_power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """The power, without the even terms in an exponent of −1."""
    if base == -1:
        exponent = sp.Add(*(term for term in sp.Add.make_args(exponent) if not term.is_even))
    return base**exponent
