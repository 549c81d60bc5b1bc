"""Deciding whether a signed sum of formulas is 0 at all integers: :doc:`/proofs/certificate`.

Each recurrence reduces its terms to a window, whose terms are taken as indeterminates. If that leaves a
numerator other than 0, it is tried on a grid as wide as the order of a recurrence that it must obey.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from math import comb, prod
from typing import TypeVar

from flint import fmpq, fmpz_poly

from ..budget import require
from .arithmetic import Arithmetic, Bounded, Quotient
from .formulas import Formula, Index, Number, Power, Product, Sum, Symbol, Term, symbols, terms
from .meter import STEP, spend
from .rational_terms import RationalTable
from .statement import Statement
from .stepping import TermTable
from .substitution import Assignment

_Value = TypeVar("_Value")


@dataclass(frozen=True)
class Part:
    """One side's share of an identity: ± a formula, with indices in place of some symbols."""

    sign: int
    formula: Formula
    replaced: Mapping[str, Index] = field(default_factory=dict)


@dataclass(frozen=True)
class _TermRun:
    """The terms of a sequence whose indices differ from ``origin`` by a number."""

    sequence: str | Formula
    origin: Index


def _locate_term(term: Term, replaced: Mapping[str, Index]) -> tuple[_TermRun, int]:
    """The window that a term lies in, and its shift there."""
    index = term.place.index.at(replaced)
    return _TermRun(term.sequence, Index(index.slopes)), index.constant


