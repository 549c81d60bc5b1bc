"""Sums and products as contributors mean them: over the integers between the limits, while a binomial lasts."""

from __future__ import annotations

import sympy as sp
from sympy.core.function import AppliedUndef

from ...errors import UnsupportedError, quote
from ...expressions.binding import held_over, substitute
from ...expressions.term import CFiniteTerm
from ...parsing.guards import FUNCTIONS, power, product

_WHOLE = (sp.floor, sp.ceiling, sp.fibonacci, sp.lucas, CFiniteTerm, AppliedUndef)
_KEEP_WHOLE = (sp.Min, sp.Max, sp.Mod, sp.Abs, sp.binomial, sp.factorial)


def is_whole(expr: sp.Expr) -> bool:
    """Whether ``expr`` is plainly an integer where its symbols are natural numbers."""
    if expr.is_Symbol or expr.is_Integer or isinstance(expr, _WHOLE):
        return True
    if expr.is_Pow and may_be_negative(expr.exp):
        return False
    is_closed = expr.is_Add or expr.is_Mul or expr.is_Pow or isinstance(expr, _KEEP_WHOLE)
    return is_closed and all(map(is_whole, expr.args))


def may_be_negative(expr: sp.Expr) -> bool:
    """Whether there is a minus sign in ``expr``."""
    return any(number.is_negative for number in expr.atoms(sp.Rational))


def sum_or_product(kind: type, body: sp.Expr, variable: sp.Symbol, lower: sp.Expr, upper: sp.Expr) -> sp.Expr:
    """The ``Sum`` or ``Product`` of ``body`` over the integers from ``lower`` to ``upper``."""
    if lower == sp.oo or upper == -sp.oo or lower.has(sp.I) or upper.has(sp.I):
        raise UnsupportedError(f"{variable} cannot run from {quote(lower)} to {quote(upper)}")
    if lower == upper and is_whole(lower) and not lower.is_number:
        return substitute(body, {variable: lower})
    if kind is sp.Sum:
        lower, upper = _support(body, variable, lower, upper)
    limits = (variable, _round_limit("ceiling", lower), _round_limit("floor", upper))
    return held_over(sp.Sum, body, limits) if kind is sp.Sum else product(body, limits)


def geometric(series: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """``series``, as a fraction if it is a power series such as x^3 + x^5 + x^7 + ... ."""
    if not isinstance(series, sp.Sum) or len(series.limits) > 1:
        return series
    ((variable, lower, upper),) = series.limits
    base, exponent = series.function.as_base_exp()
    first, moving = exponent.as_independent(variable, as_Add=True)
    step = moving / variable
    if base != x or upper != sp.oo or not step.is_Integer or step <= 0:
        return series
    return power(x, first + step * lower) / (1 - power(x, step))


def _round_limit(direction: str, limit: sp.Expr) -> sp.Expr:
    return limit if limit.is_infinite or is_whole(limit) else FUNCTIONS[direction][0](limit)


def _support(body: sp.Expr, variable: sp.Symbol, lower: sp.Expr, upper: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The limits, with an infinite one moved to where a binomial factor leaves Pascal's triangle for good."""
    for margin in _margins(body) if lower.is_infinite or upper.is_infinite else ():
        rest, moving = margin.as_independent(variable, as_Add=True)
        slope = moving / variable
        if slope.is_Rational and slope < 0 and upper == sp.oo:
            upper = -rest / slope
        elif slope.is_Rational and slope > 0 and lower == -sp.oo:
            lower = -rest / slope
    if lower.is_infinite:
        raise UnsupportedError(f"the sum of {quote(body)} over {variable} has no evident lower limit")
    return lower, upper


def _margins(body: sp.Expr) -> list[sp.Expr]:
    """The k and n - k of each factor binomial(n, k). With a top such as -n or 1/2, it does not end."""
    margins = []
    for factor in sp.Mul.make_args(body):
        base, exponent = factor.as_base_exp()
        if isinstance(base, sp.binomial) and exponent.is_positive:
            top, bottom = base.args
            ends = is_whole(top) and any(not term.could_extract_minus_sign() for term in sp.Add.make_args(top))
            margins += [bottom, top - bottom] if ends else [bottom]
    return margins
