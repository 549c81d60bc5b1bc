"""The values of contributors' sums and products: over integers, and over the roots of a polynomial."""

from __future__ import annotations

import sympy as sp

from ...api.cfinite import CFinite
from ...budget import charge
from ...errors import UnsupportedError, quote
from ...expressions.binding import substitute
from ...expressions.workarounds import held_over
from ...parsing.vocabulary import FUNCTIONS, power, product
from .functions import is_integral, is_whole
from .scope import Attempt

# Sums and products as contributors mean them: over the integers between the limits, while a binomial lasts.


def sum_or_product(kind: type, body: sp.Expr, variable: sp.Symbol, lower: sp.Expr, upper: sp.Expr) -> sp.Expr:
    """The ``Sum`` or ``Product`` of ``body`` over the integers from ``lower`` to ``upper``."""
    if lower == sp.oo or upper == -sp.oo or lower.has(sp.I) or upper.has(sp.I):
        raise UnsupportedError(f"{variable} cannot run from {quote(lower)} to {quote(upper)}")
    if lower == upper and is_whole(lower) and not lower.is_number:
        return substitute(body, {variable: lower})
    if kind is sp.Sum:
        lower, upper = _support(body, variable, lower, upper)
    limits = (variable, _round_limit("ceiling", lower), _round_limit("floor", upper))
    return held_over(sp.Sum, body, limits) if kind is sp.Sum else product(body, limits)


def geometric(series: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """``series``, as a fraction if it is a power series such as x^3 + x^5 + x^7 + ... ."""
    if not isinstance(series, sp.Sum) or len(series.limits) > 1:
        return series
    ((variable, lower, upper),) = series.limits
    base, exponent = series.function.as_base_exp()
    first, moving = exponent.as_independent(variable, as_Add=True)
    step = moving / variable
    if base != x or upper != sp.oo or not step.is_Integer or step <= 0:
        return series
    return power(x, first + step * lower) / (1 - power(x, step))


def _round_limit(direction: str, limit: sp.Expr) -> sp.Expr:
    return limit if limit.is_infinite or is_whole(limit) else FUNCTIONS[direction][0](limit)


def _support(body: sp.Expr, variable: sp.Symbol, lower: sp.Expr, upper: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The limits, with an infinite one moved to where a binomial factor leaves Pascal's triangle for good."""
    for margin in _margins(body) if lower.is_infinite or upper.is_infinite else ():
        rest, moving = margin.as_independent(variable, as_Add=True)
        slope = moving / variable
        if slope.is_Rational and slope < 0 and upper == sp.oo:
            upper = -rest / slope
        elif slope.is_Rational and slope > 0 and lower == -sp.oo:
            lower = -rest / slope
    if lower.is_infinite:
        raise UnsupportedError(f"the sum of {quote(body)} over {variable} has no evident lower limit")
    return lower, upper


def _margins(body: sp.Expr) -> list[sp.Expr]:
    """The k and n - k of each factor binomial(n, k). With a top such as -n or 1/2, it does not end."""
    margins = []
    for factor in sp.Mul.make_args(body):
        base, exponent = factor.as_base_exp()
        if isinstance(base, sp.binomial) and exponent.is_positive:
            top, bottom = base.args
            ends = is_whole(top) and any(not term.could_extract_minus_sign() for term in sp.Add.make_args(top))
            margins += [bottom, top - bottom] if ends else [bottom]
    return margins


# Maple's sums over the roots of a polynomial, as in Sum(f, alpha=RootOf(1-Z-Z^2)).
#
# The sum of the m-th powers of the roots is the trace of the companion matrix's m-th power: C-finite in m.

_HIGHEST_DEGREE = 30


def root_sum(body: sp.Expr, root: sp.Symbol, polynomial: sp.Expr, attempt: Attempt) -> sp.Expr:
    """The sum of ``body``, which is a combination of powers of ``root``, over the roots of ``polynomial``."""
    monic = _monic(polynomial)
    powers = CFinite.from_matrix(sp.Matrix.companion(monic), name=_name_of_power_sums(monic, attempt))
    terms = _powers(body, root)
    if not all(is_integral(exponent) for _, exponent in terms):
        raise UnsupportedError(f"{quote(body)} has a fractional power of {root}")
    return sp.Add(*(coefficient * powers(exponent) for coefficient, exponent in terms))


def _name_of_power_sums(monic: sp.Poly, attempt: Attempt) -> str:
    """A name that no other polynomial of the ``attempt`` has. A note says what it stands for."""
    coefficients = tuple(monic.all_coeffs())
    if coefficients not in attempt.polynomials:
        attempt.polynomials.append(coefficients)
    name = f"powersum{attempt.polynomials.index(coefficients) + 1}"
    attempt.notes.append(f"{name}(m) is the sum of the m-th powers of the roots of {quote(monic.as_expr())}")
    return name


def _monic(polynomial: sp.Expr) -> sp.Poly:
    if len(polynomial.free_symbols) == 1:
        (unknown,) = polynomial.free_symbols
        terms = _powers(polynomial, unknown)
        if all(factor.is_Rational and degree in range(_HIGHEST_DEGREE + 1) for factor, degree in terms):
            expanded = sp.Poly(sp.Add(*(factor * unknown**degree for factor, degree in terms)), unknown)
            if expanded.degree() > 0 and expanded.is_sqf:
                return expanded.monic()
    raise UnsupportedError(f"RootOf needs a small rational polynomial with simple roots, and not {quote(polynomial)}")


def _powers(expr: sp.Expr, root: sp.Symbol) -> list[tuple[sp.Expr, sp.Expr]]:
    """The coefficients and exponents of ``expr`` as a sum of powers of ``root``."""
    if not expr.has(root):
        return [(expr, sp.S.Zero)]
    if expr.is_Add:
        return [term for part in expr.args for term in _powers(part, root)]
    if expr.is_Mul:
        left, right = (_powers(part, root) for part in expr.as_two_terms())
        charge(1000 * len(left) * len(right), "multiplying out a sum over roots")
        return [(a * b, p + q) for a, p in left for b, q in right]
    base, exponent = expr.as_base_exp()
    if base != root or exponent.has(root):
        raise UnsupportedError(f"{quote(expr)} is not a power of {root}")
    return [(sp.S.One, exponent)]