class ZeroTest:
    """The values of a statement's formulas, with a variable for each symbol and each term of a window.

    ``parts`` are all that will be evaluated with terms in them. No last coefficient there may be 0.
    """

    def __init__(self, statement: Statement, parts: Sequence[Part], minimal: fmpz_poly | None) -> None:
        self._statement = statement
        names = statement.integers | symbols(*statement.formulas, *statement.constants, *statement.nonzero)
        root = [statement.algebraic.name] if statement.algebraic else []
        ordered = root + sorted(names.difference(root))
        self._is_rational = statement.integers.issuperset(ordered)
        self._positions = {name: position for position, name in enumerate(ordered)}
        self._slots: dict[_TermRun, range] = {}
        count = len(ordered)
        for part in parts:
            for term in terms(part.formula):
                window, _ = _locate_term(term, part.replaced)
                if window.origin.slopes and window not in self._slots:
                    order = len(statement.definition(term.sequence).signature)
                    self._slots[window] = range(count, count + order)
                    count += order
        self._tables: dict[_TermRun, TermTable[Quotient]] = {}
        self._rational_tables: dict[str | Formula, RationalTable] = {}
        self.arithmetic = Arithmetic(count, minimal)

    def value(self, formula: Formula, replaced: Mapping[str, Index] | None = None) -> Quotient:
        """``formula`` as a quotient. Raises ``ZeroDivisionError`` if it divides by 0."""
        arithmetic, replaced = self.arithmetic, replaced or {}
        match formula:
            case Number(value):
                return arithmetic.number(value)
            case Symbol(name):
                return self._index(replaced[name]) if name in replaced else self._symbol(name)
            case Sum(operands):
                return arithmetic.sum(self.value(operand, replaced) for operand in operands)
            case Product(operands):
                return arithmetic.product(*(self.value(operand, replaced) for operand in operands))
            case Power(base, exponent):
                return arithmetic.power(self.value(base, replaced), exponent)
            case Term():
                window, shift = _locate_term(formula, replaced)
                return self._table(window).term(shift)

    def vanishes(self, identity: Sequence[Part]) -> bool:
        """Whether the parts add up to 0 at all integers where they are defined, for general parameters."""
        arithmetic = self.arithmetic
        values = []
        for part in identity:
            values.append(arithmetic.product(arithmetic.number(part.sign), self.value(part.formula, part.replaced)))
        numerator = arithmetic.sum(values).top
        if not numerator:
            return True
        sides = {symbol: self._order_bound(numerator, symbol) for symbol in sorted(self._statement.integers)}
        substitution = Assignment(numerator, arithmetic)
        if self._is_rational:
            return all(map(substitution.is_zero_at_numbers, self._grid(sides, numerator, fmpq, self._rational_terms)))
        return all(map(substitution.is_zero_at, self._grid(sides, numerator, arithmetic.number, self._true_terms)))

    def _symbol(self, name: str) -> Quotient:
        return self.arithmetic.variable(self._positions[name])

    def _index(self, index: Index) -> Quotient:
        arithmetic = self.arithmetic
        parts = [arithmetic.product(arithmetic.number(slope), self._symbol(name)) for name, slope in index.slopes]
        return arithmetic.sum([*parts, arithmetic.number(index.constant)])

    def _table(self, window: _TermRun) -> TermTable[Quotient]:
        """Terms in the window's variables or, at numeric indices, in the initial values."""
        if window not in self._tables:
            definition = self._statement.definition(window.sequence)
            signature = [self.value(coefficient) for coefficient in definition.signature]
            if window.origin.slopes:
                start, values = 0, [self.arithmetic.variable(slot) for slot in self._slots[window]]
            else:
                start, values = definition.start, [self.value(value) for value in definition.initial]
            self._tables[window] = TermTable(self.arithmetic, signature, values, start)
        return self._tables[window]

    def _true_terms(self, sequence: str | Formula) -> Callable[[int], Quotient]:
        return self._table(_TermRun(sequence, Index())).term

    def _rational_terms(self, sequence: str | Formula) -> Callable[[int], fmpq]:
        """The true terms as plain numbers, in a statement with no parameter and no algebraic number."""
        if sequence not in self._rational_tables:
            definition = self._statement.definition(sequence)
            signature = [self.value(coefficient).rational() for coefficient in definition.signature]
            initial = [self.value(value).rational() for value in definition.initial]
            self._rational_tables[sequence] = RationalTable(signature, initial, definition.start)
        return self._rational_tables[sequence].term

    def _order_bound(self, numerator: Bounded, symbol: str) -> int:
        """The dimension of a space of monomials that holds ``numerator`` and is closed under shifting ``symbol``."""
        spend(len(numerator) * (STEP + len(numerator.degrees)))
        moving = [slots for window, slots in self._slots.items() if symbol in dict(window.origin.slopes)]
        highest: dict[tuple[int, ...], int] = {}  # the degree in the symbol, for given degrees in those windows
        for exponents in numerator.value.monoms():
            shape = tuple(int(sum(exponents[slots.start : slots.stop])) for slots in moving)
            highest[shape] = max(highest.get(shape, 0), int(exponents[self._positions[symbol]]))
        dimension = 0
        for shape, degree in highest.items():
            counts = [comb(len(slots) + k - 1, k) for slots, k in zip(moving, shape, strict=True)]
            dimension += (degree + 1) * prod(counts)
            require("monomials", dimension, "the number of monomials in an identity of the certificate")
        return dimension

    def _grid(
        self,
        sides: Mapping[str, int],
        numerator: Bounded,
        as_value: Callable[[int], _Value],
        terms_of: Callable[[str | Formula], Callable[[int], _Value]],
    ) -> Iterator[dict[int, _Value]]:
        """For each point of a grid, the true values of those variables of ``numerator`` that depend on it."""
        numbers = {number: as_value(number) for number in range(1, max(sides.values()) + 1)}
        moving = []
        for window, slots in self._slots.items():
            if present := [slot for slot in slots if numerator.degrees[slot]]:
                moving.append((window.origin.slopes, terms_of(window.sequence), slots.start, present))
        for place in itertools.product(*(range(1, side + 1) for side in sides.values())):
            point = dict(zip(sides, place, strict=True))
            values = {self._positions[symbol]: numbers[number] for symbol, number in point.items()}
            for slopes, term, first, present in moving:
                origin = sum(slope * point[symbol] for symbol, slope in slopes)
                for slot in present:
                    values[slot] = term(origin + slot - first)
            yield values
