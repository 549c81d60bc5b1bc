"""An expression with floors, remainders, roots or gcds as one sequence, which is guessed and then proved."""

from __future__ import annotations

from collections.abc import Callable

import sympy as sp

from ..algebra.recurrence import shortest_recurrence
from ..algebra.scalars import all_rational
from ..errors import UnsupportedError
from ..expressions.binding import replace_free
from ..expressions.term import Definition, define
from ..proof.propositions import OPERATIONS, hold_operations
from ..sequences.conversion import evidence_in, from_values

# The prover is imported on first use, since most expressions do not need it.

#: So many first terms are skipped, in turn, when the recurrence is guessed.
_SKIPPED = (0, 160)


def with_proved_rounding(
    convert: Callable[[sp.Expr, sp.Symbol, str, int], Definition], expr: sp.Expr, n: sp.Symbol, name: str, start: int
) -> Definition:
    """The sequence of ``expr`` from ``start`` on, by ``convert``; or by a guess and its proof, if that refuses it."""
    try:
        return convert(expr, n, name, start)
    except UnsupportedError as error:
        if expr.free_symbols != {n} or not hold_operations(expr, [n]).has(*OPERATIONS):
            raise
        refusal = error
    from .prover import decide_statement
    from .statements.samples import MAX_ORDER

    index = sp.Symbol(n.name, integer=True)
    own = replace_free(expr, {n: index})
    for skipped in _SKIPPED:
        if (guess := _guess_definition(own, index, name, start, skipped)) is None:
            continue
        if decide_statement(sp.Eq(own, guess(index), evaluate=False), where=index >= start):
            return guess
    raise UnsupportedError(f"{refusal}; and no recurrence of an order up to {MAX_ORDER} fits its terms")


def _guess_definition(expr: sp.Expr, n: sp.Symbol, name: str, start: int, skipped: int) -> Definition | None:
    """A sequence that fits the first values. Its signature ends in 0, so that it has no terms before ``start``."""
    from .statements.samples import MAX_ORDER
    from .statements.values import PointEvaluator

    evaluator, held = PointEvaluator(), hold_operations(expr, [n])
    values = [evaluator.value(held, {n: start + place}) for place in range(skipped + 2 * MAX_ORDER + 8)]
    recurrence = shortest_recurrence(values[skipped:], MAX_ORDER) if all_rational(values) else None
    if recurrence is None:
        return None
    sequence = from_values(name, evaluator.field, recurrence, values, start, evidence_in(expr))
    signature = [*sequence.signature, *([0] if sequence.signature[-1] != 0 else [])]
    initial = evaluator.field.to_exprs(values[: max(len(signature), len(sequence.initial))])
    return define(name, signature, initial, start, evidence_in(expr))
