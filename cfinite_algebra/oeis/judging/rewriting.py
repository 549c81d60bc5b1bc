"""Rewriting a formula into an equal one that the prover can read: :doc:`/proofs/oeis`."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress

import sympy as sp

from ...api.cfinite import CFinite
from ...budget import charge
from ...domains.terms import expand_indices
from ...errors import InvalidInputError, UnsupportedError
from ...expressions.binding import RANGED, held_over, outer_parts, rebuild, substitute
from ...expressions.term import CFiniteTerm

#: A bound variable, with its limits.
Binding = tuple[sp.Symbol, sp.Expr, sp.Expr]

_MAX_PERIOD = 200
_MAX_POLYNOMIAL_ORDER = 24


def with_empty_ranges(expr: sp.Basic, around: Sequence[Binding] = ()) -> sp.Basic:
    """``expr`` with upper limits under which Karr's rule for a reversed range never applies."""
    if not expr.has(*RANGED):
        return expr
    if not isinstance(expr, RANGED):
        return rebuild(expr, [with_empty_ranges(argument, around) for argument in expr.args])
    body, variable, lower, upper = outer_parts(expr)
    body = with_empty_ranges(body, [*around, (variable, lower, upper)])
    lower, upper = (with_empty_ranges(limit, around) for limit in (lower, upper))
    if not (upper.is_infinite or lower.is_infinite or _exceeds_zero(upper - lower + 2, around)):
        upper = sp.Max(upper, lower - 1)
    return held_over(expr.func, body, (variable, lower, upper))


def _exceeds_zero(expr: sp.Expr, around: Sequence[Binding]) -> bool:
    """True only if ``expr`` > 0 whenever the bound variables lie between their limits."""
    expr = _without_rounding(expr)
    for variable, lower, upper in reversed(around):
        slope = expr.coeff(variable)
        if not slope.is_Rational or sp.expand(expr - slope * variable).has(variable):
            return False
        expr = _without_rounding(expr.xreplace({variable: lower if slope > 0 else upper}))
    return bool(expr.is_extended_positive)


def _without_rounding(expr: sp.Expr) -> sp.Expr:
    """A lower bound for ``expr`` in which no term is a multiple of a floor or a ceiling."""
    terms = []
    for term in sp.Add.make_args(sp.expand_mul(expr)):
        weight, rest = term.as_coeff_Mul()
        if isinstance(rest, (sp.floor, sp.ceiling)):
            numerator, denominator = rest.args[0].as_numer_denom()
            slack = 1 - 1 / denominator if numerator.is_integer and denominator.is_Integer else 1
            loses = isinstance(rest, sp.floor) == bool(weight > 0)
            term = weight * rest.args[0] - (abs(weight) * slack if loses else 0)
        terms.append(term)
    return sp.expand_mul(sp.Add(*terms))


def with_polynomials(expr: sp.Basic) -> sp.Basic:
    """``expr`` with a formula for each term of a sequence that is p(n) + (−1)ⁿ·q(n) for polynomials p and q."""
    if not expr.has(CFiniteTerm):
        return expr
    if isinstance(expr, RANGED):
        body, variable, lower, upper = outer_parts(expr)
        return held_over(expr.func, with_polynomials(body), (variable, *map(with_polynomials, (lower, upper))))
    if not isinstance(expr, CFiniteTerm):
        return rebuild(expr, map(with_polynomials, expr.args))
    index = sp.expand(with_polynomials(expr.index))
    sequence = CFinite(expr.name, expr.signature, expr.initial, expr.start)
    pair = _polynomials(sequence)
    if pair is None:
        return expr.func(*expr.args[:-1], index)
    plain, alternating = (polynomial.as_expr().xreplace({polynomial.gen: index}) for polynomial in pair)
    return plain + (-1) ** index * alternating


