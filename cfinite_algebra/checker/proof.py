"""The check of one statement: its steps rewrite the sums on either side, and what is left must be equal."""

from __future__ import annotations

from ..errors import quote
from .breakpoints import NoRecurrence
from .fields import reject
from .growth import require_chosen_root
from .hypotheses import Hypotheses
from .indices import IndexForm
from .nodes import ONE, difference
from .printing import Printer
from .reading import FormulaReader, Statement, read_statement
from .rewriting import at
from .rules import apply_steps
from .site import Site
from .text import statement_text
from .translation import in_version_3


def check_statement(entry: object, version: int) -> str:
    """What one entry of the list ``statements`` proves, in words."""
    statement, steps, reader = read_statement(in_version_3(entry, version))
    if statement.extension:
        require_chosen_root(statement.extension)
    try:
        return statement_text(statement, _prove_equation(statement, steps, reader, lists_divisors=version == 1))
    except NoRecurrence as error:
        reject(f"the rules give no recurrence in {quote(error)}")


def _prove_equation(statement: Statement, steps: object, reader: FormulaReader, *, lists_divisors: bool) -> Hypotheses:
    """What the equation is proved under. If it ``lists_divisors``, only its left side may add to its conditions."""
    hypotheses, region = Hypotheses(statement, is_concise=lists_divisors or bool(statement.nonzero)), statement.region
    if hypotheses.holds(ONE, region):
        reject("its domain is empty")
    for condition in statement.nonzero:
        hypotheses.assume_condition(condition)
    left, right = statement.left, statement.right
    hypotheses.define(left, region, is_stated=True)
    listed = set(hypotheses.divisors)
    hypotheses.define(right, region, is_stated=True)
    if statement.argument is not None:
        later = at(right, {statement.argument: IndexForm.of(statement.argument) + 1})
        hypotheses.define(later, region, is_stated=True)
        right = difference(later, right)
    stated = set(hypotheses.divisors)
    whole = Site(left, [region], statement.integers, {}, statement, reader, hypotheses)
    whole.require_equal(*apply_steps([left, right], steps, whole), "its two sides differ")
    hypotheses.specialise(stated)
    for divisor, where in hypotheses.divisors:
        if lists_divisors and (divisor, where) not in listed:
            reject(f"no condition keeps the divisor {quote(Printer({}).text(divisor))} from being 0")
    return hypotheses
