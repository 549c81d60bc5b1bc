"""The indefinite sum of Lemma 23 and Theorem 24, for all tuples of roots at once.

For a summand f(j), this finds S and R₀, R₁, … in the windows at j such that

    f(j) = S(j) − S(j + 1) + R₀(j)    and    R₀(j + q) = Σ_s R_s(j)·q^s.

No initial value enters. Proofs: :doc:`/proofs/indefinite-sum`, :doc:`/proofs/radical-free`,
:doc:`/proofs/independence`; the definite sum is in :doc:`/proofs/closed-form`.
"""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from ...algebra.polynomial import Monomial, Polynomial, Variable, degree_of, mask, powers
from ...algebra.scalars import ONE, Scalar
from ...budget import charge, progress
from ...domains import indices
from ...domains.indices import SumRange
from ...ring.order import shapes
from ...ring.ring import Ring
from ...ring.variables import Window
from .estimate import require_affordable
from .eulerian import eulerian_polynomials, pole_expansion, power_sum
from .roots import Spectrum
from .theta import Block, Group, block

#: The degree of a monomial in each group, which names its block.
Degrees = tuple[tuple[Group, int], ...]


@dataclass(frozen=True)
class Factor:
    """A window that moves with the summation variable, with the variables for its traces of Φs."""

    window: Window
    stride: int
    spectrum: Spectrum
    traces: list[Variable]

    def groups(self) -> list[Group]:
        return [
            Group(tuple(self.traces[c] for c in roots.columns(h)), roots.recurrence, self.stride)
            for roots in self.spectrum.classes
            for h in range(roots.multiplicity)
        ]


@dataclass(frozen=True)
class Antidifference:
    """S and the R_s of a summand, with what they were made from."""

    ring: Ring
    variable: sp.Symbol
    summand: Polynomial
    factors: list[Factor]
    blocks: list[Block]
    #: The largest s for which B_s is used.
    depth: int
    steady: Polynomial
    resonant: list[Polynomial]

    @property
    def is_resonant(self) -> bool:
        """Whether a root product equals 1."""
        return any(block.resonance for block in self.blocks)

    def telescoping(self) -> Polynomial:
        """T(j) = −S(j) + Σ_{0≤i<j} R₀(i), in the windows at j. So T(j + 1) − T(j) = f(j) for every solution."""
        backwards = SumRange(self.variable, self.variable, sp.S.NegativeOne)
        return -self.steady - self.resonant_sum(backwards)

    def steady_at(self, place: sp.Expr) -> Polynomial:
        """S(place)."""
        form, shift = indices.split(place)
        if shift == 1 and form != 0:  # one step by the defining identity is much cheaper than a substitution
            stepped = Polynomial.sum([self.steady, -self.summand, *self.resonant[:1]])
            return self.ring.at(stepped, self.variable, form)
        return self.ring.at(self.steady, self.variable, place, restart=True)

    def resonant_sum(self, sum_range: SumRange) -> Polynomial:
        """Σ R₀(j) over ``sum_range``: Σ_s R_s(lower)·Σ_q q^s, the paper's polynomial Ψ."""
        if not self.resonant:
            return Polynomial()
        (count,) = self.ring.variables.auxiliary(1)
        parts = []
        for s, part in enumerate(self.resonant):
            weights = Polynomial.univariate(count, power_sum(s).coeffs())
            parts.append(self.ring.at(part, self.variable, sum_range.lower, restart=True) * weights)
        return Polynomial.sum(parts).substitute({count: self.ring.polynomial(sum_range.terms)})


