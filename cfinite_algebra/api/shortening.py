"""``shorten``: the forms of an answer, with no sum needed."""

from __future__ import annotations

from typing import Any

import sympy as sp

from ..budget import metered
from ..derivation.problem import choice
from ..derivation.shortening import shorten_expression
from ..expressions.exact import exact
from ..options import FORMS


@metered
def shorten(expr: Any, form: str = "short") -> Any:
    """An equal expression, by the recurrences and relations of its terms. See :doc:`/docs/shorten`.

    Parameters
    ----------
    expr : Basic, matrix or array
        Any expression. Symbols in the index of a term are integers. What is not understood stays as it is.
    form : {"short", "window", "powers", "linear", "binet"}, optional
        As in :func:`summation`. The default never prints longer than ``expr``.

    Returns
    -------
    Basic, matrix or array
        It has the value of ``expr`` wherever that has one.

    Raises
    ------
    InvalidInputError
        If ``expr`` is not a number or a SymPy object, or ``form`` is unknown.

    Examples
    --------
    >>> F = fibonacci
    >>> shorten(F(n) + F(n + 1)), shorten(F(n + 1)*F(n - 1) - F(n)**2)
    (fibonacci(n + 2), (-1)**n)
    """
    choice(form, FORMS, "form")
    if isinstance(expr, (sp.MatrixBase, sp.NDimArray)):
        return expr.applyfunc(lambda entry: shorten(entry, form))
    return shorten_expression(expr if isinstance(expr, sp.Basic) else exact(expr, "the expression"), form)
