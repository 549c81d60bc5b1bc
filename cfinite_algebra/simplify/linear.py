"""Products of terms as terms at multiple indices, and the converse."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import product
from typing import NamedTuple

import sympy as sp

from ..algebra.matrices import combination, inverse
from ..algebra.polynomial import CONSTANT, Polynomial, Variable, degree_of, mask, monomials
from ..algebra.quadratic import BinaryForms, QuadraticRoots, Surd
from ..algebra.recurrence import Recurrence
from ..algebra.scalars import ONE, Scalar, is_rational, poles, power
from ..budget import charge, multisets, require
from ..domains.indices import unknowns
from ..ring.ring import Ring
from ..ring.variables import RingSequence, Window
from ..sums.greene_wilf.roots import Spectrum

# Products of terms traded for terms at multiple indices.
#
# For order 2 with distinct roots, a term is Tr(c·r^ℓ), and
# Tr(a·r^ℓ)·Tr(b·r^k) = Tr(ab·r^(ℓ+k)) + (−B)^k·Tr(a·b̄·r^(ℓ−k)). Proof: :doc:`/proofs/forms`.

#: Σ (−B)^k·Tr(c·r^ℓ), as {(ℓ, k): c}.
Traces = dict[tuple[sp.Expr, sp.Expr], Surd]

#: Beyond order 2 a linear form is rare; it is looked for only in spaces up to this dimension.
_MAX_FITTED = 150


class _Trace(NamedTuple):
    """The term (−B)^exponent·Tr(c·r^form)."""

    form: sp.Expr
    exponent: sp.Expr
    c: Surd


class _LinearTerm(NamedTuple):
    """The term ℓ^degree·sign^ℓ·F(multiple·ℓ + shift), without F if ``multiple`` is 0."""

    degree: int
    sign: Scalar
    multiple: int
    shift: int


def linear_form(ring: Ring, value: Polynomial) -> Polynomial:
    """``value`` with as few products of terms as its sequences allow."""
    sequences = {window.sequence for window in ring.variables.windows(value)}
    value = linearise(ring, value, sequences)
    for window in ring.variables.windows(value):
        if not window.sequence.exponential:
            rewritten = _write_out_products if window.sequence.order <= 2 else _fit_linear_form
            value = rewritten(ring, value, window)
    return ring.normalise(value)


def linearise(ring: Ring, value: Polynomial, allowed: Iterable[RingSequence]) -> Polynomial:
    """``value`` made linear in each family of ``allowed`` sequences that share one recurrence of order 2."""
    allowed = set(allowed)
    held = dict.fromkeys(window.sequence for window in ring.variables.windows(value))
    families = _families(s for s in held if s in allowed and _has_two_present_roots(s))
    if not families:
        return value
    for family in families:
        value = _Lineariser(ring, family).linearise(value)
    return ring.normalise(value)


def _families(sequences: Iterable[RingSequence]) -> list[list[RingSequence]]:
    """``sequences``, grouped by their recurrences."""
    families: list[list[RingSequence]] = []
    for sequence in sequences:
        characteristic = sequence.recurrence.characteristic
        for family in families:
            if family[0].recurrence.characteristic == characteristic:
                family.append(sequence)
                break
        else:
            families.append([sequence])
    return families


def _slots_of(ring: Ring, windows: Iterable[Window]) -> list[Variable]:
    """The variables of all these windows."""
    return [slot for window in windows for slot in ring.variables.slots(window)]


def _has_two_present_roots(sequence: RingSequence) -> bool:
    """Whether ``sequence`` has order 2, and two distinct roots that both occur in it."""
    recurrence = sequence.recurrence
    if recurrence.order != 2 or recurrence.multiplicity != 1:
        return False
    return sequence.solution.minimal_recurrence().order == 2


class _Lineariser:
    """Sequences that share one recurrence of order 2, with the roots r and r̄."""

    def __init__(self, ring: Ring, members: list[RingSequence]) -> None:
        self.ring = ring
        self.members = members
        self.roots = QuadraticRoots(*members[0].recurrence.signature)
        self._forms = BinaryForms(self.roots)

    def _phi_at_zero(self, sequence: RingSequence) -> Surd:
        """Φ(0) = x₁ − r̄x₀, for the window (x₀, x₁) of ``sequence`` at 0."""
        return self.roots.phi(*sequence.solution.two_sided_terms(0, 2))

    def linearise(self, value: Polynomial) -> Polynomial:
        """``value``, linear in the one member that leaves the fewest poles."""
        windows = self.ring.variables.windows(value)
        own = _slots_of(self.ring, (w for w in windows if w.sequence in self.members))
        parts = value.by_cofactor(own)
        traces = {cofactor: self._traces(part) for cofactor, part in parts.items()}
        options = []
        # Dividing by Φ(0) may add a denominator for one member and not for another.
        for base in self.members:
            terms = (self._write_traces(t, base).times(ONE, m) for m, t in traces.items())
            written = Polynomial.sum(terms)
            count = len(poles(written.terms.values()))
            if not count:
                return written
            options.append((count, written))
        _, best = min(options, key=lambda option: option[0])
        return best

    def _traces(self, value: Polynomial) -> Traces:
        """A polynomial in the members' windows, as a sum of traces."""
        windows = self.ring.variables.windows(value)
        if not windows:
            return {(sp.S.Zero, sp.S.Zero): Surd(value.constant_term() / 2)}
        return self._collect_traces(self._traces_of_windows(value, windows))

    def _traces_of_windows(self, value: Polynomial, windows: list[Window]) -> Iterator[_Trace]:
        """The traces that add up to ``value``: the first window's times the others'."""
        others = mask(_slots_of(self.ring, windows[1:]))
        for monomial, part in value.split(others).items():
            first = self._collect_traces(self._traces_of_one_window(part, windows[0]))
            if monomial:
                rest = self._traces(Polynomial({monomial: ONE}))
                yield from self._products(first, rest)
            else:
                for (form, exponent), c in first.items():
                    yield _Trace(form, exponent, c)

    def _products(self, left: Traces, right: Traces) -> Iterator[_Trace]:
        """The traces that add up to ``left``·``right``, by the rule above."""
        roots = self.roots
        count = len(left) * len(right)
        require("monomials", count, "the number of monomials in a linear form")
        for (form, exponent), a in left.items():
            for (other, more), b in right.items():
                yield _Trace(form + other, exponent + more, roots.times(a, b))
                crossed = roots.times(a, roots.conjugate(b))
                yield _Trace(form - other, exponent + more + other, crossed)

    def _traces_of_one_window(self, value: Polynomial, window: Window) -> Iterator[_Trace]:
        """The traces that add up to ``value``, which holds only ``window``."""
        roots = self.roots
        phi = self._phi_at_zero(window.sequence)
        norm = roots.norm(phi)
        phi_powers = [Surd(ONE)]
        for degree in {degree_of(m) for m in value.terms}:
            while len(phi_powers) <= degree:
                phi_powers.append(roots.times(phi_powers[-1], phi))
            basis = monomials(self.ring.variables.slots(window), degree)
            form = [value.coefficient(m) for m in basis]
            for k, c in enumerate(self._forms.decompose(form)):
                if not c.is_zero:
                    multiple = degree - 2 * k
                    weight = roots.times(c, phi_powers[multiple]).scale(power(norm, k))
                    yield _Trace(multiple * window.form, k * window.form, weight)

    def _collect_traces(self, terms: Iterable[_Trace]) -> Traces:
        """The sum of ``terms``, with no minus sign in front of an index."""
        traces: Traces = {}
        for form, exponent, c in terms:
            charge(100, "trading products for multiple indices")
            if form.could_extract_minus_sign():  # r^ℓ = (−B)^ℓ·r̄^(−ℓ)
                exponent += form
                form = -form
                c = self.roots.conjugate(c)
            if (form, exponent) in traces:
                c = traces[form, exponent].plus(c)
            traces[form, exponent] = c
        return traces

    def _write_traces(self, traces: Traces, base: RingSequence) -> Polynomial:
        """``traces`` as a linear polynomial in windows of ``base``."""
        ring, roots = self.ring, self.roots
        inverse = roots.inverse(self._phi_at_zero(base))
        other_root = Surd(roots.a, -ONE)
        parts = []
        for (form, exponent), c in traces.items():
            if form == 0:
                part = Polynomial.constant(roots.trace(c))
            else:
                c = roots.times(c, inverse)
                weights = [-roots.trace(roots.times(c, other_root)), roots.trace(c)]
                slots = ring.variables.slots(Window(base, form))
                part = Polynomial.linear(slots, weights)
            norm_power = ring.power_of(-roots.b, exponent) if exponent != 0 else CONSTANT
            parts.append(part.times(ONE, norm_power))
        return Polynomial.sum(parts)


