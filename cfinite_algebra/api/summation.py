"""The summation calls."""

from __future__ import annotations

from typing import Any, Literal, overload

import sympy as sp

from ..derivation.cases import Record, solve
from ..derivation.problem import choice, pose
from ..errors import DivergenceError, InvalidInputError, LimitError, UnsupportedError, shown
from ..forms.formula import FORMS
from ..sums.limit import outermost
from ..terms.exact import exact, symbol
from .derivation import Derivation

_CONDS = ("piecewise", "separate", "none")


def derive(summand: Any, *limits: Any, method: str = "construction", form: str = "short") -> Derivation:
    """Sum as :func:`summation` does, and keep the reasons. ``derive(f, j)`` is the indefinite sum.

    >>> derivation = derive(fibonacci(j)**2, (j, 0, n))
    >>> derivation.result, derivation.is_unique, bool(derivation.check())
    (fibonacci(n)*fibonacci(n + 1), True, True)
    """
    return Derivation(solve(pose(summand, limits, method, form)))


@overload
def summation(
    summand: Any, *limits: Any, conds: Literal["separate"], method: str = ..., form: str = ...
) -> tuple[sp.Expr, sp.Basic]: ...
@overload
def summation(summand: Any, *limits: Any, conds: str = ..., method: str = ..., form: str = ...) -> sp.Expr: ...
def summation(
    summand: Any, *limits: Any, conds: str = "piecewise", method: str = "construction", form: str = "short"
) -> Any:
    """The closed form of a sum of C-finite terms, in the functions that the summand uses.

    :param limits: one or more ``(j, lower, upper)``, inclusive, innermost first, as in SymPy.
    :param conds: ``"piecewise"`` gives an answer that is right for all parameters; ``"separate"``
        gives the pair (general formula, its condition); ``"none"`` gives that formula alone.
    :param method: ``"construction"``, or the paper's ``"sampling"`` solver.
    :param form: ``"short"``, ``"window"``, ``"powers"``, ``"linear"`` or ``"binet"``.

    See :doc:`/docs/summation`; the proof starts at :doc:`/proofs/closed-form`.

    >>> summation(fibonacci(j), (j, 0, n))
    fibonacci(n + 2) - 1
    """
    choice(conds, _CONDS, "conds")
    if len(limits) == 1 and isinstance(limits[0], sp.Symbol):
        raise InvalidInputError(f"a sum needs limits such as ({shown(limits[0])}, 0, n); or use indefinite_sum")
    return _answer(solve(pose(summand, limits, method, form)), conds)


def indefinite_sum(
    summand: Any, variable: sp.Symbol, *, conds: str = "piecewise", method: str = "construction", form: str = "short"
) -> Any:
    """A function T with ``T(j + 1) - T(j) = summand``; the options are those of :func:`summation`.

    Generic initial values occur only in its polynomial part: :doc:`/proofs/independence`.

    >>> indefinite_sum(j*2**j, j)
    2**j*(j - 2)
    """
    choice(conds, _CONDS, "conds")
    return _answer(solve(pose(summand, [symbol(variable, "the summation variable")], method, form)), conds)


def _answer(record: Record, conds: str) -> Any:
    if conds == "piecewise":
        return record.result
    return record.unconditional if conds == "none" else (record.unconditional, sp.And(*record.conditions))


def doit(expr: Any, *, form: str = "short") -> Any:
    """``expr`` with every ``Sum`` evaluated that can be. Unsupported, divergent and oversized ones stay.

    >>> doit(Sum(fibonacci(j), (j, 0, n)) + Sum(1/j, (j, 1, n)))
    fibonacci(n + 2) + Sum(1/j, (j, 1, n)) - 1
    """
    choice(form, FORMS, "form")
    if isinstance(expr, sp.MatrixBase):
        return expr.applyfunc(lambda entry: doit(entry, form=form))
    if not isinstance(expr, sp.Basic):
        return exact(expr, "the expression")
    if not expr.has(sp.Sum):
        return expr
    if not isinstance(expr, sp.Sum):
        return expr.func(*(doit(argument, form=form) for argument in expr.args))
    summand, limit = outermost(expr)
    try:
        return solve(pose(summand, [limit], "construction", form)).result
    except (UnsupportedError, DivergenceError, LimitError, InvalidInputError):
        return sp.Sum(doit(summand, form=form), tuple(limit))
