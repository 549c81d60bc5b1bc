"""How an expression grows."""

from __future__ import annotations

from typing import Any

import sympy as sp

from ..budget import metered
from ..expressions.exact import exact, symbol


@metered
def dominant_term(expr: Any, n: sp.Symbol) -> sp.Expr:
    """The term t = c·nᵈ·rⁿ for which ``expr/t`` tends to 1 as the integer ``n`` tends to infinity.

    See :doc:`/docs/growth`.

    Parameters
    ----------
    expr : Expr
        An expression in C-finite terms and their sums. It may divide, and take roots, moduli and logarithms.
    n : Symbol
        The variable, which is taken to be an integer.

    Returns
    -------
    Expr
        The term, with exact constants. If it needs conditions on parameters, it is a ``Piecewise`` whose
        last branch is ``expr`` itself.

    Raises
    ------
    InvalidInputError
        If ``expr`` is not a number or a SymPy expression, or ``n`` is not a symbol that may be an integer.
    DivergenceError
        If ``expr`` provably oscillates, so that no such term exists.
    UnsupportedError
        If none is found, as when several roots share the largest modulus, or ``expr`` is 0.

    Examples
    --------
    >>> dominant_term(fibonacci(n), n)
    sqrt(5)*GoldenRatio**n/5
    >>> dominant_term(Sum(j*2**j, (j, 0, n)), n)
    2*2**n*n
    """
    from ..evaluation.limits import find_dominant_term  # on first use, to keep the import quick

    has_range = isinstance(expr, sp.Basic) and expr.has(sp.Sum, sp.Product)
    return find_dominant_term(exact(expr, "the expression", infinite=has_range), symbol(n, "the variable"))
