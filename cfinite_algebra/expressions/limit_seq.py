"""Making SymPy's ``limit_seq`` give up on a term, whose growth it cannot know.

Left alone, it takes differences of numerator and denominator, which is unsound for terms that decay and
never ends for others. It has no hook, so a term looks at who is asking. To ``limit_seq`` alone, it shows
a factor (−1)ⁿ among its atoms. Then the limits along odd and even n are taken, for which the term
becomes an ``UnknownGrowth``; and unless both are found in spite of it, the result is None.
"""

from __future__ import annotations

import sys
from types import FrameType
from typing import Any

import sympy as sp

_TRAVERSALS = ("sympy.core.basic", "sympy.core.traversal")
_UNKNOWN = "the growth of a C-finite term is not known"


class UnknownGrowth(sp.Expr):  # type: ignore[misc]
    """A term, wrapped so that any limit which depends on it stays unevaluated."""

    is_commutative = True

    def __new__(cls, term: sp.Expr) -> Any:
        return sp.Expr.__new__(cls, term) if term.free_symbols else term

    def _eval_as_leading_term(self, x: sp.Symbol, logx: Any, cdir: Any) -> sp.Expr:
        raise NotImplementedError(_UNKNOWN)

    def _rewrite(self, pattern: Any, rule: Any, method: str, **hints: Any) -> sp.Expr:
        if rule == "tractable":
            raise sp.PoleError(_UNKNOWN)
        return self


def limit_variable(term: sp.Expr) -> sp.Symbol | None:
    """For a method of ``term``: the variable of the ``limit_seq`` that is traversing it, if it varies there."""
    frame: FrameType | None = sys._getframe(2)
    while frame and frame.f_globals.get("__name__") in _TRAVERSALS:
        frame = frame.f_back
    if frame is None or frame.f_code is not sp.limit_seq.__code__:
        return None
    expr, n = frame.f_locals["expr"], frame.f_locals["n"]
    varying = {n}
    for part in expr.atoms(sp.Sum, sp.Product):
        if n in part.free_symbols:
            varying.update(part.variables)
    return n if varying & term.free_symbols else None
