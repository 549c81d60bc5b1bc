"""One solution of a recurrence: its values, and where the recurrence starts to hold."""

from __future__ import annotations

from collections.abc import Sequence

from .matrices import Vector, dot
from .recurrence import Recurrence, minimal_polynomial
from .scalars import Scalar


class Solution:
    """The sequence with ``initial`` values from index ``start`` on, continued by ``signature``.

    It is *late* if the signature ends in 0 or an initial value breaks the recurrence. Then it is
    defined from ``start`` on, and from ``valid_from`` on it equals its *tail*, the two-sided
    solution of ``recurrence``. Otherwise it is its own tail. See :doc:`/proofs/late-starts`.
    """

    def __init__(self, signature: Sequence[Scalar], initial: Sequence[Scalar], start: int = 0) -> None:
        order = max((lag for lag, c in enumerate(signature, 1) if c), default=0)
        self.recurrence = Recurrence.from_signature(signature[:order])
        self.initial = list(initial)
        self.start = start
        exceptions = _exceptions(signature[:order], initial)
        self.valid_from = start + exceptions
        self.has_preperiod = exceptions > 0 or order < len(signature)
        self._window = self.initial[exceptions : exceptions + order]
        self._tails = dict(enumerate(self._window, self.valid_from))

    def two_sided_term(self, index: int) -> Scalar:
        """The value of the tail at any integer."""
        if index not in self._tails:
            weights = self.recurrence.shift(index - self.valid_from)
            self._tails[index] = dot(weights, self._window)
        return self._tails[index]

    def two_sided_terms(self, first: int, count: int) -> Vector:
        """``count`` consecutive values of the tail."""
        window = [self.two_sided_term(first + t) for t in range(min(self.recurrence.order, count))]
        return self.recurrence.extend(window, count)

    def value(self, index: int) -> Scalar:
        """The term at an index where the sequence is defined."""
        if 0 <= index - self.start < len(self.initial):
            return self.initial[index - self.start]
        return self.two_sided_term(index)

    def lone_value(self, index: int) -> Scalar:
        """:meth:`value`, which is quicker for one far term since it prepares nothing for the next."""
        if 0 <= index - self.start < len(self.initial):
            return self.initial[index - self.start]
        return self.recurrence.term(self._window, index - self.valid_from)

    def minimal_recurrence(self) -> Recurrence:
        """The shortest recurrence that the tail obeys."""
        shortest = minimal_polynomial(self.recurrence.characteristic, self._window)
        if shortest.degree() == self.recurrence.order:
            return self.recurrence
        return Recurrence(shortest)


def _exceptions(signature: Sequence[Scalar], initial: Sequence[Scalar]) -> int:
    """How many of the first values must be left out for the rest to obey the recurrence."""
    order = len(signature)
    backwards = list(reversed(signature))
    count = len(initial) - order
    while count:
        first = count - 1
        if dot(backwards, initial[first : count + order]) != initial[first + order]:
            break
        count -= 1
    return count