def without_repeated_roots(ring: Ring, value: Polynomial) -> Polynomial:
    """``value`` with each known two-sided sequence that has one root, rational and repeated, written out."""
    images: dict[Variable, Polynomial] = {}
    for window in ring.variables.windows(value):
        sequence, recurrence = window.sequence, window.sequence.recurrence
        if sequence.order < 2 or sequence.least is not None or not all(map(is_rational, recurrence.signature)):
            continue
        if recurrence.multiplicity == sequence.order and not ring.is_generic(sequence):
            images |= _polynomials_times_power(ring, window)
    return ring.normalise(value.substitute(images)) if images else value


def _write_out_products(ring: Ring, value: Polynomial, window: Window) -> Polynomial:
    """``value`` with products of terms written as polynomials times powers, if their sequence has a single root."""
    recurrence = window.sequence.solution.minimal_recurrence()
    if recurrence.order and [p.degree() for p, _ in recurrence.classes] != [1]:
        return value
    windows = [w for w in ring.variables.windows(value) if w.sequence is window.sequence]
    own = mask(_slots_of(ring, windows))
    products = Polynomial({m: c for m, c in value.terms.items() if degree_of(m & own) > 1})
    return value - products + products.substitute(_polynomials_times_power(ring, window))


def _polynomials_times_power(ring: Ring, window: Window) -> dict[Variable, Polynomial]:
    """The terms in the window of a sequence with at most one root, written out."""
    solution = window.sequence.solution
    recurrence = solution.minimal_recurrence()
    images = dict.fromkeys(ring.variables.slots(window), Polynomial())
    spectrum = Spectrum(recurrence)
    index = ring.polynomial(window.form)
    for roots in spectrum.classes:
        ratio = ring.power_of(roots.recurrence.signature[0], window.form)
        for t, slot in enumerate(images):
            first = solution.two_sided_terms(t, recurrence.order)
            parts = []
            for h in range(roots.multiplicity):
                amplitude = spectrum.amplitude(roots, h, first)[0]
                parts.append((index**h).times(amplitude, ratio))
            images[slot] = Polynomial.sum(parts)
    return images


