"""What must hold for a formula to be right."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp


@dataclass(frozen=True)
class SideConditions:
    """Conditions, kept apart by their cause, since each cause has its own remedy. ``+`` joins two sets of them."""

    #: Linear expressions in integer symbols that must be at least 0, as past a preperiod.
    bounds: tuple[sp.Expr, ...] = ()
    #: Denominators of our own making.
    nonzero: tuple[sp.Expr, ...] = ()
    #: Relations in parameters that were taken to hold, in order to choose a branch of a Piecewise.
    assumed: tuple[sp.Basic, ...] = ()
    #: Relations under which a series converges.
    convergence: tuple[sp.Basic, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.bounds or self.nonzero or self.assumed or self.convergence)

    def __add__(self, other: SideConditions) -> SideConditions:
        return SideConditions(
            self.bounds + other.bounds,
            self.nonzero + other.nonzero,
            self.assumed + other.assumed,
            self.convergence + other.convergence,
        )

    def as_relations(self) -> tuple[sp.Basic, ...]:
        """All of them as SymPy relations, without those that are plainly true."""
        bounds = [bound >= 0 for bound in self.bounds]
        nonzero = [sp.Ne(factor, 0) for factor in self.nonzero]
        relations = dict.fromkeys([*bounds, *nonzero, *self.assumed, *self.convergence])
        return tuple(relation for relation in relations if relation is not sp.true)


def is_never_zero(expr: sp.Expr) -> bool:
    """Whether ``expr`` is a power of a nonzero number, such as exp(x) or 2**m."""
    base, exponent = expr.as_base_exp()
    return bool(exponent.free_symbols and base.is_number and base.is_zero is False)
