"""Relations that the ring does not know by itself: products of powers, and Cassini's identity."""

from __future__ import annotations

import sympy as sp

from ..algebra.polynomial import Polynomial, degree_of, mask, powers, unit
from ..algebra.scalars import ONE, Scalar, power
from ..domains import indices
from .ring import Ring
from .variables import Window


def by_ratio(ring: Ring, value: Polynomial, variable: sp.Symbol) -> list[tuple[Scalar, Polynomial]]:
    """A reduced ``value`` as Σ ratio^variable·part, with distinct ratios and no such power in the parts."""
    slots = ring.variables.slots_in(value)
    windows = {v: s.window for v, s in slots.items() if s.window.sequence.exponential and s.window.form.has(variable)}
    ratios: list[Scalar] = []
    parts: list[Polynomial] = []
    for monomial, part in value.split(mask(windows)).items():
        ratio: Scalar = ONE
        for own, exponent in powers(monomial):
            sequence, form = windows[own]
            ratio *= power(sequence.ratio, exponent * int(indices.slope(form, variable) or 0))
        if ratio not in ratios:
            ratios.append(ratio)
            parts.append(Polynomial())
        parts[ratios.index(ratio)] += part * ring.at(Polynomial({monomial: ONE}), variable, 0)
    return [(ratio, part) for ratio, part in zip(ratios, parts, strict=True) if part]


def with_one_power(ring: Ring, value: Polynomial, variable: sp.Symbol) -> Polynomial:
    """``value`` with the powers in each monomial, such as xᵏ·(−1)ᵏ, merged into one."""
    parts = by_ratio(ring, value, variable)
    return Polynomial.sum(part.times(ONE, ring.power_of(ratio, variable)) for ratio, part in parts)


def cassini(ring: Ring, window: Window) -> tuple[Polynomial, Polynomial]:
    """The sides of x₁² − A·x₀x₁ − B·x₀² = c·(−B)^ℓ."""
    a, b = window.sequence.recurrence.signature
    x0, x1 = map(unit, ring.variables.slots(window))
    form = Polynomial({x1 * 2: ONE, x0 + x1: -a, x0 * 2: -b})
    return form, ring.at_shift(form, window, 0).times(ONE, ring.power_of(-b, window.form))


def by_cassini(ring: Ring, value: Polynomial, window: Window) -> Polynomial:
    """``value`` with x₁² replaced until it is gone."""
    form, constant = cassini(ring, window)
    x1 = ring.variables.slots(window)[1]
    square = Polynomial({unit(x1) * 2: ONE}) - form + constant
    while any(degree_of(monomial) > 1 for monomial in value.split(mask([x1]))):
        parts = []
        for monomial, part in value.split(mask([x1])).items():
            is_high = degree_of(monomial) > 1
            parts.append((part * square).times(ONE, monomial - unit(x1) * 2) if is_high else part.times(ONE, monomial))
        value = Polynomial.sum(parts)
    return ring.normalise(value)
