"""Lemma 22: the Eulerian polynomials A_s, B_s(x) = A_s(x)/(1 − x)^(s+1), and sums of powers.

Proof: :doc:`/proofs/eulerian`.
"""

from __future__ import annotations

from flint import fmpq_poly

from ..algebra.matrices import Vector
from ..algebra.univariate import T, Univariate


def eulerian_polynomials(count: int) -> list[Univariate]:
    """A₀ = 1, A₁ = x, A₂ = x + x², …, from B_{s+1} = x·B_s′."""
    found = [fmpq_poly([1])]
    for s in range(1, count):
        found.append(T * ((1 - T) * found[-1].derivative() + s * found[-1]))
    return found[:count]


def pole_expansion(numerator: Univariate, s: int) -> Vector:
    """β with B_s(x) = Σ βₖ/(1 − x)^(k+1), k = 0, …, s, for ``numerator`` = A_s."""
    about_one = numerator(1 - T)
    return [about_one[s - k] for k in range(s + 1)]


def power_sum(s: int) -> Univariate:
    """The polynomial P with P(N) = Σ_{q=0}^{N−1} q^s."""
    bernoulli = fmpq_poly.bernoulli_poly(s + 1)
    return (bernoulli - bernoulli[0]) / (s + 1)
