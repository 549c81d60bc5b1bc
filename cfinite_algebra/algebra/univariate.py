"""Polynomials in one variable over K. Those with rational coefficients are left to FLINT."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import zip_longest

from flint import fmpq_mpoly, fmpq_poly

from ..budget import afford, charge, multisets, require
from . import costs
from .extension import ExtensionField, common_factor, irreducibles
from .matrices import dot
from .scalars import (
    DIGITS_PER_TERM,
    ONE,
    ZERO,
    FieldElement,
    Scalar,
    all_rational,
    charge_products,
    common_denominator,
    degrees,
    fraction,
    involves_alpha,
    size,
)

_ARITHMETIC = "arithmetic with a recurrence"


class Univariate:
    """An immutable polynomial in t. Make one with :func:`univariate`."""

    __slots__ = ("_held",)
    __hash__ = None  # type: ignore[assignment]

    def __init__(self, held: fmpq_poly | tuple[Scalar, ...]) -> None:
        """A tuple has an irrational entry, and does not end in 0."""
        self._held = held

    @property
    def rational(self) -> fmpq_poly | None:
        """FLINT's polynomial, if the coefficients are rational."""
        return None if isinstance(self._held, tuple) else self._held

    def coeffs(self) -> list[Scalar]:
        """Lowest degree first."""
        if isinstance(self._held, tuple):
            return list(self._held)
        bits = self._held.denom().bit_length() - 1
        charge(len(self._held) * (0.15 + 15 * costs.integers(bits, bits)), _ARITHMETIC)
        return list(self._held.coeffs())

    def degree(self) -> int:
        """−1 for the zero polynomial."""
        return len(self._held) - 1

    def __getitem__(self, k: int) -> Scalar:
        return self._held[k] if k < len(self._held) else ZERO

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Univariate) and type(self._held) is type(other._held) and self._held == other._held

    def __call__(self, x: Scalar) -> Scalar:
        if not isinstance(self._held, tuple) and not isinstance(x, FieldElement):
            bits = costs.height(self._held) + len(self._held) * x.height_bits()
            charge(1 + len(self._held) * (0.02 + costs.integers(bits, x.height_bits())), _ARITHMETIC)
            return self._held(x)
        value: Scalar = ZERO
        for c in reversed(self.coeffs()):
            value = value * x + c
        return value

    def derivative(self) -> Univariate:
        if isinstance(self._held, tuple):
            return univariate(c * k for k, c in enumerate(self._held) if k)
        return Univariate(self._held.derivative())

    def __neg__(self) -> Univariate:
        return Univariate(tuple(-c for c in self._held) if isinstance(self._held, tuple) else -self._held)

    def __add__(self, other: Univariate) -> Univariate:
        a, b = self._held, other._held
        if isinstance(a, tuple) or isinstance(b, tuple):
            return univariate(x + y for x, y in zip_longest(self.coeffs(), other.coeffs(), fillvalue=ZERO))
        charge(costs.dense_sum(a, b), _ARITHMETIC)
        return Univariate(a + b)

    def __sub__(self, other: Univariate) -> Univariate:
        a, b = self._held, other._held
        if isinstance(a, tuple) or isinstance(b, tuple):
            return self + -other
        charge(costs.dense_sum(a, b), _ARITHMETIC)
        return Univariate(a - b)

    def __mul__(self, other: Univariate) -> Univariate:
        a, b = self._held, other._held
        if not (isinstance(a, tuple) or isinstance(b, tuple)):
            charge(costs.dense_product(a, b), _ARITHMETIC)
            return Univariate(a * b)
        theirs = [(k, y) for k, y in enumerate(other.coeffs()) if y]
        charge_products(len(a) * len(theirs), self[len(a) // 2], other[len(b) // 2], _ARITHMETIC)
        result: list[Scalar] = [ZERO] * (len(a) + len(b) - 1)
        for i, x in enumerate(self.coeffs()):
            for k, y in theirs if x else ():
                result[i + k] += x * y
        return univariate(result)

    def __pow__(self, exponent: int) -> Univariate:
        if isinstance(self._held, tuple) or exponent < 2:
            return product([self] * exponent)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def __divmod__(self, other: Univariate) -> tuple[Univariate, Univariate]:
        a, b = self._held, other._held
        if isinstance(a, tuple) or isinstance(b, tuple):
            return _long_division(self, other)
        charge(costs.dense_division(a, b), _ARITHMETIC)
        quotient, rest = divmod(a, b)
        return Univariate(quotient), Univariate(rest)

    def __floordiv__(self, other: Univariate) -> Univariate:
        return divmod(self, other)[0]

    def __mod__(self, other: Univariate) -> Univariate:
        a, b = self._held, other._held
        if len(a) < len(b):
            return self
        if isinstance(a, tuple) or isinstance(b, tuple):
            return _long_division(self, other)[1]
        charge(costs.dense_division(a, b), _ARITHMETIC)
        return Univariate(a % b)


def univariate(coefficients: Iterable[Scalar | int]) -> Univariate:
    """The polynomial with these coefficients, lowest degree first."""
    values = [ONE * c if isinstance(c, int) else c for c in coefficients]
    if all_rational(values):
        return Univariate(fmpq_poly(values))
    while not values[-1]:
        values.pop()
    return Univariate(tuple(values))


T = univariate([0, 1])


def _long_division(dividend: Univariate, divisor: Univariate) -> tuple[Univariate, Univariate]:
    rest = dividend.coeffs()
    *lower, leading = divisor.coeffs()
    inverse = ONE / leading
    quotient = []
    while len(rest) > len(lower):
        digit = rest.pop() * inverse
        quotient.append(digit)
        if digit:
            charge_products(len(lower), digit, leading, _ARITHMETIC)
            for k, c in enumerate(lower, len(rest) - len(lower)):
                rest[k] -= digit * c
    return univariate(reversed(quotient)), univariate(rest)


def scalar_multiple(p: Univariate, factor: Scalar) -> Univariate:
    held = p.rational
    if held is not None and not isinstance(factor, FieldElement):
        charge(costs.dense_scaling(held, factor.height_bits()), _ARITHMETIC)
        return Univariate(held * factor)
    return p * univariate([factor])


def blend(x: Scalar, p: Univariate, y: Scalar, q: Univariate) -> Univariate:
    """x·p + y·q, for ``p`` and ``q`` of like size."""
    a, b = p.rational, q.rational
    if a is None or b is None or isinstance(x, FieldElement) or isinstance(y, FieldElement):
        return scalar_multiple(p, x) + scalar_multiple(q, y)
    charge(2 * costs.dense_scaling(a if len(a) > len(b) else b, max(x.height_bits(), y.height_bits())), _ARITHMETIC)
    return Univariate(a * x + b * y)


def spread(p: Univariate, stride: int) -> Univariate:
    """p(t^stride)."""
    coefficients: list[Scalar] = [ZERO] * (stride * len(p.coeffs()))
    coefficients[::stride] = p.coeffs()
    return univariate(coefficients)


def padded_coefficients(p: Univariate, length: int) -> list[Scalar]:
    """The coefficients of ``p``, filled up with zeros."""
    coefficients = p.coeffs()
    return coefficients + [ZERO] * (length - len(coefficients))


def product(factors: Iterable[Univariate]) -> Univariate:
    result = univariate([1])
    for p in factors:
        result = result * p
    return result


def monic(p: Univariate) -> Univariate:
    return scalar_multiple(p, ONE / p[p.degree()])


def inverse_modulo(p: Univariate, modulus: Univariate) -> Univariate:
    """q with p·q = 1 modulo ``modulus``; the two must be coprime."""
    a, b = modulus, p % modulus
    if a.rational is not None and b.rational is not None:
        charge(costs.dense_resultant(a.rational, b.rational), "inverting modulo a characteristic polynomial")
        return Univariate(b.rational.xgcd(a.rational)[1])
    u, v = univariate([]), univariate([1])
    while b.degree() > 0:
        quotient, rest = divmod(a, b)
        a, b = b, rest
        u, v = v, u - quotient * v
    return scalar_multiple(v, ONE / b[0])


def gcd(a: Univariate, b: Univariate) -> Univariate:
    """The monic greatest common divisor; ``a`` is not zero."""
    if a.rational is not None and b.rational is not None:
        charge(costs.dense_gcd(a.rational, b.rational), _ARITHMETIC)
        return Univariate(a.rational.gcd(b.rational))
    coefficients = a.coeffs() + b.coeffs()
    if not any(map(involves_alpha, coefficients)):
        extension = _extension_of(coefficients)
        return _from_multivariate(
            extension, common_factor(_to_multivariate(extension, a), _to_multivariate(extension, b))
        )
    while b.degree() >= 0:
        a, b = monic(b), a % b
    return monic(a)


def lcm(a: Univariate, b: Univariate) -> Univariate:
    return a * (b // gcd(a, b))


def factor(p: Univariate) -> list[tuple[Univariate, int]]:
    """Monic, squarefree, pairwise coprime factors of ``p`` with their multiplicities.

    They are irreducible over Q(parameters) unless a coefficient of ``p`` involves α.
    """
    if p.rational is not None:
        charge(costs.dense_factoring(p.rational), "factoring a characteristic polynomial")
        found = [(monic(Univariate(q)), e) for q, e in p.rational.factor()[1]]
    elif any(map(involves_alpha, p.coeffs())):
        found = squarefree_factors(p)
    else:
        extension = _extension_of(p.coeffs())
        found = [
            (_from_multivariate(extension, q), e)
            for q, e in irreducibles(_to_multivariate(extension, p))[1]
            if q.degrees()[1]
        ]
    return sorted(found, key=lambda pair: (-pair[1], pair[0].degree()))


def squarefree_factors(p: Univariate) -> list[tuple[Univariate, int]]:
    """Pairs (q, e) with p = c·Π q^e, one for each multiplicity e that occurs."""
    repeated = gcd(p, p.derivative())
    distinct = monic(p // repeated)
    found = []
    multiplicity = 1
    while distinct.degree() > 0:
        again = gcd(distinct, repeated)
        if again.degree() < distinct.degree():
            found.append((distinct // again, multiplicity))
        distinct = again
        repeated //= again
        multiplicity += 1
    return found


def discriminant(p: Univariate) -> Scalar:
    """Π (r − r′)² over the pairs of roots of the monic ``p``."""
    degree = p.degree()
    require("digits", degree**2 * max(map(size, p.coeffs())) // 4, "the estimated size of a discriminant")
    if degree < 2:
        return ONE
    if p.rational is not None:
        charge(costs.dense_resultant(p.rational, p.rational) / 10, "a discriminant")
        return p.rational.discriminant()
    parameters = {i for c in p.coeffs() for i in degrees(c)}
    highest = degree * max(sum(degrees(c).values()) for c in p.coeffs())
    terms = multisets(len(parameters) + 1, highest)
    require("digits", terms * DIGITS_PER_TERM, "the estimated size of a discriminant")
    charge(terms * degree**2 / 10, "a discriminant")
    extension = _extension_of(p.coeffs())
    cleared = fraction(extension, _to_multivariate(extension, p).discriminant(1))
    return cleared / common_denominator(p.coeffs()) ** (2 * degree - 2)


def power_sums(p: Univariate, count: int) -> list[Scalar]:
    """Σ r^k over the roots r of the monic ``p``, for k < count, by Newton's identities."""
    degree = p.degree()
    lags = [lag for lag in range(1, degree + 1) if p[degree - lag]]
    weights = [p[degree - lag] for lag in lags]
    afford(count * (1 + len(lags)) * costs.STEP, "the power sums of the roots")
    sums: list[Scalar] = [ONE * degree]
    for k in range(1, count):
        earlier = [ONE * k if lag == k else sums[k - lag] for lag in lags if lag <= k]
        sums.append(-dot(weights, earlier))
    return sums[:count]


def from_power_sums(sums: Sequence[Scalar]) -> Univariate:
    """The monic polynomial of degree len(sums) whose roots have the power sums p₁, p₂, …."""
    coefficients: list[Scalar] = [ONE]
    for k in range(1, len(sums) + 1):
        coefficients.append(-dot(coefficients[::-1], sums) / k)
    return univariate(reversed(coefficients))


def _extension_of(values: Iterable[Scalar]) -> ExtensionField:
    return next(c for c in values if isinstance(c, FieldElement)).extension.newest()


def _to_multivariate(extension: ExtensionField, p: Univariate) -> fmpq_mpoly:
    """``p``, cleared of denominators, as a multivariate polynomial in the level's spare variable."""
    scale = common_denominator(p.coeffs())
    spare = extension.context.gen(1)
    result = extension.context.constant(0)
    for c in reversed(p.coeffs()):
        whole = c * scale
        charge(costs.sparse_pass(result), _ARITHMETIC)
        result = result * spare + (whole.newest().top if isinstance(whole, FieldElement) else whole)
    return result


def _from_multivariate(extension: ExtensionField, p: fmpq_mpoly) -> Univariate:
    """The inverse of :func:`_to_multivariate`, made monic."""
    return monic(univariate(fraction(extension, c) for c in extension.coefficients(p, 1)))