def _fit_linear_form(ring: Ring, value: Polynomial, window: Window) -> Polynomial:
    """Products in one window as Σ (±1)^ℓ·ℓʰ·F(k·ℓ + t) where possible, decided by enough values."""
    slots = ring.variables.slots(window)
    index = ring.polynomial(window.form)
    parts = []
    for cofactor, part in value.by_cofactor(slots).items():
        parts.append(_fitted_part(ring, part, window, index).times(ONE, cofactor))
    return Polynomial.sum(parts)


def _fitted_part(ring: Ring, part: Polynomial, window: Window, index: Polynomial) -> Polynomial:
    """``part``, which holds only the window at ``index``, made linear if it can be."""
    sequence = window.sequence
    degree = part.degree()
    candidates = _candidates(sequence, degree)
    # The dimension of a space that holds them all and is closed under the shift.
    count = len(candidates) + multisets(sequence.order + 1, degree)
    if degree <= 1 or count > _MAX_FITTED:
        return part
    columns = [_values(candidate, sequence, count) for candidate in candidates]
    target = [ring.at_shift(part, window, i).constant_term() for i in range(count)]
    weights = combination(columns, target)
    if weights is None:
        return part
    terms = []
    for candidate, weight in zip(candidates, weights, strict=True):
        if weight:
            term = index**candidate.degree
            if candidate.multiple:
                place = candidate.multiple * window.form + candidate.shift
                term *= ring.term(sequence, place)
            terms.append(term.times(weight, ring.power_of(candidate.sign, window.form)))
    return Polynomial.sum(terms)


