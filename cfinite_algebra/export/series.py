"""The steps for the nodes that sum a C-finite series, with or without a binomial weight."""

from __future__ import annotations

from collections.abc import Iterable

import sympy as sp

from ..algebra.field import Field
from ..algebra.polynomial import Polynomial
from ..algebra.univariate import Univariate
from ..domains import indices
from ..errors import UnsupportedError, quote
from ..expressions.binding import outer_parts
from ..ring.ring import Ring, expression
from ..sums.offsets import Offsets
from ..sums.rules.binomial.weighted import BinomialSum
from ..sums.rules.series import Series
from .steps import AsIndex, CheckerStep


def decay_step(node: Series, bounds: Iterable[sp.Expr]) -> CheckerStep:
    """The terms obey the recurrence of the root test wherever the ``bounds`` are at least 0."""
    variable = outer_parts(node.claim.left)[1]
    starts = dict.fromkeys(_first_place(bound, variable) for bound in bounds if bound.has(variable))
    polynomial = coefficients_of(node.ring.field, node.convergence.minimal)
    return CheckerStep("decay", variable, {"polynomial": polynomial, "from": list(map(AsIndex, starts))})


def column_step(node: BinomialSum, factor: sp.Expr) -> CheckerStep:
    """The step for ``factor`` times the weight, along a line in Pascal's triangle that has no end."""
    assert node.convergence is not None, "the sum is a series"
    line = node.line
    polynomial = coefficients_of(node.ring.field, node.convergence.minimal)
    places = {"start": AsIndex(line.sum_range.lower), "bottom": AsIndex(line.u), "level": AsIndex(line.v)}
    return CheckerStep("column", line.variable, {"polynomial": polynomial, "factor": factor, **places})


def beyond_preperiods(ring: Ring, value: Polynomial) -> sp.Expr:
    """``value`` in terms that are far enough out to obey their recurrences."""
    return expression(ring, Offsets.of(()).plain(ring, value))


def _first_place(bound: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """The least integer at which a ``bound`` that rises with ``variable`` is at least 0."""
    slope = indices.slope(bound, variable)
    if not slope or not slope.is_Integer:
        raise UnsupportedError(f"certificates do not cover the condition {quote(bound)} >= 0; use check() for it")
    root = indices.expand(-indices.at(bound, variable, 0) / slope)
    return root if slope == 1 else sp.ceiling(root)


def coefficients_of(field: Field, polynomial: Univariate) -> list[sp.Expr]:
    return list(map(field.to_expr, polynomial.coeffs()))
