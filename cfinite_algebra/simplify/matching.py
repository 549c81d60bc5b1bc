"""Writing a form in one window with one or two well-chosen terms."""

from __future__ import annotations

import itertools
import operator
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import sympy as sp

from ..algebra.matrices import Vector, combination, nullspace, transpose
from ..algebra.polynomial import Monomial, Polynomial, monomials, powers, product_of, unit
from ..algebra.recurrence import Recurrence
from ..algebra.scalars import (
    ONE,
    PRIME,
    ZERO,
    Scalar,
    charge_products,
    involves_alpha,
    is_rational,
    poles,
    power,
    residue,
)
from ..algebra.univariate import Univariate, padded_coefficients, univariate
from ..budget import charge, multisets
from ..ring.ring import Ring
from ..ring.sources import companions
from ..ring.variables import RingSequence, Slot, Window
from .lengths import Lengths
from .placement import Placement, term_windows

# Writing a form in one window with one or two well-chosen terms, or with the help of a relation.

#: The dimension of a space in which relations are used.
MAX_RELATED = 15


class Equivalent(NamedTuple):
    """``value`` equals the form with the coordinates ``vector`` in the window's monomials."""

    value: Polynomial
    vector: Vector


def has_invariants(sequence: RingSequence, degree: int) -> bool:
    """Whether :func:`invariants` is worth trying."""
    recurrence = sequence.recurrence
    is_known = all(map(is_rational, recurrence.signature + sequence.solution.initial))
    is_possible = degree > 1 or len(recurrence.classes) > 1
    return is_known and is_possible and multisets(sequence.order, degree) <= MAX_RELATED


def invariants(ring: Ring, window: Window, degree: int) -> list[Equivalent]:
    """The forms in a window that are a constant times a power, like Cassini's. The recurrence is rational."""
    slots = ring.variables.slots(window)
    basis = monomials(slots, degree)
    step = {}  # the powers of each slot after one shift
    for t, variable in enumerate(slots):
        following = ring.in_window(Slot(window, t + 1))
        step[variable] = list(itertools.accumulate([following] * degree, operator.mul))
    columns = []
    for monomial in basis:
        image = Polynomial.product(step[variable][exponent - 1] for variable, exponent in powers(monomial))
        columns.append([image.coefficient(m) for m in basis])
    matrix = transpose(columns)
    found = []
    for ratio in _rational_ratios(window.sequence.recurrence, degree):
        gap = [list(row) for row in matrix]
        for i, row in enumerate(gap):
            row[i] -= ratio
        for vector in nullspace(gap).values():
            at_zero = ring.at_shift(_form(basis, vector), window, 0)
            value = at_zero.times(ONE, ring.power_of(ratio, window.form))
            found.append(Equivalent(value, vector))
    return found


