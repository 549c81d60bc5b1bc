"""Relations among monomials, dimensions, and the orders of a sum (§3.5, §4, §5, Corollaries 19 and 20).

All from exact values at enough points, with no root: :doc:`/proofs/samples`.
"""

from __future__ import annotations

from fractions import Fraction
from math import prod
from typing import NamedTuple

import sympy as sp

from ..algebra.matrices import nullspace, surely_invertible
from ..algebra.monomials import Monomial, monomials, unit
from ..algebra.polynomial import Polynomial
from ..algebra.products import root_products
from ..algebra.scalars import common_denominator
from ..algebra.univariate import discriminant
from ..budget import multisets, require
from ..errors import InvalidInputError, shown
from ..paper.targets import Sampler, target_monomials
from ..terms.binding import integer_symbols
from ..windows import indices
from ..windows.order import shapes
from ..windows.reader import read
from ..windows.ring import Ring
from ..windows.roles import Roles
from ..windows.sequence import RingSequence
from ..windows.span import Span
from ..windows.variables import Window
from ..windows.writing import written


def relations_among(ring: Ring, targets: list[Monomial]) -> list[Polynomial]:
    """A basis of the combinations of ``targets`` that vanish at all integers."""
    if not targets:
        return []
    sampler = Sampler(ring)
    matrix = sampler.matrix(targets, sampler.points(targets))
    if len(matrix) == len(targets) and surely_invertible(matrix):
        return []
    vectors = nullspace(matrix).values()
    return [Polynomial(dict(zip(targets, v, strict=True))).times(common_denominator(v)) for v in vectors]


def sum_targets(ring: Ring, summand: Polynomial, span: Span, resonant: bool) -> list[Monomial]:
    """The target monomials of a sum. A single sequence gets ψ, as in Theorem 1."""
    moving = {window.sequence for window in ring.variables.windows(summand) if window.form.has(span.variable)}
    return target_monomials(ring, summand, span, multiplier=resonant or len(moving) <= 1)


def window_monomials(term: sp.Expr, n: sp.Symbol, degrees: range, n_degree: int) -> tuple[Ring, list[Monomial]]:
    """1, n, …, n^n_degree, then the monomials of the given degrees in the window that starts at ``term``."""
    ring = Ring()
    uses = read(ring, term, Roles.of([n], integer_symbols(term))).uses
    if len(uses) != 1 or not term.has(n):
        raise InvalidInputError(f"expected a sequence or one of its terms in {n}, not {shown(term)}")
    sequence, index = uses[0]
    form, shift = indices.split(index)
    slots = ring.variables.slots(Window(sequence, form), shift)
    require("monomials", n_degree + multisets(len(slots) + 1, max(degrees, default=0)), "the number of monomials")
    powers_of_n = [unit(ring.variables.number(n)) * k for k in range(n_degree + 1)]
    return ring, powers_of_n + [m for degree in degrees if slots for m in monomials(slots, degree)]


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


def corollary_20(ring: Ring, summand: Polynomial, span: Span) -> tuple[int, int]:
    """Both bounds, added over the products in ``summand``. A power of the variable is a factor with the root 1."""
    variable, by_roots, by_orders = span.variable, 0, 0
    for shape, degree in shapes(ring, summand, variable, *span.terms.free_symbols).items():
        for end in (span.lower, span.upper):
            moving = [(w.sequence.recurrence, k) for w, k in shape if not indices.at(w.form, variable, end).is_Integer]
            sizes = [(r.order, sum(p.degree() for p, _ in r.classes), k) for r, k in moving]
            outside = ring.variables.number(variable) not in summand.variables() or not end.is_Integer
            sizes += [(degree + 1, 1, 1)] if outside or _holds_other_symbol(ring, summand, variable) else []
            excess = 1 + sum(k * (Fraction(order, distinct) - 1) for order, distinct, k in sizes)
            by_roots += int(prod(distinct**k for _, distinct, k in sizes) * excess)
            by_orders += prod(order**k for order, _, k in sizes)
    return by_roots, by_orders


def _holds_other_symbol(ring: Ring, summand: Polynomial, variable: sp.Symbol) -> bool:
    return any(not ring.variables.slot(v) and written(ring, v) != variable for v in summand.variables())
