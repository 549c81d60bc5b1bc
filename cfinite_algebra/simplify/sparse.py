"""Writing a form in one window with one or two well-chosen terms, or with the help of a relation."""

from __future__ import annotations

import itertools
import operator
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from ..algebra.matrices import Vector, combination, nullspace, transpose
from ..algebra.monomials import Monomial, monomials, powers
from ..algebra.polynomial import Polynomial
from ..algebra.recurrence import Recurrence
from ..algebra.scalars import ONE, PRIME, ZERO, Scalar, charge_products, is_rational, power, residue
from ..budget import charge, multisets
from ..ring.ring import Ring
from ..ring.sequence import RingSequence
from ..ring.variables import Slot, Window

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
