"""What FLINT's operations cost, in the units of the ``work`` limit, from the sizes of their operands.

The formulas are fitted to timings of FLINT 3 on dense operands. ``tests/benchmarks/meter.py`` compares
them with the clock.
"""

from __future__ import annotations

import math

from flint import fmpq, fmpq_mpoly, fmpq_poly

from ..budget import multisets

#: One pass through a loop in Python that does arithmetic on small numbers.
STEP = 0.45
#: A gcd of integers costs about this many products of them.
_GCD = 15
#: Numbers of up to this many bits cost no more than a ``STEP``.
SMALL = 256
#: Keeps the powers below from overflowing; anything near it is refused anyway.
_HUGE = 10**40


def integers(bits: float, other: float) -> float:
    """The product of two integers of these lengths."""
    short, long = (bits, other) if bits < other else (other, bits)
    if long > _HUGE:
        short, long = min(short, _HUGE), _HUGE
    return float(1.69e-5 * long * short**0.4)


def rationals(a: fmpq, b: fmpq) -> float:
    """One product of numbers like these, added to a sum of such products."""
    first, second = a.height_bits(), b.height_bits()
    if first + second <= SMALL:
        return STEP
    below = a.q.bit_length() + b.q.bit_length() - 2
    return STEP + integers(first, second + 16) + _GCD / 2 * integers(first + second, below)


def height(p: fmpq_poly) -> int:
    """The bits of the longest coefficient, with the common denominator."""
    return p.numer().height_bits() + p.denom().bit_length()


def _is_trifle(operations: int, bits: int) -> bool:
    """Whether so many operations on numbers of this length take less time than a closer estimate would."""
    return bits < 2000 and operations * (bits + 64) < 150_000


def dense_product(p: fmpq_poly, q: fmpq_poly) -> float:
    first, second = height(p), height(q)
    if _is_trifle(len(p) * len(q), first + second):
        return 4
    classical = len(p) * len(q) * (0.003 + integers(first, second))
    packed = integers(len(p) * (first + second), len(q) * (first + second)) / 2
    below = p.denom().bit_length() + q.denom().bit_length() - 2
    return 3 + min(classical, packed) + 2 * _GCD * integers(first + second, below)


def dense_division(p: fmpq_poly, q: fmpq_poly) -> float:
    steps = max(len(p) - len(q) + 1, 0)
    bits = height(p) + steps * (q.denom().bit_length() - 1)
    if _is_trifle(steps * len(q), bits + height(q)):
        return 4
    work = steps * len(q) * (0.008 + integers(bits, height(q) + 12) / 2)
    return 3 + work + 2 * _GCD * integers(bits, p.denom().bit_length() - 1)


def dense_gcd(p: fmpq_poly, q: fmpq_poly) -> float:
    bits = max(height(p), height(q))
    return 5 + 0.002 * len(p) * len(q) * (1 + bits / 150) + 4 * _GCD * integers(bits, bits)


def dense_resultant(p: fmpq_poly, q: fmpq_poly) -> float:
    """A resultant, or an extended gcd, whose cofactors are as large as the resultant."""
    return 5 + 0.0006 * len(p) * len(q) * (len(p) * (height(q) + 4) + len(q) * (height(p) + 4)) / 4


def dense_inverse(p: fmpq_poly, q: fmpq_poly) -> float:
    """The inverse of an algebraic number ``p`` modulo ``q``. FLINT joins its long coefficients one prime at a time."""
    words = (len(p) * height(q) + len(q) * height(p)) / 64
    return dense_resultant(p, q) + (len(p) + len(q)) * words**2 / 1000


def dense_factoring(p: fmpq_poly) -> float:
    return (
        10 + len(p) ** 3 / 2000 + 0.1 * len(p) ** 2 * (1 + height(p) / 100) + 4 * _GCD * integers(height(p), height(p))
    )


