"""The outcome of ``prove``."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from ..terms.names import printable
from ..terms.printing import text


@dataclass(frozen=True, repr=False)
class Verdict:
    """Truthy if the identity is proved. Otherwise ``counterexample`` maps each unknown to a value."""

    __module__ = "cfinite_algebra"

    lhs: sp.Expr
    rhs: sp.Expr
    counterexample: dict[sp.Expr, sp.Expr] | None
    _reasons: tuple[str, ...]

    def __bool__(self) -> bool:
        return self.counterexample is None

    def explain(self) -> str:
        """Why the identity holds, or where it fails, as plain text."""
        return "\n".join(
            [f"{'True' if self else 'False'}: {text(self.lhs)} = {text(self.rhs)}", *map(printable, self._reasons)]
        )

    __str__ = explain

    def __repr__(self) -> str:
        if self.counterexample is None:
            return "<Verdict: proved>"
        return f"<Verdict: refuted at {text(sp.Dict(self.counterexample))}>"
