"""The search for an antidifference of a quotient, and the test that proves it."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import sympy as sp

from ....algebra.matrices import Vector, combination, nullspace
from ....algebra.polynomial import Polynomial
from ....algebra.scalars import ZERO, Scalar, common_denominator, power
from ....algebra.scalars import total as total_of
from ....budget import afford
from ....ring import order
from ....ring.quotients import Divisor, WindowQuotient, add_quotients
from ....ring.relations import by_cassini, with_one_power
from ....ring.ring import Ring
from .basis import MAX_UNKNOWNS, Basis, Row, SampledMonomial
from .factors import Factoriser, Shifts, families

# The proof that T(k + 1) − T(k) is the summand: :doc:`/proofs/quotients`.


def defect(ring: Ring, parts: Sequence[WindowQuotient], summand: WindowQuotient, variable: sp.Symbol) -> WindowQuotient:
    """T(k + 1) − T(k) − summand over one denominator, where T is the sum of ``parts``."""
    following = [part.at(ring, variable, variable + 1) for part in parts]
    return add_quotients([-summand, *following, *(-part for part in parts)])


def vanishes(ring: Ring, value: Polynomial, variable: sp.Symbol) -> bool:
    """True only if ``value`` is 0 at every integer. Cassini's identity is tried first, as it needs no far terms."""
    value = value.times(common_denominator(value.terms.values()))
    for window in ring.variables.windows(value):
        if window.sequence.order == 2 and window.form.free_symbols == {variable}:
            value = by_cassini(ring, value, window)
    value = with_one_power(ring, value, variable)
    count = order.order_bound(ring, value, variable)
    places = sorted(range(-(count // 2), count - count // 2), key=abs)
    return not any(order.scalar(ring, ring.at(value, variable, place)) for place in places)


# The search for an antidifference of a quotient: :doc:`/proofs/quotients`.
#
# Linear algebra modulo a prime tells which monomials are needed. Their weights are then found exactly, and the result
# is proved. So a bad prime can cost an answer, but cannot make a wrong one.

#: The highest degree of a denominator that the factors of the summand do not suggest.
MAX_DEGREE = 8
#: How many shifts of a lone denominator are tried, and before which degree: from there on their answer is shorter.
_MAX_SHIFTS, _SHIFTS_BEFORE = 40, 4


class Found(NamedTuple):
    """The ``parts`` whose sum is a proved antidifference, or None; and the ``degree`` that the search reached."""

    parts: tuple[WindowQuotient, ...] | None
    degree: int


class _Over(NamedTuple):
    """A denominator to try. Its numerator is made of monomials moved by ``shift``, up to degree ``most``."""

    below: tuple[tuple[Divisor, int], ...]
    reciprocals: Row
    shift: int
    most: int


class _Unknown(NamedTuple):
    monomial: SampledMonomial
    over: _Over
    #: Modulo the prime, once that is known.
    weight: int = 0


def antidifference(basis: Basis, summand: WindowQuotient) -> Found:
    """First with the denominators that the factors of ``summand`` suggest, then with an unknown one."""
    search = _Ansatz(basis, summand)
    for columns in search.suggest_columns():
        if (parts := search.with_weights(columns)) is not None:
            return Found(parts, 0)
    reached = 0
    for degree in range(1, MAX_DEGREE + 1):
        if degree == _SHIFTS_BEFORE and (parts := search.among_shifts()) is not None:
            return Found(parts, reached)
        tops, bottoms = basis.with_powers(degree), basis.plain(degree)
        if tops is None or bottoms is None or len(tops) + len(bottoms) > MAX_UNKNOWNS:
            break
        if (parts := search.fit_quotient(tops, bottoms)) is not None:
            return Found(parts, degree)
        reached = degree
    return Found(None, reached)


class _Ansatz:
    def __init__(self, basis: Basis, summand: WindowQuotient) -> None:
        self._basis = basis
        self._ring = basis.ring
        self._variable = basis.variable
        self._residues = basis.residues
        self._summand = summand
        self._samples = self._residues.product(self._residues.of(summand.numerator), self._reciprocals(summand.below))
        #: By how much the degree of a numerator may pass that of its denominator.
        self._excess = 1 + max(0, basis.degree(summand.numerator) - self._degree(summand.below))

    def _reciprocals(self, below: Sequence[tuple[Divisor, int]]) -> Row:
        residues = self._residues
        row = [1] * residues.length
        for divisor, exponent in below:
            row = residues.product(row, residues.power(residues.of(divisor.value), exponent))
        return residues.power(row, -1) if below else row

    def _degree(self, below: Sequence[tuple[Divisor, int]]) -> int:
        return sum(self._basis.degree(divisor.value) * exponent for divisor, exponent in below)

    def _over(self, below: Sequence[tuple[Divisor, int]], shift: int = 0) -> _Over:
        return _Over(tuple(below), self._reciprocals(below), shift, self._degree(below) + self._excess)

    def _between(self, family: Shifts) -> Iterator[tuple[int, Divisor, int]]:
        for shift, exponent in family.between().items():
            yield shift, family.first.at(self._ring, self._variable, self._variable + shift), exponent

    def suggest_columns(self) -> list[list[_Unknown]]:
        """The columns that seem to suffice in partial fractions, and over one denominator; the fewer first."""
        related = families(self._ring, self._summand.below, self._variable, self._residues)
        factors = [factor for family in related for factor in self._between(family)]
        apart = [self._over([(divisor, exponent)], shift) for shift, divisor, exponent in factors]
        supports = [self._support([self._over(()), *apart])]
        if len(factors) > 1 and (supports[0] is None or len(factors) <= MAX_DEGREE):
            supports.insert(0, self._support([self._over([factor[1:] for factor in factors])]))
        return sorted((support for support in supports if support is not None), key=_length)

    def among_shifts(self) -> tuple[WindowQuotient, ...] | None:
        """A lone denominator may share a factor with a far shift of itself, as F(2k + 1) + F(21) does."""
        if len(self._summand.below) != 1 or not self._summand.below[0][0].written.is_Add:
            return None
        ((divisor, exponent),), k = self._summand.below, self._variable
        first = self._over(self._summand.below)
        shifts = [
            _Over(((divisor.at(self._ring, k, k + s), exponent),), first.reciprocals[s:], s, first.most)
            for s in range(_MAX_SHIFTS)
        ]
        columns = self._support([self._over(()), *shifts])
        return None if columns is None else self.with_weights(columns)

    def _support(self, denominators: list[_Over]) -> list[_Unknown] | None:
        """The columns, of the least degree, whose differences seem to give the summand."""
        linear = _Unknown(self._basis.candidate(self._ring.polynomial(self._variable)), self._over(()))
        for degree in range(max(over.most for over in denominators) + 1):
            columns = [linear]
            for over in denominators:
                monomials = self._basis.with_powers(min(degree, over.most))
                if monomials is None or len(columns) + len(monomials) > MAX_UNKNOWNS:
                    return None
                columns += [_Unknown(monomial, over) for monomial in monomials]
            differences = [self._differences(column, len(columns) + 10) for column in columns]
            weights = self._residues.dependencies([*differences, self._samples]).get(len(columns))
            if weights is not None:
                return [columns[position]._replace(weight=weight) for position, weight in weights.items()]
        return None

    def _differences(self, column: _Unknown, count: int) -> Row:
        shift = column.over.shift
        row = self._residues.product(column.monomial.samples[shift : shift + count], column.over.reciprocals)
        return [(after - before) % self._residues.prime for before, after in itertools.pairwise(row)]

    def with_weights(self, columns: list[_Unknown]) -> tuple[WindowQuotient, ...] | None:
        """The antidifference that ``columns`` make, if it can be proved."""
        groups = self._by_weight(columns)
        self._afford(5 * len(groups) ** 6 + 500 * len(columns) ** 3)
        for count in (len(groups), 3 * len(groups) + 6):
            rows = list(itertools.islice(self._equations(groups, 4 * count + 200), count))
            *sides, target = zip(*rows, strict=True) if rows else [()]
            if (weights := combination(sides, target)) is None:
                return None
            numerators: dict[tuple[tuple[Divisor, int], ...], Polynomial] = {}
            for group, weight in zip(groups, weights, strict=False):
                for term in group:
                    numerators[term.below] = numerators.get(term.below, Polynomial()) + term.numerator.times(weight)
            parts = tuple(WindowQuotient(numerator, below) for below, numerator in numerators.items() if numerator)
            if self._is_proved(parts):
                return parts
        return None

    def _by_weight(self, columns: list[_Unknown]) -> list[list[WindowQuotient]]:
        """Columns that seem to have one weight up to its sign share an unknown, which keeps the exact system small."""
        k, prime = self._variable, self._residues.prime
        groups: dict[int, list[WindowQuotient]] = {}
        for monomial, over, weight in columns:
            term = WindowQuotient(self._ring.at(monomial.value, k, k + over.shift), over.below)
            groups.setdefault(min(weight, prime - weight), []).append(term if 2 * weight < prime else -term)
        return list(groups.values())

    def _afford(self, work: int) -> None:
        """The meter notices too late how a system with parameters grows, so its ``work`` is estimated first."""
        values = [self._at(divisor.value, place) for divisor, _ in self._summand.below for place in range(3)]
        if any(map(self._ring.field.atoms_of, values)):
            afford(work, "solving for a quotient with parameters")

    def _equations(self, groups: list[list[WindowQuotient]], reach: int) -> Iterator[Vector]:
        """The differences of the ``groups``, and the summand, at the integers nearest 0 where they have values."""
        for place in sorted(range(-reach, reach), key=abs):
            try:
                row = [total_of(self._value(t, place + 1) - self._value(t, place) for t in group) for group in groups]
                yield [*row, self._value(self._summand, place)]
            except ZeroDivisionError:
                continue

    def _value(self, quotient: WindowQuotient, place: int) -> Scalar:
        value = self._at(quotient.numerator, place)
        for divisor, exponent in quotient.below:
            value /= power(self._at(divisor.value, place), exponent)
        return value

    def _at(self, value: Polynomial, place: int) -> Scalar:
        return order.scalar(self._ring, self._ring.at(value, self._variable, place))

    def _is_proved(self, parts: Sequence[WindowQuotient]) -> bool:
        return vanishes(self._ring, defect(self._ring, parts, self._summand, self._variable).numerator, self._variable)

    def fit_quotient(
        self, tops: list[SampledMonomial], bottoms: list[SampledMonomial]
    ) -> tuple[WindowQuotient, ...] | None:
        """N/D with S·D = N for the partial sums S, where N and D are combinations of ``tops`` and ``bottoms``."""
        residues = self._residues
        sums = [total % residues.prime for total in itertools.accumulate(self._samples, initial=0)]
        columns = [top.samples for top in tops] + [residues.product(sums, bottom.samples) for bottom in bottoms]
        needed: set[int] = set()
        for position, weights in residues.dependencies(columns).items():
            if position >= len(tops):  # one solution may vanish at every other index, so that it takes two
                needed |= {position, *weights}
                chosen = [bottoms[i - len(tops)].value for i in sorted(needed) if i >= len(tops)]
                above = [tops[i].value for i in sorted(needed) if i < len(tops)]
                above += [value for value in chosen if value not in above]  # N gains c·D if the sums start elsewhere
                if (parts := self._fitted_exactly(above, chosen)) is not None:
                    return parts
        return None

    def _fitted_exactly(self, tops: list[Polynomial], bottoms: list[Polynomial]) -> tuple[WindowQuotient, ...] | None:
        self._afford(5 * (len(tops) + len(bottoms)) ** 6)
        rows = []
        for place, total in self._partial_sums(len(tops) + len(bottoms) + 4):
            rows.append([-self._at(top, place) for top in tops] + [total * self._at(b, place) for b in bottoms])
        solutions = [vector for free, vector in nullspace(rows).items() if free >= len(tops)]
        if len(solutions) > 1:
            solutions.append(list(map(total_of, zip(*solutions, strict=True))))
        for vector in solutions:
            scale = common_denominator(vector[len(tops) :])
            terms = [monomial.times(weight * scale) for monomial, weight in zip(tops + bottoms, vector, strict=True)]
            numerator, denominator = Polynomial.sum(terms[: len(tops)]), Polynomial.sum(terms[len(tops) :])
            if all(self._residues.of(denominator)):
                reciprocal = Factoriser(self._ring, self._variable, self._basis.shifts).reciprocal(denominator)
                parts = (WindowQuotient(numerator * reciprocal.numerator, reciprocal.below),)
                if self._is_proved(parts):
                    return parts
        return None

    def _partial_sums(self, count: int) -> list[tuple[int, Scalar]]:
        """At ``count`` consecutive integers without a pole."""
        sums: list[tuple[int, Scalar]] = []
        total: Scalar = ZERO
        place = 0
        while len(sums) < count:
            sums.append((place, total))
            try:
                total += self._value(self._summand, place)
            except ZeroDivisionError:
                sums, total = [], ZERO
            place += 1
        return sums


def _length(columns: list[_Unknown]) -> int:
    """Roughly how many terms it takes to write them."""
    return sum(max(1, column.monomial.value.degree()) for column in columns) + sum(
        map(len, {column.over.below for column in columns})
    )
