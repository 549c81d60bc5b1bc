"""The sequences of a ring, each made once, so that equal terms get equal variables."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator

import sympy as sp

from ..algebra.expressions import power_expr
from ..algebra.field import Field
from ..algebra.scalars import ONE
from ..algebra.solution import Solution
from ..algebra.univariate import Univariate
from ..expressions.term import Definition
from .sequence import RingSequence

#: Up to this shift, a wave is reduced by its recurrence like any other sequence.
_NEAR = 8


class SequenceStore:
    """It only ever gains entries. Iterating gives the sequences in the order of their appearance."""

    def __init__(self, field: Field) -> None:
        self._field = field
        self._sequences: dict[Hashable, RingSequence] = {}
        self._strided: dict[Hashable, Univariate] = {}
        self._restarts: dict[RingSequence, list[int]] = {}

    def __iter__(self) -> Iterator[RingSequence]:
        return iter(list(self._sequences.values()))

    def get(self, key: Hashable, make: Callable[[], RingSequence]) -> RingSequence:
        if key not in self._sequences:
            self._sequences[key] = make()
        return self._sequences[key]

    def definitions(self) -> list[Definition]:
        return [key for key in self._sequences if isinstance(key, Definition)]

    def exponential(self, base: sp.Expr, stride: sp.Expr = sp.S.One) -> RingSequence:
        """The sequence i ↦ base^(stride·i)."""

        def make() -> RingSequence:
            solution = Solution([self._field.convert(base**stride)], [ONE])
            surely_nonzero = base.is_number or base.is_zero is False
            least = solution.valid_from if solution.has_preperiod or not surely_nonzero else None
            return RingSequence(solution, lambda i: power_expr(base, stride * i), least, exponential=True)

        return self.get((sp.Pow, base, stride), make)

    def strided_roots(self, key: Hashable, make: Callable[[], Univariate]) -> Univariate:
        """Π (t − r^m) for a class of roots at a symbolic stride, shared by all sequences of that class."""
        if key not in self._strided:
            self._strided[key] = make()
        return self._strided[key]

    @property
    def has_strides(self) -> bool:
        return bool(self._strided)

    def nearby(self, sequence: RingSequence, shift: int) -> tuple[RingSequence, int]:
        """The same terms as ``sequence`` from ``shift`` on, as another sequence from a small shift on.

        By its recurrence, sin(1000) is a polynomial of degree 1000 in cos(1). So a wave starts afresh
        at a far index, at the price that its relation to the earlier terms is no longer seen.
        """
        if sequence.restarted is None or abs(shift) <= _NEAR:
            return sequence, shift
        starts = self._restarts.setdefault(sequence, [])
        start = next((start for start in starts if abs(shift - start) <= _NEAR), shift - 1)
        starts.append(start)
        return sequence.restarted(start), shift - start
