"""Writing a form in one window with one or two well-chosen terms, or with the help of a relation."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from ..algebra.matrices import Vector, combination, nullspace, transpose
from ..algebra.monomials import Monomial, monomials
from ..algebra.polynomial import Polynomial
from ..algebra.scalars import ONE, PRIME, Scalar, is_rational, power, residue
from ..budget import charge, multisets
from ..windows.ring import Ring
from ..windows.sequence import RingSequence
from ..windows.variables import Slot, Window

#: The dimension of a space in which relations are used.
MAX_RELATED = 15


class Equivalent(NamedTuple):
    """``value`` equals the form with the coordinates ``vector`` in the window's monomials."""

    value: Polynomial
    vector: Vector


def has_invariants(sequence: RingSequence, degree: int) -> bool:
    """Whether :func:`invariants` is worth trying."""
    is_known = all(map(is_rational, sequence.recurrence.signature + sequence.solution.initial))
    is_possible = degree > 1 or len(sequence.recurrence.classes) > 1
    return is_known and is_possible and multisets(sequence.order, degree) <= MAX_RELATED


def invariants(ring: Ring, window: Window, degree: int) -> list[Equivalent]:
    """The forms in a window that are a constant times a power, like Cassini's. The recurrence is rational."""
    recurrence, slots = window.sequence.recurrence, ring.variables.slots(window)
    basis = monomials(slots, degree)
    step = {v: ring.in_window(Slot(window, t + 1)) for t, v in enumerate(slots)}
    shifted = [Polynomial({m: ONE}).substitute(step) for m in basis]
    matrix = transpose([[image.coefficient(m) for m in basis] for image in shifted])
    ratios: list[Scalar] = [ONE, -ONE]
    if degree % recurrence.order == 0:
        norm = power((-ONE) ** recurrence.order * recurrence.characteristic[0], degree // recurrence.order)
        ratios += [] if norm in ratios else [norm]
    found = []
    for ratio in ratios:
        gap = [[x - ratio if i == k else x for k, x in enumerate(row)] for i, row in enumerate(matrix)]
        for vector in nullspace(gap).values():
            at_zero = ring.at_shift(Polynomial(dict(zip(basis, vector, strict=True))), window, 0)
            found.append(Equivalent(at_zero.times(ONE, ring.power_of(ratio, window.form)), vector))
    return found


def eliminated(
    form: Polynomial, basis: list[Monomial], relations: list[Equivalent], cost: Callable[[Polynomial], int]
) -> Polynomial:
    """``form`` after each relation has been used to remove the term whose removal shortens it most."""
    for value, vector in relations:
        zero = Polynomial(dict(zip(basis, vector, strict=True))) - value
        pairs = zip(basis, vector, strict=True)
        form = min([form, *(form - zero.times(form.terms[m] / c) for m, c in pairs if c and m in form.terms)], key=cost)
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
        pivot = next((i for i, x in enumerate(wanted) if x), None)
        if pivot is None:
            return
        classes: dict[tuple[int, ...] | None, list[Equivalent]] = {}
        for entry, own in zip(
            self.entries, self._residues, strict=True
        ):  # two entries span the target if parallel modulo it
            rest = [(x * wanted[pivot] - y * own[pivot]) % PRIME for x, y in zip(own, wanted, strict=True)]
            classes.setdefault(direction(rest), []).append(entry)
        choices: Iterable[tuple[Equivalent, ...]] = [(entry,) for entry in classes.get(None, ())]
        if not choices and all(map(is_rational, target)):
            pairs = ((same[i], same[k]) for same in classes.values() for k in range(len(same)) for i in range(k))
            choices = itertools.islice(pairs, most)
        for choice in choices:
            if weights := combination([entry.vector for entry in choice], target):
                yield Polynomial.sum(entry.value.times(w) for entry, w in zip(choice, weights, strict=True))
