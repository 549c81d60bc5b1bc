"""Lemma 23 evaluated literally in floating point: real roots, the paper's M₀, one root tuple at a time.

It shares with the construction only the reading of the summand. See :doc:`/proofs/indefinite-sum`.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import mpmath
import sympy as sp

from ..algebra.polynomial import Polynomial, Variable, powers
from ..budget import charge, once_per_call
from ..domains import indices
from ..domains.indices import SumRange
from ..errors import UnsupportedError, quote
from ..ring.ring import Ring
from ..ring.variables import RingSequence
from .polyroots import approximate_roots

#: {the multiset of roots chosen so far: the coefficients of Q⁰, Q¹, … in the braces}
Tuples = dict[tuple[tuple[int, int], ...], list[Any]]

_CHECKING = "going through the root tuples"


class Total(NamedTuple):
    """The value of a sum in floating point."""

    value: Any
    #: An estimate of what rounding, and taking a root product near 1 for 1, may have cost.
    error: Any
    #: Whether a series was summed without a root product that may lie just inside the unit circle.
    is_borderline: bool


class Literal:
    """Evaluates Lemma 23 to so many ``digits``. ``concrete`` turns a coefficient into a SymPy number."""

    def __init__(self, ring: Ring, concrete: Callable[[Any], sp.Expr], digits: int) -> None:
        self.ring, self.concrete = ring, concrete
        self.mp = mpmath.mp.clone()
        self.mp.dps = digits
        self._roots: list[Any] = []  # r^b for each root of each window
        self._known: dict[RingSequence, tuple[list[tuple[Any, int]], Any]] = {}
        self._labels: dict[object, int] = {}

    def number(self, expr: sp.Expr) -> Any:
        if expr.is_Rational:
            return self.mp.mpf(expr.p) / expr.q
        real, imaginary = expr.evalf(self.mp.dps, maxn=2 * self.mp.dps).as_real_imag()
        if not (real.is_Number and imaginary.is_Number):
            raise UnsupportedError(f"{quote(expr)} has no numerical value")
        return self.mp.mpc(*(self.mp.make_mpf(sp.Float(part, self.mp.dps)._mpf_) for part in (real, imaginary)))

    def _spectrum(self, sequence: RingSequence) -> tuple[list[tuple[Any, int]], Any]:
        """The pairs (r, h), and the inverse of the matrix M₀ with the entries tʰrᵗ."""
        if sequence not in self._known:
            mp, x = self.mp, sp.Dummy("x")
            exact = [self.concrete(c) for c in sequence.recurrence.characteristic.coeffs()]
            self._charge(len(exact) ** 3)
            columns = []
            for factor, multiplicity in sp.Poly(exact[::-1], x, extension=True).sqf_list()[1]:
                roots = approximate_roots(mp, [self.number(c) for c in reversed(factor.all_coeffs())])
                columns += [(root, h) for root in roots for h in range(multiplicity)]
            m0 = mp.matrix([[mp.mpf(t) ** h * root**t for root, h in columns] for t in range(len(columns))])
            self._known[sequence] = columns, m0**-1
        return self._known[sequence]

    def _factor(self, variable: Variable, sum_range: SumRange, place: int) -> list[tuple[int, int, Any]]:
        """Triples (root, h, bʰ·Φ_h^root) for one factor of the summand at j = place."""
        slot = self.ring.variables.slot(variable)
        if slot is None:  # j itself: the double root 1
            one = self._label("j", self.mp.mpf(1))
            return [(one, 0, self.mp.mpf(place)), (one, 1, self.mp.mpf(1))]
        sequence, form = slot.window
        stride, index = (
            int(indices.slope(form, sum_range.variable) or 0),
            int(indices.at(form, sum_range.variable, place)),
        )
        columns, inverse = self._spectrum(sequence)
        window = [
            self.number(self.concrete(v)) for v in sequence.solution.two_sided_terms(index + slot.shift, sequence.order)
        ]
        phis = inverse * self.mp.matrix(window)
        return [
            (self._label((slot.window, i - h), root**stride), h, stride**h * phis[i])
            for i, (root, h) in enumerate(columns)
        ]

    def _label(self, key: object, value: Any) -> int:
        if key not in self._labels:
            self._labels[key] = len(self._roots)
            self._roots.append(value)
        return self._labels[key]

    def _braces(self, summand: Polynomial, sum_range: SumRange, place: int) -> Tuples:
        total: Tuples = {}
        factors = {v: self._factor(v, sum_range, place) for v in summand.variables()}
        for monomial, coefficient in summand.terms.items():
            tuples: Tuples = {(): [self.number(self.concrete(coefficient))]}
            for variable in (v for v, exponent in powers(monomial) for _ in range(exponent)):
                previous, tuples = tuples, {}
                for chosen, brace in previous.items():
                    self._charge(len(factors[variable]) * (1 + len(brace)))
                    for root, h, phi in factors[variable]:
                        counts = dict(chosen)
                        counts[root] = counts.get(root, 0) + 1
                        _accumulate(tuples, tuple(sorted(counts.items())), [0] * h + [c * phi for c in brace])
            for chosen, brace in tuples.items():
                _accumulate(total, chosen, brace)
        return total

    def total(self, summand: Polynomial, sum_range: SumRange) -> Total:
        """The sum over numeric limits."""
        mp, terms = self.mp, []
        is_borderline = False
        tolerance = mp.mpf(10) ** (-mp.dps // 2)
        ends = [(1, int(sum_range.lower))] + ([] if sum_range.is_infinite else [(-1, int(sum_range.upper) + 1)])
        for sign, place in ends:
            for chosen, brace in self._braces(summand, sum_range, place).items():
                theta = mp.fprod(self._roots[root] ** count for root, count in chosen)
                if sum_range.is_infinite and abs(theta) > 1 - tolerance:
                    is_borderline |= abs(theta) < 1 + tolerance
                    continue  # in a convergent sum such tuples cancel
                if abs(theta - 1) > tolerance:
                    terms += [sign * self._eulerian(s, theta) * c for s, c in enumerate(brace)]
                elif sign == 1:
                    count = int(sum_range.terms)
                    self._charge(3 * len(brace) ** 2)
                    terms += [
                        c * (mp.bernpoly(s + 1, count) - mp.bernpoly(s + 1, 0)) / (s + 1) for s, c in enumerate(brace)
                    ]
        largest = max([mp.mpf(1), *map(abs, terms)])
        length = 1 if sum_range.is_infinite else max(abs(int(sum_range.terms)), 1)
        return Total(mp.fsum(terms), largest * length * tolerance, is_borderline)

    def _eulerian(self, s: int, x: Any) -> Any:
        """B_s(x), from the Eulerian numbers."""
        self._charge(3 * (s + 2))
        return self.mp.fsum(count * x**k for k, count in enumerate(_eulerian_numbers(s))) / (1 - x) ** (s + 1)

    def _charge(self, operations: float) -> None:
        """Account for so many operations on complex numbers."""
        charge(operations * (4 + self.mp.dps / 100), _CHECKING)


@once_per_call
def _eulerian_numbers(s: int) -> list[int]:
    """The coefficients of the numerator of B_s, lowest first: the differences of order s + 1 of 0ˢ, 1ˢ, 2ˢ, …."""
    charge(s**2 * (0.1 + s / 3000), _CHECKING)
    numbers = [k**s for k in range(s + 1)]
    for _ in range(s + 1):
        numbers = [number - before for before, number in pairwise([0, *numbers])]
    return numbers


def _accumulate(tuples: Tuples, chosen: tuple[tuple[int, int], ...], brace: list[Any]) -> None:
    known = tuples.setdefault(chosen, [])
    known += [0] * (len(brace) - len(known))
    for s, c in enumerate(brace):
        known[s] += c
