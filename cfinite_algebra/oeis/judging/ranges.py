"""The integers on which a formula is judged: a domain, with what the line says of it."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import sympy as sp

from ...domains.linear import as_bounds, is_linear
from ...domains.sets import Domain
from ...expressions.printing import text
from ..records import Interpretation
from .values import Point

#: Of so many consecutive points of the domain, at least one is expected to meet the conditions that are not linear.
_SPARSEST = 30
#: How many points are tried where there are several indices.
_POINTS_FOR_SEVERAL = 216


@dataclass(frozen=True)
class StatedRange:
    """The points of the ``domain`` that meet the ``conditions``. The main index is its first variable."""

    domain: Domain
    #: As the line has them, except for the starts of the indices. The domain has taken in the linear ones.
    conditions: tuple[sp.Basic, ...] = ()
    #: The indices whose start is ours, since the line gives none.
    unstated: frozenset[sp.Symbol] = frozenset()

    @classmethod
    def of(cls, reading: Interpretation, offset: int) -> StatedRange:
        """The stated range. Where none is, the main index starts at the ``offset`` and any other at 0."""
        conditions = [part for condition in reading.conditions for part in sp.And.make_args(condition)]
        stated = cls(Domain(reading.symbols)).under(*conditions)
        starts, unstated = [], set()
        for symbol, start in stated.starts.items():
            if start is None and symbol not in reading.unbounded:
                starts.append(symbol >= (offset if symbol == reading.symbols[0] else 0))
                if not any(bound.coeff(symbol).is_positive for bound in stated.domain.bounds):
                    unstated.add(symbol)
        return replace(stated.under(*starts), unstated=frozenset(unstated))

    @property
    def starts(self) -> dict[sp.Symbol, int | None]:
        """The least value of each index. None stands for all integers."""
        return {interval.name: interval.least for interval in self.domain.intervals}

    @property
    def is_two_sided(self) -> bool:
        return None in self.starts.values()

    @property
    def half_line(self) -> tuple[sp.Symbol, int] | None:
        """The index and its start, if there is just one index and it has a start."""
        if len(self.starts) != 1:
            return None
        ((symbol, start),) = self.starts.items()
        return None if start is None else (symbol, start)

    @property
    def size(self) -> int | None:
        """For one index with two ends, and for no index at all, a bound on the number of points."""
        if not self.starts:
            return 1
        interval, *others = self.domain.intervals
        if others or interval.least is None or interval.most is None:
            return None
        return max(interval.most - interval.least + 1, 0)

    def without_first_values(self, symbols: Iterable[sp.Symbol], steps: int) -> StatedRange:
        """The range without the first ``steps`` values of these ``symbols``."""
        later = [symbol >= start + steps for symbol in symbols if (start := self.starts[symbol]) is not None]
        return self.under(*later)

    def under(self, *conditions: sp.Basic) -> StatedRange:
        """The part that meets the ``conditions``."""
        domain = self.domain.where(*filter(self._is_linear, conditions))
        shown = [condition for condition in conditions if not self._is_start(condition)]
        return replace(self, domain=domain, conditions=(*self.conditions, *shown))

    def _is_linear(self, condition: sp.Basic) -> bool:
        return is_linear(condition, self.domain.variables)

    def _is_start(self, condition: sp.Basic) -> bool:
        """Whether it says no more than where one index starts."""
        bounds = as_bounds(condition, self.domain.variables) if self._is_linear(condition) else None
        return bounds is not None and len(bounds) == 1 and bool(bounds[0].as_coeff_Add()[1].is_Symbol)

    def points(self, count: int) -> Iterator[Point]:
        """The first ``count`` points in order; for several indices, a fixed number of those nearest to the starts."""
        count = count if len(self.starts) < 2 else _POINTS_FOR_SEVERAL
        others = [condition for condition in self.conditions if not self._is_linear(condition)]
        candidates = itertools.islice(self.domain.points(), _SPARSEST * count)
        admitted = (point for point in candidates if all(other.xreplace(point) == sp.true for other in others))
        for point in itertools.islice(admitted, count):
            yield {symbol: int(value) for symbol, value in point.items()}

    def phrase(self) -> str:
        """As in " for n >= 2, k >= 0"."""
        parts = [f"all integers {s}" if start is None else f"{s} >= {start}" for s, start in self.starts.items()]
        parts += map(_condition_text, self.conditions)
        return " for " + ", ".join(parts) if parts else ""


def _condition_text(condition: sp.Basic) -> str:
    if isinstance(condition, (sp.Eq, sp.Ne)) and isinstance(condition.lhs, sp.Mod) and condition.rhs.is_Integer:
        dividend, modulus = condition.lhs.args
        if modulus.is_Integer and 0 <= condition.rhs < modulus:
            return f"{text(dividend)} {condition.rel_op} {condition.rhs} (mod {modulus})"
    return text(condition)
