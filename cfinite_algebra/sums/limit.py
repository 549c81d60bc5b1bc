"""The range of a sum."""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp

from ..windows import indices


class Limit(NamedTuple):
    """variable = lower, …, upper, both inclusive. Reversed limits follow Karr, as in SymPy."""

    variable: sp.Symbol
    lower: sp.Expr
    upper: sp.Expr

    @property
    def terms(self) -> sp.Expr:
        """The number of terms; negative for reversed limits."""
        return indices.expanded(self.upper - self.lower + 1)

    @property
    def is_infinite(self) -> bool:
        return bool(self.lower.is_infinite or self.upper.is_infinite)
