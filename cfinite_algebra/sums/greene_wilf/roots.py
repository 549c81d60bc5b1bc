"""Roots with multiplicities, M₀ and the Φ-functions (Lemma 21), without radicals.

Every solution of a recurrence has F(n + t) = Σ_r Σ_h Φ_h^r(n) tʰ rᵗ. The Φs of one class of
conjugate roots lie outside K, but their traces y_{h,u} = Σ_r rᵘ Φ_h^r do not, and hold the same
information. Proofs: :doc:`/proofs/vandermonde`, :doc:`/proofs/phi` and
 :doc:`/proofs/radical-free`.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from ...algebra.matrices import Matrix, Vector, identity, inverse, transpose
from ...algebra.recurrence import Recurrence
from ...algebra.scalars import ONE, ZERO
from ...algebra.univariate import Univariate, inverse_modulo, scalar_multiple, univariate


@dataclass(frozen=True, eq=False)
class RootClass:
    """The roots of one squarefree factor of a characteristic polynomial, all of one multiplicity."""

    recurrence: Recurrence
    multiplicity: int
    first_column: int

    @property
    def degree(self) -> int:
        return self.recurrence.order

    def columns(self, h: int) -> range:
        """Where y_{h,0}, y_{h,1}, … stand among the columns of M₀."""
        return range(self.first_column + h * self.degree, self.first_column + (h + 1) * self.degree)


class Spectrum:
    """The root classes of a recurrence, and the change of basis between its window and the traces y."""

    def __init__(self, recurrence: Recurrence, *, split: bool = True) -> None:
        """With ``split`` false and simple roots, all roots form one class and M₀ is the identity."""
        self.order = recurrence.order
        self.classes: list[RootClass] = []
        factors = recurrence.classes
        if not split and recurrence.multiplicity == 1:
            factors = [(recurrence.characteristic, 1)]
        column = 0
        for polynomial, multiplicity in factors:
            self.classes.append(RootClass(Recurrence(polynomial), multiplicity, column))
            column += multiplicity * polynomial.degree()
        self.is_window = len(factors) == 1 and factors[0][1] == 1

    @cached_property
    def m0(self) -> Matrix:
        """Row t gives F(n + t) in the traces: tʰ times the coefficients of rᵗ reduced in its class."""
        return [
            [c * t**h for roots in self.classes for h in range(roots.multiplicity) for c in roots.recurrence.shift(t)]
            for t in range(self.order)
        ]

    @cached_property
    def m0_inverse(self) -> Matrix:
        """Each row gives one trace y_{h,u}(n) in the window F(n), …, F(n + D − 1)."""
        return identity(self.order) if self.is_window else inverse(self.m0)

    def phi(self, roots: RootClass, h: int) -> list[Univariate]:
        """Φ_h^r = Σ wₜ(r)·F(n + t): the polynomials wₜ, the same for every root r of the class."""
        p = roots.recurrence.characteristic
        scale = inverse_modulo(p.derivative(), p)
        dual = [univariate(p.coeffs()[u + 1 :]) * scale % p for u in range(roots.degree)]
        rows = [self.m0_inverse[column] for column in roots.columns(h)]
        return [_linear_combination(dual, weights) for weights in transpose(rows)]

    def amplitude(self, roots: RootClass, h: int, window: Vector) -> Univariate:
        """The coefficient of nʰrⁿ in the solution whose window at 0 is given, as a polynomial in r."""
        return _linear_combination(self.phi(roots, h), window)


def _linear_combination(polynomials: list[Univariate], weights: Vector) -> Univariate:
    total = univariate([ZERO])
    for polynomial, weight in zip(polynomials, weights, strict=True):
        if weight:
            total = total + scalar_multiple(polynomial, ONE * weight)
    return total
