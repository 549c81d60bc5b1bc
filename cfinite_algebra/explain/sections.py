"""The section for each kind of step. A new kind of sum registers its own here."""

from __future__ import annotations

from collections.abc import Iterator
from functools import singledispatch

import sympy as sp

from ..algebra.polynomial import Polynomial
from ..algebra.recurrence import Recurrence
from ..algebra.scalars import ONE
from ..algebra.univariate import factor
from ..forms.binet import radicals
from ..forms.rows import approximations
from ..functions import SEQUENCES, WAVES
from ..paper.sampling import Fit
from ..sums.kinds.binomial import Weighted
from ..sums.kinds.late import Peeled
from ..sums.kinds.nested import Inner
from ..sums.kinds.series import Converged
from ..sums.steps import Constructed, Joined, Read, Restated, Sampled, Step
from ..terms.binding import held_sum, replaced
from ..terms.term import CFiniteTerm
from ..windows.order import order_bound
from ..windows.provisos import Provisos
from ..windows.span import Span
from .blocks import (
    Element,
    Heading,
    Label,
    Omission,
    Table,
    define_label,
    equal,
    first_of,
    held,
    in_order,
    inline,
    left_out,
    listed,
    say,
    some,
    times,
)
from .construction import sum_over
from .definitions import definitions, recurrence_of, tail_of
from .notation import Notation, Told, UsesInitialValues, conditions_of
from .reading import reading
from .spectra import characteristic
from .vanishing import moves, spanning

#: An abridged explanation shows a sampled system of up to this many columns, with this many rows.
_SHOWN_COLUMNS, _SHOWN_ROWS = 10, 12
#: And this many values of a binomial sum.
_SHOWN_VALUES = 24


@singledispatch
def section(step: Step, notation: Notation) -> Iterator[Told]:
    raise NotImplementedError(f"no section is registered for {step}")


@section.register
def _read(step: Read, notation: Notation) -> Iterator[Told]:
    return reading(notation, step)


@section.register
def _constructed(step: Constructed, notation: Notation) -> Iterator[Told]:
    """It is told with the step that inserts the limits, in the style that was asked for."""
    return iter(())


@section.register
def _restated(step: Restated, notation: Notation) -> Iterator[Told]:
    yield Heading(step.title, "", step.proof)
    yield say(f"{step.reason}:")
    yield equal(step.before, step.after, where=conditions_of(step.provisos))


@section.register
def _joined(step: Joined, notation: Notation) -> Iterator[Told]:
    yield Heading(step.title, "", step.proof)
    yield say("The parts found above add up to")
    yield equal(in_order(map(notation.expr, step.parts)), notation.expr(step.value))


@section.register
def _peeled(step: Peeled, notation: Notation) -> Iterator[Told]:
    j = step.span.variable
    yield Heading(step.title, "", step.proof)
    if step.summand.has(CFiniteTerm, *SEQUENCES, *WAVES):
        yield UsesInitialValues("They give single terms.")
    yield say(
        "These terms are worked out one by one, at ", j, " = ", *listed([p.at for p in step.places], notation.most), ":"
    )
    pairs = list(zip(step.places, step.terms, strict=True))
    shown, hidden = first_of(pairs, notation.most)
    for place, term in shown:
        literal = replaced(step.summand, {j: held(place.at)})
        yield equal(literal, notation.expr(term.value), where=conditions_of(term.provisos))
    yield from left_out(hidden, "terms")
    if outside := [place.at for place in step.places if place.sign < 0]:
        yield say("Those at ", *listed(outside, notation.most), " lie outside the range, and count negatively.")
    if len(pairs) > 1 or outside:
        yield say("Together they give ", notation.expr(step.value), ".")


@section.register
def _inner(step: Inner, notation: Notation) -> Iterator[Told]:
    ring = step.ring
    late = Provisos(bounds=tuple(ring.variables.late_bounds(step.value.variables())))
    yield Heading(step.title, "", step.proof)
    nonzero = [condition for factor in step.provisos.nonzero if (condition := sp.Ne(factor, 0)) is not sp.true]
    yield from definitions(notation, step.result)
    yield say("So")
    yield equal(step.source, step.result, where=(*conditions_of(step.provisos + late), *nonzero))


@section.register
def _converged(step: Converged, notation: Notation) -> Iterator[Told]:
    field = step.ring.field
    yield Heading(step.title, "", step.proof)
    if any(not window.sequence.exponential for window in step.ring.variables.windows(step.value)):
        yield UsesInitialValues("They decide which root products are really present in the summand.")
    yield say(
        "The summand obeys the recurrence with the characteristic polynomial ",
        characteristic(notation, factor(step.minimal)),
        ".",
    )
    factors = [p for p, _ in factor(step.minimal)]
    roots = [root for p in factors if p.degree() <= 2 for root in radicals(field, p)]
    if roots:
        yield say("It has the roots " if len(roots) > 1 else "It has the root ", *listed(roots, notation.most), ".")
    if moduli := [abs(r) for p in factors if p.degree() > 2 and p.rational for r in approximations(field, p)]:
        yield say("Its factors of higher degree have roots of modulus up to about ", sp.Float(max(moduli), 4), ".")
    if step.conditions:
        yield say(
            "All its roots lie inside the unit circle, and so the series converges, if ", *listed(step.conditions), "."
        )
    else:
        yield say("All its roots lie inside the unit circle, as an exact test confirms. So the series converges.")


