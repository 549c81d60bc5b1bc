"""The test for zero where a formula has no cases and no sums, so that FLINT can do the work.

Each recurrence reduces its terms to a window, whose terms are taken as indeterminates. If that leaves a numerator
other than 0, it is tried at as many places as the order of a recurrence that it must obey. :doc:`/proofs/certificate`
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from math import comb, prod
from typing import NamedTuple

from flint import fmpq

from ..budget import once_per_call, require
from .arithmetic import Bounded
from .indices import IndexForm
from .meter import STEP, spend
from .nodes import Node, Recursion, add_all, descendants, is_division
from .rewriting import at, clear_denominators
from .stepping import TermTable
from .substitution import Assignment
from .values import Extension, Valuation, Value


class _TermWindow(NamedTuple):
    """The terms of a sequence, or the powers of a base, whose indices differ from ``origin`` by a number."""

    definition: Node
    origin: IndexForm

    @staticmethod
    def of(term: Node) -> _TermWindow:
        definition, index = term.arguments
        return _TermWindow(definition, index - index.constant)


@once_per_call
def is_in_windows(formula: Node) -> bool:
    """Whether ``formula`` is a rational function of integer symbols and of terms at linear indices."""
    for part in descendants(formula):
        if not part.symbols or part.operator in ("+", "*", "^"):
            continue
        if part.operator not in ("index", "term", "power") or not part.arguments[-1].is_linear:
            return False
        if part.operator != "index" and (part.arguments[0].symbols or Recursion.of(part).exceptions):
            return False
    return True


@once_per_call
def nonzero_point(formula: Node, extension: Extension | None) -> dict[str, int] | None:
    """Integers at which the numerator of a formula in windows is not 0, or None if there are none at all.

    Symbols are put in one at a time, since windows then merge and most terms cancel. One that drops out gets no value.
    """
    valuation = _WindowValuation(formula, extension)
    numerator = valuation.numerator(formula)
    if not numerator:
        return None
    if not formula.symbols:
        return {}
    symbol = min(formula.symbols, key=valuation.windows_without)
    if len(formula.symbols) == 1:
        assignment = Assignment(numerator, valuation.arithmetic)
        places = enumerate(valuation.true_values(numerator, symbol, valuation.dimension(numerator, symbol)), 1)
        return next(({symbol: place} for place, values in places if not assignment.is_zero_at(values)), None)
    if any(is_division(part) and part.symbols for part in descendants(formula)):
        return nonzero_point(clear_denominators(formula, None).top, extension)
    for place in range(1, valuation.dimension(numerator, symbol) + 1):
        if (point := nonzero_point(at(formula, {symbol: IndexForm.of(place)}), extension)) is not None:
            return point | {symbol: place}
    return None


def divides_product(divisor: Node, others: Iterable[Node], extension: Extension | None) -> bool:
    """Whether each factor of the numerator of ``divisor`` is a number or divides the numerator of one of the others."""
    known = list(filter(is_in_windows, others))
    if not is_in_windows(divisor):
        return False
    valuation = _WindowValuation(add_all([divisor, *known]), extension)
    rest = valuation.numerator(divisor)
    for other in map(valuation.numerator, known):
        if rest and other:
            rest = valuation.arithmetic.without_factors_of(rest, other)
    return bool(rest) and valuation.arithmetic.is_number(rest)


class _WindowValuation(Valuation):
    """Values with a variable for each integer symbol, and for each term of a window."""

    def __init__(self, formula: Node, extension: Extension | None) -> None:
        terms = [part for part in descendants(formula) if part.operator in ("term", "power") and part.symbols]
        #: One of the terms in each window.
        self._terms = {_TermWindow.of(term): term for term in terms}
        orders = {window: len(Recursion.of(term).signature) for window, term in self._terms.items()}
        slots = [(window, shift) for window, order in orders.items() for shift in range(order)]
        super().__init__(formula, extension, [*formula.symbols, *slots])
        #: The positions of the variables of each window.
        self._slots = {window: range(first := self.positions[window, 0], first + n) for window, n in orders.items()}
        self._shifts: dict[_TermWindow, TermTable[Value]] = {}
        self._expanded: dict[Node, Value] = {}

    def numerator(self, formula: Node) -> Bounded:
        return self.as_quotient(self._in_variables(formula)).top

    def _in_variables(self, formula: Node) -> Value:
        if not formula.symbols:
            return self.value(formula, {})
        spend(STEP // 4)
        if formula not in self._expanded:
            self._expanded[formula] = self._expand(formula)
        return self._expanded[formula]

    def _expand(self, formula: Node) -> Value:
        match formula:
            case Node("+", operands):
                return self.sum(list(map(self._in_variables, operands)))
            case Node("*", operands):
                return self.product(*map(self._in_variables, operands))
            case Node("^", (base, exponent)):
                return self.power(self._in_variables(base), exponent)
            case Node("index", (index,)):
                terms = index.terms.items()
                return self.sum([self.product(fmpq(int(c)), *map(self.variable, names)) for names, c in terms])
        window = _TermWindow.of(formula)
        if window not in self._shifts:
            signature = [self.value(coefficient, {}) for coefficient in Recursion.of(formula).signature]
            variables = [self.variable((window, shift)) for shift in range(len(signature))]
            self._shifts[window] = TermTable(self, signature, variables, 0)
        return self._shifts[window].term(int(formula.arguments[1].constant))

    def windows_without(self, symbol: str) -> int:
        """How many windows are left once ``symbol`` is a number."""
        left = {(definition, origin.at({symbol: IndexForm.of(0)})) for definition, origin in self._slots}
        return sum(bool(origin.symbols) for _, origin in left)

    def dimension(self, numerator: Bounded, symbol: str) -> int:
        """The dimension of a space of monomials that holds ``numerator`` and is closed under shifting ``symbol``."""
        spend(len(numerator) * (STEP + len(numerator.degrees)))
        moving = [slots for window, slots in self._slots.items() if symbol in window.origin.symbols]
        highest: dict[tuple[int, ...], int] = {}  # the degree in the symbol, for given degrees in those windows
        for exponents in numerator.value.monoms():
            shape = tuple(int(sum(exponents[slots.start : slots.stop])) for slots in moving)
            highest[shape] = max(highest.get(shape, 0), int(exponents[self.positions[symbol]]))
        dimension = 0
        for shape, degree in highest.items():
            counts = [comb(len(slots) + k - 1, k) for slots, k in zip(moving, shape, strict=True)]
            dimension += (degree + 1) * prod(counts)
            require("monomials", dimension, "the number of monomials in an identity of the certificate")
        return dimension

    def true_values(self, numerator: Bounded, symbol: str, count: int) -> Iterator[dict[int, Value]]:
        """At 1, …, ``count`` for the one integer symbol, the values of the variables of ``numerator``, by position."""
        moving = []
        for window, slots in self._slots.items():
            table, slope = self.table(self._terms[window]), int(window.origin.terms[symbol,])
            moving += [(slot, table.term, slope, slot - slots.start) for slot in slots if numerator.degrees[slot]]
        for place in range(1, count + 1):
            values = {slot: term(slope * place + shift) for slot, term, slope, shift in moving}
            yield values | {self.positions[symbol]: fmpq(place)}
