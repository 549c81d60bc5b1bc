"""A summand with linear conditions, summed piece by piece: :doc:`/proofs/cases`.

The value is for one region of the symbols. ``derivation/cases.py`` asks for each region in turn.
"""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from ...algebra.scalars import all_rational
from ...budget import once_per_call
from ...domains.conditions import SideConditions
from ...domains.regions import Piece, Region, regions
from ...errors import DivergenceError, UnsupportedError, quote
from ...expressions.workarounds import held_sum
from ...functions import CASES
from ...proof.tree import Evaluation
from ...ring.roles import Roles
from ..task import Restatement, Solver, Task
from .divergence import divergence
from .preperiod import places_of, sum_term_by_term

#: A piece of up to so many terms needs no closed form.
_MOST_ADDED = 200
#: From so many pieces on, the regions share the sums of those that are rational numbers.
_MANY_PIECES = 8


class Cut(Restatement):
    """The range is cut where a condition in the summand changes. The ``conditions`` fix the order of those places."""

    page = "cases"
    lemma = "cutting the range"


def sum_by_cases(solver: Solver, task: Task) -> Evaluation | None:
    """The rule for a summand with Piecewise, Abs, Min and the like."""
    whole = Piece(task.summand, task.sum_range)
    found = regions_of(whole, solver.roles) if task.value is None else []
    if not found:
        return None
    domain, _, pieces = found[0]
    if any(piece.summand.has(sp.nan) for piece in pieces):
        raise UnsupportedError(f"{quote(task.summand)} has no branch, or no value, on a part of the range")
    add_up = _sum_piece if len(pieces) < _MANY_PIECES else _shared_sum
    try:
        return Cut.of(solver, task, [add_up(solver, piece) for piece in pieces], SideConditions(bounds=domain.bounds))
    except DivergenceError:
        everywhere = regions(held_sum(*whole), solver.roles.integers)
        if len(everywhere) == 1 or all(_diverges(solver, region) for region in everywhere):
            raise divergence(task, "it does so on a part of its range") from None
        where = quote(sp.And(*solver.roles.domain.with_bounds(*domain.bounds).relations()))
        raise UnsupportedError(
            f"whether the sum of {quote(task.summand)} converges may depend on {where}; sum each branch by itself"
        ) from None


def _diverges(solver: Solver, region: Region) -> bool:
    """True only if that is proved. The pieces share no terms, so one of them decides."""
    for summand, sum_range in region.pieces:
        try:
            if not summand.has(*CASES) and sp.Tuple(*sum_range).has(sp.oo, -sp.oo):
                solver.evaluate(Task(summand, sum_range))
        except DivergenceError:
            return True
        except UnsupportedError:
            continue
    return False


def regions_of(whole: Piece, roles: Roles) -> list[Region]:
    """The regions of a sum within that of ``roles``; none if it is not of this kind."""
    if not whole.summand.has(*CASES):
        return []
    found = regions(held_sum(*whole), roles.integers, roles.domain)
    return [] if [region.pieces for region in found] == [(whole,)] else found


@once_per_call
def _known_sums(source: sp.Basic, method: str) -> dict[Piece, Evaluation]:
    """The pieces of one problem that its regions have found to be rational numbers."""
    return {}


def _shared_sum(solver: Solver, piece: Piece) -> Evaluation:
    """The sum of ``piece``. Each region has a ring of its own, but a rational number is the same in all of them."""
    known = _known_sums(solver.source, solver.method)
    if piece in known:
        return known[piece]
    found = _sum_piece(solver, piece)
    is_rational = not found.value.variables() and all_rational(list(found.value.terms.values()))
    if is_rational and not found.claim.right.divisors and not held_sum(*piece).free_symbols:
        known[piece] = found.with_right_side(replace(found.claim.right, reached=()))
    return found


def _sum_piece(solver: Solver, piece: Piece) -> Evaluation:
    """A piece is a definite sum even within an indefinite one, so that the regions agree on the constant."""
    summand, sum_range = piece
    is_short = sum_range.terms.is_Integer and abs(sum_range.terms) <= _MOST_ADDED
    if sum_range.terms != 1 and not (is_short and piece.has_weight):
        try:
            return solver.evaluate(Task(summand, sum_range, may_be_added=True))
        except UnsupportedError:  # such as 1/k! before a threshold
            if not is_short:
                raise
    return sum_term_by_term(solver, Task(summand, sum_range), places_of(sum_range), keeps_indices=True)
