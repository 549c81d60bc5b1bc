"""Rationals that are too long to write, known by their last digits in a base that divides the modulus.

They can be divided by a factor of the modulus, at the price of digits. The modulus is never factored:
it is split only where a divisor turns up. Proof: :doc:`/proofs/residues`.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

from flint import fmpq, fmpz

from ..algebra import costs
from ..budget import charge
from ..errors import InvalidInputError, UnsupportedError, quote
from ..expressions.exact import exact_integer

#: A prime, for where any modulus will do.
PRIME = 2**61 - 1
#: The digits are doubled until they have this many bits more than twice the modulus.
_SPARE_BITS = 4096


class _SplitError(Exception):
    """A number shares this proper ``divisor`` with the base."""

    def __init__(self, divisor: fmpz) -> None:
        self.divisor = divisor


class _DigitsError(Exception):
    """No digit of a divisor is known."""


@dataclass(frozen=True)
class Adic:
    """base^valuation · (unit + base^digits · r), for some rational r whose denominator is prime to ``base``.

    If ``digits`` is positive, the base does not divide ``unit``.
    """

    base: fmpz
    valuation: int
    unit: fmpz
    digits: int

    @classmethod
    def of(cls, base: fmpz, valuation: int, number: fmpz, digits: int) -> Adic:
        """base^valuation · (number + base^digits · r), for any integer ``number``."""
        size = base**digits
        charge(5 + 4 * costs.integers(size.bit_length(), size.bit_length()), "arithmetic on residues")
        number %= size
        if not number:
            return cls(base, valuation + digits, number, 0)
        zeros = multiplicity(base, number)
        return cls(base, valuation + zeros, number // base**zeros, digits - zeros)

    @property
    def precision(self) -> int:
        """The number is known modulo this power of the base."""
        return self.valuation + self.digits

    def __add__(self, other: Adic) -> Adic:
        low, high = sorted((self, other), key=lambda x: x.valuation)
        digits = min(low.precision, high.precision) - low.valuation
        gap = min(high.valuation - low.valuation, digits)
        return Adic.of(self.base, low.valuation, low.unit + high.unit * self.base**gap, digits)

    def __mul__(self, other: Adic) -> Adic:
        digits = min(self.digits, other.digits)
        return Adic.of(self.base, self.valuation + other.valuation, self.unit * other.unit, digits)

    def __pow__(self, exponent: int) -> Adic:
        if not self.digits:
            if exponent <= 0:
                raise _DigitsError
            return Adic(self.base, self.valuation * exponent, self.unit, 0)
        require_coprime(self.unit, self.base)
        size = self.base**self.digits
        charge(5 + 3 * exponent.bit_length() * costs.integers(size.bit_length(), size.bit_length()), "a modular power")
        unit = pow(int(self.unit), -1, int(size)) if exponent < 0 else self.unit
        return Adic(self.base, self.valuation * exponent, pow(fmpz(unit), abs(exponent), size), self.digits)


@dataclass(frozen=True)
class Digits:
    """How many digits a computation starts with, and in which base."""

    base: fmpz
    count: int

    def of(self, value: fmpq) -> Adic:
        """An exact rational."""
        zeros = multiplicity(self.base, value.p) if value else 0
        top = Adic.of(self.base, zeros, value.p // self.base**zeros, self.count)
        return top if value.q == 1 else top * self.of(fmpq(value.q)) ** -1


def multiplicity(base: fmpz, number: fmpz) -> int:
    """How often ``base`` divides a nonzero ``number``."""
    if number % base:
        return 0
    pairs = multiplicity(base * base, number)
    return 2 * pairs + (number % base ** (2 * pairs + 1) == 0)


def require_coprime(number: fmpz, base: fmpz) -> None:
    """Have the computation done again in smaller bases if ``number``, no multiple of ``base``, is not prime to it."""
    if (common := number.gcd(base)) != 1:
        raise _SplitError(common)


def checked_modulus(value: object) -> int:
    modulus = exact_integer(value, "the modulus")
    if modulus < 1:
        raise InvalidInputError(f"the modulus must be a positive integer, not {quote(modulus)}")
    charge(modulus.bit_length() ** 2 / 5000, "arithmetic with so long a modulus")
    return modulus


def residue(evaluate: Callable[[Digits], Adic], modulus: int, what: str) -> int:
    """The residue of the rational that ``evaluate`` gives the digits of. Messages call it ``what``."""
    if modulus == 1:
        return residue(evaluate, PRIME, what) % 1  # it must still be a rational
    found, reached = 0, 1
    pending = [fmpz(modulus)]
    while pending:
        base = pending.pop()
        needed = multiplicity(base, fmpz(modulus))
        try:
            value = _with_enough_digits(evaluate, Digits(base, needed), what)
        except _SplitError as split:
            pending += _coprime_bases([split.divisor, base // split.divisor])
            continue
        if value.valuation < 0:
            raise no_residue(what, modulus, base // value.unit.gcd(base))
        size = int(base**needed)
        own = int(value.unit * base ** min(value.valuation, needed))
        found += reached * ((own - found) * pow(reached, -1, size) % size)
        reached *= size
    return found


def no_residue(what: str, modulus: int, divisor: fmpz) -> InvalidInputError:
    return InvalidInputError(
        f"{what} has no residue modulo {quote(modulus)}: its denominator is a multiple of {quote(int(divisor))}"
    )


def _with_enough_digits(evaluate: Callable[[Digits], Adic], needed: Digits, what: str) -> Adic:
    """The number, with enough digits to give its residue or to show that it has none."""
    count = needed.count
    while (count - 2 * needed.count) * needed.base.bit_length() <= _SPARE_BITS or count <= 8:
        try:
            value = evaluate(Digits(needed.base, count))
            if value.precision >= needed.count or (value.digits and value.valuation < 0):
                return value
        except _DigitsError:
            pass
        count *= 2
    raise UnsupportedError(
        f"cannot tell whether {what} has a residue: its formula divides by too high a power of "
        f"{quote(int(needed.base))}, which is a factor of the modulus"
    )


def _coprime_bases(numbers: list[fmpz]) -> list[fmpz]:
    """Pairwise coprime integers above 1, of whose powers each of ``numbers`` is a product."""
    bases = set(numbers) - {fmpz(1)}
    while pair := next(((a, b) for a, b in combinations(sorted(bases), 2) if a.gcd(b) != 1), None):
        common = pair[0].gcd(pair[1])
        rests = {number // common ** multiplicity(common, number) for number in pair}
        bases = (bases - set(pair) | rests | {common}) - {fmpz(1)}
    return sorted(bases)
