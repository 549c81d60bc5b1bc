"""The steps of a proof. Each replaces one sum by a formula that has the same value: :doc:`/proofs/certificate`.

A rule is given the sum, and the regions on which it is evaluated. It checks what it needs there, and returns the
formula. An infinite sum then converges if those in that formula do.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cache

from ..budget import require
from ..errors import quote
from . import series, taylor
from .breakpoints import NoRecurrence
from .factorials import with_factorials
from .fields import as_list, as_name, as_pair, as_record, reject, reject_format
from .growth import is_negligible
from .indices import IndexForm
from .nodes import (
    ZERO,
    Node,
    add_all,
    descendants,
    difference,
    has_infinite_sum,
    multiply,
    node,
    occurrences,
    ranges,
    within,
)
from .rewriting import at, clear_denominators, recentre
from .site import Site
from .values import Valuation


def apply_steps(sides: list[Node], steps: object, outer: Site) -> list[Node]:
    """The ``sides``, which lie in the place of ``outer``, after a list of steps. Each acts on the first that it can."""
    require("nesting", outer.depth, "the nesting of the steps")
    sides = list(sides)
    for step in as_list(steps, "steps", may_be_empty=True):
        name = step.get("rule") if isinstance(step, dict) else None
        if not isinstance(name, str) or name not in RULES:
            reject_format(f"a step must have one of the rules {', '.join(RULES)}")
        fields = as_record(step, ("rule", "variable", *RULES[name][1]), f"a step by the rule {name}")
        variable = as_name(fields["variable"])
        position = next((position for position, side in enumerate(sides) if variable in side.bound), 0)
        sides[position] = _apply_step(sides[position], variable, replace(outer, fields=fields, depth=outer.depth + 1))
    return sides


def _apply_step(formula: Node, variable: str, outer: Site) -> Node:
    """``formula`` with its one sum over ``variable`` replaced, by the step that ``outer`` has as its fields."""
    totals = [part for part in descendants(formula) if part.operator == "sum"]
    targets = [total for total in totals if total.arguments[0] == variable]
    if len(targets) != 1:
        reject(f"a step needs exactly one sum over {quote(variable)}")
    (target,) = targets
    regions = [where for region in outer.regions for part, where in occurrences(formula, region) if part is target]
    scope = outer.scope | {total.arguments[0] for total in totals if variable in total.arguments[-1].bound}
    outer.hypotheses.has_limits |= None in target.arguments
    rule, _ = RULES[outer.fields["rule"]]
    value = rule(replace(outer, total=target, regions=regions, scope=scope))

    @cache
    def replaced(part: object) -> object:
        if not isinstance(part, Node) or variable not in part.bound:
            return part
        return value if part is target else node(part.operator, *map(replaced, part.arguments))

    result = replaced(formula)
    if not isinstance(result, Node) or not outer.scope.issuperset(result.symbols) or result.bound & outer.scope:
        reject("a summation variable occurs outside its sum")
    return result


def _telescoping(site: Site) -> Node:
    """T(j + 1) − T(j) = f(j) makes the sum T(upper + 1) − T(lower). At infinity, the limit of T takes its place."""
    variable, lower, upper, summand = site.total.arguments
    place = IndexForm.of(variable)
    t = site.reader.formula(site.fields["antidifference"], site.scope | {variable})
    if lower is None or has_infinite_sum(t) or (upper is None) == (site.fields["limit"] is None):
        reject("telescoping needs a finite lower limit, and the limit of T just if the upper one is infinite")
    site.define(t, (place - lower,) if upper is None else (place - lower, upper + 1 - place))
    if upper is not None:
        site.define(t, (place - upper - 1, lower - place, lower - upper - 2))
    change = difference(difference(at(t, {variable: place + 1}), t), summand)
    for _, bounds in ranges(variable, lower, upper):
        site.require(change, bounds, "the antidifference does not telescope to the summand")
    last = _limit(site, t, variable) if upper is None else at(t, {variable: upper + 1})
    return difference(last, at(t, {variable: lower}))


def _limit(site: Site, t: Node, variable: str) -> Node:
    """The limit that the step gives for T, once it is shown."""
    limit = site.reader.constant(site.fields["limit"], site.scope)
    site.define(limit)
    if "scale" in site.fields:
        series.require_vanishing_ratio(site, difference(t, limit))
        return limit
    gap, _ = recentre(difference(t, limit), variable)
    quotient = clear_denominators(gap, None)
    try:
        valuation = Valuation(gap, site.claim.extension)
        is_shown = set(gap.symbols) <= {variable} and is_negligible(quotient.top, quotient.bottom, variable, valuation)
    except NoRecurrence:
        is_shown = False
    if not is_shown:
        reject("the antidifference is not shown to tend to the given limit")
    return limit


def _termwise(site: Site) -> Node:
    """A sum equals a combination of others if it does term by term, when all are taken over all integers."""
    variables = [site.total.arguments[0], *map(as_name, as_list(site.fields["inner"], "inner", may_be_empty=True))]
    equal = site.reader.formula(site.fields["equal"], site.scope)
    if len(set(variables) - site.scope) < len(variables):
        reject("the variables of a multiple sum must be new, and distinct")
    if len(variables) > 1 and (has_infinite_sum(site.total) or has_infinite_sum(equal)):
        reject("multiple sums can be compared term by term only if they are finite")
    site.define(equal)
    gap = difference(_general_term(site.total, variables), _general_term(equal, variables))
    site.require(with_factorials(gap), (), "two sums that are to be equal differ in a term")
    return equal


def _general_term(formula: Node, variables: list[str]) -> Node:
    """What a combination of sums, nested as deep as there are ``variables``, adds at that place."""
    if not variables or formula is ZERO:
        return formula
    match formula:
        case Node("sum", (own, lower, upper, summand)):
            variable, *inner = variables
            term = _general_term(summand if own == variable else at(summand, {own: IndexForm.of(variable)}), inner)
            return add_all(within(bounds, multiply(sign, term)) for sign, bounds in ranges(variable, lower, upper))
        case Node("+", operands):
            return add_all(_general_term(operand, variables) for operand in operands)
        case Node("*", (*coefficients, last)):
            return multiply(*coefficients, _general_term(last, variables))
    reject("what is to equal a sum term by term is not a combination of sums")


def _shift(site: Site) -> Node:
    """The variable j gives way to a new one, where j = ±new + something free of it."""
    variable, lower, upper, summand = site.total.arguments
    new = as_name(site.fields["new"])
    old = site.reader.index(site.fields["old"], site.scope | {new})
    sign = old.terms.get((new,), 0)
    offset = old - IndexForm.of(new) * sign
    if abs(sign) != 1 or new in offset.symbols or new in site.scope:
        reject("a shift needs a new variable, with the coefficient 1 or -1")
    limits = [None if end is None else (end - offset) * sign for end in (lower, upper)]
    return node("sum", new, *limits[:: int(sign)], at(summand, {variable: old}))


def _swap(site: Site) -> Node:
    """A finite double sum is taken in the other order. Both must visit each place with the same sign."""
    outer, lower, upper, summand = site.total.arguments
    *coefficients, last = summand.arguments if summand.operator == "*" else (summand,)
    if last.operator != "sum" or has_infinite_sum(site.total):
        reject("only a finite double sum can be swapped")
    inner, *inner_limits, term = last.arguments
    before = multiply(_visits(outer, lower, upper), _visits(inner, *inner_limits))
    after, sums = [], []
    for part in as_list(site.fields["parts"], "parts"):
        outside, inside = (as_pair(limits, "limits") for limits in as_pair(part, "a part"))
        columns = [site.reader.index(end, site.scope) for end in outside]
        rows = [site.reader.index(end, site.scope | {inner}) for end in inside]
        after.append(multiply(_visits(inner, *columns), _visits(outer, *rows)))
        sums.append(node("sum", inner, *columns, node("sum", outer, *rows, multiply(*coefficients, term))))
    site.require(difference(before, add_all(after)), (), "a swapped sum has other terms than the given one")
    site.define(add_all(sums))
    return add_all(sums)


def _visits(variable: str, *limits: IndexForm) -> Node:
    return add_all(within(bounds, sign) for sign, bounds in ranges(variable, *limits))


#: Each rule, with the fields that its step has beside ``rule`` and ``variable``.
RULES: dict[str, tuple[Callable[[Site], Node], tuple[str, ...]]] = {
    "telescoping": (_telescoping, ("antidifference", "limit")),
    "scaled telescoping": (_telescoping, ("antidifference", "limit", "scale", "degree", "leading", "polynomial")),
    "decay": (series.decay, ("polynomial", "from")),
    "column": (series.column, ("polynomial", "factor", "start", "bottom", "level")),
    "exponential": (taylor.exponential, ("coefficient", "base", "place")),
    "logarithm": (taylor.logarithm, ("coefficient", "polynomial", "place")),
    "taylor": (taylor.taylor, ("function", "place", "parts")),
    "termwise": (_termwise, ("equal", "inner")),
    "shift": (_shift, ("new", "old")),
    "swap": (_swap, ("parts",)),
}
