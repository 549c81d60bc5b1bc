"""How long a recurrence a polynomial in windows needs, and which one: :doc:`/proofs/samples`."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from math import prod

import sympy as sp

from ..algebra.matrices import Vector
from ..algebra.polynomial import Polynomial, powers
from ..algebra.recurrence import minimal_polynomial, root_products
from ..algebra.scalars import Scalar, is_rational
from ..algebra.univariate import Univariate, factor, lcm, product, univariate
from ..budget import multisets, require
from ..domains import indices
from ..domains.conditions import SideConditions
from .normal_form import normal_form
from .ring import Ring, write_variable
from .roles import Roles
from .variables import Window

Shape = frozenset[tuple[Window, int]]


def shapes(ring: Ring, value: Polynomial, *symbols: sp.Symbol) -> dict[Shape, int]:
    """The degrees in the windows that move with ``symbols``, each with the highest power of them beside it."""
    moving = {w for w in ring.variables.windows(value) if w.form.has(*symbols)}
    own = {ring.variables.number(s) for s in symbols}
    found: dict[Shape, int] = {}
    for monomial in value.terms:
        shape = frozenset(pair for pair in ring.variables.shape(monomial).items() if pair[0] in moving)
        found[shape] = max(found.get(shape, 0), sum(e for v, e in powers(monomial) if v in own))
    return found


def dimension(shape: Shape) -> int:
    return prod(multisets(window.sequence.order, degree) for window, degree in shape)


def order_bound(ring: Ring, value: Polynomial, *symbols: sp.Symbol) -> int:
    """The dimension of a space of monomials that holds ``value`` and is closed under shifts of ``symbols``.

    In each of them, ``value`` obeys a recurrence of at most this order whose last coefficient is not 0.
    """
    found = shapes(ring, value, *symbols)
    return sum(dimension(shape) * multisets(len(symbols) + 1, degree) for shape, degree in found.items())


def spanning_monomials(ring: Ring, value: Polynomial, symbol: sp.Symbol) -> Iterator[Polynomial]:
    """The monomials that the order bound of ``value`` in ``symbol`` counts."""
    own = Polynomial.variable(ring.variables.number(symbol))
    for shape, degree in shapes(ring, value, symbol).items():
        choices = [
            itertools.combinations_with_replacement(ring.variables.slots(window), count)
            for window, count in sorted(shape, key=ring.place)
        ]
        for choice, power in itertools.product(itertools.product(*choices), range(degree + 1)):
            yield prod((Polynomial.variable(slot) for part in choice for slot in part), start=own**power)


def annihilator(ring: Ring, value: Polynomial, symbol: sp.Symbol) -> Univariate:
    """A characteristic polynomial of ``value`` as a sequence in ``symbol``, from the roots of its factors."""
    result = univariate([1])
    for shape, degree in shapes(ring, value, symbol).items():
        factors, multiplicity = [], degree + 1
        for window, count in shape:
            recurrence = window.sequence.recurrence
            distinct = product(p for p, _ in recurrence.classes)
            factors.append((distinct, int(indices.slope(window.form, symbol) or 0), count))
            multiplicity += count * (recurrence.multiplicity - 1)
        roots = product(p for p, _ in factor(root_products(factors)))
        require("order", roots.degree() * multiplicity, "the order of the recurrence")
        result = lcm(result, roots**multiplicity)
    return result


def values(ring: Ring, value: Polynomial, symbol: sp.Symbol, first: int, count: int) -> Vector:
    """``value`` at consecutive integers, as elements of K: the other symbols become parameters."""
    return [scalar(ring, ring.at(value, symbol, first + i)) for i in range(count)]


def scalar(ring: Ring, value: Polynomial) -> Scalar:
    """``value`` as an element of K, with its variables as atoms."""
    images = {v: Polynomial.constant(ring.field.convert(write_variable(ring, v))) for v in value.variables()}
    return value.substitute(images).constant_term()


def lift_scalar(ring: Ring, coefficient: Scalar, roles: Roles) -> tuple[Polynomial, SideConditions]:
    """The inverse of :func:`scalar`: the terms among the atoms of ``coefficient`` become variables again."""
    if is_rational(coefficient):
        return Polynomial.constant(coefficient), SideConditions()
    normal = normal_form(ring, ring.field.to_expr(coefficient), roles)
    return normal.value, normal.side_conditions + SideConditions(
        bounds=preperiod_bounds_of_coefficients(ring, [coefficient])
    )


def preperiod_bounds_of_coefficients(ring: Ring, coefficients: Iterable[Scalar]) -> tuple[sp.Expr, ...]:
    """Bounds under which the terms that :func:`scalar` made atoms are past the preperiods of their sequences."""
    atoms = {atom for c in coefficients for atom in ring.field.atoms_of(c)}
    with_preperiod = [v for v in ring.variables if ring.variables.preperiod_bounds([v])] if atoms else []
    return tuple(ring.variables.preperiod_bounds(v for v in with_preperiod if write_variable(ring, v) in atoms))


def minimal(ring: Ring, value: Polynomial, symbol: sp.Symbol) -> Univariate:
    """The minimal characteristic polynomial of ``value`` in ``symbol``: just the roots that are present."""
    bound = annihilator(ring, value, symbol)
    return minimal_polynomial(bound, values(ring, value, symbol, 0, bound.degree()))
