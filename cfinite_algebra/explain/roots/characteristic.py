"""The sections on the roots of each recurrence, and on its Φ-functions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import count

import sympy as sp

from ...algebra.radicals import polynomial_expr, radicals
from ...algebra.univariate import Univariate, univariate
from ...expressions.term import CFiniteTerm
from ...functions import SEQUENCES
from ...ring.variables import RingSequence
from ...sums.greene_wilf.construction import Antidifference
from ...sums.greene_wilf.expansion import Column, Root
from ...sums.greene_wilf.roots import RootClass
from ..definitions import definitions, recurrence_in
from ..document.blocks import (
    Element,
    Heading,
    Label,
    MatrixDisplay,
    Phrase,
    and_list,
    define_inline,
    define_label,
    equal,
    first_of,
    in_order,
    inline,
    left_out,
    say,
    times,
    too_long,
)
from ..notation import Notation, Told, UsesInitialValues
from .powers import reciprocal, root_difference, root_multiple, sum_of

#: An abridged explanation shows the Φ-functions up to this order.
_SHOWN_ORDER = 5


def spectra(notation: Notation, found: Antidifference) -> Iterator[Told]:
    """The roots and the Φs of the sequences that vary, unless an earlier section has given them."""
    yield from roots_section(notation, found)
    if longer := [s for s in _varying(notation, found) if s.order > 1 and notation.is_new(("Phis", s))]:
        yield Heading("The Phi-functions", "Lemma 21", "phi")
        for sequence in longer:
            yield from _phis(notation, sequence, general_index(notation, found))


def general_index(notation: Notation, found: Antidifference) -> sp.Symbol:
    """The summation variable, unless it stands for something else."""
    return found.variable if notation.as_written(found.variable) == found.variable else notation.index


def _varying(notation: Notation, found: Antidifference) -> list[RingSequence]:
    """The sequences whose terms move with the summation variable, by their names."""
    sequences = dict.fromkeys(factor.window.sequence for factor in found.factors)
    return sorted((s for s in sequences if not s.exponential), key=lambda s: str(s.term(notation.index)).lower())


def roots_section(notation: Notation, found: Antidifference) -> Iterator[Told]:
    sequences = [s for s in _varying(notation, found) if notation.is_new(("spectrum", s))]
    if not sequences:
        return
    yield Heading("Roots", "", "vandermonde")
    if found.ring.sequences.has_strides:
        yield say(
            "Terms whose indices advance by a fixed step obey a recurrence too. Its roots are the original ones to the "
            "power of that step, and its coefficients are their symmetric functions."
        )
        yield UsesInitialValues("Those functions are written as terms of particular sequences.")
    j, previous = general_index(notation, found), None
    for sequence in sequences:
        rule = inline(recurrence_in(notation, sequence, j))
        yield from definitions(notation, rule)
        if sequence.recurrence.characteristic == previous and _is_defined_by(notation, rule):
            yield say("The same goes for ", rule.lhs, ".")
        else:
            yield from _roots(notation, sequence, rule)
        previous = sequence.recurrence.characteristic
    coefficients = [c for sequence in sequences if sequence.order > 1 for c in sequence.recurrence.signature]
    if any(notation.coefficient(c).free_symbols for c in coefficients):
        yield say("That is for general parameters. Where roots coincide, the results follow by continuity.")


def _is_defined_by(notation: Notation, rule: sp.Eq) -> bool:
    """Whether the reader has met ``rule`` in the definition of its sequence."""
    return not notation.ring.sequences.has_strides and isinstance(rule.lhs, (CFiniteTerm, *SEQUENCES))


def _roots(notation: Notation, sequence: RingSequence, rule: sp.Eq) -> Iterator[Element]:
    classes = notation.roots.spectrum(sequence).classes
    product = characteristic(notation, [(roots.recurrence.characteristic, roots.multiplicity) for roots in classes])
    if _is_defined_by(notation, rule):
        opening = ["The characteristic polynomial of ", rule.lhs, " is ", product]
    elif rule.lhs == rule.rhs:  # as SymPy knows of Mod(j - 3, 3)
        opening = ["As ", rule.lhs, " is periodic, it has the characteristic polynomial ", product]
    else:
        opening = ["The recurrence ", rule, " has the characteristic polynomial ", product]
    if len(classes) == 1 or all(own.degree <= 2 and own.multiplicity == classes[0].multiplicity for own in classes):
        yield say(*opening, ", with ", *_name_roots(notation, classes, []), ".")
        return
    yield say(*opening, ".")
    shown, hidden = first_of(classes, notation.most)
    for roots in shown:
        factor = [" of ", characteristic(notation, [(roots.recurrence.characteristic, 1)])] * (roots.degree > 2)
        yield say("It has ", *_name_roots(notation, [roots], factor), ".")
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


def _name_roots(notation: Notation, classes: Sequence[RootClass], whose: list[Phrase]) -> list[Phrase]:
    """The roots of factors with one multiplicity. Those of a quadratic get their values when they are new."""
    names: list[Phrase] = []
    for roots in classes:
        p = roots.recurrence.characteristic
        conjugates = notation.roots.conjugates(p)
        if notation.is_new(conjugates[0]) and roots.degree == 2:
            names += map(define_inline, map(notation.root, conjugates), radicals(notation.ring.field, p))
        else:
            names += map(notation.root_value, conjugates)
    multiplicity = f"of multiplicity {classes[0].multiplicity}"
    if len(names) == 1:
        return ["the root ", *names, f", {multiplicity}"]
    most = None if all(roots.degree <= 2 for roots in classes) else notation.most
    return ["the roots ", *and_list(names, most), *whose, f", each {multiplicity}"]


def _phis(notation: Notation, sequence: RingSequence, j: sp.Symbol) -> Iterator[Element]:
    order, t = sequence.order, notation.symbol("tuvw")
    columns = ordered_columns(notation, sequence)
    labels = [notation.phi(sequence, column)(j) for column in columns]
    parts = [times(label, _entry(notation, column, t)) for column, label in zip(columns, labels, strict=True)]
    ahead = equal(notation.term(sequence, j + t), in_order(parts))
    if notation.is_new("why there are Phis"):
        yield say("For fixed ", j, ", the sequence ", ahead.sides[0], " has the same recurrence in ", t, ", so")
    else:
        yield say("Likewise,")
    yield ahead
    if not notation.whole and order > _SHOWN_ORDER:
        yield say(f"At {order} values of ", t, " these are linear equations for them. ", too_long("Their solution"))
        return
    terms = [notation.term(sequence, j + shift) for shift in range(order)]
    is_numbered = [label.args[1] for label in labels] == [notation.root(column.root).args[1] for column in columns]
    is_one_formula = is_numbered and columns[0].roots.degree == order > 2
    is_pair = columns[0].roots.degree == order == 2
    inverse = [_inverse_row(notation, sequence, column) for column in columns]
    if notation.is_new(("M0", is_pair or tuple((column.root, column.h) for column in columns))):
        m0 = _matrix_label(notation)
        places = ", ".join(map(str, range(1, order))) if order < 4 else f"..., {order - 1}"
        yield say(
            "At ",
            sp.Eq(t, 0),
            f", {places} these are linear equations, with the matrix",
            " and its inverse" * (not is_one_formula),
        )
        rows = [[_entry(notation, column, sp.Integer(i)) for column in columns] for i in range(order)]
        yield MatrixDisplay(m0, sp.Matrix(rows))
        if is_one_formula:
            yield _rows_of_inverse(notation, sequence, columns[0].root)
        else:
            entries = [[times(entry, scale) for entry in row] for row, scale in inverse]
            yield MatrixDisplay(m0, sp.Matrix(entries), inverted=True)
            yield say("So")
    else:
        yield say("As before, this gives")
    if is_one_formula:
        labels = [Label(labels[0].args[0], [notation.symbol("kmlp")], [j])]
        inverse = [_row_at_simple_root(notation, sequence, _any_root(notation, columns[0].root))]
    for label, (row, scale) in zip(labels, inverse, strict=True):
        products = [times(entry, term) for entry, term in zip(row, terms, strict=True)][::-1]
        yield define_label(
            label, times(sum_of(sorted(products, key=lambda term: bool(term.as_coeff_Mul()[0] < 0))), scale)
        )


def _matrix_label(notation: Notation) -> Label:
    """M₀, with one more prime for each further matrix."""
    names = (notation.customary("M") + "'" * primes for primes in count())
    return Label(next(name for name in names if notation.is_new(("matrix", name))), [0])


def _any_root(notation: Notation, root: Root) -> Label:
    """r_k, for the numbered conjugates of ``root``."""
    return Label(notation.root(root).args[0], [notation.symbol("kmlp")])


def _rows_of_inverse(notation: Notation, sequence: RingSequence, root: Root) -> Element:
    """Lagrange's formula for the inverse of a Vandermonde matrix."""
    x, r = notation.unknown, _any_root(notation, root)
    row, _ = _row_at_simple_root(notation, sequence, r)
    quotient = in_order([times(entry, x**degree) for degree, entry in enumerate(row)][::-1])
    factored = equal(characteristic(notation, [(root.polynomial, 1)]), times(in_order([x, -r]), quotient))
    return say(
        "For each root, ", inline(factored), ". The second factor is 0 at the other roots. So row ", *r.args[1],
        " of the inverse holds its coefficients, divided by its value at ", r, ", and",
    )  # fmt: skip


