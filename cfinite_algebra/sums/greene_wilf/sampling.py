"""The paper's own solver: assume a combination of the target monomials, and fit it to M values of the sum.

Corollary 19 makes the fit a proof; see :doc:`/proofs/samples`. With the construction it shares only
the reading of the summand, the arithmetic of the field and Gaussian elimination.
"""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from ...algebra.matrices import Matrix, Vector, combination, transpose
from ...algebra.monomials import Monomial, Variable, mask
from ...algebra.polynomial import Polynomial
from ...algebra.scalars import ONE, Scalar, total
from ...budget import charge, progress
from ...domains.indices import unknowns
from ...domains.ranges import SumRange
from ...errors import UnsupportedError
from ...expressions.exact import fresh_symbol
from ...ring.ring import Ring
from .targets import GridPoint, Sampler, target_monomials


@dataclass(frozen=True)
class Fit:
    """Σ summand over ``sum_range`` is ``sums`` at ``points``, where the ``targets`` are the rows of ``matrix``."""

    summand: Polynomial
    #: The factor, free of the summation variable, that ``summand`` has in the whole summand.
    cofactor: Monomial
    sum_range: SumRange
    targets: list[Monomial]
    points: list[GridPoint]
    matrix: Matrix
    sums: Vector
    weights: Vector

    @property
    def value(self) -> Polynomial:
        return Polynomial(dict(zip(self.targets, self.weights, strict=True)))


def sample(ring: Ring, summand: Polynomial, sum_range: SumRange) -> tuple[Polynomial, tuple[Fit, ...]]:
    """The sum over a finite ``sum_range``, and the fits that gave it."""
    progress.info("sampling")
    if sum_range.terms.is_Integer:
        names = [_index_of(ring, v) for v in summand.variables()]
        end = sp.Dummy(fresh_symbol("nmNM", *sum_range, *names, *ring.field.atoms).name, integer=True)
        value, fits = sample(ring, summand, sum_range._replace(upper=end))
        return ring.at(value, end, sum_range.upper, restart=True), fits
    fixed = [v for v in summand.variables() if not _index_of(ring, v).has(sum_range.variable)]
    fits = tuple(_fit_targets(ring, part, cofactor, sum_range) for cofactor, part in summand.split(mask(fixed)).items())
    return Polynomial.sum(fit.value.times(ONE, fit.cofactor) for fit in fits), fits


def _index_of(ring: Ring, variable: Variable) -> sp.Expr:
    slot = ring.variables.slot(variable)
    return slot.window.form if slot else ring.variables.symbol(variable)


def _fit_targets(ring: Ring, summand: Polynomial, cofactor: Monomial, sum_range: SumRange) -> Fit:
    """The combination of the target monomials that has the values of the sum on a large enough grid."""
    targets = target_monomials(ring, summand, sum_range)
    sampler = Sampler(ring)
    inside = {unknown for window in ring.variables.windows(summand) for unknown in unknowns(window.form)}
    inside.discard(sum_range.variable)
    points = sampler.points(targets, [*inside, *unknowns(sum_range.lower), *unknowns(sum_range.upper)])
    matrix = sampler.matrix(targets, points)
    known: dict[tuple[int, ...], Scalar] = {}

    def term(point: GridPoint, j: int) -> Scalar:
        key = (j, *(point[unknown] for unknown in inside))
        if key not in known:
            known[key] = sampler.value(summand, point | {sum_range.variable: j})
        return known[key]

    sums = []
    for point in points:
        lower, upper = _end_at(sum_range.lower, point), _end_at(sum_range.upper, point)
        charge(2 * abs(upper - lower), "sampling the sum")
        forward = total(term(point, j) for j in range(lower, upper + 1))
        backward = total(term(point, j) for j in range(upper + 1, lower))
        sums.append(forward - backward)
    weights = combination(transpose(matrix), sums)
    if weights is None:
        raise UnsupportedError("the sampling solver found the sum outside the span of its target monomials")
    return Fit(summand, cofactor, sum_range, targets, points, matrix, sums, weights)


def _end_at(end: sp.Expr, point: GridPoint) -> int:
    constant = int(end.as_coeff_Add()[0])
    return constant + sum(weight * point[unknown] for unknown, weight in unknowns(end).items())
