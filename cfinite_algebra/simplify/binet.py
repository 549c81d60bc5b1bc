"""Answers in explicit roots: radicals up to degree 2, ``RootSum`` beyond. Proof: :doc:`/proofs/phi`."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from ..algebra.expressions import power_expr
from ..algebra.field import Field
from ..algebra.matrices import Vector, dot, zeros
from ..algebra.polynomial import Polynomial, Variable, degree_of, powers
from ..algebra.radicals import half_gap, polynomial_expr, radicals
from ..algebra.scalars import ONE, Scalar
from ..algebra.univariate import Univariate
from ..budget import charge
from ..expressions.root_sums import RootSum
from ..ring.ring import Ring, write_variable
from ..ring.variables import RingSequence, Slot, Window
from ..sums.greene_wilf.roots import Spectrum
from .linear import linearise


@dataclass(frozen=True)
class ConjugatePair:
    """The roots modulus·e^(±i·angle), whose imaginary parts are ±``height``."""

    modulus: sp.Expr
    angle: sp.Expr
    height: sp.Expr


def conjugate_pair(field: Field, p: Univariate) -> ConjugatePair | None:
    """The roots of a monic quadratic, if it is provably real with a negative discriminant: :doc:`/proofs/forms`."""
    middle, norm = field.to_expr(-p[1] / 2), field.to_expr(p[0])
    gap = field.to_expr(p[0] - p[1] * p[1] / 4)
    if not (middle.is_real and (gap.is_positive or sp.expand(gap).is_positive)):
        return None
    return ConjugatePair(sp.sqrt(norm), sp.acos(middle / sp.sqrt(norm)), sp.sqrt(gap))


def _sinusoid(cosine: sp.Expr, sine: sp.Expr, angle: sp.Expr) -> sp.Expr:
    """cosine·cos(angle) + sine·sin(angle), with a phase if both are real and the sign of the first is known."""
    if sine == 0 or not (sine.is_real and (cosine.is_positive or cosine.is_negative)):
        return cosine * sp.cos(angle) + sine * sp.sin(angle)
    size = sp.sqrt(sp.factor(cosine**2 + sine**2))
    return (size if cosine.is_positive else -size) * sp.cos(angle - sp.atan(sine / cosine))


@dataclass(frozen=True, eq=False)
class _RootFormula:
    """An expression without sequences, and the coefficients that it was made from."""

    expr: sp.Expr
    coefficients: list[Scalar]


def binet(ring: Ring, value: Polynomial, *, polar: bool = False) -> tuple[sp.Expr, list[Scalar]]:
    """``value`` by Binet's formula, and the coefficients in it. If ``polar``, complex pairs give cosines."""
    sequences = {window.sequence for window in ring.variables.windows(value)}
    value = linearise(ring, value, {s for s in sequences if not ring.is_generic(s)})
    held = ring.variables.slots_in(value)
    slots = {v: slot for v, slot in held.items() if not slot.window.sequence.exponential}
    writer = _BinetWriter(ring.field, polar)
    terms = []
    used: list[_RootFormula] = []
    for cofactor, part in value.by_cofactor(slots).items():
        outside = sp.Mul(*(write_variable(ring, v) ** e for v, e in powers(cofactor)))
        for monomial, c in part.terms.items():
            if degree_of(monomial) == 1:
                continue
            exponents = list(powers(monomial))
            charge(100 * len(exponents), "writing the answer")
            number = _RootFormula(ring.field.to_expr(c), [c])
            used.append(number)
            factors = [outside, number.expr]
            for variable, exponent in exponents:
                explicit = writer.term(slots[variable])
                used.append(explicit)
                factors.append(explicit.expr**exponent)
            terms.append(sp.Mul(*factors))
        for window, weights in _linear_weights(part, slots).items():
            explicit = writer.combination(window, weights)
            used.append(explicit)
            terms += [outside * term for term in sp.Add.make_args(explicit.expr)]
    coefficients = []
    for explicit in dict.fromkeys(used):  # a term that recurs counts once
        coefficients += explicit.coefficients
    return sp.Add(*terms), coefficients


def _linear_weights(value: Polynomial, slots: dict[Variable, Slot]) -> dict[Window, Vector]:
    """The terms of degree 1 in ``value``, as the coefficients of each window."""
    weights: dict[Window, Vector] = {}
    for monomial, c in value.terms.items():
        if degree_of(monomial) == 1:
            ((variable, _),) = powers(monomial)
            window, shift = slots[variable]
            weights.setdefault(window, zeros(window.sequence.order))[shift] = c
    return weights


class _BinetWriter:
    """Writes terms by Binet's formula, and works out each spectrum and single term once."""

    def __init__(self, field: Field, polar: bool) -> None:
        self._field = field
        self._polar = polar
        self._spectra: dict[RingSequence, Spectrum] = {}
        self._terms: dict[Slot, _RootFormula] = {}
        self._root = sp.Dummy("r")

    def term(self, slot: Slot) -> _RootFormula:
        """F(ℓ + t) in the roots."""
        if slot not in self._terms:
            self._terms[slot] = self._in_roots(slot.window, [*zeros(slot.shift), ONE])
        return self._terms[slot]

    def combination(self, window: Window, weights: Vector) -> _RootFormula:
        """Σ weights[t]·F(ℓ + t) in the roots."""
        if not any(weights[:-1]) and weights[-1] == 1:
            return self.term(Slot(window, len(weights) - 1))
        return self._in_roots(window, weights)

    def _in_roots(self, window: Window, weights: Vector) -> _RootFormula:
        """Binet's formula for Σ weights[t]·F(ℓ + t), itself a solution of F's recurrence."""
        sequence, index = window
        if sequence not in self._spectra:
            self._spectra[sequence] = Spectrum(sequence.recurrence)
        spectrum = self._spectra[sequence]
        values = sequence.solution.two_sided_terms(0, 2 * sequence.order)
        first = [dot(weights, values[t:]) for t in range(sequence.order)]
        terms = []
        coefficients = []
        for roots in spectrum.classes:
            for h in range(roots.multiplicity):
                amplitude = spectrum.amplitude(roots, h, first)
                coefficients += amplitude.coeffs()
                if amplitude.degree() >= 0:
                    summed = self._over_roots(roots.recurrence.characteristic, amplitude, index)
                    terms += [index**h * term for term in summed]
        return _RootFormula(sp.Add(*terms), coefficients)

    def _over_roots(self, p: Univariate, amplitude: Univariate, index: sp.Expr) -> list[sp.Expr]:
        """The terms of Σ amplitude(r)·r^index over the roots r of ``p``."""
        field = self._field
        charge(1000 * p.degree() ** 2, "writing Binet's formula")
        if p.degree() > 2:
            r = self._root
            summand = sp.Lambda(r, polynomial_expr(field, amplitude, r) * r**index)
            return [RootSum(polynomial_expr(field, p, r), summand, r)]
        if p.degree() == 1:
            return [field.to_expr(amplitude[0]) * power_expr(radicals(field, p)[0], index)]
        even = field.to_expr(amplitude[0] - amplitude[1] * p[1] / 2)
        if self._polar and (pair := conjugate_pair(field, p)):
            trig_term = _sinusoid(2 * even, -2 * field.to_expr(amplitude[1]) * pair.height, index * pair.angle)
            return [pair.modulus**index * trig_term]
        odd = field.to_expr(amplitude[1]) * half_gap(field, p)
        root, conjugate = radicals(field, p)
        return [(even + odd) * root**index, (even - odd) * conjugate**index]
