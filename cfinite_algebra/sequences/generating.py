"""Rational generating functions, both ways: :doc:`/proofs/sequences`."""

from __future__ import annotations

import sympy as sp

from ..algebra.field import Field
from ..algebra.matrices import Vector, dot
from ..algebra.scalars import size
from ..algebra.univariate import T, Univariate, gcd, monic, product, univariate
from ..budget import require
from ..errors import InvalidInputError, quote
from ..expressions.term import Definition
from ..simplify.binet import polynomial_expr
from .conversion import evidence_in, from_values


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
