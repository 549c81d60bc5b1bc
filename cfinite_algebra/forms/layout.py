"""Brackets: the shortest of a few ways to factor and to collect a polynomial."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import sympy as sp
from flint import fmpq

from ..algebra.expressions import rational_expr
from ..algebra.factoring import flattened, irreducible_factors
from ..algebra.monomials import CONSTANT, Mask, Monomial, mask
from ..algebra.polynomial import Polynomial
from ..algebra.scalars import (
    ONE,
    ZERO,
    involves_alpha,
    is_rational,
    prime_factors,
    rational,
    shared_denominator,
)
from ..windows.ring import Ring
from ..windows.writing import expression, written
from .lengths import Lengths, text_length

#: Above this many terms only the coefficients are factored, and above 20 times as many, nothing.
_MAX_FACTORED = 60


class Layout(NamedTuple):
    """An expression that is built only if it wins."""

    length: int
    is_sum: bool
    build: Callable[[], sp.Expr]


class Typesetter:
    def __init__(self, ring: Ring, lengths: Lengths) -> None:
        self.ring, self.lengths = ring, lengths

    def best(self, value: Polynomial) -> Layout:
        ring = self.ring
        plain = self._expanded(value)
        if not value or any(map(involves_alpha, value.terms.values())):
            return plain
        scale = shared_denominator(value.terms.values())
        if scale == 1 and any(is_rational(c) and c.q != 1 for c in value.terms.values()):
            return plain
        top = self._flattened(value.times(scale))
        slots = {v: s for v in top.variables() if (s := ring.variables.slot(v))}
        masks = [mask(v for v, s in slots.items() if s.window.sequence.exponential), mask(slots)]
        unknowns = {a for s in ring.sequences for a in ring.generic_atoms(s)}
        masks.append(mask(v for v in top.variables() if v not in slots and written(ring, v) in unknowns))
        content, factors = self._factors(top, masks, enclosed=scale != 1)
        number = scale
        for prime, exponent in prime_factors(scale):
            number /= prime**exponent
            below = self._flattened(Polynomial.constant(prime))
            factors.append((below, self._expanded(below), -exponent))
        product = self._product(content / rational(number), factors)
        return plain if is_rational(scale) and plain.length < product.length else product

    def _flattened(self, value: Polynomial) -> Polynomial:
        return flattened(value, lambda i: self.ring.variables.number(self.ring.field.atoms[i]))

    def _expanded(self, value: Polynomial) -> Layout:
        return Layout(self.lengths.polynomial(value), len(value) > 1, lambda: expression(self.ring, value))

    def _factors(
        self, value: Polynomial, masks: list[Mask], *, enclosed: bool
    ) -> tuple[fmpq, list[tuple[Polynomial, Layout, int]]]:
        """The content and the factors, each laid out; all of ``value`` as one factor if that is shorter.

        ``enclosed`` says that more factors will follow, so that a sum will need brackets.
        """
        content = _content(value)
        whole = value.times(ONE / content)
        if whole.terms.keys() == {CONSTANT}:
            return rational(value.constant_term()), []
        options = [(content, [(whole, self._collected(whole, masks), 1)])]
        if 1 < len(value) <= _MAX_FACTORED:
            number, factors = irreducible_factors(value)
            if sum(e for _, e in factors) > 1:
                options.append((number, [(p, self._collected(p, masks), e) for p, e in factors]))
        options.reverse()  # on a tie, the factored one
        return min(options, key=lambda option: _length(option[0] * (1 + enclosed), option[1]))

    def _factored(self, value: Polynomial, masks: list[Mask], monomial: Monomial = CONSTANT) -> Layout:
        """The better of ``value``·monomial in brackets and multiplied out."""
        plain = self._expanded(value.times(ONE, monomial))
        if len(value) == 1:
            return plain
        content, factors = self._factors(value, masks, enclosed=bool(monomial))
        if monomial:
            single = Polynomial({monomial: ONE})
            factors.append((single, self._expanded(single), 1))
        return min(plain, self._product(content, factors), key=lambda layout: layout.length)

    def _collected(self, value: Polynomial, masks: list[Mask]) -> Layout:
        """``value`` as a sum: multiplied out, collected by one of the ``masks``, or as a product plus a constant.

        The masks select the powers, the terms of sequences, and the generic initial values.
        """
        options = [self._expanded(value)]
        if 2 < len(value) <= 20 * _MAX_FACTORED:
            for position, selected in enumerate(masks):
                groups = value.split(selected)
                if 1 < len(groups) < len(value):
                    options.append(_sum([self._factored(p, masks[position + 1 :], m) for m, p in groups.items()]))
                if (
                    position == len(masks) - 2
                    and CONSTANT in groups
                    and len(groups) > 2
                    and len(value) <= _MAX_FACTORED
                ):
                    options.append(
                        _sum([self._factored(p, masks[-2:]) for p in (value - groups[CONSTANT], groups[CONSTANT])])
                    )
        return min(options, key=lambda layout: layout.length)

    def _product(self, content: fmpq, factors: list[tuple[Polynomial, Layout, int]]) -> Layout:
        factors = list(factors)
        for i, (p, _, e) in enumerate(factors):  # brackets with fewer minus signs, and none in front
            if 2 * sum(c < 0 for c in _numbers(p)) > len(p):
                factors[i], content = (-p, self._negated(factors[i][1]), e), content * (-1) ** (e % 2)
        odd = [i for i, (p, _, e) in enumerate(factors) if e % 2 and any(c < 0 for c in _numbers(p))]
        if content < 0 and odd:
            p, layout, e = factors[odd[0]]
            factors[odd[0]], content = (-p, self._negated(layout), e), -content

        def build() -> sp.Expr:
            product, number = sp.Mul(*(layout.build() ** e for _, layout, e in factors)), rational_expr(content)
            keep = product.is_Add and abs(content) != 1  # SymPy would multiply (a + b)/2 out
            return sp.Mul(number, product, evaluate=False) if keep else number * product

        is_sum = content == 1 and len(factors) == 1 and factors[0][2] == 1 and factors[0][1].is_sum
        return Layout(factors[0][1].length if is_sum else _length(content, factors), is_sum, build)

    @staticmethod
    def _negated(layout: Layout) -> Layout:
        return layout._replace(build=lambda: sp.Add(*map(_minus, sp.Add.make_args(layout.build()))))


def _minus(term: sp.Expr) -> sp.Expr:
    number, rest = term.as_coeff_Mul()
    return sp.Mul(-number, rest, evaluate=False) if rest.is_Add and abs(number) != 1 else -term


def _numbers(value: Polynomial) -> list[fmpq]:
    """The coefficients of a polynomial whose atoms have become variables."""
    return [rational(c) for c in value.terms.values()]


def _content(value: Polynomial) -> fmpq:
    content = ZERO
    for c in _numbers(value):
        content = content.gcd(c)
    return content


def _length(content: fmpq, factors: list[tuple[Polynomial, Layout, int]]) -> int:
    bare = abs(content) == 1 and len(factors) == 1 and factors[0][2] == 1
    each = (layout.length + 2 * (layout.is_sum and not bare) + 3 * (abs(e) != 1) for _, layout, e in factors)
    return max(2, text_length(content) + sum(each))


def _sum(parts: list[Layout]) -> Layout:
    return Layout(sum(part.length for part in parts), True, lambda: sp.Add(*(part.build() for part in parts)))
