"""Ordinary and exponential generating functions."""

from __future__ import annotations

from itertools import product as pairs
from math import factorial
from typing import NoReturn

import sympy as sp

from ..algebra.field import Field
from ..algebra.matrices import Vector, dot
from ..algebra.radicals import polynomial_expr
from ..algebra.recurrence import minimal_polynomial
from ..algebra.scalars import ONE, Scalar, size
from ..algebra.univariate import T, Univariate, gcd, monic, padded_coefficients, product, univariate
from ..budget import charge, require
from ..domains import indices
from ..errors import InvalidInputError, quote
from ..expressions.term import Definition
from ..functions import TRIGONOMETRIC
from .conversion import evidence_in, from_values

# Rational generating functions, both ways: :doc:`/proofs/sequences`.


def generating_function(definition: Definition, x: sp.Symbol) -> sp.Expr:
    """Σ a(n)·xⁿ over n ≥ start, in lowest terms."""
    field = Field()
    solution = definition.solution(field)
    bottom = univariate(reversed(solution.recurrence.characteristic.coeffs()))
    series = univariate(solution.initial)
    top = univariate((bottom * series).coeffs()[: len(solution.initial)])
    common = gcd(bottom, top)
    common = univariate(c / common[0] for c in common.coeffs())
    numerator = polynomial_expr(field, top // common, x)
    denominator = polynomial_expr(field, bottom // common, x)
    return x**definition.start * numerator / denominator


def from_generating_function(function: sp.Expr, x: sp.Symbol, name: str) -> Definition:
    """The coefficients of a rational ``function`` of x, from x⁰ on, or from its lowest power if that is negative."""
    field = Field()
    top, bottom = _fraction(field, function, x)
    pole = next(k for k, c in enumerate(bottom.coeffs()) if c)
    bottom //= T**pole
    values: Vector = []
    lower = bottom.coeffs()[1:]
    digits = 0
    for k in range(max(top.degree() + 1, bottom.degree())):
        latest_first = values[: -len(lower) - 1 : -1]
        values.append((top[k] - dot(lower, latest_first)) / bottom[0])
        digits += size(values[-1])
        require("digits", digits, "the size of the first terms")
    characteristic = monic(univariate(reversed(bottom.coeffs())))
    return from_values(name, field, characteristic, values, -pole, evidence_in(function))


def _fraction(field: Field, expr: sp.Expr, x: sp.Symbol) -> tuple[Univariate, Univariate]:
    """Numerator and denominator in lowest terms."""
    one = univariate([1])
    if not expr.has(x):
        return univariate([field.convert(expr)]), one
    if expr == x:
        return T, one
    if expr.is_Pow and expr.exp.is_Integer:
        return _fraction_of_power(field, expr, x)
    if not (expr.is_Add or expr.is_Mul):
        raise InvalidInputError(f"the generating function is not rational in {x}: it holds {quote(expr)}")
    top = one if expr.is_Mul else univariate([])
    bottom = one
    for argument in expr.args:
        above, below = _fraction(field, argument, x)
        if expr.is_Mul:
            top *= above
        else:
            top = top * below + above * bottom
        bottom *= below
        if bottom.degree() > 0:
            common = gcd(bottom, top)
            top, bottom = top // common, bottom // common
        require("order", max(top.degree(), bottom.degree()), "the degree of the generating function")
    return top, bottom


def _fraction_of_power(field: Field, expr: sp.Pow, x: sp.Symbol) -> tuple[Univariate, Univariate]:
    """:func:`_fraction` for an integer power, refused beforehand if it would be too large."""
    top, bottom = _fraction(field, expr.base, x)
    if expr.exp <= 0:
        top, bottom = bottom, top
    count = abs(int(expr.exp))
    degree = max(top.degree(), bottom.degree())
    require("order", count * max(degree, 1), f"the degree of {quote(expr)}")
    each = max(map(size, top.coeffs() + bottom.coeffs())) + 1
    require("digits", count**2 * each * degree, f"the size of {quote(expr)}")
    if bottom.degree() < 0:
        raise InvalidInputError(f"{quote(expr)} divides by zero")
    return product([top] * count), product([bottom] * count)


# The sequence that has a given exponential generating function: :doc:`/proofs/taylor`.
#
# The shape of the function gives the roots of a recurrence, and its Taylor series gives the first terms.

#: For each c, the degree of the polynomial beside exp(c·x).
Rates = dict[sp.Expr, int]

_CONSTANT: Rates = {sp.S.Zero: 0}
_WORK_PER_RATE = 50


def from_exponential_generating_function(function: sp.Expr, x: sp.Symbol, name: str) -> Definition:
    """The coefficients of xⁿ/n! in ``function``."""
    field = Field()
    rates = _rates(function, x)
    bound = product(univariate([-field.convert(rate), ONE]) ** (degree + 1) for rate, degree in rates.items())
    series = _series(field, function, x, bound.degree())
    values = [c * factorial(n) for n, c in enumerate(padded_coefficients(series, bound.degree()))]
    minimal = minimal_polynomial(bound, values)
    return from_values(name, field, minimal, values[: minimal.degree()], 0, evidence_in(function))


def _refuse(part: sp.Expr, x: sp.Symbol) -> NoReturn:
    raise InvalidInputError(
        f"the exponential generating function holds {quote(part)}; it must be a polynomial in {quote(x)} "
        f"and in exp, sin, cos, sinh and cosh of linear functions of {quote(x)}"
    )


def _rate(node: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """The c of a trigonometric term at c·x + d, or of a power that is a multiple of exp(c·x)."""
    base, argument = (sp.E, node.args[0]) if isinstance(node, TRIGONOMETRIC) else node.as_base_exp()
    slope = indices.slope(argument, x)
    if base.has(x) or base.is_zero or not argument.has(x) or slope is None:
        _refuse(node, x)
    return slope * sp.log(base)


def _is_product(expr: sp.Expr) -> bool:
    return bool(expr.is_Pow and expr.exp.is_Integer and expr.exp > 0)


def _rates(expr: sp.Expr, x: sp.Symbol) -> Rates:
    if not expr.has(x):
        return _CONSTANT
    if expr == x:
        return {sp.S.Zero: 1}
    if expr.is_Add:
        return _add_rates([pair for term in expr.args for pair in _rates(term, x).items()])
    if expr.is_Mul:
        return _multiply_rates([_rates(factor, x) for factor in expr.args])
    if _is_product(expr):
        require("order", int(expr.exp), f"the degree of {quote(expr)}")
        return _multiply_rates([_rates(expr.base, x)] * int(expr.exp))
    rate = sp.expand_mul(_rate(expr, x) * (sp.I if isinstance(expr, (sp.sin, sp.cos)) else 1))
    return {rate: 0, -rate: 0} if isinstance(expr, TRIGONOMETRIC) else {rate: 0}


def _add_rates(terms: list[tuple[sp.Expr, int]]) -> Rates:
    found: Rates = {}
    for rate, degree in terms:
        found[rate] = max(degree, found.get(rate, 0))
    require("order", len(found) + sum(found.values()), "the order of the recurrence")
    return found


def _multiply_rates(factors: list[Rates]) -> Rates:
    found = _CONSTANT
    for rates in factors:
        charge(_WORK_PER_RATE * len(found) * len(rates), "multiplying out the generating function")
        found = _add_rates([(a + b, found[a] + rates[b]) for a, b in pairs(found, rates)])
    return found


def _series(field: Field, expr: sp.Expr, x: sp.Symbol, count: int) -> Univariate:
    """The first ``count`` terms of the Taylor series."""
    if not expr.has(x):
        return univariate([field.convert(expr)])
    if expr == x:
        return T
    if expr.is_Add:
        return sum((_series(field, term, x, count) for term in expr.args), univariate([]))
    if not (expr.is_Mul or _is_product(expr)):
        return _elementary(field, expr, x, count)
    if expr.is_Mul:
        factors = [_series(field, factor, x, count) for factor in expr.args]
    else:
        factors = [_series(field, expr.base, x, count)] * int(expr.exp)
    result = univariate([1])
    for factor in factors:
        result = univariate((result * factor).coeffs()[:count])
    return result


def _elementary(field: Field, node: sp.Expr, x: sp.Symbol, count: int) -> Univariate:
    """The series of a power or a trigonometric term f. Its second derivative is a fixed multiple of f."""
    rate = field.convert(_rate(node, x))
    ratio = -rate * rate if isinstance(node, (sp.sin, sp.cos)) else rate * rate
    terms: list[Scalar] = [field.convert(part.xreplace({x: sp.S.Zero})) for part in (node, node.diff(x))]
    for n in range(2, count):
        terms.append(terms[-2] * ratio / (n * (n - 1)))
    return univariate(terms[:count])
