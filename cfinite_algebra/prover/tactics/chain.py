"""One induction: the solved claim, its step, and why no pole breaks it. :doc:`/proofs/induction`."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import sympy as sp

from ...domains import indices
from ...domains.domain import Domain
from ...domains.ranges import outermost
from ...errors import UndefinedTermError
from ...expressions.binding import RANGED, replace_free, substitute
from ..claims import Claim, expand_indices
from ..instances import write_out_sums
from ..needs import Need, Want, needs, unmet_needs
from ..open_sums import combine_parts, increment_of, is_few, is_plainly_open, outer_ranges
from .regular import is_rational_in_windows, is_regular

#: How many steps back the terms of a sum are asked to vouch for a denominator.
_RECENT = 4


@dataclass(frozen=True)
class Chain:
    """Where ``divisor`` is not 0, ``claim`` follows from ``weight``·``pivot`` = ``value``.

    The ``weight`` is free of ``variable``. The ``totals`` are the open sums and products that move with it.
    """

    claim: Claim
    variable: sp.Symbol
    totals: tuple[sp.Expr, ...]
    pivot: sp.Expr
    weight: sp.Expr
    value: sp.Expr
    divisor: sp.Expr

    @cached_property
    def solved_claim(self) -> Claim:
        solved = self.claim.about([self.weight * self.pivot, self.value])
        return replace(solved, domains=self.claim.domains)

    def shift(self, expr: sp.Expr, by: int) -> sp.Expr:
        return expand_indices(substitute(expr, {self.variable: self.variable + by}))

    def gain(self, total: sp.Expr, by: int) -> sp.Expr:
        """What ``total`` gains when the variable moves so far."""
        _, lower, upper = outermost(total)[1]
        return increment_of(total, *(indices.at(end, self.variable, self.variable + by) for end in (lower, upper)))

    def step(self, by: int, symbols: dict[sp.Expr, sp.Expr]) -> tuple[sp.Expr, sp.Expr]:
        """The two sides of the step, with ``symbols`` for the other totals."""
        value = replace_free(self.value, symbols)
        later = {symbol: combine_parts(total, symbol, self.gain(total, by)) for total, symbol in symbols.items()}
        gain = self.gain(self.pivot, by)
        before = value + self.weight * gain if isinstance(self.pivot, sp.Sum) else value * gain
        return before, replace_free(self.shift(value, by), later)

    def count(self, total: sp.Expr, place: int) -> sp.Expr:
        """The number of terms of ``total`` where the variable is ``place``; negative for reversed limits."""
        return indices.at(outermost(total)[1].terms, self.variable, place)

    def gap(self, half: Domain, by: int) -> Need | None:
        """What may be undefined on ``half`` between its origin and an index at which the claim is defined."""
        region = self.claim.within(half).general_point
        granted = {need for need in needs(self.claim.sides) if not need.subject.has(self.variable)}
        gains = []
        for total in self.totals:
            if self._grows(total, half.origin, by, region):
                granted |= {Need(Want.VALUE, total), *self._recent_needs(total, half.origin, by, region)}
            else:
                gains.append(self.gain(total, by))
        wanted = sp.Tuple(*self.totals, self.weight, self.value, 1 / self.divisor, *gains)
        return next(
            unmet_needs(
                expand_indices(wanted),
                region,
                {need._replace(subject=expand_indices(need.subject)) for need in granted},
            ),
            None,
        )

    def _grows(self, total: sp.Expr, start: int, by: int, region: dict[sp.Expr, sp.Expr]) -> bool:
        """Whether each range of ``total`` from ``start`` on lies within the next one."""
        _, lower, upper = outermost(total)[1]
        moves = [by * end.diff(self.variable) for end in (-lower, upper)]
        count = indices.expand(replace_free(self.count(total, start), region))
        return bool((count.is_nonnegative and min(moves) >= 0) or (count.is_nonpositive and max(moves) <= 0))

    def _recent_needs(self, total: sp.Expr, start: int, by: int, region: dict[sp.Expr, sp.Expr]) -> list[Need]:
        """The needs of the terms that ``total`` gained in the last few steps, as far back as it was growing."""
        found: list[Need] = []
        for back in range(1, _RECENT + 1):
            if not self._grows(total, start - back * by, by, region):
                break
            found += needs(self.shift(self.gain(total, by), -back * by))
        return found

    def holds_formally(self, base: int, by: int) -> bool:
        """Whether the step and the case ``base`` are identities of quotients whose denominators can be cancelled."""
        if any(domain.values() for domain in self.claim.domains if domain.name != self.variable):
            return False
        region = self.claim.general_point
        variables = self.claim.coordinates
        if any(need.want is Want.NONNEGATIVE for need in unmet_needs(self.claim.sides, region)):
            return False
        for total in self.totals:
            sum_range = outermost(total)[1]
            if not is_few(self.count(total, base)) or (
                sum_range.lower.has(self.variable) and sum_range.upper.has(self.variable)
            ):
                return False
        symbols = {total: sp.Dummy() for total in self.totals}
        value = replace_free(self.value, symbols)
        if not value.is_polynomial(*symbols.values()) or self.divisor.has(*RANGED):
            return False
        if any(map(is_plainly_open, outer_ranges(sp.Tuple(*self.step(by, symbols))))):
            return False
        at_base = {self.variable: sp.Integer(base)}
        try:
            firsts = [write_out_sums(substitute(total, at_base)) for total in self.totals]
            moving = [self.weight, value, 1 / self.divisor, *(self.gain(total, by) for total in self.totals)]
            parts = [*moving, *firsts, substitute(value, at_base)]
        except UndefinedTermError:
            return False
        pairs = [
            (first, self.gain(t, by)) for t, first in zip(self.totals, firsts, strict=True) if t.func is sp.Product
        ]
        factors = [factor for pair in pairs for factor in pair]
        if any(need.want is Want.NONNEGATIVE for need in unmet_needs(sp.Tuple(*parts), region)):
            return False
        return all(is_rational_in_windows(replace_free(part, region), variables) for part in parts) and all(
            is_regular(replace_free(factor, region), variables) for factor in factors
        )
