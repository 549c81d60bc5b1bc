"""Where each sequence starts, and from which n each equation holds. The rules are in :doc:`/docs/solving`."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from ...algebra.field import Field
from ...algebra.matrices import dot
from ...budget import charge, require
from ...errors import UnsupportedError, quote
from ..conversion import from_expression
from ..systems import LinearEquation, LinearSystem, Sought, TermAt


@dataclass(frozen=True)
class Ranges:
    """The first index of each sequence, and the first n of each equation."""

    starts: dict[Sought, int]
    firsts: tuple[int, ...]
    #: One sentence for each equation that a first value breaks.
    notes: tuple[str, ...]


def ranges_of(system: LinearSystem) -> Ranges:
    """Apply the rules."""
    named = _named_places(system)
    floors = _floors(system, named)
    firsts = [_first(equation, floors, system.n) for equation in system.equations]
    used = list(named)
    for equation, first in zip(system.equations, firsts, strict=True):
        used += _moving_terms(equation, first)
    starts = {s: min((index for own, index in used if own == s), default=floors[s]) for s in system.sequences}
    ends = {sequence: _end_of_run(system, TermAt(sequence, start)) for sequence, start in starts.items()}
    notes = []
    for i, equation in enumerate(system.equations):
        broken = _last_broken(system, equation, firsts[i], ends) if equation.source.least is None else None
        if broken is None:
            continue
        firsts[i] = broken + 1
        is_base_case = any(broken + h.reach < h.lowest for h in equation.histories)
        if not is_base_case:
            notes.append(
                f"the given values break {quote(equation.source.expr)} = 0 at {quote(system.n)} = {broken}, "
                f"so it is taken to hold for {quote(system.n)} >= {broken + 1}"
            )
    return Ranges(starts, tuple(firsts), tuple(notes))


def _named_places(system: LinearSystem) -> list[TermAt]:
    """The terms that the problem names by an integer index, or by a range that it states."""
    places = [place for condition in system.conditions for place in condition.places]
    for equation in system.equations:
        places += equation.fixed
        places += [TermAt(history.sequence, history.lowest) for history in equation.histories]
        if equation.source.least is not None:
            places += _moving_terms(equation, equation.source.least)
    return places


def _moving_terms(equation: LinearEquation, n: int) -> list[TermAt]:
    return [TermAt(sequence, n + shift) for sequence, shift in equation.moving]


def _floors(system: LinearSystem, named: list[TermAt]) -> dict[Sought, int]:
    """The least index named, for all sequences. One with no term named goes lower if the others need it to."""
    floor = min((place.at for place in named), default=0)
    anchored = {place.sequence for place in named}
    floors = dict.fromkeys(system.sequences, floor)
    for equation in system.equations:
        shifts = [shift for sequence, shift in equation.moving if sequence in anchored]
        if shifts and equation.source.least is None:
            for sequence, index in _moving_terms(equation, floor - min(shifts)):
                floors[sequence] = min(floors[sequence], index)
    return floors


def _first(equation: LinearEquation, floors: dict[Sought, int], n: sp.Symbol) -> int:
    """The stated first n, or the least at which all terms exist and no sum runs backwards."""
    empty = [history.lowest - 1 - history.reach for history in equation.histories]
    least = equation.source.least
    if least is None:
        return max([*empty, *(floors[sequence] - shift for sequence, shift in equation.moving)])
    if empty and least < max(empty):
        raise UnsupportedError(
            f"at {quote(n)} = {least} a sum in {quote(equation.source.expr)} has reversed limits; "
            f"state the recurrence for {quote(n)} >= {max(empty)}"
        )
    return least


def _end_of_run(system: LinearSystem, start: TermAt) -> int:
    """The first index from ``start`` on whose term is not given."""
    index = start.at
    while TermAt(start.sequence, index) in system.given:
        index += 1
    require("order", index - start.at, "the number of first values")
    return index


def _last_broken(system: LinearSystem, equation: LinearEquation, first: int, ends: dict[Sought, int]) -> int | None:
    """The last n at which ``equation`` holds only terms below their ``ends``, all given, and is false."""
    stop = min(ends[sequence] - shift for sequence, shift in equation.reaches)
    if equation.fixed or stop <= first:
        return None
    field = Field()
    given = {place: field.convert(value) for place, value in system.given.items()}
    coefficients = [field.convert(c) for c in equation.moving.values()]
    forcing = from_expression(equation.forcing, system.n, "f", first).solution(field)
    kernels = [from_expression(h.kernel, system.n, "k", -h.reach).solution(field) for h in equation.histories]
    for n in reversed(range(first, stop)):
        weights = list(coefficients)
        places = _moving_terms(equation, n)
        for history, kernel in zip(equation.histories, kernels, strict=True):
            for m in range(history.lowest, n + history.reach + 1):
                weights.append(kernel.value(n - m))
                places.append(TermAt(history.sequence, m))
        charge(5 * len(places), "comparing the first values with the recurrence")
        if dot(weights, [given[place] for place in places]) + forcing.value(n):
            return n
    return None
