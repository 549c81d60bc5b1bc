"""``doit``: the entrance to :mod:`cfinite_algebra.evaluation`."""

from __future__ import annotations

from typing import Any

import sympy as sp

from ..budget import metered
from ..derivation.problem import choice
from ..evaluation.operations import evaluate
from ..expressions.exact import exact
from ..options import FORMS


@metered
def doit(expr: Any, *, form: str = "short") -> Any:
    """Evaluate every ``Sum`` in an expression that can be evaluated.

    A sum that :func:`summation` refuses is added up if it is short, and else goes to SymPy, as do
    integrals and the like. SymPy's answers are checked before they are kept. See :ref:`the guide <doit-guide>`.

    Parameters
    ----------
    expr : Basic, matrix or array
        What to evaluate.
    form : str, optional
        As in :func:`summation`.

    Returns
    -------
    Basic, matrix or array
        ``expr`` with its sums replaced. A sum stays if it is oversized, or if SymPy has no answer that passes.

    Raises
    ------
    InvalidInputError
        If ``expr`` is not a number or a SymPy object, or ``form`` is unknown.
    UndefinedTermError
        If a sum needs a term below the start of a sequence that starts late.

    Examples
    --------
    >>> doit(Sum(fibonacci(j), (j, 0, n)) + Sum(1/j, (j, 1, n)))
    fibonacci(n + 2) + harmonic(n) - 1
    >>> doit(Sum(1/fibonacci(j), (j, 1, n)))
    Sum(1/fibonacci(j), (j, 1, n))
    """
    choice(form, FORMS, "form")
    if isinstance(expr, (sp.MatrixBase, sp.NDimArray)):
        return expr.applyfunc(lambda entry: doit(entry, form=form))
    if not isinstance(expr, sp.Basic):
        return exact(expr, "the expression")
    return evaluate(expr, form)
