"""One new sequence in place of several with the same recurrence, as parallel lines give them."""

from __future__ import annotations

from dataclasses import dataclass

from ....algebra.polynomial import Polynomial
from ....algebra.scalars import ONE, is_rational, shared_denominator
from ....domains.conditions import SideConditions
from ....domains.ranges import SumRange
from ....expressions.term import definitions_in
from ....ring import order, sources
from ....ring.variables import Window
from ...steps import Step
from ...task import Solver, Summed
from .naming import new_sequence, term_of


@dataclass(frozen=True, repr=False)
class Merged(Step):
    """``value`` has the term ``single`` in place of the combination ``several``."""

    title = "Name the combination"
    proof = "binomial"
    several: Polynomial
    single: Polynomial


def merge_sequences(solver: Solver, found: Summed, sum_range: SumRange) -> Summed:
    """``found``, with one term for its new sequences if it is a rational combination of them and something else."""
    ring = solver.ring
    windows = _new_windows(solver, found.value)
    if len(windows) < 2 or not all(_are_alike(windows[0], window) for window in windows):
        return found
    parts = found.value.by_cofactor(slot for window in windows for slot in ring.variables.slots(window))
    several = Polynomial.sum(part - Polynomial.constant(part.constant_term()) for part in parts.values())
    if any(cofactor and part.degree() for cofactor, part in parts.items()) or several.degree() != 1:
        return found
    scale = ONE / shared_denominator(several.terms.values())
    scale = ONE if is_rational(scale) else scale
    scaled = several.times(ONE / scale)
    if not all(map(is_rational, scaled.terms.values())):
        return found
    first, form = windows[0]
    start = max(window.sequence.solution.start for window in windows)
    initial = [order.scalar(ring, _at(solver, scaled, windows, start + t)) for t in range(first.order)]
    single = term_of(ring, new_sequence(solver, first.recurrence, initial, start), form, sum_range)
    single = single.times(Polynomial.constant(scale))
    found += single + Summed(-several, SideConditions(bounds=(form - start,)))
    return found.after(Merged(ring, found.value, several, single.value))


def _new_windows(solver: Solver, value: Polynomial) -> list[Window]:
    ring, given = solver.ring, definitions_in(solver.source)
    new = {
        sources.sequence_of_definition(ring, definition)
        for definition in ring.sequences.definitions()
        if definition not in given
    }
    return [window for window in ring.variables.windows(value) if window.sequence in new]


def _are_alike(a: Window, b: Window) -> bool:
    same_recurrence = a.sequence.recurrence.characteristic == b.sequence.recurrence.characteristic
    return same_recurrence and a.form == b.form and not b.sequence.solution.has_preperiod


def _at(solver: Solver, value: Polynomial, windows: list[Window], place: int) -> Polynomial:
    for window in windows:
        value = solver.ring.at_shift(value, window, place)
    return value
