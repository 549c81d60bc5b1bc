"""The monomials that the search for an antidifference uses, and their values modulo a prime."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import count
from typing import NamedTuple

import sympy as sp
from flint import fmpq, fmpz, nmod_mat, nmod_poly

from ....algebra.field import Field
from ....algebra.polynomial import Polynomial, Variable, powers
from ....algebra.scalars import ONE, FieldElement, Scalar, power
from ....budget import charge
from ....domains import indices
from ....ring import order
from ....ring.quotients import WindowQuotient
from ....ring.relations import by_ratio
from ....ring.ring import Ring
from ....ring.variables import Slot, Window

# Sequences modulo a prime, at one fixed value of the parameters. They guide the search, and prove nothing.

Row = list[int]

#: The most unknowns in one linear system.
MAX_UNKNOWNS = 360
#: The index of the first sample, which is far from the zeros that small indices have.
_FIRST = 1_000_003
#: Twice a prime plus 1, so that no power has a short period. Modulo 2⁶¹ − 1, that of 2ᵏ would be 61.
_PRIME = 1_618_033_988_749_899_563
_SEARCHING = "searching for a closed form"


class Modular:
    """The values of polynomials in windows at ``length`` consecutive values of ``variable``."""

    def __init__(self, ring: Ring, variable: sp.Symbol) -> None:
        self._ring = ring
        self._variable = variable
        self.length = MAX_UNKNOWNS + 100
        self.prime, self._alpha = _prime_with_root(ring.field)
        self._windows: dict[Window, list[Row]] = {}

    def of(self, value: Polynomial) -> Row:
        """The samples of a reduced polynomial."""
        total = [0] * self.length
        for monomial, coefficient in value.terms.items():
            row = [self._scalar(coefficient)] * self.length
            for variable, exponent in powers(monomial):
                row = self.product(row, self.power(self._of_variable(variable), exponent))
            total = [(a + b) % self.prime for a, b in zip(total, row, strict=True)]
        return total

    def product(self, first: Row, second: Row) -> Row:
        """As far as the shorter one goes."""
        charge(len(first) / 5, _SEARCHING)
        prime = self.prime
        return [a * b % prime for a, b in zip(first, second, strict=False)]

    def power(self, row: Row, exponent: int) -> Row:
        """Raises ``ZeroDivisionError`` for a negative power of 0."""
        if exponent == 1:
            return row
        if exponent < 0 and 0 in row:
            raise ZeroDivisionError("a sample is 0")
        charge(len(row) * (8 if exponent < 0 else 1), _SEARCHING)
        return [pow(a, exponent, self.prime) for a in row]

    def dependencies(self, columns: Sequence[Row]) -> dict[int, dict[int, int]]:
        """For each column that is a combination of earlier independent ones, its nonzero weights on those."""
        height = min(len(columns) + 8, *map(len, columns))
        charge(height * len(columns) * (0.6 + len(columns) / 1000), _SEARCHING)
        reduced, rank = nmod_mat([column[:height] for column in columns], self.prime).transpose().rref()
        pivots: list[int] = []
        found = {}
        for position in range(len(columns)):
            if len(pivots) < rank and int(reduced[len(pivots), position]):
                pivots.append(position)
            else:
                weights = {pivot: int(reduced[i, position]) for i, pivot in enumerate(pivots)}
                found[position] = {pivot: weight for pivot, weight in weights.items() if weight}
        return found

    def _scalar(self, x: Scalar) -> int:
        if isinstance(x, FieldElement):
            x = x.newest()
            others = (pow(_FIRST + i, 5, self.prime) for i in range(1, x.extension.context.nvars()))
            point = [fmpq(value) for value in (self._alpha, *others)]
            charge(20 + len(x.top) * (1 + int(x.top.total_degree()) / 10), _SEARCHING)
            x = x.top(*point) / x.bottom(*point)
        if not x.q % self.prime:
            raise ZeroDivisionError("the prime divides a denominator")
        return int(x.p % self.prime) * pow(int(x.q % self.prime), -1, self.prime) % self.prime

    def _of_variable(self, variable: Variable) -> Row:
        ring = self._ring
        slot = ring.variables.slot(variable)
        if slot is not None and slot.window.form.has(self._variable):
            if slot.window not in self._windows:
                self._windows[slot.window] = self._of_window(slot.window)
            return self._windows[slot.window][slot.shift]
        if ring.variables.symbol(variable) == self._variable:
            return list(range(_FIRST, _FIRST + self.length))
        return [self._scalar(order.scalar(ring, Polynomial.variable(variable)))] * self.length

    def _of_window(self, window: Window) -> list[Row]:
        """The samples of each slot. One matrix takes the window from each index to the next."""
        ring, size = self._ring, window.sequence.order
        stride = int(indices.slope(window.form, self._variable) or 0)
        charge(self.length * (2 + size) + size**3, _SEARCHING)
        shifts = [window.sequence.recurrence.shift(stride + t) for t in range(size)]
        step = nmod_mat([list(map(self._scalar, weights)) for weights in shifts], self.prime)
        terms = [ring.in_window(Slot(window, t)) for t in range(size)]
        first = [order.values(ring, term, self._variable, 0, 1) for term in terms]
        state = step**_FIRST * nmod_mat([list(map(self._scalar, row)) for row in first], self.prime)
        states = []
        for _ in range(self.length):
            states.append(map(int, state.entries()))
            state = step * state
        return [list(row) for row in zip(*states, strict=True)]


def _prime_with_root(field: Field) -> tuple[int, int]:
    """A large prime, and a value of the field's algebraic number modulo it."""
    minimal = field.extension.minimal
    if minimal is None:
        return _PRIME, 0
    for number in count(_PRIME, 2):
        charge(20 * minimal.degree(), _SEARCHING)
        if fmpz(number).is_prime():
            roots = nmod_poly([int(c) % number for c in minimal.numer().coeffs()], number).roots()
            if roots:
                return number, min(int(root) for root, _ in roots)
    raise AssertionError("every polynomial has a root modulo some large prime")


# The monomials of which the search builds numerators and denominators: :doc:`/proofs/quotients`.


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
