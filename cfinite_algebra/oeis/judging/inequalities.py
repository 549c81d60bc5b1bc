"""Showing that an expression in one natural number keeps its sign, or is an integer: :doc:`/proofs/oeis`."""

from __future__ import annotations

from itertools import pairwise

import sympy as sp

from ...algebra import enclosure
from ...algebra.field import Field
from ...api.cfinite import CFinite
from ...budget import charge
from ...expressions.binding import substitute

_MAX_ORDER = 12
#: So many powers of the shift are tried for one that contracts.
_POWERS = 40


def is_integer_valued(expr: sp.Expr, t: sp.Symbol) -> bool:
    """True only if ``expr`` is an integer for all t ≥ 0."""
    sequence = CFinite.from_expression(expr, t)
    return all(number.is_Integer for number in (*sequence.signature, *sequence.initial))


def is_above_zero(expr: sp.Expr, t: sp.Symbol, *, strictly: bool) -> bool:
    """True only if ``expr`` ≥ 0, or ``strictly`` > 0, for all t ≥ 0 at which it has a value."""
    numerator, denominator = expr.as_numer_denom()
    if any(_is_divisor(power, t) for power in expr.atoms(sp.Pow)):
        expr = numerator * denominator
        if any(_is_divisor(power, t) for power in expr.atoms(sp.Pow)):
            return False
    if _keeps_sign(expr, t, strictly):
        return True
    return all(_keeps_sign(substitute(expr, {t: 2 * t + parity}), t, strictly) for parity in (0, 1))


def _is_divisor(power: sp.Pow, t: sp.Symbol) -> bool:
    return bool(power.base.has(t) and power.exp.is_negative)


def _keeps_sign(expr: sp.Expr, t: sp.Symbol, strictly: bool) -> bool:
    sequence = CFinite.from_expression(expr, t)
    order = len(sequence.signature)
    if order > _MAX_ORDER:
        return False
    first = max(len(sequence.initial) - order + sequence.start, 0)
    values = [sequence(index) for index in range(first + order)]
    if not all(number.is_extended_real for number in (*sequence.signature, *values)):
        return False
    if any(_sign(value) < int(strictly) for value in values):
        return False
    signature, window = list(sequence.signature), values[first:]
    if all(_sign(c) >= 0 for c in signature) and (not strictly or any(map(_sign, signature))):
        return True
    return _differences_stay_positive(signature, window) or _stays_near_its_limit(signature, window)


def _tidy(number: sp.Expr) -> sp.Expr:
    charge(300, "bounding a sequence")
    field = Field()
    return field.to_expr(field.convert(number))


def _sign(number: sp.Expr) -> int:
    return enclosure.sign(_tidy(number))


def _differences_stay_positive(signature: list[sp.Expr], window: list[sp.Expr]) -> bool:
    """Whether the differences of all orders start at least at 0, and the highest is a positive combination of them."""
    order = len(signature)
    for power in range(order):
        weight = sum(c * sp.binomial(order - lag, power) for lag, c in enumerate(signature, 1))
        if _sign(weight - sp.binomial(order, power)) < 0 or _sign(window[0]) < 0:
            return False
        window = [later - earlier for earlier, later in pairwise(window)]
    return True


def _stays_near_its_limit(signature: list[sp.Expr], window: list[sp.Expr]) -> bool:
    """Whether it is a constant c > 0, plus a rest that a power of the shift contracts and that starts below c."""
    if len(signature) < 2 or _sign(sum(signature) - 1):
        return False
    shorter = [_tidy(sum(signature[: lag + 1]) - 1) for lag in range(len(signature) - 1)]
    if not _sign(1 - sum(shorter)):
        return False
    limit = _tidy((window[-1] - _next(shorter, window[:-1])) / (1 - sum(shorter)))
    rest = [_tidy(value - limit) for value in window[:-1]]
    weights = shorter
    for _ in range(_POWERS):
        if _sign(1 - sum(_sign(weight) * weight for weight in weights)) >= 0:
            return all(_sign(limit - _sign(value) * value) > 0 for value in rest)
        rest.append(_tidy(_next(shorter, rest)))
        weights = [_tidy(weights[0] * c + older) for c, older in zip(shorter, [*weights[1:], 0], strict=True)]
    return False


def _next(signature: list[sp.Expr], values: list[sp.Expr]) -> sp.Expr:
    return sp.Add(*(c * values[-lag] for lag, c in enumerate(signature, 1)))
