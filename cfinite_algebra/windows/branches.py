"""Choosing the branch of a Piecewise that holds for large indices and general parameters."""

from __future__ import annotations

import sympy as sp

from ..errors import UnsupportedError, shown
from ..terms.binding import depends_on
from . import indices
from .provisos import Provisos
from .roles import Roles


def eventual_branch(expr: sp.Piecewise, roles: Roles) -> tuple[sp.Expr, Provisos]:
    """The branch for large values of the variables, and provisos under which just that branch is taken."""
    provisos = Provisos()
    for value, condition in expr.args:
        truth, needed = _eventual_truth(condition, roles)
        provisos += needed
        if truth:
            return value, provisos
    raise UnsupportedError(f"{shown(expr)} has no branch for large indices")


def _eventual_truth(condition: sp.Basic, roles: Roles) -> tuple[bool, Provisos]:
    if condition in (sp.true, sp.false):
        return bool(condition), Provisos()
    if isinstance(condition, (sp.And, sp.Or)):
        truths, provisos = zip(*(_eventual_truth(part, roles) for part in condition.args), strict=True)
        combine = all if isinstance(condition, sp.And) else any
        return combine(truths), sum(provisos, Provisos())
    if not condition.is_Relational:
        raise UnsupportedError(f"cannot follow the condition {shown(condition)}")
    if depends_on(condition, roles.varying + roles.enclosing):
        return _beyond_threshold(condition, roles)
    if isinstance(condition, sp.Eq):
        return False, Provisos(assumed=(condition.negated,))
    return True, Provisos(assumed=(condition,))


def _beyond_threshold(condition: sp.Rel, roles: Roles) -> tuple[bool, Provisos]:
    """The truth of a linear comparison once its innermost variable is large, and the bound from which that holds."""
    gap = indices.expanded(condition.lhs - condition.rhs)
    slopes = [indices.slope(gap, v) for v in roles.varying + roles.enclosing if gap.has(v)]
    if not slopes or any(s is None or not s.is_Integer for s in slopes):
        raise UnsupportedError(f"the condition {shown(condition)} is not linear with integer coefficients")
    if not indices.is_integral(gap, roles.integers):
        raise UnsupportedError(f"the threshold in {shown(condition)} is not known to be an integer")
    direction = sp.sign(slopes[0])
    truth = bool(condition.func(direction, 0))
    holds_at_equality = bool(condition.func(0, 0)) == truth
    bound = direction * gap - (0 if holds_at_equality else 1)
    return truth, Provisos(bounds=(bound,))
