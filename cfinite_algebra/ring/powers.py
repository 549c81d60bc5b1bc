"""Bringing a power, or a sum of powers of roots, to a constant base and a linear exponent: :doc:`/proofs/summands`."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from ..domains import indices
from ..expressions.binding import depends_on
from ..expressions.exact import is_power_of_zero
from .refusals import refusal
from .roles import Roles


def over_constant_base(expr: sp.Expr, roles: Roles) -> tuple[sp.Expr, sp.Expr]:
    """A power as (base, exponent). (b^u)^v is b^(uv) if v is an integer, or if b is positive and u is real."""
    base, exponent = expr.base, indices.expand(expr.exp)
    if is_power_of_zero(expr):
        return sp.S.Zero, -exponent
    if not depends_on(base, roles.varying):
        return base, exponent
    root, inner = base.as_base_exp()
    if depends_on(root, roles.varying):
        raise refusal(expr, roles.varying, "its base varies, and its exponent is not a fixed nonnegative integer")
    is_positive = root.is_positive and indices.is_real(inner, roles.integers)
    if not (is_positive or indices.is_integral(exponent, roles.integers)):
        raise refusal(expr, roles.varying, "its base varies and may cross the branch cut")
    return root, indices.expand(inner * exponent)


def powers_of_root(expr: sp.RootSum, roles: Roles) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """The weight and the exponent of each power of the root in ``expr``."""
    if any(depends_on(coefficient, roles.varying) for coefficient in expr.poly.all_coeffs()):
        raise refusal(expr, roles.varying, "its polynomial varies")
    (root,) = expr.fun.variables
    for term in sp.Add.make_args(sp.expand_mul(expr.fun.expr)):
        weight, rest = term.as_independent(root, as_Add=False)
        pairs = [factor.as_base_exp() for factor in sp.Mul.make_args(rest) if factor != 1]
        index = indices.expand(sp.Add(*(exponent for _, exponent in pairs)))
        strides = [indices.slope(index, variable) for variable in roles.varying]
        if any(stride is None for stride in strides):
            raise refusal(expr, roles.varying, "its exponent is not linear")
        if any(base != root for base, _ in pairs) or not all(stride.is_Integer for stride in strides if stride):
            raise refusal(expr, roles.varying, "it is not a sum of powers of the root")
        if not indices.is_integral(index, roles.integers):
            raise refusal(expr, roles.varying, "its exponent is not always an integer")
        yield weight, index
