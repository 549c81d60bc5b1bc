"""Binary forms in the window of a recurrence of order 2, taken apart along its two roots.

Let r, r̄ be the distinct roots of t² − At − B. With the window (x₀, x₁), Φ = x₁ − r̄x₀ is multiplied
by r under the shift, and N = ΦΦ̄ = x₁² − Ax₀x₁ − Bx₀² by −B. A form of degree p is
Σₖ Nᵏ·Tr(cₖΦ^(p−2k)) for unique cₖ in K[r], found in O(p²) steps. See :doc:`/proofs/forms`.
"""

from __future__ import annotations

from collections.abc import Sequence

from .matrices import Vector
from .recurrence import Recurrence
from .scalars import ONE, Scalar, common_denominator, power
from .univariate import T, Univariate, blend, padded_coefficients, scalar_multiple, univariate


class QuadraticRoots:
    """Arithmetic in K[r], whose elements are polynomials of degree below 2."""

    def __init__(self, recurrence: Recurrence) -> None:
        self.recurrence = recurrence
        self.modulus = recurrence.characteristic
        self.a, self.b = recurrence.signature
        self.gap = univariate([-self.a, 2 * ONE])  # r − r̄
        self._step = univariate([-self.a, ONE])
        self._phi_powers = [(univariate([1]), univariate([]))]  # (t − r̄)^m = U + V·r, at x₀ = 1

    def times(self, x: Univariate, y: Univariate) -> Univariate:
        """x·y."""
        return x * y % self.modulus

    def conjugate(self, x: Univariate) -> Univariate:
        """x̄, which is x with r̄ = A − r for r."""
        return univariate([x[0] + self.a * x[1], -x[1]])

    def trace(self, x: Univariate) -> Scalar:
        """Tr(x) = x + x̄."""
        return 2 * x[0] + self.a * x[1]

    def norm(self, x: Univariate) -> Scalar:
        """x·x̄."""
        return self.times(x, self.conjugate(x))[0]

    def inverse(self, x: Univariate) -> Univariate:
        """1/x, for x of nonzero norm."""
        return scalar_multiple(self.conjugate(x), ONE / self.norm(x))

    def _trace_of_power(self, c: Univariate, m: int) -> Univariate:
        """Tr(cΦ^m) at x₀ = 1, as a polynomial in t = x₁."""
        if c.degree() < 0:
            return c
        known = self._phi_powers
        while len(known) <= m:
            u, v = known[-1]
            known.append((self._step * u + scalar_multiple(v, self.b), u + v * T))
        u, v = known[m]
        trace = self.trace(c)
        trace_with_root = self.a * (trace - c[0]) + 2 * self.b * c[1]  # Tr(c·r)
        return blend(trace, u, trace_with_root, v)

    def decompose(self, form: Vector) -> list[Univariate]:
        """c₀, c₁, … for the form Σ form[i]·x₀^(p−i)·x₁^i."""
        degree = len(form) - 1
        scale = common_denominator(form)
        discriminant = -self.norm(self.gap)  # (r − r̄)²
        rest = univariate(c * scale for c in form)
        found = []
        for m in range(degree, -1, -2):
            if m:
                at_root = rest % self.modulus  # at t = r, N and Φ̄ vanish, and Φ is r − r̄
                c = scalar_multiple(
                    self.times(at_root, self.gap) if m % 2 else at_root, power(discriminant, -((m + 1) // 2))
                )
            else:
                c = scalar_multiple(rest, ONE / 2)
            found.append(scalar_multiple(c, ONE / scale))
            rest = (rest - self._trace_of_power(c, m)) // self.modulus
        return found

    def compose(self, parts: Sequence[Univariate], degree: int) -> Vector:
        """The inverse of :meth:`decompose`."""
        scale = common_denominator(c for part in parts for c in part.coeffs())
        form = univariate([])
        for k in reversed(range(len(parts))):
            traced = self._trace_of_power(scalar_multiple(parts[k], scale), degree - 2 * k)
            form = form * self.modulus + traced
        return padded_coefficients(scalar_multiple(form, ONE / scale), degree + 1)
