"""The variables of a ring: *slots* F(ℓ + t), with ℓ free of a constant term, and symbols such as n."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import sympy as sp

from ..algebra.monomials import Monomial, Variable, powers
from ..algebra.polynomial import Polynomial
from ..budget import charge
from .sequence import RingSequence


class Window(NamedTuple):
    """The terms F(form), F(form + 1), … of one sequence."""

    sequence: RingSequence
    form: sp.Expr


class Slot(NamedTuple):
    """The term F(form + shift)."""

    window: Window
    shift: int


class VariableTable:
    """Numbers the variables as they appear. A number never changes its meaning."""

    def __init__(self) -> None:
        self._meanings: list[Slot | sp.Expr | None] = []
        self._numbers: dict[Slot | sp.Expr, Variable] = {}

    def __iter__(self) -> Iterator[Variable]:
        return map(Variable, range(len(self._meanings)))

    def number(self, meaning: Slot | sp.Expr) -> Variable:
        if meaning not in self._numbers:
            self._numbers[meaning] = Variable(len(self._meanings))
            self._meanings.append(meaning)
        return self._numbers[meaning]

    def auxiliary(self, count: int) -> list[Variable]:
        """New variables that stand for nothing outside a computation."""
        first = len(self._meanings)
        self._meanings += [None] * count
        return list(map(Variable, range(first, first + count)))

    def slot(self, variable: Variable) -> Slot | None:
        meaning = self._meanings[variable]
        return meaning if isinstance(meaning, Slot) else None

    def symbol(self, variable: Variable) -> sp.Expr | None:
        """What a variable that is not a slot stands for: a symbol, or a part of a limit such as floor(n/2)."""
        meaning = self._meanings[variable]
        return None if isinstance(meaning, Slot) else meaning

    def slots(self, window: Window, offset: int = 0) -> list[Variable]:
        """The variables of the window that starts at ``offset``."""
        charge(1 + 1.5 * window.sequence.order, "going through a window")
        return [self.number(Slot(window, offset + t)) for t in range(window.sequence.order)]

    def slots_in(self, value: Polynomial) -> dict[Variable, Slot]:
        return {variable: slot for variable in value.variables() if (slot := self.slot(variable))}

    def windows(self, value: Polynomial) -> list[Window]:
        return list(dict.fromkeys(slot.window for slot in self.slots_in(value).values()))

    def shape(self, monomial: Monomial) -> dict[Window, int]:
        """The degree of a monomial in each window."""
        degrees: dict[Window, int] = {}
        for variable, exponent in powers(monomial):
            if slot := self.slot(variable):
                degrees[slot.window] = degrees.get(slot.window, 0) + exponent
        charge(4 + 2 * len(degrees), "going through a polynomial")
        return degrees

    def preperiod_bounds(self, variables: Iterable[Variable]) -> list[sp.Expr]:
        """Bounds under which these variables, which stand for tails, may be written as terms."""
        slots = [slot for slot in map(self.slot, variables) if slot and slot.window.sequence.solution.has_preperiod]
        return [window.form + shift - window.sequence.solution.valid_from for window, shift in slots]
