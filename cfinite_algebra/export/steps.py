"""A step of a certificate while it is still in SymPy."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from ..expressions.binding import RANGED, outer_parts, replace_free
from ..expressions.workarounds import held_over, held_sum
from .formulas import FormulaWriter


@dataclass(frozen=True)
class AsIndex:
    """An expression that is to be written as an index."""

    expr: sp.Expr


@dataclass(frozen=True)
class AsName:
    """A variable that is to be written as its name."""

    symbol: sp.Symbol


@dataclass(frozen=True)
class CheckerStep:
    """The checker's ``rule`` replaces the sum or product over ``variable``. A split into cases has no variable.

    The ``fields`` hold formulas, indices, names, comparisons, further steps, plain JSON values, and lists of these.
    """

    rule: str
    variable: sp.Symbol | None
    fields: Mapping[str, Any]

    @property
    def expressions(self) -> list[sp.Expr]:
        """The formulas, and a sum over each variable that the step brings in."""
        values = sp.flatten(self.fields.values(), cls=list)
        found = [value for value in values if isinstance(value, sp.Expr)]
        found += [part for value in values if isinstance(value, CheckerStep) for part in value.expressions]
        names = [self.fields["new"].symbol] if "new" in self.fields else []
        return found + [held_sum(sp.S.One, (name, 0, 0)) for name in names]

    def replace(self, images: Mapping[sp.Basic, sp.Basic]) -> CheckerStep:
        """The same step, with :func:`replace_everywhere` applied to all that it holds."""

        def image(value: Any) -> Any:
            match value:
                case AsIndex(expr):
                    return AsIndex(replace_everywhere(expr, images))
                case AsName(symbol):
                    return AsName(images.get(symbol, symbol))
                case sp.Basic():
                    return replace_everywhere(value, images)
                case CheckerStep():
                    return value.replace(images)
            return value

        return CheckerStep(self.rule, images.get(self.variable, self.variable), self._map_fields(image))

    def to_json(self, writer: FormulaWriter) -> dict[str, Any]:
        def write(value: Any) -> Any:
            match value:
                case AsIndex(expr):
                    return writer.index(expr)
                case AsName(symbol):
                    return writer.name(symbol)
                case sp.Expr():
                    return writer.tree(value)
                case sp.Rel():
                    return writer.indices.condition(value)
                case CheckerStep():
                    return value.to_json(writer)
            return value

        fields = self._map_fields(write)
        target = {} if self.variable is None else {"variable": writer.name(self.variable)}
        return {"rule": self.rule, **target, **fields}

    def _map_fields(self, change: Callable[[Any], Any]) -> dict[str, Any]:
        def visit(value: Any) -> Any:
            return list(map(visit, value)) if isinstance(value, list) else change(value)

        return {key: visit(value) for key, value in self.fields.items()}


def replace_everywhere(expr: sp.Basic, images: Mapping[sp.Basic, sp.Basic]) -> sp.Basic:
    """``expr`` with the keys replaced by their ``images``. A key may be a whole sum, or the variable of one."""
    if not images:
        return expr
    if expr in images:
        return images[expr]
    if isinstance(expr, RANGED):
        summand, *limits = (replace_everywhere(part, images) for part in outer_parts(expr))
        return held_over(expr.func, summand, tuple(limits))
    if expr.has(*RANGED, sp.Limit):
        return expr.func(*(replace_everywhere(part, images) for part in expr.args))
    return replace_free(expr, images)
