"""The moves of the search for a short form. Each is an exact identity of sequences."""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from ..algebra.polynomial import Monomial, Polynomial, Variable, monomials
from ..algebra.recurrence import Solution
from ..algebra.scalars import ONE, Scalar, is_rational, poles, power
from ..ring.order import Shape, dimension
from ..ring.ring import Ring
from ..ring.variables import RingSequence, Window
from .lengths import Lengths
from .matching import Equivalent, eliminate_terms, has_invariants, invariants
from .placement import Placement, term_windows

#: The dimension times the degree of a part whose windows are moved.
_MAX_MOVED = 1_000
#: Moving costs this many times more with parameters.
_PARAMETER_WEIGHT = 20


class Means(Enum):
    """What a rewriting used, besides shifts and relations. The explanation finds those by itself."""

    MINIMAL = auto()  # a shorter recurrence
    LINEAR = auto()  # products traded for multiple indices
    ADDITION = auto()  # the reverse
    SINGLE_ROOT = auto()  # a polynomial times a power in place of a term
    BINET = auto()


class Option(NamedTuple):
    """One way to write a value, and what it takes to get there."""

    value: Polynomial
    means: tuple[Means, ...] = ()

    def after(self, earlier: tuple[Means, ...]) -> Option:
        return Option(self.value, tuple(dict.fromkeys(earlier + self.means)))


def by_shape(ring: Ring, value: Polynomial) -> dict[Shape, Polynomial]:
    """``value`` in parts that have the same degree in each window. Plain powers do not count."""
    parts: dict[Shape, dict[Monomial, Scalar]] = {}
    for monomial, c in value.terms.items():
        degrees = ring.variables.shape(monomial).items()
        shape = frozenset((window, degree) for window, degree in degrees if not window.sequence.exponential)
        parts.setdefault(shape, {})[monomial] = c
    return {shape: Polynomial(terms) for shape, terms in parts.items()}


def with_minimal_recurrences(ring: Ring, value: Polynomial) -> tuple[Option, dict[RingSequence, RingSequence]]:
    """``value`` with each sequence that obeys a shorter recurrence moved to it; and, for each new one, the old."""
    images: dict[Variable, Polynomial] = {}
    declared = {}
    for window in term_windows(ring, value):
        if (shorter := _minimal_sequence(ring, window.sequence)) is not None:
            declared[shorter] = window.sequence
            for shift, variable in enumerate(ring.variables.slots(window)):
                images[variable] = ring.term(shorter, window.form + shift)
    return Option(value.substitute(images), (Means.MINIMAL,) if declared else ()), declared


def _minimal_sequence(ring: Ring, sequence: RingSequence) -> RingSequence | None:
    """``sequence`` with its minimal recurrence, if that is shorter and may be used."""
    if sequence.solution.has_preperiod or ring.is_generic(sequence):
        return None
    recurrence = sequence.solution.minimal_recurrence()
    if recurrence.order == sequence.order:
        return None
    solution = Solution(recurrence.signature, sequence.solution.two_sided_terms(0, recurrence.order))
    return ring.sequences.get((sequence, Means.MINIMAL), lambda: RingSequence(solution, sequence.term, sequence.least))


def with_raised_powers(placement: Placement, lengths: Lengths, value: Polynomial) -> Polynomial:
    """``value`` with its powers merged, and with x·xⁿ as x^(n+1)."""
    ring = placement.ring
    value = ring.normalise(value)
    for window in ring.variables.windows(value):
        if not window.sequence.exponential:
            continue
        if is_rational(window.sequence.ratio):
            value = ring.rebase(value, {window: placement.admissible(window, 0)})
            continue
        shifts = dict.fromkeys([0, placement.centre(window), 1, 2])
        options = [ring.rebase(value, {window: placement.admissible(window, shift)}) for shift in shifts]
        value = min(options, key=lambda option: (len(poles(option.terms.values())), lengths.over_denominator(option)))
    return value


def with_moved_windows(placement: Placement, lengths: Lengths, shape: Shape, part: Polynomial) -> Iterator[Polynomial]:
    """``part`` with its windows moved one after another, each to its best shift. None adds a denominator."""
    ring = placement.ring
    degree = sum(count for _, count in shape)
    best = ring.rebase(part, {window: placement.admissible(window, 0) for window, _ in shape})
    yield best
    weight = 1 if all(map(is_rational, part.terms.values())) else _PARAMETER_WEIGHT
    work = dimension(shape) * degree * weight
    if work > _MAX_MOVED or dimension(shape) * degree * degree > 2 * _MAX_MOVED:
        return
    for window, _ in sorted(shape, key=ring.place):
        ranked = _ranked_shifts(placement, lengths, best, window, is_small=work < _MAX_MOVED / 4)
        best = min([best, *(value for _, value in ranked[:1])], key=lengths.polynomial)
        if len(shape) == 1 and not placement.universal and has_invariants(window.sequence, degree):
            relations = invariants(ring, window, degree)
            for shift, value in ranked[:3] if relations else ():
                yield _apply_relations(ring, lengths, value, window, degree, shift, relations)
    yield best


def _ranked_shifts(
    placement: Placement, lengths: Lengths, value: Polynomial, window: Window, *, is_small: bool
) -> list[tuple[int, Polynomial]]:
    """Shifts of ``window`` near its centre, each with ``value`` written there, shortest first."""
    centre = placement.centre(window)
    reach = min(window.sequence.order, 3)
    shifts = [0, *range(centre - reach, centre + 2)] if is_small else [centre, centre - 1]
    found = []
    for shift in dict.fromkeys(placement.admissible(window, shift) for shift in shifts):
        moved = placement.ring.rebase(value, {window: shift})
        if not poles(moved.terms.values()):
            found.append((shift, moved))
    return sorted(found, key=lambda pair: lengths.polynomial(pair[1]))


def _apply_relations(
    ring: Ring,
    lengths: Lengths,
    part: Polynomial,
    window: Window,
    degree: int,
    offset: int,
    relations: list[Equivalent],
) -> Polynomial:
    """``part``, which is in the window at ``offset``, shortened by the ``relations`` of the window at 0."""
    slots = ring.variables.slots(window, offset)
    basis = monomials(slots, degree)
    moved = []
    for value, vector in relations:  # c·λ^ℓ at offset 0 is c·λ^offset·λ^ℓ here
        for own in ring.variables.windows(value):
            value = value.times(power(own.sequence.ratio, offset))
        moved.append(Equivalent(ring.normalise(value), vector))
    parts = []
    for cofactor, column in part.by_cofactor(slots).items():
        parts.append(eliminate_terms(column, basis, moved, lengths.polynomial).times(ONE, cofactor))
    return Polynomial.sum(parts)
