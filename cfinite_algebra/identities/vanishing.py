"""Whether a polynomial in windows vanishes at all integers, by the order bound of :doc:`/proofs/samples`."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import sympy as sp

from ..algebra.monomials import unit
from ..algebra.polynomial import Polynomial
from ..algebra.scalars import ONE, common_denominator
from ..algebra.univariate import univariate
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
    order, failed = order_bound(ring, value, variable), False
    require("monomials", order, f"the number of monomials that vary with {variable.name}")
    own = ring.variables.number(
        variable
    )  # high powers of the variable are evaluated much faster as univariate polynomials
    columns = {
        cofactor: univariate(part.coefficient(unit(own) * k) for k in range(part.degree() + 1))
        for cofactor, part in value.by_cofactor([own]).items()
    }
    for place in range(order + slack):
        if place >= order and not failed:
            return
        here = Polynomial({cofactor: column(ONE * place) for cofactor, column in columns.items()})
        inner = failures(ring, ring.at(here, variable, place), others, point | {variable: sp.Integer(place)}, slack)
        for found in itertools.islice(inner, slack + 1 if len(others) == 1 else None):
            failed = True
            yield found
