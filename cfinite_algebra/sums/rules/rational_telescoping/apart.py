"""Sums of quotients that come to simpler ones: by their range, or by their terms."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from ....domains.ranges import SumRange
from ....errors import DivergenceError, UnsupportedError
from ....expressions.binding import index_of
from ....expressions.term import CFiniteTerm
from ....functions import SEQUENCES
from ...task import Solver, Summed, Task, join_parts, restate_sum
from .fractions import is_reciprocal


def may_divide(summand: sp.Expr, variable: sp.Symbol) -> bool:
    """An inner sum of quotients may leave one in the outer variable."""
    variables = [variable, *(own for total in summand.atoms(sp.Sum) for own in total.variables)]
    return any(is_reciprocal(power, variables) for power in summand.atoms(sp.Pow))


def forwards(solver: Solver, task: Task) -> Summed | None:
    """A range of known length that is empty or reversed."""
    variable, lower, upper = task.sum_range
    if task.sum_range.terms == 0:
        return restate_sum(solver, "The range is empty", task, [])
    if task.sum_range.terms.is_Integer and task.sum_range.terms < 0:
        turned = Task(-task.summand, SumRange(variable, upper + 1, lower - 1))
        reason = "A reversed sum is minus the sum over the integers between its limits"
        return restate_sum(solver, reason, task, [turned]) + solver.total(turned)
    return None


def by_terms(solver: Solver, task: Task) -> Summed | None:
    """None also where a part diverges or has no closed form, since the whole may do better."""
    variable, terms = task.sum_range.variable, sp.Add.make_args(task.summand)
    others = sp.Add(*(term for term in terms if not _is_quotient(term, variable)))
    if others not in (0, task.summand):
        with suppress(DivergenceError):
            return _apart(solver, task, [others, task.summand - others], "The quotients are summed apart")
        return None
    groups: dict[frozenset[object], sp.Expr] = {}
    for term in terms:
        below = _sequences_below(term, variable)
        groups[below] = groups.get(below, sp.S.Zero) + term
    if len(groups) > 1:
        with suppress(DivergenceError, UnsupportedError):
            return _apart(solver, task, groups.values(), "Terms with other sequences below the line are summed apart")
    return None


def _apart(solver: Solver, task: Task, summands: Iterable[sp.Expr], reason: str) -> Summed:
    parts = [replace(task, summand=summand) for summand in summands]
    return join_parts(solver, [restate_sum(solver, reason, task, parts), *map(solver.total, parts)])


def _is_quotient(term: sp.Expr, variable: sp.Symbol) -> bool:
    """Factorials below the line belong to other kinds of sum."""
    return may_divide(term, variable) and not any(own.has(variable) for own in term.atoms(sp.factorial, sp.binomial))


def _sequences_below(term: sp.Expr, variable: sp.Symbol) -> frozenset[object]:
    """Each by its name, with the symbols of its index."""
    divisors = sp.Tuple(*(power.base for power in term.atoms(sp.Pow) if is_reciprocal(power, [variable])))
    held = [own for own in divisors.atoms(CFiniteTerm, *SEQUENCES) if own.has(variable)]
    return frozenset((getattr(own, "name", own.func), frozenset(index_of(own).free_symbols)) for own in held)
