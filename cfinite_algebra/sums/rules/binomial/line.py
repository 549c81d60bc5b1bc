"""A line through Pascal's triangle, and how the limits of a sum lie to its ends."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from math import factorial
from typing import NamedTuple, NoReturn

import sympy as sp

from ....algebra.polynomial import Polynomial
from ....algebra.scalars import ONE
from ....budget import afford
from ....domains import indices
from ....domains.conditions import SideConditions
from ....domains.indices import SumRange
from ....domains.rounding import trend
from ....errors import UnsupportedError, quote
from ....proof.claims import ConditionalValue
from ....ring.normal_form import normal_form
from ....ring.roles import Roles
from ...task import Solver
from ..preperiod import places_of

# The line through Pascal's triangle along which a binomial weight moves: :doc:`/proofs/binomial`.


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


# How the limits of a sum lie to the edges of Pascal's triangle: :doc:`/proofs/binomial`.
#
# Beyond the edge where the bottom gets negative, a weight is 0. Beyond the other edge it is 0 until the top is
# negative.


class Clipped(NamedTuple):
    """Under ``bounds``, the weight is 0 in the range that was asked for, except in ``sum_range`` and at ``strays``."""

    sum_range: SumRange
    #: A fixed number of places at which the top is negative.
    strays: tuple[sp.Expr, ...]
    bounds: tuple[sp.Expr, ...]


@dataclass(frozen=True)
class Ends:
    """A direction is −1 for the lower end of a range, and 1 for the upper."""

    solver: Solver
    line: Line

    def bound(self, expr: sp.Expr) -> sp.Expr | None:
        """A bound under which ``expr`` ≥ 0, if that is no real restriction: it holds at high levels."""
        if expr.is_extended_nonnegative:
            return sp.S.Zero
        found = trend(expr)
        if found.is_bounded:
            return sp.S.Zero if found.offsets[0] >= 0 else None
        return found.bound() if self._grows(found.form) else None

    def _grows(self, form: sp.Expr) -> bool:
        level = trend(self.line.level).form
        if level == 0 or form.is_nonnegative:
            return True
        coefficients = form.as_coefficients_dict()
        for unknown, size in level.as_coefficients_dict().items():
            ratio = coefficients.get(unknown, sp.S.Zero) / size
            if ratio > 0 and indices.expand(form - ratio * level).is_nonnegative:
                return True
        outer = self.solver.roles.enclosing  # a bound on these is left to their own sums
        others = [c for unknown, c in coefficients.items() if unknown not in outer]
        return bool(form.has(*outer) and all(c > 0 for c in others) and max(coefficients.values()) > 0)

    def clip(self, sum_range: SumRange) -> Clipped:
        """``sum_range`` without the places where the weight is 0. It must not end far inside the triangle."""
        limits, strays, bounds = [], [], []
        for direction, limit, edge in zip((-1, 1), sum_range[1:], self.line.sum_range[1:], strict=True):
            if limit == edge:
                limits.append(limit)
                continue
            if edge.is_infinite:
                self._refuse_partial()
            passes = self.bound(direction * (limit - edge))
            if passes is None and not trend(limit - edge).is_bounded:
                self._refuse_partial()
            limits.append(limit if passes is None else edge)
            own, needed = self._strays(direction, limit)
            strays += own
            bounds += [passes or sp.S.Zero, *needed]
        return Clipped(SumRange(sum_range.variable, *limits), tuple(strays), tuple(b for b in bounds if b != 0))

    def _refuse_partial(self) -> NoReturn:
        variable, first, last = self.line.sum_range
        raise UnsupportedError(
            f"the sum with {quote(self.line.weight)} must cover {quote(variable)} = {quote(first)}..{quote(last)}, "
            "up to a fixed number of terms; a partial binomial sum is not C-finite in general"
        )

    def _near(self, direction: int) -> sp.Expr:
        """The argument that is 0 on the edge in this direction."""
        return self.line.u if direction < 0 else self.line.v

    def _strays(self, direction: int, limit: sp.Expr) -> tuple[list[sp.Expr], list[sp.Expr]]:
        """The places up to ``limit`` whose weight has a negative top and is not 0, and the bounds for that."""
        line = self.line
        descent = -direction * line.slope(line.top)
        if self._near(direction) == line.bottom or descent <= 0:
            return [], []
        top = -sp.oo if limit.is_infinite else line.at(line.top, limit)
        if top.is_finite is not False and (bound := self.bound(top)) is not None:
            return [], [bound]
        if not top.is_Integer:
            edge = line.sum_range.upper if direction > 0 else line.sum_range.lower
            raise UnsupportedError(
                f"the top of {quote(line.weight)} gets negative in this range, and there SymPy's binomial is not 0; "
                f"to leave those terms out, take {quote(edge)} as the limit"
            )
        count = -(int(top) // descent)
        places = [
            limit - direction * place.at for place in places_of(SumRange(line.variable, sp.S.Zero, sp.S(count - 1)))
        ]
        return places, [self.sufficient_bound(line.at(line.bottom, places[-1]))]

    def sufficient_bound(self, expr: sp.Expr) -> sp.Expr:
        """A bound without rounding under which ``expr`` ≥ 0."""
        found = trend(expr)
        if found.is_bounded and found.offsets[0] < 0:
            raise UnsupportedError(
                f"the sum with {quote(self.line.weight)} has exceptional terms at an end that is rounded, "
                f"where {quote(expr)} may be negative"
            )
        return found.bound()

    def omitted_places(self, sum_range: SumRange) -> list[tuple[int, sp.Expr]]:
        """The places outside ``sum_range`` that may lie in the triangle, each with its direction."""
        found: list[tuple[int, sp.Expr]] = []
        for direction, limit, edge in zip((-1, 1), sum_range[1:], self.line.sum_range[1:], strict=True):
            count = 0 if limit == edge else int(trend(direction * (edge - limit)).offsets[-1])
            afford((len(found) + count) ** 3, "the terms that a binomial sum leaves out")
            found += [(direction, limit + direction * step) for step in range(1, count + 1)][::direction]
        return found

    def weight_near_edge(self, direction: int, place: sp.Expr) -> ConditionalValue:
        """The weight at a bounded distance from an edge: a polynomial for each distance."""
        line, ring = self.line, self.solver.ring
        near, top = line.at(self._near(direction), place), line.at(line.top, place)
        distances = [int(offset) for offset in trend(near).offsets]
        parts = []
        for distance in distances:
            if distance >= 0:
                falling = Polynomial.product(ring.polynomial(top - i) for i in range(distance))
                parts.append(falling.times(ONE / factorial(distance)) * self._indicator(near, distance, distances))
        is_symmetric = self._near(direction) != line.bottom
        return ConditionalValue(
            Polynomial.sum(parts), SideConditions(bounds=(self.sufficient_bound(top),) if is_symmetric else ())
        )

    def _indicator(self, near: sp.Expr, distance: int, distances: list[int]) -> Polynomial:
        """1 where ``near`` is ``distance``, and 0 where it is another of the ``distances``."""
        ring = self.solver.ring
        others = [other for other in distances if other != distance]
        if len(others) == 1 and (others[0] - distance) % 2:
            return (Polynomial.constant(1) + self._sign(near - distance)).times(ONE / 2)
        return Polynomial.product(ring.polynomial(near - other).times(ONE / (distance - other)) for other in others)

    def _sign(self, exponent: sp.Expr) -> Polynomial:
        """(−1)^exponent."""
        odd = sp.Add(*(unknown * (c % 2) for unknown, c in exponent.as_coefficients_dict().items()))
        return normal_form(self.solver.ring, sp.S.NegativeOne**odd, self.solver.roles).value

    def stray_weight(self, place: sp.Expr) -> ConditionalValue:
        """binomial(−m, k) = (−1)^k·binomial(k + m − 1, m − 1) for k ≥ 0."""
        line, ring = self.line, self.solver.ring
        depth, bottom = -int(line.at(line.top, place)), line.at(line.bottom, place)
        rising = Polynomial.product(ring.polynomial(bottom + i) for i in range(1, depth))
        return ConditionalValue(rising.times(ONE / factorial(depth - 1)) * self._sign(bottom))
