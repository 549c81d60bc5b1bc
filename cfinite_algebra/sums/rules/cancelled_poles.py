"""Poles of a summand that vanish when its inner sums are closed: :doc:`/proofs/nested`.

Σ j/i over j = 0..i is (i + 1)/2, which no longer shows that the term at i = 0 has no value.
"""

from __future__ import annotations

import sympy as sp

from ...domains import indices
from ...errors import UnsupportedError
from ...proof.tree import Evaluation
from ...ring.quotients import Divisor, read_quotient
from ..empty_ranges import common_divisors, divisors_of
from ..task import Solver, Task
from .nested import close_sums
from .preperiod import SingleTerms, evaluate_terms, trim_range
from .rational_telescoping import poles


class _PoleFreeTask(Task):
    """A sum whose range is known to avoid the cancelled poles."""


def sum_between_cancelled_poles(solver: Solver, task: Task) -> Evaluation | None:
    """The rule that cuts the range at such poles, as for a quotient. The terms that are cut off are added."""
    variable = task.sum_range.variable
    if task.value is not None or isinstance(task, _PoleFreeTask) or not task.summand.has(sp.Sum):
        return None
    varying = [divisor for divisor in common_divisors(task.summand) if variable in divisor.free_symbols]
    if not varying:
        return None
    try:
        closed, _, needed = close_sums(solver, task.summand)
    except UnsupportedError:  # the other order of summation may do, and then keeps the divisors
        return None
    _, known_bounds = needed.split_bounds(variable)
    cancelled = [factor for divisor in varying for factor in _cancelled_factors(solver, divisor, closed)]
    located = [poles.locate_zeros(solver, factor, task.sum_range) for factor in dict.fromkeys(cancelled)]
    found = poles.Poles(tuple(_zeros_within(own, known_bounds, variable) for own in located), ())
    bounds = poles.bounds(found, task.sum_range)
    if not bounds and all(own.proof is not None for own in located):
        return None
    poles.require_no_pole(task.summand, task.sum_range, found.summand, known_bounds)
    middle, edges, conditions = trim_range(task.summand, task.sum_range, bounds)
    terms = evaluate_terms(solver, task, edges)
    if middle is None:
        return SingleTerms.of(solver, task, terms)
    rest = solver.evaluate(_PoleFreeTask(task.summand, middle))
    return SingleTerms.of(solver, task, terms, rest, conditions + poles.conditions(solver.ring, found, middle))


def _cancelled_factors(solver: Solver, divisor: sp.Expr, closed: sp.Expr) -> tuple[Divisor, ...]:
    """The varying factors of ``divisor``, unless it is never 0 or the ``closed`` summand still divides by it."""
    written = close_sums(solver, divisor).expr
    if written in divisors_of(closed) or written.is_zero is False or isinstance(written, sp.factorial):
        return ()
    return tuple(read_quotient(solver.ring, 1 / written, solver.roles).divisors)


def _zeros_within(own: poles.DivisorZeros, bounds: tuple[sp.Expr, ...], variable: sp.Symbol) -> poles.DivisorZeros:
    """``own`` without the zeros that the ``bounds`` cut off already, such as those at which an inner sum is empty."""
    stride, offset = indices.slope(own.index, variable), indices.at(own.index, variable, 0)

    def is_cut_off(zero: int) -> bool:
        return any(indices.at(bound, variable, (zero - offset) / stride).is_negative for bound in bounds)

    places = tuple(zero for zero in own.places if not is_cut_off(zero))
    return own._replace(places=places)
