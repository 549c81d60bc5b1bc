"""Putting values into floors and remainders, around a fault of SymPy's.

SymPy rounds an irrational constant in floating point, and can be wrong near an integer: it takes ceiling(φ·F(43))
for F(44). Here a rounded value is confirmed by enclosures.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress

import sympy as sp

from ..algebra.enclosure import is_surely_nonzero, sign
from ..algebra.field import Field
from ..errors import UndefinedTermError, UnsupportedError, quote
from ..expressions.binding import replace_free, substitute
from ..expressions.workarounds import ROUNDING

#: How many digits may cancel within a constant.
_CANCELLED = 1300


def substitute_exactly(
    expr: sp.Basic, values: Mapping[sp.Basic, sp.Expr], write_out: Callable[[sp.Expr], sp.Expr] | None = None
) -> sp.Expr:
    """``substitute``, with exact rounding. ``write_out`` evaluates the sums and products in what is rounded."""
    images = {}
    for part in expr.atoms(*ROUNDING):
        if part.free_symbols and part.free_symbols <= values.keys() and not _is_rational_formula(part):
            with suppress(UndefinedTermError):  # it may lie in a branch that is not taken
                arguments = [substitute_exactly(argument, values, write_out) for argument in part.args]
                arguments = list(map(write_out, arguments)) if write_out else arguments
                if all(argument.is_number for argument in arguments) and 0 not in arguments[1:]:
                    images[part] = _round(part.func, *arguments)
    return substitute(replace_free(expr, images) if images else expr, values)


def _is_rational_formula(expr: sp.Expr) -> bool:
    """Whether it is made of symbols and rationals by arithmetic and rounding alone."""
    is_arithmetic = expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer) or isinstance(expr, ROUNDING)
    return all(map(_is_rational_formula, expr.args)) if is_arithmetic else bool(expr.is_Symbol or expr.is_Rational)


def _round(function: type, top: sp.Expr, bottom: sp.Expr = sp.S.One) -> sp.Expr:
    """floor, ceiling, frac or Mod at constants."""
    if function is sp.ceiling:
        return -_floor(-top)
    whole = _floor(top / bottom)
    return whole if function is sp.floor else top - bottom * whole


def _floor(constant: sp.Expr) -> sp.Expr:
    """Floating point proposes the nearest integer, and the sign of the gap decides."""
    field = Field()
    value = field.to_expr(field.convert(constant))
    if value.is_Rational:
        return sp.floor(value)
    if value.is_extended_real and is_surely_nonzero(value):
        digits = 20 + int(abs(value.evalf(maxn=_CANCELLED))).bit_length() // 3
        nearest = sp.floor(value.evalf(digits, maxn=digits + _CANCELLED) + sp.S.Half)
        direction = sign(value - nearest)
        if sign(1 - direction * (value - nearest)) > 0:
            return nearest - int(direction < 0)
    raise UnsupportedError(f"cannot round {quote(constant)} exactly")
