"""One weight times a C-finite summand: the sum over a whole line of Pascal's triangle, corrected at its ends."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import sympy as sp

from ....algebra.polynomial import Polynomial
from ....budget import limit_in_force
from ....domains import indices
from ....domains.conditions import SideConditions
from ....domains.indices import Place, SumRange
from ....errors import DivergenceError, UnsupportedError, quote
from ....expressions.binding import Renamed, held_sum, rename_variable, substitute
from ....functions import TRIGONOMETRIC
from ...steps import Step
from ...task import Solver, Summed, Task, bounds_apart, restate_sum
from .. import series
from ..nested import read_summand
from ..preperiod import one_by_one, places_of, trim_range
from .line import Clipped, Ends, Line
from .transform import Transform, centre, transform

#: Up to this many terms are simply added.
_DIRECT_TERMS = 61


class Correction(NamedTuple):
    """What one place adds to the sum over the whole line: a weight times a term, of either sign."""

    place: sp.Expr
    weight: Polynomial
    term: Polynomial


@dataclass(frozen=True, repr=False)
class Weighted(Step):
    """Under ``side_conditions``, ``source`` is ``value``: the sum of ``summand`` on a ``whole`` line, and
    ``corrections``.
    """

    title = "Sum along a line of Pascal's triangle"
    proof = "binomial"
    extension = "a binomial weight"
    source: sp.Sum
    summand: Polynomial
    whole: Transform
    corrections: tuple[Correction, ...]
    side_conditions: SideConditions


def is_short(sum_range: SumRange, most: int = _DIRECT_TERMS) -> bool:
    """Whether ``sum_range`` has a fixed number of terms, and few enough to be simply added."""
    return bool(sum_range.terms.is_Integer and abs(sum_range.terms) <= most)


def sum_with_weight(solver: Solver, weight: sp.Expr, summand: sp.Expr, sum_range: SumRange) -> Summed:
    """Σ weight·summand over ``sum_range``."""
    asked = Task(weight * summand, sum_range)
    most = limit_in_force("order") if summand.has(*TRIGONOMETRIC) else _DIRECT_TERMS  # a far wave is best left as it is
    if is_short(sum_range, most if weight.free_symbols <= {sum_range.variable} else _DIRECT_TERMS):
        return one_by_one(solver, asked.summand, sum_range, places_of(sum_range))
    line = Line.of(weight, sum_range.variable, solver.roles)
    if line.level.is_negative and sum_range.terms.is_Integer:
        return one_by_one(solver, asked.summand, sum_range, places_of(sum_range))
    if (shift := centre(line)) == 0:
        return _along(solver, line, summand, sum_range, most)
    variable = Renamed(sum_range.variable.name, sum_range.variable + shift)
    weight, summand = (rename_variable(part, sum_range.variable, variable - shift) for part in (weight, summand))
    sum_range = SumRange(variable, indices.expand(sum_range.lower + shift), indices.expand(sum_range.upper + shift))
    line = Line.of(weight, variable, solver.inside(variable).roles)
    step = restate_sum(solver, "Shift the variable", asked, [Task(line.weight * summand, sum_range)])
    return step + _along(solver.inside(variable), line, summand, sum_range, most)


def _along(solver: Solver, line: Line, summand: sp.Expr, sum_range: SumRange, most: int) -> Summed:
    asked = Task(line.weight * summand, sum_range)
    ends = Ends(solver, line)
    clipped = ends.clip(sum_range)
    found = Summed(side_conditions=SideConditions(bounds=clipped.bounds))
    if not (is_short(clipped.sum_range, most) and line.level.is_nonnegative) or clipped.strays:
        return found + _by_whole_line(ends, summand, clipped, held_sum(asked.summand, sum_range))
    found += restate_sum(
        solver,
        "The weight is 0 outside Pascal's triangle",
        asked,
        [Task(asked.summand, clipped.sum_range)],
        found.side_conditions,
    )
    return found + one_by_one(solver, asked.summand, clipped.sum_range, places_of(clipped.sum_range))


def _by_whole_line(ends: Ends, summand: sp.Expr, clipped: Clipped, source: sp.Sum) -> Summed:
    solver, line, sum_range = ends.solver, ends.line, clipped.sum_range
    ring = solver.ring
    reading, bounds = bounds_apart(
        read_summand(solver, summand, sum_range).as_read(ring, summand, sum_range), sum_range.variable
    )
    middle, edges, side_conditions = trim_range(summand, sum_range, bounds)
    found = reading.without_value() + Summed(
        side_conditions=SideConditions(bounds=tuple(map(ends.sufficient_bound, side_conditions.bounds)))
    )
    if middle is None:
        places = (*edges, *(Place(1, stray) for stray in clipped.strays))
        return found + one_by_one(solver, line.weight * summand, sum_range, places)
    if sum_range.is_infinite:
        found += _prove_convergence(solver, line, Task(summand, middle, value=reading.value))
    corrections, record = _corrections(ends, summand, reading.value, clipped, middle)
    whole = transform(solver, reading.value, line)
    hidden = tuple(map(ring.field.to_expr, found.denominators(whole.hidden)))
    found += record + whole.summed + Summed(side_conditions=SideConditions(nonzero=hidden))
    found += Summed(Polynomial.sum(weight * term for _, weight, term in corrections))
    side_conditions = found.side_conditions + SideConditions(bounds=clipped.bounds)
    return found.after(Weighted(ring, found.value, source, reading.value, whole, corrections, side_conditions))


def _corrections(
    ends: Ends, summand: sp.Expr, tail: Polynomial, clipped: Clipped, middle: SumRange
) -> tuple[tuple[Correction, ...], Summed]:
    """Outside ``middle``, the ``tail`` is taken out of the whole sum, and the true terms in the range are put in."""
    solver, sum_range = ends.solver, clipped.sum_range
    corrections, record = [], Summed()

    def add(place: sp.Expr, weight: Summed, term: Summed) -> Summed:
        corrections.append(Correction(place, weight.value, term.value))
        return weight.without_value() + term.without_value()

    def true_term(place: Place) -> Summed:
        term = read_summand(solver, substitute(summand, {sum_range.variable: place.at}))
        return term if place.sign > 0 else -term

    for direction, exceptional in (
        (-1, sum_range._replace(upper=middle.lower - 1)),
        (1, sum_range._replace(lower=middle.upper + 1)),
    ):
        for place in () if exceptional.is_infinite else exceptional.places():
            record += add(place.at, ends.weight_near_edge(direction, place.at), true_term(place))
    for stray in clipped.strays:
        record += add(stray, ends.stray_weight(stray), true_term(Place(1, stray)))
    for direction, at in ends.omitted_places(middle):
        record += add(at, ends.weight_near_edge(direction, at), Summed(-solver.ring.at(tail, sum_range.variable, at)))
    return tuple(c for c in corrections if c.weight and c.term), record


def _prove_convergence(solver: Solver, line: Line, task: Task) -> Summed:
    """On a line without end the weight is a polynomial, which does not affect convergence."""
    try:
        found = series.reduce(solver, task)
    except DivergenceError:
        cause = f"the terms of the sum of {quote(line.weight * task.summand)} do not tend to 0"
        general = " for general values of its parameters" * bool(task.summand.free_symbols - {line.variable})
        if line.v.is_nonnegative:
            raise DivergenceError(f"{cause}{general}, so it diverges") from None
        raise UnsupportedError(f"where {quote(line.v)} ≥ 0, {cause}{general}") from None
    assert found is not None, "the range is infinite"
    if not isinstance(found.steps[0], series.Converged):
        raise UnsupportedError(f"cannot decide whether the sum of {quote(line.weight * task.summand)} converges")
    return Summed(side_conditions=found.side_conditions, steps=found.steps[:1], divisors=found.divisors)
