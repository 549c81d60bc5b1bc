"""A polynomial in windows as a SymPy expression: the inverse of ``reader.py``."""

from __future__ import annotations

from collections.abc import Mapping

import sympy as sp

from ..algebra.expressions import are_independent, distinct_sum
from ..algebra.monomials import Variable, powers
from ..algebra.polynomial import Polynomial
from ..algebra.scalars import is_rational
from ..budget import charge
from ..domains.rounding import drop_needless_floors
from .ring import Ring


def write_variable(ring: Ring, variable: Variable) -> sp.Expr:
    """A variable, with the function that the user wrote."""
    slot = ring.variables.slot(variable)
    if slot is None:
        return drop_needless_floors(ring.variables.symbol(variable))
    charge(60 + 2 * slot.window.sequence.order, "writing the answer")
    return slot.window.sequence.term(drop_needless_floors(slot.window.form) + slot.shift)


def expression(ring: Ring, value: Polynomial, names: Mapping[Variable, sp.Expr] | None = None) -> sp.Expr:
    """``value`` as a sum of coefficients times monomials. ``names`` say how to write some of its variables."""
    names = names or {}
    bases = {v: names[v] if v in names else write_variable(ring, v) for v in value.variables()}
    terms = []
    for monomial, c in value.terms.items():
        factors = [(bases[variable], exponent) for variable, exponent in powers(monomial)]
        terms.append(ring.field.product(ring.field.to_expr(c), factors))
    if all(map(is_rational, value.terms.values())) and are_independent(list(bases.values())):
        return distinct_sum(terms)
    return sp.Add(*terms)
