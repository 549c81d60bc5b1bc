"""Handing an assertion to the prover, in the prover's conventions: :doc:`/proofs/oeis`."""

from __future__ import annotations

import sympy as sp
from sympy.core.function import AppliedUndef

from ...budget import portion
from ...domains.inequalities import as_bound
from ...domains.sets import Domain
from ...errors import CFiniteError
from ...expressions.binding import RANGED, held_over, outer_parts, rebuild, substitute, with_own_variables
from ...prover.prover import decide
from .surveys import Assertion, holds_exactly

#: The share of the work that is left which one attempt at a proof may take.
_SHARE = 0.4
#: So many first indices may be checked one by one, for a proof that needs a later start.
_HEAD = 8
_STEPS = 100_000


def is_proved(assertion: Assertion) -> bool:
    """True only if the sides are equal at every point of the range at which both have a value."""
    if holds_exactly(assertion, _STEPS):
        return True
    if assertion.sides.has(AppliedUndef):
        return False
    whole = assertion.range
    if whole.half_line is None:
        return _holds_on(assertion.sides, whole.domain)
    symbol, start = whole.half_line
    for skipped in (_HEAD, 0) if assertion.sides.has(*RANGED) else (0, _HEAD):
        head, rest = whole.under(symbol < start + skipped), whole.without_first_values([symbol], skipped)
        if holds_exactly(assertion.on(head), _STEPS) and _holds_on(assertion.sides, rest.domain):
            return True
    return False


def _holds_on(sides: sp.Tuple, domain: Domain) -> bool:
    """Whether the prover proves the equation on all of ``domain``, and without conditions."""
    integers = {name: sp.Dummy(name.name, integer=True) for name in domain.variables}
    domain = domain.rename(integers)
    try:
        with portion(_SHARE):
            own = substitute(with_own_variables(sides, kinds=RANGED), integers)
            decision = decide(*_with_empty_ranges(own, domain), where=sp.And(*domain.relations()))
    except CFiniteError:
        return False
    return bool(decision) and not decision.conditions


def _with_empty_ranges(expr: sp.Basic, domain: Domain) -> sp.Basic:
    """``expr`` with upper limits under which Karr's rule for a reversed range never applies on ``domain``."""
    if not expr.has(*RANGED):
        return expr
    if not isinstance(expr, RANGED):
        return rebuild(expr, [_with_empty_ranges(argument, domain) for argument in expr.args])
    body, variable, lower, upper = outer_parts(expr)
    lower, upper = (_with_empty_ranges(limit, domain) for limit in (lower, upper))
    variables = (*domain.variables, variable)
    gaps = [gap for gap in (variable - lower, upper - variable) if not gap.has(sp.oo, -sp.oo, *RANGED)]
    ends = [bound for gap in gaps if (bound := as_bound(gap, variables)) is not None]
    body = _with_empty_ranges(body, Domain(variables, (*domain.bounds, *ends)))
    if not (upper.is_infinite or lower.is_infinite):
        count = as_bound(upper - lower + 1, variables)
        if count is None or not domain.implies(count):
            upper = sp.Max(upper, lower - 1)
    return held_over(expr.func, body, (variable, lower, upper))
