"""All that a proof assumes beside the domain. The checker relies on no more, and ``text`` prints no less."""

from __future__ import annotations

from collections.abc import Container
from contextlib import suppress
from math import ceil, floor, inf

from flint import arb

from .breakpoints import NoRecurrence
from .factorials import with_factorials, with_unknown_factorials
from .fields import reject
from .growth import has_no_zero, is_never_zero, roots_are_inside
from .indices import IndexForm
from .inequalities import Region, highest, is_possible
from .nodes import (
    ONE,
    Node,
    Recursion,
    add_all,
    descendants,
    difference,
    has_infinite_sum,
    is_division,
    node,
    occurrences,
    within,
)
from .reading import Statement, as_polynomial
from .rewriting import at, clear_denominators, factors, recentre
from .values import Valuation, indeterminates
from .vanishing import vanishes
from .windows import divides_product

#: Balls cannot show that a root is on the unit circle, so that stays a condition. They do show one far outside.
_JUST_ABOVE_ONE = arb(1 + 2.0**-20)


class Hypotheses:
    """Collects what makes each formula of a proof defined, and each series convergent."""

    def __init__(self, claim: Statement, *, is_concise: bool) -> None:
        self._claim = claim
        #: Whether a condition is left out if it follows from those before it.
        self._is_concise = is_concise
        self._checked_definitions: set[Node] = set()
        self._shown: dict[tuple[Node, Region], bool] = {}
        #: Whether a step has taken a limit, so that the proof is not one of algebra alone.
        self.has_limits = False
        #: Formulas in the free symbols that are not 0, since that is assumed or shown.
        self._nonzero: dict[Node, None] = {}
        #: The assumed ones, and those that hold summation variables, each with the region where it is not 0.
        self.divisors: dict[tuple[Node, Region], None] = {}
        #: Terms, powers and factorials of the claim that may be taken below their start.
        self.early: dict[Node, None] = {}
        #: Polynomials, lowest coefficient first, whose roots are assumed to be inside the unit circle, or on it too.
        self.polynomials: dict[tuple[tuple[Node, ...], bool], None] = {}

    def holds(self, formula: Node, region: Region) -> bool:
        """Whether ``formula`` is 0 in the domain and on ``region``, wherever it is defined."""
        if has_infinite_sum(formula):
            reject("an infinite sum is used before a step has shown that it converges")
        formula, extension = at(self._restrict(formula, region), {}), self._claim.extension
        try:
            return vanishes(with_unknown_factorials(formula), self._nonzero, extension)
        except NoRecurrence:  # as for a factor binomial(n, m) on both sides
            return vanishes(with_unknown_factorials(with_factorials(formula)), self._nonzero, extension)

    def _restrict(self, formula: Node, region: Region) -> Node:
        formula = within(region[len(self._claim.region) :], formula)
        for comparison in reversed(self._claim.domain):
            formula = comparison.choice(formula)
        return formula

    def define(self, formula: Node, region: Region, *, is_stated: bool = False) -> None:
        """Assume enough for ``formula`` to have a value on ``region``, which begins with that of the claim."""
        for part in reversed(descendants(formula)):
            if part.operator in ("term", "power") and not (recursion := Recursion.of(part)).exceptions:
                if (last := recursion.signature[-1]).symbols:
                    self.assume_nonzero(last)
                elif last not in self._checked_definitions and vanishes(last, (), self._claim.extension):
                    reject("a recurrence has the last coefficient 0, or a power has the base 0")
                self._checked_definitions.add(last)
            elif is_division(part) and self._claim.integers.issuperset(part.symbols):
                self.assume_nonzero(part.arguments[0])
            elif (distance := _distance_from_singularity(part)) is not None:
                self.assume_nonzero(distance)
        for part, where in occurrences(formula, region):
            if is_division(part) and part.arguments[0] not in self._nonzero:
                self._assume_no_pole(part.arguments[0], where)
            elif part.operator in ("term", "power"):
                self._define_term(part, where, is_stated)
            elif is_stated and _may_be_negative_factorial(part, where):
                self.early[part] = None

    def _assume_no_pole(self, divisor: Node, region: Region) -> None:
        """A divisor that varies within a sum. A condition on rational numbers alone is not assumed."""
        if self._is_never_zero(divisor, region):
            return
        bounds = region[len(self._claim.region) :]
        symbols = set(divisor.symbols).union(*(bound.symbols for bound in bounds))
        if len(symbols) == 1 and not indeterminates(divisor, None):
            reject("it divides by something that is not shown to differ from 0 in the whole range")
        self.divisors[divisor, region] = None

    def _define_term(self, term: Node, region: Region, is_stated: bool) -> None:
        """A step below the start divides by the last coefficient. A late sequence there is 0, unless it is stated."""
        recursion = Recursion.of(term)
        if not recursion.exceptions and self._is_never_zero(recursion.signature[-1], self._claim.region):
            return
        if is_possible((*region, -term.arguments[1] + (recursion.start - 1))):
            if is_stated:
                self.early[term] = None
            elif not recursion.exceptions:
                self.assume_nonzero(recursion.signature[-1])

    def assume_nonzero(self, formula: Node, *, is_implied: bool = False) -> None:
        """Take a formula in the free symbols not to be 0. It is printed, unless it is shown or ``is_implied``."""
        if formula in self._nonzero:
            return
        if not self._is_never_zero(formula, self._claim.region):
            if self._is_always_zero(formula):
                reject("it divides by zero")
            if not is_implied and not self._follows_from_conditions(formula):
                self.divisors[formula, ()] = None
        self._nonzero[formula] = None

    def _follows_from_conditions(self, divisor: Node) -> bool:
        conditions = [known for known, _ in self.divisors if known in self._nonzero]
        return self._is_concise and bool(conditions) and divides_product(divisor, conditions, self._claim.extension)

    def assume_condition(self, formula: Node) -> None:
        """Take one of the formulas that the statement lists not to be 0."""
        self.define(formula, self._claim.region, is_stated=True)
        if self._is_always_zero(formula):
            reject("its conditions can never hold")
        self.assume_nonzero(formula)

    def specialise(self, stated: Container[tuple[Node, Region]]) -> None:
        """Drop the divisors in parameters alone that are not ``stated``, unless the proof takes a limit.

        Both sides are then equal for general parameters, and so wherever they are defined.
        """
        if self.has_limits:
            return
        for divisor, region in list(self.divisors):
            is_rational = all(part.operator == "parameter" for part in indeterminates(divisor, None))
            if (divisor, region) not in stated and not divisor.symbols and is_rational:
                del self.divisors[divisor, region]

    def _is_always_zero(self, formula: Node) -> bool:
        """Such a condition could never hold. Where there is no telling, it is still printed."""
        try:
            return self.holds(formula, self._claim.region)
        except NoRecurrence:
            return False

    def assume_small_roots(self, coefficients: list[Node], *, or_on_circle: bool = False) -> None:
        """Take the roots of a monic polynomial to be inside the unit circle, and not 1. Numbers are checked."""
        at_one, inside = add_all(coefficients), None
        if not at_one.symbols:
            valuation = Valuation(at_one, self._claim.extension)
            values = [valuation.value(c, {}) for c in coefficients]
            inside = roots_are_inside(values, valuation)
            if inside is False and not (or_on_circle and roots_are_inside(values, valuation, _JUST_ABOVE_ONE)):
                reject("the recurrence of a series has a root that is not shown to be inside the unit circle")
        if not inside:
            self.polynomials[tuple(coefficients), or_on_circle] = None
        self.assume_nonzero(at_one, is_implied=not or_on_circle)

    def _is_never_zero(self, divisor: Node, region: Region) -> bool:
        """Whether that can be shown on ``region``, at the points where ``divisor`` has a value."""
        if (divisor, region) not in self._shown:
            if has_infinite_sum(divisor):
                reject("it divides by an infinite sum")
            self._shown[divisor, region] = all(self._factor_is_never_zero(part, region) for part in factors(divisor))
        return self._shown[divisor, region]

    def _factor_is_never_zero(self, factor: Node, region: Region) -> bool:
        extension = self._claim.extension
        if factor.operator == "power":
            return self._is_never_zero(factor.arguments[0], region)
        if factor is ONE or is_division(factor):
            return True
        if indeterminates(factor, extension):
            return False
        if not factor.symbols:
            return not vanishes(factor, (), extension)
        if (form := as_polynomial(factor)) is not None and not is_possible((*region, form, -form)):
            return True
        with suppress(NoRecurrence):
            return _has_no_zero_in(factor, region, Valuation(factor, extension))
        return False


