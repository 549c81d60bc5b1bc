"""Products of terms traded for terms at multiple indices.

For order 2 with distinct roots, a term is Tr(c·r^ℓ), and
Tr(a·r^ℓ)·Tr(b·r^k) = Tr(ab·r^(ℓ+k)) + (−B)^k·Tr(a·b̄·r^(ℓ−k)). Proof: :doc:`/proofs/forms`.
"""

from __future__ import annotations

from collections.abc import Iterable

import sympy as sp

from ..algebra.matrices import combination
from ..algebra.monomials import CONSTANT, degree_of, mask, monomials
from ..algebra.polynomial import Polynomial
from ..algebra.quadratic import QuadraticRoots
from ..algebra.scalars import ONE, poles, power
from ..algebra.univariate import Univariate, scaled, univariate
from ..budget import charge, multisets, require
from ..paper.roots import Spectrum
from ..windows.ring import Ring
from ..windows.sequence import RingSequence
from ..windows.variables import Window

#: Σ (−B)^k·Tr(c·r^ℓ), as {(ℓ, k): c}.
Traces = dict[tuple[sp.Expr, sp.Expr], Univariate]

#: Beyond order 2 a linear form is rare; it is looked for only in spaces up to this dimension.
_MAX_FITTED = 150


def linear_form(ring: Ring, value: Polynomial) -> Polynomial:
    """``value`` with as few products of terms as its sequences allow."""
    value = linearised(ring, value, {w.sequence for w in ring.variables.windows(value)})
    for window in ring.variables.windows(value):
        if not window.sequence.exponential:
            value = _explicit(ring, value, window) if window.sequence.order <= 2 else _fitted(ring, value, window)
    return ring.tidied(value)


def linearised(ring: Ring, value: Polynomial, allowed: Iterable[RingSequence]) -> Polynomial:
    """``value`` made linear in each family of ``allowed`` sequences that share one recurrence of order 2."""
    families: list[list[RingSequence]] = []
    allowed = set(allowed)
    for sequence in dict.fromkeys(w.sequence for w in ring.variables.windows(value)):
        if sequence in allowed and _is_proper(sequence):
            same = [f for f in families if f[0].recurrence.characteristic == sequence.recurrence.characteristic]
            if same:
                same[0].append(sequence)
            else:
                families.append([sequence])
    for family in families:
        value = _Family(ring, family).linearised(value)
    return ring.tidied(value) if families else value


def _is_proper(sequence: RingSequence) -> bool:
    """Of order 2, with two distinct roots that are both present."""
    recurrence = sequence.recurrence
    return recurrence.order == 2 and recurrence.multiplicity == 1 and sequence.solution.minimal_recurrence().order == 2


