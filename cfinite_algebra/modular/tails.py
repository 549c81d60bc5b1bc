"""A late sequence at a far stride, rewritten in its tail: only a two-sided sequence can have a symbolic stride."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from ..algebra.field import Field
from ..derivation.problem import Problem
from ..domains import indices
from ..domains.ranges import SumRange
from ..expressions.binding import replace_free
from ..expressions.term import CFiniteTerm, define, definition_of
from .naming import NEAR


def with_two_sided_terms(problem: Problem) -> Problem:
    """The same sum, if it is a single one, with no late sequence at a far stride."""
    summand, sum_range = problem.summand, problem.sum_range
    if summand.has(sp.Sum, sp.Piecewise) or not sum_range.terms.is_Integer or sum_range.terms == 0:
        return problem
    images = {
        term: image for term in summand.atoms(CFiniteTerm) if (image := _as_two_sided_term(term, sum_range)) is not None
    }
    return replace(problem, summand=replace_free(summand, images), source=None) if images else problem


def _as_two_sided_term(term: CFiniteTerm, sum_range: SumRange) -> sp.Expr | None:
    """The tail, and a correction at each place of ``sum_range`` where ``term`` is exceptional."""
    variable, lower, upper = sum_range
    stride = indices.slope(term.index, variable)
    if stride is None or not stride.is_Integer or abs(stride) <= NEAR:
        return None
    field = Field()
    definition = definition_of(term)
    solution = definition.solution(field)
    if not solution.has_preperiod:
        return None
    signature = map(field.to_expr, solution.recurrence.signature)
    window = map(field.to_expr, solution.two_sided_terms(solution.valid_from, solution.recurrence.order))
    tail = define(definition.name, list(signature) or [1], list(window) or [0], solution.valid_from)
    first, last = (lower, upper) if sum_range.terms > 0 else (upper + 1, lower - 1)
    place = first if stride > 0 else last
    parts = [tail(term.index)]
    while first <= place <= last and (index := indices.at(term.index, variable, place)) < solution.valid_from:
        parts.append((definition(index) - tail(index)) * sp.KroneckerDelta(variable, place))
        place += sp.sign(stride)
    return sp.Add(*parts)
