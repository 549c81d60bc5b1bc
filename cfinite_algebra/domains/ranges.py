"""The range of a sum."""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp

from ..expressions.binding import outer_parts
from . import indices


class Place(NamedTuple):
    """A value of the variable, and the sign that its term has in the sum."""

    sign: int
    at: sp.Expr


class SumRange(NamedTuple):
    """variable = lower, …, upper, both inclusive. Reversed limits follow Karr, as in SymPy."""

    variable: sp.Symbol
    lower: sp.Expr
    upper: sp.Expr

    @property
    def terms(self) -> sp.Expr:
        """The number of terms; negative for reversed limits."""
        return indices.expand(self.upper - self.lower + 1)

    def places(self) -> tuple[Place, ...]:
        """The places of a range whose length is a number."""
        count = int(self.terms)
        if count < 0:
            return tuple(Place(-1, self.lower + i) for i in range(count, 0))
        return tuple(Place(1, self.lower + i) for i in range(count))

    @property
    def is_infinite(self) -> bool:
        return bool(self.lower.is_infinite or self.upper.is_infinite)


def outermost(expr: sp.Sum) -> tuple[sp.Expr, SumRange]:
    """The summand and the range of the outermost sum of ``expr``."""
    summand, variable, lower, upper = outer_parts(expr)
    return summand, SumRange(variable, lower, upper)