def _has_no_zero_in(factor: Node, region: Region, valuation: Valuation) -> bool:
    """For a sequence of numbers in one index. A range without a lower end is also taken backwards."""
    symbol = factor.symbols[0]
    factor, place = recentre(factor, symbol)
    least, most = -highest(region, -place), highest(region, place)
    if factor.symbols != (symbol,) or least > most:
        return False
    top = clear_denominators(factor, ()).top
    if least == -inf:
        mirrored = at(top, {symbol: -IndexForm.of(symbol)})
        if most != inf:
            return is_never_zero(mirrored, symbol, ceil(-most), valuation)
        return all(is_never_zero(half, symbol, 0, valuation) for half in (top, mirrored))
    if is_never_zero(top, symbol, ceil(least), valuation):
        return True
    return most != inf and has_no_zero(top, symbol, range(ceil(least), floor(most) + 1), valuation)


def _distance_from_singularity(formula: Node) -> Node | None:
    """What is 0 just where a logarithm, or a function that is made of logarithms, has no value."""
    match formula:
        case Node("log", (argument,)):
            return argument
        case Node("atan", (argument,)):
            return add_all([ONE, node("^", argument, 2)])
        case Node("atanh", (argument,)):
            return difference(ONE, node("^", argument, 2))
        case Node("logsum", (_, *coefficients)):
            return add_all([ONE, *coefficients])
    return None


def _may_be_negative_factorial(formula: Node, region: Region) -> bool:
    is_factorial = formula.operator == "factorial" and formula.arguments[1] == 1
    return is_factorial and is_possible((*region, -formula.arguments[0] - 1))
