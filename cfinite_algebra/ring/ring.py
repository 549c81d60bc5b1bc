"""The ring of polynomials over K in terms of sequences and in integer symbols."""

from __future__ import annotations

from collections.abc import Mapping

import sympy as sp

from ..algebra.expressions import are_independent, distinct_sum
from ..algebra.factoring import atom_as_variable
from ..algebra.field import Field
from ..algebra.polynomial import CONSTANT, Monomial, Polynomial, Variable, mask, powers, product_of, unit
from ..algebra.scalars import ONE, Scalar, is_rational, power
from ..budget import charge
from ..domains import indices
from ..domains.rounding import drop_needless_floors
from .variables import RingSequence, SequenceStore, Slot, VariableTable, Window

# The ring of polynomials over K in terms of sequences and in integer symbols.
#
# A polynomial is *reduced* when each of its slots F(ℓ + t) lies in its window, 0 ≤ t < D.


class Ring:
    """The algebra that the recurrences allow. Polynomials of one ring can be combined freely."""

    def __init__(self) -> None:
        self.field = Field()
        self.variables = VariableTable()
        self.sequences = SequenceStore(self.field)
        self._progressions: dict[tuple[sp.Expr, sp.Symbol], indices.SteppedIndex | None] = {}

    def place(self, pair: tuple[Window, int]) -> tuple[int, object]:
        """A sort key for the (window, degree) pairs of a shape, the same in every run."""
        sequence, form = pair[0]
        return list(self.sequences).index(sequence), sp.default_sort_key(form)

    def in_window(self, slot: Slot, offset: int = 0) -> Polynomial:
        """A term as a linear form in the window that starts at ``offset``."""
        weights = slot.window.sequence.recurrence.shift(slot.shift - offset)
        return Polynomial.linear(self.variables.slots(slot.window, offset), weights)

    def term(self, sequence: RingSequence, index: sp.Expr) -> Polynomial:
        """The two-sided extension of ``sequence`` at ``index``, reduced."""
        return self._reduce_term(sequence, *indices.split(index))

    def _reduce_term(self, sequence: RingSequence, form: sp.Expr, shift: int) -> Polynomial:
        if form == 0:
            return Polynomial.constant(sequence.solution.two_sided_term(shift))
        return self.in_window(Slot(Window(sequence, form), shift))

    def power_of(self, ratio: Scalar, form: sp.Expr) -> Monomial:
        """The monomial ratio^form."""
        if ratio == 1:
            return CONSTANT
        sequence = self.sequences.exponential(self.field.to_expr(ratio))
        return unit(self.variables.number(Slot(Window(sequence, form), 0)))

    def polynomial(self, expr: sp.Expr) -> Polynomial:
        """A limit or an index as a polynomial in its symbols."""
        if expr.is_Rational:
            return Polynomial.constant(self.field.convert(expr))
        if expr.is_Add:
            return Polynomial.sum(map(self.polynomial, expr.args))
        if expr.is_Mul:
            return Polynomial.product(map(self.polynomial, expr.args))
        if expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
            return self.polynomial(expr.base) ** int(expr.exp)
        return Polynomial.variable(self.variables.number(expr))

    def rebase(self, value: Polynomial, offsets: Mapping[Window, int]) -> Polynomial:
        """``value`` with the slots of the given windows moved to the windows at the given offsets."""
        images = {}
        for variable, slot in self.variables.slots_in(value).items():
            offset = offsets.get(slot.window)
            if offset is not None and not 0 <= slot.shift - offset < slot.window.sequence.order:
                images[variable] = self.in_window(slot, offset)
        return value.substitute(images)

    def at(self, value: Polynomial, symbol: sp.Symbol, place: sp.Expr | int, *, restart: bool = False) -> Polynomial:
        """``value``, reduced, with ``place`` for ``symbol``. For ``restart``, see ``SequenceStore.nearby``."""
        images: dict[Variable, Polynomial] = {}
        moved: dict[Window, tuple[sp.Expr, int]] = {}
        for variable in value.variables():
            slot = self.variables.slot(variable)
            if slot and slot.window.form.has(symbol):
                if slot.window not in moved:
                    moved[slot.window] = self.form_at(slot.window.form, symbol, place)
                form, shift = moved[slot.window]
                sequence = slot.window.sequence
                if restart:
                    sequence, shift = self.sequences.nearby(sequence, shift)
                images[variable] = self._reduce_term(sequence, form, shift + slot.shift)
            elif self.variables.symbol(variable) == symbol:
                images[variable] = self.polynomial(sp.sympify(place, strict=True))
        return value.substitute(images)

    def form_at(self, form: sp.Expr, symbol: sp.Symbol, place: sp.Expr | int) -> tuple[sp.Expr, int]:
        """The form and the shift of ``form`` at ``symbol`` = ``place``. A grid needs SymPy only once for each form."""
        if isinstance(place, int) and (progression := self._progression(form, symbol)):
            charge(5, "moving an index")
            return progression.form, progression.shift + progression.stride * place
        return indices.split(indices.at(form, symbol, place))

    def _progression(self, form: sp.Expr, symbol: sp.Symbol) -> indices.SteppedIndex | None:
        if (form, symbol) not in self._progressions:
            self._progressions[form, symbol] = indices.progression(form, symbol)
        return self._progressions[form, symbol]

    def at_shift(self, value: Polynomial, window: Window, place: int) -> Polynomial:
        """``value`` where the form of ``window``, and of no other, has the value ``place``."""
        images = {}
        for variable, slot in self.variables.slots_in(value).items():
            if slot.window == window:
                images[variable] = Polynomial.constant(window.sequence.solution.two_sided_term(place + slot.shift))
        return value.substitute(images)

    def normalise(self, value: Polynomial) -> Polynomial:
        """A reduced ``value`` with powers of rationals merged, and each symbol in one role only."""
        return self._with_merged_powers(self._with_single_roles(value))

    def _with_single_roles(self, value: Polynomial) -> Polynomial:
        """``value`` in which no symbol is both an atom and a variable, so that n cancels in Σ k/n."""
        atoms = self.field.atoms
        doubled = {v: symbol for v in value.variables() if (symbol := self.variables.symbol(v)) in atoms}
        value = value.substitute({v: Polynomial.constant(self.field.convert(s)) for v, s in doubled.items()})
        for variable, symbol in doubled.items():
            value = atom_as_variable(value, atoms.index(symbol), variable)
        return value

    def _with_merged_powers(self, value: Polynomial) -> Polynomial:
        slots = self.variables.slots_in(value)
        numeric = {v: slot.window for v, slot in slots.items() if _is_numeric_power(slot.window)}
        if not numeric:
            return value
        parts = []
        for monomial, part in value.split(mask(numeric)).items():
            ratios: dict[sp.Expr, Scalar] = {}
            for variable, exponent in powers(monomial):
                sequence, form = numeric[variable]
                for unknown, count in indices.unknowns(form).items():
                    ratios[unknown] = ratios.get(unknown, ONE) * power(sequence.ratio, count * exponent)
            merged = product_of(self.power_of(ratio, unknown) for unknown, ratio in ratios.items())
            parts.append(part.times(ONE, merged))
        return Polynomial.sum(parts)

    def generic_atoms(self, sequence: RingSequence) -> set[sp.Expr]:
        """The unknowns that the initial values hold and the recurrence does not."""
        known = {atom for c in sequence.recurrence.signature for atom in self.field.atoms_of(c)}
        return {atom for c in sequence.solution.initial for atom in self.field.atoms_of(c)} - known

    def is_generic(self, sequence: RingSequence) -> bool:
        return bool(self.generic_atoms(sequence))


