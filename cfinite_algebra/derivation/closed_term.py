"""The shortest formula that is found for one sequence: in its roots, in waves, or in sequences that are known."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

import sympy as sp

from ..algebra.scalars import is_rational
from ..budget import portion
from ..errors import LimitError
from ..expressions.term import Definition
from ..ring import sources
from ..ring.roles import Roles
from ..ring.writing import expression
from ..sums.rules.binomial.naming import Hints, in_known_sequences
from ..sums.solver import Reduction
from .explicit_term import exceptional_branches, piecewise_binet
from .shortening import shorten_expression, shortest_of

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
    solver = Reduction(definition(n), Roles.of([n], frozenset([n])))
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
