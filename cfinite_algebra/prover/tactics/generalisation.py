"""Proving more than is claimed: a part that is not C-finite may have any value. :doc:`/proofs/tactics`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import sympy as sp

from ...budget import charge
from ...domains import indices
from ...domains.intervals import IntegerInterval
from ...domains.rounding import is_whole
from ...domains.terms import TERMS, expand_indices
from ...errors import quote
from ...expressions.binding import RANGED, index_of, replace_free
from ...expressions.workarounds import held_over
from ...proof.tree import Proof, rule
from ..claims import Case, Goal, Identity, IdentityProof, Plan, Prove, prove_at
from ..open_sums import in_terms_of, is_plainly_open, outer_ranges


@rule
class RelatedSums(IdentityProof):
    """With sums or products written in one another, the claim has these ``sides``.

    The ``rest`` proves that for any values of the ``unknowns``, which stand for those that are left.
    """

    page = "tactics"
    lemma = "related sums"
    sides: sp.Tuple
    unknowns: dict[sp.Expr, sp.Symbol]
    rest: Proof


@rule
class NewVariable(IdentityProof):
    """The integer ``part`` lies in ``interval``. The ``rest`` proves the claim with ``images`` in that variable."""

    page = "tactics"
    lemma = "new variables"
    part: sp.Expr
    interval: IntegerInterval
    images: dict[sp.Expr, sp.Expr]
    rest: Proof


@rule
class FirstValueApart(IdentityProof):
    """The claim holds at the ``first`` value of a variable, and on the ``rest`` of its domain, if there is one."""

    page = "tactics"
    lemma = "splitting an interval"
    first: Case
    later_values: IntegerInterval
    rest: Proof | None


def for_sums(claim: Identity) -> Iterator[Plan]:
    """Sums or products that differ by a few terms are written in one of them, which then is an unknown."""
    if _find_related_sums(claim.sides) is not None:
        yield partial(_in_one, claim, claim.sides)


def for_factorials(claim: Identity) -> Iterator[Plan]:
    """The same for n!, which is a product, and for a harmonic number, which is a sum."""
    k = next(claim.new_symbols("kjil", integer=True))
    images = {}
    for node in claim.sides.atoms(sp.factorial, sp.harmonic):
        end, order = (*node.args, sp.S.One)[:2]
        if end.is_integer and end.free_symbols <= set(claim.variables) and order.is_Integer and order > 0:
            kind, body = (sp.Product, k) if isinstance(node, sp.factorial) else (sp.Sum, k**-order)
            images[node] = held_over(kind, body, (k, sp.S.One, end))
    if images and _find_related_sums(sides := replace_free(claim.sides, images)) is not None:
        yield partial(_in_one, claim, sides)


def _in_one(claim: Identity, sides: sp.Tuple, prove: Prove) -> Proof:
    """Prove ``claim`` by ``sides``, which are its own with any factorials as products."""
    restated = claim.about(sides)
    while (pair := _find_related_sums(sides)) is not None:
        sides = replace_free(sides, dict([pair]))
    totals = filter(is_plainly_open, outer_ranges(sides))
    unknowns = dict(zip(totals, restated.new_symbols("stuvw"), strict=False))
    return RelatedSums(claim, sides, unknowns, prove(Goal(restated.about(replace_free(sides, unknowns)))))


def _find_related_sums(sides: sp.Tuple) -> tuple[sp.Expr, sp.Expr] | None:
    """A sum or product in ``sides``, and the same in terms of another one."""
    totals = [total for total in outer_ranges(sides) if is_plainly_open(total)]
    for total in totals:
        charge(100 * len(totals), "comparing the ranges of sums")
        for other in totals:
            if other != total and (image := in_terms_of(total, other)) is not None:
                return total, image
    return None


def for_indices(claim: Identity) -> Iterator[Plan]:
    """A part of an index such as 2**n or n**2 is just another integer."""
    claim = claim.about(expand_indices(claim.sides))
    places = [index_of(term) for term in claim.sides.atoms(*TERMS)]
    places += [end for total in claim.sides.atoms(*RANGED) for limit in total.limits for end in limit[1:]]
    places += [power.exp for power in claim.sides.atoms(sp.Pow)]
    found = {part: place for place in sorted(places, key=sp.default_sort_key) for part in _nonlinear(place, claim)}
    parts = sorted(found, key=sp.default_sort_key)
    if powers := [part for part in parts if part.is_Pow and part.base.is_Integer and part.base > 1]:
        yield from _for_powers(claim, powers)
    elif part := next((part for part in parts if _is_integer(part, claim)), None):
        symbol = next(claim.new_symbols("uvw", integer=True))
        form, weight = indices.split(found[part])[0], found[part].coeff(part)
        if weight.is_Integer or not (weight.is_Rational and is_whole(form, claim.variables)):
            form, weight = part, sp.S.One  # otherwise only the whole form is an integer, as n·(n + 1)/2 is
        image = indices.expand(part + (symbol - form) / weight)
        yield partial(_generalise, claim, {part: image}, form, IntegerInterval(symbol, None, None, 1))


def _nonlinear(place: sp.Expr, claim: Identity) -> Iterator[sp.Expr]:
    """The factors of the terms of ``place`` that are made of the variables, and are not just one of them."""
    for term in sp.Add.make_args(place):
        for factor in sp.Mul.make_args(term):
            if not (factor.is_Symbol or factor.is_number) and factor.free_symbols <= set(claim.variables):
                yield factor


def _is_integer(part: sp.Expr, claim: Identity) -> bool:
    if isinstance(part, (sp.fibonacci, sp.lucas)) and len(part.args) == 1:
        return bool(part.args[0].is_integer)
    return bool(part.is_Pow and replace_free(part, claim.general_point).is_integer)


def _for_powers(claim: Identity, powers: list[sp.Expr]) -> Iterator[Plan]:
    """The powers b**(ℓ + c) of one base and one form are multiples of the least of them."""
    base, (form, _) = powers[0].base, indices.split(powers[0].exp)
    shifts = {}
    for power in claim.sides.atoms(sp.Pow):
        if power.base == base and indices.split(power.exp)[0] == form:
            shifts[power] = indices.split(power.exp)[1]
    rest, least = indices.split(replace_free(form, claim.general_point))
    if not (rest.is_nonnegative and rest.is_integer) or max(map(abs, [least, *shifts.values()])) > 20:
        return
    # base**(form - least) is a positive integer, and odd if the base is. At most twice a factor is kept in sight.
    spare = min(least + min(shifts.values()), 2)
    lowest = min(shifts.values()) - max(spare, 0) if spare >= 0 else -least
    symbol = next(claim.new_symbols("uvw", integer=True, **({"odd": True} if base % 2 else {})))
    images = {power: base ** (shift - lowest) * symbol for power, shift in shifts.items()}
    interval = IntegerInterval(symbol, 1, None, 2 if base % 2 else 1)
    yield partial(_generalise, claim, images, base ** (form + lowest), interval)
    if spare < 2 and form.is_Symbol and base % 2 == 0:
        yield partial(_first_value_apart, claim, next(d for d in claim.intervals if d.name == form))


def _generalise(
    claim: Identity, images: dict[sp.Expr, sp.Expr], part: sp.Expr, interval: IntegerInterval, prove: Prove
) -> Proof:
    goal = Goal(claim.at(images, [interval]), context=f"with {quote(interval.name)} for {quote(part)}")
    return NewVariable(claim, part, interval, images, prove(goal))


def _first_value_apart(claim: Identity, interval: IntegerInterval, prove: Prove) -> Proof:
    """From the next value on, the power has one more factor of its base, which settles a parity."""
    first = prove_at(claim, {interval.name: sp.Integer(interval.origin)}, prove)
    later = replace(interval, least=interval.origin + interval.step)
    is_empty = later.most is not None and later.origin > later.most
    return FirstValueApart(claim, first, later, None if is_empty else prove(Goal(claim.within(later))))
