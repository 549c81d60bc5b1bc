"""Indices as linear functions of the live symbols. A floor is one only on each residue class, and up to a slack."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import lcm

from .indices import Exponential, Factor, Floor, IndexForm, Ratio, symbols_of
from .meter import STEP, spend

#: The symbols that vary, while all others are fixed.
Live = frozenset[str]
#: A modulus for each live symbol. One that is left out is 1.
Periods = Mapping[str, int]


class NoRecurrence(Exception):
    """The rules find no recurrence in these symbols."""


def degree(index: IndexForm, live: Live) -> int:
    """A bound for the total degree of ``index`` on each class."""

    def of_factor(factor: Factor) -> int:
        if isinstance(factor, Exponential) and symbols_of(factor) & live:
            raise NoRecurrence
        return degree(factor.top, live) if isinstance(factor, Floor) else int(factor in live)

    spend(STEP // 4 * len(index.terms))
    return max((sum(map(of_factor, factors)) for factors in index.terms), default=0)


def periods(index: IndexForm, live: Live) -> Periods:
    """Moduli on whose classes ``index`` is a polynomial with integer coefficients."""
    spend(STEP // 4 * (1 + len(index.terms)))
    found = []
    for floor in (factor for factors in index.terms for factor in factors if isinstance(factor, Floor)):
        inner = periods(floor.top, live)
        found.append({symbol: floor.divisor * inner.get(symbol, 1) for symbol in floor.top.symbols & live})
    return finest(*found)


def finest(*several: Periods) -> Periods:
    """Moduli whose classes lie within those of each of the others."""
    common: dict[str, int] = {}
    for moduli in several:
        for symbol, modulus in moduli.items():
            common[symbol] = lcm(modulus, common.get(symbol, 1))
    return common


def linear_trend(index: IndexForm, live: Live) -> tuple[IndexForm, Ratio | None]:
    """A linear form with the slopes that ``index`` has on each class, and how far they can be apart, if known."""
    if degree(index, live) > 1:
        raise NoRecurrence
    form = IndexForm.of(0)
    slack: Ratio | None = 0
    for factors, weight in index.terms.items():
        floors = [factor for factor in factors if isinstance(factor, Floor) and symbols_of(factor) & live]
        term = IndexForm([(tuple(factor for factor in factors if factor not in floors), weight)])
        for floor in floors:
            top, inner = linear_trend(floor.top, live)
            middle = Fraction(floor.divisor - 1, 2)
            term *= (top - middle) * Fraction(1, floor.divisor)
            if len(factors) > 1 or slack is None or inner is None:
                slack = None
            else:
                slack += (inner + middle) * abs(Fraction(weight, floor.divisor))
        form += term
    return form, slack


@dataclass(frozen=True)
class Breakpoint:
    """Some hyperplanes ``form`` = c, with |c| ≤ ``slack``. The live symbols have numbers as coefficients."""

    form: IndexForm
    slack: Ratio

    @staticmethod
    def of(index: IndexForm, live: Live, width: Ratio = 0) -> Breakpoint:
        """The hyperplanes on which |index| ≤ ``width``."""
        form, slack = linear_trend(index, live)
        if slack is None or any(len(factors) > 1 for factors in form.part_with(live).terms):
            raise NoRecurrence
        return Breakpoint(form, slack + width)

    def slope(self, symbol: str) -> Fraction:
        return Fraction(self.form.terms.get((symbol,), 0))

    def solved_for(self, symbol: str) -> Breakpoint:
        """Where ``symbol`` meets the breakpoint: at most ``slack`` away from ``form``."""
        scale = 1 / self.slope(symbol)
        return Breakpoint(IndexForm.of(symbol) - self.form * scale, self.slack * abs(scale))

    def __sub__(self, other: Breakpoint) -> Breakpoint:
        return Breakpoint(self.form - other.form, self.slack + other.slack)
