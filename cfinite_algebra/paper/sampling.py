"""The paper's own solver: assume a combination of the target monomials, and fit it to M values of the sum.

Corollary 19 makes the fit a proof; see :doc:`/proofs/samples`. With the construction it shares only
the reading of the summand, the arithmetic of the field and Gaussian elimination.
"""

from __future__ import annotations

import sympy as sp

from ..algebra.matrices import combination, transpose
from ..algebra.polynomial import Polynomial, mask
from ..algebra.scalars import ZERO, Scalar
from ..budget import progress, require
from ..errors import UnsupportedError
from ..windows.indices import unknowns
from ..windows.ring import Ring
from ..windows.span import Span
from .targets import GridPoint, Sampler, target_monomials


def sample(ring: Ring, summand: Polynomial, span: Span) -> tuple[Polynomial, list[int]]:
    """The sum over a finite ``span``, and the target monomials that it was fitted to."""
    progress.info("sampling")
    if span.terms.is_Integer:
        end = sp.Dummy("n", integer=True)
        value, targets = sample(ring, summand, span._replace(upper=end))
        return ring.at(value, end, span.upper, restart=True), targets
    variable = span.variable
    fixed = [
        v for v in summand.variables() if not (s.window.form if (s := ring.slot(v)) else ring.written(v)).has(variable)
    ]
    parts, targets = [], []
    for cofactor, part in summand.split(mask(fixed)).items():
        own = target_monomials(ring, part, span)
        parts.append(_fitted(ring, part, span, own).times(1, cofactor))
        targets += [m + cofactor for m in own]
    return Polynomial.sum(parts), targets


def _fitted(ring: Ring, summand: Polynomial, span: Span, targets: list[int]) -> Polynomial:
    sampler, variable = Sampler(ring), span.variable
    inside = {a for window in ring.windows(summand) for a in unknowns(window.form)} - {variable}
    points = list(sampler.points(targets, [*inside, *unknowns(span.lower), *unknowns(span.upper)]))
    matrix = sampler.matrix(targets, points)
    known: dict[tuple[int, ...], Scalar] = {}

    def term(point: GridPoint, j: int) -> Scalar:
        key = (j, *(point[a] for a in inside))
        if key not in known:
            known[key] = sum((c * sampler.monomial(m, point | {variable: j}) for m, c in summand.terms.items()), ZERO)
        return known[key]

    sums = []
    for point in points:
        lower, upper = (
            int(end.as_coeff_Add()[0]) + sum(weight * point[a] for a, weight in unknowns(end).items())
            for end in span[1:]
        )
        require("monomials", abs(upper - lower), "the number of terms in a sampled sum")
        forward = sum((term(point, j) for j in range(lower, upper + 1)), ZERO)
        sums.append(forward - sum((term(point, j) for j in range(upper + 1, lower)), ZERO))
    weights = combination(transpose(matrix), sums)
    if weights is None:
        raise UnsupportedError("the sampling solver found the sum outside the span of its target monomials")
    return Polynomial(dict(zip(targets, weights, strict=True)))
