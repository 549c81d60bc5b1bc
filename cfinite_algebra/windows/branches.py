"""Choosing the branch of a Piecewise that holds for large indices and general parameters."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import sympy as sp

from ..errors import UnsupportedError, shown
from . import indices


def is_never_zero(expr: sp.Expr) -> bool:
    """Whether ``expr`` is a power of a nonzero number, such as exp(x) or 2**m."""
    base, exponent = expr.as_base_exp()
    return bool(exponent.free_symbols and base.is_number and base.is_zero is False)


@dataclass
class Provisos:
    """What must hold for a formula to be right."""

    #: Linear expressions in integer symbols that must be at least 0.
    bounds: list[sp.Expr] = field(default_factory=list)
    #: Expressions that must not be 0.
    nonzero: list[sp.Expr] = field(default_factory=list)
    #: Any other conditions, such as those for convergence.
    others: list[sp.Basic] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.bounds or self.nonzero or self.others)

    def extend(self, more: Provisos) -> None:
        self.bounds += more.bounds
        self.nonzero += more.nonzero
        self.others += more.others

    def eventual_branch(self, expr: sp.Piecewise, variables: Sequence[sp.Symbol]) -> sp.Expr:
        """The branch for large ``variables``. Records where exactly that branch is taken."""
        for value, condition in expr.args:
            if self._eventually(condition, variables):
                return value
        raise UnsupportedError(f"{shown(expr)} has no branch for large indices")

    def _eventually(self, condition: sp.Basic, variables: Sequence[sp.Symbol]) -> bool:
        if condition in (sp.true, sp.false):
            return bool(condition)
        if isinstance(condition, (sp.And, sp.Or)):
            truths = [self._eventually(part, variables) for part in condition.args]
            return all(truths) if isinstance(condition, sp.And) else any(truths)
        if not condition.is_Relational:
            raise UnsupportedError(f"cannot follow the condition {shown(condition)}")
        gap = indices.expanded(condition.lhs - condition.rhs)
        slopes = [indices.slope(gap, v) for v in variables if gap.has(v)]
        if not slopes:
            if isinstance(condition, (sp.Eq, sp.Ne)):
                self.nonzero.append(gap)
            else:
                self.others.append(condition)
            return not isinstance(condition, sp.Eq)
        if any(s is None or not s.is_Integer for s in slopes) or not indices.is_integral(gap, gap.free_symbols):
            raise UnsupportedError(f"the condition {shown(condition)} is not linear with integer coefficients")
        direction = sp.sign(slopes[0])
        truth = bool(condition.func(direction, 0))
        self.bounds.append(direction * gap - (0 if bool(condition.func(0, 0)) == truth else 1))
        return truth
