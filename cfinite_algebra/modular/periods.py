"""The preperiod and the period of a sequence modulo an integer."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable
from math import lcm, prod

from flint import fmpq_poly, fmpz, fmpz_poly

from ..budget import charge
from ..errors import InvalidInputError, quote
from ..expressions.term import Definition
from .adic import checked_modulus
from .terms import RationalSequence, RemainderRing

# FLINT's factoring of integers, in stages whose work is known beforehand.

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
    """Whether ``number`` is prime. The answer is proved, and not merely probable."""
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
    """The exponent of each factor in FLINT's list, which may hold one twice."""
    found: Counter[int] = Counter()
    for factor, count in factors:
        found[int(factor)] += int(count)
    return found


# The preperiod and the period of a sequence modulo m, from the order of t: :doc:`/proofs/residues`.


def period(definition: Definition, modulus: object) -> tuple[int, int]:
    """How many residues from the start on precede the cycle, and its length. Both are least."""
    size = checked_modulus(modulus)
    sequence = RationalSequence.of(definition)
    solution = sequence.solution
    characteristic = sequence.characteristic(size).left_shift(solution.valid_from - solution.start)
    if (common := (characteristic.denom() * fmpq_poly(sequence.initial).denom()).gcd(size)) != 1:
        raise InvalidInputError(
            f"{sequence.name} has no period modulo {quote(size)}: some of its terms have no residue, "
            f"since their denominators share a factor with {quote(int(common))}"
        )
    order = characteristic.degree()
    if not order:
        return 0, 1
    # The terms are the coefficients of numerator/characteristic, in powers of 1/t.
    numerator = (characteristic * fmpq_poly(sequence.initial[:order][::-1])).right_shift(order)
    cycles = [_cycle(numerator, characteristic, *power) for power in prime_factors(size).items()]
    return max((before for before, _ in cycles), default=0), lcm(*(length for _, length in cycles))


def _cycle(numerator: fmpq_poly, characteristic: fmpq_poly, prime: int, exponent: int) -> tuple[int, int]:
    """The preperiod and the period modulo a power of a prime."""
    size = prime**exponent
    ring = RemainderRing(characteristic, size)
    state = ring.polynomial(numerator)
    latest = ring.order * exponent
    on_cycle = ring.product(state, ring.power(latest))
    multiple = _multiple_of_period(characteristic, prime, exponent)
    length = _least_period(multiple, lambda steps: ring.product(on_cycle, ring.power(steps)) == on_cycle)
    change = ring.product(state, ring.power(length) - 1)
    return bisect_left(range(latest), True, key=lambda steps: ring.product(change, ring.power(steps)).is_zero()), length


def _multiple_of_period(characteristic: fmpq_poly, prime: int, exponent: int) -> Counter[int]:
    """Factors of a multiple of the period, with their exponents. They need not be prime."""
    ring = RemainderRing(characteristic, prime)
    charge(ring.work * (4 * ring.order + 2 * prime.bit_length()), "factoring the recurrence modulo a prime")
    _, factors = ring.characteristic.factor()
    degrees = {factor.degree() for factor, _ in factors}
    repeats = max(count for _, count in factors)
    found = Counter({prime: exponent - 1})
    while repeats > 1:
        found[prime] += 1
        repeats = -(-repeats // prime)
    for divisor in range(1, max(degrees) + 1):
        if any(degree % divisor == 0 for degree in degrees):
            found += small_factors(int(fmpz_poly.cyclotomic(divisor)(fmpz(prime))))
    return +found


def _least_period(multiple: Counter[int], is_period: Callable[[int], bool]) -> int:
    """The least period, given the factors of one. A factor is split only if the period needs a part of it."""
    pending = multiple.copy()
    length = prod(factor**count for factor, count in pending.items())
    while pending:
        factor = max(pending)  # the longest first, so that what cannot be factored is refused early
        count = pending.pop(factor)
        spare = _spare_exponent(length, factor, count, is_period)
        length //= factor**spare
        if spare < count and not is_prime(factor):
            pending += Counter({part: times * (count - spare) for part, times in split(factor).items()})
    return length


def _spare_exponent(length: int, factor: int, count: int, is_period: Callable[[int], bool]) -> int:
    """How often, up to ``count`` times, the period ``length`` can be divided by ``factor`` and stay one."""
    return bisect_left(range(1, count + 1), True, key=lambda times: not is_period(length // factor**times))
