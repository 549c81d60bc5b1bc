"""Polynomials in one variable over K: FLINT's ``fmpq_poly`` where it applies, else :class:`Dense`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import Any, TypeAlias

from flint import fmpq_poly

from ..budget import multisets, require
from .scalars import ONE, ZERO, Level, Scalar, common_denominator, degrees, involves_alpha, is_rational, size

Univariate: TypeAlias = Any  # fmpq_poly or Dense


def univariate(coefficients: Iterable[Scalar]) -> Univariate:
    """The polynomial with these coefficients, lowest degree first."""
    values = list(coefficients)
    if all(map(is_rational, values)):
        return fmpq_poly(values)
    while not values[-1]:
        values.pop()
    return Dense(values)


T = univariate([0, 1])


class Dense:
    """The part of ``fmpq_poly``'s interface that we use, for irrational coefficients."""

    __hash__ = None  # type: ignore[assignment]

    def __init__(self, coefficients: list[Scalar]) -> None:
        self._coefficients = [ONE * c for c in coefficients]

    def coeffs(self) -> list[Scalar]:
        return list(self._coefficients)

    def degree(self) -> int:
        return len(self._coefficients) - 1

    def __getitem__(self, k: int) -> Scalar:
        return self._coefficients[k] if k < len(self._coefficients) else ZERO

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Dense) and self._coefficients == other._coefficients

    def __call__(self, x: Scalar) -> Scalar:
        return evaluate(self, x)

    def derivative(self) -> Univariate:
        return univariate(k * c for k, c in enumerate(self._coefficients) if k)

    def __neg__(self) -> Univariate:
        return Dense([-c for c in self._coefficients])

    def __add__(self, other: Univariate) -> Univariate:
        return univariate(a + b for a, b in zip_longest(self._coefficients, other.coeffs(), fillvalue=ZERO))

    __radd__ = __add__

    def __sub__(self, other: Univariate) -> Univariate:
        return self + -other

    def __rsub__(self, other: Univariate) -> Univariate:
        return -self + other

    def __mul__(self, other: Univariate) -> Univariate:
        theirs = [(k, b) for k, b in enumerate(other.coeffs()) if b]
        product = [ZERO] * (self.degree() + other.degree() + 1)
        for i, a in enumerate(self._coefficients):
            for k, b in theirs if a else ():
                product[i + k] += a * b
        return univariate(product)

    __rmul__ = __mul__

    def __pow__(self, exponent: int) -> Univariate:
        return product([self] * exponent)

    def __divmod__(self, other: Univariate) -> tuple[Univariate, Univariate]:
        return _divide(self, other)

    def __rdivmod__(self, other: Univariate) -> tuple[Univariate, Univariate]:
        return _divide(other, self)

    def __floordiv__(self, other: Univariate) -> Univariate:
        return _divide(self, other)[0]

    def __rfloordiv__(self, other: Univariate) -> Univariate:
        return _divide(other, self)[0]

    def __mod__(self, other: Univariate) -> Univariate:
        return _divide(self, other)[1]

    def __rmod__(self, other: Univariate) -> Univariate:
        return _divide(other, self)[1]


def _divide(dividend: Univariate, divisor: Univariate) -> tuple[Univariate, Univariate]:
    rest, (*lower, leading) = dividend.coeffs(), divisor.coeffs()
    inverse, quotient = ONE / leading, []
    while len(rest) > len(lower):
        digit = rest.pop() * inverse
        quotient.append(digit)
        for k, c in enumerate(lower if digit else (), len(rest) - len(lower)):
            rest[k] -= digit * c
    return univariate(reversed(quotient)), univariate(rest)


def evaluate(p: Univariate, x: Scalar) -> Scalar:
    value = ZERO
    for c in reversed(p.coeffs()):
        value = value * x + c
    return value


def scaled(p: Univariate, factor: Scalar) -> Univariate:
    return p * univariate([factor])


def padded(p: Univariate, length: int) -> list[Scalar]:
    """The coefficients of ``p``, filled up with zeros."""
    coefficients = p.coeffs()
    return list(coefficients) + [ZERO] * (length - len(coefficients))


def product(factors: Iterable[Univariate]) -> Univariate:
    result = univariate([1])
    for p in factors:
        result = result * p
    return result


def monic(p: Univariate) -> Univariate:
    return scaled(p, ONE / p[p.degree()])


def inverse_modulo(p: Univariate, modulus: Univariate) -> Univariate:
    """q with p·q = 1 modulo ``modulus``; the two must be coprime."""
    a, b, u, v = modulus, p % modulus, univariate([]), univariate([1])
    if isinstance(a, fmpq_poly) and isinstance(b, fmpq_poly):
        return b.xgcd(a)[1]
    while b.degree() > 0:
        quotient, rest = divmod(a, b)
        a, b, u, v = b, rest, v, u - quotient * v
    return scaled(v, ONE / b[0])


