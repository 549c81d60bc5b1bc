"""The check of one statement: its steps rewrite the sum, and what is left must equal the closed form."""

from __future__ import annotations

from functools import cache

from ..errors import quote
from .breakpoints import NoRecurrence
from .fields import as_name, as_record, reject, reject_format
from .growth import require_chosen_root
from .hypotheses import Hypotheses
from .indices import IndexForm
from .nodes import ONE, Node, descendants, difference, node, occurrences
from .reading import FormulaReader, StatedSum, read_claim
from .rewriting import at
from .rules import RULES
from .site import Site
from .text import claim_text


def check_statement(entry: object) -> str:
    """What one entry of the list ``statements`` proves, in words."""
    claim, steps, reader = read_claim(entry)
    try:
        return claim_text(claim, _check_claim(claim, steps, reader))
    except NoRecurrence as error:
        reject(f"the rules give no recurrence in {quote(error)}")


def _check_claim(claim: StatedSum, steps: list[object], reader: FormulaReader) -> Hypotheses:
    """What the claim is proved under."""
    hypotheses = Hypotheses(claim)
    if claim.extension:
        require_chosen_root(claim.extension)
    if hypotheses.holds(ONE, claim.region):
        reject("its domain is empty")
    left, right = claim.left, claim.closed
    stated = [left, right]
    if claim.argument is not None:
        stated.append(at(right, {claim.argument: IndexForm.of(claim.argument) + 1}))
        right = difference(stated[-1], right)
    for formula in stated:
        hypotheses.define(formula, claim.region, is_stated=True)
    for step in steps:
        left = _apply_step(left, step, claim, reader, hypotheses)
    if not hypotheses.holds(difference(left, right), claim.region):
        reject("the closed form differs from the sum")
    return hypotheses


def _apply_step(formula: Node, step: object, claim: StatedSum, reader: FormulaReader, hypotheses: Hypotheses) -> Node:
    """``formula`` after one step, which replaces the one sum over its variable."""
    name = step.get("rule") if isinstance(step, dict) else None
    if not isinstance(name, str) or name not in RULES:
        reject_format(f"a step must have one of the rules {', '.join(RULES)}")
    rule, more = RULES[name]
    fields = as_record(step, ("rule", "variable", *more), f"a step by the rule {name}")
    variable = as_name(fields["variable"])
    sums = [part for part in descendants(formula) if part.operator == "sum"]
    targets = [total for total in sums if total.arguments[0] == variable]
    if len(targets) != 1:
        reject(f"a step needs exactly one sum over {quote(variable)}")
    (target,) = targets
    regions = [region for part, region in occurrences(formula, claim.region) if part is target]
    scope = claim.integers | {total.arguments[0] for total in sums if variable in total.arguments[-1].bound}
    value = rule(Site(target, regions, scope, fields, claim, reader, hypotheses))

    @cache
    def replaced(part: object) -> object:
        if not isinstance(part, Node) or variable not in part.bound:
            return part
        return value if part is target else node(part.operator, *map(replaced, part.arguments))

    result = replaced(formula)
    if not isinstance(result, Node) or not claim.integers.issuperset(result.symbols) or result.bound & claim.integers:
        reject("a summation variable occurs outside its sum")
    return result
