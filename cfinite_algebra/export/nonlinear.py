"""A limit such as n·(n + 1)/2, in which no sum has a recurrence. The statement is made for any integer in its place."""

from __future__ import annotations

from collections.abc import Mapping

import sympy as sp

from ..algebra.polynomial import Polynomial
from ..domains import indices
from ..expressions.printing import text
from ..ring.ring import Ring, expression


def name_for(limit: sp.Expr, integers: frozenset[sp.Symbol]) -> sp.Symbol | None:
    """An integer symbol that is called as the limit is written, if that is a polynomial of a degree above 1."""
    polynomial = limit.args[0] if isinstance(limit, (sp.floor, sp.ceiling)) else limit
    if limit.is_number or not _is_polynomial(polynomial, integers) or sp.total_degree(polynomial) <= 1:
        return None
    return sp.Symbol(text(limit), integer=True)


def in_terms_of(name: sp.Symbol, limit: sp.Expr, expr: sp.Basic, integers: frozenset[sp.Symbol]) -> sp.Basic:
    """``expr`` with its polynomials reduced by ``limit`` = ``name``."""
    if not _is_polynomial(limit, integers):
        return expr.xreplace({limit: name})
    symbols = [*sorted(integers, key=sp.default_sort_key), name]

    def visit(part: sp.Basic) -> sp.Basic:
        if part.is_Atom or part.free_symbols.isdisjoint(limit.free_symbols):
            return part
        if _is_polynomial(part, integers):
            return sp.reduced(part, [indices.expand(limit) - name], *symbols, domain="QQ", order="grlex")[1]
        if part.is_Relational:  # SymPy would make n ≥ 0 true for a nonnegative n, which the checker must be told
            return part.func(*map(visit, part.args), evaluate=False)
        if part.is_Mul and (flat := sp.expand_mul(part, deep=False)) != part:
            return visit(flat)
        if part.is_Mul:
            polynomials, others = sp.sift(part.args, lambda factor: _is_polynomial(factor, integers), binary=True)
            return sp.Mul(visit(sp.Mul(*polynomials)), *map(visit, others))
        return part.func(*map(visit, part.args))

    return visit(expr)


def expression_with(ring: Ring, value: Polynomial, images: Mapping[sp.Basic, sp.Basic]) -> sp.Expr:
    """``value`` as an expression, with ``images`` for some parts of its integers and indices."""
    written = {}
    for variable in value.variables():
        if (slot := ring.variables.slot(variable)) is None:
            written[variable] = sp.sympify(ring.variables.symbol(variable)).xreplace(images)
        else:
            written[variable] = slot.window.sequence.term(slot.window.form.xreplace(images) + slot.shift)
    return expression(ring, value, written)


def _is_polynomial(expr: sp.Basic, integers: frozenset[sp.Symbol]) -> bool:
    """Whether it is one in the ``integers``, with rational coefficients."""
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer and expr.exp > 0):
        return all(_is_polynomial(part, integers) for part in expr.args)
    return bool(expr.is_Rational) or expr in integers
