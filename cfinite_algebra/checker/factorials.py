"""Factorials and binomials as multiples of a few unknowns, so that relations between neighbours are identities."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from .indices import IndexForm
from .meter import STEP, spend
from .nodes import MINUS_ONE, ZERO, Node, descendants, multiply, node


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


def _map_parts(formula: Node, operator: str, change: Callable[[Node], Node]) -> Node:
    """``change`` is applied to parts with this ``operator`` that hold free symbols only, outside all definitions."""

    @cache
    def visit(part: object) -> object:
        if not isinstance(part, Node) or not part.symbols or part.operator in ("term", "power"):
            return part
        if part.operator == operator:
            return change(part) if formula.bound.isdisjoint(part.symbols) else part
        return node(part.operator, *map(visit, part.arguments))

    result = visit(formula)
    assert isinstance(result, Node)
    return result
