"""Splitting an expression that is linear in some of its parts, without expanding the rest."""

from __future__ import annotations

import sympy as sp


def linear_parts(expr: sp.Expr, keys: set[sp.Expr]) -> dict[sp.Expr | None, sp.Expr] | None:
    """``expr`` as Σ key·cofactor, with None as the key of the rest; None if it is not linear in ``keys``."""
    if expr in keys:
        return {expr: sp.S.One}
    if not keys or not expr.has(*keys):
        return {None: expr}
    if isinstance(expr, sp.Piecewise):
        return _in_branches(expr, keys)
    if not (expr.is_Add or expr.is_Mul):
        return None
    parts = [part for argument in expr.args if (part := linear_parts(argument, keys)) is not None]
    if len(parts) < len(expr.args):
        return None
    if expr.is_Add:
        grouped: dict[sp.Expr | None, list[sp.Expr]] = {}
        for part in parts:
            for key, cofactor in part.items():
                grouped.setdefault(key, []).append(cofactor)
        return {key: sp.Add(*cofactors) for key, cofactors in grouped.items()}
    keyed = [part for part in parts if list(part) != [None]]
    plain = sp.Mul(*(part[None] for part in parts if list(part) == [None]))
    return {key: plain * cofactor for key, cofactor in keyed[0].items()} if len(keyed) == 1 else None


def _in_branches(expr: sp.Piecewise, keys: set[sp.Expr]) -> dict[sp.Expr | None, sp.Expr] | None:
    """SymPy's ``Sum`` moves every factor of its summand into the branches of a Piecewise."""
    branches = []
    for value, condition in expr.args:
        parts = linear_parts(value, keys)
        if parts is None or condition.has(*keys):
            return None
        branches.append((parts, condition))
    used = dict.fromkeys(key for parts, _ in branches for key in parts)
    return {key: sp.Piecewise(*((parts.get(key, 0), condition) for parts, condition in branches)) for key in used}
