"""The line through Pascal's triangle along which a binomial weight moves: :doc:`/proofs/binomial`."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import sympy as sp

from ....domains import indices
from ....domains.ranges import SumRange
from ....errors import UnsupportedError, quote
from ....ring.roles import Roles


@dataclass(frozen=True)
class Line:
    """binomial(top, bottom) = (u + v)!/(u!·v!), where each step adds ``rise`` to u and takes ``fall`` from v.

    The bottom is u or v. If ``fall`` is 0, the line never leaves the triangle.
    """

    variable: sp.Symbol
    top: sp.Expr
    bottom: sp.Expr

    @classmethod
    def of(cls, weight: sp.binomial, variable: sp.Symbol, roles: Roles) -> Line:
        line = cls(variable, *map(indices.expand, weight.args))
        slopes = [indices.slope(part, variable) for part in (line.top, line.bottom)]
        if not all(slope is not None and slope.is_Integer for slope in slopes):
            raise UnsupportedError(
                f"{quote(weight)} is not a supported weight: it needs fixed integer multiples of {quote(variable)}"
            )
        if not all(indices.is_integral(part, roles.integers) for part in (line.top, line.bottom)):
            raise UnsupportedError(f"{quote(weight)} is not a supported weight: it needs integer arguments")
        if line.rise <= 0 or line.fall < 0:
            raise UnsupportedError(
                f"{quote(weight)} is not a supported weight: the sums along its line through Pascal's triangle "
                "are not C-finite in general"
            )
        return line

    @property
    def weight(self) -> sp.Expr:
        return sp.binomial(self.top, self.bottom)

    @cached_property
    def u(self) -> sp.Expr:
        return max(self.bottom, indices.expand(self.top - self.bottom), key=self.slope)

    @cached_property
    def v(self) -> sp.Expr:
        return indices.expand(self.top - self.u)

    @property
    def rise(self) -> int:
        return self.slope(self.u)

    @property
    def fall(self) -> int:
        return -self.slope(self.v)

    @cached_property
    def level(self) -> sp.Expr:
        """It is free of the variable, and at least 0 just if the line meets the triangle."""
        return indices.expand(self.fall * self.u + self.rise * self.v)

    @cached_property
    def sum_range(self) -> SumRange:
        """The places inside the triangle, where u and v are at least 0."""
        first = -sp.floor(self.at(self.u, 0) / self.rise)
        last = sp.floor(self.at(self.v, 0) / self.fall) if self.fall else sp.oo
        if self.rise == 1:  # SymPy may not know that the symbols are integers
            first = -self.at(self.u, 0)
        if self.fall == 1:
            last = self.at(self.v, 0)
        return SumRange(self.variable, first, last)

    def slope(self, expr: sp.Expr) -> int:
        return int(indices.slope(expr, self.variable) or 0)

    def at(self, expr: sp.Expr, place: sp.Expr | int) -> sp.Expr:
        return indices.at(expr, self.variable, place)

    def through(self, u: sp.Expr, v: sp.Expr) -> Line:
        """The parallel line that has these arguments where the variable is 0."""
        u, v = u + self.rise * self.variable, v - self.fall * self.variable
        return replace(self, top=indices.expand(u + v), bottom=u if self.bottom == self.u else v)
