"""Linear recurrences with constant coefficients, their solutions, and the products of their roots."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from math import prod

from flint import fmpq, fmpz, fmpz_mod_poly_ctx

from ..budget import charge, multisets, require
from .matrices import Vector, dot, solve
from .scalars import ONE, ZERO, Scalar, all_rational, charge_products, size
from .univariate import (
    T,
    Univariate,
    factor,
    from_power_sums,
    gcd,
    monic,
    padded_coefficients,
    power_sums,
    scalar_multiple,
    univariate,
)

# Linear recurrences with constant coefficients: far terms, and the shortest recurrence of given terms.

_DOUBLING = "arithmetic with a recurrence"


class Recurrence:
    """F(n) = c₁F(n−1) + … + c_D F(n−D) with c_D ≠ 0, given by its monic characteristic polynomial χ."""

    def __init__(self, characteristic: Univariate) -> None:
        self.characteristic = characteristic
        self.order: int = characteristic.degree()
        self._remainders: dict[int, Univariate] = {}

    @classmethod
    def from_signature(cls, signature: Sequence[Scalar]) -> Recurrence:
        """The recurrence with the coefficients c₁, …, c_D."""
        return cls(univariate([*(-c for c in reversed(signature)), ONE]))

    @cached_property
    def signature(self) -> Vector:
        """c₁, …, c_D."""
        return [-c for c in self.characteristic.coeffs()[-2::-1]]

    @cached_property
    def classes(self) -> list[tuple[Univariate, int]]:
        """The classes of conjugate roots, each as its polynomial and the multiplicity of its roots."""
        if self.order == 1:
            return [(self.characteristic, 1)]
        return factor(self.characteristic)

    @property
    def multiplicity(self) -> int:
        """The largest multiplicity of a root."""
        return max((e for _, e in self.classes), default=1)

    def shift(self, steps: int) -> Vector:
        """u with F(n + steps) = Σ uₜF(n + t) over the window: the coefficients of t^steps modulo χ."""
        return padded_coefficients(self.remainder(steps), self.order)

    def remainder(self, steps: int) -> Univariate:
        """t^steps modulo χ, in O(log |steps|) multiplications."""
        known = self._remainders
        if steps not in known:
            if steps - 1 in known:
                known[steps] = known[steps - 1] * T % self.characteristic
            elif steps + 1 in known:
                known[steps] = known[steps + 1] * self._backward % self.characteristic
            else:
                known[steps] = self._power(steps)
        return known[steps]

    @cached_property
    def _backward(self) -> Univariate:
        """1/t modulo χ."""
        return scalar_multiple(self.characteristic // T, -ONE / self.characteristic[0])

    def _power(self, steps: int) -> Univariate:
        """t^steps modulo χ by squaring, from the highest power on the way that is known.

        It is refused as soon as its growth shows it to be too large.
        """
        exponent, known = abs(steps), self._remainders
        require("index", exponent, "an index")
        sign, base = (1, T) if steps >= 0 else (-1, self._backward)
        length = exponent.bit_length()
        squarings = next((k for k in range(length) if sign * (exponent >> k) in known), length)
        result = known[sign * (exponent >> squarings)] if squarings < length else univariate([1]) % self.characteristic
        before = 0
        for steps_left in reversed(range(squarings)):
            reached = exponent >> steps_left
            result = result * result % self.characteristic
            if reached % 2:
                result = result * base % self.characteristic
            known[sign * reached] = result
            if length > 6:
                now = max(map(size, result.coeffs()), default=0)
                _require_final_size(before, now, steps_left)
                if reached > 2 * self.order:  # lower powers show no trend yet
                    before = now
        return result

    def term(self, window: Vector, steps: int) -> Scalar:
        """F(steps) from the ``window`` at 0, for a caller that needs no term beside it."""
        numbers = [*self.signature, *window]
        if self.order != 2 or not all_rational(numbers):
            return dot(self.shift(steps), window)
        require("index", abs(steps), "an index")
        a, b, first, second = numbers
        if steps < 0:  # k ↦ F(−k) has a recurrence of order 2 as well
            return _term_by_doubling(-a / b, 1 / b, first, (second - a * first) / b, -steps)
        return _term_by_doubling(a, b, first, second, steps)

    def extend(self, values: Sequence[Scalar], count: int) -> Vector:
        """The first ``count`` terms of the solution that starts with ``values``."""
        terms = list(values)
        if len(terms) >= count:
            return terms[:count]
        signature = self.signature
        lags = [lag for lag, c in enumerate(signature, 1) if c]
        weights = [signature[lag - 1] for lag in lags]
        digits = 0
        while len(terms) < count:
            terms.append(dot(weights, [terms[-lag] for lag in lags]))
            digits += size(terms[-1]) + 1
            require("digits", digits, "the size of the terms")
        return terms


def _term_by_doubling(a: fmpq, b: fmpq, first: fmpq, second: fmpq, index: int) -> fmpq:
    """F(index) for F(k + 2) = aF(k + 1) + bF(k), from F(0) and F(1): :doc:`/proofs/sequences`.

    With tᵏ = x + yt modulo χ, the norm x² + axy − by² is (−b)ᵏ. That saves one of the three products in each
    doubling of k, and two in the last.
    """
    half, is_odd = divmod(index, 2)
    if is_odd:
        first, second = second, a * second + b * first
    x, y, norm = ONE, ZERO, ONE
    bits = bin(half)[2:]
    before = 0
    for done, bit in enumerate(bits, 1):
        charge_products(4, y or x, y or x, _DOUBLING)  # sums of fractions cost as much as the squarings
        charge_products(1, norm, norm, _DOUBLING)
        xx, yy = x**2, y**2
        xy = (norm - xx + b * yy) / a if a else ZERO
        x, y, norm = xx + b * yy, 2 * xy + a * yy, norm**2
        if bit == "1":
            x, y, norm = b * y, x + a * y, -b * norm
        now = max(size(x), size(y))
        steps_left = len(bits) - done
        _require_final_size(before, now, steps_left + 1)
        if half >> steps_left > 4:  # lower powers show no trend yet
            before = now
    cofactor = (2 * second - a * first) * x + (a * second + 2 * b * first) * y
    charge_products(1, y or x, cofactor, _DOUBLING)
    return first * norm + y * cofactor


def _require_final_size(before: int, now: int, steps_left: int) -> None:
    """Refuse a power that one squaring took from ``before`` to ``now`` digits, if it will end too large."""
    if before > 2000 and now > 1.8 * before:  # exponential growth: each step scales the size alike
        growth = 2.0 if now < 2.5 * before else now / before
        require("digits", now * growth**steps_left, "the estimated size of a term")


def minimal_polynomial(annihilator: Univariate, values: Sequence[Scalar]) -> Univariate:
    """The minimal characteristic polynomial of the solution of ``annihilator`` that starts with ``values``.

    Σ vₖ t^(−k−1) is a fraction with denominator ``annihilator``; this is that denominator in lowest terms.
    """
    order = annihilator.degree()
    series = univariate(reversed(values[:order]))
    numerator = univariate((annihilator * series).coeffs()[order:])
    return annihilator // gcd(annihilator, numerator)


def shortest_recurrence(values: Sequence[Scalar], longest: int) -> Univariate | None:
    """The monic p of least degree L with Σ pᵢ·values[k+i] = 0 for all k, or None if L > ``longest``.

    Needs 2·longest ≤ len(values), which makes p unique. A factor t^e of p stands for e exceptional
    first terms. See :doc:`/proofs/sequences`.
    """
    values = list(values)
    if not all_rational(values):
        return _berlekamp_massey(values, longest)
    is_suggested = False
    for prime in islice(_primes_not_dividing(values), 4):
        charge(len(values) * (5 + len(values) / 500), "looking for a recurrence")
        residues = [int(x.p % prime) * pow(int(x.q % prime), -1, prime) for x in values]
        order = fmpz_mod_poly_ctx(prime).minpoly(residues).degree()
        if order <= longest and (candidate := _fit_recurrence(values, order)) is not None:
            return candidate
        is_suggested |= order <= longest
    return _berlekamp_massey(values, longest) if is_suggested else None


def _primes_not_dividing(values: Sequence[fmpq]) -> Iterator[int]:
    """Primes of 63 bits that divide no denominator of ``values``."""
    for number in range(2**62 + 1, 2**63, 2):
        if fmpz(number).is_prime() and all(x.q % number for x in values):
            yield number


def _fit_recurrence(values: Sequence[Scalar], order: int) -> Univariate | None:
    """The recurrence of this order if it holds exactly; its invertible Hankel matrix proves it minimal."""
    require("order", order, "the order of the recurrence")
    lower: Vector = []
    if order:
        hankel = [list(values[k : k + order]) for k in range(order)]
        following = list(values[order : 2 * order])
        try:
            (column,), scale = solve(hankel, [following])
        except ZeroDivisionError:
            return None
        lower = [x / scale for x in column]
    for k in range(len(values) - order):
        if dot(lower, values[k : k + order]) != values[k + order]:
            return None
    return univariate([*(-x for x in lower), fmpq(1)])


def _berlekamp_massey(values: Sequence[Scalar], longest: int) -> Univariate | None:
    """:func:`shortest_recurrence` over any field."""
    current = univariate([1])  # the recurrence of the values so far, reversed
    length = 0
    previous = current  # as it was before ``length`` last grew, ``gap`` values ago
    gap = 1
    last_error: Scalar = ONE
    for k in range(len(values)):
        error = dot(current.coeffs(), values[k::-1])
        if error:
            corrected = current - scalar_multiple(previous, error / last_error) * T**gap
            if 2 * length <= k:
                previous = current
                last_error = error
                gap = 0
                length = k + 1 - length
                if length > longest:
                    return None
            current = corrected
        gap += 1
    return univariate(reversed(padded_coefficients(current, length + 1)))


# One solution of a recurrence: its values, and where the recurrence starts to hold.


class Solution:
    """The sequence with ``initial`` values from index ``start`` on, continued by ``signature``.

    It has a *preperiod* if the signature ends in 0 or an initial value breaks the recurrence. Then it is
    defined from ``start`` on, and from ``valid_from`` on it equals its *two-sided extension*, a solution
    of ``recurrence`` at all integers. Otherwise it is its own extension. See :doc:`/proofs/late-starts`.
    """

    def __init__(self, signature: Sequence[Scalar], initial: Sequence[Scalar], start: int = 0) -> None:
        order = max((lag for lag, c in enumerate(signature, 1) if c), default=0)
        self.recurrence = Recurrence.from_signature(signature[:order])
        self.initial = list(initial)
        self.start = start
        exceptions = _exceptions(signature[:order], initial)
        self.valid_from = start + exceptions
        self.has_preperiod = exceptions > 0 or order < len(signature)
        self._window = self.initial[exceptions : exceptions + order]
        self._two_sided = dict(enumerate(self._window, self.valid_from))

    def two_sided_term(self, index: int) -> Scalar:
        """The value of the two-sided extension at any integer."""
        if index not in self._two_sided:
            weights = self.recurrence.shift(index - self.valid_from)
            self._two_sided[index] = dot(weights, self._window)
        return self._two_sided[index]

    def two_sided_terms(self, first: int, count: int) -> Vector:
        """``count`` consecutive values of the two-sided extension."""
        window = [self.two_sided_term(first + t) for t in range(min(self.recurrence.order, count))]
        return self.recurrence.extend(window, count)

    def value(self, index: int) -> Scalar:
        """The term at an index where the sequence is defined."""
        if 0 <= index - self.start < len(self.initial):
            return self.initial[index - self.start]
        return self.two_sided_term(index)

    def lone_value(self, index: int) -> Scalar:
        """:meth:`value`, which is quicker for one far term since it prepares nothing for the next."""
        if 0 <= index - self.start < len(self.initial):
            return self.initial[index - self.start]
        return self.recurrence.term(self._window, index - self.valid_from)

    def minimal_recurrence(self) -> Recurrence:
        """The shortest recurrence that the two-sided extension obeys."""
        shortest = minimal_polynomial(self.recurrence.characteristic, self._window)
        if shortest.degree() == self.recurrence.order:
            return self.recurrence
        return Recurrence(shortest)


def _exceptions(signature: Sequence[Scalar], initial: Sequence[Scalar]) -> int:
    """How many of the first values must be left out for the rest to obey the recurrence."""
    order = len(signature)
    backwards = list(reversed(signature))
    count = len(initial) - order
    while count:
        first = count - 1
        if dot(backwards, initial[first : count + order]) != initial[first + order]:
            break
        count -= 1
    return count


# The polynomial whose roots are all the products Π rᵢ^bᵢ, from power sums alone.


def root_products(factors: Sequence[tuple[Univariate, int, int]]) -> Univariate:
    """The monic polynomial of the products of roots, counted formally.

    Each factor (p, b, k) contributes r^b for k roots r of p, in any multiset. This is the
    characteristic polynomial of Θ on the corresponding block: :doc:`/proofs/samples`.
    """
    if len(factors) == 1 and factors[0][1:] == (1, 1):
        return factors[0][0]
    count = prod(multisets(p.degree(), k) for p, _, k in factors)
    require("order", count, "the number of root products")
    growth = 0
    for p, stride, degree in factors:
        digits = 1 + max(map(size, p.coeffs()))
        growth += abs(stride) * degree * digits // (4 * p.degree())
    require("digits", count * count * growth // 10, "the estimated size of a characteristic polynomial")
    traces: list[Scalar] = [ONE] * count
    for p, stride, degree in factors:
        base = p if stride >= 0 else monic(univariate(reversed(p.coeffs())))
        needed = min(degree, p.degree())
        sums = power_sums(base, abs(stride) * count * needed + 1)
        for i in range(1, count + 1):
            step = abs(stride) * i
            sums_of_powers = [sums[step * m] for m in range(1, needed + 1)]
            traces[i - 1] *= _complete(sums_of_powers, degree)
    return from_power_sums(traces)


def _complete(sums: list[Scalar], degree: int) -> Scalar:
    """The complete symmetric function h_degree, from the first min(degree, number of roots) power sums."""
    lower = from_power_sums(sums).coeffs()[-2::-1]
    values: list[Scalar] = [ONE]
    for _ in range(degree):
        latest_first = values[: -len(lower) - 1 : -1]
        values.append(-dot(lower, latest_first))
    return values[-1]
