"""The empty ranges at which a formula does not give 0: :doc:`/proofs/parameters`."""

from __future__ import annotations

import sympy as sp

from ..errors import UndefinedTermError
from ..expressions.binding import replace_free, substitute
from ..expressions.term import CFiniteTerm
from ..sums.empty_ranges import EmptyRange, divisors_of, empty_ranges, empty_ranges_at_poles, is_identically_zero
from .problem import Problem


def missed_empty_ranges(problem: Problem, formula: sp.Expr) -> list[EmptyRange]:
    """Where the sum is empty, and ``formula`` may have another value, or may run backwards by dividing by 0."""
    if problem.argument is not None:
        return []
    if _may_start_without_value(problem):
        return empty_ranges(problem.sum_range, problem.integers)
    at_poles = empty_ranges_at_poles(problem.summand, problem.sum_range, problem.integers)
    return [empty for empty in at_poles if _may_differ_from_zero(problem, formula, empty)]


def _may_start_without_value(problem: Problem) -> bool:
    """Whether a range with two symbolic limits may lie where a term divides by a parameter, as x^k does for k < 0."""
    variable, lower, upper = problem.sum_range
    if lower.is_number or upper.is_number:
        return False
    steps = [(power.base, power.exp) for power in problem.summand.atoms(sp.Pow)]
    steps += [(term.signature[-1], term.index - term.start) for term in problem.summand.atoms(CFiniteTerm)]
    for ratio, count in steps:
        if count.has(variable) and ratio.free_symbols and ratio.is_zero is not False:
            counts = [replace_free(count, {variable: end}) for end in (lower, upper)]
            if not any(at_end.is_number or at_end.is_nonnegative for at_end in counts):
                return True
    return False


def _may_differ_from_zero(problem: Problem, formula: sp.Expr, empty: EmptyRange) -> bool:
    """False if ``formula`` is 0 there, or shows its pole by dividing as the summand does."""
    if empty.solution is None:
        return not set(divisors_of(problem.summand)) <= set(divisors_of(formula))
    try:
        return not is_identically_zero(substitute(formula, dict([empty.solution])), problem.integers)
    except UndefinedTermError:
        return False
