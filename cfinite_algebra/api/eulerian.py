"""The Eulerian factors of Lemma 22."""

from __future__ import annotations

from typing import Any

import sympy as sp

from ..budget import metered
from ..errors import InvalidInputError
from ..expressions.exact import exact, exact_integer
from ..simplify.rows import eulerian_factor


@metered
def eulerian_b(s: int, x: Any) -> sp.Expr:
    """B_s(x) of Lemma 22: the rational function that equals the sum of ``q**s * x**q`` over q ≥ 0 for small x.

    See :doc:`/proofs/eulerian`.

    Parameters
    ----------
    s : int
        The exponent, at least 0.
    x : Expr
        A number other than 1, or an expression.

    Returns
    -------
    Expr
        A polynomial of degree s in x, over ``(1 - x)**(s + 1)``.

    Raises
    ------
    InvalidInputError
        If ``s`` is negative or not an integer, or ``x`` is 1.

    Examples
    --------
    >>> eulerian_b(2, x), eulerian_b(1, Rational(1, 2))
    ((x**2 + x)/(1 - x)**3, 2)
    """
    s, x = exact_integer(s, "s"), exact(x, "x")
    if s < 0:
        raise InvalidInputError(f"s must be at least 0, not {s}")
    if x == 1:
        raise InvalidInputError("B_s has a pole at x = 1, where the sum of powers is a polynomial instead")
    return eulerian_factor(s, x)
