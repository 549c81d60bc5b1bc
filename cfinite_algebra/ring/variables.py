"""The variables of a ring, and the sequences whose terms they stand for."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import sympy as sp

from ..algebra.expressions import power_expr
from ..algebra.field import Field
from ..algebra.polynomial import Monomial, Polynomial, Variable, powers
from ..algebra.recurrence import Recurrence, Solution
from ..algebra.scalars import ONE, Scalar
from ..algebra.univariate import Univariate
from ..budget import charge
from ..expressions.term import Definition


@dataclass(frozen=True, eq=False)
class RingSequence:
    """A solution over K, and the way to write its terms. It is compared by identity, as a ring holds each once."""

    solution: Solution
    #: Writes the term at an index with the function that the user wrote.
    term: Callable[[sp.Expr], sp.Expr]
    #: The least index from which that term is sure to evaluate and to obey the recurrence.
    least: int | None = None
    #: Whether the term is a plain power.
    exponential: bool = False
    #: For a trigonometric term, gives the sequence i ↦ term(i + steps), with first values such as sin(1000).
    restarted: Callable[[int], RingSequence] | None = None
    #: If the recurrence was found from a period, its length.
    period: int = 0
    #: What the argument of the term grows by in that period; None if the terms themselves repeat.
    step: sp.Expr | None = None

    @property
    def recurrence(self) -> Recurrence:
        return self.solution.recurrence

    @property
    def ratio(self) -> Scalar:
        """The ratio of consecutive terms, for an exponential."""
        return self.recurrence.signature[0]

    @property
    def order(self) -> int:
        return self.recurrence.order


# The variables of a ring: *slots* F(ℓ + t), with ℓ free of a constant term, and symbols such as n.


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
        """Bounds under which these variables, which stand for two-sided extensions, may be written as terms."""
        slots = [slot for slot in map(self.slot, variables) if slot and slot.window.sequence.solution.has_preperiod]
        return [window.form + shift - window.sequence.solution.valid_from for window, shift in slots]


# The sequences of a ring, where equal terms get equal variables.

#: Up to this shift, a trigonometric term is reduced by its recurrence like any other sequence.
_NEAR = 8


class SequenceStore:
    """The sequences of a ring, each made once. Iterating gives them in the order of their appearance."""

    def __init__(self, field: Field) -> None:
        self._field = field
        self._sequences: dict[Hashable, RingSequence] = {}
        self._strided: dict[Hashable, Univariate] = {}
        self._restarts: dict[RingSequence, list[int]] = {}

    def __iter__(self) -> Iterator[RingSequence]:
        return iter(list(self._sequences.values()))

    def get(self, key: Hashable, make: Callable[[], RingSequence]) -> RingSequence:
        if key not in self._sequences:
            self._sequences[key] = make()
        return self._sequences[key]

    def definitions(self) -> list[Definition]:
        return [key for key in self._sequences if isinstance(key, Definition)]

    def exponential(self, base: sp.Expr, stride: sp.Expr = sp.S.One) -> RingSequence:
        """The sequence i ↦ base^(stride·i)."""

        def make() -> RingSequence:
            solution = Solution([self._field.convert(base**stride)], [ONE])
            surely_nonzero = base.is_number or base.is_zero is False
            least = solution.valid_from if solution.has_preperiod or not surely_nonzero else None
            return RingSequence(solution, lambda i: power_expr(base, stride * i), least, exponential=True)

        return self.get((sp.Pow, base, stride), make)

    def strided_roots(self, key: Hashable, make: Callable[[], Univariate]) -> Univariate:
        """Π (t − r^m) for a class of roots at a symbolic stride, shared by all sequences of that class."""
        if key not in self._strided:
            self._strided[key] = make()
        return self._strided[key]

    @property
    def has_strides(self) -> bool:
        return bool(self._strided)

    def nearby(self, sequence: RingSequence, shift: int) -> tuple[RingSequence, int]:
        """The same terms as ``sequence`` from ``shift`` on, as another sequence from a small shift on.

        By its recurrence, sin(1000) is a polynomial of degree 1000 in cos(1). So such a sequence starts afresh
        at a far index, at the price that its relation to the earlier terms is no longer seen.
        """
        if sequence.restarted is None or abs(shift) <= _NEAR:
            return sequence, shift
        starts = self._restarts.setdefault(sequence, [])
        start = next((start for start in starts if abs(shift - start) <= _NEAR), shift - 1)
        starts.append(start)
        return sequence.restarted(start), shift - start
