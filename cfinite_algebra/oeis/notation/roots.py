"""Maple's sums over the roots of a polynomial, as in Sum(f, alpha=RootOf(1-Z-Z^2)).

The sum of the m-th powers of the roots is the trace of the m-th power of the companion matrix, which is C-finite in m.
"""

from __future__ import annotations

import sympy as sp

from ...api.cfinite import CFinite
from ...budget import charge
from ...errors import UnsupportedError, quote
from .choices import Attempt

ROOT_OF = sp.Function("RootOf")
_HIGHEST_DEGREE = 30


def is_integral(exponent: sp.Expr) -> bool:
    """Whether ``exponent`` is built from integers and symbols by sums and products."""
    if exponent.is_Add or exponent.is_Mul:
        return all(map(is_integral, exponent.args))
    return bool(exponent.is_Integer or exponent.is_Symbol)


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
