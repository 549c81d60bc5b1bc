"""The section for each kind of step. A new kind of sum registers its own here."""

from __future__ import annotations

from collections.abc import Iterator
from functools import singledispatch

import sympy as sp

from ..algebra.polynomial import Polynomial
from ..algebra.scalars import ONE
from ..algebra.univariate import factor
from ..domains.conditions import SideConditions
from ..expressions.binding import replace_free
from ..expressions.term import CFiniteTerm
from ..functions import SEQUENCES, TRIGONOMETRIC
from ..simplify.binet import radicals
from ..simplify.placement import term_windows
from ..simplify.rows import approximations
from ..sums.greene_wilf.sampling import Fit
from ..sums.rules.nested import Inner
from ..sums.rules.preperiod import Peeled
from ..sums.rules.series import Converged
from ..sums.steps import Constructed, Joined, Read, Restated, Sampled, Step
from .blocks import (
    Element,
    Heading,
    Omission,
    Table,
    comma_list,
    define_label,
    equal,
    first_of,
    hold_number,
    in_order,
    left_out,
    say,
    some,
    times,
)
from .construction import sum_over
from .definitions import definitions
from .notation import Notation, Told, UsesInitialValues, conditions_of
from .reading import reading
from .spectra import characteristic

#: An abridged explanation shows a sampled system of up to this many columns, with this many rows.
_SHOWN_COLUMNS, _SHOWN_ROWS = 10, 12


@singledispatch
def section(step: Step, notation: Notation) -> Iterator[Told]:
    raise NotImplementedError(f"no section is registered for {step}")


@section.register
def _read(step: Read, notation: Notation) -> Iterator[Told]:
    return reading(notation, step)


@section.register
def _explain_construction(step: Constructed, notation: Notation) -> Iterator[Told]:
    """It is told with the step that inserts the limits, in the style that was asked for."""
    return iter(())


@section.register
def _explain_restatement(step: Restated, notation: Notation) -> Iterator[Told]:
    yield Heading(step.title, "", step.proof)
    yield say(f"{step.reason}:")
    yield equal(step.before, step.after, where=conditions_of(step.side_conditions))


@section.register
def _explain_total(step: Joined, notation: Notation) -> Iterator[Told]:
    yield Heading(step.title, "", step.proof)
    yield say("The parts found above add up to")
    yield equal(in_order(map(notation.expr, step.parts)), notation.expr(step.value))


@section.register
def _explain_single_terms(step: Peeled, notation: Notation) -> Iterator[Told]:
    j = step.sum_range.variable
    yield Heading(step.title, "", step.proof)
    if step.summand.has(CFiniteTerm, *SEQUENCES, *TRIGONOMETRIC):
        yield UsesInitialValues("They give single terms.")
    yield say(
        "These terms are worked out one by one, at ",
        j,
        " = ",
        *comma_list([p.at for p in step.places], notation.most),
        ":",
    )
    pairs = list(zip(step.places, step.terms, strict=True))
    shown, hidden = first_of(pairs, notation.most)
    for place, term in shown:
        literal = replace_free(step.summand, {j: hold_number(place.at)})
        yield equal(literal, notation.expr(term.value), where=conditions_of(term.side_conditions))
    yield from left_out(hidden, "terms")
    if outside := [place.at for place in step.places if place.sign < 0]:
        yield say("Those at ", *comma_list(outside, notation.most), " lie outside the range, and count negatively.")
    if len(pairs) > 1 or outside:
        yield say("Together they give ", notation.expr(step.value), ".")


@section.register
def _inner(step: Inner, notation: Notation) -> Iterator[Told]:
    ring = step.ring
    late = SideConditions(bounds=tuple(ring.variables.preperiod_bounds(step.value.variables())))
    yield Heading(step.title, "", step.proof)
    factors = dict.fromkeys(step.side_conditions.nonzero)
    nonzero = [condition for factor in factors if (condition := sp.Ne(factor, 0)) is not sp.true]
    yield from definitions(notation, step.result)
    yield say("So")
    yield equal(step.source, step.result, where=(*conditions_of(step.side_conditions + late), *nonzero))


@section.register
def _explain_convergence(step: Converged, notation: Notation) -> Iterator[Told]:
    field = step.ring.field
    yield Heading(step.title, "", step.proof)
    if term_windows(step.ring, step.value):
        yield UsesInitialValues("They decide which root products are really present in the summand.")
    yield say(
        "The summand obeys the recurrence with the characteristic polynomial ",
        characteristic(notation, factor(step.minimal)),
        ".",
    )
    factors = [p for p, _ in factor(step.minimal)]
    roots = [root for p in factors if p.degree() <= 2 for root in radicals(field, p)]
    if roots:
        yield say("It has the roots " if len(roots) > 1 else "It has the root ", *comma_list(roots, notation.most), ".")
    if moduli := [abs(r) for p in factors if p.degree() > 2 and p.rational for r in approximations(field, p)]:
        yield say("Its factors of higher degree have roots of modulus up to about ", sp.Float(max(moduli), 4), ".")
    if step.conditions:
        yield say(
            "All its roots lie inside the unit circle, and so the series converges, if ",
            *comma_list(step.conditions),
            ".",
        )
    else:
        yield say("All its roots lie inside the unit circle, as an exact test confirms. So the series converges.")


@section.register
def _explain_sampling(step: Sampled, notation: Notation) -> Iterator[Told]:
    yield Heading(step.title, "Theorem 17 and Corollary 19", step.proof)
    yield UsesInitialValues("They give the sample values.")
    shown, hidden = first_of(step.fits, notation.most and 2)
    for fit in shown:
        yield from _fit(notation, fit)
    yield from left_out(hidden, "parts of the summand")
    if len(step.fits) > 1 or any(fit.cofactor or fit.sum_range != step.sum_range for fit in step.fits):
        summand = Polynomial.sum(fit.summand.times(ONE, fit.cofactor) for fit in step.fits)
        yield say("For the sum at hand, that gives")
        yield equal(sum_over(notation, summand, step.sum_range), notation.expr(step.value))


def _fit(notation: Notation, fit: Fit) -> Iterator[Element]:
    field = notation.ring.field
    targets = [notation.expr(Polynomial({monomial: ONE})) for monomial in fit.targets]
    unknowns = [notation.label("cdew", numbered=True) for _ in targets]
    total = sum_over(notation, fit.summand, fit.sum_range)
    yield say(f"By Theorem 17 of Greene and Wilf, the sum is a combination of {len(targets)} monomials:")
    yield equal(total, in_order(map(times, unknowns, targets)))
    yield say(
        f"By their Corollary 19, this holds everywhere once it holds at {len(fit.points)} points. "
        "Each gives one linear equation, from the values of the monomials and of the sum:"
    )
    if notation.whole or len(targets) <= _SHOWN_COLUMNS:
        axes = list(fit.points[0])
        rows = []
        for point, row, value in zip(fit.points, fit.matrix, fit.sums, strict=True):
            rows.append((*(sp.Integer(point[axis]) for axis in axes), *map(field.to_expr, [*row, value])))
        shown, hidden = first_of(rows, notation.most and _SHOWN_ROWS)
        yield Table((*axes, *targets, "sum"), tuple(shown))
        yield from left_out(hidden, "rows")
    else:
        yield say(Omission("That system is not shown."))
    yield say("A solution is")
    yield from some(map(define_label, unknowns, map(field.to_expr, fit.weights)), notation.most and _SHOWN_COLUMNS)
    yield equal(total, notation.expr(fit.value))
