"""The values of one integer variable."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from ..expressions.binding import Renamed


@dataclass(frozen=True)
class IntegerInterval:
    """The values of one symbol: every ``step``-th integer from ``least`` to ``most``. None means no end."""

    name: sp.Symbol
    least: int | None
    most: int | None
    step: int

    @classmethod
    def of(cls, name: sp.Symbol, least: sp.Expr | None, most: sp.Expr | None) -> IntegerInterval:
        """All that the stated bounds and the symbol's own assumptions allow."""
        lows = [] if least is None else [int(least)]
        highs = [] if most is None else [int(most)]
        if name.is_nonnegative:
            lows.append(1 if name.is_positive else 0)
        if name.is_nonpositive:
            highs.append(-1 if name.is_negative else 0)
        step = 2 if name.is_even or name.is_odd else 1
        parity = int(bool(name.is_odd))
        low = max(lows) + (parity - max(lows)) % step if lows else None
        high = min(highs) - (min(highs) - parity) % step if highs else None
        return cls(name, low, high, step)

    def parametrisation(self) -> sp.Expr:
        """origin + step·k for a new k ≥ 0, or for all integers k. With two ends, it runs on past the upper one."""
        if self.least is not None:
            return self._count_from_origin(self.step, nonnegative=True)
        if self.most is not None:
            return self._count_from_origin(-self.step, nonnegative=True)
        return self._count_from_origin(self.step)

    def _count_from_origin(self, step: int, **assumptions: bool) -> sp.Expr:
        return self.origin + step * Renamed(self.name.name, (self.name - self.origin) / step, **assumptions)

    @property
    def origin(self) -> int:
        """The value from which :meth:`parametrisation` counts."""
        ends = [end for end in (self.least, self.most) if end is not None]
        return ends[0] if ends else int(bool(self.name.is_odd))

    def values(self) -> range | None:
        """Its values, if they are finitely many."""
        if self.least is None or self.most is None:
            return None
        return range(self.least, self.most + 1, self.step)

    def conditions(self) -> tuple[sp.Basic, ...]:
        """Its ends, as relations."""
        found = [] if self.least is None else [sp.Ge(self.name, self.least, evaluate=False)]
        found += [] if self.most is None else [sp.Le(self.name, self.most, evaluate=False)]
        return tuple(found)

    def phrase(self) -> tuple[str | sp.Basic, ...]:
        """As in "n ≥ 1 (odd)"."""
        words: tuple[str | sp.Basic, ...] = (self.name,)
        if self.least is not None and self.most is not None:
            words += (" from ", sp.Integer(self.least), " to ", sp.Integer(self.most))
        elif self.least is not None:
            words = (sp.Ge(self.name, self.least, evaluate=False),)
        elif self.most is not None:
            relation, end = (sp.Lt, 0) if self.most == -1 else (sp.Le, self.most)
            words = (relation(self.name, end, evaluate=False),)
        if self.step == 2:
            words += (" (odd)" if self.name.is_odd else " (even)",)
        return words
