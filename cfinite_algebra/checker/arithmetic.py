"""Exact arithmetic on quotients of polynomials, which bounds each result before FLINT is asked for it.

FLINT ends the process when it runs out of memory, and cannot be interrupted. So the size of a product
or a gcd is estimated from its operands first, and its cost goes to the meter.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import prod
from operator import add

from flint import fmpq, fmpq_poly, fmpz, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from ..budget import limit_in_force, multisets, require
from .meter import STEP, spend

#: What a term counts for in the size of a polynomial, beside its coefficient.
_TERM_DIGITS = 20
#: What each degree counts for, since a gcd writes out the terms that are 0 too.
_DEGREE_DIGITS = 100
_SIZE = "the estimated size of a value in the certificate"
#: FLINT finds a power or a substitution in one call while the result has at most so many terms. Beyond that, the
#: estimate of the result is too loose to charge for, and the work is done in steps that are each bounded.
FEW_TERMS = 500


@dataclass(frozen=True)
class Bounded:
    """A polynomial over the integers, with the measures that the bounds use."""

    value: fmpz_mpoly
    #: The length of its largest coefficient.
    bits: int
    degrees: tuple[int, ...]

    def __len__(self) -> int:
        return len(self.value)


@dataclass(frozen=True, eq=False)
class Quotient:
    """top/bottom. Both are reduced by the algebraic number's polynomial, so it is 0 just when ``top`` is."""

    top: Bounded
    bottom: Bounded

    def is_zero(self) -> bool:
        return not self.top

    def rational(self) -> fmpq:
        """The value of a quotient that holds no variable."""
        return fmpq(self.top.value.leading_coefficient(), self.bottom.value.leading_coefficient())


def irreducible(coefficients: tuple[fmpq, ...]) -> fmpz_poly | None:
    """The polynomial with these coefficients, over the integers, or None unless it is irreducible."""
    degree = len(coefficients) - 1
    require("order", degree, "the degree of the algebraic number")
    denominators = {coefficient.q for coefficient in coefficients}
    length = words(max(c.p.bit_length() for c in coefficients) + sum(q.bit_length() for q in denominators))
    spend(degree**3 * length + degree * length**2)
    factors = fmpq_poly(list(coefficients)).numer().factor()[1]
    if [multiplicity for _, multiplicity in factors] != [1]:
        return None
    return factors[0][0]


