"""The section where initial values make each Φ a multiple of a power of its root, so that conjugate terms pair up.

That leads straight to an answer in terms at multiple indices, for sequences with one recurrence of order 2.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import sympy as sp

from ...algebra.polynomial import CONSTANT, Monomial, Polynomial, Variable
from ...algebra.scalars import ONE
from ...domains import indices
from ...ring.variables import RingSequence, Window
from ...simplify.formula import write_answer
from ...simplify.linear import linear_form
from ...simplify.placement import term_windows
from ...sums.greene_wilf.expansion import Choice, Column, Phi, Pick, Root, Row
from ...sums.offsets import Offsets
from ..definitions import definitions, first_values
from ..document.blocks import Element, Heading, Label, Phrase, and_list, define_label, equal, inline, say, times
from ..notation import Notation, Told, UsesInitialValues
from ..roots.characteristic import general_index
from ..roots.powers import root_multiple, sum_of
from .lemma import PhiExpansion, eulerian_value


@dataclass(frozen=True)
class Pairing:
    """S and R₀ of the ``table``, linear in terms of the sequences."""

    table: PhiExpansion
    roots: list[Root]
    steady: Polynomial
    resonant: Polynomial

    @property
    def notation(self) -> Notation:
        return self.table.notation

    @property
    def _index(self) -> sp.Symbol:
        return general_index(self.notation, self.table.found)

    def explain(self, steady: Label, resonant: Label) -> Iterator[Told]:
        notation, table, found = self.notation, self.table, self.table.found
        yield Heading("The initial values", "", "forms")
        yield UsesInitialValues("")
        given = _sequences(notation, found.summand)
        for sequence in given:
            reason = ["A step in ", self._index, " multiplies each Phi-function by its root. So "]
            yield from self._phis(sequence, reason if sequence is given[0] else ["Likewise, "])
        linear = sp.Tuple(notation.expr(self.steady), notation.expr(self.resonant))
        yield from definitions(notation, linear)
        if used := _sequences(notation, self.steady) + _sequences(notation, self.resonant):
            formulas = and_list([self._binet(sequence) for sequence in dict.fromkeys(used)])
            yield say("Put these in. The powers of the two roots then pair up, by Binet's formula ", *formulas, ":")
        else:
            yield say("Put these in:")
        for label, rows, value in zip((steady, resonant), (table.steady, table.resonant_rows(0)), linear, strict=True):
            if rows:
                yield equal(label, self._in_powers(rows), value) if table.is_complete else define_label(label, value)

    def _phis(self, sequence: RingSequence, reason: list[Phrase]) -> Iterator[Element]:
        notation, i = self.notation, self._index
        values = [notation.coefficient(value) for value in sequence.solution.two_sided_terms(0, 2)]
        given = first_values(lambda index: notation.term(sequence, index), values, 0, None)
        yield say(*reason, *given, " give")
        for column in notation.roots.columns(sequence):
            yield equal(notation.phi(sequence, column)(i), self._phi_value(sequence, column))

    def _amplitude(self, sequence: RingSequence, column: Column) -> Polynomial:
        """Φ(0)."""
        window = Window(sequence, self.notation.index)
        return self.notation.ring.at_shift(self.notation.roots.in_window(Phi(window, column)), window, 0)

    def _phi_value(self, sequence: RingSequence, column: Column) -> sp.Expr:
        return self._term(self._amplitude(sequence, column), {column.root: self._index}, CONSTANT)

    def _binet(self, sequence: RingSequence) -> sp.Basic:
        notation = self.notation
        terms = [self._phi_value(sequence, column) for column in notation.roots.columns(sequence)]
        return inline(equal(notation.term(sequence, self._index), sum_of(terms)))

    def _term(self, coefficient: Polynomial, exponents: dict[Root, sp.Expr], cofactor: Monomial) -> sp.Expr:
        """cofactor·coefficient·Π root^exponent, with αβ replaced by its value."""
        notation, rest = self.notation, Polynomial({cofactor: ONE})
        if self.roots[0].in_field:
            powers = (notation.root_value(root) ** exponent for root, exponent in exponents.items())
            return times(notation.expr(rest), notation.expr(coefficient), *powers)
        root, other = self.roots
        if indices.expand(exponents.get(root, sp.S.Zero) - exponents.get(other, sp.S.Zero)).could_extract_minus_sign():
            root, other = other, root
        common = exponents.get(other, sp.S.Zero)
        excess = indices.expand(exponents.get(root, sp.S.Zero) - common)
        norm_power = notation.ring.normalise(Polynomial({notation.ring.power_of(root.polynomial[0], common): ONE}))
        multiple = root_multiple(notation, coefficient, root).times_power(notation.root(root), excess)
        return times(notation.expr(notation.ring.normalise(rest * norm_power) if common != 0 else rest), multiple)

    def _in_powers(self, rows: Iterable[Row]) -> sp.Expr:
        """What the ``rows`` add to S or to R₀, in powers of the roots."""
        notation, expansion = self.notation, self.table.expansion
        choice = Choice(root for root in self.roots if not root.in_field)
        amplitudes: dict[Variable, Polynomial] = {
            name: self._amplitude(window.sequence, column) for name, (window, column) in expansion.phis.items()
        }
        totals: dict[tuple[Pick, ...], Polynomial] = {}
        for row in rows:
            factor = Polynomial.constant(ONE) if row in self.table.resonant else eulerian_value(choice, row)
            assert factor is not None, "if Θ is not 1, neither is its conjugate"
            share = choice.reduce(factor * choice.substitute(row.braces, amplitudes))
            totals[row.picks] = totals.get(row.picks, Polynomial()) + share
        terms = []
        for picks, total in totals.items():
            exponents: dict[Root, sp.Expr] = {}
            for window, root, count in picks:
                if not window.sequence.exponential:
                    exponents[root] = exponents.get(root, sp.S.Zero) + count * notation.as_written(window.form)
            for cofactor, part in total.by_cofactor(root.variable for root in choice.roots).items():
                terms.append(self._term(part, exponents, cofactor))
        return sum_of(terms)


def _sequences(notation: Notation, value: Polynomial) -> list[RingSequence]:
    return list(dict.fromkeys(window.sequence for window in term_windows(notation.ring, value)))


def pair_up(table: PhiExpansion) -> Pairing | None:
    """None unless all terms vary with j, and belong to known solutions of one recurrence with two roots."""
    notation, found, ring = table.notation, table.found, table.notation.ring
    windows = term_windows(ring, found.summand)
    if not windows or any(window not in table.expansion.strides for window in windows):
        return None
    recurrence = windows[0].sequence.recurrence

    def is_suitable(sequence: RingSequence) -> bool:
        is_plain = not (ring.is_generic(sequence) or sequence.solution.has_preperiod or sequence.restarted)
        is_minimal = sequence.solution.minimal_recurrence().order == sequence.order == 2
        return is_plain and is_minimal and sequence.recurrence.characteristic == recurrence.characteristic

    if recurrence.multiplicity > 1 or not all(is_suitable(window.sequence) for window in windows):
        return None
    parts = []
    for part in (found.steady, *(found.resonant[:1] or [Polynomial()])):
        final = write_answer(ring, linear_form(ring, part), Offsets.of(()), "linear").final
        if final is None or not all(map(is_suitable, _sequences(notation, final))):
            return None
        parts.append(final)
    roots = [column.root for column in notation.roots.columns(windows[0].sequence)]
    return Pairing(table, roots, *parts)
