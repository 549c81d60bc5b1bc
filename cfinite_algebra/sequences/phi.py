"""The Φ-functions and the matrix M₀ of one sequence (Lemma 21): :doc:`/proofs/phi`."""

from __future__ import annotations

import sympy as sp

from ..errors import InvalidInputError, quote
from ..expressions.term import Definition
from ..ring import sources
from ..ring.ring import Ring
from ..ring.variables import Window
from ..simplify.rows import Values
from ..sums.greene_wilf.expansion import Phi, RootTable


def phi_functions(definition: Definition, n: sp.Expr) -> dict[tuple[sp.Expr, int], sp.Expr]:
    """Each Φ_h^root(n) as a form in the window at ``n``, in the order of the columns of M₀."""
    table = RootTable(Ring())
    values = Values(table)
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
    values = Values(table)
    columns = table.columns(sources.sequence_of_definition(table.ring, definition))
    size = len(columns)
    return sp.Matrix(size, size, lambda t, k: t ** columns[k].h * values.root(columns[k].root) ** t)
