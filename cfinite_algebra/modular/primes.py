"""FLINT's factoring of integers, in stages whose work is known beforehand."""

from __future__ import annotations

from collections import Counter

from flint import fmpz

from ..budget import charge

#: Up to this length, factoring outright is quicker than looking for medium factors first.
_SHORT_BITS = 140
#: The lengths of the factors that are looked for in a longer number, each with the work for a number of 300 bits.
_SEARCHES = ((32, 30_000), (48, 600_000))
#: No search takes more work than this, so that a hopeless number is refused quickly.
_LONGEST_SEARCH = 1_000_000


def small_factors(number: int) -> Counter[int]:
    """The primes that trial division finds, and what is left, with their exponents."""
    charge(100 + number.bit_length() + number.bit_length() ** 2.5 / 3000, "trial division")
    return _count_factors(fmpz(number).factor_smooth(15, 0))


def is_prime(number: int) -> bool:
    """A proof, and not a probable answer."""
    bits = number.bit_length()
    charge(5 + bits**2.5 / 3000, "a test for primality")
    if not fmpz(number).is_probable_prime():
        return False
    charge(bits**3.6 / 15_000, f"proving a number of {bits} bits prime")
    return bool(fmpz(number).is_prime())


def split(number: int) -> Counter[int]:
    """Smaller factors of a composite ``number``, with their exponents."""
    bits = number.bit_length()
    what = f"factoring a number of {bits} bits, which the period needs,"
    for length, work in _SEARCHES if bits > _SHORT_BITS else ():
        search = work * (bits / 300) ** 2
        if search > _LONGEST_SEARCH:
            break
        charge(search, what)
        if number not in (found := _count_factors(fmpz(number).factor_smooth(length, 0))):
            return found
    charge(100 + 6 * 2 ** min(bits / 10, 1000), what)
    return _count_factors(fmpz(number).factor())


def prime_factors(number: int) -> Counter[int]:
    """The primes of ``number``, with their exponents."""
    pending = small_factors(number)
    found: Counter[int] = Counter()
    while pending:
        factor, count = pending.popitem()
        if is_prime(factor):
            found[factor] += count
        else:
            pending += Counter({part: times * count for part, times in split(factor).items()})
    return found


def _count_factors(factors: list[tuple[fmpz, int]]) -> Counter[int]:
    """FLINT may list a factor twice."""
    found: Counter[int] = Counter()
    for factor, count in factors:
        found[int(factor)] += int(count)
    return found
