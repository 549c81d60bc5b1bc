"""Building large SymPy expressions quickly.

Most of the time of a plain call goes into SymPy's search for simplifications in each product. A
product of powers of distinct symbols and terms has none, so it is put together directly, in
SymPy's own order; the result is the very expression that ``Mul`` would give.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cmp_to_key
from typing import Any

import sympy as sp

_CANONICAL = cmp_to_key(sp.Basic.compare)
_INERT = (sp.Symbol, sp.fibonacci, sp.lucas, sp.tribonacci, sp.chebyshevt, sp.chebyshevu)


def rational_expr(x: Any) -> sp.Rational:
    return sp.Integer(int(x.p)) if x.q == 1 else sp.Rational.from_coprime_ints(int(x.p), int(x.q))


class Products:
    """Makes products of powers, and remembers the powers."""

    def __init__(self) -> None:
        self._powers: dict[tuple[sp.Expr, int], sp.Expr] = {}

    def __call__(self, coefficient: sp.Expr, powers: Iterable[tuple[sp.Expr, int]]) -> sp.Expr:
        pairs = list(powers)
        bases = {base for base, _ in pairs if isinstance(base, _INERT) or getattr(base, "is_inert", False)}
        if not (coefficient.is_Rational and pairs and len(bases) == len(pairs)):
            return sp.Mul(coefficient, *(base**exponent for base, exponent in pairs))
        factors = sorted(map(self._power, pairs), key=_CANONICAL)
        return sp.Mul(*([] if coefficient is sp.S.One else [coefficient]), *factors, evaluate=False)

    def _power(self, pair: tuple[sp.Expr, int]) -> sp.Expr:
        if pair not in self._powers:
            self._powers[pair] = pair[0] if pair[1] == 1 else sp.Pow(*pair, evaluate=False)
        return self._powers[pair]