def gcd(a: Univariate, b: Univariate) -> Univariate:
    """The monic greatest common divisor; ``a`` is not zero."""
    if isinstance(a, fmpq_poly) and isinstance(b, fmpq_poly):
        return a.gcd(b)
    coefficients = a.coeffs() + b.coeffs()
    if not any(map(involves_alpha, coefficients)):
        level = _level_of(coefficients)
        return _lowered(level, _lifted(level, a).gcd(_lifted(level, b)))
    while b.degree() >= 0:
        a, b = monic(b), a % b
    return monic(a)


def lcm(a: Univariate, b: Univariate) -> Univariate:
    return a * (b // gcd(a, b))


def factor(p: Univariate) -> list[tuple[Univariate, int]]:
    """Monic, squarefree, pairwise coprime factors of ``p`` with their multiplicities.

    They are irreducible over Q(parameters) unless a coefficient of ``p`` involves α.
    """
    if isinstance(p, fmpq_poly):
        found = [(monic(q), e) for q, e in p.factor()[1]]
    elif any(map(involves_alpha, p.coeffs())):
        found = squarefree_factors(p)
    else:
        level = _level_of(p.coeffs())
        found = [(_lowered(level, q), e) for q, e in _lifted(level, p).factor()[1] if q.degrees()[1]]
    return sorted(found, key=lambda pair: (-pair[1], pair[0].degree()))


def squarefree_factors(p: Univariate) -> list[tuple[Univariate, int]]:
    """Pairs (q, e) with p = c·Π q^e, one for each multiplicity e that occurs."""
    found, repeated = [], gcd(p, p.derivative())
    distinct, multiplicity = monic(p // repeated), 1
    while distinct.degree() > 0:
        again = gcd(distinct, repeated)
        if again.degree() < distinct.degree():
            found.append((distinct // again, multiplicity))
        distinct, repeated, multiplicity = again, repeated // again, multiplicity + 1
    return found


def discriminant(p: Univariate) -> Scalar:
    """Π (r − r′)² over the pairs of roots of the monic ``p``."""
    degree = p.degree()
    require("digits", degree**2 * max(map(size, p.coeffs())) // 4, "the estimated size of a discriminant")
    if degree < 2:
        return ONE
    if isinstance(p, fmpq_poly):
        return p.discriminant()
    level = _level_of(p.coeffs())
    parameters = {i for c in p.coeffs() for i in degrees(c)}
    highest = degree * max(sum(degrees(c).values()) for c in p.coeffs())
    require("digits", multisets(len(parameters) + 1, highest) * 100, "the estimated size of a discriminant")
    return level.fraction(_lifted(level, p).discriminant(1)) / common_denominator(p.coeffs()) ** (2 * degree - 2)


def power_sums(p: Univariate, count: int) -> list[Scalar]:
    """Σ r^k over the roots r of the monic ``p``, for k < count, by Newton's identities."""
    degree = p.degree()
    lower = [(i, p[degree - i]) for i in range(1, degree + 1) if p[degree - i]]
    sums = [ONE * degree]
    for k in range(1, count):
        sums.append(-sum((c * (k if i == k else sums[k - i]) for i, c in lower if i <= k), ZERO))
    return sums[:count]


def from_power_sums(sums: Sequence[Scalar]) -> Univariate:
    """The monic polynomial of degree len(sums) whose roots have the power sums p₁, p₂, …."""
    coefficients = [ONE]
    for k in range(1, len(sums) + 1):
        coefficients.append(-sum((coefficients[k - i] * sums[i - 1] for i in range(1, k + 1)), ZERO) / k)
    return univariate(reversed(coefficients))


def _level_of(values: Iterable[Scalar]) -> Level:
    level: Level = next(c for c in values if not is_rational(c)).level
    return level.newest()


def _lifted(level: Level, p: Univariate) -> Any:
    """``p``, cleared of denominators, as a multivariate polynomial in the level's spare variable."""
    scale, spare = common_denominator(p.coeffs()), level.context.gens()[1]
    result = level.context.constant(0)
    for c in reversed(p.coeffs()):
        c *= scale
        result = result * spare + (c if is_rational(c) else c.current().top)
    return result


def _lowered(level: Level, p: Any) -> Univariate:
    spare, coefficients = level.context.gens()[1], []
    while not p.is_zero():
        p, constant = divmod(p, spare)
        coefficients.append(level.fraction(constant))
    return monic(univariate(coefficients))
