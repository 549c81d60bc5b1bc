"""The message for a part that cannot be read. It says "not C-finite" only of what is known not to be."""

from __future__ import annotations

from collections.abc import Collection

import sympy as sp
from sympy.core.function import AppliedUndef

from ..domains import indices
from ..errors import UnsupportedError, as_written, quote
from ..expressions.binding import index_of


def refusal(factor: sp.Expr, variables: Collection[sp.Symbol], cause: str) -> UnsupportedError:
    """The error for a ``factor`` that was not read as a sequence in the ``variables``."""
    own = [variable for variable in variables if factor.has(variable)]
    names = as_written(sp.Tuple(*own)).free_symbols & as_written(factor).free_symbols
    where = f" in {', '.join(sorted(map(quote, names)))}" if names else ""
    verdict = "is not" if _is_surely_not(factor, own) else "cannot be read as"
    return UnsupportedError(f"{quote(factor)} {verdict} C-finite{where}: {cause}")


def why_unknown(expr: sp.Expr) -> str:
    """The cause, for a function that the reader has no rule for."""
    if isinstance(expr, AppliedUndef):
        return f"the sequence {quote(expr.name)} is undefined; define it with CFinite"
    if isinstance(expr, sp.Indexed):
        return f"no recurrence is known for {quote(expr.base)}; define it with CFinite"
    return f"no recurrence with constant coefficients is known for {type(expr).__name__}"


def _is_surely_not(factor: sp.Expr, variables: list[sp.Symbol]) -> bool:
    """A factorial grows too fast. The reciprocal of a polynomial, or of F or L, has ever new primes below."""
    if len(variables) != 1 or factor.free_symbols != set(variables):
        return False
    if isinstance(factor, sp.factorial):
        slope = indices.slope(factor.args[0], variables[0])
        return slope is not None and bool(slope.is_positive)
    if not (factor.is_Pow and factor.exp.is_Integer and factor.exp < 0):
        return False
    if isinstance(factor.base, (sp.fibonacci, sp.lucas)) and len(factor.base.args) == 1:
        return bool(indices.slope(index_of(factor.base), variables[0]))
    return bool(indices.slope(factor.base, variables[0]))
