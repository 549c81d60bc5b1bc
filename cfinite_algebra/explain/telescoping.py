"""The short way to the same sum: name T, check its difference by the recurrences, and put in the limits."""

from __future__ import annotations

from collections.abc import Iterator

from ..algebra.polynomial import Polynomial
from ..forms.formula import rewritten
from ..sums.offsets import Offsets
from ..sums.steps import Evaluated
from ..windows import indices
from .blocks import Equation, define_label, equal, in_order, minus, say, some
from .construction import at_place, sum_over
from .notation import Notation, Told


def by_telescoping(notation: Notation, step: Evaluated) -> Iterator[Told]:
    ring, found, (j, lower, upper) = step.ring, step.antidifference, step.span
    reduced = -found.steady if step.span.is_infinite else found.telescoping()
    function = rewritten(ring, reduced, Offsets.of(()), "short", universal=True).final or reduced
    label = notation.label("TYZU")
    yield say("Put")
    yield define_label(label(j), notation.expr(function))
    rules = [*_reductions(notation, function), *notation.reductions(function, j, j + 1)]
    if rules:
        yield say("The recurrence gives" if len(rules) == 1 else "The recurrences give")
        yield from some(rules, notation.most)
    yield say("Therefore" if rules else "Then")
    literal = in_order([notation.at(function, j, j + 1), minus(notation.expr(function))])
    in_windows = in_order([notation.expr(ring.at(reduced, j, j + 1)), minus(notation.expr(reduced))])
    difference = ring.tidied(ring.at(reduced, j, j + 1) - reduced)
    yield equal(in_order([label(j + 1), -label(j)]), literal, in_windows, notation.expr(difference))
    if difference != ring.tidied(found.summand):
        yield say("What this lacks of the summand has only roots that the summand has not, and so is 0:")
        yield equal(notation.expr(ring.tidied(found.summand - difference)), in_order([]))
    if step.at_upper is None:
        yield say("So the sum telescopes. ", label(j), " has only roots of the summand, and tends to 0.")
    else:
        yield say("So the sum telescopes.")
    ends = [(1, upper + 1)] * (step.at_upper is not None) + [(-1, lower)]
    for _, place in ends:
        yield from at_place(notation, label, function, j, place, ring.tidied(ring.at(reduced, j, place, restart=True)))
    total = in_order(sign * label(place) for sign, place in ends)
    value = step.value
    if step.at_lower is None:  # the step left out the constant S(lower)
        value += found.steady_at(lower)
    yield equal(sum_over(notation, found.summand, step.span), total, notation.expr(value))
    if value != step.value:
        yield say("A constant does not matter in an indefinite sum, so take ", notation.expr(step.value), ".")


def _reductions(notation: Notation, function: Polynomial) -> Iterator[Equation]:
    """The terms of ``function`` that lie outside their windows."""
    for window, shift in notation.ring.variables.slots_in(function).values():
        sequence, index = window.sequence, indices.expanded(window.form + shift)
        if not sequence.exponential and not 0 <= shift < sequence.order:
            yield equal(notation.term(sequence, index), notation.expr(notation.ring.term(sequence, index)))
