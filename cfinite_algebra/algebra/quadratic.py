"""Arithmetic in the roots of a recurrence of order 2, and binary forms taken apart along those roots.

Let r, r̄ be the distinct roots of t² − At − B. With the window (x₀, x₁), Φ = x₁ − r̄x₀ is multiplied
by r under the shift, and N = ΦΦ̄ = x₁² − Ax₀x₁ − Bx₀² by −B. A form of degree p is
Σₖ Nᵏ·Tr(cₖΦ^(p−2k)) for unique cₖ in K[r], found in O(p²) steps. See :doc:`/proofs/forms`.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .matrices import Vector
from .scalars import ONE, ZERO, Scalar, common_denominator, power
from .univariate import T, Univariate, blend, padded_coefficients, scalar_multiple, univariate


class Surd(NamedTuple):
    """The element x + y·r of K[r]."""

    x: Scalar
    y: Scalar = ZERO

    @staticmethod
    def of(remainder: Univariate) -> Surd:
        """The value at r of a polynomial of degree below 2."""
        return Surd(remainder[0], remainder[1])

    def scale(self, factor: Scalar) -> Surd:
        return Surd(self.x * factor, self.y * factor)

    def plus(self, other: Surd) -> Surd:
        return Surd(self.x + other.x, self.y + other.y)

    @property
    def is_zero(self) -> bool:
        return not (self.x or self.y)


@dataclass(frozen=True)
class QuadraticRoots:
    """Arithmetic in K[r], for a root r of t² − a·t − b whose other root r̄ is different."""

    a: Scalar
    b: Scalar

    @property
    def gap(self) -> Surd:
        """r − r̄."""
        return Surd(-self.a, 2 * ONE)

    @property
    def discriminant(self) -> Scalar:
        """(r − r̄)²."""
        return self.a * self.a + 4 * self.b

    def phi(self, first: Scalar, second: Scalar) -> Surd:
        """Φ = x₁ − r̄x₀ at the window (``first``, ``second``)."""
        return Surd(second - self.a * first, first)

    def times(self, p: Surd, q: Surd) -> Surd:
        """p·q."""
        square = p.y * q.y
        return Surd(p.x * q.x + self.b * square, p.x * q.y + p.y * q.x + self.a * square)

    def conjugate(self, p: Surd) -> Surd:
        """p̄, which is p with r̄ = a − r for r."""
        return Surd(p.x + self.a * p.y, -p.y)

    def trace(self, p: Surd) -> Scalar:
        """Tr(p) = p + p̄."""
        return 2 * p.x + self.a * p.y

    def norm(self, p: Surd) -> Scalar:
        """p·p̄."""
        return self.times(p, self.conjugate(p)).x

    def inverse(self, p: Surd) -> Surd:
        """1/p. Raises ``ZeroDivisionError`` if the norm is 0."""
        return self.conjugate(p).scale(ONE / self.norm(p))


class BinaryForms:
    """Converts a form Σ form[i]·x₀^(p−i)·x₁^i to its parts c₀, c₁, …, and back."""

    def __init__(self, roots: QuadraticRoots) -> None:
        self._roots = roots
        self._characteristic = univariate([-roots.b, -roots.a, ONE])  # N at x₀ = 1
        self._step = univariate([-roots.a, ONE])
        self._phi_powers = [(univariate([1]), univariate([]))]  # (t − r̄)^m = U + V·r, at x₀ = 1

    def decompose(self, form: Vector) -> list[Surd]:
        """The parts of ``form``."""
        roots = self._roots
        scale = common_denominator(form)
        rest = univariate(c * scale for c in form)
        parts = []
        for m in range(len(form) - 1, -1, -2):
            if m:
                c = Surd.of(rest % self._characteristic)  # at t = r, N and Φ̄ vanish, and Φ is r − r̄
                if m % 2:
                    c = roots.times(c, roots.gap)
                c = c.scale(power(roots.discriminant, -((m + 1) // 2)))
            else:
                c = Surd(rest[0] / 2)
            parts.append(c.scale(ONE / scale))
            rest = (rest - self._trace_of_power(c, m)) // self._characteristic
        return parts

    def compose(self, parts: Sequence[Surd], degree: int) -> Vector:
        """The form of this ``degree`` that has these ``parts``."""
        scale = common_denominator(c for part in parts for c in part)
        form = univariate([])
        for k in reversed(range(len(parts))):
            form = form * self._characteristic + self._trace_of_power(parts[k].scale(scale), degree - 2 * k)
        return padded_coefficients(scalar_multiple(form, ONE / scale), degree + 1)

    def _trace_of_power(self, c: Surd, m: int) -> Univariate:
        """Tr(cΦ^m) at x₀ = 1, as a polynomial in t = x₁."""
        if c.is_zero:
            return univariate([])
        roots, known = self._roots, self._phi_powers
        while len(known) <= m:
            u, v = known[-1]
            known.append((self._step * u + scalar_multiple(v, roots.b), u + v * T))
        u, v = known[m]
        trace = roots.trace(c)
        trace_with_root = roots.a * (trace - c.x) + 2 * roots.b * c.y  # Tr(c·r)
        return blend(trace, u, trace_with_root, v)
