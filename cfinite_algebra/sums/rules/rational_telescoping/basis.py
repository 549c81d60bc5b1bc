"""The monomials of which the search builds numerators and denominators: :doc:`/proofs/quotients`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import sympy as sp

from ....algebra.polynomial import Polynomial
from ....algebra.scalars import ONE, Scalar, power
from ....domains import indices
from ....ring.relations import by_ratio
from ....ring.ring import Ring
from ....ring.variables import Slot, Window
from .fractions import WindowQuotient
from .residues import MAX_UNKNOWNS, Modular, Row


class SampledMonomial(NamedTuple):
    """A monomial as a reduced polynomial, with its samples."""

    value: Polynomial
    samples: Row


class Basis:
    """Independent monomials in the terms of a summand, by degree. Each degree is found when it is first needed."""

    def __init__(self, ring: Ring, summand: WindowQuotient, variable: sp.Symbol, shifts: Mapping[Window, int]) -> None:
        """``shifts`` say where each window of the summand is to start."""
        self.ring = ring
        self.variable = variable
        self.shifts = shifts
        self.residues = Modular(ring, variable)
        values = [summand.numerator, *(divisor.value for divisor, _ in summand.below)]
        windows = dict.fromkeys(w for value in values[::-1] for w in ring.variables.windows(value))
        self._windows = [w for w in windows if w.form.has(variable) and not w.sequence.exponential]
        ratios_below = [ratio for value in values[1:] for ratio, _ in by_ratio(ring, value, variable)]
        terms = [Slot(w, shifts.get(w, 0) + t) for w in self._windows for t in range(w.sequence.order)]
        generators = [*map(ring.in_window, terms), *map(self._power, _distinct(ratios_below))]
        if any(ring.variables.number(variable) in value.variables() for value in values):
            generators.append(ring.polynomial(variable))
        self._generators = list(map(self.candidate, generators))
        self._twists = [self.candidate(self._power(r)) for r in self._ratios(summand.numerator, ratios_below)]
        self._levels = [[self.candidate(Polynomial.constant(ONE))]]

    def candidate(self, value: Polynomial) -> SampledMonomial:
        return SampledMonomial(value, self.residues.of(value))

    def plain(self, degree: int) -> list[SampledMonomial] | None:
        """The monomials up to ``degree``, lowest first; None if they are too many."""
        while len(self._levels) <= degree:
            known = [monomial for level in self._levels for monomial in level]
            generators = self._levels[1] if len(self._levels) > 1 else self._generators
            products = self._products(self._levels[-1], generators)
            if len(known) + len(products) > MAX_UNKNOWNS:
                return None
            dependent = self.residues.dependencies([monomial.samples for monomial in known + products])
            self._levels.append([m for i, m in enumerate(products, len(known)) if i not in dependent])
        return [monomial for level in self._levels[: degree + 1] for monomial in level]

    def with_powers(self, degree: int) -> list[SampledMonomial] | None:
        """The same, each also times the powers rᵏ that a numerator may hold. These need not be independent."""
        plain = self.plain(degree)
        if plain is None or len(plain) * len(self._twists) > 2 * MAX_UNKNOWNS:
            return None
        products = self._products(plain, self._twists)
        return products if len(products) <= MAX_UNKNOWNS else None

    def degree(self, value: Polynomial) -> int:
        """The degree that ``value`` may need in these monomials, where F(2k) counts twice beside F(k)."""
        least = min((abs(self._stride(window)) for window in self._windows), default=1)
        weights = {window: -(-abs(self._stride(window)) // least) for window in self._windows}
        degrees = [0]
        for monomial in value.terms:
            shape = self.ring.variables.shape(monomial)
            extra = sum((weights.get(window, 1) - 1) * count for window, count in shape.items())
            degrees.append(Polynomial({monomial: ONE}).degree() + extra)
        return max(degrees)

    def _products(self, first: list[SampledMonomial], second: list[SampledMonomial]) -> list[SampledMonomial]:
        """The distinct products, in the order of ``first``."""
        products: dict[tuple[int, ...], SampledMonomial] = {}
        for a in first:
            for b in second:
                key = tuple(self.residues.product(a.samples[:4], b.samples))
                if key not in products:
                    products[key] = SampledMonomial(a.value * b.value, self.residues.product(a.samples, b.samples))
        return list(products.values())

    def _stride(self, window: Window) -> int:
        return int(indices.slope(window.form, self.variable) or 0)

    def _power(self, ratio: Scalar) -> Polynomial:
        return Polynomial({self.ring.power_of(ratio, self.variable): ONE})

    def _ratios(self, numerator: Polynomial, below: list[Scalar]) -> list[Scalar]:
        """Those of the summand's numerator, also divided by what a difference brings in, such as Cassini's (−1)ᵏ."""
        units = list(below)
        for window in self._windows:
            norm = window.sequence.recurrence.characteristic[0] * (-1) ** window.sequence.order
            units.append(power(norm, self._stride(window)))
        above = [ratio for ratio, _ in by_ratio(self.ring, numerator, self.variable)]
        return _distinct([ONE, *above, *(ratio / unit for ratio in above for unit in units)])


def _distinct(values: Iterable[Scalar]) -> list[Scalar]:
    found: list[Scalar] = []
    for value in values:
        if value not in found:
            found.append(value)
    return found