class _Family:
    def __init__(self, ring: Ring, members: list[RingSequence]) -> None:
        self.ring, self.members = ring, members
        self.roots = QuadraticRoots(members[0].recurrence)

    def _phi_at_zero(self, sequence: RingSequence) -> Univariate:
        first, second = sequence.solution.tails(0, 2)
        return univariate([second - self.roots.a * first, first])  # x₁ − r̄x₀

    def linearised(self, value: Polynomial) -> Polynomial:
        ring = self.ring
        own = [v for w in ring.variables.windows(value) if w.sequence in self.members for v in ring.variables.slots(w)]
        traces = {cofactor: self._traces(part) for cofactor, part in value.by_cofactor(own).items()}
        best: tuple[int, Polynomial] | None = None
        for base in self.members:  # dividing by Φ(0) may add a denominator for one member and not for another
            written = Polynomial.sum(self._written(t, base).times(ONE, cofactor) for cofactor, t in traces.items())
            count = len(poles(written.terms.values()))
            best = (count, written) if best is None or count < best[0] else best
            if not count:
                break
        return best[1] if best else value

    def _traces(self, value: Polynomial) -> Traces:
        windows = self.ring.variables.windows(value)
        if not windows:
            return {(sp.S.Zero, sp.S.Zero): univariate([value.constant_term() / 2])}
        total: Traces = {}
        others = mask(v for w in windows[1:] for v in self.ring.variables.slots(w))
        for monomial, part in value.split(others).items():
            first = self._of_one_window(part, windows[0])
            if not monomial:
                for (form, exponent), c in first.items():
                    self._add(total, form, exponent, c)
                continue
            rest = self._traces(Polynomial({monomial: ONE}))
            require("monomials", len(first) * len(rest), "the number of monomials in a linear form")
            for (form, exponent), a in first.items():
                for (other, more), b in rest.items():
                    self._add(total, form + other, exponent + more, self.roots.times(a, b))
                    self._add(
                        total, form - other, exponent + more + other, self.roots.times(a, self.roots.conjugate(b))
                    )
        return total

    def _of_one_window(self, value: Polynomial, window: Window) -> Traces:
        roots, phi = self.roots, self._phi_at_zero(window.sequence)
        norm, phis = roots.norm(phi), [univariate([1])]
        found: Traces = {}
        for degree in {degree_of(m) for m in value.terms}:
            while len(phis) <= degree:
                phis.append(roots.times(phis[-1], phi))
            form = [value.coefficient(m) for m in monomials(self.ring.variables.slots(window), degree)]
            for k, c in enumerate(roots.decompose(form)):
                if c.degree() >= 0:
                    weight = scaled(roots.times(c, phis[degree - 2 * k]), power(norm, k))
                    self._add(found, (degree - 2 * k) * window.form, k * window.form, weight)
        return found

    def _add(self, traces: Traces, form: sp.Expr, exponent: sp.Expr, c: Univariate) -> None:
        charge(100, "trading products for multiple indices")
        if form.could_extract_minus_sign():  # r^ℓ = (−B)^ℓ·r̄^(−ℓ)
            form, exponent, c = -form, exponent + form, self.roots.conjugate(c)
        traces[form, exponent] = traces[form, exponent] + c if (form, exponent) in traces else c

    def _written(self, traces: Traces, base: RingSequence) -> Polynomial:
        ring, roots = self.ring, self.roots
        inverse, other_root = roots.inverse(self._phi_at_zero(base)), univariate([roots.a, -ONE])
        parts = []
        for (form, exponent), c in traces.items():
            if form == 0:
                part = Polynomial.constant(roots.trace(c))
            else:
                c = roots.times(c, inverse)
                weights = [-roots.trace(roots.times(c, other_root)), roots.trace(c)]
                part = Polynomial.linear(ring.variables.slots(Window(base, form)), weights)
            parts.append(part.times(ONE, ring.power_of(-roots.b, exponent) if exponent != 0 else CONSTANT))
        return Polynomial.sum(parts)


def _explicit(ring: Ring, value: Polynomial, window: Window) -> Polynomial:
    """Products with a sequence that has a single root, which is a polynomial times a power."""
    solution = window.sequence.solution
    recurrence = solution.minimal_recurrence()
    if recurrence.order and [p.degree() for p, _ in recurrence.classes] != [1]:
        return value
    images = dict.fromkeys(ring.variables.slots(window), Polynomial())
    spectrum, index = Spectrum(recurrence), ring.polynomial(window.form)
    for roots in spectrum.classes:
        ratio = ring.power_of(roots.recurrence.signature[0], window.form)
        for t, slot in enumerate(images):
            first = solution.tails(t, recurrence.order)
            parts = ((index**h).times(spectrum.amplitude(roots, h, first)[0], ratio) for h in range(roots.multiplicity))
            images[slot] = Polynomial.sum(parts)
    own = mask(
        v for w in ring.variables.windows(value) if w.sequence is window.sequence for v in ring.variables.slots(w)
    )
    products = Polynomial({m: c for m, c in value.terms.items() if degree_of(m & own) > 1})
    return value - products + products.substitute(images)


def _fitted(ring: Ring, value: Polynomial, window: Window) -> Polynomial:
    """Products in one window as Σ (±1)^ℓ·ℓʰ·F(k·ℓ + t) where possible, decided by enough values."""
    sequence, slots = window.sequence, ring.variables.slots(window)
    tail, index, parts = sequence.solution.tail, ring.polynomial(window.form), []
    for cofactor, part in value.by_cofactor(slots).items():
        degree = part.degree()
        powers = range(degree * (sequence.recurrence.multiplicity - 1) + 1)
        terms = [(k, t) for k in range(degree + 1) for t in range(sequence.order if k else 1)]
        keys = [(h, sign, k, t) for h in powers for sign in (ONE, -ONE) for k, t in terms]
        count = len(keys) + multisets(sequence.order + 1, degree)  # the dimension of a space closed under the shift
        if degree > 1 and count <= _MAX_FITTED:
            columns = [[i**h * s**i * (tail(k * i + t) if k else ONE) for i in range(count)] for h, s, k, t in keys]
            weights = combination(columns, [ring.at_shift(part, window, i).constant_term() for i in range(count)])
            if weights is not None:
                part = Polynomial.sum(
                    (index**h * ring.term(sequence, k * window.form + t) if k else index**h).times(
                        w, ring.power_of(s, window.form)
                    )
                    for (h, s, k, t), w in zip(keys, weights, strict=True)
                    if w
                )
        parts.append(part.times(ONE, cofactor))
    return Polynomial.sum(parts)
