"""All that a proof assumes beside the domain. The checker relies on no more, and ``text`` prints no less."""

from __future__ import annotations

from collections.abc import Container, Iterable

from flint import arb

from ..budget import once_per_call
from .arctangents import (
    is_real,
)
from .breakpoints import NoRecurrence
from .equality import ZeroTest
from .fields import reject
from .growth import roots_are_inside
from .indices import IndexForm
from .inequalities import Region, is_possible
from .nodes import (
    ONE,
    Node,
    Recursion,
    add_all,
    descendants,
    difference,
    has_infinite_sum,
    indices_of,
    is_division,
    node,
    occurrences,
)
from .reading import Statement
from .signs import possible_signs
from .values import Extension, Valuation, indeterminates
from .vanishing import vanishes
from .windows import divides_product

#: Balls cannot show that a root is on the unit circle, so that stays a condition. They do show one far outside.
_JUST_ABOVE_ONE = arb(1 + 2.0**-20)


class Hypotheses:
    """Collects what makes each formula of a proof defined, and each series convergent."""

    def __init__(self, claim: Statement) -> None:
        self._claim = claim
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
        return ZeroTest(self._claim, self._nonzero, self.define).holds(formula, region)

    def define(self, formula: Node, region: Region, *, is_stated: bool = False) -> None:
        """Assume enough for ``formula`` to have a value on ``region``, which begins with that of the claim."""
        uses = list(occurrences(formula, region))
        guarded = self._guarded_divisions(formula, uses)
        for part in reversed(descendants(formula)):
            if part.operator in ("term", "power") and not (recursion := Recursion.of(part)).exceptions:
                if (last := recursion.signature[-1]).symbols:
                    self.assume_nonzero(last)
                elif _is_zero_constant(last, self._claim.extension):
                    reject("a recurrence has the last coefficient 0, or a power has the base 0")
            elif self._is_free_division(part) and part not in guarded:
                self.assume_nonzero(part.arguments[0])
            elif part.operator == "atan" and part.symbols:
                if not is_real(part.arguments[0], self._claim.extension):
                    reject("the argument of an arctangent varies, and is not shown to be real")
            elif (distance := _distance_from_singularity(part)) is not None:
                self.assume_nonzero(distance)
        for part, where in uses:
            _require_integer_powers(indices_of(part), where)
            if is_division(part) and part.arguments[0] not in self._nonzero:
                self._assume_no_pole(part.arguments[0], where)
            elif part.operator in ("term", "power"):
                self._define_term(part, where, is_stated)
            elif is_stated and _may_be_negative_factorial(part, where):
                self.early[part] = None

    def _is_free_division(self, formula: Node) -> bool:
        return is_division(formula) and self._claim.integers.issuperset(formula.symbols)

    def _guarded_divisions(self, formula: Node, uses: list[tuple[Node, Region]]) -> set[Node]:
        """Those whose divisor can be 0, but not where it is evaluated. Before version 3, it was a condition."""
        if self._claim.version < 3:
            return set()
        parts = descendants(formula)
        in_definitions = set(descendants(*(part.arguments[0] for part in parts if part.operator in ("term", "power"))))
        divisions = {part for part in parts if self._is_free_division(part)} - in_definitions
        for part, where in uses:
            if part in divisions:
                divisor = part.arguments[0]
                if self._is_never_zero(divisor, self._claim.region) or not self._is_never_zero(divisor, where):
                    divisions.remove(part)
        return divisions

    def _assume_no_pole(self, divisor: Node, region: Region) -> None:
        """A divisor that varies within a sum. A condition on rational numbers alone is not assumed."""
        if self._is_never_zero(divisor, region):
            return
        bounds = region[len(self._claim.region) :]
        symbols = set(divisor.symbols).union(*(bound.symbols for bound in bounds))
        if len(symbols) == 1 and not indeterminates(divisor, None):
            reject("it divides by something that is not shown to differ from 0 in the whole range")
        _require_integer_powers(bounds, region)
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
        has_list = self._claim.version == 1 or self._claim.nonzero
        return bool(has_list and conditions) and divides_product(divisor, conditions, self._claim.extension)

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
            is_general = is_rational and not divisor.symbols and divisor in self._nonzero
            if is_general and (divisor, region) not in stated:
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
        if divisor.bound and has_infinite_sum(divisor):
            reject("it divides by an infinite sum")
        return 0 not in possible_signs(divisor, region, self._claim.extension)


@once_per_call
def _is_zero_constant(formula: Node, extension: Extension | None) -> bool:
    return vanishes(formula, (), extension)


def _require_integer_powers(indices: Iterable[IndexForm], region: Region) -> None:
    for power in (power for index in indices for power in index.exponentials):
        if is_possible((*region, -power.exponent - 1)):
            reject("a power in an index can have a negative exponent")


def _distance_from_singularity(formula: Node) -> Node | None:
    """What is 0 just where a logarithm, or a function that is made of logarithms, has no value."""
    match formula:
        case Node("log", (Node() as argument,)):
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
