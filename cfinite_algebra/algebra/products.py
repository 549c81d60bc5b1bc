"""The polynomial whose roots are all the products Π rᵢ^bᵢ, from power sums alone."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod

from ..budget import multisets, require
from .matrices import dot
from .scalars import ONE, Scalar, size
from .univariate import Univariate, from_power_sums, monic, power_sums, univariate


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