class Arithmetic:
    """The rational functions in ``count`` variables. Given ``minimal``, variable 0 is a root of it."""

    def __init__(self, count: int, minimal: fmpz_poly | None) -> None:
        require("monomials", count, "the number of symbols and of terms in windows")
        spend(count**2)
        self._count = count
        self.ring = fmpz_mpoly_ctx.get(("x", count), "lex")
        self._unit = self.measure(self.ring.constant(1))
        self.zero = self.number(0)
        self.one = self.number(1)
        # With c the leading coefficient, the ring holds c·root, whose polynomial is monic over the integers.
        self.scale = fmpz(1) if minimal is None else minimal.leading_coefficient()
        self.modulus = None if minimal is None else self._monic(minimal)
        #: By the position of a variable, a polynomial that is monic in it and that it is a root of.
        self.relations = {} if self.modulus is None else {0: self.modulus}

    def adjoin_roots(self, roots: Mapping[int, tuple[Bounded, int]]) -> None:
        """Make the variables at some positions roots of polynomials in later ones, which come with their degrees.

        Nothing is done unless each has a simple factor that divides no other. Then the values still form a field.
        """
        for position, (radicand, _) in roots.items():
            spend(STEP * monomial_count(radicand.degrees) * words(radicand.bits) ** 2)
            simple = [factor for factor, count in radicand.value.factor_squarefree()[1] if count == 1]
            rest = self.measure(prod(simple, start=self._unit.value))
            for other in roots.keys() - {position}:
                rest = self.without_factors_of(rest, roots[other][0])
            if self.is_number(rest):
                return
        for position, (radicand, degree) in roots.items():
            self.relations[position] = self.measure(self.ring.gen(position) ** degree - radicand.value)

    def number(self, value: int | fmpq) -> Quotient:
        """A rational number."""
        rational = fmpq(value)
        top = self.measure(self.ring.constant(rational.p))
        bottom = self._unit if rational.q == 1 else self.measure(self.ring.constant(rational.q))
        return Quotient(top, bottom)

    def variable(self, position: int) -> Quotient:
        """An indeterminate, or the algebraic number."""
        generator = self.measure(self.ring.gen(position))
        if position == 0 and self.modulus is not None:
            return self._quotient(self._reduce(generator), self.measure(self.ring.constant(self.scale)))
        return Quotient(generator, self._unit)

    def is_zero(self, value: Quotient) -> bool:
        return value.is_zero()

    def sum(self, values: Iterable[Quotient]) -> Quotient:
        """The sum, taken in pairs, so that a long sum is not copied once for each of its terms."""
        row = [value for value in values if not value.is_zero()]
        while len(row) > 1:
            pairs = [self._add(a, b) for a, b in zip(row[::2], row[1::2], strict=False)]
            row = pairs + row[2 * len(pairs) :]
        return row[0] if row else self.zero

    def product(self, *factors: Quotient) -> Quotient:
        """The product of one or more factors."""
        result = factors[0]
        for factor in factors[1:]:
            result = self._quotient(self._times(result.top, factor.top), self._times(result.bottom, factor.bottom))
        return result

    def power(self, base: Quotient, exponent: int) -> Quotient:
        """base^exponent, with 0^0 = 1. Raises ``ZeroDivisionError`` for a negative power of 0."""
        top, bottom = base.top, base.bottom
        if exponent < 0:
            if base.is_zero():
                raise ZeroDivisionError
            top, bottom = bottom, top
        return Quotient(self._raise_to(top, abs(exponent)), self._raise_to(bottom, abs(exponent)))

    def without_factors_of(self, polynomial: Bounded, other: Bounded) -> Bounded:
        """What is left of ``polynomial`` once it shares no factor but a number with ``other``. Neither is 0."""
        if polynomial.value == other.value:
            return self._unit
        while _common_variables(polynomial, other):
            require("digits", self._cofactor_digits(polynomial, other), _SIZE)
            common = self._gcd(polynomial, other)
            if common.is_constant():
                break
            polynomial = self.measure(polynomial.value / common)
        return polynomial

    def is_number(self, polynomial: Bounded) -> bool:
        """Whether ``polynomial`` holds no variable, other than the algebraic number."""
        first = 0 if self.modulus is None else 1
        return not any(polynomial.degrees[first:])

    def measure(self, value: fmpz_mpoly) -> Bounded:
        """A polynomial of the ring, with its measures."""
        spend(STEP // 2 + self._count // 2 + len(value) * (1 + self._count // 16))
        bits = max(map(fmpz.bit_length, value.coeffs()), default=0)
        spend(len(value) * (bits // 128))
        degrees = (0,) * self._count if value.is_constant() else tuple(map(int, value.degrees()))
        return Bounded(value, bits, degrees)

    def require_size(self, length: int, bits: int, degree: int) -> None:
        """Refuse a polynomial with so many terms, of such coefficients and of such a degree."""
        written = length * (_TERM_DIGITS + self._count + _digits(bits))
        require("digits", max(written, degree * _DEGREE_DIGITS), _SIZE)

    def whole(self, value: fmpz_mpoly) -> Quotient:
        """A polynomial of the ring that is already reduced, as a quotient."""
        return Quotient(self.measure(value), self._unit)

    def _monic(self, minimal: fmpz_poly) -> Bounded:
        """The polynomial of the root times the leading coefficient."""
        degree = minimal.degree()
        self.require_size(degree + 1, minimal.height_bits() + degree * self.scale.bit_length(), degree)
        root = self.ring.gen(0)
        monic = root**degree
        for exponent in range(degree):
            monic += minimal[exponent] * self.scale ** (degree - 1 - exponent) * root**exponent
        return self.measure(monic)

    def _reduce(self, polynomial: Bounded) -> Bounded:
        for position, relation in self.relations.items():
            if polynomial.degrees[position] >= relation.degrees[position]:
                polynomial = self._remainder(polynomial, relation, position)
        return polynomial

    def _remainder(self, polynomial: Bounded, relation: Bounded, position: int) -> Bounded:
        degree = relation.degrees[position]
        steps = polynomial.degrees[position] - degree + 1
        bits = polynomial.bits + steps * (relation.bits + len(relation).bit_length())
        if relation is self.modulus:
            length = min(len(polynomial) * degree, monomial_count(polynomial.degrees))
        else:  # both factors of a product are reduced, so the radicand is put in once
            length = len(polynomial) * len(relation)
        self.require_size(length, bits, 0)
        spend(length * len(relation) * product_work(bits, relation.bits) // 100)
        return self.measure(polynomial.value % relation.value)

    def _times(self, a: Bounded, b: Bounded) -> Bounded:
        if a.value.is_one() or not b:
            return b
        if b.value.is_one() or not a:
            return a
        degrees = list(map(add, a.degrees, b.degrees))
        pairs = len(a) * len(b)
        bits = a.bits + b.bits + min(len(a), len(b)).bit_length()
        self.require_size(min(pairs, monomial_count(degrees)), bits, max(degrees))
        spend(pairs * (product_work(a.bits, b.bits) + self._count // 8) // 100)
        return self._reduce(self.measure(a.value * b.value))

    def _raise_to(self, base: Bounded, exponent: int) -> Bounded:
        if exponent == 0 or base.value.is_one():
            return self._unit
        self.require_size(1, exponent * (base.bits - 1), exponent * max(base.degrees))
        length = multisets(len(base), exponent)
        if base and length <= FEW_TERMS and not any(base.degrees[position] for position in self.relations):
            bits = 1 + exponent * (sum(map(abs, base.value.coeffs())) - 1).bit_length()
            self.require_size(length, bits, 0)
            spend(length * len(base) * product_work(bits, bits // 2) // 100)
            return self.measure(base.value**exponent)
        result = base
        for bit in bin(exponent)[3:]:
            result = self._times(result, result)
            if bit == "1":
                result = self._times(result, base)
        return result

    def _add(self, a: Quotient, b: Quotient) -> Quotient:
        first, second = self._cancel(a.bottom, b.bottom)
        left, right = self._times(a.top, second), self._times(b.top, first)
        self.require_size(max(len(left), len(right)), max(left.bits, right.bits), 0)
        return self._quotient(self.measure(left.value + right.value), self._times(a.bottom, second))

    def _quotient(self, top: Bounded, bottom: Bounded) -> Quotient:
        return Quotient(*self._cancel(top, bottom)) if top else self.zero

    def _cancel(self, a: Bounded, b: Bounded) -> tuple[Bounded, Bounded]:
        """Both divided by their gcd. That only keeps values small, so it is left out where it could do the opposite."""
        if a.value.is_one() or b.value.is_one():
            return a, b
        if a.value == b.value:
            return self._unit, self._unit
        if self._cofactor_digits(a, b) > limit_in_force("digits"):
            return a, b
        common = self._gcd(a, b)
        if common.is_one():
            return a, b
        return self.measure(a.value / common), self.measure(b.value / common)

    def _cofactor_digits(self, a: Bounded, b: Bounded) -> int:
        """An estimate from above for a and b over their gcd, which can be dense: think of (xⁿ − 1)/(x − 1)."""
        if min(len(a), len(b)) == 1:
            return 0
        shared = _common_variables(a, b)
        largest = 0
        for polynomial in (a, b):
            inside = monomial_count(polynomial.degrees[position] for position in shared)
            outside = min(len(polynomial), monomial_count(polynomial.degrees) // inside)
            largest = max(largest, inside * outside * (8 + polynomial.bits // 64))
        return largest

    def _gcd(self, a: Bounded, b: Bounded) -> fmpz_mpoly:
        work = STEP + len(a) + len(b) + product_work(a.bits, b.bits) // 4
        if min(len(a), len(b)) > 1:
            degrees = [max(a.degrees[position], b.degrees[position]) for position in _common_variables(a, b)]
            *_, second, highest = sorted([0, 0, *degrees])
            dense = highest * (20 + second) + (len(a) + len(b)) * (5 + len(degrees))
            work += dense * words(min(a.bits, b.bits))
        spend(work)
        return a.value.gcd(b.value)


def _common_variables(a: Bounded, b: Bounded) -> list[int]:
    """The positions of the variables that occur in both."""
    return [position for position, degree in enumerate(a.degrees) if degree and b.degrees[position]]


def monomial_count(degrees: Iterable[int]) -> int:
    """The number of monomials up to these degrees."""
    return prod(degree + 1 for degree in filter(None, degrees))


def _digits(bits: int) -> int:
    return 1 + bits * 3 // 10


def words(bits: int) -> int:
    """The machine words that hold so many bits."""
    return 1 + bits // 64


def product_work(first_bits: int, second_bits: int) -> int:
    """The work of a hundred products of such integers. It is quadratic only while they are short."""
    shorter, longer = sorted([words(first_bits), words(second_bits)])
    return 8 + longer * min(shorter, 200)
