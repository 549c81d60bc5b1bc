"""Multiplying out and collecting like terms, as a reader would before proving an identity."""

from __future__ import annotations

from collections import defaultdict

import sympy as sp

from ..domains import indices
from ..domains.terms import TERMS


def multiplied_out(expr: sp.Expr) -> list[list[sp.Expr]]:
    """The terms of ``expr`` multiplied out, each as the list of its factors."""
    if expr.is_Add:
        return [product for term in expr.args for product in multiplied_out(term)]
    if expr.is_Mul:
        factors = list(expr.args)
    elif expr.is_Pow and expr.exp.is_Integer and expr.exp > 0 and not expr.base.is_Atom:
        factors = [expr.base] * int(expr.exp)
    else:
        return [[expr]]
    found: list[list[sp.Expr]] = [[]]
    for factor in factors:
        found = [[*product, *more] for more in multiplied_out(factor) for product in found]
    return found


def collect_terms(expr: sp.Expr) -> sp.Expr:
    """``expr`` multiplied out, with one power of a rational number for each integer in the exponents of a term."""
    return sp.Add(*map(_merge_powers, multiplied_out(expr)))


def _merge_powers(factors: list[sp.Expr]) -> sp.Expr:
    others = []
    bases: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.One)
    for factor in factors:
        is_exponential = factor.is_Pow and factor.base.is_Rational and factor.base != 0
        parts = indices.expand(factor.exp).as_coefficients_dict() if is_exponential else {}
        if not parts or not all(part.is_integer and c.is_Integer and abs(c) < 100 for part, c in parts.items()):
            others.append(factor)
            continue
        for part, count in parts.items():
            bases[part] *= factor.base**count
    return sp.Mul(*others, *(base**part for part, base in bases.items()))


def collect_sides(left: sp.Expr, right: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """An equivalent equation with coprime integer coefficients, in which no term is on both sides."""
    first, second = (collect_terms(side).as_coefficients_dict() for side in (left, right))
    difference = sp.Add(*(c * term for term, c in first.items()), *(-c * term for term, c in second.items()))
    weights = difference.primitive()[1].as_coefficients_dict()
    moved = [term for term in weights if term in second and not (term in first and term.has(*TERMS))]
    new_right = -sp.Add(*(weights[term] * term for term in moved))
    new_left = sp.Add(*(c * term for term, c in weights.items() if term not in moved))
    if new_right == 0:
        new_left, new_right = new_left.as_independent(*TERMS, as_Add=True)[::-1]
        new_right = -new_right
    return (-new_left, -new_right) if new_right.could_extract_minus_sign() else (new_left, new_right)
