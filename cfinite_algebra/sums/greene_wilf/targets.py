"""The paper's target monomials (Theorems 1 and 17), and their values at enough points to tell them apart.

Values here come from stepping each recurrence one term at a time. Nothing of the construction is
used: no root, no Φ, no Θ. Proof that the points suffice: :doc:`/proofs/samples`.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from math import prod

import sympy as sp

from ...algebra.matrices import Matrix, dot
from ...algebra.monomials import CONSTANT, Monomial, Variable, degree_of, mask, monomials, powers, product_of
from ...algebra.polynomial import Polynomial
from ...algebra.scalars import ONE, Scalar, charge_products, power, size
from ...budget import afford, multisets, require
from ...domains import indices
from ...domains.indices import unknowns
from ...domains.ranges import SumRange
from ...ring.order import Shape, dimension, shapes
from ...ring.ring import Ring
from ...ring.sequence import RingSequence
from ...ring.variables import Window

#: An integer for each unknown of the indices and limits.
GridPoint = dict[sp.Expr, int]

_SAMPLING = "sampling the sum"


def target_monomials(
    ring: Ring, summand: Polynomial, sum_range: SumRange, *, multiplier: bool = True
) -> list[Monomial]:
    """Windows at the upper limit, then windows at the lower one times the polynomial multiplier ψ.

    Without ``multiplier``, ψ gets no extra degree: that suffices when no root product equals 1.
    """
    symbols = sorted({*unknowns(sum_range.lower), *unknowns(sum_range.upper)}, key=sp.default_sort_key)
    outer = [symbol for symbol in symbols if symbol.is_Symbol]
    outer_degree = max(shapes(ring, summand, *outer).values(), default=0) if outer else 0
    upper: list[Monomial] = []
    lower: list[Monomial] = []
    for shape, degree in shapes(ring, summand, sum_range.variable, *outer).items():
        if multiplier:
            lower_degree = degree + _multiplier_degree(shape, sum_range, symbols)
        elif sum_range.lower.is_Integer:  # at a number, a power of the variable is constant
            lower_degree = outer_degree
        else:
            lower_degree = degree
        upper += _products(ring, _shape_at_end(shape, sum_range.variable, sum_range.upper), symbols, degree)
        lower += _products(ring, _shape_at_end(shape, sum_range.variable, sum_range.lower), symbols, lower_degree)
    in_symbols = mask(map(ring.variables.number, symbols))
    lower.sort(key=lambda monomial: degree_of(monomial & in_symbols))
    return list(dict.fromkeys(upper + lower))


def _multiplier_degree(shape: Shape, sum_range: SumRange, symbols: list[sp.Expr]) -> int:
    """Resonance adds 1 to the degree, and each repeated root that no window at the lower limit accounts for, more."""
    involved = set(symbols)
    for end in (sum_range.lower, sum_range.upper):
        for window, _ in _shape_at_end(shape, sum_range.variable, end):
            involved |= unknowns(window.form).keys()
    is_the_papers_case = sum_range.lower.is_Integer and len(involved) == 1
    degree = 1
    for window, count in shape:
        becomes_constant = indices.at(window.form, sum_range.variable, sum_range.lower).is_Integer
        if becomes_constant or not is_the_papers_case:
            degree += count * (window.sequence.recurrence.multiplicity - 1)
    return degree


def _shape_at_end(shape: Shape, variable: sp.Symbol, end: sp.Expr) -> Shape:
    """The shape at variable = ``end``, where a window at a number drops out."""
    degrees: dict[Window, int] = {}
    for window, count in shape:
        form, _ = indices.split(indices.at(window.form, variable, end))
        if form != 0:
            moved = Window(window.sequence, form)
            degrees[moved] = degrees.get(moved, 0) + count
    return frozenset(degrees.items())


def _products(ring: Ring, shape: Shape, symbols: list[sp.Expr], degree: int) -> list[Monomial]:
    """The monomials of this shape, each times the monomials in ``symbols`` up to ``degree``."""
    require("monomials", dimension(shape) * multisets(len(symbols) + 1, degree), "the number of target monomials")
    numbers = [ring.variables.number(symbol) for symbol in symbols]
    multipliers = [CONSTANT]
    for own_degree in range(1, degree + 1) if numbers else ():
        multipliers += monomials(numbers, own_degree)
    factors = [multipliers]
    for window, count in sorted(shape, key=ring.place):
        factors.append(monomials(ring.variables.slots(window), count))
    return [product_of(choice) for choice in itertools.product(*factors)]


class Sampler:
    """Evaluates monomials at integer points."""

    def __init__(self, ring: Ring) -> None:
        self._variables = ring.variables
        self._terms: dict[RingSequence, dict[int, Scalar]] = {}
        self._forms: dict[Variable, dict[sp.Expr, int]] = {}

    def _unknowns(self, variable: Variable) -> dict[sp.Expr, int]:
        if variable not in self._forms:
            slot = self._variables.slot(variable)
            self._forms[variable] = unknowns(slot.window.form if slot else self._variables.symbol(variable))
        return self._forms[variable]

    def points(self, targets: list[Monomial], more: Iterable[sp.Expr] = ()) -> list[GridPoint]:
        """A grid on which a combination of ``targets`` vanishes only if it vanishes everywhere."""
        variables = Polynomial(dict.fromkeys(targets, ONE)).variables()
        involved = set(more).union(*map(self._unknowns, variables))
        axes = sorted(involved, key=sp.default_sort_key)
        sides = []
        for axis in axes:
            moving = mask(variable for variable in variables if axis in self._unknowns(variable))
            sides.append(len({monomial & moving for monomial in targets}))
        afford(5 * prod(sides) * len(targets), _SAMPLING)
        return [dict(zip(axes, place, strict=True)) for place in itertools.product(*map(range, sides))]

    def matrix(self, targets: list[Monomial], points: list[GridPoint]) -> Matrix:
        """A row of values for each point."""
        rows = []
        for point in points:
            rows.append([self.monomial(monomial, point) for monomial in targets])
            require("digits", len(points) * sum(map(size, rows[-1])), "the size of the sampled system")
        return rows

    def value(self, polynomial: Polynomial, point: GridPoint) -> Scalar:
        return dot(list(polynomial.terms.values()), [self.monomial(monomial, point) for monomial in polynomial.terms])

    def monomial(self, monomial: Monomial, point: GridPoint) -> Scalar:
        value: Scalar = ONE
        for variable, exponent in powers(monomial):
            place = sum(weight * point[unknown] for unknown, weight in self._unknowns(variable).items())
            slot = self._variables.slot(variable)
            base = self._term(slot.window.sequence, place + slot.shift) if slot else ONE * place
            factor = power(base, exponent)
            charge_products(8, value, factor, _SAMPLING)
            value *= factor
        return value

    def _term(self, sequence: RingSequence, index: int) -> Scalar:
        order, first = sequence.order, sequence.solution.valid_from
        if sequence not in self._terms:
            self._terms[sequence] = {i: sequence.solution.value(i) for i in range(first, first + order)}
        known = self._terms[sequence]
        if index not in known:
            afford(5 * abs(index - first), _SAMPLING)
            *nearer, last = signature = sequence.recurrence.signature
            for i in range(max(known) + 1, index + 1):
                known[i] = dot(signature, [known[i - lag] for lag in range(1, order + 1)])
            for i in range(min(known) - 1, index - 1, -1):
                rest = dot(nearer, [known[i + order - lag] for lag in range(1, order)])
                known[i] = (known[i + order] - rest) / last
        return known[index]
