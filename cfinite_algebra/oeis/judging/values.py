"""Comparing the two sides of a formula at one point, by direct evaluation. The prover has no part in it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import sympy as sp
from flint import fmpq
from mpmath.libmp import round_floor, to_int
from sympy.core.function import AppliedUndef

from ...crosscheck.evaluator import Bindings, Evaluator
from ...crosscheck.intervals import (
    Budget,
    Enclosed,
    Exhausted,
    Imprecise,
    Interval,
    Intervals,
    NoValue,
    Undecided,
    Undefined,
    imaginary_part,
    is_nonzero,
    is_positive,
)
from ...errors import CFiniteError, quote
from ...expressions.divisibility import ArithmeticPredicate
from ...expressions.printing import text
from ...expressions.term import CFiniteTerm

Point = Mapping[sp.Symbol, int]
#: "close" means that a narrow interval around the difference holds 0; "unknown", that no value was found.
Likeness = Literal["equal", "close", "different", "undefined", "unknown"]

_DIGITS = 200
_NARROW = fmpq(1, 10**30)
_PATIENCE = 1000
#: What a binomial coefficient of fractions costs, which SymPy works out from the gamma function.
_GAMMA_STEPS = 150
#: A rational with more bits than this is not written out.
_SHOWN_BITS = 3000
#: The functions that a reading holds by name only.
_OF_RATIONALS: dict[str, Callable[[list[sp.Rational]], sp.Expr]] = {
    "gcd": lambda numbers: abs(sp.gcd_list(numbers)),
    "lcm": lambda numbers: abs(sp.lcm_list(numbers)),
    "numerator": lambda numbers: sp.numer(numbers[0]),
    "denominator": lambda numbers: sp.denom(numbers[0]),
}


@dataclass(frozen=True)
class Listing:
    """The listed terms of a sequence."""

    offset: int
    terms: Sequence[int | sp.Rational]
    #: Whether its recurrence, if it has one, is only a guess from these terms.
    is_guessed: bool = False


@dataclass(frozen=True)
class PointCheck:
    """How the sides compare at a point."""

    point: Point
    likeness: Likeness
    #: Whether it took a term before the offset of its entry.
    is_early: bool = False
    #: Whether it took a term that only a guessed recurrence gives.
    is_guessed: bool = False
    #: Why there is no value, if there is none.
    cause: str = ""


class EntryEvaluator(Evaluator):
    """Evaluates as the OEIS does: a reversed range is empty, and a sequence may be known by its listed terms only."""

    def __init__(self, listings: Mapping[str, Listing], steps: int) -> None:
        super().__init__(Intervals(_DIGITS), Budget(steps), _PATIENCE)
        self._listings = listings
        self._is_early = self._is_guessed = False

    def compare(self, sides: sp.Tuple, point: Point, *, exactly: bool = False) -> PointCheck:
        """Raises ``Exhausted`` once the steps are spent. With ``exactly``, it tries to prove close sides equal."""
        if self._is_early or self._is_guessed:
            self._values.clear()  # a remembered value would hide which terms it took
        self._is_early = self._is_guessed = False
        try:
            likeness = self._likeness(sides, _bindings(point), exactly)
        except Exhausted:
            raise
        except (NoValue, CFiniteError) as error:
            return PointCheck(point, "undefined" if isinstance(error, Undefined) else "unknown", cause=str(error))
        return PointCheck(point, likeness, self._is_early, self._is_guessed)

    def _likeness(self, sides: sp.Tuple, scope: Bindings, exactly: bool) -> Likeness:
        if sides[1] is sp.true:
            return "equal" if self.holds(sides[0], scope) else "different"
        gap = self.value(sides[0], scope) - self.value(sides[1], scope)
        if is_nonzero(gap):
            return "different"
        if not isinstance(gap, Interval):
            return "equal"
        if not is_positive(_NARROW - abs(gap)):
            raise Imprecise
        return "equal" if exactly and self.vanishes(sides[0] - sides[1], scope) else "close"

    def holds(self, condition: sp.Basic, scope: Bindings) -> bool:
        if isinstance(condition, (sp.Implies, sp.Equivalent)):
            truths = [self.holds(part, scope) for part in condition.args]
            return truths != [True, False] if isinstance(condition, sp.Implies) else len(set(truths)) == 1
        if isinstance(condition, ArithmeticPredicate):
            numbers = [self._rational(argument, scope) for argument in condition.args]
            return bool(condition.func(*numbers))
        return super().holds(condition, scope)

    def _rational(self, expr: sp.Expr, scope: Bindings) -> sp.Rational:
        number = self.value(expr, scope)
        if isinstance(number, Interval):
            return sp.Integer(self.integer(expr, scope))
        return sp.Rational(int(number.p), int(number.q))

    def value_text(self, side: sp.Expr, point: Point) -> str:
        """The value of a ``side`` that has one, as exact text."""
        scope = _bindings(point)
        if not isinstance(side, sp.Expr):
            return str(self.holds(side, scope))
        number = self.value(side, scope)
        if not isinstance(number, Interval) and number.height_bits() < _SHOWN_BITS:
            return str(number)
        try:
            return text(sp.expand(self.exact(side, scope)))
        except (NoValue, CFiniteError):
            return text(sp.Subs(side, tuple(scope), tuple(scope.values())) if scope else side)

    def _compound(self, expr: sp.Expr, scope: Bindings) -> Enclosed:
        if isinstance(expr, (sp.floor, sp.ceiling)):
            sign = 1 if isinstance(expr, sp.floor) else -1
            return sign * self._floor(sign * expr.args[0], scope)
        if isinstance(expr, sp.binomial) and not all(self._is_integer(argument, scope) for argument in expr.args):
            self.budget.spend(_GAMMA_STEPS)
        return super()._compound(expr, scope)

    def _is_integer(self, expr: sp.Expr, scope: Bindings) -> bool:
        number = self.value(expr, scope)
        return not isinstance(number, Interval) and number.q == 1

    def _floor(self, argument: sp.Expr, scope: Bindings) -> fmpq:
        number = self.value(argument, scope)
        if not isinstance(number, Interval):
            return fmpq(number.floor())
        if is_nonzero(imaginary_part(number)):
            raise Undecided("it rounds a number that is not real")
        if not is_positive(_NARROW - abs(number - number)):
            raise Imprecise
        low, high = (int(to_int(end, round_floor)) for end in number.box.real._mpi_)
        if low == high or self.vanishes(argument - high, scope):
            return fmpq(high)
        raise Imprecise

    def exact(self, expr: sp.Expr, scope: Bindings) -> sp.Expr:
        if isinstance(expr, AppliedUndef) and expr.name in _OF_RATIONALS:
            numbers = [self.value(argument, scope) for argument in expr.args]
            if any(isinstance(number, Interval) for number in numbers):
                raise Undecided(f"{quote(expr)} needs rational numbers")
            return _OF_RATIONALS[expr.name]([sp.Rational(int(number.p), int(number.q)) for number in numbers])
        if isinstance(expr, AppliedUndef):
            return self._listed_term(expr, scope)
        if isinstance(expr, (sp.floor, sp.ceiling)):
            return sp.Integer(self.integer(expr, scope))
        if isinstance(expr, sp.Product) and len(expr.limits) == 1 and not expr.has(sp.oo, -sp.oo):
            ((variable, lower, upper),) = expr.limits
            return sp.Mul(*(self.exact(expr.function, own) for own in self._scopes(variable, lower, upper, scope)))
        return super().exact(expr, scope)

    def _listed_term(self, term: sp.Expr, scope: Bindings) -> sp.Expr:
        if term.name not in self._listings or len(term.args) != 1:
            raise Undecided(f"{quote(term)} has no known values")
        listing = self._listings[term.name]
        place = self.integer(term.args[0], scope) - listing.offset
        if place < 0:
            raise Undefined(f"it needs a term before the offset of {term.name}")
        if place >= len(listing.terms):
            raise Undecided(f"it needs more terms of {term.name} than are listed")
        return sp.Rational(listing.terms[place])

    def _term(self, term: sp.Expr, scope: Bindings, *, exactly: bool) -> Any:
        if isinstance(term, CFiniteTerm) and (listing := self._listings.get(term.name)):
            place = self.integer(term.index, scope) - listing.offset
            self._is_early |= place < 0
            self._is_guessed |= listing.is_guessed and not 0 <= place < len(listing.terms)
        elif isinstance(term, (sp.fibonacci, sp.lucas)):
            self._is_early |= self.integer(term.args[0], scope) < 0
        return super()._term(term, scope, exactly=exactly)

    def extent(self, lower: sp.Expr, upper: sp.Expr, scope: Bindings) -> tuple[int, int, int]:
        first, last = self.integer(lower, scope), self.integer(upper, scope)
        return 1, first, max(last - first + 1, 0)

    def total(self, summand: sp.Expr, limits: Sequence[sp.Tuple], scope: Bindings) -> Enclosed:
        """A finite sum is always added up term by term, so that each term is seen."""
        if not limits:
            return self.value(summand, scope)
        *inner, (variable, lower, upper) = limits
        if lower.is_infinite or upper.is_infinite:
            if inner or summand.has(sp.Sum, sp.Product, AppliedUndef):
                raise Undecided("the rest of its series has no known bound")
            guessed = {name for name, listing in self._listings.items() if listing.is_guessed}
            self._is_guessed |= any(term.name in guessed for term in summand.atoms(CFiniteTerm))
            return super().total(summand, limits, scope)
        result = fmpq(0)
        for own in self._scopes(variable, lower, upper, scope):
            result = self.arithmetic.limit_size(result + self.total(summand, inner, own))
        return result

    def _scopes(self, variable: sp.Symbol, lower: sp.Expr, upper: sp.Expr, scope: Bindings) -> list[Bindings]:
        _, first, count = self.extent(lower, upper, scope)
        self.budget.spend(count)
        return [{**scope, variable: sp.Integer(place)} for place in range(first, first + count)]


def _bindings(point: Point) -> Bindings:
    return {symbol: sp.Integer(value) for symbol, value in point.items()}