def _bits(p: fmpq_mpoly) -> int:
    """The length of a typical coefficient."""
    return p.coefficient(len(p) // 2).height_bits() if len(p) else 0


def sparse_pass(p: fmpq_mpoly) -> float:
    """Adding a number to ``p``, or scaling it."""
    return 2 + len(p) * (0.02 + _bits(p) / 8000)


def sparse_sum(p: fmpq_mpoly, q: fmpq_mpoly) -> float:
    """FLINT keeps the content of a polynomial apart, so a sum takes gcds of the coefficients."""
    return sparse_pass(p) + sparse_pass(q) + 2 * _GCD * integers(_bits(p), _bits(q))


def sparse_product(p: fmpq_mpoly, q: fmpq_mpoly) -> float:
    """A product whose terms collect well. :func:`sparse_result` adds the rest.

    FLINT packs a dense product into one of integers, and adds up small coefficients in an array if that is short.
    Otherwise each pair of terms passes through a heap.
    """
    pairs = len(p) * len(q)
    first, second = _bits(p), _bits(q)
    each = integers(first, second)
    if pairs > 1000:
        box = math.prod(_product_extents(p, q))
        fits_array = box < 50_000 and max(first, second) < 62
        if pairs < 128 * box and not fits_array:
            return 2 + pairs * (0.016 + each * (0.6 + min(first, second, 4000) / 3000))
    return 2 + pairs * (0.0012 + each / 4)


def _product_extents(p: fmpq_mpoly, q: fmpq_mpoly) -> list[int]:
    """How many powers of each variable the product can hold, for the variables that it has."""
    return [int(a + b) + 1 for a, b in zip(p.degrees(), q.degrees(), strict=True) if a + b > 0]


def sparse_result(terms: int, pairs: int) -> float:
    """A product with this many ``terms``, which also stands for the memory that they take."""
    return 0.2 * terms + min(0.01 * pairs, 0.2 * terms)


def product_terms(p: fmpq_mpoly, q: fmpq_mpoly) -> int:
    """A bound on the number of terms in the product."""
    extents = _product_extents(p, q)
    simplex = multisets(len(extents) + 1, int(p.total_degree() + q.total_degree()))
    return min(len(p) * len(q), math.prod(extents), simplex)


def _two_highest_degrees(p: fmpq_mpoly) -> tuple[float, float]:
    stripped = p / p.term_content()
    *_, second, first = sorted(float(min(int(degree), _HUGE)) for degree in (0, *stripped.degrees()))
    return first, second


def sparse_gcd(p: fmpq_mpoly, q: fmpq_mpoly) -> float:
    """Showing that there is no common factor. FLINT makes dense images in each variable, however few the terms."""
    if len(p) <= 1 or len(q) <= 1:
        return sparse_pass(p) + sparse_pass(q)
    degree = min(int(p.total_degree() + q.total_degree()), _HUGE)
    work = 5 + (len(p) + len(q)) * (0.1 + (_bits(p) + _bits(q)) / 4000) + 0.3 * math.pow(degree, 1.15)
    if degree > 500:
        work += 0.01 * max(math.prod(_two_highest_degrees(part)) for part in (p, q))
    return work


def dense_quotient(p: fmpq_mpoly, q: fmpq_mpoly) -> float:
    """The memory for p/q, which can have a long coefficient at each degree although ``p`` has few terms."""
    gaps = min(int(p.total_degree()), _HUGE) - len(p)
    if gaps < 1000 or len(p) <= 1 or len(q) <= 1:
        return 0
    return gaps * max(c.height_bits() for c in p.coeffs()) / 200


def sparse_cancellation(p: fmpq_mpoly, common: fmpq_mpoly) -> float:
    """Finding a ``common`` factor that ``p`` does have, and dividing by it."""
    if len(common) == 1:
        return sparse_pass(p)
    variables = sum(degree > 0 for degree in p.degrees())
    return 5 + 0.15 * len(p) * variables * (1 + _bits(p) / 70) + sparse_division(p, common)


def sparse_division(p: fmpq_mpoly, q: fmpq_mpoly) -> float:
    return 2 + len(p) * len(q) * (0.002 + integers(_bits(p), _bits(q)) / 8) + sparse_pass(p)


def sparse_reduction(p: fmpq_mpoly, minimal: fmpq_poly) -> float:
    """The remainder of ``p`` by a polynomial in its first variable. Each step lengthens the coefficients."""
    degree = int(p.degrees()[0])
    steps = degree - minimal.degree() + 1
    own = height(minimal)
    bits = _bits(p) + own + steps * (minimal.denom().bit_length() - 1)
    each = 0.02 if bits < 62 else 0.06 + 1.5 * integers(bits, own)
    return 7 + len(p) * steps / (degree + 1) * len(minimal) * each + sparse_pass(p)


def root_isolation(degree: int) -> float:
    """SymPy's ``all_roots``, on an irreducible polynomial."""
    return 90.0 * degree**3


def sparse_factoring(p: fmpq_mpoly) -> float:
    """Factoring ``p``. It grows with the two highest degrees even for a few terms, as in x³⁰⁰ + y³⁰⁰ + 1."""
    if len(p) <= 1:
        return 5
    first, second = _two_highest_degrees(p)
    dense = 0.1 * first**2 + first**3 / 1000
    return float(30 + 1.5 * len(p) * (1 + _bits(p) / 30) + dense + 0.03 * first * second**2.5)


def elimination(rows: int, columns: int, bits: float) -> float:
    """Moving a rational matrix to FLINT and back, and reducing it modulo one prime."""
    return rows * columns * (STEP / 2 + bits / 4000 + 0.0003 * min(rows, columns))


def inversion(size: int, bits: float) -> float:
    """Inverting a rational matrix whose rows have long denominators of their own."""
    return size**3 * (0.05 + integers(bits, bits) * size / 50)


def lifting(rank: int, solutions: int, bits: float, solved_bits: float) -> float:
    """Lifting ``solutions`` vectors until their entries have ``solved_bits``, for a matrix with ``bits``."""
    products = 2.5e-4 * rank**2 * solved_bits * (1 + bits / 120)
    return (1 + solutions) / 2 * (products + rank * _GCD * integers(solved_bits, solved_bits))


def power_terms(p: fmpq_mpoly, exponent: int, skipped: int = 0) -> int:
    """A bound on the terms of a power of ``p``, in all its variables after the ``skipped`` ones."""
    degrees = [int(degree) for degree in p.degrees()[skipped:] if degree > 0]
    box = 1
    for degree in degrees:
        box *= degree * exponent + 1
    simplex = multisets(len(degrees) + 1, min(int(p.total_degree()), sum(degrees)) * exponent)
    return min(box, simplex, multisets(len(p), exponent))


def dense_sum(p: fmpq_poly, q: fmpq_poly) -> float:
    bits = max(height(p), height(q))
    if _is_trifle(len(p) + len(q), bits):
        return 3
    below = max(p.denom().bit_length(), q.denom().bit_length()) - 1
    return 2 + (len(p) + len(q)) * (0.01 + bits / 100_000 + integers(bits, below)) + 2 * _GCD * integers(bits, below)


def dense_scaling(p: fmpq_poly, bits: int) -> float:
    """Multiplying by a rational of this length, with the gcd that keeps the result in lowest terms."""
    own = height(p)
    if _is_trifle(len(p), own + bits):
        return 2
    return 3 + len(p) * (0.02 + integers(own, bits + 16)) + _GCD * integers(own, bits)
