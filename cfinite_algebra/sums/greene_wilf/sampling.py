"""The sampling solver of Greene and Wilf, with its target monomials."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from dataclasses import dataclass
from math import prod

import sympy as sp

from ...algebra.matrices import Matrix, Vector, combination, dot, transpose
from ...algebra.polynomial import (
    CONSTANT,
    Monomial,
    Polynomial,
    Variable,
    degree_of,
    mask,
    monomials,
    powers,
    product_of,
)
from ...algebra.scalars import ONE, Scalar, charge_products, power, size, total
from ...budget import afford, charge, multisets, progress, require
from ...domains import indices
from ...domains.indices import SumRange, unknowns
from ...errors import UnsupportedError
from ...expressions.exact import fresh_symbol
from ...ring.order import Shape, dimension, shapes
from ...ring.ring import Ring
from ...ring.variables import RingSequence, Window

# The paper's target monomials (Theorems 1 and 17), and their values at enough points to tell them apart.
#
# Values here come from stepping each recurrence one term at a time. Nothing of the construction is
# used: no root, no Φ, no Θ. Proof that the points suffice: :doc:`/proofs/samples`.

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


# The paper's own solver: assume a combination of the target monomials, and fit it to M values of the sum.
#
# Corollary 19 makes the fit a proof; see :doc:`/proofs/samples`. With the construction it shares only
# the reading of the summand, the arithmetic of the field and Gaussian elimination.


@dataclass(frozen=True)
class Fit:
    """Σ summand over ``sum_range`` is ``sums`` at ``points``, where the ``targets`` are the rows of ``matrix``."""

    summand: Polynomial
    #: The factor, free of the summation variable, that ``summand`` has in the whole summand.
    cofactor: Monomial
    sum_range: SumRange
    targets: list[Monomial]
    points: list[GridPoint]
    matrix: Matrix
    sums: Vector
    weights: Vector

    @property
    def value(self) -> Polynomial:
        return Polynomial(dict(zip(self.targets, self.weights, strict=True)))


def sample(ring: Ring, summand: Polynomial, sum_range: SumRange) -> tuple[Polynomial, tuple[Fit, ...]]:
    """The sum over a finite ``sum_range``, and the fits that gave it."""
    progress.info("sampling")
    if sum_range.terms.is_Integer:
        names = [_index_of(ring, v) for v in summand.variables()]
        end = sp.Dummy(fresh_symbol("nmNM", *sum_range, *names, *ring.field.atoms).name, integer=True)
        value, fits = sample(ring, summand, sum_range._replace(upper=end))
        return ring.at(value, end, sum_range.upper, restart=True), fits
    fixed = [v for v in summand.variables() if not _index_of(ring, v).has(sum_range.variable)]
    fits = tuple(_fit_targets(ring, part, cofactor, sum_range) for cofactor, part in summand.split(mask(fixed)).items())
    return Polynomial.sum(fit.value.times(ONE, fit.cofactor) for fit in fits), fits


def _index_of(ring: Ring, variable: Variable) -> sp.Expr:
    slot = ring.variables.slot(variable)
    return slot.window.form if slot else ring.variables.symbol(variable)


def _fit_targets(ring: Ring, summand: Polynomial, cofactor: Monomial, sum_range: SumRange) -> Fit:
    """The combination of the target monomials that has the values of the sum on a large enough grid."""
    targets = target_monomials(ring, summand, sum_range)
    sampler = Sampler(ring)
    inside = {unknown for window in ring.variables.windows(summand) for unknown in unknowns(window.form)}
    inside.discard(sum_range.variable)
    points = sampler.points(targets, [*inside, *unknowns(sum_range.lower), *unknowns(sum_range.upper)])
    matrix = sampler.matrix(targets, points)
    known: dict[tuple[int, ...], Scalar] = {}

    def term(point: GridPoint, j: int) -> Scalar:
        key = (j, *(point[unknown] for unknown in inside))
        if key not in known:
            known[key] = sampler.value(summand, point | {sum_range.variable: j})
        return known[key]

    sums = []
    for point in points:
        lower, upper = _end_at(sum_range.lower, point), _end_at(sum_range.upper, point)
        charge(2 * abs(upper - lower), "sampling the sum")
        forward = total(term(point, j) for j in range(lower, upper + 1))
        backward = total(term(point, j) for j in range(upper + 1, lower))
        sums.append(forward - backward)
    weights = combination(transpose(matrix), sums)
    if weights is None:
        raise UnsupportedError("the sampling solver found the sum outside the span of its target monomials")
    return Fit(summand, cofactor, sum_range, targets, points, matrix, sums, weights)


def _end_at(end: sp.Expr, point: GridPoint) -> int:
    constant = int(end.as_coeff_Add()[0])
    return constant + sum(weight * point[unknown] for unknown, weight in unknowns(end).items())