def ordered_columns(notation: Notation, sequence: RingSequence) -> list[Column]:
    """The columns of M₀, root by root, with rising powers of t."""
    columns = notation.roots.columns(sequence)
    roots = list(dict.fromkeys(column.root for column in columns))
    return sorted(columns, key=lambda column: (roots.index(column.root), column.h))


def _entry(notation: Notation, column: Column, t: sp.Expr) -> sp.Expr:
    """tʰrᵗ."""
    return times(t**column.h, notation.root_value(column.root) ** t)


def _inverse_row(notation: Notation, sequence: RingSequence, column: Column) -> tuple[list[sp.Expr], sp.Expr]:
    """A row of M₀⁻¹, as entries and a common factor."""
    root, p = column.root, sequence.recurrence.characteristic
    if sequence.order == root.polynomial.degree() == 2:
        other = notation.root(notation.roots.conjugates(root.polynomial)[1 - root.position])
        sign = sp.S.NegativeOne**root.position
        return [-sign * other, sign], reciprocal(root_difference(notation, root))
    weights = notation.roots.weights(sequence, column)
    if root.polynomial.degree() == 2 and p.rational is not None:
        return [root_multiple(notation, w, root).times_power(notation.root(root)) for w in weights], sp.S.One
    if root.in_field or column.roots.multiplicity > 1:
        return list(map(notation.expr, weights)), sp.S.One
    return _row_at_simple_root(notation, sequence, notation.root(root))


def _row_at_simple_root(notation: Notation, sequence: RingSequence, root: Label) -> tuple[list[sp.Expr], sp.Expr]:
    """The coefficients of p(x)/(x − r), and 1/p′(r)."""
    field, p = notation.ring.field, sequence.recurrence.characteristic
    quotient = [polynomial_expr(field, univariate(p.coeffs()[shift + 1 :]), root) for shift in range(sequence.order)]
    return quotient, 1 / polynomial_expr(field, p.derivative(), root)
