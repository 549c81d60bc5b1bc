"""The order in which the terms of a sum are printed. It is our own, because SymPy's differs between its versions."""

from __future__ import annotations

from contextlib import suppress

import sympy as sp
from sympy.core.exprtools import decompose_power


def ordered_terms(total: sp.Expr) -> list[sp.Expr]:
    """By falling powers, and then by rising coefficients, as in x² + x + 1 + √2. But 1 − x is written so."""
    terms = list(sp.Add.make_args(total))
    if len(terms) == 2:
        for first, second in (terms, terms[::-1]):
            if _is_positive_number(first) and _is_negative_multiple(second):
                return [first, second]
    monomials = {term: _as_monomial(term) for term in terms}
    bases = sorted({base for _, exponents in monomials.values() for base in exponents}, key=sp.default_sort_key)

    def place(term: sp.Expr) -> tuple[list[int], bool, float, float]:
        coefficient, exponents = monomials[term]
        falling = [-exponents.get(base, 0) for base in bases]
        return falling, bool(coefficient.imag), coefficient.imag, coefficient.real

    return sorted(terms, key=place)


def _is_positive_number(term: sp.Expr) -> bool:
    return bool((term.is_Number or term.is_NumberSymbol) and term.is_positive)


def _is_negative_multiple(term: sp.Expr) -> bool:
    """Whether ``term`` is a negative number times one factor."""
    return bool(term.is_Mul and len(term.args) == 2 and term.args[0].is_Number and term.args[0].is_negative)


def _as_monomial(term: sp.Expr) -> tuple[complex, dict[sp.Expr, int]]:
    """The approximate product of the constant factors of ``term``, and the exponents of the others."""
    coefficient, exponents = complex(1), {}
    for factor in sp.Mul.make_args(term):
        if factor.is_number:
            with suppress(TypeError, ValueError):  # a constant without a numerical value counts as a variable
                coefficient *= complex(factor)
                continue
        base, exponent = decompose_power(factor)
        exponents[base] = exponent
    return coefficient, exponents
