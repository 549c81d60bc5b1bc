"""Writing the sums along lines of Pascal's triangle in known sequences, or in few new ones."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from ....algebra.matrices import Vector, zeros
from ....algebra.polynomial import Polynomial
from ....algebra.recurrence import Recurrence, Solution
from ....algebra.scalars import ONE, is_rational, shared_denominator
from ....algebra.univariate import Univariate
from ....domains.conditions import SideConditions
from ....domains.indices import SumRange
from ....expressions.binding import depends_on
from ....expressions.term import define, definitions_in, fresh_name
from ....proof.claims import ConditionalValue
from ....proof.tree import Evaluation, rule
from ....ring import order, sources
from ....ring.ring import Ring
from ....ring.variables import RingSequence, Window
from ...known_sequences import Candidate, Hints, fit_candidates, fit_known_sequences, term_of, write_candidate
from ...task import Solver


def name_solution(
    solver: Solver, minimal: Univariate, solution: Solution, hints: Hints, index: sp.Expr, row: SumRange
) -> tuple[ConditionalValue, Vector]:
    """``solution`` at ``index``, with the entries of its definition if it needs one."""
    ring = solver.ring
    weights, hidden = fit_known_sequences(ring, solution, hints), []
    moving = {*solver.roles.enclosing, *index.free_symbols}
    if weights is None and _varies(ring, solution.initial, moving) and not _varies(ring, minimal.coeffs(), moving):
        weights, hidden = fit_candidates(solution, _with_constant_values(solver, solution)), minimal.coeffs()
    if weights is not None:
        found = ConditionalValue(side_conditions=SideConditions(bounds=(index - solution.valid_from,)))
        for candidate, weight in weights:
            found += write_candidate(solver, candidate, weight, index, row)
        return found, hidden
    hidden = minimal.coeffs() + solution.initial
    sequence = new_sequence(solver, Recurrence(minimal), solution.initial, solution.start)
    bounds = (index - solution.start, *order.preperiod_bounds_of_coefficients(ring, hidden))
    return term_of(ring, sequence, index, row) + ConditionalValue(side_conditions=SideConditions(bounds=bounds)), hidden


def new_sequence(solver: Solver, recurrence: Recurrence, initial: Vector, start: int) -> RingSequence:
    """A sequence whose name the input does not use."""
    ring = solver.ring
    labels = [definition.label for definition in ring.sequences.definitions()]
    signature, values = (ring.field.to_exprs(part) for part in (recurrence.signature, initial))
    return sources.sequence_of_definition(
        ring, define(fresh_name("HKMP", solver.source, *labels), signature, values, start)
    )


def _varies(ring: Ring, scalars: Vector, symbols: set[sp.Symbol]) -> bool:
    return any(depends_on(atom, symbols) for scalar in scalars for atom in ring.field.atoms_of(scalar))


def _with_constant_values(solver: Solver, solution: Solution) -> list[Candidate]:
    """Shifts of a new sequence with numbers as its first values, which span ``solution`` past its preperiod."""
    first, size = solution.valid_from, solution.recurrence.order
    values = solution.two_sided_terms(first, size)
    scale = next(value for value in values if value)
    values = [value / scale for value in values]
    is_proportional = all(map(is_rational, values))
    if not is_proportional:
        values = [*zeros(size - 1), ONE]
    sequence = new_sequence(solver, solution.recurrence, values, first)
    return [Candidate(0, ONE, sequence, 1, shift) for shift in range(1 if is_proportional else size)]


# One new sequence in place of several with the same recurrence, as parallel lines give them.


@rule
class Merging(Evaluation):
    """The closed form of ``total`` gets the term ``single`` in place of the combination ``several``."""

    page = "binomial"
    lemma = "combining sequences"
    total: Evaluation
    several: Polynomial
    single: Polynomial


def merge_sequences(solver: Solver, total: Evaluation, sum_range: SumRange) -> Evaluation:
    """``total``, with one term for its new sequences if it is a rational combination of them and something else."""
    ring, found = solver.ring, total.claim.right
    windows = _new_windows(solver, found.value)
    if len(windows) < 2 or not all(_are_alike(windows[0], window) for window in windows):
        return total
    parts = found.value.by_cofactor(slot for window in windows for slot in ring.variables.slots(window))
    several = Polynomial.sum(part - Polynomial.constant(part.constant_term()) for part in parts.values())
    if any(cofactor and part.degree() for cofactor, part in parts.items()) or several.degree() != 1:
        return total
    scale = ONE / shared_denominator(several.terms.values())
    scale = ONE if is_rational(scale) else scale
    scaled = several.times(ONE / scale)
    if not all(map(is_rational, scaled.terms.values())):
        return total
    first, form = windows[0]
    start = max(window.sequence.solution.start for window in windows)
    initial = [order.scalar(ring, _at(solver, scaled, windows, start + t)) for t in range(first.order)]
    single = term_of(ring, new_sequence(solver, first.recurrence, initial, start), form, sum_range)
    single = single.times(Polynomial.constant(scale))
    found += single + ConditionalValue(-several, SideConditions(bounds=(form - start,)))
    return Merging(replace(total.claim, right=found), total, several, single.value)


def _new_windows(solver: Solver, value: Polynomial) -> list[Window]:
    ring, given = solver.ring, definitions_in(solver.source)
    new = {
        sources.sequence_of_definition(ring, definition)
        for definition in ring.sequences.definitions()
        if definition not in given
    }
    return [window for window in ring.variables.windows(value) if window.sequence in new]


def _are_alike(a: Window, b: Window) -> bool:
    same_recurrence = a.sequence.recurrence.characteristic == b.sequence.recurrence.characteristic
    return same_recurrence and a.form == b.form and not b.sequence.solution.has_preperiod


def _at(solver: Solver, value: Polynomial, windows: list[Window], place: int) -> Polynomial:
    for window in windows:
        value = solver.ring.at_shift(value, window, place)
    return value
