"""A bound for the order of a recurrence that a formula obeys in one symbol, read off the way it is written.

The *live* symbols are that one and the variables of the enclosing sums; all others have fixed values. The
order bound of a formula says: on each class of the live symbols modulo their periods, and in each cell that the
breakpoints cut out, it is a combination of the modes, or a limit of such.
:doc:`/proofs/certificate` proves each rule.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations
from math import inf
from typing import NamedTuple

from ..budget import require
from .breakpoints import Breakpoint, Live, NoRecurrence, Periods, degree, finest, linear_trend, periods
from .indices import IndexForm
from .inequalities import Region, highest, is_possible
from .meter import STEP, spend
from .nodes import MINUS_ONE, ONE, ZERO, Node, Recursion, number, ranges
from .rewriting import factors

_NOUGHT = IndexForm.of(0)
#: The number of the root −1.
_SIGN = 0


class FormalMode(NamedTuple):
    """exp(``exponent``), times binomial(u + v, u) for each pair in ``weights``. That is 0 unless u, v ≥ 0."""

    exponent: IndexForm = _NOUGHT
    weights: tuple[tuple[IndexForm, IndexForm], ...] = ()


@dataclass(frozen=True)
class RecurrenceBound:
    #: For each mode, the total degree of its coefficient, which is a polynomial in the live symbols.
    modes: Mapping[FormalMode, int]
    breakpoints: tuple[Breakpoint, ...] = ()
    periods: Periods = field(default_factory=dict)

    @staticmethod
    def of(
        modes: Iterable[tuple[FormalMode, int]], breakpoints: Iterable[Breakpoint], *moduli: Periods
    ) -> RecurrenceBound:
        degrees: dict[FormalMode, int] = {}
        for mode, power in modes:
            spend(STEP // 8)
            degrees[mode] = max(power, degrees.get(mode, 0))
        require("monomials", len(degrees), "the order of a recurrence in the certificate")
        return RecurrenceBound(degrees, tuple(dict.fromkeys(breakpoints)), finest(*moduli))

    @staticmethod
    def union(parts: list[RecurrenceBound]) -> RecurrenceBound:
        """That of a sum."""
        breakpoints = [point for part in parts for point in part.breakpoints]
        spend(len(breakpoints))
        modes = (pair for part in parts for pair in part.modes.items())
        return RecurrenceBound.of(modes, breakpoints, *(part.periods for part in parts))

    def __mul__(self, other: RecurrenceBound) -> RecurrenceBound:
        if self is _CONSTANT or other is _CONSTANT:
            return other if self is _CONSTANT else self
        spend(len(self.breakpoints) + len(other.breakpoints) + STEP)
        modes = (
            (FormalMode(first.exponent + second.exponent, first.weights + second.weights), power + more)
            for first, power in self.modes.items()
            for second, more in other.modes.items()
        )
        return RecurrenceBound.of(modes, self.breakpoints + other.breakpoints, self.periods, other.periods)

    def period(self, symbol: str) -> int:
        return self.periods.get(symbol, 1)

    @property
    def order(self) -> int:
        return sum(power + 1 for power in self.modes.values())


_CONSTANT, _EMPTY = RecurrenceBound({FormalMode(): 0}), RecurrenceBound({})


def order_bound(formula: Node, symbol: str) -> RecurrenceBound:
    """That of ``formula`` in one symbol. Raises ``NoRecurrence`` if the rules give none."""
    found = _Analysis().of(formula, frozenset([symbol]), ())
    if any(mode.weights for mode in found.modes):
        raise NoRecurrence
    if formula.bound:
        return found
    modes = ((FormalMode(_with_plain_signs(mode.exponent)), power) for mode, power in found.modes.items())
    return RecurrenceBound.of(modes, found.breakpoints, found.periods)


def _with_plain_signs(exponent: IndexForm) -> IndexForm:
    """(−1)² is 1. Within a sum that must not be used, since its rule lets the roots move."""
    return IndexForm((atoms, weight % 2 if _SIGN in atoms else weight) for atoms, weight in exponent.terms.items())


def _edge(index: IndexForm, live: Live, last: int = -1) -> RecurrenceBound:
    """No modes, but breakpoints that set apart the negative values of ``index``, and each of 0, …, ``last``."""
    point = Breakpoint.of(index - Fraction(last, 2), live, Fraction(last + 1, 2))
    return RecurrenceBound.of([], [point] if point.form.symbols & live else [], periods(index, live))


class _Analysis:
    def __init__(self) -> None:
        self._roots: dict[Hashable, IndexForm] = {(MINUS_ONE,): IndexForm([((_SIGN,), 1)])}
        self._known: dict[tuple[Node, Live, Region], RecurrenceBound] = {}

    def _root(self, *key: Hashable) -> IndexForm:
        """The logarithm of a root, as an unknown."""
        if key not in self._roots:
            self._roots[key] = IndexForm([((len(self._roots),), 1)])
        return self._roots[key]

    def of(self, formula: Node, live: Live, region: Region) -> RecurrenceBound:
        """An order bound that is right on ``region``."""
        spend(STEP // 4 + len(region))
        if live.isdisjoint(formula.symbols):
            return _EMPTY if formula is ZERO else _CONSTANT
        if (formula, live, region) not in self._known:
            self._known[formula, live, region] = self._analyse(formula, live, region)
        return self._known[formula, live, region]

    def _analyse(self, formula: Node, live: Live, region: Region) -> RecurrenceBound:
        match formula:
            case Node("index", (index,)):
                return RecurrenceBound.of([(FormalMode(), degree(index, live))], (), periods(index, live))
            case Node("+", operands):
                return RecurrenceBound.union([self.of(operand, live, region) for operand in operands])
            case Node("*", operands):
                return _product(self.of(operand, live, region) for operand in operands)
            case Node("^", (base, exponent)) if exponent >= 0:
                require("monomials", exponent, "an exponent")
                return _product([self.of(base, live, region)] * exponent)
            case Node("power" | "term", (definition, index)) if live.isdisjoint(definition.symbols):
                return self._term(Recursion.of(formula), index, live)
            case Node("if", (test, then, otherwise)):
                branches = [(then, (*region, test)), (otherwise, (*region, -test - 1))]
                parts = [self.of(part, live, inner) for part, inner in branches if is_possible(inner)]
                return RecurrenceBound.union([*parts, _edge(test, live)] if len(parts) > 1 else parts)
            case Node("binomial", (top, bottom)):
                signs = self._powers((MINUS_ONE,), bottom, live)
                reflected = _weight(bottom, -top - 1, live, region)
                return RecurrenceBound.union([_weight(bottom, top - bottom, live, region), signs * reflected])
            case Node("sum", (_, IndexForm(), IndexForm(), _)):
                return self._finite_sum(formula, live, region)
        raise NoRecurrence

    def _powers(self, signature: tuple[Node, ...], index: IndexForm, live: Live) -> RecurrenceBound:
        """The powers of the roots. Their product is the last coefficient, with a sign."""
        exponent = linear_trend(index, live)[0].part_with(live)
        roots = [self._root(signature, position) for position in range(len(signature) - 1)]
        if signature:
            product = self._logarithm(signature[-1]) + self._root(MINUS_ONE) * len(roots)
            roots.append(product - sum(roots, _NOUGHT))
        return RecurrenceBound.of([(FormalMode(root * exponent), 0) for root in roots], (), periods(index, live))

    def _logarithm(self, formula: Node) -> IndexForm:
        total = _NOUGHT
        for factor, count in factors(formula).items():
            if factor.operator == "number" and factor.arguments[0] < 0:
                total, factor = total + self._root(MINUS_ONE) * count, number(-factor.arguments[0])
            if factor is not ONE:
                total += self._root(factor) * count
        return total

    def _term(self, recursion: Recursion, index: IndexForm, live: Live) -> RecurrenceBound:
        extension = self._powers(recursion.signature, index, live)
        if not recursion.exceptions:
            return extension
        return RecurrenceBound.union(
            [extension, _CONSTANT, _edge(index - recursion.start, live, recursion.exceptions - 1)]
        )

    def _finite_sum(self, total: Node, live: Live, region: Region) -> RecurrenceBound:
        """It runs forwards, is empty, or is reversed."""
        variable, lower, upper, summand = total.arguments
        inside = live | {variable}
        parts = [_edge(upper - lower + 1, live, 0)]
        has_terms = (upper - lower, lower - upper - 2)
        for (_, bounds), gap in zip(ranges(variable, lower, upper), has_terms, strict=True):
            if is_possible(region + bounds):
                terms = [self.of(summand, inside, region + bounds), *(_edge(end, inside) for end in bounds)]
                parts.append(self._of_sum(RecurrenceBound.union(terms), variable, live, (*region, gap)))
        return RecurrenceBound.union(parts)

    def _of_sum(self, terms: RecurrenceBound, variable: str, live: Live, region: Region) -> RecurrenceBound:
        """The sum over ``variable`` of something that is 0 beyond the outermost breakpoints."""
        places = [point.solved_for(variable) for point in terms.breakpoints if variable in point.form.symbols]
        breakpoints = [point for point in terms.breakpoints if variable not in point.form.symbols]
        breakpoints += [first - second for first, second in combinations(places, 2)]
        ends = list(dict.fromkeys(place.form.part_with(live) for place in places))
        step, outer = terms.period(variable), {symbol: terms.period(symbol) for symbol in live}
        parts = [RecurrenceBound.of([], [point for point in breakpoints if point.form.symbols & live], outer)]
        for mode, power in terms.modes.items():
            if any(variable in u.symbols | v.symbols for u, v in mode.weights):
                parts.append(self._of_binomial_sum(mode, power, places, _SumContext(variable, live, region, step)))
            else:
                is_flat = variable not in mode.exponent.symbols
                parts += [_mode_at(mode, power + is_flat, variable, end, step) for end in ends]
        return RecurrenceBound.union(parts)

    def _of_binomial_sum(
        self, mode: FormalMode, power: int, places: list[Breakpoint], scope: _SumContext
    ) -> RecurrenceBound:
        """The sum of a mode with one binomial: that over its whole support, and a few terms at either end."""
        variable, live, _, step = scope
        own = [pair for pair in mode.weights if variable in pair[0].symbols | pair[1].symbols]
        rest = FormalMode(mode.exponent, tuple(pair for pair in mode.weights if pair not in own))
        sides = sorted(
            (Breakpoint.of(index, live | {variable}) for index in own[0]), key=lambda side: -side.slope(variable)
        )
        rise, fall = (int(side.slope(variable) * step) for side in sides)
        if len(own) > 1 or not rise > 0 > fall:
            raise NoRecurrence
        require("order", max(rise, -fall), "the slope of a binomial")
        ratio = mode.exponent.part_with([variable])
        whole = []
        for root in range(max(rise, -fall)):
            exponent = mode.exponent - ratio
            for position, side in enumerate(sides):
                logarithm = self._root(rise, fall, ratio, step, len(live), root, position)
                exponent += logarithm * side.form.part_with(live)
            whole.append((FormalMode(exponent, rest.weights), power))
        parts, ends = [], []
        for side, depth in zip(sides, _depths(sides, places, scope), strict=True):
            middle = Fraction(max(depth, 0), 2)
            ends.append(Breakpoint(side.form - middle, side.slack + middle).solved_for(variable))
            if depth >= 0:
                parts.append(_mode_at(rest, power + depth, variable, ends[-1].form.part_with(live), step))
        breakpoints = [ends[0] - ends[1], *(end - place for end in ends for place in places)]
        return RecurrenceBound.union(
            [RecurrenceBound.of(whole, [point for point in breakpoints if point.form.symbols & live]), *parts]
        )


class _SumContext(NamedTuple):
    """A sum over ``variable``, somewhere on ``region``, of terms with this ``period``."""

    variable: str
    live: Live
    region: Region
    period: int


def _product(factors: Iterable[RecurrenceBound]) -> RecurrenceBound:
    result = _CONSTANT
    for factor in factors:
        result *= factor
    return result


def _mode_at(mode: FormalMode, power: int, variable: str, place: IndexForm, step: int) -> RecurrenceBound:
    """A mode with ``variable`` at a bounded distance from ``place``, in a given class modulo ``step``."""
    exponent = mode.exponent.at({variable: place})
    moduli = {symbol: Fraction(place.terms[symbol,], step).denominator for symbol in place.symbols}
    return RecurrenceBound.of([(FormalMode(exponent, mode.weights), power)], (), moduli)


def _weight(u: IndexForm, v: IndexForm, live: Live, region: Region) -> RecurrenceBound:
    """binomial(u + v, u) where u, v ≥ 0, and 0 elsewhere. If one of them is bounded, that is a polynomial."""
    bounds = [highest((*region, u, v), index) for index in (u, v)]
    if min(bounds) < 0:
        return _EMPTY
    if min(bounds) == inf:
        if live.isdisjoint(u.symbols | v.symbols):
            return _CONSTANT
        return RecurrenceBound.of([(FormalMode(weights=((u, v),)), 0)], (), periods(u, live), periods(v, live))
    depth = int(min(bounds))
    short, long = (u, v) if bounds[0] <= bounds[1] else (v, u)
    return RecurrenceBound.union([RecurrenceBound({FormalMode(): depth}), _edge(short, live, depth), _edge(long, live)])


def _depths(sides: list[Breakpoint], places: list[Breakpoint], scope: _SumContext) -> list[int]:
    """For u and for v, a value beyond which no breakpoint lies. −1 says that none lies in the support at that end."""
    depths = [-1, -1]
    for place in places:
        bounds = []
        for side in sides:
            slack = side.slack + abs(side.slope(scope.variable)) * place.slack
            bounds.append(highest(scope.region, side.form.at({scope.variable: place.form}) + slack))
        if min(bounds) == inf:
            raise NoRecurrence
        nearest = bounds.index(min(bounds))
        depths[nearest] = max(depths[nearest], int(max(bounds[nearest], -1) // 1))
    return depths
