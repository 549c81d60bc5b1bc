"""The steps of a proof. Each replaces one sum or product by an equal formula: :doc:`/proofs/certificate`.

A rule is given the sum, and the regions on which it is evaluated. It checks what it needs there, and returns the
formula. An infinite sum then converges if those in that formula do.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from ..budget import require
from ..errors import quote
from . import convergence, series, taylor
from .fields import as_list, as_name, as_pair, as_record, reject, reject_format
from .generalisation import further_terms, with_factorials
from .indices import IndexForm
from .inequalities import is_possible
from .limits import tends_to_zero
from .nodes import (
    TOTALS,
    ZERO,
    Node,
    add_all,
    combine,
    descendants,
    difference,
    has_infinite_sum,
    inverse,
    multiply,
    node,
    occurrences,
    ranges,
    within,
)
from .printing import fresh
from .rewriting import at, replace_parts
from .site import Site


def apply_steps(sides: list[Node], steps: object, outer: Site) -> list[Node]:
    """The ``sides``, which lie in the place of ``outer``, after a list of steps. Each acts on the first that it can."""
    require("nesting", outer.depth, "the nesting of the steps")
    sides = list(sides)
    for step in as_list(steps, "steps", may_be_empty=True):
        name = step.get("rule") if isinstance(step, dict) else None
        if not isinstance(name, str) or name not in RULE_NAMES:
            reject_format(f"a step must have one of the rules {', '.join(RULE_NAMES)}")
        keys = ("test", "then", "otherwise") if name == "cases" else ("variable", *RULES[name].fields)
        site = replace(
            outer, fields=as_record(step, ("rule", *keys), f"a step by the rule {name}"), depth=outer.depth + 1
        )
        if name == "cases":
            sides = _cases(sides, site)
        else:
            variable = as_name(site.fields["variable"])
            position = next((position for position, side in enumerate(sides) if variable in side.bound), 0)
            sides[position] = _apply_step(sides[position], variable, site)
    return sides


def _cases(sides: list[Node], site: Site) -> list[Node]:
    """Other steps are taken where a test holds than where it does not."""
    test = site.reader.comparison(site.fields["test"], site.scope)
    branches = []
    for key, case in zip(("then", "otherwise"), test.cases, strict=True):
        regions = [region + bounds for region in site.regions for bounds in case if is_possible(region + bounds)]
        branches.append(apply_steps(sides, site.fields[key], replace(site, regions=regions)))
    return [
        then if then is otherwise else test.choice(then, otherwise) for then, otherwise in zip(*branches, strict=True)
    ]


def _apply_step(formula: Node, variable: str, outer: Site) -> Node:
    """``formula`` with its one total over ``variable`` replaced, by the step that ``outer`` has as its fields."""
    totals = [part for part in descendants(formula) if part.operator in (*TOTALS, "limit")]
    targets = [total for total in totals if total.arguments[0] == variable]
    if len(targets) != 1:
        reject(f"a step needs exactly one sum over {quote(variable)}")
    (target,) = targets
    rule = RULES[outer.fields["rule"]]
    if (target.operator == "limit") != rule.takes_limits:
        reject(f"the rule {outer.fields['rule']} is not for a {target.operator}")
    if any(total.operator == "limit" and variable in total.arguments[-1].bound for total in totals):
        reject("a sum within a limit can be replaced only by the steps of that limit")
    if target.operator == "product" and not rule.takes_products:
        reject(f"the rule {outer.fields['rule']} is not for products")
    regions = [where for region in outer.regions for part, where in occurrences(formula, region) if part is target]
    scope = outer.scope | {total.arguments[0] for total in totals if variable in total.arguments[-1].bound}
    outer.hypotheses.has_limits |= None in target.arguments or rule.takes_limits
    value = rule.apply(replace(outer, total=target, regions=regions, scope=scope))
    result = replace_parts(formula, {target: value}.get)
    if not outer.scope.issuperset(result.symbols) or result.bound & outer.scope:
        reject("a summation variable occurs outside its sum")
    return result


def _lemma(site: Site) -> Node:
    """The total is replaced by a formula that its own steps prove equal to it."""
    equal = site.reader.formula(site.fields["equal"], site.scope)
    site.define(equal)
    left, right = apply_steps([site.total, equal], site.fields["steps"], site)
    site.require_equal(left, right, "the sides of a lemma differ")
    return equal


def _induction(site: Site) -> Node:
    """A finite total is replaced by a formula that equals it at one value of a symbol, and gains what it gains."""
    total, over, stride = site.total, as_name(site.fields["over"]), site.fields["stride"]
    equal, start = (
        site.reader.formula(site.fields["equal"], site.scope),
        site.reader.index(site.fields["start"], site.scope),
    )
    if type(stride) is not int or stride < 1:
        reject_format("a stride must be a positive integer")
    require("order", stride, "the stride of an induction")
    _require_only_limits_vary(total, equal, over, site.scope)
    if over in start.symbols:
        reject("an induction starts at a value that holds its own symbol")
    distance = IndexForm.of(over) - start
    count = (distance * Fraction(1, stride)).floor()
    site.require(node("index", distance - count * stride), (), "an induction does not reach each value of its symbol")
    first = [at(formula, {over: start}) for formula in (total, equal)]
    site.define(add_all([equal, *first]))
    site.require(difference(*first), (), "an induction fails at its start")

    counter = IndexForm.of(fresh([f"{over}_1"], site.scope | total.bound | equal.bound))
    now, later = ({over: start + (counter + step) * stride} for step in (0, 1))
    variable, lower, upper, term = total.arguments
    longer = node(total.operator, variable, lower.at(later), upper.at(later), term)
    gain = further_terms(longer, lower.at(now), upper.at(now))
    change = difference(combine(total.operator, [at(equal, now), gain]), at(equal, later))
    upwards, downwards = (counter, count - 1 - counter), (counter - count, -counter - 1)
    if total.operator == "product":
        site.define(inverse(gain), downwards)
    for bounds in (upwards, downwards):
        site.define(add_all([at(equal, now), gain, at(equal, later)]), bounds)
        site.require(change, bounds, "the step of an induction fails")
    return equal


def _require_only_limits_vary(total: Node, equal: Node, over: str, scope: frozenset[str]) -> None:
    """The limits of ``total`` must be linear in ``over``, and its terms and all definitions free of it."""
    _, lower, upper, term = total.arguments
    if has_infinite_sum(total) or has_infinite_sum(equal):
        reject("an induction needs finite sums and products")
    definitions = [part.arguments[0] for part in descendants(equal) if part.operator in ("term", "power")]
    if over not in scope or any(over in formula.symbols for formula in (term, *definitions)):
        reject("an induction needs an integer symbol that is not in the terms, in a recurrence or in a base")
    for limit in (lower, upper):
        if over in (limit - IndexForm.of(over) * limit.terms.get((over,), 0)).symbols:
            reject("an induction needs limits that are linear in its symbol")


def _telescoping(site: Site) -> Node:
    """T(j + 1) − T(j) = f(j) makes the sum T(upper + 1) − T(lower). At infinity, the limit of T takes its place.

    For a product, T(j + 1) = T(j)·f(j), and the value is the quotient.
    """
    variable, lower, upper, summand = site.total.arguments
    place = IndexForm.of(variable)
    t = site.reader.formula(site.fields["antidifference"], site.scope | {variable})
    if lower is None or has_infinite_sum(t) or (upper is None) == (site.fields["limit"] is None):
        reject("telescoping needs a finite lower limit, and the limit of T just if the upper one is infinite")
    site.define(t, (place - lower,) if upper is None else (place - lower, upper + 1 - place))
    if upper is not None:
        site.define(t, (place - upper - 1, lower - place, lower - upper - 2))
    later, first = at(t, {variable: place + 1}), at(t, {variable: lower})
    is_sum = site.total.operator == "sum"
    change = difference(difference(later, t), summand) if is_sum else difference(later, multiply(t, summand))
    for _, bounds in ranges(variable, lower, upper):
        site.require(change, bounds, "the antidifference does not telescope to the summand")
    last = _limit(site, t) if upper is None else at(t, {variable: upper + 1})
    if is_sum:
        return difference(last, first)
    site.define(inverse(first))
    return multiply(last, inverse(first))


def _limit(site: Site, t: Node) -> Node:
    """The limit that the step gives for T, once it is shown."""
    limit = site.reader.constant(site.fields["limit"], site.scope)
    site.define(limit)
    if "scale" in site.fields:
        series.require_vanishing_ratio(site, difference(t, limit))
    elif not tends_to_zero(difference(t, limit), site):
        reject("the antidifference is not shown to tend to the given limit")
    return limit


def _sequence_limit(site: Site) -> Node:
    """Far out, the inner steps replace the sums in a formula. What is left is shown to tend to the given value."""
    variable, formula = site.total.arguments
    value = site.reader.side(site.fields["value"], site.scope)
    regions = [(*region, IndexForm.of(variable) - convergence.far_start(formula)) for region in site.regions]
    for region in regions:
        site.hypotheses.define(convergence.without_divisions(formula, variable), region, is_stated=True)
    (closed,) = apply_steps(
        [formula], site.fields["steps"], replace(site, regions=regions, scope=site.scope | {variable})
    )
    convergence.require_limit(closed, value, site)
    return value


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
    return node(site.total.operator, new, *limits[:: int(sign)], at(summand, {variable: old}))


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


class _Rule(NamedTuple):
    apply: Callable[[Site], Node]
    #: Those that its step has beside ``rule`` and ``variable``.
    fields: tuple[str, ...]
    takes_products: bool = False
    #: Such a rule takes nothing else.
    takes_limits: bool = False


_SCALE = ("scale", "degree", "leading", "polynomial")
#: The rules that replace one sum, product or limit.
RULES = {
    "telescoping": _Rule(_telescoping, ("antidifference", "limit"), takes_products=True),
    "scaled telescoping": _Rule(_telescoping, ("antidifference", "limit", *_SCALE), takes_products=True),
    "induction": _Rule(_induction, ("equal", "over", "start", "stride"), takes_products=True),
    "lemma": _Rule(_lemma, ("equal", "steps"), takes_products=True),
    "shift": _Rule(_shift, ("new", "old"), takes_products=True),
    "termwise": _Rule(_termwise, ("equal", "inner")),
    "swap": _Rule(_swap, ("parts",)),
    "decay": _Rule(series.decay, ("polynomial", "from")),
    "column": _Rule(series.column, ("polynomial", "factor", "start", "bottom", "level")),
    "exponential": _Rule(taylor.exponential, ("coefficient", "base", "place")),
    "logarithm": _Rule(taylor.logarithm, ("coefficient", "polynomial", "place")),
    "taylor": _Rule(taylor.taylor, ("function", "place", "parts")),
    "limit": _Rule(_sequence_limit, ("value", "steps"), takes_limits=True),
    "partial sums": _Rule(convergence.partial_sums, (), takes_limits=True),
}
RULE_NAMES = (*RULES, "cases")
