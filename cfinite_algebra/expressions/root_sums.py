"""A ``RootSum`` that evaluates at once when its exponents become integers."""

from __future__ import annotations

from typing import Any

import sympy as sp

from ..algebra.field import Field
from ..algebra.recurrence import Recurrence
from ..algebra.univariate import monic, power_sums, univariate
from .term import define


class RootSum(sp.RootSum):  # type: ignore[misc]
    """SymPy's sum over the roots of a polynomial, with sums of integer powers taken from their recurrence.

    SymPy writes such a sum in the elementary symmetric polynomials, which takes minutes at the exponent 30.
    Substitution keeps the class, and the class keeps SymPy's name, so that ``srepr`` reads back.
    """

    __slots__ = ()

    def __new__(cls, expr: Any, func: Any = None, x: Any = None, auto: bool = True, quadratic: bool = False) -> Any:
        held = super().__new__(cls, expr, func, x, False, quadratic)
        if not auto:
            return held
        return held.xreplace({total: _evaluate_root_sum(total) for total in held.atoms(cls)})


def _evaluate_root_sum(total: RootSum) -> sp.Expr:
    """The value of ``total`` if its summand is a rational function of the root, and else ``total`` itself."""
    (root,) = total.fun.variables
    terms = [term.as_coeff_exponent(root) for term in sp.Add.make_args(sp.expand_mul(total.fun.expr))]
    are_powers = all(exponent.is_Integer and not weight.has(root) for weight, exponent in terms)
    if not are_powers or total.has(sp.Float):
        return RootSum.new(total.poly, total.fun)
    field = Field()
    p = monic(univariate(map(field.convert, reversed(total.poly.all_coeffs()))))
    signature = field.to_exprs(Recurrence(p).signature)
    power_sum = define("power sum", signature, field.to_exprs(power_sums(p, p.degree())), 0)
    return field.to_expr(field.convert(sp.Add(*(weight * power_sum(exponent) for weight, exponent in terms))))
