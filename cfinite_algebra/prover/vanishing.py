"""Whether a polynomial in windows vanishes at all integers."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import sympy as sp
from flint import fmpq, fmpq_mat, fmpq_mpoly_ctx, fmpz_mat

from ..algebra import costs
from ..algebra.polynomial import Monomial, Polynomial, Variable, powers, unit
from ..algebra.scalars import ONE, all_rational, common_denominator, rational
from ..algebra.univariate import Univariate, univariate
from ..budget import charge, require
from ..ring.order import order_bound
from ..ring.points import Point
from ..ring.ring import Ring
from ..ring.variables import Window

# The values of a polynomial in windows at 0, 1, 2, …, where all of them are rational and FLINT can do the work.

#: A step of a window costs the square of its order, so longer ones are better read term by term.
_LONGEST_WINDOW = 12
_EVALUATING = "evaluating a polynomial"


def is_numeric(ring: Ring, value: Polynomial, symbol: sp.Symbol) -> bool:
    """Whether :func:`numeric_values` applies: ``value`` holds only rationals, ``symbol`` and terms at its multiples."""
    symbols = {ring.variables.symbol(variable) for variable in value.variables()}
    if not symbols <= {None, symbol} or not all_rational(list(value.terms.values())):
        return False
    for sequence, form in ring.variables.windows(value):
        stride, rest = form.as_coeff_Mul()
        if rest != symbol or not stride.is_Integer or not 0 < sequence.order <= _LONGEST_WINDOW:
            return False
        if not all_rational(sequence.recurrence.signature + sequence.solution.initial):
            return False
    return True


def numeric_values(ring: Ring, value: Polynomial, symbol: sp.Symbol) -> Iterator[fmpq]:
    """A reduced ``value``, other than 0, at ``symbol`` = 0, 1, 2, …."""
    windows = ring.variables.windows(value)
    variables = [ring.variables.number(symbol), *(v for window in windows for v in ring.variables.slots(window))]
    charge(len(value) * (2 + len(variables) / 4), _EVALUATING)
    terms = {}
    for monomial, coefficient in value.terms.items():
        degrees = dict(powers(monomial))
        terms[tuple(degrees.get(variable, 0) for variable in variables)] = rational(coefficient)
    polynomial = fmpq_mpoly_ctx.get(("x", len(variables)), "lex").from_dict(terms)
    exponents = fmpz_mat(list(terms))
    longest = max(coefficient.height_bits() for coefficient in terms.values())
    walks = [_walk(window) for window in windows]
    for place in itertools.count():
        point = [fmpq(place), *itertools.chain.from_iterable(map(next, walks))]
        _admit(exponents, longest, point)
        yield polynomial(*point)


def _walk(window: Window) -> Iterator[list[fmpq]]:
    """The terms of a window at 0, b, 2b, …, for its stride b."""
    sequence, stride = window.sequence, int(window.form.as_coeff_Mul()[0])
    order = sequence.order
    terms = list(map(rational, sequence.solution.two_sided_terms(0, order)))
    yield terms
    step = fmpq_mat([list(map(rational, sequence.recurrence.shift(stride + t))) for t in range(order)])
    weight = max(step.entries(), key=fmpq.height_bits)
    column = fmpq_mat(order, 1, terms)
    while True:
        charge(4 + order**2 * costs.rationals(weight, max(terms, key=fmpq.height_bits)), "stepping a recurrence")
        column = step * column
        terms = column.entries()
        yield terms


def _admit(exponents: fmpz_mat, coefficient_bits: int, point: list[fmpq]) -> None:
    """Account for the value at ``point`` of a polynomial that has a row of ``exponents`` for each monomial."""
    lengths = exponents * fmpz_mat(len(point), 1, [x.height_bits() for x in point])
    bits = int(max(lengths.entries()))
    require("digits", (bits + coefficient_bits) * 3 // 10, "the estimated size of a value")
    products = 1 if all(x.q == 1 for x in point) else 8  # fractions need gcds
    each = 0.2 + len(point) / 100 + products * costs.integers(bits, bits / 2 + coefficient_bits)
    charge(10 + len(point) + exponents.nrows() * each, _EVALUATING)


# Whether a polynomial in windows vanishes at all integers, by the order bound of :doc:`/proofs/samples`.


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
