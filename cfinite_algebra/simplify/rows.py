"""The objects of Lemmas 21 to 23 as SymPy values, and the exact decision which root products equal 1."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from math import prod
from typing import NamedTuple, cast

import sympy as sp
from flint import acb, arb, fmpq, fmpq_poly

from ..algebra import costs
from ..algebra.enclosure import approximate_roots, root_balls
from ..algebra.field import Field
from ..algebra.polynomial import Variable
from ..algebra.radicals import polynomial_expr, radicals
from ..algebra.recurrence import Recurrence, root_products
from ..algebra.scalars import ONE, ZERO
from ..algebra.univariate import Univariate, product, univariate
from ..budget import charge, multisets
from ..errors import UnsupportedError
from ..ring.ring import expression, write_variable
from ..ring.variables import Window
from ..sums.greene_wilf.eulerian import eulerian_polynomials
from ..sums.greene_wilf.expansion import Expansion, Phi, Root, RootTable, Row, reduced_theta

_RootDegrees = tuple[tuple[Window, int], ...]


class ExpansionRow(NamedTuple):
    """One row of Lemma 23. It adds ``eulerian_b(s, theta) * coefficient`` to S, unless ``theta`` is 1."""

    #: The product of one tuple of roots, each to the power of its stride. It is literally 1 if the tuple is resonant.
    theta: sp.Expr
    s: int
    #: G_{r,s}: the Φ-functions of that tuple, as an expression in the summation variable.
    coefficient: sp.Expr


def eulerian_factor(s: int, x: sp.Expr) -> sp.Expr:
    """B_s(x) = A_s(x)/(1 − x)^(s+1), of Lemma 22."""
    return polynomial_expr(Field(), eulerian_polynomials(s + 1)[s], x) / (1 - x) ** (s + 1)


def approximations(field: Field, polynomial: Univariate) -> list[complex]:
    """The roots of a rational polynomial, in the order of their positions."""
    assert polynomial.rational is not None, "parameters have no values"
    if polynomial.degree() <= 2:
        return [complex(root) for root in radicals(field, polynomial)]
    return approximate_roots(polynomial.rational)


def exact_roots(field: Field, polynomial: Univariate) -> list[sp.Expr]:
    """The roots of a factor by their positions: radicals up to degree 2, then ``CRootOf``."""
    if polynomial.degree() <= 2:
        return radicals(field, polynomial)
    if polynomial.rational is None:
        raise UnsupportedError(
            f"the recurrence has roots of degree {polynomial.degree()} with irrational coefficients, "
            "which SymPy cannot name"
        )
    charge(1.5 * costs.root_isolation(polynomial.degree()), "isolating the roots")
    x = sp.Symbol("x")
    named = sp.Poly(polynomial_expr(field, polynomial, x), x).all_roots(radicals=False)
    values = {root: complex(_approximate_root(root)) for root in named}
    return [min(named, key=lambda root: abs(values[root] - near)) for near in approximations(field, polynomial)]


def _approximate_root(root: sp.Expr) -> sp.Expr:
    """``root`` in floating point. It may be a multiple of a ``CRootOf``, whose ``evalf`` is slow."""
    return root.xreplace({own: own.eval_approx(20) for own in root.atoms(sp.CRootOf)})


class ExactRoots:
    """Writes polynomials in roots and Φs with the exact roots."""

    def __init__(self, table: RootTable) -> None:
        self._table = table
        self._ring = table.ring
        self._roots: dict[Root, sp.Expr] = {}

    def root(self, root: Root) -> sp.Expr:
        if root not in self._roots:
            values = exact_roots(self._ring.field, root.polynomial)
            self._roots |= dict(zip(self._table.conjugates(root.polynomial), values, strict=True))
        return self._roots[root]

    def phi(self, phi: Phi) -> sp.Expr:
        """A Φ-function as a form in its window."""
        root = phi.column.root
        weights = self._table.weights(phi.window.sequence, phi.column)
        terms = []
        for weight, slot in zip(weights, self._ring.variables.slots(phi.window), strict=True):
            coefficient = expression(self._ring, weight, {root.variable: self.root(root)})
            is_radical = coefficient.is_number and root.polynomial.degree() == 2
            terms.append((sp.expand(coefficient) if is_radical else coefficient) * write_variable(self._ring, slot))
        return sp.Add(*terms)

    def rows(self, expansion: Expansion) -> list[ExpansionRow]:
        resonant = resonant_rows(self._table, expansion)
        images: dict[Variable, sp.Expr] = {name: self.phi(phi) for name, phi in expansion.phis.items()}
        images |= {phi.column.root.variable: self.root(phi.column.root) for phi in expansion.phis.values()}
        found = []
        for row in expansion.rows:
            theta = sp.S.One if row in resonant else theta_value(self._table, row, self.root)
            found.append(ExpansionRow(theta, row.s, expression(self._ring, row.braces, images)))
        return found


def theta_value(table: RootTable, row: Row, value_of: Callable[[Root], sp.Expr]) -> sp.Expr:
    """Θ of ``row``. A power of a quadratic root is multiplied out, so that equal products look the same."""
    field = table.ring.field
    scale, exponents = reduced_theta(table, row)
    factors = [field.to_expr(scale)]
    for root, exponent in exponents.items():
        if root.polynomial.degree() == 2:
            factors.append(polynomial_expr(field, Recurrence(root.polynomial).remainder(exponent), value_of(root)))
        else:
            factors.append(value_of(root) ** exponent)
    charge(500 * len(factors), "listing the root products")
    return sp.expand_mul(sp.Mul(*factors)) if exponents else factors[0]


def resonant_rows(table: RootTable, expansion: Expansion) -> set[Row]:
    """The rows whose Θ equals 1 for general parameters."""
    by_shape: dict[_RootDegrees, list[Row]] = {}
    for row in expansion.rows:
        by_shape.setdefault(_shape_of(row), []).append(row)
    found: set[Row] = set()
    for shape, rows in by_shape.items():
        found |= _resonant_of_shape(table, rows, _count_ones(shape, expansion.strides))
    return found


def _shape_of(row: Row) -> _RootDegrees:
    """How many factors ``row`` takes from each window."""
    degrees: dict[Window, int] = {}
    for window, _, times in row.picks:
        degrees[window] = degrees.get(window, 0) + times
    return tuple(degrees.items())


def _count_ones(shape: _RootDegrees, strides: Mapping[Window, int]) -> int:
    """How many tuples of this shape are resonant: the multiplicity of 1 as a root of all their products."""
    factors = []
    for window, count in shape:
        distinct = product(p for p, _ in window.sequence.recurrence.classes)
        factors.append((distinct, strides[window], count))
    products = root_products(factors)
    count = 0
    while products(ONE) == ZERO:
        products //= univariate([-1, 1])
        count += 1
    return count


def _resonant_of_shape(table: RootTable, rows: list[Row], count: int) -> set[Row]:
    """The resonant ``rows`` of one shape, of whose tuples at most ``count`` are resonant.

    Either that many are shown to be, or all but that many not to be.
    """
    if not count:
        return set()
    shown = {row for row in rows if _is_plainly_one(table, row)}
    if len({row.picks for row in shown}) == count:
        return shown
    possible = {row for row in rows if row in shown or not _is_plainly_not_one(table, row)}
    if possible == shown or (len({row.picks for row in possible}) == count and _is_every_tuple(table, rows)):
        return possible
    raise UnsupportedError("cannot tell which of the root products equal 1")


def _is_every_tuple(table: RootTable, rows: list[Row]) -> bool:
    """Whether no tuple of the shape has dropped out of the expansion, as it does when its Φs cancel."""
    sizes = [(len({column.root for column in table.columns(w.sequence)}), count) for w, count in _shape_of(rows[0])]
    return len({row.picks for row in rows}) == prod(multisets(roots, count) for roots, count in sizes)


def _is_plainly_one(table: RootTable, row: Row) -> bool:
    scale, exponents = reduced_theta(table, row)
    if not exponents:
        return scale == ONE
    if any(root.polynomial.degree() > 2 for root in exponents):
        return False
    field = table.ring.field
    value = theta_value(table, row, lambda root: radicals(field, root.polynomial)[root.position])
    return not Field().convert(value - 1)


def _is_plainly_not_one(table: RootTable, row: Row) -> bool:
    """True only if Θ of ``row`` is not 1. Ball arithmetic decides, which is rigorous at any precision."""
    scale, exponents = reduced_theta(table, row)
    if not exponents:
        return scale != ONE
    if any(root.polynomial.rational is None for root in exponents):
        return False
    if not isinstance(scale, fmpq):
        return bool(table.ring.field.atoms_of(scale))
    ball = acb(arb(scale))
    for root, exponent in exponents.items():
        ball *= _ball(table.ring.field, root) ** exponent
    return not (ball - 1).contains(0)


def _ball(field: Field, root: Root) -> acb:
    near = approximations(field, root.polynomial)[root.position]
    balls = root_balls(cast(fmpq_poly, root.polynomial.rational), 64)
    return min(balls, key=lambda ball: abs(complex(ball) - near))
