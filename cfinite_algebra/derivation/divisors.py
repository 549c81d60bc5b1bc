"""Where a summand divides by 0 and its formula does not show it: :doc:`/proofs/parameters`.

The sum has no value there, so the formula gets a condition; unless the range is empty, which gets the branch 0.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress

import sympy as sp

from ..algebra.field import Field
from ..algebra.scalars import ONE, poles
from ..domains import indices
from ..domains.conditions import is_never_zero
from ..errors import UndefinedTermError
from ..expressions.binding import replace_free, substitute
from ..expressions.term import CFiniteTerm
from ..expressions.workarounds import held_sum
from ..proof.tree import Evaluation
from ..sums.empty_ranges import (
    EmptyRange,
    common_divisors,
    divisors_of,
    empty_ranges,
    empty_ranges_at_poles,
    is_identically_zero,
)
from .conditions import exclusions, follows_from
from .general import GeneralFormula
from .problem import Problem


def hidden_conditions(problem: Problem, general: GeneralFormula) -> list[sp.Basic]:
    """The conditions for the divisors of the summand that the formula and its own conditions do not show."""
    nonzero = exclusions(_cancelled_divisors(problem, general), problem).conditions
    ranges = empty_ranges(problem.sum_range, problem.integers) if nonzero and problem.argument is None else []
    needed = [condition for condition in nonzero if not any(_excludes_only(condition, empty) for empty in ranges)]
    return [*needed, *_stride_conditions(problem)]


def _excludes_only(condition: sp.Basic, empty: EmptyRange) -> bool:
    """Whether ``condition`` says just that the range is not ``empty``."""
    return isinstance(condition, sp.Ne) and bool(sp.cancel((condition.lhs - condition.rhs) / empty.factor).is_Rational)


def _cancelled_divisors(problem: Problem, general: GeneralFormula) -> list[sp.Expr]:
    """The irreducible constant factors that the summand divides by, and the formula does not."""
    whole = held_sum(problem.summand, problem.sum_range)
    parameters = whole.free_symbols
    divisors = common_divisors(whole) + _divisors_of_branches_taken(whole, general.total)
    shown = divisors_of(sp.Tuple(general.formula, *general.others)) if divisors else []
    missing = [divisor for divisor in divisors if divisor not in shown and divisor.free_symbols & parameters]
    if not missing:
        return []
    field = Field()
    known = _irreducible_factors(field, [*shown, *general.nonzero])
    cancelled = [factor for factor in _irreducible_factors(field, missing) if factor not in known]
    constant = [factor for factor in cancelled if factor.free_symbols and factor.free_symbols <= parameters]
    return [factor for factor in constant if not (is_never_zero(factor) or follows_from(factor, known))]


def _divisors_of_branches_taken(whole: sp.Sum, total: Evaluation) -> list[sp.Expr]:
    """The constant divisors within a Piecewise that ``total`` has met in summing ``whole``."""
    inside = divisors_of(sp.Tuple(*whole.atoms(sp.Piecewise)))
    constant = [divisor for divisor in inside if divisor.free_symbols <= whole.free_symbols]
    return [divisor for divisor in constant if total.ring.field.convert(divisor) in total.claim.right.divisors]


def _irreducible_factors(field: Field, divisors: Iterable[sp.Expr]) -> list[sp.Expr]:
    values = [field.convert(divisor) for divisor in dict.fromkeys(divisors)]
    return [field.to_expr(prime) for value in values if value for prime in poles([ONE / value])]


def _stride_conditions(problem: Problem) -> Iterator[sp.Basic]:
    """The formula for Σ x^(mk) holds x^m, which divides by x if m < 0. The term at k = 0 does not."""
    variable = problem.sum_range.variable
    for power in [] if problem.sum_range.is_infinite else sp.ordered(problem.summand.atoms(sp.Pow)):
        stride = indices.slope(power.exp, variable)
        if stride is None or stride.is_number or not stride.is_real or power.base.is_number:
            continue
        condition = sp.Ne(power.base, 0) | (stride >= 0)
        if (
            condition is not sp.true
            and condition.free_symbols <= held_sum(problem.summand, problem.sum_range).free_symbols
        ):
            yield condition


def missed_empty_ranges(problem: Problem, formula: sp.Expr, hidden: Iterable[sp.Basic]) -> list[EmptyRange]:
    """Where the sum is empty, and ``formula`` may have another value or none, or a ``hidden`` condition fails."""
    if problem.argument is not None:
        return []
    if _may_start_without_value(problem):
        return empty_ranges(problem.sum_range, problem.integers)
    at_poles = empty_ranges_at_poles(problem.summand, problem.sum_range, problem.integers)
    return [empty for empty in at_poles if _may_differ_from_zero(problem, formula, empty) or fails_at(hidden, empty)]


def fails_at(conditions: Iterable[sp.Basic], empty: EmptyRange) -> bool:
    """True only if one of the ``conditions`` is false where the range is ``empty``."""
    if empty.solution is None:
        return False
    for condition in conditions:
        with suppress(UndefinedTermError):
            if substitute(condition, dict([empty.solution])) is sp.false:
                return True
    return False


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
