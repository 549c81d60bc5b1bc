"""The part that each symbol plays while an expression is read."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

import sympy as sp

from ..domains.sets import EVERYWHERE, Domain


@dataclass(frozen=True)
class Roles:
    """A symbol that has none of these roles is a parameter."""

    #: The expression must be C-finite in these.
    varying: tuple[sp.Symbol, ...] = ()
    #: These are constant for now and will vary later, like the variable of an outer sum. Innermost first.
    enclosing: tuple[sp.Symbol, ...] = ()
    #: All the integer symbols, those above included.
    integers: frozenset[sp.Symbol] = frozenset()
    #: Where the free integer symbols are taken to lie.
    domain: Domain = EVERYWHERE
    #: Whether an even symbolic stride 2m counts as one step, so that no (−1)^m comes in.
    even_strides: bool = False

    @classmethod
    def of(cls, varying: Iterable[sp.Symbol], integers: Iterable[sp.Symbol] = ()) -> Roles:
        ordered = tuple(sorted(varying, key=sp.default_sort_key))
        return cls(ordered, (), frozenset({*ordered, *integers}))

    def inside(self, variable: sp.Symbol) -> Roles:
        """The roles within a sum over ``variable``."""
        others = tuple(v for v in self.varying + self.enclosing if v != variable)
        return replace(self, varying=(variable,), enclosing=others, integers=self.integers | {variable})
