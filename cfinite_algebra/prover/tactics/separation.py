"""Taking the variable of an induction out of the terms of a sum: :doc:`/proofs/induction`."""

from __future__ import annotations

import sympy as sp

from ...domains import indices
from ...domains.ranges import SumRange, outermost
from ...expressions.binding import held_over, replace_free
from ..claims import expand_indices
from ..needs import unmet_needs

#: The variable of the sum is shifted by these multiples of the other one.
_SHIFTS = (0, 1, -1, 2, -2)
_MAX_PARTS = 8


def separate_variable(total: sp.Expr, variable: sp.Symbol) -> sp.Expr | None:
    """``total`` in sums or products whose terms are free of ``variable``, as for Σ 2^(n−k)/F(k) or Σ 1/F(n+k)."""
    body, sum_range = outermost(total)
    if not body.has(variable):
        return None
    for shift in _SHIFTS:
        moved = expand_indices(replace_free(body, {sum_range.variable: sum_range.variable - shift * variable}))
        limits = SumRange(sum_range.variable, *(indices.expand(end + shift * variable) for end in sum_range[1:]))
        parts = _parts(moved, variable, sum_range.variable)
        if parts is None:
            continue
        if isinstance(total, sp.Sum):
            return sp.Add(*(factor * held_over(sp.Sum, term, limits) for factor, term in parts))
        if len(parts) == 1 and parts[0][0] == 1:
            return held_over(sp.Product, parts[0][1], limits)
    return None


def _parts(expr: sp.Expr, outer: sp.Symbol, inner: sp.Symbol) -> list[tuple[sp.Expr, sp.Expr]] | None:
    """``expr`` as Σ a·b, where a is free of ``inner`` and has a value everywhere, and b is free of ``outer``."""
    if not expr.has(outer):
        return [(sp.S.One, expr)]
    if not expr.has(inner):
        return [(expr, sp.S.One)] if _is_harmless(expr) else None
    if expr.is_Pow and expr.base.is_number and expr.base.is_zero is False:
        constant, rest = expr.exp.as_independent(outer, as_Add=True)
        return None if rest.has(inner) else [(expr.base**rest, expr.base**constant)]
    if not (expr.is_Add or expr.is_Mul):
        return None
    found = [] if expr.is_Add else [(sp.S.One, sp.S.One)]
    for argument in expr.args:
        parts = _parts(argument, outer, inner)
        if parts is None or len(found) * len(parts) > _MAX_PARTS:
            return None
        found = found + parts if expr.is_Add else [(a * c, b * d) for a, b in found for c, d in parts]
    return found


def _is_harmless(factor: sp.Expr) -> bool:
    """An empty sum has a value even where a factor of its terms has none, so such a factor must stay inside."""
    return not any(unmet_needs(factor, {}))
