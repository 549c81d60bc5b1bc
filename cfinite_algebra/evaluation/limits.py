"""Limits and dominant terms as a user gets them, with their conditions: :doc:`/docs/growth`."""

from __future__ import annotations

import sympy as sp

from ..asymptotics.growth import prove_growth, why_no_dominant_term
from ..budget import metered
from ..errors import DivergenceError, UnsupportedError, as_written, quote
from ..expressions.exact import exact, involves_matrices
from ..proof.tree import Proof
from ..prover.claims import Goal
from ..prover.prover import decide
from ..prover.tactics.limits import close_far_out, evaluate_limit, in_golden_ratio, towards_infinity


@metered
def limit_value(limit: sp.Limit) -> sp.Expr:
    """The proved value of a ``limit`` over the integers. Where its conditions fail, a Piecewise leaves it unevaluated.

    Raises ``DivergenceError`` if there is provably no limit, and ``UnsupportedError`` if none is found.
    """
    if involves_matrices(limit):
        return _entry_by_entry(limit)
    node = evaluate_limit(exact(limit, "the limit", infinite=True), _prove_goal)
    return _under(_as_answer(node.value, limit), node.restriction, limit)


def _entry_by_entry(limit: sp.Limit) -> sp.Expr:
    from ..matrices.expansion import Expander  # on first use, to keep the import quick
    from ..matrices.powers import TermWriter

    entries = Expander(TermWriter(limit, frozenset(), explicit=False)).value(limit)
    if any(map(involves_matrices, entries.atoms(sp.Limit))):
        raise UnsupportedError(f"the limit of a matrix needs its entries: {quote(limit)}")
    try:
        return entries.xreplace({own: limit_value(own) for own in sp.ordered(entries.atoms(sp.Limit))})
    except DivergenceError as error:
        raise DivergenceError(f"in the entries of the matrix, {error}") from None


def _prove_goal(goal: Goal) -> Proof:
    decision = decide(*goal.claim.sides, where=sp.And(*goal.claim.hypotheses))
    if not decision:
        raise UnsupportedError(f"the guess {quote(goal.claim.statement)} is false")
    return decision.proof


def find_dominant_term(expr: sp.Expr, n: sp.Symbol) -> sp.Expr:
    """The term c·nᵈ·rⁿ to which ``expr`` is asymptotic. Where its conditions fail, a Piecewise gives ``expr``."""
    own, k = towards_infinity(expr, n, sp.oo)
    *_, closed, side_conditions = close_far_out(own, k)
    try:
        claim = prove_growth(closed, k).claim
    except UnsupportedError:
        if side_conditions.as_relations() or (reason := why_no_dominant_term(closed, k)) is None:
            raise
        raise DivergenceError(f"{quote(expr)} has no dominant term: {reason}") from None
    condition = sp.And(*side_conditions.as_relations(), *claim.hypotheses)
    return _under(_as_answer(claim.growth.at(k), expr), condition, expr)


def _as_answer(value: sp.Expr, source: sp.Expr) -> sp.Expr:
    """``value`` in the user's symbols, and in the golden ratio if the ``source`` has Fibonacci or Lucas numbers."""
    value = as_written(value)
    return in_golden_ratio(value) if source.has(sp.fibonacci, sp.lucas, sp.GoldenRatio) else value


def _under(value: sp.Expr, condition: sp.Basic, otherwise: sp.Expr) -> sp.Expr:
    if condition is sp.false:
        raise UnsupportedError(f"the conditions that were found for {quote(otherwise)} cannot hold")
    return sp.Piecewise((value, as_written(condition)), (otherwise, True))