def construct(ring: Ring, summand: Polynomial, variable: sp.Symbol) -> Antidifference:
    """Run the construction on a reduced polynomial in windows."""
    progress.info("finding the roots and the Φ-functions")
    require_affordable(ring, summand, variable)
    factors = _factors(ring, summand, variable)
    braces = _braces(ring, summand, variable, factors)
    progress.info("solving with Θ")
    blocks, steady = [], []
    resonant: dict[int, list[Polynomial]] = {}
    expansions = [
        pole_expansion(numerator, s) for s, numerator in enumerate(eulerian_polynomials(max(braces, default=0) + 1))
    ]
    for degrees, by_s in _by_block(braces, factors).items():
        blocks.append(block(degrees))
        by_pole: list[list[Polynomial]] = [[] for _ in range(max(by_s) + 1)]
        for s, brace in by_s.items():
            if kernel := blocks[-1].resonant_part(brace):
                resonant.setdefault(s, []).append(kernel)
                brace -= kernel
            for k, weight in enumerate(expansions[s] if brace else ()):
                by_pole[k].append(brace.times(weight))
        total = Polynomial()
        for parts in reversed(by_pole):  # Σ_s B_s(Θ)G_s by Horner's rule in (1 − Θ)⁻¹
            total = blocks[-1].invert(Polynomial.sum([total, *parts]))
        steady.append(total)
    progress.info("returning to the sequences")
    back = _windows_of_traces(ring, factors)
    return Antidifference(
        ring,
        variable,
        summand,
        factors,
        blocks,
        len(expansions) - 1,
        Polynomial.sum(steady).substitute(back),
        [Polynomial.sum(resonant.get(s, ())).substitute(back) for s in range(max(resonant, default=-1) + 1)],
    )


def _factors(ring: Ring, summand: Polynomial, variable: sp.Symbol) -> list[Factor]:
    highest: dict[Window, int] = {}
    for shape in shapes(ring, summand, variable):
        degree = sum(count for window, count in shape if window.sequence.order > 1)
        for window, _ in shape:
            highest[window] = max(highest.get(window, 0), degree)
    factors = []
    for window in ring.variables.windows(summand):
        if window in highest:
            # With up to two factors, chains alone make the system small; M₀⁻¹ pays only from three on.
            spectrum = Spectrum(window.sequence.recurrence, split=highest[window] > 2)
            traces = (
                ring.variables.slots(window) if spectrum.is_window else ring.variables.auxiliary(window.sequence.order)
            )
            factors.append(Factor(window, int(indices.slope(window.form, variable) or 0), spectrum, traces))
    return factors


def _braces(ring: Ring, summand: Polynomial, variable: sp.Symbol, factors: list[Factor]) -> dict[int, Polynomial]:
    """The braces G_s of Lemma 23, in the traces: f(j + q) = Σ_s q^s·Θ^q G_s."""
    (marker,) = ring.variables.auxiliary(1)
    q, used = Polynomial.variable(marker), set(summand.variables())
    images = {}
    if (own := ring.variables.number(variable)) in used:
        images[own] = Polynomial.variable(own) + q
    for factor in factors:
        for t, slot in enumerate(ring.variables.slots(factor.window)):
            if slot in used and not factor.spectrum.is_window:
                step = Polynomial.constant(t) + q.times(ONE * factor.stride)
                images[slot] = Polynomial.sum(
                    step**h * Polynomial.linear((factor.traces[c] for c in roots.columns(h)), roots.recurrence.shift(t))
                    for roots in factor.spectrum.classes
                    for h in range(roots.multiplicity)
                )
    parts = summand.substitute(images).split(mask([marker]))
    return {degree_of(monomial): part for monomial, part in parts.items()}


def _by_block(braces: dict[int, Polynomial], factors: list[Factor]) -> dict[Degrees, dict[int, Polynomial]]:
    group_of = {v: group for factor in factors for group in factor.groups() for v in group.variables}
    selected = mask(group_of)
    found: dict[Degrees, dict[int, dict[Monomial, Scalar]]] = {}
    for s, brace in braces.items():
        charge(6 * len(brace), "sorting the terms into blocks")
        for monomial, c in brace.terms.items():
            degrees: dict[Group, int] = {}
            for v, e in powers(monomial & selected):
                degrees[group_of[v]] = degrees.get(group_of[v], 0) + e
            key = tuple(sorted(degrees.items(), key=lambda pair: pair[0].variables))
            found.setdefault(key, {}).setdefault(s, {})[monomial] = c
    return {key: {s: Polynomial(terms) for s, terms in by_s.items()} for key, by_s in found.items()}


def _windows_of_traces(ring: Ring, factors: list[Factor]) -> dict[Variable, Polynomial]:
    """Lemma 21: each trace as a linear form in its window, a row of M₀⁻¹."""
    images = {}
    for factor in factors:
        if not factor.spectrum.is_window:
            slots = ring.variables.slots(factor.window)
            for trace, row in zip(factor.traces, factor.spectrum.m0_inverse, strict=True):
                images[trace] = Polynomial.linear(slots, row)
    return images
