"""One weight times a C-finite summand: the sum over a whole line of Pascal's triangle, corrected at its ends."""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp

from ....algebra.polynomial import Polynomial
from ....budget import limit_in_force
from ....domains.conditions import SideConditions
from ....domains.indices import Place, SumRange
from ....errors import DivergenceError, UnsupportedError, quote
from ....expressions.binding import rename_variable
from ....functions import TRIGONOMETRIC
from ....proof.claims import ConditionalValue
from ....proof.tree import Evaluation, rule
from ...task import ChangeOfVariable, Restatement, Solver, Task, Termwise, shift_variable
from ..nested import normalise
from ..preperiod import SingleTerm, evaluate_terms, places_of, sum_term_by_term, trim_range
from ..series import RootTest, Series, sum_series
from .line import Clipped, Ends, Line
from .transform import Transform, centre, transform

#: Up to this many terms are simply added.
_DIRECT_TERMS = 61


class Correction(NamedTuple):
    """What one place adds to the sum over the whole line: a weight times a term, of either sign."""

    place: sp.Expr
    weight: Polynomial
    term: Polynomial


@rule
class BinomialSum(Evaluation):
    """The sum is that of weight·``summand`` along the ``whole`` of its ``line``, plus the ``corrections``."""

    page = "binomial"
    #: For a series, why it converges.
    convergence: RootTest | None
    #: The terms that the corrections put in.
    terms: tuple[SingleTerm, ...]
    line: Line
    summand: Polynomial
    whole: Transform
    corrections: tuple[Correction, ...]


class Support(Restatement):
    """The one part leaves out the places outside Pascal's triangle, where the weight is 0."""


def is_short(sum_range: SumRange, most: int = _DIRECT_TERMS) -> bool:
    """Whether ``sum_range`` has a fixed number of terms, and few enough to be simply added."""
    return bool(sum_range.terms.is_Integer and abs(sum_range.terms) <= most)


def sum_with_weight(solver: Solver, weight: sp.Expr, summand: sp.Expr, sum_range: SumRange) -> Evaluation:
    """Σ weight·summand over ``sum_range``."""
    task, variable = Task(weight * summand, sum_range), sum_range.variable
    most = limit_in_force("order") if summand.has(*TRIGONOMETRIC) else _DIRECT_TERMS  # sin(100x) is best left as it is
    if is_short(sum_range, most if weight.free_symbols <= {variable} else _DIRECT_TERMS):
        return sum_term_by_term(solver, task, places_of(sum_range))
    line = Line.of(weight, variable, solver.roles)
    if line.level.is_negative and sum_range.terms.is_Integer:
        return sum_term_by_term(solver, task, places_of(sum_range))
    if (shift := centre(line)) == 0:
        return _sum_along_line(solver, line, summand, sum_range, most)
    shifted, old = shift_variable(Task(summand, sum_range), shift)
    inside = solver.inside(shifted.sum_range.variable)
    line = Line.of(rename_variable(weight, variable, old), shifted.sum_range.variable, inside.roles)
    part = _sum_along_line(inside, line, shifted.summand, shifted.sum_range, most)
    return ChangeOfVariable.of(solver, task, [part], old=old)


def _sum_along_line(solver: Solver, line: Line, summand: sp.Expr, sum_range: SumRange, most: int) -> Evaluation:
    task = Task(line.weight * summand, sum_range)
    ends = Ends(solver, line)
    clipped = ends.clip(sum_range)
    conditions = SideConditions(bounds=clipped.bounds)
    if is_short(clipped.sum_range, most) and line.level.is_nonnegative and not clipped.strays:
        inside = sum_term_by_term(solver, Task(task.summand, clipped.sum_range), places_of(clipped.sum_range))
        return Support.of(solver, task, [inside], conditions)
    normal = normalise(solver, summand, clipped.sum_range)
    needed, bounds = normal.claim.right.split_bounds(line.variable)
    middle, edges, trimming = trim_range(summand, clipped.sum_range, bounds)
    needed = needed.under(conditions).without_value()
    needed += ConditionalValue(
        side_conditions=SideConditions(bounds=tuple(map(ends.sufficient_bound, trimming.bounds)))
    )
    if middle is None:
        total: Evaluation = sum_term_by_term(solver, task, (*edges, *(Place(1, stray) for stray in clipped.strays)))
    else:
        total = _sum_by_whole_line(ends, task, Task(summand, middle, value=normal.value), clipped, needed)
        needed = ConditionalValue()
    return Termwise.of(task, [normal], needed, total)


