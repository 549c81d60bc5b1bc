"""Lemma 22: the Eulerian polynomials A_s, B_s(x) = A_s(x)/(1 − x)^(s+1), and sums of powers.

Proof: :doc:`/proofs/eulerian`.
"""

from __future__ import annotations

from flint import fmpq_poly

from ...algebra import costs
from ...algebra.matrices import Vector
from ...algebra.scalars import ONE
from ...algebra.univariate import T, Univariate, scalar_multiple, univariate
from ...budget import afford, charge

_ONE_MINUS_T = fmpq_poly([1, -1])


def eulerian_polynomials(count: int) -> list[Univariate]:
    """A₀ = 1, A₁ = x, A₂ = x + x², …, from B_{s+1} = x·B_s′."""
    afford(count**3 / 1000, "the Eulerian factors")
    found = [univariate([1])]
    for s in range(1, count):
        last = found[-1]
        found.append(T * (Univariate(_ONE_MINUS_T) * last.derivative() + scalar_multiple(last, ONE * s)))
    return found[:count]


def pole_expansion(numerator: Univariate, s: int) -> Vector:
    """β with B_s(x) = Σ βₖ/(1 − x)^(k+1), k = 0, …, s, for ``numerator`` = A_s."""
    assert numerator.rational is not None, "the Eulerian numbers are integers"
    charge(costs.dense_product(numerator.rational, numerator.rational), "the Eulerian factors")
    about_one = numerator.rational(_ONE_MINUS_T)
    return [about_one[s - k] for k in range(s + 1)]


def power_sum(s: int) -> Univariate:
    """The polynomial P with P(N) = Σ_{q=0}^{N−1} q^s."""
    charge(5 + s**2 / 50, "the sums of powers")
    bernoulli = fmpq_poly.bernoulli_poly(s + 1)
    return Univariate((bernoulli - bernoulli[0]) / (s + 1))
