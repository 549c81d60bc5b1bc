"""Formulas for the terms of one sequence: Binet's, and the shortest that is found."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import sympy as sp

from ..algebra.recurrence import Solution
from ..algebra.scalars import is_rational, poles
from ..budget import portion
from ..errors import LimitError, UndefinedTermError
from ..expressions.binding import substitute
from ..expressions.term import CFiniteTerm, Definition, definition_of
from ..ring import sources
from ..ring.ring import Ring, expression
from ..ring.roles import Roles
from ..simplify.binet import binet
from ..sums.known_sequences import Hints, in_known_sequences
from ..sums.solver import RuleSolver
from .conditions import exceptional_values, may_vanish, nonzero_conditions
from .shortening import shorten_expression, shortest_of

# Binet's formula for one sequence, with its conditions and exceptional cases: :doc:`/proofs/phi`.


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


# The shortest formula that is found for one sequence: in its roots, in waves, or in sequences that are known.

#: The largest k for which a term such as F(k·n) is tried.
_REACH = 12


def closed_term(definition: Definition, n: sp.Symbol, known: Sequence[Definition]) -> sp.Expr:
    """The term at the integer ``n``, from the start on. Exceptional first terms and parameters have branches."""
    options = [piecewise_binet(definition, n, polar=True)]
    with suppress(LimitError), portion(0.5):
        options += [shorten_expression(option, "short") for option in dict.fromkeys(_in_known(definition, n, known))]
    return shortest_of(options)


def _in_known(definition: Definition, n: sp.Symbol, known: Sequence[Definition]) -> Iterator[sp.Expr]:
    """Formulas in the ``known`` sequences, each of which is preferred once.

    Only rational recurrences take part, so that no value of a parameter is exceptional.
    """
    solver = RuleSolver(definition(n), Roles.of([n], frozenset([n])))
    ring = solver.ring
    solution = definition.solution(ring.field)
    if not all(map(is_rational, solution.recurrence.signature)):
        return
    sequences = [sources.sequence_of_definition(ring, other) for other in known]
    usable = [s for s in sequences if s.least is None and all(map(is_rational, s.solution.initial))]
    usable = [s for s in usable if all(map(is_rational, s.recurrence.signature))]
    if n.is_nonnegative:  # SymPy's tribonacci has no other terms
        usable.append(sources.special(ring, sp.tribonacci))
    first = exceptional_branches(definition, solution, n)
    for preferred in usable:
        found = in_known_sequences(solver, solution, Hints([preferred, *usable], _REACH), n)
        if found is None:
            return
        yield sp.Piecewise(*first, (expression(ring, ring.normalise(found)), True))