def _is_numeric_power(window: Window) -> bool:
    return window.sequence.exponential and is_rational(window.sequence.ratio)


# A polynomial in windows as a SymPy expression: the inverse of ``normal_form.py``.


def write_variable(ring: Ring, variable: Variable) -> sp.Expr:
    """A variable, with the function that the user wrote."""
    slot = ring.variables.slot(variable)
    if slot is None:
        return drop_needless_floors(ring.variables.symbol(variable))
    charge(60 + 2 * slot.window.sequence.order, "writing the answer")
    return slot.window.sequence.term(drop_needless_floors(slot.window.form) + slot.shift)


def expression(ring: Ring, value: Polynomial, names: Mapping[Variable, sp.Expr] | None = None) -> sp.Expr:
    """``value`` as a sum of coefficients times monomials. ``names`` say how to write some of its variables."""
    names = names or {}
    bases = {v: names[v] if v in names else write_variable(ring, v) for v in value.variables()}
    terms = []
    for monomial, c in value.terms.items():
        factors = [(bases[variable], exponent) for variable, exponent in powers(monomial)]
        terms.append(ring.field.product(ring.field.to_expr(c), factors))
    if all(map(is_rational, value.terms.values())) and are_independent(list(bases.values())):
        return distinct_sum(terms)
    return sp.Add(*terms)
