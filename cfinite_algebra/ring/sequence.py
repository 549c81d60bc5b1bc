"""A sequence as the algebra sees it: a solution over K, and the way to write its terms."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp

from ..algebra.recurrence import Recurrence
from ..algebra.scalars import Scalar
from ..algebra.solution import Solution


@dataclass(frozen=True, eq=False)
class RingSequence:
    """Compared by identity: a :class:`~.ring.Ring` holds each sequence once."""

    solution: Solution
    #: Writes the term at an index with the function that the user wrote.
    term: Callable[[sp.Expr], sp.Expr]
    #: The least index from which that term is sure to evaluate and to obey the recurrence.
    least: int | None = None
    #: Whether the term is a plain power.
    exponential: bool = False
    #: For a wave, gives the sequence i ↦ term(i + steps), whose first values are written as waves too.
    restarted: Callable[[int], RingSequence] | None = None
    #: If the recurrence was found from a period, its length.
    period: int = 0
    #: What the argument of the term grows by in that period; None if the terms themselves repeat.
    step: sp.Expr | None = None

    @property
    def recurrence(self) -> Recurrence:
        return self.solution.recurrence

    @property
    def ratio(self) -> Scalar:
        """Of an exponential."""
        return self.recurrence.signature[0]

    @property
    def order(self) -> int:
        return self.recurrence.order
