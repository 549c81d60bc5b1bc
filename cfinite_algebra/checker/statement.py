"""One statement of a certificate, and where it claims to hold."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq

from .formulas import ONE, Formula, Linear, divisors, symbols, terms


@dataclass(frozen=True)
class Declared:
    """A recurrence, with its values from the index ``start`` on."""

    signature: tuple[Formula, ...]
    initial: tuple[Formula, ...]
    start: int


@dataclass(frozen=True)
class Algebraic:
    """A name for any root of a polynomial, whose lowest coefficient comes first."""

    name: str
    polynomial: tuple[fmpq, ...]


@dataclass(frozen=True)
class Statement:
    """The claim that a sum equals ``closed``, with the ``antidifference`` that is to prove it."""

    sequences: Mapping[str, Declared]
    algebraic: Algebraic | None
    variable: str
    summand: Formula
    #: The lower and the upper limit, or None for an indefinite sum.
    limits: tuple[Linear, Linear] | None
    closed: Formula
    antidifference: Formula
    nonzero: tuple[Formula, ...]

    def definition(self, sequence: str | Formula) -> Declared:
        """The definition of a named sequence, or of the powers of a base."""
        if isinstance(sequence, str):
            return self.sequences[sequence]
        return Declared((sequence,), (ONE,), 0)

    @property
    def formulas(self) -> tuple[Formula, ...]:
        """The three formulas that may vary with the indices."""
        return self.summand, self.closed, self.antidifference

    @property
    def ends(self) -> tuple[Formula, ...]:
        """The limits as they were written; an indefinite sum has none."""
        return tuple(limit.written for limit in self.limits or ())

    @cached_property
    def constants(self) -> tuple[Formula, ...]:
        """The coefficients and initial values of the recurrences, and the bases of the powers."""
        found: list[Formula] = []
        for definition in self.sequences.values():
            found += definition.signature + definition.initial
        found += [term.sequence for term in terms(*self.formulas) if not isinstance(term.sequence, str)]
        return tuple(dict.fromkeys(found))

    @cached_property
    def integers(self) -> frozenset[str]:
        """The summation variable, and every symbol in an index or a limit."""
        indices = [term.place.written for term in terms(*self.formulas)]
        return frozenset({self.variable} | symbols(*indices, *self.ends))

    @cached_property
    def conditions(self) -> tuple[Formula, ...]:
        """All that the claim takes to be nonzero. The checker relies on no more, and prints no less."""
        implied = divisors(self.summand, *self.constants, *self.nonzero)
        return tuple(dict.fromkeys([*self.nonzero, *implied]))

    def is_number(self, formula: Formula) -> bool:
        """Whether ``formula`` holds no symbol, other than the algebraic number."""
        return symbols(formula) <= ({self.algebraic.name} if self.algebraic else set())
