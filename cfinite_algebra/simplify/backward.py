"""A form that may run a sequence backwards, where its source did not, divides by c_D: :doc:`/proofs/parameters`."""

from __future__ import annotations

import sympy as sp

from ..algebra.polynomial import Polynomial
from ..algebra.scalars import ONE, Scalar, is_rational
from ..domains.inequalities import implies
from ..ring.ring import Ring
from ..ring.variables import RingSequence
from ..sums.offsets import Offsets
from .linear import linearise


def backward_divisions(ring: Ring, source: Polynomial, result: Polynomial, offsets: Offsets) -> list[Scalar]:
    """1/c_D for each sequence that ``result`` may need below its start, although ``source`` does not."""
    slots = ring.variables.slots_in(result).values()
    given = ring.variables.windows(source)
    steps = [(w.sequence, w.form + shift - (w.sequence.least or 0)) for w, shift in slots if w not in given]
    return _divisions(ring, source, steps, offsets)


def backward_divisions_in_roots(ring: Ring, source: Polynomial, offsets: Offsets) -> list[Scalar]:
    """The same for Binet's formula. It raises each root to the power ℓ, and one root is 0 where c_D is."""
    sequences = {window.sequence for window in ring.variables.windows(source)}
    if not any(map(_has_vanishing_coefficient, sequences)):
        return []
    linear = linearise(ring, source, {sequence for sequence in sequences if not ring.is_generic(sequence)})
    return _divisions(ring, source, list(ring.variables.windows(linear)), offsets)


def _has_vanishing_coefficient(sequence: RingSequence) -> bool:
    """Whether its last coefficient is 0 for some parameters."""
    return bool(sequence.least is not None and sequence.order and not is_rational(sequence.recurrence.signature[-1]))


def _divisions(
    ring: Ring, source: Polynomial, steps: list[tuple[RingSequence, sp.Expr]], offsets: Offsets
) -> list[Scalar]:
    """1/c_D for each sequence whose number of ``steps`` may be negative while all terms of ``source`` have values."""
    known = []
    for window in ring.variables.windows(source):
        floor, least = offsets.floor(window), window.sequence.least
        if floor is not None and least is not None:
            known.append(window.form + floor - least)
    divisions = []
    for sequence, count in steps:
        if _has_vanishing_coefficient(sequence) and not implies(known, count, count.free_symbols):
            divisions.append(ONE / sequence.recurrence.signature[-1])
    return divisions
