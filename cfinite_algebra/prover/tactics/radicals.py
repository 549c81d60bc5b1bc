"""Roots of expressions in the parameters, removed by a change of parameter: :doc:`/proofs/tactics`.

The new parameter reaches every choice of the root, so no branch is assumed.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from math import lcm
from typing import NamedTuple

import sympy as sp

from ...algebra.field import Field
from ...budget import charge
from ...domains import indices
from ...errors import quote
from ...expressions.binding import replace_free, substitute
from ...functions import CASES
from ...proof.tree import Proof, rule
from ...ring.points import Point, parameters_of
from ..claims import Goal, Identity, IdentityProof, Plan, Prove
from ..open_sums import is_plainly_open
from .infinite import endless

#: A radicand with more operations than this, or a higher power, is not looked into.
_MAX_SIZE, _MAX_POWER = 60, 12


class Radical(NamedTuple):
    """Each of the ``powers`` is a constant times an integer power of the root of this ``order`` of ``radicand``."""

    radicand: sp.Expr
    order: int
    powers: tuple[sp.Expr, ...]

    @property
    def root(self) -> sp.Expr:
        return self.radicand ** sp.Rational(1, self.order)

    def images(self, root: sp.Expr) -> Point:
        return {p: (p.base.primitive()[0] ** p.exp) * root ** indices.expand(self.order * p.exp) for p in self.powers}


class Change(NamedTuple):
    """With these ``values`` for parameters, ``root`` is a root of the radicand."""

    values: Point
    root: sp.Expr


@rule
class Rationalisation(IdentityProof):
    """The ``changes`` reach every value of the root of ``radical``, and the claim is proved after each of them."""

    page = "tactics"
    lemma = "roots of parameters"
    radical: Radical
    changes: tuple[Change, ...]
    proofs: tuple[Proof, ...]


def plans(claim: Identity) -> Iterator[Plan]:
    if claim.sides.has(sp.Derivative) or any(map(is_plainly_open, endless(claim))):
        return  # the value of such a series depends on which root is the larger
    for radical in _radicals(claim):
        new = next(claim.new_symbols("rtuvw"))
        if changes := _signs(radical) or _changes(claim, radical, new):
            yield partial(_rationalise, claim, radical, changes)
            return


def _radicals(claim: Identity) -> list[Radical]:
    """The roots of rational functions of the parameters. Those of a bare symbol are known to the field."""
    parameters = set(parameters_of(claim.sides, claim.variables))
    groups: dict[sp.Expr, list[tuple[sp.Expr, int]]] = {}
    for power in claim.sides.atoms(sp.Pow):
        if power.exp.is_Integer or power.base.is_number or not power.base.free_symbols <= parameters:
            continue
        terms = [term.as_coeff_Mul(rational=True) for term in sp.Add.make_args(indices.expand(power.exp))]
        order = lcm(*(weight.q for weight, _ in terms))
        is_root = 1 < order <= _MAX_POWER and indices.expand(order * power.exp).is_integer
        if is_root and _is_small_and_rational(power.base):
            groups.setdefault(power.base.primitive()[1], []).append((power, order))
    radicands = sorted((r for r in groups if not r.is_Symbol), key=lambda r: (r.count_ops(), sp.default_sort_key(r)))
    return [Radical(r, lcm(*(order for _, order in groups[r])), tuple(p for p, _ in groups[r])) for r in radicands]


def _is_small_and_rational(expr: sp.Expr) -> bool:
    degree = 1
    for power in expr.atoms(sp.Pow):
        degree *= abs(int(power.exp)) if power.exp.is_Integer and not power.base.is_Atom else 1
        if power.exp.is_Integer and max(degree, abs(power.exp)) > _MAX_POWER:
            return False
    return bool(expr.count_ops() <= _MAX_SIZE and expr.is_rational_function() is True and not expr.has(sp.Function))


def _square_root(expr: sp.Expr) -> sp.Expr | None:
    """A rational function whose square is ``expr``, if one is in sight."""
    charge(20_000, "taking a square root of the parameters")
    number, rest = sp.factor(expr).as_independent(*expr.free_symbols, as_Add=False)
    pairs = [factor.as_base_exp() for factor in sp.Mul.make_args(rest) if factor != 1]
    if number == 0 or any(exponent % 2 for _, exponent in pairs):
        return None
    return sp.sqrt(number) * sp.Mul(*(base ** (exponent // 2) for base, exponent in pairs))


def _signs(radical: Radical) -> list[Change]:
    root = _square_root(radical.radicand) if radical.order == 2 else None
    return [] if root is None else [Change({}, root), Change({}, -root)]


def _changes(claim: Identity, radical: Radical, new: sp.Symbol) -> list[Change]:
    """A line or a conic, in a rational parameter. A few points may be missed, and follow by continuity."""
    top, bottom = radical.radicand.as_numer_denom()
    parameters = sorted(top.free_symbols - bottom.free_symbols, key=sp.default_sort_key, reverse=True)
    polynomials = [(x, [c / bottom for c in sp.Poly(top, x).all_coeffs()]) for x in parameters]
    is_continuous = not any(node.free_symbols & top.free_symbols for node in claim.sides.atoms(*CASES))
    for x, coefficients in sorted(polynomials, key=lambda pair: (not pair[1][0].is_number, len(pair[1]))):
        if len(coefficients) == 2 and (is_continuous or coefficients[0].is_number):
            slope, constant = coefficients
            return [Change({x: (new**radical.order - constant) / slope}, new)]
        if len(coefficients) == 3 and radical.order == 2 and (a := _square_root(coefficients[0])) is not None:
            _, b, c = coefficients
            if is_continuous or all(coefficient.is_number for coefficient in coefficients):
                value = (new**2 - c) / (2 * a * new + b)
                return [Change({x: value}, sp.together(new - a * value))]
    return []


def _rationalise(claim: Identity, radical: Radical, changes: list[Change], prove: Prove) -> Proof:
    proofs = []
    for change in changes:
        symbol = sp.Dummy()
        sides = substitute(replace_free(claim.sides, radical.images(symbol)), change.values | {symbol: change.root})
        context = f"with {quote(change.root)} for {quote(radical.root)}"
        proofs.append(prove(Goal(claim.about(_with_plain_bases(sides)), context=context)))
    return Rationalisation(claim, radical, tuple(changes), tuple(proofs))


def _with_plain_bases(sides: sp.Tuple) -> sp.Tuple:
    """After the change, a base such as x + √(x² − 1) cancels to something short."""
    field = Field()
    powers = [power for power in sides.atoms(sp.Pow) if power.exp.free_symbols and _is_small_and_rational(power.base)]
    return replace_free(sides, {power: field.to_expr(field.convert(power.base)) ** power.exp for power in powers})
