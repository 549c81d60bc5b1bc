"""Elements of the coefficient field K = Q(α)(x₁, …, xₖ).

A rational element is always FLINT's ``fmpq``, so that sums without parameters never leave
FLINT's fast types. Any other element is an :class:`FieldElement`. The two mix under the ordinary
operators, and ``not x`` is an exact test for zero. ``field.py`` converts to and from SymPy.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable
from typing import TypeAlias, TypeGuard

from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz

from ..budget import afford, charge, require
from . import costs
from .extension import RESERVED, ExtensionField, common_factor, multiply

ZERO = fmpq(0)
ONE = fmpq(1)
PRIME = 2**61 - 1

#: A term of a polynomial takes about as much memory as this many digits.
DIGITS_PER_TERM = 100

_ARITHMETIC = "arithmetic with parameters"


class FieldElement:
    """An immutable quotient in lowest terms, with a monic denominator free of α.

    It belongs to one field. Meeting an element of another is a fault in the program, and raises ``TypeError``.
    """

    __slots__ = ("_bottom", "_extension", "_newer", "_top")
    __hash__ = None  # type: ignore[assignment]

    def __init__(self, extension: ExtensionField, top: fmpq_mpoly, bottom: fmpq_mpoly) -> None:
        self._extension = extension
        self._top = top
        self._bottom = bottom
        self._newer: FieldElement | None = None  # remembers newest()

    @property
    def extension(self) -> ExtensionField:
        return self._extension

    @property
    def top(self) -> fmpq_mpoly:
        return self._top

    @property
    def bottom(self) -> fmpq_mpoly:
        return self._bottom

    def newest(self) -> FieldElement:
        """The same element, written in the generators that its field has now."""
        if self._extension.following is None:
            return self
        known = self._newer or self
        while (extension := known._extension.next_change()) is not None:
            known = FieldElement(extension, extension.embed(known._top), extension.embed(known._bottom))
        self._newer = known
        return known

    def _beside(self, other: FieldElement) -> tuple[FieldElement, FieldElement]:
        a, b = self.newest(), other.newest()
        if a._extension is not b._extension:
            raise TypeError("elements of two different fields cannot be combined or compared")
        return a, b

    def __bool__(self) -> bool:
        return True

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, FieldElement):
            return False
        a, b = self._beside(other)
        return a._top == b._top and a._bottom == b._bottom

    def __neg__(self) -> FieldElement:
        return FieldElement(self._extension, -self._top, self._bottom)

    def __add__(self, other: Scalar | int) -> Scalar:
        if isinstance(other, (int, fmpq)):
            if not other:
                return self
            charge(costs.sparse_pass(self._top), _ARITHMETIC)
            return FieldElement(self._extension, self._top + self._bottom * other, self._bottom)
        a, b = self._beside(other)
        charge(costs.sparse_sum(a._top, b._top), _ARITHMETIC)
        if a._bottom == b._bottom:
            return fraction(a._extension, a._top + b._top, a._bottom)
        common = common_factor(a._bottom, b._bottom)
        mine, theirs = a._bottom / common, b._bottom / common
        top = multiply(a._top, theirs) + multiply(b._top, mine)
        return fraction(a._extension, top, multiply(a._bottom, theirs))

    __radd__ = __add__

    def __sub__(self, other: Scalar | int) -> Scalar:
        return self + -other

    def __rsub__(self, other: Scalar | int) -> Scalar:
        return -self + other

    def __mul__(self, other: Scalar | int) -> Scalar:
        if isinstance(other, (int, fmpq)):
            if not other:
                return ZERO
            charge(costs.sparse_pass(self._top), _ARITHMETIC)
            return FieldElement(self._extension, self._top * other, self._bottom)
        a, b = self._beside(other)
        return fraction(a._extension, multiply(a._top, b._top), multiply(a._bottom, b._bottom))

    __rmul__ = __mul__

    def inverse(self) -> Scalar:
        x = self.newest()
        cofactor, norm = x._extension.cofactor_and_norm(x._top)
        x._extension.factors.remember(norm)
        return fraction(x._extension, multiply(x._bottom, cofactor), norm)

    def __truediv__(self, other: Scalar | int) -> Scalar:
        return self * (other.inverse() if isinstance(other, FieldElement) else ONE / other)

    def __rtruediv__(self, other: Scalar | int) -> Scalar:
        return self.inverse() * other

    def __pow__(self, exponent: int) -> Scalar:
        base = self if exponent >= 0 else self.inverse()
        result: Scalar = ONE
        for bit in bin(abs(exponent))[2:]:
            result = result * result
            if bit == "1":
                result = result * base
        return result


Scalar: TypeAlias = fmpq | FieldElement


def fraction(extension: ExtensionField, top: fmpq_mpoly, bottom: fmpq_mpoly | None = None) -> Scalar:
    """``top / bottom`` in lowest terms; ``bottom`` must be free of α."""
    top = extension.reduce(top)
    if top.is_zero():
        return ZERO
    if bottom is None:
        bottom = extension.context.constant(1)
    elif not bottom.is_one():
        common = common_factor(top, bottom) * bottom.leading_coefficient()
        top, bottom = top / common, bottom / common
    if bottom.is_one() and len(top) == 1 and top.is_constant():  # is_constant reads every term
        return top.leading_coefficient()
    return FieldElement(extension, top, bottom)


def is_rational(x: Scalar) -> TypeGuard[fmpq]:
    return not isinstance(x, FieldElement)


def rational(x: Scalar) -> fmpq:
    """``x``, which is known to be rational."""
    if isinstance(x, FieldElement):
        raise TypeError("expected a rational element")
    return x


def all_rational(values: list[Scalar]) -> TypeGuard[list[fmpq]]:
    return FieldElement not in map(type, values)


def involves_alpha(x: Scalar) -> bool:
    return isinstance(x, FieldElement) and x.top.degrees()[0] > 0


def charge_products(count: int, a: Scalar, b: Scalar, what: str) -> None:
    """Account for a loop that adds up ``count`` products of elements like these. Irrationals add their own work."""
    first = ONE if isinstance(a, FieldElement) else a
    second = ONE if isinstance(b, FieldElement) else b
    charge(1 + count * costs.rationals(first, second), what)


def total(values: Iterable[Scalar]) -> Scalar:
    """The sum of ``values``."""
    result: Scalar = ZERO
    for x in values:
        result += x
    return result


def common_denominator(values: Iterable[Scalar]) -> Scalar:
    """A least common multiple of the denominators of ``values``."""
    number = fmpz(1)
    polynomial: Scalar = ONE
    previous = None  # neighbours often have the same denominator
    for x in values:
        if not isinstance(x, FieldElement):
            if number % x.q:
                number = _lcm(number, x.q)
            continue
        x = x.newest()
        charge(2 + len(x.top) * costs.STEP, _ARITHMETIC)
        number = number.lcm(fmpq_poly(x.top.coeffs()).denom())
        if not x.bottom.is_one() and (previous is None or x.bottom != previous):
            previous = x.bottom
            missing = polynomial / fraction(x.extension, x.bottom)
            if isinstance(missing, FieldElement):
                polynomial *= fraction(missing.extension, missing.bottom)
    return polynomial * fmpq(number)


def _lcm(a: fmpz, b: fmpz) -> fmpz:
    charge(1 + 15 * costs.integers(a.bit_length(), b.bit_length()), "finding a common denominator")
    return a.lcm(b)


def shared_denominator(values: Collection[Scalar]) -> Scalar:
    """The common denominator, if writing ``values`` over it is sensible; 1 if theirs are large and unrelated."""
    listed = list(values)
    if not all_rational(listed):
        return common_denominator(listed)
    lengths = sorted(x.q.bit_length() for x in listed) or [0]
    most = 64 + 3 * lengths[len(lengths) // 2]
    number = fmpz(1)
    for x in listed:
        if number % x.q:
            number = _lcm(number, x.q)
            if number.bit_length() > most:
                return ONE
    return fmpq(number)


def prime_factors(x: Scalar, *, below: bool = False) -> list[tuple[Scalar, int]]:
    """The non-constant irreducible factors of the numerator of ``x``, or of its denominator."""
    if not isinstance(x, FieldElement):
        return []
    x = x.newest()
    _, factors = x.extension.factors.factorisation(x.bottom if below else x.top)
    return [(fraction(x.extension, prime), exponent) for prime, exponent in factors]


def poles(values: Iterable[Scalar]) -> list[Scalar]:
    """The distinct irreducible polynomials in the denominators of ``values``."""
    fractions = [x for x in values if isinstance(x, FieldElement) and not x.bottom.is_one()]
    return [prime for prime, _ in prime_factors(common_denominator(fractions))] if fractions else []


def size(x: Scalar) -> int:
    """Roughly how many digits ``x`` takes to write."""
    if not isinstance(x, FieldElement):
        return (x.p.bit_length() + x.q.bit_length()) * 3 // 10
    typical = x.top.coefficient(len(x.top) // 2)
    return (len(x.top) + len(x.bottom) - 1) * (DIGITS_PER_TERM + size(typical))


def height(x: Scalar) -> float:
    """log₁₀ of the largest integer in ``x``, for estimates of size."""
    numbers = x.top.coeffs() if isinstance(x, FieldElement) else [x]
    return max(math.log10(max(abs(int(c.p)), int(c.q))) for c in numbers)


def degrees(x: Scalar) -> dict[int, int]:
    """The degree of ``x`` in each parameter that it holds, by position in the field."""
    if not isinstance(x, FieldElement):
        return {}
    x = x.newest()
    pairs = list(zip(x.top.degrees(), x.bottom.degrees(), strict=True))[RESERVED:]
    return {i: int(a + b) for i, (a, b) in enumerate(pairs) if a + b}


def power(x: Scalar, exponent: int) -> Scalar:
    """``x ** exponent``, refused beforehand if it would be too large."""
    count = abs(exponent)
    if isinstance(x, FieldElement):
        if count > 1:
            terms = costs.power_terms(x.top, count, 1) + costs.power_terms(x.bottom, count)
            has_growth = len(x.top) + len(x.bottom) > 2 or involves_alpha(x)
            digits = count * max(size(x.top.leading_coefficient()), has_growth) // 3
            require("digits", terms * digits, "the estimated size of a power")
            afford(5 * terms, "a power of a polynomial in the parameters")
        return x**exponent
    bits = count * x.height_bits()
    if bits > 10_000:
        if x in (1, -1):
            return x if exponent % 2 else ONE
        require("digits", count * max(size(x), 1) // 3, "the estimated size of a power")
        charge(costs.integers(bits, bits), "a power of a number")
    return x**exponent if x or exponent <= 0 else ZERO


def sample(x: Scalar) -> fmpq:
    """``x`` at one fixed point. A ring homomorphism on the elements free of α. Raises ZeroDivisionError at a pole."""
    if not isinstance(x, FieldElement):
        return x
    x = x.newest()
    point = [fmpq(pow(7, 5 + i * i, 1_000_003)) for i in range(x.extension.context.nvars())]
    bits = 20 * int(x.top.total_degree() + x.bottom.total_degree())
    charge(2 * len(point) + (len(x.top) + len(x.bottom)) * (0.1 + costs.integers(bits, bits)), _ARITHMETIC)
    return x.top(*point) / x.bottom(*point)


def residue(x: Scalar) -> int:
    """:func:`sample` modulo PRIME. Raises ZeroDivisionError at a pole."""
    x = sample(x)
    top, bottom = int(x.p % PRIME), int(x.q % PRIME)
    if not bottom:
        raise ZeroDivisionError("the prime divides a denominator")
    return top if bottom == 1 else top * pow(bottom, -1, PRIME) % PRIME
