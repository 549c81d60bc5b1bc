"""One weight times a C-finite summand: the sum over a whole line of Pascal's triangle, corrected at its ends."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import sympy as sp

from ....algebra.polynomial import Polynomial
from ....budget import limit_in_force
from ....errors import DivergenceError, UnsupportedError, quote
from ....functions import WAVES
from ....terms.binding import Renamed, held_sum, rename_variable, substitute
from ....windows import indices
from ....windows.provisos import Provisos
from ....windows.span import Place, Span
from ...steps import Step
from ...task import Solver, Summed, Task, bounds_apart, restate_sum
from .. import series
from ..late import one_by_one, places_of, trim_range
from ..nested import read_summand
from .ends import Clipped, Ends
from .line import Line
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
    """Under ``provisos``, ``source`` is ``value``: the sum of ``summand`` on a ``whole`` line, and ``corrections``."""

    title = "Sum along a line of Pascal's triangle"
    proof = "binomial"
    extension = "a binomial weight"
    source: sp.Sum
    summand: Polynomial
    whole: Transform
    corrections: tuple[Correction, ...]
    provisos: Provisos


def is_short(span: Span, most: int = _DIRECT_TERMS) -> bool:
    """Whether ``span`` has a fixed number of terms, and few enough to be simply added."""
    return bool(span.terms.is_Integer and abs(span.terms) <= most)


def sum_with_weight(solver: Solver, weight: sp.Expr, summand: sp.Expr, span: Span) -> Summed:
    """Σ weight·summand over ``span``."""
    asked = Task(weight * summand, span)
    most = limit_in_force("order") if summand.has(*WAVES) else _DIRECT_TERMS  # a far wave is best left as it is
    if is_short(span, most if weight.free_symbols <= {span.variable} else _DIRECT_TERMS):
        return one_by_one(solver, asked.summand, span, places_of(span))
    line = Line.of(weight, span.variable, solver.roles)
    if line.level.is_negative and span.terms.is_Integer:
        return one_by_one(solver, asked.summand, span, places_of(span))
    if (shift := centre(line)) == 0:
        return _along(solver, line, summand, span, most)
    variable = Renamed(span.variable.name, span.variable + shift)
    weight, summand = (rename_variable(part, span.variable, variable - shift) for part in (weight, summand))
    span = Span(variable, indices.expand(span.lower + shift), indices.expand(span.upper + shift))
    line = Line.of(weight, variable, solver.inside(variable).roles)
    step = restate_sum(solver, "Shift the variable", asked, [Task(line.weight * summand, span)])
    return step + _along(solver.inside(variable), line, summand, span, most)


def _along(solver: Solver, line: Line, summand: sp.Expr, span: Span, most: int) -> Summed:
    asked = Task(line.weight * summand, span)
    ends = Ends(solver, line)
    clipped = ends.clip(span)
    found = Summed(provisos=Provisos(bounds=clipped.bounds))
    if not (is_short(clipped.span, most) and line.level.is_nonnegative) or clipped.strays:
        return found + _by_whole_line(ends, summand, clipped, held_sum(asked.summand, span))
    found += restate_sum(
        solver, "The weight is 0 outside Pascal's triangle", asked, [Task(asked.summand, clipped.span)], found.provisos
    )
    return found + one_by_one(solver, asked.summand, clipped.span, places_of(clipped.span))


def _by_whole_line(ends: Ends, summand: sp.Expr, clipped: Clipped, source: sp.Sum) -> Summed:
    solver, line, span = ends.solver, ends.line, clipped.span
    ring = solver.ring
    reading, bounds = bounds_apart(read_summand(solver, summand, span).as_read(ring, summand, span), span.variable)
    middle, edges, provisos = trim_range(summand, span, bounds)
    found = reading.without_value() + Summed(
        provisos=Provisos(bounds=tuple(map(ends.sufficient_bound, provisos.bounds)))
    )
    if middle is None:
        places = (*edges, *(Place(1, stray) for stray in clipped.strays))
        return found + one_by_one(solver, line.weight * summand, span, places)
    if span.is_infinite:
        found += _prove_convergence(solver, line, Task(summand, middle, value=reading.value))
    corrections, record = _corrections(ends, summand, reading.value, clipped, middle)
    whole = transform(solver, reading.value, line)
    hidden = tuple(map(ring.field.to_expr, found.denominators(whole.hidden)))
    found += record + whole.summed + Summed(provisos=Provisos(nonzero=hidden))
    found += Summed(Polynomial.sum(weight * term for _, weight, term in corrections))
    provisos = found.provisos + Provisos(bounds=clipped.bounds)
    return found.after(Weighted(ring, found.value, source, reading.value, whole, corrections, provisos))


def _corrections(
    ends: Ends, summand: sp.Expr, tail: Polynomial, clipped: Clipped, middle: Span
) -> tuple[tuple[Correction, ...], Summed]:
    """Outside ``middle``, the ``tail`` is taken out of the whole sum, and the true terms in the range are put in."""
    solver, span = ends.solver, clipped.span
    corrections, record = [], Summed()

    def add(place: sp.Expr, weight: Summed, term: Summed) -> Summed:
        corrections.append(Correction(place, weight.value, term.value))
        return weight.without_value() + term.without_value()

    def true_term(place: Place) -> Summed:
        term = read_summand(solver, substitute(summand, {span.variable: place.at}))
        return term if place.sign > 0 else -term

    for direction, exceptional in (
        (-1, span._replace(upper=middle.lower - 1)),
        (1, span._replace(lower=middle.upper + 1)),
    ):
        for place in () if exceptional.is_infinite else exceptional.places():
            record += add(place.at, ends.weight_near_edge(direction, place.at), true_term(place))
    for stray in clipped.strays:
        record += add(stray, ends.stray_weight(stray), true_term(Place(1, stray)))
    for direction, at in ends.omitted_places(middle):
        record += add(at, ends.weight_near_edge(direction, at), Summed(-solver.ring.at(tail, span.variable, at)))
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
    return Summed(provisos=found.provisos, steps=found.steps[:1], divisors=found.divisors)
