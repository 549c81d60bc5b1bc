"""Answers in explicit roots: radicals up to degree 2, ``RootSum`` beyond. Proof: :doc:`/proofs/phi`."""

from __future__ import annotations

import sympy as sp

from ..algebra.field import Field
from ..algebra.matrices import Vector, dot, zeros
from ..algebra.monomials import degree_of, powers
from ..algebra.polynomial import Polynomial
from ..algebra.scalars import ONE, Scalar
from ..algebra.univariate import Univariate
from ..budget import charge
from ..paper.roots import Spectrum
from ..windows.ring import Ring
from ..windows.sequence import RingSequence
from ..windows.variables import Window
from ..windows.writing import written
from .linear import linearised


def polynomial_expr(field: Field, p: Univariate, x: sp.Expr) -> sp.Expr:
    return sp.Add(*(field.to_expr(c) * x**k for k, c in enumerate(p.coeffs())))


def radicals(field: Field, p: Univariate) -> list[sp.Expr]:
    """The roots of a monic polynomial of degree 1 or 2."""
    if p.degree() == 1:
        return [field.to_expr(-p[0])]
    middle, radical = field.to_expr(-p[1] / 2), _radical(field, p)
    return [middle + radical, middle - radical]


def _radical(field: Field, p: Univariate) -> sp.Expr:
    content, rest = field.to_expr(p[1] * p[1] - 4 * p[0]).as_content_primitive()
    return sp.sqrt(content) / 2 * sp.sqrt(rest)


def binet(ring: Ring, value: Polynomial) -> tuple[sp.Expr, list[Scalar]]:
    """``value`` without sequences, and the coefficients that this took."""
    value = linearised(
        ring, value, {w.sequence for w in ring.variables.windows(value) if not ring.is_generic(w.sequence)}
    )
    writer = _Roots(ring)
    slots = {v: s for v in value.variables() if (s := ring.variables.slot(v)) and not s.window.sequence.exponential}
    terms = []
    for cofactor, part in value.by_cofactor(slots).items():
        outside = sp.Mul(*(written(ring, v) ** e for v, e in powers(cofactor)))
        linear: dict[Window, Vector] = {}
        for monomial, c in part.terms.items():
            factors = [(slots[v], e) for v, e in powers(monomial)]
            if degree_of(monomial) == 1:
                window, shift = factors[0][0]
                linear.setdefault(window, zeros(window.sequence.order))[shift] = c
                continue
            charge(100 * len(factors), "writing the answer")
            writer.coefficients.append(c)
            explicit = (writer.combination(s.window, [*zeros(s.shift), ONE]) ** e for s, e in factors)
            terms.append(sp.Mul(outside, ring.field.to_expr(c), *explicit))
        terms += [
            outside * t for w, weights in linear.items() for t in sp.Add.make_args(writer.combination(w, weights))
        ]
    return sp.Add(*terms), writer.coefficients


class _Roots:
    def __init__(self, ring: Ring) -> None:
        self.field = ring.field
        self.coefficients: list[Scalar] = []
        self._spectra: dict[RingSequence, Spectrum] = {}
        self._known: dict[tuple[Window, int], sp.Expr] = {}
        self._root = sp.Dummy("r")

    def combination(self, window: Window, weights: Vector) -> sp.Expr:
        """Σ weights[t]·F(ℓ + t), which is itself a solution of F's recurrence, by Binet's formula."""
        single = not any(weights[:-1]) and weights[-1] == 1
        if single and (window, len(weights)) in self._known:
            return self._known[window, len(weights)]
        sequence, index = window
        if sequence not in self._spectra:
            self._spectra[sequence] = Spectrum(sequence.recurrence)
        spectrum, values = self._spectra[sequence], sequence.solution.tails(0, 2 * sequence.order)
        first = [dot(weights, values[t:]) for t in range(sequence.order)]
        terms = []
        for roots in spectrum.classes:
            for h in range(roots.multiplicity):
                amplitude = spectrum.amplitude(roots, h, first)
                self.coefficients += amplitude.coeffs()
                if amplitude.degree() >= 0:
                    terms += [index**h * t for t in self._over_roots(roots.recurrence.characteristic, amplitude, index)]
        if single:
            self._known[window, len(weights)] = sp.Add(*terms)
        return sp.Add(*terms)

    def _over_roots(self, p: Univariate, amplitude: Univariate, index: sp.Expr) -> list[sp.Expr]:
        field, r = self.field, self._root
        charge(1000 * p.degree() ** 2, "writing Binet's formula")
        if p.degree() > 2:
            summand = sp.Lambda(r, polynomial_expr(field, amplitude, r) * r**index)
            return [sp.RootSum(polynomial_expr(field, p, r), summand, r)]
        if p.degree() == 1:
            return [field.to_expr(amplitude[0]) * radicals(field, p)[0] ** index]
        plain, odd = (
            field.to_expr(amplitude[0] - amplitude[1] * p[1] / 2),
            field.to_expr(amplitude[1]) * _radical(field, p),
        )
        return [(plain + s * odd) * root**index for s, root in zip((1, -1), radicals(field, p), strict=True)]
