"""Ways to rewrite a formula without changing what it says: putting in indices, and clearing denominators."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Container, Iterable, Mapping
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

from .breakpoints import NoRecurrence
from .fields import reject
from .indices import IndexForm
from .meter import STEP, spend
from .nodes import (
    MINUS_ONE,
    ONE,
    TOTALS,
    ZERO,
    Node,
    Recursion,
    add_all,
    combine,
    descendants,
    inverse,
    multiply,
    node,
    number,
)
from .stepping import TermTable


class _Symbolic:
    """Arithmetic that only writes down what is to be done."""

    def number(self, value: int) -> Node:
        return number(value)

    def is_zero(self, value: Node) -> bool:
        return False

    def sum(self, values: Iterable[Node]) -> Node:
        return add_all(values)

    def product(self, *factors: Node) -> Node:
        return multiply(*factors)

    def power(self, base: Node, exponent: int) -> Node:
        return node("^", base, exponent)


def written_terms(recursion: Recursion) -> TermTable[Node]:
    """The terms of a sequence, as formulas in its coefficients and first values."""
    return TermTable(_Symbolic(), list(recursion.signature), list(recursion.initial), recursion.start)


def at(formula: Node, values: Mapping[str, IndexForm]) -> Node:
    """``formula`` with indices in place of some symbols. What then has a fixed length is written out."""
    if any(name in formula.bound for value in values.values() for name in value.symbols):
        reject("a summation variable occurs outside its sum")
    values = {name: value for name, value in values.items() if name in formula.symbols}

    @cache
    def visit(part: Any) -> Any:
        if isinstance(part, IndexForm):
            return part.at(values)
        if not isinstance(part, Node) or not part.symbols:
            return part
        if part.operator == "if" and not (test := visit(part.arguments[0])).symbols:
            return visit(part.arguments[1 if test.constant >= 0 else 2])
        return _written_out(node(part.operator, *map(visit, part.arguments)))

    result: Node = visit(formula)
    return result


def _written_out(formula: Node) -> Node:
    """A sum of a fixed number of terms, or a term at a fixed index. One without symbols can wait for its value."""
    if not formula.symbols:
        return formula
    match formula:
        case Node("sum" | "product") if _has_fixed_length(formula):
            return term_by_term(formula)
        case Node("power", (base, exponent)) if not exponent.symbols:
            return node("^", base, int(exponent.constant))
        case Node("term", (_, index)) if not index.symbols:
            recursion = Recursion.of(formula)
            if recursion.exceptions and index.constant < recursion.start:
                return ZERO
            return written_terms(recursion).term(int(index.constant))
        case Node("term", _):
            return _by_first_values(formula)
    return formula


def _has_fixed_length(total: Node) -> bool:
    _, lower, upper, _ = total.arguments
    return lower is not None and upper is not None and not (upper - lower).symbols


def term_by_term(total: Node) -> Node:
    """A sum or a product whose limits are a number apart."""
    variable, lower, upper, term = total.arguments
    count = int((upper - lower).constant) + 1
    spend(STEP * abs(count))
    terms = (at(term, {variable: lower + step}) for step in range(min(count, 0), max(count, 0)))
    value = combine(total.operator, terms)
    if count >= 0:
        return value
    return multiply(MINUS_ONE, value) if total.operator == "sum" else inverse(value)


def write_out_totals(formula: Node) -> Node:
    """``formula`` with each sum and product of a fixed length written term by term, even one without symbols."""

    def written(part: Node) -> Node | None:
        return write_out_totals(term_by_term(part)) if part.operator in TOTALS and _has_fixed_length(part) else None

    return replace_parts(formula, written)


def replace_parts(formula: Node, change: Callable[[Node], Node | None]) -> Node:
    """``formula`` with each outermost part replaced for which ``change`` gives a formula. Definitions stay."""

    @cache
    def visit(part: Any) -> Any:
        if not isinstance(part, Node):
            return part
        if (changed := change(part)) is not None:
            return changed
        if not part.parts or part.operator in ("term", "power"):
            return part
        arguments = tuple(map(visit, part.arguments))
        return part if arguments == part.arguments else node(part.operator, *arguments)

    result: Node = visit(formula)
    return result


def _by_first_values(term: Node) -> Node:
    """A term is linear in its first values. Those that vary are taken out, unless the recurrence varies with them."""
    sequence, index = term.arguments
    signature, initial, start = Recursion.of(term)
    if add_all(signature).symbols == sequence.symbols:
        return term
    parts = []
    for position, value in enumerate(initial):
        unit = [ONE if other == position else ZERO for other in range(len(initial))]
        solution = node("sequence", sequence.arguments[0], start, len(signature), *signature, *unit)
        parts.append(multiply(value, node("term", solution, index)))
    return add_all(parts)


class _MarkedDivisor(NamedTuple):
    formula: Node
    #: Whether it is known not to be 0, even where the formula that it comes from does not evaluate it.
    is_safe: bool


class OverDivisors(NamedTuple):
    """``top`` over the product of ``divisors``. Where the formula is defined, so are these, and no divisor is 0."""

    top: Node
    divisors: Counter[_MarkedDivisor]

    def over(self, common: Counter[_MarkedDivisor]) -> Node:
        """The top that goes with a multiple of the divisors."""
        return ZERO if self.top is ZERO else multiply(self.top, _product(common - self.divisors))

    @property
    def bottom(self) -> Node:
        return _product(self.divisors)


def _product(divisors: Counter[_MarkedDivisor]) -> Node:
    return multiply(*(_raise_to(divisor.formula, count) for divisor, count in divisors.items()))


def _raise_to(base: Node, exponent: int) -> Node:
    return base if exponent == 1 or base is ONE else node("^", base, exponent)


def factors(formula: Node) -> Counter[Node]:
    """The factors that a formula is written with, and their exponents."""
    spend(STEP)
    match formula:
        case Node("*", operands):
            found: Counter[Node] = Counter()
            for operand in operands:
                found.update(factors(operand))
            return found
        case Node("^", (base, exponent)) if exponent > 0:
            return Counter({factor: count * exponent for factor, count in factors(base).items()})
    return Counter([formula])


def clear_denominators(formula: Node, safe: Container[Node] | None) -> OverDivisors:
    """``formula`` over its divisors that vary. The ``safe`` ones, or all if that is None, are known not to be 0.

    Raises ``NoRecurrence`` if it holds an arctangent or a product that varies, or a sum whose divisors do.
    """

    @cache
    def visit(part: Node) -> OverDivisors:
        if not part.symbols:
            return OverDivisors(part, Counter())
        match part:
            case Node("+", operands):
                terms = list(map(visit, operands))
                common = _common(terms)
                return OverDivisors(add_all(term.over(common) for term in terms), common)
            case Node("*", operands):
                tops, divisors = zip(*map(visit, operands), strict=True)
                spend(len(tops) * sum(map(len, divisors)))
                return OverDivisors(ZERO if ZERO in tops else multiply(*tops), sum(divisors, Counter()))
            case Node("^", (base, exponent)):
                inner = visit(base) if exponent >= 0 else _inverse(visit(base), safe is None or base in safe)
                counts = {divisor: count * abs(exponent) for divisor, count in inner.divisors.items() if exponent}
                return OverDivisors(_raise_to(inner.top, abs(exponent)), Counter(counts))
            case Node("if", (test, then, otherwise)):
                first, second = _only_if([test], visit(then)), _only_if([-test - 1], visit(otherwise))
                common = _common([first, second])
                return OverDivisors(node("if", test, first.over(common), second.over(common)), common)
            case Node("sum", (variable, IndexForm() as lower, IndexForm() as upper, summand)):
                inner = visit(summand)
                if any(variable in divisor.formula.symbols for divisor in inner.divisors):
                    raise NoRecurrence(variable)
                inner = _only_if([upper - lower, lower - upper - 2], inner)
                return OverDivisors(node("sum", variable, lower, upper, inner.top), inner.divisors)
            case Node("product" | "atan"):
                raise NoRecurrence(" or ".join(part.symbols))
        return OverDivisors(part, Counter())

    return visit(formula)


def _common(terms: list[OverDivisors]) -> Counter[_MarkedDivisor]:
    common: Counter[_MarkedDivisor] = Counter()
    for term in terms:
        spend(len(common) + len(term.divisors))
        common |= term.divisors
    return common


def _inverse(quotient: OverDivisors, is_safe: bool) -> OverDivisors:
    found = factors(quotient.top)
    fixed = [node("^", factor, -count) for factor, count in found.items() if not factor.symbols]
    varying = {_MarkedDivisor(factor, is_safe): count for factor, count in found.items() if factor.symbols}
    return OverDivisors(multiply(quotient.bottom, *fixed), Counter(varying))


def _only_if(tests: list[IndexForm], quotient: OverDivisors) -> OverDivisors:
    """A part that counts only where one of the ``tests`` is at least 0. Elsewhere 1 stands in for its divisors."""
    divisors: Counter[_MarkedDivisor] = Counter()
    for divisor, count in quotient.divisors.items():
        guarded = ONE
        for test in tests:
            guarded = node("if", test, divisor.formula, guarded)
        divisors[divisor if divisor.is_safe else _MarkedDivisor(guarded, False)] += count
    return OverDivisors(quotient.top, divisors)


def recentre(formula: Node, symbol: str) -> tuple[Node, IndexForm]:
    """``formula`` where ``symbol`` stands for the returned form instead, as F(k) does for F(k + m)."""
    place = IndexForm.of(symbol)
    for part in descendants(formula):
        if part.operator in ("term", "power") and (slope := part.arguments[1].terms.get((symbol,))):
            index = part.arguments[1]
            offset = (index - index.constant) * Fraction(1, slope) - place
            if offset.denominator == 1 and symbol not in offset.symbols and formula.bound.isdisjoint(offset.symbols):
                moved = at(formula, {symbol: place - offset})
                if moved.symbols == (symbol,):
                    return moved, place + offset
    return at(formula, {}), place
