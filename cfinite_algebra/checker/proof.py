"""The check of one statement: its steps rewrite the sums on either side, and what is left is compared."""

from __future__ import annotations

from ..errors import quote
from .balls import require_chosen_root
from .breakpoints import NoRecurrence
from .fields import reject
from .hypotheses import Hypotheses
from .indices import IndexForm
from .nodes import INFINITIES, ONE, difference, has_infinite_sum
from .printing import Printer
from .reading import FormulaReader, Statement, read_statement
from .rewriting import at, write_out_totals
from .rules import apply_steps
from .signs import possible_signs
from .site import Site
from .statements.proofs import check_proposition
from .text import statement_text


def check_statement(entry: object, version: int) -> str:
    """What one entry of the list ``statements`` proves, in words."""
    try:
        is_proposition = version >= 3 and isinstance(entry, dict) and "proposition" in entry
        return check_proposition(entry) if is_proposition else _check_equation(entry, version)
    except NoRecurrence as error:
        reject(f"the rules give no recurrence in {quote(error)}")


def _check_equation(entry: object, version: int) -> str:
    written, statement, steps, reader = read_statement(entry, version)
    if statement.extension:
        require_chosen_root(statement.extension)
    prove = _prove_equation if statement.point is None else _prove_failure
    return statement_text(written, prove(statement, steps, reader))


def _listed_hypotheses(statement: Statement) -> Hypotheses:
    hypotheses = Hypotheses(statement)
    if hypotheses.holds(ONE, statement.region):
        reject("its domain is empty" if statement.point is None else "its point is outside the domain")
    for condition in statement.nonzero:
        hypotheses.assume_condition(condition)
    return hypotheses


def _prove_equation(statement: Statement, steps: object, reader: FormulaReader) -> Hypotheses:
    """What the equation is proved under. In version 1, only its left side may add to the conditions that it lists."""
    hypotheses, region = _listed_hypotheses(statement), statement.region
    left, right = statement.left, statement.right
    hypotheses.define(left, region, is_stated=True)
    listed = set(hypotheses.divisors)
    hypotheses.define(right, region, is_stated=True)
    if statement.argument is not None:
        if has_infinite_sum(right):
            reject("an antidifference holds an infinite sum")
        later = at(right, {statement.argument: IndexForm.of(statement.argument) + 1})
        hypotheses.define(later, region, is_stated=True)
        right = difference(later, right)
    stated = set(hypotheses.divisors)
    whole = Site(left, [region], statement.integers, {}, statement, reader, hypotheses)
    left, right = apply_steps([left, right], steps, whole)
    whole.require_equal(left, right, "its two sides differ")
    hypotheses.specialise(stated)
    for divisor, where in hypotheses.divisors:
        if statement.version == 1 and (divisor, where) not in listed:
            reject(f"no condition keeps the divisor {quote(Printer({}).text(divisor))} from being 0")
    return hypotheses


def _prove_failure(statement: Statement, steps: object, reader: FormulaReader) -> Hypotheses:
    """For a statement with its point put in. Nothing may be assumed, so the hypotheses that it returns are empty."""
    hypotheses, region = _listed_hypotheses(statement), statement.region
    sides = [side if steps else write_out_totals(side) for side in (statement.left, statement.right)]
    for formula in (*sides, *(statement.point or {}).values()):
        hypotheses.define(formula, region, is_stated=True)
    sides = apply_steps(sides, steps, Site(sides[0], [region], frozenset(), {}, statement, reader, hypotheses))
    finite = [side for side in sides if side not in INFINITIES.values()]
    if any(map(has_infinite_sum, finite)):
        reject("an infinite sum is used before a step has shown that it converges")
    if hypotheses.divisors or hypotheses.early or hypotheses.polynomials:
        reject("its sides are not shown to have values at its point")
    if len(finite) < 2 and sides[0] is not sides[1]:
        return hypotheses
    if 0 in possible_signs(write_out_totals(difference(*sides)), region, statement.extension):
        reject("its two sides are not shown to differ at its point")
    return hypotheses
