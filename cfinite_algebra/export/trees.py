"""The smallest parts of a certificate's formulas: names, sums, products and powers."""

from __future__ import annotations

from typing import NoReturn

import sympy as sp

from ..checker.fields import Tree
from ..errors import UnsupportedError, quote
from ..expressions.printing import text


class Names:
    """Gives each symbol, sequence or other owner a name that no other has."""

    def __init__(self) -> None:
        self._names: dict[object, str] = {}

    def of(self, owner: object, wanted: str | None = None) -> str:
        """The name of ``owner``. The first to ask for a name gets it, and later ones get underscores after it."""
        if owner not in self._names:
            name = wanted or text(owner)
            while name in self._names.values():
                name += "_"
            self._names[owner] = name
        return self._names[owner]


def tree_sum(parts: list[Tree]) -> Tree:
    return ["+", *parts] if len(parts) > 1 else parts[0] if parts else "0"


def tree_product(*factors: Tree) -> Tree:
    kept = [factor for factor in factors if factor != "1"]
    return ["*", *kept] if len(kept) > 1 else kept[0] if kept else "1"


def tree_power(base: Tree, exponent: int) -> Tree:
    return base if exponent == 1 else ["^", base, exponent]


def refuse(part: sp.Basic) -> NoReturn:
    """Raise the error for a ``part`` that the format cannot hold."""
    raise UnsupportedError(f"certificates do not cover {quote(part)}; use check() for such a sum, or explain()")
