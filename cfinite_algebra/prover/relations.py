"""Relations among monomials, dimensions, and the orders of a sum (§3.5, §4, §5, Corollaries 19 and 20).

All from exact values at enough points, with no root: :doc:`/proofs/samples`.
"""

from __future__ import annotations

from fractions import Fraction
from math import prod
from typing import NamedTuple

import sympy as sp

from ..algebra.matrices import nullspace, surely_invertible
from ..algebra.polynomial import Monomial, Polynomial, monomials, unit
from ..algebra.recurrence import root_products
from ..algebra.scalars import common_denominator
from ..algebra.univariate import discriminant
from ..budget import multisets, require
from ..domains import indices
from ..domains.indices import SumRange
from ..errors import InvalidInputError, quote
from ..expressions.binding import integer_symbols
from ..ring.normal_form import normal_form
from ..ring.order import Shape, shapes
from ..ring.ring import Ring, write_variable
from ..ring.roles import Roles
from ..ring.variables import RingSequence, Window
from ..sums.greene_wilf.sampling import Sampler, target_monomials


def relations_among(ring: Ring, targets: list[Monomial]) -> list[Polynomial]:
    """A basis of the combinations of ``targets`` that vanish at all integers."""
    if not targets:
        return []
    sampler = Sampler(ring)
    matrix = sampler.matrix(targets, sampler.points(targets))
    if len(matrix) == len(targets) and surely_invertible(matrix):
        return []
    relations = []
    for vector in nullspace(matrix).values():
        relation = Polynomial(dict(zip(targets, vector, strict=True)))
        relations.append(relation.times(common_denominator(vector)))
    return relations


def sum_targets(ring: Ring, summand: Polynomial, sum_range: SumRange, resonant: bool) -> list[Monomial]:
    """The target monomials of a sum. A single sequence gets ψ, as in Theorem 1."""
    windows = ring.variables.windows(summand)
    moving = {window.sequence for window in windows if window.form.has(sum_range.variable)}
    return target_monomials(ring, summand, sum_range, multiplier=resonant or len(moving) <= 1)


def window_monomials(term: sp.Expr, n: sp.Symbol, degrees: range, n_degree: int) -> tuple[Ring, list[Monomial]]:
    """1, n, …, n^n_degree, then the monomials of the given degrees in the window that starts at ``term``."""
    ring = Ring()
    uses = normal_form(ring, term, Roles.of([n], integer_symbols(term))).uses
    if len(uses) != 1 or not term.has(n):
        raise InvalidInputError(f"expected a sequence or one of its terms in {n}, not {quote(term)}")
    sequence, index = uses[0]
    form, shift = indices.split(index)
    slots = ring.variables.slots(Window(sequence, form), shift)
    count = n_degree + multisets(len(slots) + 1, max(degrees, default=0))
    require("monomials", count, "the number of monomials")
    found = [unit(ring.variables.number(n)) * k for k in range(n_degree + 1)]
    if slots:
        for degree in degrees:
            found += monomials(slots, degree)
    return ring, found


def hyperdiscriminant(ring: Ring, sequence: RingSequence, degree: int) -> sp.Expr:
    """The discriminant of the polynomial whose roots are the formal monomials of this degree in the roots."""
    products = root_products([(sequence.recurrence.characteristic, 1, degree)])
    return ring.field.to_expr(discriminant(products))


class OrderBounds(NamedTuple):
    """How long a recurrence a sum needs, by the paper's bounds and in truth."""

    #: Corollary 19: the number of target monomials.
    monomials: int
    #: Corollary 20, from the numbers of distinct roots.
    by_roots: int
    #: Corollary 20, from the orders alone.
    by_orders: int
    #: The order of the minimal recurrence.
    order: int
    #: Its coefficients.
    signature: tuple[sp.Expr, ...]


class _RootCount(NamedTuple):
    """A factor of a product, to the power ``degree``, as Corollary 20 counts it."""

    order: int
    distinct: int
    degree: int


def corollary_20(ring: Ring, summand: Polynomial, sum_range: SumRange) -> tuple[int, int]:
    """Both bounds, added over the products in ``summand``. A power of the variable is a factor with the root 1."""
    variable = sum_range.variable
    by_roots = by_orders = 0
    for shape, degree in shapes(ring, summand, variable, *sum_range.terms.free_symbols).items():
        for end in (sum_range.lower, sum_range.upper):
            factors = _moving_factors(shape, variable, end)
            is_absent = ring.variables.number(variable) not in summand.variables()
            if is_absent or not end.is_Integer or _holds_other_symbol(ring, summand, variable):
                factors.append(_RootCount(order=degree + 1, distinct=1, degree=1))
            excess = 1 + sum(f.degree * (Fraction(f.order, f.distinct) - 1) for f in factors)
            by_roots += int(prod(f.distinct**f.degree for f in factors) * excess)
            by_orders += prod(f.order**f.degree for f in factors)
    return by_roots, by_orders


def _moving_factors(shape: Shape, variable: sp.Symbol, end: sp.Expr) -> list[_RootCount]:
    """The factors of ``shape`` whose index is not a number at ``variable`` = ``end``."""
    factors = []
    for window, degree in shape:
        if not indices.at(window.form, variable, end).is_Integer:
            recurrence = window.sequence.recurrence
            distinct = sum(p.degree() for p, _ in recurrence.classes)
            factors.append(_RootCount(recurrence.order, distinct, degree))
    return factors


def _holds_other_symbol(ring: Ring, summand: Polynomial, variable: sp.Symbol) -> bool:
    """Whether ``summand`` has a variable that is neither a term nor ``variable``."""
    symbols = (write_variable(ring, v) for v in summand.variables() if not ring.variables.slot(v))
    return any(symbol != variable for symbol in symbols)
