"""An answer with c^floor(n/2) and (−1)ⁿ, written for even and for odd n."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from ...algebra.expressions import nodes_of
from ...domains import indices
from ..lengths import expression_length
from . import InProducts, RootIdentity, Setting, in_products


def by_parity(expr: sp.Expr, setting: Setting) -> InProducts | None:
    """Two branches, if each is shorter than ``expr``."""
    halves = {node for power in nodes_of(expr, sp.Pow) for node in power.exp.atoms(sp.floor)}
    if len(halves) != 1:
        return None
    (half,) = halves
    n = indices.expand(2 * half.args[0])
    sign = sp.S.NegativeOne**n
    if not (n in setting.integers and expr.has(sign)):
        return None
    branches, identities = [], []
    for residue in (0, 1):
        condition = sp.Eq(sp.Mod(n, 2), residue)
        plain = expr.xreplace({sign: (-1) ** residue})
        found = in_products(plain, replace(setting, signs={**setting.signs, sign: (-1) ** residue}))
        if not found.identities or found.expr.has(sign) or expression_length(found.expr) > expression_length(expr):
            return None
        identities += [RootIdentity(*identity[:3], where=(condition,)) for identity in found.identities]
        branches.append(_with_exact_half(found.expr, half, (n - residue) / 2))
    even, odd = branches
    return InProducts(sp.Piecewise((even, sp.Eq(sp.Mod(n, 2), 0)), (odd, True)), tuple(identities))


def _with_exact_half(expr: sp.Expr, half: sp.Expr, exact: sp.Expr) -> sp.Expr:
    """``expr`` with ``exact`` for ``half``, and with a number in front taken into a power of itself."""
    number, rest = expr.as_coeff_Mul()
    factors = []
    for factor in sp.Mul.make_args(rest):
        base, exponent = factor.as_base_exp()
        if base.is_Integer and base > 1 and exponent.has(half):
            count = sp.multiplicity(base, number)
            number, factor = number / base**count, base ** (exponent + count)
        factors.append(factor.xreplace({half: exact}))
    return sp.Mul(number, *factors)
