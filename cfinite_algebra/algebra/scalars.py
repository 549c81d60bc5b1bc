"""Elements of the coefficient field K = Q(α)(x₁, …, xₖ).

A rational element is always FLINT's ``fmpq``, so that sums without parameters never leave
FLINT's fast types. Any other element is a :class:`Irrational`. The two mix under the ordinary
operators, and ``not x`` is an exact test for zero. ``field.py`` converts to and from SymPy.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mpoly_ctx, fmpq_poly, fmpz

from ..budget import multisets, require

Scalar: TypeAlias = Any  # fmpq or Fraction

ZERO = fmpq(0)
ONE = fmpq(1)
PRIME = 2**61 - 1

#: Variable 0 of a level is α, variable 1 is free for univariate work, the rest are x₁, x₂, ….
RESERVED = 2

#: A term of a polynomial costs about as much memory and time as this many digits.
DIGITS_PER_TERM = 100

_FEW_TERMS = 40


@dataclass(eq=False)
class Level:
    """The generators of a field at one moment. A field grows by appending a level."""

    context: Any
    minimal: Any = None  # of α, an fmpq_poly; None while α is absent
    old_alpha: Any = None  # the previous level's α as an fmpq_poly in this one, if α changed
    inflation: list[int] | None = None  # each previous variable is this power of its successor
    following: Level | None = None
    #: What has been divided by, and the irreducible factors met so far, by their text.
    divisors: list[Any] = field(default_factory=list)
    primes: dict[str, Any] = field(default_factory=dict)

    def factored(self, polynomial: Any) -> tuple[Any, list[tuple[Any, int]]]:
        """FLINT's ``factor``. A large denominator is a product of earlier divisors, so those are tried first.

        Without that, factoring takes a hundred times as long as the sum of a general W(j)¹⁶ itself.
        """
        if len(polynomial) <= _FEW_TERMS:
            constant, factors = polynomial.factor()
            return constant, sorted(factors, key=lambda pair: str(pair[0]))
        while self.divisors:
            self.primes |= {str(p): p for p, _ in self.divisors.pop().factor()[1]}
        found = []
        for prime in self.primes.values():
            count = 0
            while (division := divmod(polynomial, prime))[1].is_zero():
                polynomial, count = division[0], count + 1
            found += [(prime, count)] if count else []
        constant, others = polynomial.factor()
        self.primes |= {str(p): p for p, _ in others}
        return constant, sorted(found + others, key=lambda pair: str(pair[0]))

    def newest(self) -> Level:
        level = self
        while level.following:
            level = level.following
        return level

    def in_alpha(self, polynomial: Any) -> Any:
        """An ``fmpq_poly`` in α as a polynomial of this level."""
        rest = (0,) * (self.context.nvars() - 1)
        return self.context.from_dict({(k, *rest): c for k, c in enumerate(polynomial.coeffs()) if c})

    def reduced(self, polynomial: Any) -> Any:
        return polynomial if self.minimal is None else polynomial % self.in_alpha(self.minimal)

    def fraction(self, top: Any, bottom: Any = None) -> Scalar:
        """``top / bottom`` in lowest terms; ``bottom`` must be free of α."""
        top = self.reduced(top)
        if top.is_zero():
            return ZERO
        if bottom is None:
            bottom = self.context.constant(1)
        elif not bottom.is_one():
            common = top.gcd(bottom)
            common *= bottom.leading_coefficient()
            top, bottom = top / common, bottom / common
        if bottom.is_one() and top.is_constant():
            return top.leading_coefficient()
        return Irrational(self, top, bottom)


def context_for(parameters: int) -> Any:
    return fmpq_mpoly_ctx.get(("x", RESERVED + parameters), "lex")


class Irrational:
    """An irrational element of K: a quotient in lowest terms, with a monic denominator free of α."""

    __slots__ = ("bottom", "level", "top")
    __hash__ = None  # type: ignore[assignment]

    def __init__(self, level: Level, top: Any, bottom: Any) -> None:
        self.level, self.top, self.bottom = level, top, bottom

    def current(self) -> Irrational:
        """This element, rewritten in place over the newest generators."""
        while (level := self.level.following) is not None:
            self.top = self.top.project_to_context(level.context)
            self.bottom = self.bottom.project_to_context(level.context)
            if level.old_alpha is not None:
                images = (level.in_alpha(level.old_alpha), *level.context.gens()[1:])
                self.top = level.reduced(self.top.compose(*images))
            if level.inflation is not None:
                self.top, self.bottom = self.top.inflate(level.inflation), self.bottom.inflate(level.inflation)
            self.level = level
        return self

    def __bool__(self) -> bool:
        return True

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Irrational):
            return False
        return bool(self.current().top == other.current().top and self.bottom == other.bottom)

    def __neg__(self) -> Irrational:
        return Irrational(self.level, -self.top, self.bottom)

    def __add__(self, other: Scalar) -> Scalar:
        if isinstance(other, (int, fmpq, fmpz)):
            return Irrational(self.level, self.top + self.bottom * other, self.bottom)
        if not isinstance(other, Irrational):
            return NotImplemented
        level = self.current().level
        if self.bottom == other.current().bottom:
            return level.fraction(self.top + other.top, self.bottom)
        common = self.bottom.gcd(other.bottom)
        mine, theirs = self.bottom / common, other.bottom / common
        return level.fraction(self.top * theirs + other.top * mine, self.bottom * theirs)

    __radd__ = __add__

    def __sub__(self, other: Scalar) -> Scalar:
        return self + -other

    def __rsub__(self, other: Scalar) -> Scalar:
        return -self + other

    def __mul__(self, other: Scalar) -> Scalar:
        if isinstance(other, (int, fmpq, fmpz)):
            return Irrational(self.level, self.top * other, self.bottom) if other else ZERO
        if not isinstance(other, Irrational):
            return NotImplemented
        level = self.current().level
        require("digits", len(self.top) * len(other.current().top) // 10, "the work of multiplying two coefficients")
        top, bottom = self.top * other.top, self.bottom * other.bottom
        # FLINT's gcd takes memory in proportion to the degree, however few the terms.
        require(
            "monomials", int(top.total_degree() + bottom.total_degree()) // 10, "a tenth of a degree in the parameters"
        )
        return level.fraction(top, bottom)

    __rmul__ = __mul__

    def inverse(self) -> Scalar:
        level = self.current().level
        cofactor, norm = _cofactor_and_norm(level, self.top)
        if 1 < len(norm) <= 2 * _FEW_TERMS and len(level.divisors) < 500:
            level.divisors.append(norm)
        return level.fraction(self.bottom * cofactor, norm)

    def __truediv__(self, other: Scalar) -> Scalar:
        return self * (other.inverse() if isinstance(other, Irrational) else ONE / other)

    def __rtruediv__(self, other: Scalar) -> Scalar:
        return self.inverse() * other

    def __pow__(self, exponent: int) -> Scalar:
        base, result = (self if exponent >= 0 else self.inverse()), ONE
        for bit in bin(abs(exponent))[2:]:
            result = result * result * base if bit == "1" else result * result
        return result


def _cofactor_and_norm(level: Level, element: Any) -> tuple[Any, Any]:
    """(c, N) with element·c = N and N free of α, by Cayley-Hamilton."""
    if element.degrees()[0] <= 0:
        return level.context.constant(1), element
    spare = level.context.gens()[1]
    characteristic = level.in_alpha(level.minimal).resultant(spare - element, 0)
    quotient, constant = divmod(characteristic, spare)
    images = list(level.context.gens())
    images[1] = element
    return level.reduced(quotient.compose(*images)), -constant


def is_rational(x: Scalar) -> bool:
    return not isinstance(x, Irrational)


def involves_alpha(x: Scalar) -> bool:
    return isinstance(x, Irrational) and x.top.degrees()[0] > 0


def common_denominator(values: Iterable[Scalar]) -> Scalar:
    """A least common multiple of the denominators of ``values``."""
    number, polynomial = fmpz(1), ONE
    for x in values:
        if is_rational(x):
            if number % x.q:
                number = number.lcm(x.q)
            continue
        number = number.lcm(fmpq_poly(x.current().top.coeffs()).denom())
        if not x.bottom.is_one():
            missing = polynomial / x.level.fraction(x.bottom)
            if not is_rational(missing):
                polynomial *= missing.level.fraction(missing.bottom)
    return polynomial * number


def shared_denominator(values: Collection[Scalar]) -> Scalar:
    """The common denominator, if writing ``values`` over it is sensible; 1 if theirs are large and unrelated."""
    if all(map(is_rational, values)):
        lengths = sorted(x.q.bit_length() for x in values) or [0]
        number, most = fmpz(1), 64 + 3 * lengths[len(lengths) // 2]
        for x in values:
            if number % x.q and (number := number.lcm(x.q)).bit_length() > most:
                return ONE
        return fmpq(number)
    return common_denominator(values)


def prime_factors(x: Scalar, *, below: bool = False) -> list[tuple[Scalar, int]]:
    """The non-constant irreducible factors of the numerator of ``x``, or of its denominator."""
    if is_rational(x):
        return []
    x.current()
    return [(x.level.fraction(p), e) for p, e in x.level.factored(x.bottom if below else x.top)[1]]


def poles(values: Iterable[Scalar]) -> list[Scalar]:
    """The distinct irreducible polynomials in the denominators of ``values``."""
    return [p for p, _ in prime_factors(common_denominator(x for x in values if not is_rational(x)))]


def size(x: Scalar) -> int:
    """Roughly how many digits ``x`` takes to write."""
    if is_rational(x):
        return int(x.p.bit_length() + x.q.bit_length()) * 3 // 10
    return (len(x.top) + len(x.bottom) - 1) * (DIGITS_PER_TERM + size(x.top.coefficient(len(x.top) // 2)))


def text_length(x: Scalar) -> int:
    """About how many characters ``x`` adds as the coefficient of a term, its sign aside."""
    if is_rational(x):
        return sum(_decimal_length(part) + 1 for part in (abs(x.p), x.q) if part != 1)
    parts = [part for part in (x.top, x.bottom) if not part.is_one()]
    return sum(2 * len(p) + sum(map(text_length, p.coeffs())) + int(p.total_degree()) * len(p) + 1 for p in parts)


def _decimal_length(number: Any) -> int:
    bits = int(number.bit_length())
    return len(str(number)) if bits < 64 else bits * 30103 // 100000 + 1


def height(x: Scalar) -> float:
    """log₁₀ of the largest integer in ``x``, for estimates of size."""
    numbers = [x] if is_rational(x) else x.top.coeffs()
    return max(math.log10(max(abs(int(c.p)), int(c.q))) for c in numbers)


def degrees(x: Scalar) -> dict[int, int]:
    """The degree of ``x`` in each parameter that it holds, by position in the field."""
    if is_rational(x):
        return {}
    pairs = list(zip(x.current().top.degrees(), x.bottom.degrees(), strict=True))[RESERVED:]
    return {i: int(a + b) for i, (a, b) in enumerate(pairs) if a + b}


def power(x: Scalar, exponent: int) -> Scalar:
    """``x ** exponent``, refused beforehand if it would be too large."""
    count = abs(exponent)
    if is_rational(x) and count * (x.height_bits() + 1) < 100_000:  # far below any sensible limit
        return x**exponent
    if count > 1 and x not in (0, 1, -1):
        terms, each = 1, max(size(x), 1)
        if not is_rational(x):
            spread = len(x.top) + len(x.bottom) - 1
            box = 1
            for degree in degrees(x).values():
                box *= degree * count + 1
            terms = min(multisets(spread, count), box)
            each = max(size(x.top.leading_coefficient()), 1)
            require("digits", terms * DIGITS_PER_TERM, "the estimated size of a power")
        require("digits", terms * each * count // 3, "the estimated size of a power")
    if is_rational(x) and x in (1, -1):
        return x if exponent % 2 else ONE
    return x**exponent


def residue(x: Scalar) -> int:
    """``x`` modulo PRIME at one fixed point. A ring homomorphism on the elements free of α.

    Raises ZeroDivisionError at a pole.
    """
    if not is_rational(x):
        point = [fmpq(pow(7, 5 + i * i, 1_000_003)) for i in range(x.current().level.context.nvars())]
        x = x.top(*point) / x.bottom(*point)
    top, bottom = int(x.p % PRIME), int(x.q % PRIME)
    if not bottom:
        raise ZeroDivisionError("the prime divides a denominator")
    return top if bottom == 1 else top * pow(bottom, -1, PRIME) % PRIME
