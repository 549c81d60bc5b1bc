"""Writing polynomials in roots briefly, as in 1/(1 − α⁴) = −1/(√5·α²)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import sympy as sp

from ...algebra.polynomial import Polynomial, Variable
from ...algebra.radicals import half_gap, radicals
from ...algebra.scalars import ONE, is_rational
from ...ring.ring import expression
from ...sums.greene_wilf.expansion import Choice, Root
from ..document.blocks import in_order, times
from ..notation import Notation

#: Powers of a root are tried up to this exponent, and down to its negative.
_REACH = 10


class RootMultiple(NamedTuple):
    """factor·root^exponent·radical, for a root that the caller knows."""

    factor: sp.Expr
    exponent: int = 0
    radical: sp.Expr = sp.S.One

    def times_power(self, root: sp.Expr, exponent: sp.Expr = sp.S.Zero) -> sp.Expr:
        """This number times root^exponent."""
        return times(self.factor, self.radical, root ** (exponent + self.exponent))


def root_difference(notation: Notation, root: Root) -> sp.Expr:
    """α − β for the roots of a quadratic, as a number if it is one."""
    if root.polynomial.rational is not None:
        return 2 * half_gap(notation.ring.field, root.polynomial)
    first, second = map(notation.root, notation.roots.conjugates(root.polynomial))
    return in_order([first, -second])


def reciprocal(number: sp.Expr) -> sp.Expr:
    """1/number, with a square root and the imaginary unit left below the line."""
    rational, rest = number.as_coeff_Mul()
    factors = (factor.as_base_exp() for factor in sp.Mul.make_args(rest) if factor not in (1, sp.I))
    below = [sp.Pow(base, -exponent, evaluate=False) for base, exponent in factors]
    return times(1 / rational, *below, *[sp.Pow(sp.I, -1, evaluate=False)] * (sp.I in sp.Mul.make_args(rest)))


def root_multiple(notation: Notation, value: Polynomial, root: Root) -> RootMultiple:
    """``value``, a polynomial in the roots of one quadratic, in its shortest form in ``root``."""
    others = [other for other in notation.roots.conjugates(root.polynomial) if other is not root]
    choice = Choice([root, *others])
    value = choice.reduce(value)
    if not value.variables():
        return RootMultiple(notation.expr(value))
    best = min(_multiples_of_powers(notation, choice, value), key=_length, default=None)
    plain_length = sum(len(str(notation.coefficient(c))) + 2 for c in value.terms.values())
    if best is not None and _length(best)[0] <= plain_length:
        return best
    if root.polynomial.rational is not None and all(map(is_rational, value.terms.values())):
        number = radicals(notation.ring.field, root.polynomial)[root.position]
        if set(value.variables()) == {root.variable}:
            return RootMultiple(sp.expand(expression(notation.ring, value, {root.variable: number})))
    return RootMultiple(notation.expr(value))


def root_multiple_for_inverse(notation: Notation, value: Polynomial, root: Root) -> RootMultiple:
    """``value`` in a form from which the shortest form of 1/value can be read off, if it has one."""
    others = [other for other in notation.roots.conjugates(root.polynomial) if other is not root]
    choice = Choice([root, *others])
    value = choice.reduce(value)
    shortest, inverse = root_multiple(notation, value, root), choice.inverse(value)
    if inverse is None or (exponent := -root_multiple(notation, inverse, root).exponent) == shortest.exponent:
        return shortest
    matching = (own for own in _multiples_of_powers(notation, choice, value) if own.exponent == exponent)
    return min(matching, key=_length, default=shortest)


def _length(multiple: RootMultiple) -> tuple[int, int, bool]:
    digits = len(str(multiple.factor).lstrip("-"))
    return digits + (multiple.radical != 1), abs(multiple.exponent), multiple.factor not in (1, -1)


def _multiples_of_powers(notation: Notation, choice: Choice, value: Polynomial) -> Iterator[RootMultiple]:
    """The ways to write ``value`` as a multiple of a power of the first root, with or without α − β."""
    root = choice.roots[0]
    first, second = (own.as_polynomial() for own in notation.roots.conjugates(root.polynomial))
    difference = root_difference(notation, root)
    rational, radical = difference.as_coeff_Mul()
    inverse = choice.inverse(root.as_polynomial())
    assert inverse is not None, "no root is 0"
    for sign, step in ((1, inverse), (-1, root.as_polynomial())):
        rest = value
        for exponent in range(_REACH + 1):
            if not rest.variables():
                yield RootMultiple(notation.expr(rest), sign * exponent)
            elif not (scaled := choice.reduce(rest * (first - second))).variables():
                factor = notation.expr(scaled) / rational
                if not radical.has(sp.I):
                    yield RootMultiple(factor, sign * exponent, reciprocal(radical))
                if radical.is_number:
                    yield RootMultiple(factor / radical**2, sign * exponent, radical)
            rest = choice.reduce(rest * step)


def symmetric_function(notation: Notation, root: Root, *, is_sum: bool = False) -> sp.Basic:
    """The equation for the product of ``root`` and its conjugates, or for their sum."""
    p = root.polynomial
    labels = [notation.root(conjugate) for conjugate in notation.roots.conjugates(p)]
    if is_sum:
        return sp.Eq(in_order(labels), notation.coefficient(-p[p.degree() - 1]), evaluate=False)
    return sp.Eq(times(*labels), notation.coefficient(p[0] * (-1) ** p.degree()), evaluate=False)


def are_of_one_quadratic(roots: Sequence[Root]) -> bool:
    return bool(roots) and all(
        root.polynomial.degree() == 2 and root.polynomial is roots[0].polynomial for root in roots
    )


def in_roots(
    notation: Notation, value: Polynomial, roots: Sequence[Root], names: Mapping[Variable, sp.Expr]
) -> sp.Expr:
    """``value`` with a short polynomial in the ``roots`` as the coefficient of each monomial."""
    terms = []
    for monomial, part in value.by_cofactor(root.variable for root in roots).items():
        if are_of_one_quadratic(roots):
            coefficient = root_multiple(notation, part, roots[0]).times_power(notation.root(roots[0]))
        else:
            coefficient = notation.expr(min(part, Choice(roots).reduce(part), key=len))
        terms.append(times(coefficient, notation.expr(Polynomial({monomial: ONE}), names)))
    return sum_of(terms)


def sum_of(terms: Sequence[sp.Expr]) -> sp.Expr:
    """The ``terms`` in their order, or the only one."""
    kept = [term for term in terms if term != 0]
    return kept[0] if len(kept) == 1 else in_order(kept)
