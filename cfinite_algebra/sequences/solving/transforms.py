"""Generating functions of sequences that are 0 far to the left, and the inverse of a matrix of them."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from ...algebra.field import Field
from ...algebra.matrices import Vector, dot
from ...algebra.recurrence import Recurrence, Solution
from ...algebra.scalars import ONE, ZERO, Scalar, size
from ...algebra.univariate import Univariate, gcd, lcm, monic, scalar_multiple, univariate
from ...budget import charge, portion, require
from ...errors import LimitError
from ...expressions.term import Definition, define
from ..conversion import from_values

_UNIT = univariate([1])


@dataclass(frozen=True, eq=False)
class _PowerSeries:
    """top/bottom, where bottom(0) ≠ 0. The shifts of one sequence share it, and so its terms."""

    top: Univariate
    bottom: Univariate

    @cached_property
    def solution(self) -> Solution:
        """The coefficients of its power series."""
        lags = [lag for lag, c in enumerate(self.bottom.coeffs()) if c and lag]
        weights = [self.bottom[lag] for lag in lags]
        values: Vector = []
        digits = 0
        for k in range(max(self.top.degree() + 1, self.bottom.degree(), 1)):
            earlier = [values[k - lag] for lag in lags if lag <= k]
            values.append((self.top[k] - dot(weights, earlier)) / self.bottom[0])
            digits += size(values[-1])
            require("digits", digits, "the size of the first terms")
        characteristic = monic(univariate(reversed(self.bottom.coeffs())))
        return Solution(Recurrence(characteristic).signature, values)


@dataclass(frozen=True, eq=False)
class ZTransform:
    """Σ a(k)·xᵏ = x^offset·ratio. Indexing gives a(k), which is 0 below ``offset``."""

    ratio: _PowerSeries
    offset: int

    @staticmethod
    def of(top: Univariate, bottom: Univariate = _UNIT, offset: int = 0) -> ZTransform:
        """x^offset·top/bottom, for any nonzero ``bottom``."""
        if top.degree() < 0:
            return ZTransform(_PowerSeries(top, _UNIT), 0)
        above, below = _valuation(top), _valuation(bottom)
        return ZTransform(_PowerSeries(_shift(top, -above), _shift(bottom, -below)), offset + above - below)

    @staticmethod
    def of_solution(solution: Solution) -> ZTransform:
        """The terms of ``solution`` from its start on."""
        bottom = univariate(reversed(solution.recurrence.characteristic.coeffs()))
        top = (bottom * univariate(solution.initial)).coeffs()[: len(solution.initial)]
        return ZTransform.of(univariate(top), bottom, solution.start)

    def __bool__(self) -> bool:
        return self.ratio.top.degree() >= 0

    def __getitem__(self, index: int) -> Scalar:
        if index < self.offset or not self:
            return ZERO
        return self.ratio.solution.value(index - self.offset)

    def __add__(self, other: ZTransform) -> ZTransform:
        if not (self and other):
            return self or other
        bottom = self.ratio.bottom
        if bottom != other.ratio.bottom:
            bottom = lcm(bottom, other.ratio.bottom)
        offset = min(self.offset, other.offset)
        return ZTransform.of(self.numerator(bottom, offset) + other.numerator(bottom, offset), bottom, offset)

    def __mul__(self, other: ZTransform) -> ZTransform:
        """The convolution of the two sequences."""
        mine, theirs = self.ratio, other.ratio
        return ZTransform.of(mine.top * theirs.top, mine.bottom * theirs.bottom, self.offset + other.offset)

    def times(self, factor: Scalar) -> ZTransform:
        if factor == ONE:
            return self
        return ZTransform.of(scalar_multiple(self.ratio.top, factor), self.ratio.bottom, self.offset)

    def delay(self, steps: int) -> ZTransform:
        """k ↦ a(k − steps)."""
        return ZTransform(self.ratio, self.offset + steps)

    def numerator(self, bottom: Univariate, offset: int) -> Univariate:
        """The p with self = x^offset·p/bottom, for a multiple of its own bottom and an offset that is not larger."""
        if not self:
            return self.ratio.top
        require("order", self.offset - offset, "the distance between the terms of a recurrence", times=2)
        top = _shift(self.ratio.top, self.offset - offset)
        return top if bottom == self.ratio.bottom else top * (bottom // self.ratio.bottom)

    def in_lowest_terms(self) -> ZTransform:
        """The same in lowest terms, unless that is costly, as it can be with algebraic numbers beside parameters."""
        top, bottom = self.ratio.top, self.ratio.bottom
        common = _UNIT
        with suppress(LimitError), portion(0.2):
            common = gcd(bottom, top) if bottom.degree() > 0 else _UNIT
        return ZTransform.of(top // common, bottom // common, self.offset)

    def ends_before(self, index: int) -> bool:
        """Whether a(k) = 0 for all k ≥ ``index``."""
        quotient, rest = divmod(self.ratio.top, self.ratio.bottom)
        return not self or (rest.degree() < 0 and self.offset + quotient.degree() < index)

    def definition(self, name: str, field: Field, start: int, evidence: int, *, one_sided: bool) -> Definition:
        """The terms from ``start`` on as a sequence, whose recurrence must not run back if ``one_sided``."""
        least = self.in_lowest_terms()
        top = least.numerator(least.ratio.bottom, start)
        solution = _PowerSeries(top, least.ratio.bottom).solution
        found = from_values(name, field, solution.recurrence.characteristic, solution.initial, start, evidence)
        if not one_sided or found.solution(field).has_preperiod:
            return found
        values = solution.two_sided_terms(0, len(found.signature) + 1)
        return define(name, [*found.signature, 0], field.to_exprs(values), start, evidence)


def _valuation(p: Univariate) -> int:
    return next(k for k in range(p.degree() + 1) if p[k])


def _shift(p: Univariate, steps: int) -> Univariate:
    """x^steps·p, which must be a polynomial."""
    if not steps:
        return p
    charge(5 + (p.degree() + abs(steps)) / 20, "shifting a generating function")
    if p.rational is not None:
        return Univariate(p.rational.left_shift(steps) if steps > 0 else p.rational.right_shift(-steps))
    return univariate([ZERO] * steps + p.coeffs() if steps > 0 else p.coeffs()[-steps:])


NOTHING = ZTransform.of(univariate([]))
IMPULSE = ZTransform.of(_UNIT)


def superpose(weights: Iterable[Scalar], parts: Iterable[ZTransform]) -> ZTransform:
    """Σ weight·part."""
    terms = [part.times(weight) for weight, part in zip(weights, parts, strict=True) if weight]
    charge(40 * len(terms), "combining solutions")
    return sum(terms, NOTHING)


def invert_matrix(matrix: list[list[ZTransform]]) -> list[list[ZTransform]] | None:
    """The inverse of a square matrix, by Bareiss's elimination on polynomials; None if it has none."""
    count = len(matrix)
    charge(25 * count**3, "solving the system of recurrences")
    rows = []
    offsets = []
    for i, row in enumerate(matrix):
        bottom = _UNIT
        for entry in row:
            bottom = lcm(bottom, entry.ratio.bottom)
        offsets.append(min((entry.offset for entry in row if entry), default=0))
        right = [bottom if k == i else univariate([]) for k in range(count)]
        rows.append([entry.numerator(bottom, offsets[i]) for entry in row] + right)
    previous = _UNIT
    for column in range(count):
        usable = next((i for i in range(column, count) if rows[i][column].degree() >= 0), None)
        if usable is None:
            return None
        rows[column], rows[usable] = rows[usable], rows[column]
        lead = rows[column]
        for i, own in enumerate(rows):
            if i != column:
                rows[i] = [(lead[column] * p - own[column] * q) // previous for p, q in zip(own, lead, strict=True)]
        previous = lead[column]
    return [[ZTransform.of(own[count + i], previous, -offsets[i]) for i in range(count)] for own in rows]
