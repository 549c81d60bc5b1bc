"""The derivative of a sum where the base of a power is 0. SymPy writes that of xᵏ as k·xᵏ/x, undefined there."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

from ..budget import charge
from ..domains import indices
from ..expressions.binding import integer_symbols, replace_free
from ..expressions.workarounds import held_sum

#: Beyond this degree, the zeros of a base are not looked for.
_MAX_DEGREE = 2


class Truncated(NamedTuple):
    """An expression with the same derivative at one point, under ``condition``."""

    expr: sp.Expr
    condition: sp.Basic


def with_joined_powers(expr: sp.Expr) -> sp.Expr:
    """``expr`` with xᵏ⁻¹ for each xᵏ/x in a sum, so that its closed form needs no condition on x."""

    def join(product: sp.Mul) -> sp.Expr:
        exponents: dict[sp.Expr, sp.Expr] = defaultdict(int)
        for factor in product.args:
            base, exponent = factor.args if factor.is_Pow and factor.base.free_symbols else (factor, 1)
            exponents[base] += exponent
        return sp.Mul(*(base**exponent for base, exponent in exponents.items()))

    sums = expr.atoms(sp.Sum)
    return expr.xreplace({own: held_sum(own.function.replace(lambda e: e.is_Mul, join), *own.limits) for own in sums})


def zeros_of_bases(derivative: sp.Derivative) -> Iterator[tuple[sp.Symbol, sp.Expr]]:
    """Each variable, with each value at which a power in a sum has the base 0."""
    bases = {power.base for total in derivative.atoms(sp.Sum) for power in _powers(total)}
    for variable in dict.fromkeys(name for name, _ in derivative.variable_count if name.is_Symbol):
        roots = set()
        for factor in (factor for base in bases for factor in sp.Mul.make_args(base)):
            is_plain = factor.free_symbols <= derivative.free_symbols and factor.is_polynomial(variable)
            if is_plain and 0 < sp.degree(factor, variable) <= _MAX_DEGREE:
                roots |= set(sp.roots(factor, variable))
        yield from ((variable, root) for root in sorted(roots, key=sp.default_sort_key))


def truncate_derivative(derivative: sp.Derivative, variable: sp.Symbol, root: sp.Expr) -> Truncated | None:
    """If b is 0 at ``root``, bᵉ adds nothing there to a derivative of order r < e. So only e = 0, …, r are kept."""
    order = derivative.derivative_count
    if not order.is_Integer:
        return None
    images, conditions = {}, []
    for total in derivative.atoms(sp.Sum):
        for power in _powers(total):
            if replace_free(power.base, {variable: root}).expand() != 0:
                continue
            corners = _corners(power.exp, total)
            if corners is None or not sp.Tuple(*corners).free_symbols <= integer_symbols(derivative.expr):
                return None
            charge(1000 * int(order) ** 2, "differentiating the first terms")
            conditions += [corner >= 0 for corner in corners]
            images[power] = sp.Add(*(sp.KroneckerDelta(power.exp, i) * power.base**i for i in range(order + 1)))
    return Truncated(replace_free(derivative.expr, images), sp.And(*conditions))


def _powers(total: sp.Sum) -> list[sp.Pow]:
    return [power for power in total.function.atoms(sp.Pow) if power.exp.has(*total.variables)]


def _corners(exponent: sp.Expr, total: sp.Sum) -> list[sp.Expr] | None:
    """Integers among which is the least value of ``exponent`` over the range, if it is linear and has one."""
    if not indices.is_integral(exponent, integer_symbols(total) | set(total.variables)):
        return None
    corners = [exponent]
    for variable, *ends in total.limits:
        if any(indices.slope(corner, variable) is None for corner in corners):
            return None
        corners = [corner.subs(variable, end) for corner in corners for end in ends]
        corners = [corner for corner in corners if corner != sp.oo]
    return None if sp.Tuple(*corners).has(sp.oo, -sp.oo, sp.nan) else corners
