"""An expression with sums in it as one sum, where linearity makes it one."""

from __future__ import annotations

import sympy as sp

from ..expressions.binding import held_sum, outer_parts, replace_free


def as_one_sum(expr: sp.Expr) -> sp.Sum | None:
    """``expr`` with its factors moved inside, and its sums over one finite range joined; None if no sum results."""
    if isinstance(expr, sp.Sum):
        return expr
    if expr.is_Mul:
        factor, rest = expr.as_independent(sp.Sum, as_Add=False)
        total = None if rest.is_Mul else as_one_sum(rest)
        if total is None or factor.has(*total.variables):
            return None
        return held_sum(factor * total.function, *total.limits)
    if expr.is_Add:
        totals = [total for term in expr.args if (total := as_one_sum(term)) is not None]
        return _join_sums(totals) if len(totals) == len(expr.args) else None
    return None


def without_single_terms(expr: sp.Basic) -> sp.Basic:
    """``expr`` with each sum from 0 to 0 of a constant replaced by that constant."""

    def opened(total: sp.Sum) -> sp.Expr:
        summand, variable, lower, upper = outer_parts(total)
        return summand if lower == upper == 0 and not summand.has(variable) else total

    changes = {total: value for total in expr.atoms(sp.Sum) if (value := opened(total)) != total}
    return expr.xreplace(changes) if changes else expr


def _join_sums(totals: list[sp.Sum]) -> sp.Sum | None:
    """Series stay apart, as two that diverge may add up to one that does not."""
    _, variable, *ends = outer_parts(totals[0])
    if any(end.is_infinite for end in ends):
        return None
    summands = []
    for total in totals:
        summand, own, *own_ends = outer_parts(total)
        if own_ends != ends or (own != variable and summand.has(variable)):
            return None
        summands.append(replace_free(summand, {own: variable}))
    return held_sum(sp.Add(*summands), (variable, *ends))