def _rational_ratios(recurrence: Recurrence, degree: int) -> list[Scalar]:
    """The products of ``degree`` roots to look for: ±1, and a power of the norm."""
    ratios: list[Scalar] = [ONE, -ONE]
    if degree % recurrence.order == 0:
        norm = (-ONE) ** recurrence.order * recurrence.characteristic[0]
        ratio = power(norm, degree // recurrence.order)
        if ratio not in ratios:
            ratios.append(ratio)
    return ratios


def _form(basis: list[Monomial], vector: Vector) -> Polynomial:
    """The polynomial with the coordinates ``vector``."""
    return Polynomial(dict(zip(basis, vector, strict=True)))


def eliminate_terms(
    form: Polynomial, basis: list[Monomial], relations: list[Equivalent], cost: Callable[[Polynomial], int]
) -> Polynomial:
    """``form`` after each relation has been used to remove the term whose removal shortens it most."""
    for value, vector in relations:
        zero = _form(basis, vector) - value
        options = [form]
        for monomial, c in zip(basis, vector, strict=True):
            if c and monomial in form.terms:
                options.append(form + zero.times(-form.terms[monomial] / c))
        form = min(options, key=cost)
    return form


def direction(residues: list[int]) -> tuple[int, ...] | None:
    """The same key for proportional vectors modulo the prime; None for the zero vector."""
    lead = next((x for x in residues if x), None)
    if lead is None:
        return None
    scale = pow(lead, -1, PRIME)
    return tuple(x * scale % PRIME for x in residues)


class Dictionary:
    """Terms to choose from. Arithmetic modulo a prime finds candidates; exact arithmetic confirms them."""

    def __init__(self, entries: Iterable[Equivalent]) -> None:
        self.entries = list(entries)
        self._residues = [list(map(residue, entry.vector)) for entry in self.entries]

    def matches(self, target: Vector, most: int) -> Iterator[Polynomial]:
        """The ways to write ``target`` with one entry, or else up to ``most`` ways with two."""
        charge(len(self.entries) * (10 + len(target)), "looking for a short form")
        wanted = list(map(residue, target))
        if not any(wanted):
            return
        rests = list(zip(self.entries, self._modulo(wanted), strict=True))
        choices: Iterable[tuple[Equivalent, ...]] = [(entry,) for entry, rest in rests if not any(rest)]
        if most and not choices and all(map(is_rational, target)):
            classes: dict[tuple[int, ...] | None, list[Equivalent]] = {}
            for entry, rest in rests:
                classes.setdefault(direction(rest), []).append(entry)
            choices = itertools.islice(_pairs_within(classes.values()), most)
        for choice in choices:
            if weights := _weights([entry.vector for entry in choice], target):
                yield _weighted_sum(choice, weights)

    def _modulo(self, wanted: list[int]) -> Iterator[list[int]]:
        """Each entry modulo the nonzero vector ``wanted``.

        Its own multiples leave 0. Two other entries span it only if they leave the same direction.
        """
        pivot = next(i for i, x in enumerate(wanted) if x)
        for own in self._residues:
            yield [(x * wanted[pivot] - y * own[pivot]) % PRIME for x, y in zip(own, wanted, strict=True)]


def _weighted_sum(entries: Iterable[Equivalent], weights: Vector) -> Polynomial:
    """Σ weight·entry. An entry has a term or two, so this costs little beside finding the ``weights``."""
    terms: dict[Monomial, Scalar] = {}
    for entry, weight in zip(entries, weights, strict=True):
        for monomial, c in entry.value.terms.items():
            terms[monomial] = terms.get(monomial, ZERO) + weight * c
    return Polynomial(terms)


def _weights(vectors: list[Vector], target: Vector) -> Vector | None:
    """As :func:`combination`. Most calls have one vector, or two in the plane, and need no elimination."""
    charge_products(6 * len(target), vectors[0][0], target[0], "looking for a short form")
    if len(vectors) == 1:
        pairs = list(zip(vectors[0], target, strict=True))
        weight = next((y / x for x, y in pairs if x), ZERO)
        return [weight] if all(weight * x == y for x, y in pairs) else None
    if len(target) == 2:
        (a, b), (c, d) = vectors
        x, y = target
        if determinant := a * d - b * c:
            return [(x * d - y * c) / determinant, (a * y - b * x) / determinant]
    return combination(vectors, target)


def _pairs_within(classes: Iterable[list[Equivalent]]) -> Iterator[tuple[Equivalent, Equivalent]]:
    """The pairs of entries from one class, those of early entries first."""
    for entries in classes:
        for k, second in enumerate(entries):
            for first in entries[:k]:
                yield first, second


# The move that lets one or two shifted terms, or products of them, do the work of a whole window.

#: The dimension of a space in which products of shifted terms are tried.
MAX_PRODUCTS = 6
_MAX_ORDER = 24
#: The multipliers of one window, such as powers of n, that get shifts of their own.
_MAX_COLUMNS = 8
#: The two-term choices that one search tries in all.
_PAIRS = 400


class Matcher:
    """Serves one search: it keeps the dictionaries that it has built, and counts the choices that it has tried."""

    def __init__(self, placement: Placement, lengths: Lengths, own: list[RingSequence]) -> None:
        """``own`` are the sequences that the user wrote."""
        self._ring = placement.ring
        self._placement = placement
        self._lengths = lengths
        self._own = own
        self._pairs_left = _PAIRS
        self._dictionaries: dict[tuple[Window, int, int], Dictionary] = {}
        self._relatives: dict[RingSequence, list[tuple[RingSequence, Univariate]]] = {}

    def match_part(self, part: Polynomial, window: Window, degree: int) -> Polynomial | None:
        """A short way to write ``part``, which has this degree in ``window`` alone; None if it is out of reach."""
        sequence = window.sequence
        if sequence.order > _MAX_ORDER or (degree > 1 and multisets(sequence.order, degree) > MAX_PRODUCTS):
            return None
        if any(map(involves_alpha, [*part.terms.values(), *sequence.recurrence.signature, *sequence.solution.initial])):
            return None
        slots = self._ring.variables.slots(window)
        columns = part.by_cofactor(slots)
        if len(columns) > _MAX_COLUMNS:
            return None
        basis = monomials(slots, degree)
        parts = []
        try:
            for cofactor, column in columns.items():
                parts.append(self._column(column, basis, window, degree).times(ONE, cofactor))
        except ZeroDivisionError:  # the prime divides a denominator
            return None
        return Polynomial.sum(parts)

    def _column(self, column: Polynomial, basis: list[Monomial], window: Window, degree: int) -> Polynomial:
        """The shortest way found to write one form in the window."""
        order = window.sequence.order
        target = [column.coefficient(monomial) for monomial in basis]
        near = self._dictionary(window, degree, 1 if degree == 1 else order + 1)
        found = list(near.matches(target, 0))
        if not found and self._pairs_left:
            wide = self._dictionary(window, 1, 4 + 2 * order) if degree == 1 else near
            found = list(wide.matches(target, min(self._pairs_left, _PAIRS // 5)))
            self._pairs_left = max(0, self._pairs_left - max(len(found), 10))
        found = [value for value in found if not poles(value.terms.values())]
        found.append(self._ring.rebase(column, {window: self._placement.admissible(window, 0)}))
        lengths = list(map(self._lengths.polynomial, found))
        least = min(lengths)
        tied = [value for value, length in zip(found, lengths, strict=True) if length == least]
        return min(tied, key=self._is_foreign)

    def _is_foreign(self, value: Polynomial) -> bool:
        """Whether ``value`` holds a sequence that the user did not write."""
        return any(window.sequence not in self._own for window in term_windows(self._ring, value))

    def _dictionary(self, window: Window, degree: int, reach: int) -> Dictionary:
        """Products of terms within ``reach`` of the centre, nearest first."""
        if (window, degree, reach) not in self._dictionaries:
            centre = self._placement.centre(window)
            shifts = sorted({*range(centre - reach, centre + reach + 1), 0, 1}, key=lambda s: (abs(s - centre), -s))
            entries = list(self._terms(window, shifts) if degree == 1 else self._products(window, degree, shifts))
            if not self._placement.universal and has_invariants(window.sequence, degree):
                entries += invariants(self._ring, window, degree)
            self._dictionaries[window, degree, reach] = Dictionary(entries)
        return self._dictionaries[window, degree, reach]

    def _products(self, window: Window, degree: int, shifts: list[int]) -> Iterator[Equivalent]:
        """The products of ``degree`` terms at these ``shifts``, with their coordinates in the window."""
        variables = self._ring.variables
        basis = monomials(variables.slots(window), degree)
        slots = [Slot(window, shift) for shift in shifts if self._placement.admits(window, shift)]
        products: dict[tuple[Slot, ...], Polynomial] = {(slot,): self._ring.in_window(slot) for slot in slots}
        for count in range(2, degree + 1):
            for choice in itertools.combinations_with_replacement(slots[: 10 - degree], count):
                products[choice] = products[choice[:-1]] * products[choice[-1:]]
        for choice in itertools.combinations_with_replacement(slots[: 10 - degree], degree):
            product = products[choice]
            monomial = product_of(unit(variables.number(slot)) for slot in choice)
            yield Equivalent(Polynomial({monomial: ONE}), [product.coefficient(m) for m in basis])

    def _terms(self, window: Window, shifts: list[int]) -> Iterator[Equivalent]:
        """The terms of the sequence and of its relatives at these ``shifts``, with their coordinates in the window."""
        sequence = window.sequence
        recurrence = sequence.recurrence
        if sequence not in self._relatives:
            self._relatives[sequence] = self._relatives_of(sequence)
        for shift in shifts:
            for relative, weights in self._relatives[sequence]:
                slot = Slot(Window(relative, window.form), shift)
                if self._placement.admits(*slot):
                    remainder = recurrence.remainder(shift)
                    if relative is not sequence:
                        remainder = weights * remainder % recurrence.characteristic
                    term = Polynomial.variable(self._ring.variables.number(slot))
                    yield Equivalent(term, padded_coefficients(remainder, sequence.order))

    def _relatives_of(self, sequence: RingSequence) -> list[tuple[RingSequence, Univariate]]:
        """``sequence`` and the others with its recurrence, each as a polynomial in the shift applied to it."""
        ring, order = self._ring, sequence.order
        found = [(sequence, univariate([1]))]
        if self._placement.universal:
            return found
        others = [s for s in self._own if s is not sequence and s.least is None and not s.exponential]
        if sequence.recurrence.signature == [ONE, ONE] and not sequence.solution.has_preperiod:
            others += companions(ring, (sp.fibonacci, sp.lucas), (), [sequence], others)
        values = sequence.solution.two_sided_terms(0, 2 * order)
        shifted = [values[t : t + order] for t in range(order)]
        for other in dict.fromkeys(others):
            if other.recurrence.characteristic != sequence.recurrence.characteristic:
                continue
            if ring.is_generic(other) or ring.is_generic(sequence):
                continue
            if weights := combination(shifted, other.solution.two_sided_terms(0, order)):
                found.append((other, univariate(weights)))
        return found