def _sum_by_whole_line(
    ends: Ends, task: Task, cofactor: Task, clipped: Clipped, found: ConditionalValue
) -> BinomialSum:
    """``cofactor`` is the summand without its weight, on the range where its normal form holds.

    ``found`` has the conditions so far.
    """
    solver, line, ring = ends.solver, ends.line, ends.solver.ring
    assert cofactor.value is not None, "it is in normal form"
    convergence = _prove_convergence(solver, line, cofactor) if clipped.sum_range.is_infinite else None
    if convergence is not None:
        found += convergence.conditions_of_value
    corrections, terms, needed = _corrections(ends, cofactor, cofactor.value, clipped)
    whole = transform(solver, cofactor.value, line)
    hidden = tuple(map(ring.field.to_expr, found.denominators(whole.hidden)))
    correction = Polynomial.sum(weight * term for _, weight, term in corrections)
    found += needed + whole.summed + ConditionalValue(correction, SideConditions(nonzero=hidden))
    return BinomialSum(task.equals(ring, found), convergence, terms, line, cofactor.value, whole, corrections)


def _corrections(
    ends: Ends, cofactor: Task, form: Polynomial, clipped: Clipped
) -> tuple[tuple[Correction, ...], tuple[SingleTerm, ...], ConditionalValue]:
    """Outside the range of ``cofactor``, its normal ``form`` is taken out of the whole sum, and true terms are put in.

    Gives the corrections, those terms, and the conditions of all that.
    """
    solver, whole, middle = ends.solver, clipped.sum_range, cofactor.sum_range
    weights = {}
    for direction, edge in ((-1, whole._replace(upper=middle.lower - 1)), (1, whole._replace(lower=middle.upper + 1))):
        for place in () if edge.is_infinite else edge.places():
            weights[place] = ends.weight_near_edge(direction, place.at)
    weights |= {Place(1, stray): ends.stray_weight(stray) for stray in clipped.strays}
    terms = evaluate_terms(solver, cofactor, tuple(weights))
    products = [(term.place.at, weights[term.place], term.contribution) for term in terms]
    for direction, at in ends.omitted_places(middle):
        taken_out = ConditionalValue(-solver.ring.at(form, whole.variable, at))
        products.append((at, ends.weight_near_edge(direction, at), taken_out))
    corrections = [Correction(at, weight.value, term.value) for at, weight, term in products]
    needed = ConditionalValue.total([factor.without_value() for _, *factors in products for factor in factors])
    return tuple(own for own in corrections if own.weight and own.term), terms, needed


def _prove_convergence(solver: Solver, line: Line, task: Task) -> RootTest:
    """On a line without end the weight is a polynomial, which does not affect convergence."""
    try:
        found = sum_series(solver, task)
    except DivergenceError:
        cause = f"the terms of the sum of {quote(line.weight * task.summand)} do not tend to 0"
        general = " for general values of its parameters" * bool(task.summand.free_symbols - {line.variable})
        if line.v.is_nonnegative:
            raise DivergenceError(f"{cause}{general}, so it diverges") from None
        raise UnsupportedError(f"where {quote(line.v)} ≥ 0, {cause}{general}") from None
    if not isinstance(found, Series):
        raise UnsupportedError(f"cannot decide whether the sum of {quote(line.weight * task.summand)} converges")
    return found.convergence
