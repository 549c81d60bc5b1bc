"""The preperiod and the period of a sequence modulo m, from the order of t: :doc:`/proofs/residues`."""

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
from .primes import is_prime, prime_factors, small_factors, split
from .remainders import RemainderRing
from .terms import RationalSequence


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
    length = _least(multiple, lambda steps: ring.product(on_cycle, ring.power(steps)) == on_cycle)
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


def _least(multiple: Counter[int], is_period: Callable[[int], bool]) -> int:
    """The least period, given the factors of one. A factor is split only if the period needs a part of it."""
    pending = multiple.copy()
    length = prod(factor**count for factor, count in pending.items())
    while pending:
        factor = max(pending)  # the longest first, so that what cannot be factored is refused early
        count = pending.pop(factor)
        spare = _spare(length, factor, count, is_period)
        length //= factor**spare
        if spare < count and not is_prime(factor):
            pending += Counter({part: times * (count - spare) for part, times in split(factor).items()})
    return length


def _spare(length: int, factor: int, count: int, is_period: Callable[[int], bool]) -> int:
    """How often, up to ``count`` times, the period ``length`` can be divided by ``factor`` and stay one."""
    return bisect_left(range(1, count + 1), True, key=lambda times: not is_period(length // factor**times))
