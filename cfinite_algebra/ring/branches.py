"""Choosing the branch of a Piecewise that holds for large indices and general parameters."""

from __future__ import annotations

import sympy as sp

from ..domains import indices
from ..domains.conditions import SideConditions
from ..domains.inequalities import as_bound, opposite
from ..domains.regions import alternatives
from ..errors import UnsupportedError, quote
from ..expressions.binding import depends_on
from .roles import Roles


def eventual_branch(expr: sp.Expr, roles: Roles) -> tuple[sp.Expr, SideConditions]:
    """The branch of one of the ``CASES`` for large variables, and the side conditions under which it is taken."""
    branches = alternatives(expr, roles.integers)
    if branches is None:
        raise UnsupportedError(f"the argument of {quote(expr)} is not known to be real")
    side_conditions = SideConditions()
    for value, condition in branches:
        truth, needed = eventual_truth(condition, roles)
        side_conditions += needed
        if truth:
            return value, side_conditions
    raise UnsupportedError(f"{quote(expr)} has no branch for large indices")


def eventual_truth(condition: sp.Basic, roles: Roles) -> tuple[bool, SideConditions]:
    """Whether ``condition`` holds for large variables and general parameters, and what that takes."""
    if condition in (sp.true, sp.false):
        return bool(condition), SideConditions()
    if isinstance(condition, (sp.And, sp.Or)):
        truths, side_conditions = zip(*(eventual_truth(part, roles) for part in condition.args), strict=True)
        combine = all if isinstance(condition, sp.And) else any
        return combine(truths), sum(side_conditions, SideConditions())
    if not condition.is_Relational:
        raise UnsupportedError(f"cannot follow the condition {quote(condition)}")
    if depends_on(condition, roles.varying + roles.enclosing):
        return _beyond_threshold(condition, roles)
    if isinstance(condition, sp.Eq):
        return False, SideConditions(assumed=(condition.negated,))
    return True, SideConditions(assumed=(condition,))


def _beyond_threshold(condition: sp.Rel, roles: Roles) -> tuple[bool, SideConditions]:
    """The truth of a linear comparison once its innermost variable is large, and the bound from which that holds."""
    gap = indices.expand(condition.lhs - condition.rhs)
    slopes = [indices.slope(gap, v) for v in roles.varying + roles.enclosing if gap.has(v)]
    if not slopes or any(s is None or not s.is_Rational for s in slopes):
        raise UnsupportedError(
            f"the condition {quote(condition)} is not linear with integer coefficients, nor periodic"
        )
    direction = sp.sign(slopes[0])
    truth = bool(condition.func(direction, 0))
    holds_at_equality = bool(condition.func(0, 0)) == truth
    bound = as_bound(direction * gap if holds_at_equality else -direction * gap, roles.integers)
    if bound is None:
        raise UnsupportedError(
            f"the threshold in {quote(condition)} is not known to be an integer, or real; declare its symbols so"
        )
    return truth, SideConditions(bounds=(bound if holds_at_equality else opposite(bound),))
