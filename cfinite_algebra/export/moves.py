"""A step of a certificate while it is still in SymPy."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from ..expressions.binding import held_sum
from .guarded import GuardedWriter


@dataclass(frozen=True)
class AsIndex:
    """An expression that is to be written as an index."""

    expr: sp.Expr


@dataclass(frozen=True)
class AsName:
    """A variable that is to be written as its name."""

    symbol: sp.Symbol


@dataclass(frozen=True)
class Move:
    """A step of the certificate, still in SymPy. Its ``fields`` hold formulas, places, variables and lists of them."""

    rule: str
    variable: sp.Symbol
    fields: Mapping[str, Any]

    @property
    def expressions(self) -> list[sp.Expr]:
        """The formulas, and a sum over each variable that the step brings in."""
        found = [value for value in self.fields.values() if isinstance(value, sp.Expr)]
        names = [value.symbol for value in self.fields.values() if isinstance(value, AsName)]
        return found + [held_sum(sp.S.One, (name, 0, 0)) for name in names]

    def to_json(self, writer: GuardedWriter) -> dict[str, Any]:
        def field(value: Any) -> Any:
            match value:
                case list():
                    return list(map(field, value))
                case AsIndex(expr):
                    return writer.index(expr)
                case AsName(symbol):
                    return writer.name(symbol)
                case sp.Expr():
                    return writer.tree(value)
            return value

        fields = {key: field(value) for key, value in self.fields.items()}
        return {"rule": self.rule, "variable": writer.name(self.variable), **fields}
