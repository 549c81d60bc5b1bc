"""The limit of a formula as an integer symbol grows: :doc:`/proofs/growth`."""

from __future__ import annotations

from collections.abc import Iterator
from math import comb, prod

from ..budget import require
from .arctangents import is_real
from .fields import reject
from .growth import is_negligible
from .indices import IndexForm
from .nodes import (
    INFINITIES,
    TOTALS,
    ZERO,
    Node,
    Recursion,
    add_all,
    descendants,
    difference,
    has_infinite_sum,
    indices_of,
    inverse,
    is_division,
    multiply,
    node,
)
from .rewriting import at, clear_denominators, factors, recentre, replace_parts
from .signs import possible_signs
from .site import Site
from .thresholds import deciding_places
from .values import Extension, Valuation, indeterminates


def partial_sums(site: Site) -> Node:
    """A polynomial in partial sums and products tends to the same polynomial in the infinite ones."""
    variable, formula = site.total.arguments

    def endless(part: Node) -> Node | None:
        if variable not in part.symbols:
            return part
        match part:
            case Node("+" | "*"):
                return None
            case Node("^", (_, exponent)) if exponent >= 0:
                return None
            case Node("sum" | "product", (own, IndexForm() as lower, IndexForm() as upper, term)):
                is_rising = upper.is_linear and upper.terms.get((variable,), 0) > 0
                if is_rising and variable not in (*lower.symbols, *term.symbols):
                    return node(part.operator, own, lower, None, term)
        reject("a limit is not that of a polynomial in partial sums and products")

    series = replace_parts(formula, endless)
    for region in site.regions:
        site.hypotheses.define(series, region, is_stated=True)
    return series


def far_start(formula: Node) -> int:
    """A place beyond the constants of its indices and the starts of its sequences. Any other would be as sound."""
    parts = descendants(formula)
    constants = [abs(int(index.constant)) for part in parts for index in indices_of(part)]
    starts = [abs(int(part.arguments[1])) for part in parts if part.operator == "sequence"]
    return 2 * max(constants, default=0) + max(starts, default=0) + 1


def without_divisions(formula: Node, variable: str) -> Node:
    """``formula`` with its divisor for each division, outside its totals, that varies with ``variable``."""

    def divisor(part: Node) -> Node | None:
        if is_division(part) and variable in part.symbols:
            return replace_parts(part.arguments[0], divisor)
        return part if part.operator in TOTALS else None

    return replace_parts(formula, divisor)


def _divisors(formula: Node, variable: str) -> Iterator[Node]:
    """The divisors that vary with ``variable``, and with that of no total."""
    for part in descendants(formula):
        if is_division(part) and variable in part.symbols and formula.bound.isdisjoint(part.symbols):
            yield part.arguments[0]


def require_limit(formula: Node, value: Node, site: Site) -> None:
    """Reject unless ``formula`` has no pole far out and tends to ``value``, which may be an infinity."""
    variable, extension = site.total.arguments[0], site.claim.extension
    if has_infinite_sum(formula):
        reject("an infinite sum is used before a step has shown that it converges")
    for divisor in _divisors(formula, variable):
        for factor in factors(clear_denominators(divisor, None).top):
            if variable not in factor.symbols:
                site.define(inverse(factor))
            elif not _tends_to_zero(ZERO, factor, variable, extension):
                reject("a limit divides by something that is not shown to differ from 0 far out")
    if value in INFINITIES.values():
        is_shown = _tends_to_infinity(formula, 1 if value is INFINITIES["oo"] else -1, variable, extension)
    else:
        site.define(value)
        gap = clear_denominators(difference(formula, value), None)
        is_shown = _tends_to_zero(gap.top, gap.bottom, variable, extension)
    if not is_shown:
        reject("a formula is not shown to tend to the given limit")


def _tends_to_zero(top: Node, bottom: Node, variable: str, extension: Extension | None) -> bool:
    """Whether top/bottom does, for all values of the other integers. A shift must take those out of ``bottom``."""
    bottom, form = recentre(bottom, variable)
    top = at(top, {variable: IndexForm.of(variable) * 2 - form})
    if not set(bottom.symbols) <= {variable}:
        return False
    other = next((symbol for symbol in top.symbols if symbol != variable), None)
    if other is None:
        return is_negligible(top, bottom, variable, Valuation(add_all([top, bottom]), extension))
    instances = (at(top, {other: IndexForm.of(place)}) for place in range(_common_order(top, other, extension)))
    return all(_tends_to_zero(instance, bottom, variable, extension) for instance in instances)


def _common_order(formula: Node, symbol: str, extension: Extension | None) -> int:
    """The order of one recurrence in ``symbol`` that holds whatever the other integers are, and runs both ways."""
    orders: dict[Node, int] = {}

    def order_of(part: Node) -> int:
        if part not in orders:
            orders[part] = bound(part) if symbol in part.symbols else 1
            require("order", orders[part], "the order of a recurrence in the certificate")
        return orders[part]

    def bound(part: Node) -> int:
        match part:
            case Node("+" | "*" as operator, operands):
                return sum(map(order_of, operands)) if operator == "+" else prod(map(order_of, operands))
            case Node("^", (base, exponent)) if exponent >= 0:
                return comb(order_of(base) + exponent - 1, exponent)
            case Node("index", (index,)) if index.is_linear:
                return 2
            case Node("term" | "power", (definition, index)) if index.is_linear and not definition.symbols:
                recursion = Recursion.of(part)
                if not recursion.exceptions and not indeterminates(add_all(recursion.signature), extension):
                    return len(recursion.signature)
        reject("a limit depends on another integer in a way that has no recurrence of numbers")

    return order_of(formula)


def _tends_to_infinity(formula: Node, sign: int, variable: str, extension: Extension | None) -> bool:
    """Its reciprocal must tend to 0, and it must be real and have the ``sign`` far out."""
    formula, _ = recentre(formula, variable)
    if formula.symbols != (variable,) or not is_real(formula, extension):
        return False
    quotient = clear_denominators(formula, None)
    product = multiply(quotient.top, quotient.bottom)
    places = deciding_places(product, variable, 0, Valuation(product, extension))
    if places is None or not _tends_to_zero(quotient.bottom, quotient.top, variable, extension):
        return False
    return possible_signs(product, (IndexForm.of(variable) - places.stop,), extension) == {sign}
