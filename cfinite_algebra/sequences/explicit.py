"""Explicit facts about one sequence: runs of terms, and its roots."""

from __future__ import annotations

import sympy as sp

from ..algebra import costs
from ..algebra.field import Field
from ..algebra.scalars import is_rational, size
from ..budget import afford, charge, require
from ..errors import UnsupportedError, quote
from ..expressions.term import Definition
from ..simplify.binet import polynomial_expr, radicals


def terms(definition: Definition, places: range) -> list[sp.Expr]:
    """The terms at the indices ``places``."""
    require("digits", (places.stop - places.start) // places.step, "the size of the terms")
    afford(20 * len(places), "listing the terms")
    if not places:
        return []
    lowest, highest = sorted((places[0], places[-1]))
    definition(sp.Integer(lowest))  # raises below the start of a late sequence
    field = Field()
    solution = definition.solution(field)
    last_size = size(solution.value(highest))
    require("digits", len(places) * last_size // 2, "the size of the terms")
    return [field.to_expr(solution.value(place)) for place in places]


def roots(definition: Definition) -> dict[sp.Expr, int]:
    """The characteristic roots with their multiplicities; 0 is one if the signature ends in 0."""
    field = Field()
    x = sp.Symbol("x")
    recurrence = definition.solution(field).recurrence
    zeros = len(definition.signature) - recurrence.order
    found = {sp.S.Zero: zeros} if zeros else {}
    for p, multiplicity in recurrence.classes:
        if p.degree() > 2 and not all(map(is_rational, p.coeffs())):
            raise UnsupportedError(
                f"{quote(definition.name)} has roots of degree {p.degree()} with irrational coefficients, which SymPy "
                "cannot name; use characteristic_polynomial or binet"
            )
        if p.degree() <= 2:
            own = radicals(field, p)
        else:
            charge(costs.root_isolation(p.degree()), "isolating the roots")
            own = sp.Poly(polynomial_expr(field, p, x), x).all_roots(radicals=False)
        found |= dict.fromkeys(own, multiplicity)
    return found
