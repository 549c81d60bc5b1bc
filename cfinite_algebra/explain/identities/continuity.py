"""The values of the parameters that an argument by a recurrence and its first values leaves out."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from ...arguments.argument import Argument
from ...arguments.recurrences import CommonRecurrence, SpanningProducts
from ...domains.terms import TERMS
from ...expressions.term import definitions_in
from ..document.blocks import Element, and_list, say


def by_continuity(node: Argument) -> Iterator[Element]:
    """The closing remark for values at which a first case is undefined, or a recurrence does not run backwards."""
    if not isinstance(node, (CommonRecurrence, SpanningProducts)):
        return
    sides, variables = node.claim.sides, node.claim.variables
    parameters = sides.free_symbols - set(variables)
    if not parameters or not _is_rational(sides, parameters):
        return
    first_cases = [case.proof.claim for case in node.cases if isinstance(case.proof, Argument)]
    divisors = [base for claim in first_cases for base in _denominators(claim.sides)]
    if any(interval.least is None for interval in node.claim.intervals):
        divisors += [definition.signature[-1] for definition in definitions_in(sides)]
        divisors += [power.base for power in sides.atoms(sp.Pow) if power.exp.has(*variables)]
    needed = _factors(divisors, parameters) - _factors(_denominators(sides), parameters)
    if nonzero := [sp.Ne(factor, 0, evaluate=False) for factor in sp.ordered(needed)]:
        yield say(
            "This argument assumes that ", *and_list(nonzero), ". For fixed ", *and_list(list(variables)),
            ", both sides are rational functions of ", *and_list(list(sp.ordered(parameters))),
            ". So by continuity they are equal wherever both are defined.",
        )  # fmt: skip


def _is_rational(sides: sp.Basic, parameters: set[sp.Symbol]) -> bool:
    """Whether the ``parameters`` occur only in sums, products, integer powers and the definitions of sequences."""
    others = [call for call in sides.atoms(sp.Function) if not isinstance(call, TERMS)]
    others += [power.exp if power.exp.is_integer else power for power in sides.atoms(sp.Pow)]
    return not sp.Tuple(*others).free_symbols & parameters


def _denominators(expr: sp.Basic) -> list[sp.Expr]:
    return [power.base for power in expr.atoms(sp.Pow) if power.exp.is_Integer and power.exp < 0]


def _factors(divisors: list[sp.Expr], parameters: set[sp.Symbol]) -> set[sp.Expr]:
    """The factors of the ``divisors`` that depend on the ``parameters`` alone, and may be 0."""
    numerators = (sp.factor(divisor.as_numer_denom()[0]) for divisor in divisors)
    bases = {factor.as_base_exp()[0] for numerator in numerators for factor in sp.Mul.make_args(numerator)}
    return {base for base in bases if base.free_symbols and base.free_symbols <= parameters and base.is_zero is None}
