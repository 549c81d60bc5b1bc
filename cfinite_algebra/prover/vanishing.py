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
from ..ring.order import order_bound
from ..ring.points import Point
from ..ring.ring import Ring
from .numeric import is_numeric, numeric_values


def vanishes(ring: Ring, value: Polynomial, variables: list[sp.Symbol]) -> bool:
    """Whether ``value`` is 0 at all integers.

    The variable that leaves the fewest windows is put in first, since terms cancel once they share a window.
    """
    if not value or not variables:
        return not value
    variable = min(variables, key=lambda symbol: _windows_left(ring, value, symbol))
    others = [other for other in variables if other != variable]
    instances = itertools.islice(_values(ring, value, variable), _order(ring, value, variable))
    return all(vanishes(ring, instance, others) for instance in instances)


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
    order = _order(ring, value, variable)
    values = _values(ring, value, variable)
    most = slack + 1 if len(others) == 1 else None
    failed = False
    for place in range(order + slack):
        if place >= order and not failed:
            return
        inner = failures(ring, next(values), others, point | {variable: sp.Integer(place)}, slack)
        for found in itertools.islice(inner, most):
            failed = True
            yield found


def _order(ring: Ring, value: Polynomial, symbol: sp.Symbol) -> int:
    order = order_bound(ring, value, symbol)
    require("monomials", order, f"the number of monomials that vary with {symbol.name}")
    return order


def _windows_left(ring: Ring, value: Polynomial, symbol: sp.Symbol) -> int:
    """How many windows ``value`` has once ``symbol`` is a number."""
    moved = {(sequence, ring.form_at(form, symbol, 0)[0]) for sequence, form in ring.variables.windows(value)}
    return sum(form != 0 for _, form in moved)


def _values(ring: Ring, value: Polynomial, symbol: sp.Symbol) -> Iterator[Polynomial]:
    """``value``, cleared of denominators, at ``symbol`` = 0, 1, 2, …."""
    value = value.times(common_denominator(value.terms.values()))
    if is_numeric(ring, value, symbol):
        yield from map(Polynomial.constant, numeric_values(ring, value, symbol))
        return
    columns = _in_variable(value, ring.variables.number(symbol))
    for place in itertools.count():
        here = Polynomial({m: column(ONE * place) for m, column in columns.items()})
        yield ring.at(here, symbol, place)


def _in_variable(value: Polynomial, variable: Variable) -> dict[Monomial, Univariate]:
    """``value`` as Σ cofactor·p(variable). High powers are evaluated much faster in this form."""
    columns = {}
    for cofactor, part in value.by_cofactor([variable]).items():
        exponents = range(part.degree() + 1)
        columns[cofactor] = univariate(part.coefficient(unit(variable) * k) for k in exponents)
    return columns
