"""Binet's formula of a sequence of numbers, in FLINT's balls, and what it tells of signs: :doc:`/proofs/signs`.

A comparison of balls is true only if it holds for all their points, so too little precision can only lose a proof.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import groupby
from math import lcm
from typing import NamedTuple

from flint import acb, acb_mat, acb_poly, arb

from ..algebra import enclosure
from ..algebra.field import Field
from ..algebra.recurrence import root_products
from ..algebra.scalars import height
from ..algebra.univariate import Univariate, factor, gcd
from ..budget import charge, limit_in_force, once_per_call
from ..errors import UnsupportedError
from .sequence import Sign, WindowSequence, sign_of

#: Roots of equal modulus are compared by a polynomial whose degree is about half the square of theirs.
_MAX_TIED_DEGREE = 24
#: The highest order of a root of unity that is looked for.
_MAX_ORDER = 360
#: A run of one sign is followed over at most so many intervals.
_MAX_INTERVALS = 600


class BinetTerm(NamedTuple):
    """k ↦ coefficient·k^power·rootᵏ, for a root of ``factor``. A root that is shown real has the imaginary part 0."""

    coefficient: acb
    power: int
    root: acb
    factor: Univariate

    @property
    def sign(self) -> Sign:
        """Its sign for k > 0, if it is a term of a real sequence."""
        if not (self.root.imag.is_zero() and self.root.real > 0):
            return Sign.UNKNOWN
        weight = self.coefficient.real
        return Sign.POSITIVE if weight > 0 else Sign.NEGATIVE if weight < 0 else Sign.UNKNOWN


class Dominance(NamedTuple):
    """From ``start`` on, the moduli of the ``others`` add up to at most ``share`` < 1 times that of ``leading``."""

    leading: BinetTerm
    others: tuple[BinetTerm, ...]
    start: int
    share: arb


@dataclass(frozen=True, eq=False)
class BinetExpansion:
    """A sequence as the sum of its ``terms``, the largest first, which were enclosed with so many ``bits``."""

    field: Field
    terms: tuple[BinetTerm, ...]
    bits: int
    is_real: bool

    def largest_roots(self) -> list[BinetTerm]:
        """The terms whose roots are not shown to be smaller in modulus than another."""
        with enclosure.precision(self.bits):
            return [term for term in self.terms if not abs(term.root) < abs(self.terms[0].root)]

    def find_dominance(self) -> Dominance | None:
        """The term that outweighs all others together from some index on, with the least index that is shown."""
        with enclosure.precision(self.bits):
            largest = self.largest_roots()
            leading = max(largest, key=lambda term: (term.power, abs(term.coefficient).mid()))
            others = tuple(term for term in self.terms if term is not leading)
            limiting = [abs(term.coefficient) for term in largest if term.power == leading.power]
            if not sum(limiting) < 2 * abs(leading.coefficient):
                return None
            if not self._have_equal_moduli(leading, largest):
                return None
            ratios = [arb(1) if _is_among(term, largest) else abs(term.root / leading.root) for term in others]

            def share_from(place: int) -> arb:
                charge(20 + len(others) * (10 + self.bits / 30), "bounding the terms of a sequence")
                shares = (_share_from(place, term, leading, ratio) for term, ratio in zip(others, ratios, strict=True))
                return sum(shares, arb(0))

            is_polynomial = any(term.power for term in self.terms)
            start = _least_place(lambda place: share_from(place) < 1, int(is_polynomial))
            return None if start is None else Dominance(leading, others, start, share_from(start))

    def _have_equal_moduli(self, leading: BinetTerm, terms: list[BinetTerm]) -> bool:
        """True only if each squared modulus and that of ``leading`` are roots of one locally monotonic polynomial."""
        others = [term for term in terms if term.root is not leading.root]
        for p, conjugates in groupby(sorted(others, key=lambda term: id(term.factor)), lambda term: term.factor):
            between = reduce(arb.union, (abs(term.root) ** 2 for term in (leading, *conjugates)))
            squares = _squared_moduli(self.field, leading.factor, p)
            if squares is None:
                return False
            if _enclose_polynomial(self.field, squares.derivative(), self.bits)(acb(between)).contains(0):
                return False
        return True

    def period_of_largest_roots(self) -> int:
        """A modulus on whose residue classes the largest roots seem to become one; else 1. It is only a proposal."""
        first, *others = self.largest_roots()
        period = 1
        for term in others:
            with enclosure.precision(self.bits):
                direction = term.root * first.root.conjugate()
                turn = float(arb.atan2(direction.imag.mid(), direction.real.mid()) / (2 * arb.pi()))
            nearest = Fraction(turn).limit_denominator(_MAX_ORDER)
            if abs(turn - nearest) < 1e-12:
                period = lcm(period, nearest.denominator)
        return period

    def follow_sign(self, first: int, last: int) -> tuple[Sign, int]:
        """A sign that a real sequence is shown to keep from ``first`` ≥ 1 on, and up to where, at most to ``last``."""
        with enclosure.precision(self.bits):
            sign, reached, width = self._sign_between(first, first), first, 1
            for _ in range(_MAX_INTERVALS):
                if sign is Sign.UNKNOWN or reached == last or not width:
                    break
                end = min(reached + width, last)
                if self._sign_between(reached + 1, end) is sign:
                    reached, width = end, 2 * width
                else:
                    width //= 2
        return sign, reached

    def _sign_between(self, first: int, last: int) -> Sign:
        """The sign of the terms that outweigh those of any other sign, all through an interval of positive integers."""
        charge(30 + len(self.terms) * (25 + self.bits / 15), "bounding the terms of a sequence")
        unit = max(self.terms, key=lambda term: _relative_modulus(first, term, self.terms[0]).mid())
        ranges = [(term.sign, *_range_of_modulus(first, last, term, unit)) for term in self.terms]
        for sign in (Sign.POSITIVE, Sign.NEGATIVE):
            if sum((least if own is sign else -most for own, least, most in ranges), arb(0)) > 0:
                return sign
        return Sign.UNKNOWN


def _is_among(term: BinetTerm, terms: list[BinetTerm]) -> bool:
    return any(term is other for other in terms)


def _share_from(place: int, term: BinetTerm, leading: BinetTerm, ratio: arb) -> arb:
    """A bound on |term/leading| from ``place`` on, where their roots have moduli in this ``ratio``; or infinity."""
    gap = term.power - leading.power
    if gap > 0 and not (arb(place + 1) / place) ** gap * ratio < 1:
        return arb.pos_inf()
    return abs(term.coefficient / leading.coefficient) * arb(place) ** gap * ratio**place


def _relative_modulus(place: int, term: BinetTerm, unit: BinetTerm) -> arb:
    """|term| at ``place``, over what ``unit`` is there without its coefficient."""
    return abs(term.coefficient) * arb(place) ** (term.power - unit.power) * abs(term.root / unit.root) ** place


def _range_of_modulus(first: int, last: int, term: BinetTerm, unit: BinetTerm) -> tuple[arb, arb]:
    """Bounds on :func:`_relative_modulus` within an interval. Each of its two varying factors is monotonic."""
    powers = [arb(place) ** (term.power - unit.power) for place in (first, last)]
    exponentials = [abs(term.root / unit.root) ** place for place in (first, last)]
    size = abs(term.coefficient)
    return size * arb.min(*powers) * arb.min(*exponentials), size * arb.max(*powers) * arb.max(*exponentials)


def _least_place(holds: Callable[[int], bool], least: int) -> int | None:
    """An integer from ``least`` on at which a test ``holds``, by doubling and bisection. None if none is in reach."""
    failed, found = least - 1, least
    while not holds(found):
        failed, found = found, 2 * found + 1
        if found > limit_in_force("index"):
            return None
    while found - failed > 1:
        middle = (failed + found) // 2
        failed, found = (failed, middle) if holds(middle) else (middle, found)
    return found


def _squared_moduli(field: Field, p: Univariate, q: Univariate) -> Univariate | None:
    """A squarefree polynomial that is 0 at |z|² for each root z of the real ``p`` and ``q``."""
    coefficients = [*p.coeffs(), *q.coeffs()]
    if max(p.degree(), q.degree()) > _MAX_TIED_DEGREE or any(sign_of(field, c) not in Sign.REAL for c in coefficients):
        return None
    products = root_products([(p, 1, 2)]) * root_products([(q, 1, 2)])
    return products // gcd(products, products.derivative())


def binet_expansions(sequence: WindowSequence) -> Iterator[BinetExpansion]:
    """Those of a sequence of numbers that is not 0, at a low precision and then at a high one."""
    if not (sequence.first and sequence.is_numeric):
        return
    numbers = [x for x in (*sequence.minimal.coeffs(), *sequence.first) if x]
    bits = 192 + 8 * len(sequence.first) + 7 * int(max(map(height, numbers)))
    for multiple in (1, 4):
        if (expansion := _expand(sequence, multiple * bits)) is not None:
            yield expansion


@once_per_call
def _expand(sequence: WindowSequence, bits: int) -> BinetExpansion | None:
    """The coefficients solve the linear system that the first terms give. None if the precision is too low."""
    field, order = sequence.field, len(sequence.first)
    charge(300 + order**2 * (20 + order / 5) * (1 + (bits / 500) ** 1.5), "enclosing the roots of a recurrence")
    with enclosure.precision(bits):
        try:
            roots = [(z, p, count) for p, count in factor(sequence.minimal) for z in _enclose_roots(field, p, bits)]
            values = acb_mat([[enclosure.enclose(field.to_expr(value), bits)] for value in sequence.first])
        except (UnsupportedError, ValueError):
            return None
        roots.sort(key=lambda entry: -abs(entry[0]).mid())
        columns = [(power, z, p) for z, p, count in roots for power in reversed(range(count))]
        system = acb_mat([[k**power * z**k for power, z, _ in columns] for k in range(order)])
        coefficients = system.solve(values, nonstop=True).entries()
    if not all(c.is_finite() for c in coefficients):
        return None
    terms = (BinetTerm(c, *column) for c, column in zip(coefficients, columns, strict=True))
    is_real = all(sign_of(field, x) in Sign.REAL for x in (*sequence.minimal.coeffs(), *sequence.first))
    return BinetExpansion(field, tuple(terms), bits, is_real)


def _enclose_roots(field: Field, p: Univariate, bits: int) -> list[acb]:
    """Disjoint balls around the roots of a squarefree ``p``. Raises ``ValueError`` if none are found."""
    if p.rational is not None:
        return enclosure.root_balls(p.rational, bits)
    roots = _enclose_polynomial(field, p, bits).roots(tol=arb(2) ** -(bits // 2), maxprec=2 * bits)
    if any(sign_of(field, c) not in Sign.REAL for c in p.coeffs()):
        return roots
    # The conjugate of a root is a root too. If no other ball can hold it, it is the root itself.
    is_real = [not any(z.conjugate().overlaps(other) for other in roots if other is not z) for z in roots]
    return [acb(z.real) if real else z for z, real in zip(roots, is_real, strict=True)]


def _enclose_polynomial(field: Field, p: Univariate, bits: int) -> acb_poly:
    return acb_poly([enclosure.enclose(field.to_expr(c), bits) for c in p.coeffs()])
