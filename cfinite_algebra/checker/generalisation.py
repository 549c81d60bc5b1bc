"""Parts without a recurrence become unknowns: what is 0 for all their values is 0 for the true ones.

Neighbours such as n! and (n + 1)! share one unknown, so that their relations are identities. :doc:`/proofs/certificate`
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import cache, partial
from typing import Any, cast

from ..budget import once_per_call
from .indices import Exponential, Factors, IndexForm, new_symbol
from .inequalities import Region, is_possible
from .meter import STEP, spend
from .nodes import MINUS_ONE, TOTALS, ZERO, Node, combine, descendants, indices_of, is_division, multiply, node
from .rewriting import at, replace_parts, term_by_term


def with_unknown_factorials(formula: Node) -> Node:
    """A formula in further parameters that equals ``formula`` at each point, for values of these that are not 0.

    The factorials whose arguments differ by a number are written with the largest of them.
    """
    largest: dict[IndexForm, int] = {}
    for part in descendants(formula):
        if part.operator == "factorial":
            offset = int(part.arguments[0].constant)
            form = part.arguments[0] - offset
            largest[form] = max(offset, largest.get(form, offset))

    def as_multiple(factorial: Node) -> Node:
        index, exponent = factorial.arguments
        count = largest[index - index.constant] - int(index.constant)
        spend(STEP * count)
        beyond = [node("^", node("index", index + step + 1), -exponent) for step in range(count)]
        return node("if", index, multiply(node("^", node("parameter", (index + count,)), exponent), *beyond), ZERO)

    return _map_parts(formula, "factorial", as_multiple) if largest else formula


def with_factorials(formula: Node) -> Node:
    """``formula`` with its binomials spelled out."""

    def weight(u: IndexForm, v: IndexForm) -> Node:
        return multiply(node("factorial", u + v, 1), node("factorial", u, -1), node("factorial", v, -1))

    def spelled(binomial: Node) -> Node:
        top, bottom = binomial.arguments
        reflected = multiply(node("power", MINUS_ONE, bottom), weight(bottom, -top - 1))
        return node("if", top, weight(bottom, top - bottom), reflected)

    return _map_parts(formula, "binomial", spelled)


def with_unknown_arctangents(formula: Node) -> Node:
    return _map_parts(formula, "atan", lambda call: node("parameter", (call,)))


def _map_parts(formula: Node, operator: str, change: Callable[[Node], Node]) -> Node:
    """``change`` is applied to parts with this ``operator`` that hold free symbols only, outside all definitions."""

    def changed(part: Node) -> Node | None:
        if not part.symbols:
            return part
        return change(part) if part.operator == operator and formula.bound.isdisjoint(part.symbols) else None

    return replace_parts(formula, changed)


@once_per_call
def is_open(total: Node) -> bool:
    """Whether it is plain that a sum or a product has no recurrence."""
    variable = total.arguments[0]
    for part in descendants(total.arguments[-1]):
        if variable in part.symbols:
            if is_division(part) or part.operator == "atan" or (part.operator in TOTALS and is_open(part)):
                return True
            if any(variable in power.exponent.symbols for index in indices_of(part) for power in index.exponentials):
                return True
    return total.operator == "product"


def with_unknown_totals(formula: Node, is_chosen: Callable[[Node], bool]) -> tuple[Node, dict[Node, Node]]:
    """``formula`` with a parameter for each family of chosen totals, whose terms agree and whose limits are close.

    Each is written as the shortest of its family and further terms. Those expansions are returned too, by the total.
    The new formula equals the old one wherever they have values.
    """
    families: dict[tuple[object, ...], list[Node]] = {}

    def collect(part: Node) -> Node | None:
        if part.operator not in TOTALS or not part.symbols or not formula.bound.isdisjoint(part.symbols):
            return None
        if not is_chosen(part) or any(map(_is_unknown, descendants(part))):
            return None
        variable, lower, upper, term = part.arguments
        general = at(term, {variable: IndexForm.of(new_symbol("place", 0))})
        families.setdefault((part.operator, general, lower - lower.constant, upper - upper.constant), []).append(part)
        return part

    replace_parts(formula, collect)
    unknowns, expansions = {}, {}
    for key, family in families.items():
        first = max((total.arguments[1] for total in family), key=lambda limit: limit.constant)
        last = min((total.arguments[2] for total in family), key=lambda limit: limit.constant)
        for total in family:
            further = further_terms(total, first, last)
            unknowns[total] = combine(total.operator, [node("parameter", (key, first, last)), further])
            if total.arguments[1:3] != (first, last):
                shortest = node(total.operator, total.arguments[0], first, last, total.arguments[-1])
                expansions[total] = combine(total.operator, [shortest, further])
    return replace_parts(formula, unknowns.get) if unknowns else formula, expansions


def _is_unknown(formula: Node) -> bool:
    """Whether it is a parameter that was made here. Such a one must never reach a printed condition."""
    return formula.operator == "parameter" and not isinstance(formula.arguments[0], str)


def further_terms(total: Node, first: IndexForm, last: IndexForm) -> Node:
    """What ``total`` has beyond its part from ``first`` to ``last``. These are a number away from its limits."""
    variable, lower, upper, term = total.arguments
    ends = [node(total.operator, variable, *limits, term) for limits in ((lower, first - 1), (last + 1, upper))]
    return combine(total.operator, map(term_by_term, ends))


def exponentials_in(formula: Node) -> list[Exponential]:
    """The powers inside its indices."""
    return [power for part in descendants(formula) for index in indices_of(part) for power in index.exponentials]


def without_exponentials(formula: Node, region: Region) -> Iterator[tuple[Node, Region]]:
    """Cases that cover ``region``, in which new symbols stand for the powers in indices.

    The least exponent of a family such as 2^n, 2^(n + 1) is negative, 0 or, in the last case, positive.
    """
    found = [*exponentials_in(formula), *(power for bound in region for power in bound.exponentials)]
    inner = {other for power in found for other in power.exponent.exponentials}
    free = [power for power in found if formula.bound.isdisjoint(power.exponent.symbols) and power not in inner]
    if not free:
        yield formula, region
        return
    base, trend = free[0].base, free[0].exponent - free[0].exponent.constant
    family = [power for power in free if power.base == base and not (power.exponent - trend).symbols]
    least = min(family, key=lambda power: power.exponent.constant)
    ratios = {power: power.value(int((power.exponent - least.exponent).constant)) for power in family}
    unknown = IndexForm.of(new_symbol("power", len(region)))
    multiple = (unknown * 2 - 1 if base % 2 else unknown) * base
    for bounds, values in [
        ((-least.exponent - 1,), {least: IndexForm.of(0)}),
        ((least.exponent, -least.exponent), {power: IndexForm.of(ratio) for power, ratio in ratios.items()}),
        ((least.exponent - 1, unknown - 1), {power: multiple * ratio for power, ratio in ratios.items()}),
    ]:
        if is_possible(region + bounds):
            change = partial(_monomial_with, values)
            changed = tuple(bound.map_monomials(change) for bound in region)
            yield from without_exponentials(_map_monomials(formula, change), changed + bounds)


def _monomial_with(values: Mapping[Exponential, IndexForm], factors: Factors) -> IndexForm:
    product = IndexForm.of(1)
    for factor in factors:
        is_replaced = isinstance(factor, Exponential) and factor in values
        product *= values[cast("Exponential", factor)] if is_replaced else IndexForm([((factor,), 1)])
    return product


def with_unknown_squares(formula: Node) -> Node:
    """``formula`` with a new symbol for each monomial of an index that has a repeated factor, such as n²."""
    symbols: dict[Factors, str] = {}

    def changed(factors: Factors) -> IndexForm:
        monomial = IndexForm([(factors, 1)])
        if len(set(factors)) == len(factors) or not formula.bound.isdisjoint(monomial.symbols):
            return monomial
        return IndexForm.of(symbols.setdefault(factors, new_symbol("square", len(symbols))))

    return _map_monomials(formula, changed)


def _map_monomials(formula: Node, change: Callable[[Factors], IndexForm]) -> Node:
    @cache
    def visit(part: Any) -> Any:
        if isinstance(part, IndexForm):
            return part.map_monomials(change)
        return node(part.operator, *map(visit, part.arguments)) if isinstance(part, Node) and part.symbols else part

    return at(visit(formula), {})
