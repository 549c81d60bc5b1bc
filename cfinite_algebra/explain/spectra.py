"""The sections on the roots of each recurrence, and on its Φ-functions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import sympy as sp

from ..algebra.radicals import polynomial_expr, radicals
from ..algebra.univariate import Univariate, univariate
from ..expressions.term import CFiniteTerm
from ..functions import SEQUENCES
from ..ring.variables import RingSequence
from ..simplify.rows import approximations
from ..sums.greene_wilf.construction import Antidifference
from ..sums.greene_wilf.expansion import Column
from ..sums.greene_wilf.roots import RootClass
from .blocks import (
    Element,
    Equation,
    Heading,
    Label,
    MatrixDisplay,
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
    too_long,
)
from .definitions import definitions, recurrence_in
from .notation import Notation, Told, UsesInitialValues
from .root_powers import reciprocal, root_difference, sum_of

#: An abridged explanation shows the Φ-functions up to this order.
_SHOWN_ORDER = 5


def spectra(notation: Notation, found: Antidifference) -> Iterator[Told]:
    """The roots and the Φs of the sequences that vary, unless an earlier sum has given them."""
    varying = dict.fromkeys(factor.window.sequence for factor in found.factors)
    sequences = [s for s in varying if not s.exponential and notation.is_new(("spectrum", s))]
    if not sequences:
        return
    yield Heading("Roots", "", "vandermonde")
    if found.ring.sequences.has_strides:
        yield say(
            "Terms whose indices advance by a fixed step obey a recurrence too. Its roots are the original ones to the "
            "power of that step, and its coefficients are their symmetric functions."
        )
        yield UsesInitialValues("Those functions are written as terms of particular sequences.")
    for sequence in sequences:
        yield from _roots(notation, sequence)
    coefficients = [c for sequence in sequences if sequence.order > 1 for c in sequence.recurrence.signature]
    if any(notation.coefficient(c).free_symbols for c in coefficients):
        yield say("That is for general parameters. Where roots coincide, the results follow by continuity.")
    if longer := [sequence for sequence in sequences if sequence.order > 1]:
        yield Heading("The Phi-functions", "Lemma 21", "phi")
        for sequence in longer:
            yield from _phis(notation, sequence)


def _roots(notation: Notation, sequence: RingSequence) -> Iterator[Element]:
    classes = notation.roots.spectrum(sequence).classes
    product = characteristic(notation, [(roots.recurrence.characteristic, roots.multiplicity) for roots in classes])
    rule = inline(recurrence_in(notation, sequence))
    yield from definitions(notation, rule)
    if notation.ring.sequences.has_strides or not isinstance(rule.lhs, (CFiniteTerm, *SEQUENCES)):
        if rule.lhs == rule.rhs:  # as SymPy knows of Mod(i - 3, 3)
            yield say("As ", rule.lhs, " is periodic, it has the characteristic polynomial ", product, ".")
        else:
            yield say("The recurrence ", rule, " has the characteristic polynomial ", product, ".")
    else:
        yield say("The characteristic polynomial of ", rule.lhs, " is ", product, ".")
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
    """Name the roots of one factor, with their multiplicity and their product."""
    field, p = notation.ring.field, roots.recurrence.characteristic
    conjugates = notation.roots.conjugates(p)
    multiplicity = f"of multiplicity {roots.multiplicity}"
    if roots.degree == 1:
        yield say("It has the root ", notation.root_value(conjugates[0]), f", {multiplicity}.")
        return
    labels = [notation.root(root) for root in conjugates]
    if not notation.is_new(conjugates[0]):
        yield say("It again has the roots ", *comma_list(labels, notation.most), f", each {multiplicity}.")
        return
    if roots.degree == 2:
        yield say(f"It has these roots, each {multiplicity}:")
        yield from map(define_label, labels, radicals(field, p))
    else:
        factor = characteristic(notation, [(p, 1)])
        yield say("It has the roots ", *comma_list(labels, notation.most), " of ", factor, f", each {multiplicity}.")
        if p.rational is not None:
            pairs = zip(labels, approximations(field, p), strict=True)
            rounded = (Equation((label, _approximate(value)), defines=True, approximate=True) for label, value in pairs)
            yield from some(rounded, notation.most and 4)
    if roots.degree <= _SHOWN_ORDER:
        norm = notation.coefficient(p[0] * (-1) ** roots.degree)
        yield say("Their product is ", inline(equal(times(*labels), norm)), ".")


def _approximate(value: complex) -> sp.Expr:
    parts = [sp.Float(part, 7) if abs(part) > 1e-12 * abs(value) else sp.S.Zero for part in (value.real, value.imag)]
    return parts[0] + parts[1] * sp.I


def _phis(notation: Notation, sequence: RingSequence) -> Iterator[Element]:
    index, order, t = notation.index, sequence.order, notation.symbol("tuvw")
    columns = ordered_columns(notation, sequence)
    labels = [notation.phi(sequence, column) for column in columns]
    parts = [times(label(index), _entry(notation, column, t)) for column, label in zip(columns, labels, strict=True)]
    shifted = notation.term(sequence, index + t)
    yield say("For fixed ", index, ", the sequence ", shifted, " has the same recurrence in ", t, ", so")
    yield equal(shifted, in_order(parts))
    if not notation.whole and order > _SHOWN_ORDER:
        yield say(f"At {order} values of ", t, " these are linear equations for them. ", too_long("Their solution"))
        return
    inverse = [_inverse_row(notation, sequence, column) for column in columns]
    if notation.is_new(("M0", *((column.root, column.h) for column in columns))):
        m0 = Label(notation.customary("M"), [0])
        places = ", ".join(map(str, range(1, order))) if order < 4 else f"..., {order - 1}"
        yield say("At ", sp.Eq(t, 0), f", {places} these are linear equations, with the matrix")
        rows = [[_entry(notation, column, sp.Integer(i)) for column in columns] for i in range(order)]
        yield MatrixDisplay(m0, sp.Matrix(rows))
        yield say("Its inverse is")
        entries = [[times(entry, scale) for entry in row] for row, scale in inverse]
        yield MatrixDisplay(m0, sp.Matrix(entries), inverted=True)
        yield say("So")
    else:
        yield say("The same matrix as before gives")
    terms = [notation.term(sequence, index + shift) for shift in range(order)]
    for label, (row, scale) in zip(labels, inverse, strict=True):
        form = sum_of([times(entry, term) for entry, term in zip(row, terms, strict=True)][::-1])
        yield define_label(label(index), times(form, scale))


def ordered_columns(notation: Notation, sequence: RingSequence) -> list[Column]:
    """The columns of M₀, root by root, with rising powers of t."""
    columns = notation.roots.columns(sequence)
    roots = list(dict.fromkeys(column.root for column in columns))
    return sorted(columns, key=lambda column: (roots.index(column.root), column.h))


def _entry(notation: Notation, column: Column, t: sp.Expr) -> sp.Expr:
    """tʰrᵗ."""
    return times(t**column.h, notation.root_value(column.root) ** t)


def _inverse_row(notation: Notation, sequence: RingSequence, column: Column) -> tuple[list[sp.Expr], sp.Expr]:
    """A row of M₀⁻¹, as entries and a common factor. At a simple root r, it is p(x)/(x − r) divided by p′(r)."""
    root, p = column.root, sequence.recurrence.characteristic
    if root.in_field or column.roots.multiplicity > 1:
        return [notation.expr(weight) for weight in notation.roots.weights(sequence, column)], sp.S.One
    if sequence.order == 2:
        other = notation.root(notation.roots.conjugates(root.polynomial)[1 - root.position])
        sign = sp.S.NegativeOne**root.position
        return [-sign * other, sign], reciprocal(root_difference(notation, root))
    field, label = notation.ring.field, notation.root(root)
    quotient = [polynomial_expr(field, univariate(p.coeffs()[shift + 1 :]), label) for shift in range(sequence.order)]
    return quotient, 1 / polynomial_expr(field, p.derivative(), label)
