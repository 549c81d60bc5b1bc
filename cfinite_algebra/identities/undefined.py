"""Showing that an expression has no value anywhere in a region, which its symbols' assumptions describe."""

from __future__ import annotations

import sympy as sp

from ..algebra.field import Field
from ..errors import UndefinedTermError
from ..functions import SEQUENCES, rule_of
from ..terms.binding import substituted
from ..terms.exact import is_power_of_zero
from ..terms.term import CFiniteTerm, definition_of
from ..windows import indices
from ..windows.span import outermost


def is_undefined_at(expr: sp.Expr, values: dict[sp.Basic, sp.Expr]) -> bool:
    """True only if ``expr`` is undefined at ``values``, whatever the symbols that are left."""
    if isinstance(expr, sp.Piecewise):
        return _all_branches_undefined(expr, values)
    if isinstance(expr, sp.Sum):
        return _reaches_undefined_term(expr, values)
    if expr.is_Add or expr.is_Mul or expr.has(sp.Sum, sp.Piecewise):
        return any(is_undefined_at(argument, values) for argument in expr.args)
    try:
        here = substituted(expr, values)
    except UndefinedTermError:
        return True
    return any(map(_is_below_start, sp.preorder_traversal(here)))


def _all_branches_undefined(expr: sp.Piecewise, values: dict[sp.Basic, sp.Expr]) -> bool:
    for branch, condition in expr.args:
        truth = condition.xreplace(values)
        if truth is not sp.false and not is_undefined_at(branch, values):
            return False
        if truth is sp.true:
            break
    return True


def _reaches_undefined_term(total: sp.Sum, values: dict[sp.Basic, sp.Expr]) -> bool:
    summand, (variable, lower, upper) = outermost(total)
    lower, upper = lower.xreplace(values), upper.xreplace(values)
    count = indices.expanded(upper - lower + 1)
    if count.is_extended_positive:
        ends = [lower, upper]
    elif count.is_negative:
        ends = [upper + 1, lower - 1]
    else:
        return False
    return any(is_undefined_at(summand, values | {variable: end}) for end in ends if not end.is_infinite)


def _is_below_start(node: sp.Basic) -> bool:
    if isinstance(node, CFiniteTerm):
        below = indices.expanded(node.index - node.start).is_negative
        return bool(below) and definition_of(node).solution(Field()).late
    if isinstance(node, SEQUENCES):
        least = rule_of(node.func, *node.args[1:]).least
        return least is not None and bool(indices.expanded(node.args[0] - least).is_negative)
    return is_power_of_zero(node) and bool(node.exp.is_positive)
