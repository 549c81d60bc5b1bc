"""Factoring of sparse polynomials, with the field's atoms treated as further variables."""

from __future__ import annotations

from collections.abc import Callable

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from ..budget import charge
from .extension import RESERVED, irreducibles
from .polynomial import Monomial, Polynomial, Variable, powers, product_of, unit
from .scalars import FieldElement, Scalar, fraction, rational

#: Pairs (coefficient, [(position of an atom, exponent)]); α is the atom None.
Terms = list[tuple[fmpq, list[tuple[int | None, int]]]]


def exponent_terms(x: FieldElement) -> tuple[Terms, Terms]:
    """The numerator and the denominator of ``x``."""
    return _terms_of(x.newest().top), _terms_of(x.newest().bottom)


def _terms_of(polynomial: fmpq_mpoly) -> Terms:
    charge(len(polynomial) * (3 + polynomial.context().nvars() / 4), "going through a coefficient")
    terms: Terms = []
    for exponents, c in zip(polynomial.monoms(), polynomial.coeffs(), strict=True):
        terms.append((c, [(i - RESERVED if i else None, int(e)) for i, e in enumerate(exponents) if e]))
    return terms


def atoms_as_variables(value: Polynomial, variable_of: Callable[[int], Variable]) -> Polynomial:
    """``value`` with rational coefficients, where atom i of the field becomes ``variable_of(i)``.

    The coefficients must be free of denominators and of α.
    """
    parts = []
    for monomial, c in value.terms.items():
        if not isinstance(c, FieldElement):
            parts.append(Polynomial({monomial: c}))
            continue
        terms: dict[Monomial, Scalar] = {}
        for number, exponents in _terms_of(c.newest().top):
            own = product_of(unit(variable_of(i)) * e for i, e in exponents if i is not None)
            terms[monomial + own] = number
        parts.append(Polynomial(terms))
    return Polynomial.sum(parts)


def atom_as_variable(value: Polynomial, atom: int, variable: Variable) -> Polynomial:
    """``value`` with an atom of the field turned into ``variable``; unchanged if a denominator holds the atom."""
    parts = []
    for monomial, c in value.terms.items():
        if not isinstance(c, FieldElement):
            parts.append(Polynomial({monomial: c}))
            continue
        c = c.newest()
        if c.bottom.degrees()[RESERVED + atom]:
            return value
        for exponent, top in enumerate(c.extension.coefficients(c.top, RESERVED + atom)):
            parts.append(Polynomial({monomial + unit(variable) * exponent: fraction(c.extension, top, c.bottom)}))
    return Polynomial.sum(parts)


def irreducible_factors(value: Polynomial) -> tuple[fmpq, list[tuple[Polynomial, int]]]:
    """The content and the irreducible factors of a nonzero polynomial with rational coefficients."""
    variables = value.variables()
    if not variables:
        return rational(value.constant_term()), []
    terms = {}
    for monomial, c in value.terms.items():
        exponents = dict(powers(monomial))
        terms[tuple(exponents.get(v, 0) for v in variables)] = rational(c)
    content, factors = irreducibles(fmpq_mpoly_ctx.get(("x", len(variables)), "lex").from_dict(terms))
    return content, [(_from_flint(p, variables), int(count)) for p, count in factors]


def _from_flint(p: fmpq_mpoly, variables: list[Variable]) -> Polynomial:
    terms: dict[Monomial, Scalar] = {}
    for exponents, c in zip(p.monoms(), p.coeffs(), strict=True):
        terms[product_of(unit(v) * int(e) for v, e in zip(variables, exponents, strict=True))] = c
    return Polynomial(terms)