def _candidates(sequence: RingSequence, degree: int) -> list[_LinearTerm]:
    """The terms that a linear form of a product of ``degree`` terms may hold."""
    places = [(0, 0), *product(range(1, degree + 1), range(sequence.order))]
    highest = degree * (sequence.recurrence.multiplicity - 1)
    choices = product(range(highest + 1), (ONE, -ONE), places)
    return [_LinearTerm(h, sign, *place) for h, sign, place in choices]


def _values(candidate: _LinearTerm, sequence: RingSequence, count: int) -> list[Scalar]:
    """``candidate`` at ℓ = 0, …, count − 1."""
    degree, sign, multiple, shift = candidate
    values = []
    for i in range(count):
        term = sequence.solution.two_sided_term(multiple * i + shift) if multiple else ONE
        values.append(i**degree * sign**i * term)
    return values


# Theorem 2's form: F(a·n + t) as a polynomial of degree a in F(n), …, F(n + D − 1).
#
# The remainder u(n) of xⁿ modulo the minimal polynomial is linear in the window at n, and
# u(a·n) = u(n)^a. That holds with repeated roots too, so the degree in n stays that of the window
# form, where Theorem 2's printed bound fails. Proof: :doc:`/proofs/forms`.


def powers_form(ring: Ring, value: Polynomial) -> Polynomial:
    """``value`` with every window at a single symbol, or at its negative."""
    reach = {}  # the degree that one term of a window will have
    for window in ring.variables.windows(value):
        if not window.sequence.exponential:
            reach[window] = sum(map(abs, unknowns(window.form).values()))
    for monomial in value.terms:
        shape = ring.variables.shape(monomial)
        windows = [window for window in shape if window in reach]
        degree = sum(shape[window] * reach[window] for window in windows)
        order = max((window.sequence.order for window in windows), default=1)
        require("monomials", multisets(order, degree), "the number of monomials in the powers form")
    images: dict[Variable, Polynomial] = {}
    for window, count in reach.items():
        is_backwards = min(unknowns(window.form).values()) < 0
        if is_backwards and window.sequence.least is not None:
            continue  # tribonacci(-m) would not evaluate
        if count > 1:
            images |= _window_in_powers(ring, window)
    return value.substitute(images)


def _window_in_powers(ring: Ring, window: Window) -> dict[Variable, Polynomial]:
    """Each term of ``window`` as a polynomial in the windows at its index's symbols."""
    sequence = window.sequence
    recurrence = sequence.solution.minimal_recurrence()
    order = recurrence.order
    if not order:
        return dict.fromkeys(ring.variables.slots(window), Polynomial())
    values = sequence.solution.two_sided_terms(0, order + sequence.order)
    hankel_inverse = inverse([values[t : t + order] for t in range(order)])
    remainder = [Polynomial.constant(1)]
    for atom, weight in unknowns(window.form).items():
        form = atom if weight > 0 else -atom
        slots = ring.variables.slots(Window(sequence, form))[:order]
        step = [Polynomial.linear(slots, row) for row in hankel_inverse]
        for _ in range(abs(weight)):
            remainder = _multiply_remainders(remainder, step, recurrence)
    images = {}
    for t, slot in enumerate(ring.variables.slots(window)):
        terms = (u.times(values[t + i]) for i, u in enumerate(remainder))
        images[slot] = Polynomial.sum(terms)
    return images


def _multiply_remainders(a: list[Polynomial], b: list[Polynomial], recurrence: Recurrence) -> list[Polynomial]:
    """The product of two remainders modulo the characteristic polynomial."""
    parts: list[list[Polynomial]] = [[] for _ in b]
    for k in range(len(a) + len(b) - 1):
        products = (a[i] * b[k - i] for i in range(len(a)) if 0 <= k - i < len(b))
        coefficient = Polynomial.sum(products)
        for part, weight in zip(parts, recurrence.shift(k), strict=True):
            part.append(coefficient.times(weight))
    return list(map(Polynomial.sum, parts))
