"""Enclosures for the tail of a series of quotients: :doc:`/proofs/tails`.

Each takes the ray from the first term of the tail on, and gives None if it has no enclosure from there.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import factorial, prod
from typing import NamedTuple

import sympy as sp
from flint import fmpq, fmpq_poly

from .intervals import Divergent, Enclosed, Interval, UnknownTail, is_nonnegative, is_nonzero, is_positive
from .settling import Ray, apply_root_factors, differences, refuse

#: The number of terms of the factorial series that stands in for the reciprocal of a polynomial.
_DEPTH = 44


class WithRoots(NamedTuple):
    """An expression that obeys the recurrence with these ``roots``. A repeated root is the same object each time."""

    expr: sp.Expr
    roots: list[Enclosed]

    def terms(self, ray: Ray) -> list[Enclosed]:
        return ray.values(self.expr, len(self.roots))


class Envelope(NamedTuple):
    """A reciprocal is at most size·ratioʲ in modulus, j steps along the ray."""

    size: Enclosed
    ratio: Enclosed


def by_majorant(
    ray: Ray, top: WithRoots, bottom: Sequence[WithRoots], factorials: Sequence[sp.Expr]
) -> Enclosed | None:
    """An interval around 0 that holds the tail, from a larger series that is geometric but for its top."""
    size = ratio = fmpq(1)
    for envelope in [
        *(_reciprocal_envelope(ray, f) for f in bottom),
        *(_factorial_envelope(ray, f) for f in factorials),
    ]:
        if envelope is None:
            return None
        size, ratio = size * envelope.size, ratio * envelope.ratio
    if not top.roots:
        return fmpq(0)
    if not all(is_positive(1 - abs(root) * ratio) for root in top.roots):
        if factorials:
            return None
        raise UnknownTail("there are too many terms to add, and they do not fall geometrically")
    return ray.evaluator.arithmetic.around(fmpq(0), size * _majorant(ray, top.roots, top.terms(ray), ratio))


def _majorant(ray: Ray, roots: list[Enclosed], terms: list[Enclosed], ratio: Enclosed) -> Enclosed:
    """A bound on Σ |t(j)|·ratioʲ, where ratio·|r| < 1 for all roots r."""
    ray.evaluator.budget.spend(ray.evaluator.arithmetic.cost * len(roots) * (len(roots) + 6))
    bound, scale = fmpq(0), fmpq(1)
    for root, difference in zip(roots, differences(roots, terms), strict=True):
        scale *= 1 / (1 - abs(root) * ratio)
        bound += abs(difference) * scale
        scale *= ratio
    return bound


def _factorial_envelope(ray: Ray, term: sp.Expr) -> Envelope | None:
    """The envelope of the reciprocal of a factorial, each of whose later factors exceeds its argument."""
    (argument,) = term.args
    trend = ray.trend(argument)
    if trend is None or trend.slope <= 0 or trend.slope.q != 1:
        refuse(term)
    if trend.steps:
        return None
    return Envelope(abs(1 / ray.value(term)), (ray.value(argument) + 1) ** -int(trend.slope.p))


def _reciprocal_envelope(ray: Ray, factor: WithRoots) -> Envelope | None:
    """The envelope of the reciprocal of a growing polynomial, or of c·rʲ + e(j) with smaller roots in e."""
    roots, terms = factor.roots, factor.terms(ray)
    if not roots:
        refuse(factor.expr)
    if all(root is roots[0] or root == roots[0] for root in roots):
        steps = [d * roots[0] ** -i for i, d in enumerate(differences(roots, terms))]
        only_grows = is_nonzero(terms[0]) and all(is_nonnegative(step * (1 / terms[0])) for step in steps)
        return Envelope(1 / abs(terms[0]), 1 / abs(roots[0])) if only_grows else None
    largest, *others = sorted(roots, key=lambda root: -abs(ray.evaluator.arithmetic.middle(root)))
    if not all(is_positive(abs(largest) - abs(root)) for root in others):
        raise UnknownTail("there are too many terms to add, and a denominator has no single largest root")
    main = apply_root_factors(others, terms)[0] * prod(1 / (largest - root) for root in others)
    errors = [term - main * largest**j for j, term in enumerate(terms)]
    least = abs(main) - _majorant(ray, others, errors, 1 / abs(largest))
    return Envelope(1 / least, 1 / abs(largest)) if is_positive(least) else None


def require_no_divergence(ray: Ray, top: WithRoots, bottom: Sequence[WithRoots]) -> None:
    """Raise unless the series of ``top`` over the polynomial ``bottom`` converges by its roots.

    Over a polynomial of degree q, a root on the circle may come q times, and the root 1 one time less.
    """
    degree = _polynomial(ray, bottom).degree()
    allowed: list[Enclosed] = []
    for root in top.roots:
        most = degree - 1 if root == 1 else degree
        count = sum(other is root or other == root for other in allowed)
        if is_positive(1 - abs(root)) or (count < most and not is_positive(abs(root) - 1)):
            allowed.append(root)
    if len(allowed) == len(top.roots):
        return
    unsure = [root for root in top.roots if not is_positive(1 - abs(root)) and not is_nonnegative(abs(root) - 1)]
    harmless = unsure + [root for root in allowed if all(root is not other for other in unsure)]
    if any(map(is_nonzero, apply_root_factors(harmless, top.terms(ray)))):
        raise Divergent("a part of its terms falls too slowly, or not at all")
    raise UnknownTail("the series converges only if some parts of its terms cancel, or shrink very slowly")


def _polynomial(ray: Ray, factors: Sequence[WithRoots]) -> fmpq_poly:
    """The product of polynomial ``factors``, in the number of steps."""
    result = fmpq_poly([1])
    for factor in factors:
        newton, basis = fmpq_poly(), fmpq_poly([1])
        for i, difference in enumerate(differences(factor.roots, factor.terms(ray))):
            if isinstance(difference, Interval):
                refuse(factor.expr)
            newton += basis * difference / factorial(i)
            basis *= fmpq_poly([-i, 1])
        result *= newton
    return result


def by_parts(ray: Ray, top: WithRoots, bottom: Sequence[WithRoots]) -> Enclosed | None:
    """For a polynomial denominator, and roots on or inside the unit circle.

    Its reciprocal is written in the 1/(k)ₘ, with (k)ₘ = k(k + 1)…(k + m − 1), and those are summed by parts.
    A root that no interval tells from the circle is taken to be on it: if it is outside, there is no sum to miss.
    """
    polynomial = _polynomial(ray, bottom)
    degree, depth = polynomial.degree(), _DEPTH + len(top.roots)
    if not all(c / polynomial[degree] > 0 for c in polynomial.coeffs()):
        return None
    origin = polynomial[degree - 1] / (degree * polynomial[degree])
    if origin <= depth or any(root != 1 and not is_positive(abs(1 - root) * origin - depth) for root in top.roots):
        return None
    roots = sorted(top.roots, key=lambda root: root != 1)
    firsts = differences(roots, top.terms(ray))
    ray.evaluator.budget.spend(ray.evaluator.arithmetic.cost * depth * (3 * len(roots) + 1))
    size = sum(map(abs, firsts), fmpq(0)) * _last_weight(origin, depth, len(roots))
    sums = _factorial_sums(roots, firsts, origin, depth, ray.evaluator.arithmetic.around(fmpq(0), size))
    total, rest = fmpq(0), fmpq_poly([1])
    for m in range(1, depth + 1):
        quotient, rest = divmod(rest * fmpq_poly([origin + m - 1, 1]), polynomial)
        total += quotient[0] * sums[m] if quotient else 0
    error = max(abs(rest[i] / polynomial[i]) for i in range(degree))
    return ray.evaluator.arithmetic.around(total, error * size)


def _rising_factorial(origin: fmpq, count: int) -> fmpq:
    return prod((origin + i for i in range(count)), start=fmpq(1))


def _last_weight(origin: fmpq, depth: int, order: int) -> fmpq:
    """The largest Σ binomial(j, i)/(origin + j)_depth with i < order."""
    return max(
        1 / (_rising_factorial(fmpq(depth - 1 - i), i + 1) * _rising_factorial(origin + i, depth - 1 - i))
        for i in range(max(order, 1))
    )


def _factorial_sums(
    roots: list[Enclosed], firsts: list[Enclosed], origin: fmpq, depth: int, last: Enclosed
) -> dict[int, Enclosed]:
    """Σ t(j)/(origin + j)ₘ for the m ≤ depth at which it converges. ``last`` encloses it at m = depth.

    Each root in turn is put back into the sequence, whose first term is then among ``firsts``.
    """
    weights = [fmpq(1)]
    for m in range(depth):
        weights.append(weights[-1] / (origin + m))
    sums: dict[int, Enclosed] = dict.fromkeys(range(1, depth + 1), fmpq(0))
    for root, first in reversed(list(zip(roots, firsts, strict=True))):
        known = {m: first * weights[m] + sums[m] - m * sums[m + 1] for m in sums if m < depth}
        if root == 1:
            sums = {m + 1: value * fmpq(1, m) for m, value in known.items()}
            continue
        sums, scale = {depth: last}, 1 / (1 - root)
        for m in sorted(known, reverse=True):
            sums[m] = known[m] * scale - m * (root * scale) * sums[m + 1]
    return sums
