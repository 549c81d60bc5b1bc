"""Whether a polynomial in windows vanishes at all integers, by the order bound of :doc:`/proofs/samples`."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import sympy as sp

from ..algebra.monomials import Monomial, Variable, unit
from ..algebra.polynomial import Polynomial
from ..algebra.scalars import ONE, common_denominator
from ..algebra.univariate import Univariate, univariate
from ..budget import require
from ..windows.order import order_bound
from ..windows.points import Point
from ..windows.ring import Ring


def failures(ring: Ring, value: Polynomial, variables: list[sp.Symbol], point: Point, slack: int) -> Iterator[Point]:
    """Points with ``value`` ≠ 0, small ones first. There are none only if ``value`` vanishes at all integers.

    Once there is one, the search goes ``slack`` places past the order bound to offer more.
    """
    if not value:
        return
    if not variables:
        yield point
        return
    variable, *others = variables
    value = value.times(common_denominator(value.terms.values()))
    order = order_bound(ring, value, variable)
    require("monomials", order, f"the number of monomials that vary with {variable.name}")
    columns = _in_variable(value, ring.variables.number(variable))
    most = slack + 1 if len(others) == 1 else None
    failed = False
    for place in range(order + slack):
        if place >= order and not failed:
            return
        here = Polynomial({m: column(ONE * place) for m, column in columns.items()})
        rest = ring.at(here, variable, place)
        inner = failures(ring, rest, others, point | {variable: sp.Integer(place)}, slack)
        for found in itertools.islice(inner, most):
            failed = True
            yield found


def _in_variable(value: Polynomial, variable: Variable) -> dict[Monomial, Univariate]:
    """``value`` as Σ cofactor·p(variable). High powers are evaluated much faster in this form."""
    columns = {}
    for cofactor, part in value.by_cofactor([variable]).items():
        exponents = range(part.degree() + 1)
        columns[cofactor] = univariate(part.coefficient(unit(variable) * k) for k in exponents)
    return columns
