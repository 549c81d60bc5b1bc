"""The parts of a typed formula that are worked out before the rest: limits, and conditions on the size of terms."""

from __future__ import annotations

from contextlib import suppress

import sympy as sp

from ..errors import DivergenceError, UndefinedTermError, UnsupportedError, quote
from ..expressions.binding import RANGED, replace_free
from ..expressions.term import CFiniteTerm
from ..functions import SEQUENCES
from ..parsing.evaluator import with_sides
from .printing import integers_text, runs_of

_INEQUALITIES = (sp.Lt, sp.Le, sp.Gt, sp.Ge)


def with_limit_values(expr: sp.Expr) -> sp.Expr:
    """``expr`` with the value of each limit, the innermost first. Only one that is all of it may be infinite."""
    if not isinstance(expr, sp.Limit):
        return with_finite_limits(expr)
    from ..evaluation.limits import limit_value  # on first use, to keep the start quick

    return limit_value(sp.Limit(with_finite_limits(expr.args[0]), *expr.args[1:]))


def with_finite_limits(expr: sp.Expr) -> sp.Expr:
    """``expr`` with the value of each limit, which must be finite."""
    limits = expr.atoms(sp.Limit)
    if not limits:
        return expr
    inner = {limit for outer in limits for limit in outer.args[0].atoms(sp.Limit)}
    values = {limit: with_limit_values(limit) for limit in sp.ordered(limits - inner)}
    for limit, value in values.items():
        if value.has(sp.oo, -sp.oo, sp.zoo):
            raise DivergenceError(f"{quote(limit)} is not finite, so it cannot be a part of a formula")
    result = expr.xreplace(values)
    if result.has(sp.zoo, sp.nan):
        raise UndefinedTermError(f"{quote(expr)} has no value at its limits")
    return result


def with_index_bounds(summand: sp.Expr, limits: sp.Tuple) -> tuple[sp.Expr, list[str]]:
    """``summand`` with bounds on the variable for each inequality such as F(k) <= 100; and notes.

    The ``limits`` are those of one sum, which must run upwards from a number.
    """
    variable, lower, upper = limits
    if not (lower.is_Integer and (upper is sp.oo or (upper - lower + 1).is_nonnegative)):
        return summand, []
    inequalities = [found for found in sp.ordered(summand.atoms(*_INEQUALITIES)) if _is_on_size(found, variable)]
    if not inequalities or any(variable in inner.variables for inner in summand.atoms(*RANGED)):
        return summand, []
    from ..api.statements import indices_where  # on first use, to keep the start quick

    index = sp.Dummy(variable.name, integer=True)
    bounds, notes = {}, []
    for inequality in inequalities:
        claim = with_sides(inequality, lambda side: replace_free(side, {variable: index}))
        with suppress(UnsupportedError):  # a short sum needs no bounds, and any other is refused later
            indices = indices_where(sp.And(claim, index >= lower), index)
            bounds[inequality] = sp.Or(*(_membership(variable, run) for run in runs_of(indices)))
            listed = " and ".join(integers_text(indices, variable))
            notes.append(f"from {quote(variable)} = {lower} on, {quote(inequality)} holds for {listed}")
    return summand.xreplace(bounds), notes


def _is_on_size(inequality: sp.Basic, variable: sp.Symbol) -> bool:
    """Whether it compares terms or powers in the ``variable`` alone, and has a value at every index."""
    powers = [power for power in inequality.atoms(sp.Pow) if power.has(variable)]
    may_have_pole = any(power.base.has(variable) and not power.exp.is_positive for power in powers)
    is_growing = bool(powers) or inequality.has(CFiniteTerm, *SEQUENCES)
    return inequality.free_symbols == {variable} and is_growing and not may_have_pole and not inequality.has(sp.Mod)


def _membership(variable: sp.Symbol, run: sp.Range) -> sp.Basic:
    """The condition that the ``variable`` is in a ``run`` with a least element."""
    conditions = [variable >= run.inf]
    if run.sup.is_finite:
        conditions.append(variable <= run.sup)
    if run.step != 1:
        conditions.append(sp.Eq(sp.Mod(variable, run.step), run.inf % run.step))
    return sp.And(*conditions)
