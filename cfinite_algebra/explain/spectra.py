"""The sections on the roots of each recurrence, and on its Φ-functions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from math import comb

import sympy as sp

from ..algebra.polynomial import Polynomial
from ..algebra.radicals import radicals
from ..algebra.univariate import Univariate
from ..ring.variables import RingSequence, Window
from ..simplify.rows import approximations
from ..sums.greene_wilf.construction import Antidifference
from ..sums.greene_wilf.expansion import Column, Phi, Root
from ..sums.greene_wilf.roots import RootClass
from .blocks import (
    Element,
    Equation,
    Heading,
    Label,
    MatrixDisplay,
    Omission,
    comma_list,
    define_label,
    equal,
    first_of,
    in_order,
    inline,
    left_out,
    say,
    some,
    times,
)
from .definitions import definitions, recurrence_in
from .notation import Notation, Told, UsesInitialValues

#: An abridged explanation shows the Φ-functions up to this order.
_SHOWN_ORDER = 6


def spectra(notation: Notation, found: Antidifference) -> Iterator[Told]:
    """The roots and the Φs of the sequences that vary, unless an earlier sum has given them."""
    varying = dict.fromkeys(factor.window.sequence for factor in found.factors)
    sequences = [s for s in varying if not s.exponential and notation.is_new(("spectrum", s))]
    if not sequences:
        return
    yield Heading("Recurrences and roots", "Lemma 9", "vandermonde")
    if found.ring.sequences.has_strides:
        yield say(
            "Terms at a symbolic stride obey a recurrence too. Its roots are the original ones to the power of the "
            "stride, and its coefficients follow from their power sums."
        )
        yield UsesInitialValues("Those power sums are written as terms of particular sequences.")
    for sequence in sequences:
        yield from _roots(notation, sequence)
    if longer := [sequence for sequence in sequences if sequence.order > 1]:
        yield Heading("The Phi-functions", "Lemma 21", "phi")
        for sequence in longer:
            yield from _phis(notation, sequence)


def _roots(notation: Notation, sequence: RingSequence) -> Iterator[Element]:
    classes = notation.roots.spectrum(sequence).classes
    product = characteristic(notation, [(roots.recurrence.characteristic, roots.multiplicity) for roots in classes])
    rule = inline(recurrence_in(notation, sequence))
    yield from definitions(notation, rule)
    yield say("The recurrence ", rule, " has the characteristic polynomial ", product, ".")
    shown, hidden = first_of(classes, notation.most)
    for roots in shown:
        yield from _class(notation, roots)
    yield from left_out(hidden, "factors")


def characteristic(notation: Notation, factors: Iterable[tuple[Univariate, int]]) -> sp.Expr:
    """The product of powers of these polynomials, each in falling powers of its variable."""
    field, x = notation.ring.field, notation.unknown
    powers = []
    for p, exponent in factors:
        degrees = range(p.degree(), -1, -1)
        base = in_order(times(field.to_expr(p[degree]), x**degree) for degree in degrees)
        powers.append(base if exponent == 1 else sp.Pow(base, exponent, evaluate=False))
    return times(*powers)


def _class(notation: Notation, roots: RootClass) -> Iterator[Element]:
    """Name the roots of one factor."""
    field, p = notation.ring.field, roots.recurrence.characteristic
    conjugates = notation.roots.conjugates(p)
    labels = [notation.root(root) for root in conjugates]
    kind = "simple" if roots.multiplicity == 1 else f"{roots.multiplicity}-fold"
    if not notation.is_new(conjugates[0]):
        yield say(f"Among its {kind} roots it has ", *comma_list(labels, notation.most), " again.")
    elif roots.degree <= 2:
        yield say(f"It has the {kind} root{'s' * (roots.degree - 1)}")
        yield from map(define_label, labels, radicals(field, p))
    else:
        factor = characteristic(notation, [(p, 1)])
        yield say(f"It has the {kind} roots ", *comma_list(labels, notation.most), " of ", factor, ".")
        if p.rational is not None:
            pairs = zip(labels, approximations(field, p), strict=True)
            rounded = (Equation((label, _approximate(value)), defines=True, approximate=True) for label, value in pairs)
            yield from some(rounded, notation.most and 4)


def _approximate(value: complex) -> sp.Expr:
    parts = [sp.Float(part, 7) if abs(part) > 1e-12 * abs(value) else sp.S.Zero for part in (value.real, value.imag)]
    return parts[0] + parts[1] * sp.I


def _phis(notation: Notation, sequence: RingSequence) -> Iterator[Element]:
    index, order = notation.index, sequence.order
    columns = notation.roots.columns(sequence)
    labels = [notation.phi(sequence, column) for column in columns]
    t = notation.symbol("tuvw")
    parts = [times(_entry(notation, column, t), label(index)) for column, label in zip(columns, labels, strict=True)]
    yield say("As a function of ", t, ", the shifted sequence solves the same recurrence. So there are functions with")
    yield equal(notation.term(sequence, index + t), in_order(parts))
    if not notation.whole and order > _SHOWN_ORDER:
        yield say(Omission(f"They follow from {order} linear equations, whose solution is not shown."))
        return
    m0 = Label(notation.customary("M"), [0])
    places = ", ".join(map(str, range(order))) if order < 4 else f"0, ..., {order - 1}"
    yield say("At ", t, f" = {places} these are linear equations for them, with the matrix")
    yield MatrixDisplay(m0, sp.Matrix([[_entry(notation, c, sp.Integer(i)) for c in columns] for i in range(order)]))
    reduced = any(not column.root.in_field for column in columns)
    yield say("Its inverse, with each row reduced by the equation of its root, is" if reduced else "Its inverse is")
    inverse = [[notation.expr(weight) for weight in notation.roots.weights(sequence, column)] for column in columns]
    yield MatrixDisplay(m0, sp.Matrix(inverse), inverted=True)
    yield say("So each is a combination of consecutive terms, whatever the initial values are:")
    for column, label in zip(columns, labels, strict=True):
        yield define_label(label(index), notation.over_roots(_form(notation, sequence, column)))
    yield say("Comparing ", t, " with ", t + 1, " shows what one step does to them:")
    for column, label in zip(columns, labels, strict=True):
        yield equal(label(index + 1), _next_phi(notation, sequence, column))


def _entry(notation: Notation, column: Column, t: sp.Expr) -> sp.Expr:
    """tʰrᵗ."""
    return t**column.h * notation.root_value(column.root) ** t


def _form(notation: Notation, sequence: RingSequence, column: Column) -> Polynomial:
    return notation.roots.in_window(Phi(Window(sequence, notation.index), column))


def _next_phi(notation: Notation, sequence: RingSequence, column: Column) -> sp.Expr:
    """Φ_h(i + 1) = r·Σ_{k≥h} binomial(k, h)·Φ_k(i)."""
    root: Root = column.root
    higher = range(column.h, column.roots.multiplicity)
    terms = (comb(k, column.h) * notation.phi(sequence, column._replace(h=k))(notation.index) for k in higher)
    return times(notation.root_value(root), in_order(terms))