def _polynomials(sequence: CFinite) -> tuple[sp.Poly, sp.Poly] | None:
    """The p and q of a sequence whose roots are all ±1, and whose first terms are no exceptions."""
    x, order = sp.Dummy("x"), len(sequence.signature)
    numbers = (*sequence.signature, *sequence.initial)
    if order > _MAX_POLYNOMIAL_ORDER or len(sequence.initial) > order or not all(c.is_Rational for c in numbers):
        return None
    characteristic = sp.Poly([1, *(-c for c in sequence.signature)], x)
    if not (sp.Poly(x**2 - 1, x) ** order).rem(characteristic).is_zero:
        return None
    charge(1000 * order**2, "finding a polynomial")
    even, odd = (sp.interpolate([(i, sequence(i)) for i in range(first, 2 * order, 2)], x) for first in (0, 1))
    return sp.Poly((even + odd) / 2, x), sp.Poly((even - odd) / 2, x)


def halves_a_variable(expr: sp.Basic) -> bool:
    """Whether a binomial coefficient in a sum holds half of the sum's variable."""
    return any(_is_halved(total.function, limit[0]) for total in expr.atoms(sp.Sum) for limit in total.limits)


def _is_halved(body: sp.Expr, variable: sp.Symbol) -> bool:
    products = (product for binomial in body.atoms(sp.binomial) for product in binomial.atoms(sp.Mul))
    return any(product.has(variable) and product.as_coeff_Mul()[0].q == 2 for product in products)


def split_by_parity(expr: sp.Basic) -> sp.Basic:
    """``expr`` with each such finite sum as one over its even places and one over its odd ones.

    An empty range gives two empty ones, as long as its upper limit is just one below the lower.
    """
    if not expr.has(sp.Sum) or isinstance(expr, sp.Product):
        return expr
    if not isinstance(expr, sp.Sum):
        return rebuild(expr, map(split_by_parity, expr.args))
    body, variable, lower, upper = outer_parts(expr)
    if lower.is_infinite or upper.is_infinite or not _is_halved(body, variable):
        return expr
    parts = []
    for parity in (0, 1):
        part = expand_indices(substitute(body, {variable: 2 * variable + parity})).replace(sp.Pow, _power)
        first, last = sp.ceiling(sp.expand((lower - parity) / 2)), sp.floor(sp.expand((upper - parity) / 2))
        parts.append(part if part == 0 else held_over(sp.Sum, part, (variable, first, last)))
    return sp.Add(*parts)


def _power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """The power, without the even terms in an exponent of −1."""
    if base == -1:
        exponent = sp.Add(*(term for term in sp.Add.make_args(exponent) if not term.is_even))
    return base**exponent


def with_periodic_remainders(expr: sp.Basic, t: sp.Symbol) -> sp.Basic:
    """``expr`` for t ≥ 0, with a periodic sequence for what rounding takes from a rational C-finite term."""
    if isinstance(expr, (*RANGED, CFiniteTerm)) or not expr.has(sp.floor, sp.ceiling, sp.Mod):
        return expr
    expr = rebuild(expr, [with_periodic_remainders(argument, t) for argument in expr.args])
    with suppress(UnsupportedError, InvalidInputError):
        if isinstance(expr, sp.floor):
            return expr.args[0] - _fractional_part(expr.args[0], t)
        if isinstance(expr, sp.ceiling):
            return expr.args[0] + _fractional_part(-expr.args[0], t)
        if isinstance(expr, sp.Mod) and expr.args[1].is_Integer:
            return expr.args[1] * _fractional_part(expr.args[0] / expr.args[1], t)
    return expr


def _fractional_part(expr: sp.Expr, t: sp.Symbol) -> sp.Expr:
    sequence = CFinite.from_expression(expr, t)
    if not all(c.is_Integer for c in sequence.signature) or not all(v.is_Rational for v in sequence.initial):
        raise UnsupportedError("its fractional part is not plainly periodic")
    modulus = math.lcm(*(value.q for value in sequence.initial))
    whole = CFinite("r", sequence.signature, [modulus * value for value in sequence.initial], sequence.start)
    before, period = whole.period(modulus)
    if before + period > _MAX_PERIOD:
        raise UnsupportedError("the period of its fractional part is too long")
    values = [value % modulus / modulus for value in whole[whole.start : whole.start + before + period]]
    return CFinite("r", [0] * (period - 1) + [1], values, whole.start)(t)
