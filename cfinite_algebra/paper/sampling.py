"""The paper's own solver: assume a combination of the target monomials, and fit it to M values of the sum.

Corollary 19 makes the fit a proof; see :doc:`/proofs/samples`. With the construction it shares only
the reading of the summand, the arithmetic of the field and Gaussian elimination.
"""

from __future__ import annotations

import sympy as sp

from ..algebra.matrices import combination, transpose
from ..algebra.monomials import Monomial, Variable, mask
from ..algebra.polynomial import Polynomial
from ..algebra.scalars import ONE, Scalar, total
from ..budget import charge, progress
from ..errors import UnsupportedError
from ..windows.indices import unknowns
from ..windows.ring import Ring
from ..windows.span import Span
from .targets import GridPoint, Sampler, target_monomials


def sample(ring: Ring, summand: Polynomial, span: Span) -> tuple[Polynomial, list[Monomial]]:
    """The sum over a finite ``span``, and the target monomials that it was fitted to."""
    progress.info("sampling")
    if span.terms.is_Integer:
        end = sp.Dummy("n", integer=True)
        value, targets = sample(ring, summand, span._replace(upper=end))
        return ring.at(value, end, span.upper, restart=True), targets
    fixed = [v for v in summand.variables() if not _index_of(ring, v).has(span.variable)]
    parts, targets = [], []
    for cofactor, part in summand.split(mask(fixed)).items():
        own = target_monomials(ring, part, span)
        parts.append(_fitted(ring, part, span, own).times(ONE, cofactor))
        targets += [monomial + cofactor for monomial in own]
    return Polynomial.sum(parts), targets


def _index_of(ring: Ring, variable: Variable) -> sp.Expr:
    slot = ring.variables.slot(variable)
    return slot.window.form if slot else ring.variables.symbol(variable)


def _fitted(ring: Ring, summand: Polynomial, span: Span, targets: list[Monomial]) -> Polynomial:
    """The combination of ``targets`` that has the values of the sum on a large enough grid."""
    sampler = Sampler(ring)
    inside = {unknown for window in ring.variables.windows(summand) for unknown in unknowns(window.form)}
    inside.discard(span.variable)
    points = sampler.points(targets, [*inside, *unknowns(span.lower), *unknowns(span.upper)])
    matrix = sampler.matrix(targets, points)
    known: dict[tuple[int, ...], Scalar] = {}

    def term(point: GridPoint, j: int) -> Scalar:
        key = (j, *(point[unknown] for unknown in inside))
        if key not in known:
            known[key] = sampler.value(summand, point | {span.variable: j})
        return known[key]

    sums = []
    for point in points:
        lower, upper = _end_at(span.lower, point), _end_at(span.upper, point)
        charge(2 * abs(upper - lower), "sampling the sum")
        forward = total(term(point, j) for j in range(lower, upper + 1))
        backward = total(term(point, j) for j in range(upper + 1, lower))
        sums.append(forward - backward)
    weights = combination(transpose(matrix), sums)
    if weights is None:
        raise UnsupportedError("the sampling solver found the sum outside the span of its target monomials")
    return Polynomial(dict(zip(targets, weights, strict=True)))


def _end_at(end: sp.Expr, point: GridPoint) -> int:
    constant = int(end.as_coeff_Add()[0])
    return constant + sum(weight * point[unknown] for unknown, weight in unknowns(end).items())