@section.register
def _weighted(step: Weighted, notation: Notation) -> Iterator[Told]:
    ring, j, whole = step.ring, step.variable, step.whole
    index, stride, constant, _ = rows = whole.rows
    label = notation.label("ghfw")
    if any(atom.has(index) for c in step.summand.terms.values() for atom in ring.field.atoms_of(c)):
        index = notation.symbol("hlpe")  # a coefficient such as Mod(n, 3) stays as it is from row to row
    summand, top = notation.at(step.summand, rows.index, index), stride * index + constant
    yield Heading(step.title, "", step.proof)
    yield say("The sum over a whole row is")
    yield define_label(label(index), held_sum(times(sp.binomial(top, j), summand), Span(j, sp.S.Zero, top)))
    yield from _why_recurrent(notation, step, label, index, top)
    if any(not window.sequence.exponential for window in ring.variables.windows(step.summand)):
        yield UsesInitialValues("They give the values of the sum.")
    places = range(rows.first, rows.first + len(whole.values))
    values = [equal(label(place), ring.field.to_expr(value)) for place, value in zip(places, whole.values, strict=True)]
    yield say(*listed(list(map(inline, values)), notation.most and _SHOWN_VALUES), ".")
    signature = [ring.field.to_expr(c) for c in Recurrence(whole.minimal).signature]
    yield say("They obey")
    yield recurrence_of(label, signature, index)._replace(where=(index >= rows.first + len(signature),))
    yield from definitions(notation, step.result)
    for window in ring.variables.windows(step.value):
        if window.sequence.solution.late:
            yield from tail_of(notation, window.sequence)
    yield say("The right side of the following obeys that recurrence too, with the same first values:")
    yield equal(label(rows.argument), notation.expr(step.value), where=conditions_of(whole.summed.provisos))
    for place, weight, term in step.corrections[: notation.most]:
        correction = times(notation.expr(weight), notation.expr(term))
        yield say(
            "For the sum asked for, the place ",
            sp.Eq(j, place, evaluate=False),
            " needs the correction ",
            correction,
            ".",
        )
    yield from left_out(len(step.corrections[notation.most :]) if notation.most else 0, "such places")


def _why_recurrent(notation: Notation, step: Weighted, label: Label, n: sp.Symbol, top: sp.Expr) -> Iterator[Element]:
    j, total, bound = step.variable, label(n), step.whole.order_bound
    shift = notation.label("EQUV")
    if moves(notation, step.summand, step.whole.rows.index):
        yield say("In ", j, " and ", n, f", the summand and all its shifts are combinations of {bound} monomials.")
    else:
        bound = order_bound(step.ring, step.summand, j)
        yield say("The summand and all its shifts are combinations of ", *spanning(notation, step.summand, j), ".")
    yield say(
        "Let ", shift, " put ", j + 1, " for ", j, ". By the binomial theorem, ", total, " is ",
        sp.Pow(in_order([sp.S.One, shift]), top), " applied to the summand, at ", sp.Eq(j, 0, evaluate=False), ".",
    )  # fmt: skip
    yield say(
        "So a step in ", n, " acts on those combinations by one fixed matrix. By the Cayley-Hamilton theorem, ", total,
        f" obeys a recurrence of order at most {bound}, which the following values determine.",
    )  # fmt: skip


@section.register
def _sampled(step: Sampled, notation: Notation) -> Iterator[Told]:
    yield Heading(step.title, "Theorem 17 and Corollary 19", step.proof)
    yield UsesInitialValues("They give the sample values.")
    shown, hidden = first_of(step.fits, notation.most and 2)
    for fit in shown:
        yield from _fit(notation, fit)
    yield from left_out(hidden, "parts of the summand")
    if len(step.fits) > 1 or any(fit.cofactor or fit.span != step.span for fit in step.fits):
        summand = Polynomial.sum(fit.summand.times(ONE, fit.cofactor) for fit in step.fits)
        yield say("For the sum at hand, that gives")
        yield equal(sum_over(notation, summand, step.span), notation.expr(step.value))


def _fit(notation: Notation, fit: Fit) -> Iterator[Element]:
    field = notation.ring.field
    targets = [notation.expr(Polynomial({monomial: ONE})) for monomial in fit.targets]
    unknowns = [notation.label("cdew", numbered=True) for _ in targets]
    total = sum_over(notation, fit.summand, fit.span)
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
