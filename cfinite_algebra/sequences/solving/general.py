"""All solutions of the equations, before any condition: :doc:`/proofs/solving`."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from ...algebra.field import Field
from ...algebra.scalars import ONE
from ...budget import afford, require
from ...errors import InvalidInputError, UnsupportedError, list_in_words, quote
from ...expressions.binding import replace_free
from ...functions import CASES
from ..conversion import from_expression, with_earlier_terms
from ..systems import LinearEquation, LinearSystem, Sought, TermAt
from .conditions import Member, SolutionSet
from .ranges import Ranges
from .transforms import IMPULSE, NOTHING, ZTransform, invert_matrix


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
