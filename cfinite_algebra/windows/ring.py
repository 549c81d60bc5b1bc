"""The ring of polynomials over K in terms of sequences and in integer symbols.

Its variables are *slots* F(ℓ + t), with ℓ free of a constant term, and symbols such as n. A
polynomial is *reduced* when each slot lies in its window, 0 ≤ t < D.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import NamedTuple

import sympy as sp

from ..algebra.expressions import are_independent, distinct_sum
from ..algebra.factoring import released
from ..algebra.field import Field
from ..algebra.polynomial import Polynomial, mask, powers, unit
from ..algebra.scalars import ONE, Scalar, is_rational, power
from ..algebra.solution import Solution
from . import indices
from .sequence import RingSequence

#: Up to this shift, a wave is reduced by its recurrence like any other sequence.
_NEAR = 8


class Window(NamedTuple):
    """The terms F(form), F(form + 1), … of one sequence."""

    sequence: RingSequence
    form: sp.Expr


class Slot(NamedTuple):
    window: Window
    shift: int


class Ring:
    """Numbers the variables as they appear. Polynomials of one ring can be combined freely."""

    def __init__(self) -> None:
        self.field = Field()
        self.variables: list[Slot | sp.Expr | None] = []
        self.sequences: dict[Hashable, RingSequence] = {}
        #: Power sums r^m of a class of roots at a symbolic stride, shared by all sequences of that class.
        self.strided: dict[Hashable, list[Scalar]] = {}
        self._numbers: dict[Slot | sp.Expr, int] = {}
        self._written: dict[int, sp.Expr] = {}
        self._restarts: dict[RingSequence, list[int]] = {}

    def sequence(self, key: Hashable, make: Callable[[], RingSequence]) -> RingSequence:
        if key not in self.sequences:
            self.sequences[key] = make()
        return self.sequences[key]

    def exponential(self, base: sp.Expr, stride: sp.Expr = sp.S.One) -> RingSequence:
        """The sequence i ↦ base^(stride·i)."""

        def make() -> RingSequence:
            solution = Solution([self.field.convert(base**stride)], [ONE])
            surely_nonzero = base.is_number or base.is_zero is False
            least = solution.valid_from if solution.late or not surely_nonzero else None
            return RingSequence(solution, lambda i: base ** (stride * i), least, exponential=True)

        return self.sequence((sp.Pow, base, stride), make)

    def number(self, variable: Slot | sp.Expr) -> int:
        if variable not in self._numbers:
            self._numbers[variable] = len(self.variables)
            self.variables.append(variable)
        return self._numbers[variable]

    def auxiliary(self, count: int) -> list[int]:
        """New variables that stand for nothing outside a computation."""
        self.variables += [None] * count
        return list(range(len(self.variables) - count, len(self.variables)))

    def slot(self, variable: int) -> Slot | None:
        meaning = self.variables[variable]
        return meaning if isinstance(meaning, Slot) else None

    def slots(self, window: Window, offset: int = 0) -> list[int]:
        return [self.number(Slot(window, offset + t)) for t in range(window.sequence.order)]

    def place(self, pair: tuple[Window, int]) -> tuple[int, object]:
        """A sort key for the (window, degree) pairs of a shape, the same in every run."""
        return list(self.sequences.values()).index(pair[0].sequence), sp.default_sort_key(pair[0].form)

    def windows(self, value: Polynomial) -> list[Window]:
        return list(dict.fromkeys(s.window for v in value.variables() if (s := self.slot(v))))

    def shape(self, monomial: int) -> dict[Window, int]:
        """The degree of a monomial in each window."""
        degrees: dict[Window, int] = {}
        for variable, exponent in powers(monomial):
            if slot := self.slot(variable):
                degrees[slot.window] = degrees.get(slot.window, 0) + exponent
        return degrees

    def in_window(self, slot: Slot, offset: int = 0) -> Polynomial:
        """A term as a linear form in the window that starts at ``offset``."""
        weights = slot.window.sequence.recurrence.shift(slot.shift - offset)
        return Polynomial.linear(self.slots(slot.window, offset), weights)

    def term(self, sequence: RingSequence, index: sp.Expr) -> Polynomial:
        """The tail of ``sequence`` at ``index``, reduced."""
        return self._reduced(sequence, *indices.split(index))

    def _reduced(self, sequence: RingSequence, form: sp.Expr, shift: int) -> Polynomial:
        if form == 0:
            return Polynomial.constant(sequence.solution.tail(shift))
        return self.in_window(Slot(Window(sequence, form), shift))

    def rebased(self, value: Polynomial, offsets: Mapping[Window, int]) -> Polynomial:
        """``value`` with the slots of the given windows moved to the windows at the given offsets."""
        images = {}
        for variable in value.variables():
            slot = self.slot(variable)
            if (
                slot
                and slot.window in offsets
                and not 0 <= slot.shift - offsets[slot.window] < slot.window.sequence.order
            ):
                images[variable] = self.in_window(slot, offsets[slot.window])
        return value.substitute(images)

    def polynomial(self, expr: sp.Expr) -> Polynomial:
        """A limit or an index as a polynomial in its symbols."""
        if expr.is_Rational:
            return Polynomial.constant(self.field.convert(expr))
        if expr.is_Add or expr.is_Mul:
            return (Polynomial.sum if expr.is_Add else Polynomial.product)(map(self.polynomial, expr.args))
        if expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
            return self.polynomial(expr.base) ** int(expr.exp)
        return Polynomial.variable(self.number(expr))

    def nearby(self, sequence: RingSequence, shift: int) -> tuple[RingSequence, int]:
        """The same terms as ``sequence`` from ``shift`` on, as another sequence from a small shift on.

        By its recurrence, sin(1000) is a polynomial of degree 1000 in cos(1). So a wave starts afresh
        at a far index, at the price that its relation to the earlier terms is no longer seen.
        """
        if sequence.restarted is None or abs(shift) <= _NEAR:
            return sequence, shift
        starts = self._restarts.setdefault(sequence, [])
        start = next((start for start in starts if abs(shift - start) <= _NEAR), shift - 1)
        starts.append(start)
        return sequence.restarted(start), shift - start

    def at(self, value: Polynomial, symbol: sp.Symbol, place: sp.Expr | int, *, restart: bool = False) -> Polynomial:
        """``value``, reduced, with ``symbol`` replaced by ``place``. With ``restart``, waves stay :meth:`nearby`."""
        images, moved = {}, {}
        for variable in value.variables():
            slot = self.slot(variable)
            if slot and slot.window.form.has(symbol):
                if slot.window not in moved:
                    moved[slot.window] = indices.split(indices.at(slot.window.form, symbol, place))
                form, shift = moved[slot.window]
                sequence = slot.window.sequence
                if restart:
                    sequence, shift = self.nearby(sequence, shift)
                images[variable] = self._reduced(sequence, form, shift + slot.shift)
            elif not slot and self.variables[variable] == symbol:
                images[variable] = self.polynomial(sp.sympify(place, strict=True))
        return value.substitute(images)

    def at_shift(self, value: Polynomial, window: Window, place: int) -> Polynomial:
        """``value`` where the form of ``window``, and of no other, has the value ``place``."""
        tail = window.sequence.solution.tail
        slots = {v: s.shift for v in value.variables() if (s := self.slot(v)) and s.window == window}
        return value.substitute({v: Polynomial.constant(tail(place + shift)) for v, shift in slots.items()})

    def tidied(self, value: Polynomial) -> Polynomial:
        """A reduced ``value`` with powers of rationals merged, and each symbol in one role only."""
        atoms = self.field.atoms
        absorbed = {v: self.variables[v] for v in value.variables() if not self.slot(v) and self.variables[v] in atoms}
        value = value.substitute({v: Polynomial.constant(self.field.convert(s)) for v, s in absorbed.items()})
        for variable, symbol in absorbed.items():  # as in Σ k/n, where n cancels
            value = released(value, atoms.index(symbol), variable)
        numeric = {v: s.window for v in value.variables() if (s := self.slot(v)) and _is_numeric_power(s.window)}
        parts = []
        for monomial, part in value.split(mask(numeric)).items():
            ratios: dict[sp.Expr, Scalar] = {}
            for variable, exponent in powers(monomial):
                sequence, form = numeric[variable]
                for atom, count in indices.unknowns(form).items():
                    ratios[atom] = ratios.get(atom, ONE) * power(sequence.recurrence.signature[0], count * exponent)
            merged = (self.power_of(ratio, atom) for atom, ratio in ratios.items())
            parts.append(part.times(ONE, sum(merged)))
        return Polynomial.sum(parts)

    def power_of(self, ratio: Scalar, form: sp.Expr) -> int:
        """The monomial ratio^form."""
        return 0 if ratio == 1 else unit(self.slots(Window(self.exponential(self.field.to_expr(ratio)), form))[0])

    def late_bounds(self, variables: Iterable[int]) -> list[sp.Expr]:
        """Bounds under which these variables, which stand for tails, may be written as terms."""
        slots = [slot for slot in map(self.slot, variables) if slot and slot.window.sequence.solution.late]
        return [window.form + shift - window.sequence.solution.valid_from for window, shift in slots]

    def generic_atoms(self, sequence: RingSequence) -> set[sp.Expr]:
        """The unknowns that the initial values hold and the recurrence does not."""
        known = {a for c in sequence.recurrence.signature for a in self.field.atoms_of(c)}
        return {a for c in sequence.solution.initial for a in self.field.atoms_of(c)} - known

    def is_generic(self, sequence: RingSequence) -> bool:
        return bool(self.generic_atoms(sequence))

    def written(self, variable: int) -> sp.Expr:
        if variable not in self._written:
            slot = self.slot(variable)
            self._written[variable] = (
                slot.window.sequence.term(slot.window.form + slot.shift) if slot else self.variables[variable]
            )
        return self._written[variable]

    def to_expr(self, value: Polynomial) -> sp.Expr:
        """``value`` as a sum of coefficients times monomials."""
        terms = [
            self.field.product(self.field.to_expr(c), ((self.written(v), e) for v, e in powers(monomial)))
            for monomial, c in value.terms.items()
        ]
        plain = all(map(is_rational, value.terms.values())) and are_independent(
            list(map(self.written, value.variables()))
        )
        return distinct_sum(terms) if plain else sp.Add(*terms)


def _is_numeric_power(window: Window) -> bool:
    return window.sequence.exponential and is_rational(window.sequence.recurrence.signature[0])
