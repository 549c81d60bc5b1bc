"""All solutions of the equations on their ranges, before any condition."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from ...algebra.field import Field
from ...algebra.matrices import dot
from ...algebra.scalars import ONE
from ...budget import afford, charge, require
from ...errors import InvalidInputError, UnsupportedError, list_in_words, quote
from ...expressions.binding import replace_free
from ...functions import CASES
from ..conversion import from_expression, with_earlier_terms
from ..systems import LinearEquation, LinearSystem, Sought, TermAt
from .conditions import Member, SolutionSet
from .transforms import IMPULSE, NOTHING, ZTransform, invert_matrix

# Where each sequence starts, and from which n each equation holds. The rules are in :doc:`/docs/solving`.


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


# All solutions of the equations, before any condition: :doc:`/proofs/solving`.


@dataclass(frozen=True)
class TransformedEquation:
    """An equation in generating functions: Σ operator·sequence + Σ fixed·term + forcing ends before ``first``."""

    operator: dict[Sought, ZTransform]
    fixed: dict[TermAt, ZTransform]
    forcing: ZTransform
    first: int
    #: The n below ``first`` at which that sum need not be 0.
    exempt: range
    #: Whether the forcing term leaves its own recurrence somewhere, as an impulse or a step does.
    switches: bool

    def is_met_by(self, member: Member) -> bool:
        parts = [self.operator[sequence] * own for sequence, own in member.items()]
        parts += [weight.times(member[sequence][index]) for (sequence, index), weight in self.fixed.items()]
        return sum(parts, self.forcing).ends_before(self.first)


def transform_equation(
    field: Field, n: sp.Symbol, equation: LinearEquation, starts: dict[Sought, int], first: int
) -> TransformedEquation:
    """``equation``, which holds from n = ``first`` on, for sequences that are 0 below their ``starts``."""

    def transform(expr: sp.Expr, start: int) -> ZTransform:
        return ZTransform.of_solution(from_expression(expr, n, "f", start).solution(field))

    lowest = min(starts[sequence] - shift for sequence, shift in equation.reaches)
    require("order", first - lowest, "the order of the recurrence, with the terms before its range")
    operator = dict.fromkeys(starts, NOTHING)
    for (sequence, shift), c in equation.moving.items():
        operator[sequence] += IMPULSE.delay(-shift).times(field.convert(c))
    weights = dict(equation.fixed)
    for history in equation.histories:
        operator[history.sequence] += transform(history.kernel, -history.reach)
        require("order", history.lowest - starts[history.sequence], "the number of terms before a sum")
        for index in range(starts[history.sequence], history.lowest):  # the convolution has these, and the sum has not
            place = TermAt(history.sequence, index)
            weights[place] = weights.get(place, 0) - replace_free(history.kernel, {n: n - index})
    fixed = {place: transform(weight, first) for place, weight in weights.items()}
    switches = any(_switches(field, part, n, first) for part in (equation.forcing, *equation.fixed.values()))
    forcing = transform(equation.forcing, first)
    return TransformedEquation(operator, fixed, forcing, first, range(lowest, first), switches)


def _switches(field: Field, forcing: sp.Expr, n: sp.Symbol, first: int) -> bool:
    """Whether ``forcing`` may break its own recurrence at some n, also below ``first``."""
    if forcing.has(sp.Sum) and forcing.has(*CASES):
        return True
    return bool(forcing != 0) and with_earlier_terms(forcing, n, "f", first).solution(field).has_preperiod


def general_solution(system: LinearSystem, ranges: Ranges, equations: list[TransformedEquation]) -> SolutionSet:
    """Every solution. The unknowns are the exempt values of the equations and their fixed terms."""
    sequences = system.sequences
    unknowns = sum(len(equation.exempt) + len(equation.fixed) for equation in equations)
    free = max(unknowns - len(system.conditions), 0)
    afford(10 * unknowns**2 + 15 * free**2, "solving a recurrence of this order")
    inverse = invert_matrix([[equation.operator[sequence] for sequence in sequences] for equation in equations])
    if inverse is None:
        raise UnsupportedError(
            f"the recurrences do not determine {quote(list_in_words(sequences))}: in some combination of them "
            "and their shifts, the terms at a symbolic index cancel"
        )
    responses = dict(zip(sequences, inverse, strict=True))

    def response(inputs: list[ZTransform]) -> Member:
        """The sequences that cancel one input in each equation."""
        pairs = {sequence: zip(row, inputs, strict=True) for sequence, row in responses.items()}
        return {s: sum((g * f for g, f in own), NOTHING).times(-ONE) for s, own in pairs.items()}

    places = list(dict.fromkeys(place for equation in equations for place in equation.fixed))
    basis = [response([equation.fixed.get(place, NOTHING) for equation in equations]) for place in places]
    for i, equation in enumerate(equations):
        basis += [{s: row[i].delay(n) for s, row in responses.items()} for n in equation.exempt]
    candidates = SolutionSet(basis, response([equation.forcing for equation in equations]))
    rows = [candidates.row(place) for place in places]
    for i, row in enumerate(rows):
        row[i] -= ONE
    for sequence, start in ranges.starts.items():
        lowest = min((member[sequence].offset for member in candidates.members if member[sequence]), default=start)
        rows += [candidates.row(TermAt(sequence, index)) for index in range(lowest, start)]
    found = candidates.restrict(rows)
    if found is None:
        has_parameters = any(len(equation.source.expr.free_symbols) > 1 for equation in system.equations)
        general = "for general parameters, " * has_parameters
        raise InvalidInputError(f"{general}there is no solution of {describe_system(system, ranges)}")
    return found


def determining_places(system: LinearSystem, ranges: Ranges) -> list[TermAt]:
    """Terms that determine a solution, earliest first: those in the exempt values, and the fixed ones."""
    places = {place for equation in system.equations for place in equation.fixed}
    for equation, first in zip(system.equations, ranges.firsts, strict=True):
        for sequence, shift in equation.reaches:
            places |= {TermAt(sequence, index) for index in range(ranges.starts[sequence], first + shift)}
        for history in equation.histories:
            places |= {TermAt(history.sequence, i) for i in range(ranges.starts[history.sequence], history.lowest)}
    return sorted(places, key=lambda place: (place.at, system.sequences.index(place.sequence)))


def describe_system(system: LinearSystem, ranges: Ranges) -> str:
    """The equations with their ranges, for a message."""
    bounds = [f"{quote(system.n)} >= {quote(first)}" for first in ranges.firsts]
    if len(set(bounds)) > 1:
        return f"the recurrences, taken for {quote(', '.join(bounds))} in turn"
    return f"the recurrence{'s' * (len(bounds) > 1)}, taken for {bounds[0]}"
