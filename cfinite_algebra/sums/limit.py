"""The range of a sum."""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp

from ..terms.exact import fresh_symbol
from ..windows import indices


class Limit(NamedTuple):
    """variable = lower, …, upper, both inclusive. Reversed limits follow Karr, as in SymPy."""

    variable: sp.Symbol
    lower: sp.Expr
    upper: sp.Expr

    @property
    def terms(self) -> sp.Expr:
        """The number of terms; negative for reversed limits."""
        return indices.expanded(self.upper - self.lower + 1)

    def places(self) -> list[tuple[int, sp.Expr]]:
        """The places of a range whose length is a number, each with the sign that its term has in the sum."""
        count = int(self.terms)
        return [(1 if count > 0 else -1, self.lower + i) for i in range(min(count, 0), max(count, 0))]

    @property
    def is_infinite(self) -> bool:
        return bool(self.lower.is_infinite or self.upper.is_infinite)


def distinct(summand: sp.Expr, limit: Limit) -> tuple[sp.Expr, Limit]:
    """The same sum, with a variable that its limits do not hold. As in SymPy, the one in a limit is the outer one."""
    if not sp.Tuple(*limit[1:]).has(limit.variable):
        return summand, limit
    variable = fresh_symbol("kijl", summand, *limit)
    return summand.subs(limit.variable, variable), limit._replace(variable=variable)


def outermost(expr: sp.Sum) -> tuple[sp.Expr, Limit]:
    """The summand and the range of the outermost sum of ``expr``."""
    *inner, last = expr.limits
    return distinct(sp.Sum(expr.function, *inner) if inner else expr.function, Limit(*last))
