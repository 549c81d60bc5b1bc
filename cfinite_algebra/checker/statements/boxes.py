"""A box of integer points, and what the checker decides on it without a witness."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import reduce
from math import ceil, floor, inf, prod

from flint import fmpq

from ..fields import reject
from ..growth import residue_classes, sample_values, shortest_recurrence
from ..hypotheses import Hypotheses
from ..indices import IndexForm
from ..inequalities import Region, highest
from ..meter import STEP, spend
from ..nodes import Node, descendants, difference, has_infinite_sum, is_division
from ..order_bounds import order_bound
from ..reading import Comparison, FormulaReader, Statement, as_polynomial
from ..rewriting import at
from ..signs import Signs, possible_signs, product_of_signs, sum_of_signs
from ..values import Value, indeterminates
from .propositions import OPERATIONS, PropositionValuation

_ANY = frozenset([-1, 0, 1])


@dataclass(frozen=True)
class Box:
    """The points at which a proposition is to be proved: those of the domain of ``statement``."""

    statement: Statement
    #: The sequences, as the certificate writes them.
    definitions: Mapping[str, object]
    #: The symbols that stand for the gcd of two indices.
    gcds: Mapping[str, tuple[IndexForm, IndexForm]] = field(default_factory=dict)
    depth: int = 0

    def with_domain(self, integers: frozenset[str], domain: tuple[Comparison, ...]) -> Box:
        """Other points, in symbols that may have new meanings."""
        return replace(self, statement=replace(self.statement, integers=integers, domain=domain), gcds={})

    def ends(self, symbol: str) -> tuple[int | None, int | None]:
        """The least and the largest value of ``symbol``, as far as there are any."""
        region, place = self.statement.region, IndexForm.of(symbol)
        least, most = -highest(region, -place), highest(region, place)
        if least > most:
            reject("the domain of a case is empty")
        return None if least == -inf else ceil(least), None if most == inf else floor(most)

    def origin(self, symbol: str) -> int:
        return next((end for end in self.ends(symbol) if end is not None), 0)

    def enclosing(self) -> Box:
        """The box around the domain. Within it, each symbol may change while the others stay."""
        bounds = []
        for symbol in sorted(self.statement.integers):
            (least, most), place = self.ends(symbol), IndexForm.of(symbol)
            bounds += [] if least is None else [Comparison(">=", place - least)]
            bounds += [] if most is None else [Comparison(">=", -place + most)]
        return replace(self, statement=replace(self.statement, domain=tuple(bounds)))

    @property
    def region(self) -> Region:
        return self.statement.region

    def valuation(self, formula: Node) -> PropositionValuation:
        if indeterminates(formula, self.statement.extension) or has_infinite_sum(formula):
            reject("it evaluates a parameter, a transcendental function, a series or a limit")
        return PropositionValuation(formula, self.statement.extension)

    def points(self, counts: Mapping[str, int]) -> Iterator[dict[str, int]]:
        """The first so many values of each symbol."""
        spend(STEP * prod(counts.values()))
        axes = []
        for symbol, count in counts.items():
            least, most = self.ends(symbol)
            first = self.origin(symbol) - (count - 1 if least is None and most is not None else 0)
            axes.append(range(first, first + count if most is None else min(first + count, most + 1)))
        return (dict(zip(counts, values, strict=True)) for values in itertools.product(*axes))

    def formula_reader(self) -> FormulaReader:
        return FormulaReader(self.definitions, self.statement.integers)

    def witness(self, tree: object) -> Node:
        """A formula of a proof, which must have a real value at each point."""
        formula = self.formula_reader().formula(tree, self.statement.integers)
        self.require_values(formula)
        return formula

    def require_values(self, formula: Node) -> None:
        require_plain(formula)
        self.valuation(formula)
        hypotheses = Hypotheses(self.statement)
        hypotheses.define(formula, self.region, is_stated=True)
        if hypotheses.divisors or hypotheses.early:
            reject("a formula of its proof is not shown to have a value at each point")

    def is_zero(self, formula: Node) -> bool:
        """Whether a formula without operations is 0 wherever it has a value."""
        require_plain(formula)
        hypotheses = Hypotheses(self.statement)
        hypotheses.define(formula, self.region, is_stated=True)
        holds = hypotheses.holds(formula, self.region)
        require_own_divisors(hypotheses, formula)
        return holds

    def without_idle_symbols(self, formula: Node) -> Node:
        """``formula`` with a number for each symbol that it is shown not to depend on."""
        for symbol in formula.symbols:
            fixed = at(formula, {symbol: IndexForm.of(self.origin(symbol))})
            if not any(map(is_division, descendants(formula))) and self.is_zero(difference(formula, fixed)):
                self.require_values(formula)
                formula = fixed
        return formula

    def signs_by_parts(self, formula: Node) -> Signs:
        """A set that holds each sign of ``formula``, by the rules for sums, products and powers."""
        spend(STEP)
        if (form := as_polynomial(formula)) is not None and self._is_nonnegative_polynomial(form - 1):
            return frozenset([1])
        if form is not None and self._is_nonnegative_polynomial(form):
            return frozenset([0, 1])
        match formula:
            case Node("+", operands) if formula.symbols and not (form and form.is_linear):
                return reduce(sum_of_signs, map(self.signs_by_parts, operands))
            case Node("*", operands):
                return reduce(product_of_signs, map(self.signs_by_parts, operands))
            case Node("^", (base, exponent)) if exponent:
                signs = self.signs_by_parts(base) - ({0} if exponent < 0 else set())
                return signs if exponent % 2 else frozenset(map(abs, signs))
            case Node("abs", (operand,)):
                return frozenset(map(abs, self.signs_by_parts(operand)))
            case Node("gcd"):
                return frozenset([0, 1])
        if any(part.operator in OPERATIONS for part in descendants(formula)):
            return _ANY
        self.valuation(formula)
        return possible_signs(formula, self.region, self.statement.extension)

    def _is_nonnegative_polynomial(self, form: IndexForm) -> bool:
        """Whether no coefficient is negative once each symbol is counted from its least value."""
        starts = {symbol: self.ends(symbol)[0] for symbol in form.symbols}
        if not all(isinstance(factor, str) and starts[factor] is not None for own in form.terms for factor in own):
            return False
        shifted = form.at({symbol: IndexForm.of(symbol) + (start or 0) for symbol, start in starts.items()})
        return all(weight >= 0 for weight in shifted.terms.values())

    def is_integer(self, formula: Node) -> bool:
        """True only if a formula with values is an integer at each point, by its form or by an integer recurrence."""
        if (form := as_polynomial(formula)) is not None and form.denominator == 1:
            return True
        valuation = self.valuation(formula)
        if not formula.symbols:
            return _are_integers([valuation.value(formula, {})])
        if len(formula.symbols) > 1:
            return False
        (symbol,) = formula.symbols
        least = self.ends(symbol)[0]
        start, stride, order = residue_classes([formula], symbol)
        if least is None and order_bound(formula, symbol).breakpoints:
            return False
        first = start if least is None else max(start, least)
        earlier = sample_values(formula, symbol, least or 0, 1, 0 if least is None else first - least, valuation)
        for residue in range(stride):
            values = sample_values(formula, symbol, first + residue, stride, 2 * order, valuation)
            recurrence = shortest_recurrence(values, valuation)
            if not _are_integers([*recurrence, *values]) or (least is None and recurrence[0] not in (1, -1)):
                return False
        return _are_integers(earlier)


def require_plain(formula: Node) -> None:
    if any(part.operator in OPERATIONS for part in descendants(formula)):
        reject("a rule is applied to a formula that still holds an operation")


def require_own_divisors(hypotheses: Hypotheses, formula: Node) -> None:
    """Reject if more has been assumed than that ``formula`` has a value."""
    own = {part.arguments[0] for part in descendants(formula) if is_division(part)}
    if hypotheses.polynomials or any(divisor not in own or divisor.bound for divisor, _ in hypotheses.divisors):
        reject("its proof needs a condition that it does not state")


def _are_integers(values: list[Value]) -> bool:
    return all(isinstance(value, fmpq) and value.q == 1 for value in values)
