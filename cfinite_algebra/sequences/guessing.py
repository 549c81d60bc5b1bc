"""Guessing the shortest recurrence of a list of terms, with spare terms as evidence."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from ..algebra.field import Field
from ..algebra.recurrence import Recurrence, shortest_recurrence
from ..algebra.scalars import Scalar, is_rational
from ..algebra.solution import Solution
from ..budget import limit_in_force, progress
from ..errors import GuessError
from ..expressions.term import Definition
from .conversion import from_values

#: Any 2L terms fit some recurrence of order L, so only the terms beyond those are evidence.
SPARE = 2
#: More is asked where the first terms had to be set aside to find a recurrence at all.
SPARE_AFTER_SKIPPING = 4


def guess_definition(terms: Sequence[sp.Expr], start: int, name: str, *, from_decimals: bool = False) -> Definition:
    """The sequence of lowest order that has ``terms``, the first at index ``start``: :doc:`/proofs/sequences`.

    Terms that come ``from_decimals`` may be rounded, which an error then says.
    """
    if not from_decimals:
        return _exactly(terms, start, name)
    from .rounded import Decimals  # on first use, to keep the import quick

    decimals = Decimals.of(terms)
    if decimals is None:
        return _exactly(terms, start, name)
    try:
        sequence = _exactly(terms, start, name)
    except GuessError as error:
        raise decimals.failure(str(error), start, name) from None
    decimals.require_no_noise(sequence)
    return sequence


def _exactly(terms: Sequence[sp.Expr], start: int, name: str) -> Definition:
    progress.info("looking for a recurrence")
    field = Field()
    values = [field.convert(term) for term in terms]
    count = len(values)
    for skipped in _skips(values):
        wanted = SPARE_AFTER_SKIPPING if skipped else SPARE
        longest = (count - skipped - wanted) // 2
        if longest < 0:
            continue
        polynomial = shortest_recurrence(values[skipped:], min(longest, limit_in_force("order")))
        if polynomial is not None:
            solution = Solution(Recurrence(polynomial).signature, values)
            spare = count - solution.valid_from - 2 * solution.recurrence.order
            return from_values(name, field, polynomial, values, start, spare)
    raise GuessError(
        f"no linear recurrence with constant coefficients fits these {count} terms with {SPARE} to spare; "
        f"one of order L needs 2L + {SPARE} terms, so give more if you expect one"
    )


def _skips(values: list[Scalar]) -> list[int]:
    """How many first terms to set aside, in the order to try. Only rational terms are tried again."""
    count = len(values)
    if not all(map(is_rational, values)):
        return [0]
    if count <= 60:
        return list(range(count // 2 + 1))
    return [0, count // 8, count // 4, count // 2]
