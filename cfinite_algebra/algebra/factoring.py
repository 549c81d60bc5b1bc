"""Factoring of sparse polynomials, with the field's atoms treated as further variables."""

from __future__ import annotations

from collections.abc import Callable

from flint import fmpq_mpoly_ctx

from .polynomial import Polynomial, powers, unit
from .scalars import RESERVED, Scalar, is_rational

Terms = list[tuple[Scalar, list[tuple[int | None, int]]]]


def exponent_terms(x: Scalar) -> tuple[Terms, Terms]:
    """Numerator and denominator of an irrational ``x``, as (coefficient, [(atom, exponent)]); α is atom None."""
    top, bottom = (
        [
            (c, [(i - RESERVED if i else None, int(e)) for i, e in enumerate(exponents) if e])
            for exponents, c in p.terms()
        ]
        for p in (x.current().top, x.bottom)
    )
    return top, bottom


def flattened(value: Polynomial, variable_of: Callable[[int], int]) -> Polynomial:
    """``value`` with rational coefficients, where atom i of the field becomes ``variable_of(i)``.

    The coefficients must be free of denominators and of α.
    """
    parts = []
    for monomial, c in value.terms.items():
        if is_rational(c):
            parts.append(Polynomial({monomial: c}))
            continue
        terms = {}
        for exponents, number in c.current().top.terms():
            own = sum(int(e) * unit(variable_of(i)) for i, e in enumerate(exponents[RESERVED:]) if e)
            terms[monomial + own] = number
        parts.append(Polynomial(terms))
    return Polynomial.sum(parts)


def released(value: Polynomial, atom: int, variable: int) -> Polynomial:
    """``value`` with an atom of the field turned into ``variable``; unchanged if a denominator holds the atom."""
    parts = []
    for monomial, c in value.terms.items():
        if is_rational(c):
            parts.append(Polynomial({monomial: c}))
            continue
        if c.current().bottom.degrees()[RESERVED + atom]:
            return value
        top, generator = c.top, c.level.context.gens()[RESERVED + atom]
        while not top.is_zero():
            top, constant = divmod(top, generator)
            parts.append(Polynomial({monomial: c.level.fraction(constant, c.bottom)}))
            monomial += unit(variable)
    return Polynomial.sum(parts)


def irreducible_factors(value: Polynomial) -> tuple[Scalar, list[tuple[Polynomial, int]]]:
    """The content and the irreducible factors of a nonzero polynomial with rational coefficients."""
    variables = value.variables()
    if not variables:
        return value.coefficient(0), []
    terms = {}
    for monomial, c in value.terms.items():
        exponents = dict(powers(monomial))
        terms[tuple(exponents.get(v, 0) for v in variables)] = c
    content, factors = fmpq_mpoly_ctx.get(("x", len(variables)), "lex").from_dict(terms).factor()
    units = [unit(v) for v in variables]
    return content, [
        (Polynomial({sum(int(e) * u for e, u in zip(m, units, strict=True)): c for m, c in p.terms()}), int(count))
        for p, count in factors
    ]
