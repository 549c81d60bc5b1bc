"""Binet's formula for one sequence, with its conditions and exceptional cases: :doc:`/proofs/phi`."""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp

from ..algebra.scalars import poles
from ..algebra.solution import Solution
from ..errors import UndefinedTermError
from ..expressions.binding import substitute
from ..expressions.term import CFiniteTerm, Definition, definition_of
from ..ring import sources
from ..ring.ring import Ring
from ..simplify.binet import binet
from .conditions import exceptional_values, may_vanish, nonzero_conditions


class Explicit(NamedTuple):
    """A term in powers of the roots, which is right where each key of ``conditions`` is not zero."""

    #: With a branch for each exceptional first term.
    formula: sp.Expr
    conditions: dict[sp.Expr, sp.Basic]


def exceptional_branches(definition: Definition, solution: Solution, n: sp.Symbol) -> list[tuple[sp.Expr, sp.Basic]]:
    """The branches of a Piecewise for the first terms, which the recurrence of ``solution`` does not give."""
    return [(definition(sp.Integer(i)), sp.Eq(n, i)) for i in range(solution.start, solution.valid_from)]


def general_binet(definition: Definition, n: sp.Symbol, *, polar: bool = False) -> Explicit:
    """The formula for general parameters. Where the definition itself has a pole, no condition is needed."""
    ring = Ring()
    sequence = sources.sequence_of_definition(ring, definition)
    solution = sequence.solution
    formula, coefficients = binet(ring, ring.term(sequence, n), polar=polar)
    own = poles(solution.recurrence.signature + solution.initial)
    factors = [ring.field.to_expr(p) for p in poles(coefficients) if p not in own]
    first = exceptional_branches(definition, solution, n)
    return Explicit(sp.Piecewise(*first, (formula, True)), nonzero_conditions(filter(may_vanish, factors)))


def piecewise_binet(definition: Definition, n: sp.Symbol, *, polar: bool = False) -> sp.Expr:
    """The formula for all parameters. Exceptional ones without a branch of their own keep the term itself."""
    formula, conditions = general_binet(definition, n, polar=polar)
    if not conditions:
        return formula
    pieces = [(formula, sp.And(*conditions.values()))]
    exceptions, complete = exceptional_values(list(conditions))
    for name, value in exceptions:
        try:
            term = substitute(definition(n), {name: value})
        except UndefinedTermError:
            continue
        assert isinstance(term, CFiniteTerm), "its index is still a symbol"
        pieces.append((piecewise_binet(definition_of(term), n, polar=polar), sp.Eq(name, value)))
    covered = complete and len(pieces) == 1 + len(exceptions)
    last = pieces.pop()[0] if covered else definition(n)
    return sp.Piecewise(*pieces, (last, True))
