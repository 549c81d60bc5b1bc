"""Explicit facts about one sequence: runs of terms, its roots, its Φ-functions and M₀."""

from __future__ import annotations

import sympy as sp

from ..algebra import costs
from ..algebra.field import Field
from ..algebra.radicals import polynomial_expr, radicals
from ..algebra.scalars import is_rational, size
from ..budget import afford, charge, require
from ..errors import InvalidInputError, UnsupportedError, quote
from ..expressions.term import Definition
from ..ring import sources
from ..ring.ring import Ring
from ..ring.variables import Window
from ..simplify.rows import ExactRoots
from ..sums.greene_wilf.expansion import Phi, RootTable

# Explicit facts about one sequence: runs of terms, and its roots.


def terms(definition: Definition, places: range) -> list[sp.Expr]:
    """The terms at the indices ``places``."""
    require("digits", (places.stop - places.start) // places.step, "the size of the terms")
    afford(20 * len(places), "listing the terms")
    if not places:
        return []
    lowest, highest = sorted((places[0], places[-1]))
    definition(sp.Integer(lowest))  # raises below the start of a sequence with a preperiod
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


# The Φ-functions and the matrix M₀ of one sequence (Lemma 21): :doc:`/proofs/phi`.


def phi_functions(definition: Definition, n: sp.Expr) -> dict[tuple[sp.Expr, int], sp.Expr]:
    """Each Φ_h^root(n) as a form in the window at ``n``, in the order of the columns of M₀."""
    table = RootTable(Ring())
    values = ExactRoots(table)
    window = Window(sources.sequence_of_definition(table.ring, definition), n)
    solution = window.sequence.solution
    if solution.has_preperiod and (n - solution.valid_from).is_negative:
        name, first = quote(definition.name), solution.valid_from
        raise InvalidInputError(
            f"{name} obeys its recurrence only from the index {first} on, so phi needs n >= {first}"
        )
    columns = table.columns(window.sequence)
    return {(values.root(column.root), column.h): values.phi(Phi(window, column)) for column in columns}


def m0_matrix(definition: Definition) -> sp.Matrix:
    """Row t has tʰrᵗ in the column of the root r and of h."""
    table = RootTable(Ring())
    values = ExactRoots(table)
    columns = table.columns(sources.sequence_of_definition(table.ring, definition))
    size = len(columns)
    return sp.Matrix(size, size, lambda t, k: t ** columns[k].h * values.root(columns[k].root) ** t)
