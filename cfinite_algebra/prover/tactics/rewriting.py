"""Restating a claim in equal parts that the order bound can read: :doc:`/proofs/tactics`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import sympy as sp

from ...algebra.field import Field
from ...algebra.matrices import Vector
from ...algebra.scalars import is_rational
from ...algebra.univariate import Univariate, univariate
from ...budget import charge
from ...domains.intervals import IntegerInterval
from ...domains.terms import expand_index, expand_indices
from ...errors import UnsupportedError, quote
from ...expressions.binding import RANGED, outer_parts, replace_free, substitute
from ...expressions.term import CFiniteTerm, Definition, definition_of, definitions_in
from ...expressions.workarounds import held_over, rebuild
from ...proof.tree import Proof, rule
from ...ring.normal_form import normal_form
from ...ring.ring import Ring
from ...ring.roles import Roles
from ...sequences.conversion import from_values
from ..claims import Goal, Identity, IdentityProof, Plan, Prove
from ..inequalities import CountedSequence, as_sequence, is_whole_number, with_splitting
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


def for_rounded_sequences(claim: Identity) -> Iterator[Plan]:
    """What is rounded may be a sequence of rationals in disguise, as a sum or Binet's formula is."""
    for part in sorted(claim.sides.atoms(sp.floor, sp.ceiling, sp.Mod), key=sp.default_sort_key):
        argument = part.args[0]
        is_in_one_variable = len(part.free_symbols) == 1 and part.free_symbols <= set(claim.variables)
        is_plain = isinstance(argument.as_coeff_Mul()[1], CFiniteTerm) or not all(m.is_Integer for m in part.args[1:])
        if is_in_one_variable and not is_plain and not argument.has(sp.floor, sp.ceiling, sp.Mod):
            try:
                normal_form(Ring(), part, Roles.of(part.free_symbols))
            except UnsupportedError:
                yield with_splitting(claim, partial(_by_recurrence, claim, part))
                return


def _by_recurrence(claim: Identity, part: sp.Expr, prove: Prove) -> Proof:
    """With integer coefficients, the remainders of the new sequence are periodic."""
    argument, *others = part.args
    counted = as_sequence(claim, argument)
    sequence = counted.sequence
    if not (all(map(is_rational, sequence.first)) and all(map(is_whole_number, sequence.minimal.coeffs()))):
        raise UnsupportedError(f"cannot decide: {quote(part)} has no period, and the claim does not give its value")
    term = name_sequence(claim, counted, sequence.minimal, sequence.first)
    lemma = prove(Goal(claim.about([argument, term])))
    sides = replace_free(claim.sides, {part: rebuild(part, [term, *others])})
    return EqualParts(claim, (lemma,), prove(Goal(claim.about(sides))))


def name_sequence(claim: Identity, counted: CountedSequence, recurrence: Univariate, values: Vector) -> sp.Expr:
    """The term of a new sequence that starts with these ``values`` on the interval of ``counted``; or a constant."""
    field, t = counted.sequence.field, counted.sequence.variable
    if recurrence.degree() < 1 or recurrence == univariate([-1, 1]):
        return field.to_expr(values[0]) if values else sp.S.Zero
    name = next(claim.new_symbols("qrs")).name
    index = (counted.interval.name - counted.interval.origin) / counted.image.coeff(t)
    return from_values(name, field, recurrence, values, 0, 0)(index)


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
