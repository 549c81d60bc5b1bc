"""The summation calls."""

from __future__ import annotations

from typing import Any, Literal, overload

import sympy as sp

from ..budget import metered
from ..derivation.cases import Record, solve
from ..derivation.problem import CONDS, choice, pose
from ..errors import InvalidInputError, shown
from ..terms.exact import symbol
from .derivation import Derivation


@metered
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
@metered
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
    choice(conds, CONDS, "conds")
    if len(limits) == 1 and isinstance(limits[0], sp.Symbol):
        raise InvalidInputError(f"a sum needs limits such as ({shown(limits[0])}, 0, n); or use indefinite_sum")
    return _answer(solve(pose(summand, limits, method, form)), conds)


@metered
def indefinite_sum(
    summand: Any, variable: sp.Symbol, *, conds: str = "piecewise", method: str = "construction", form: str = "short"
) -> Any:
    """A function T with ``T(j + 1) - T(j) = summand``; the options are those of :func:`summation`.

    Generic initial values occur only in its polynomial part: :doc:`/proofs/independence`.

    >>> indefinite_sum(j*2**j, j)
    2**j*(j - 2)
    """
    choice(conds, CONDS, "conds")
    return _answer(solve(pose(summand, [symbol(variable, "the summation variable")], method, form)), conds)


def _answer(record: Record, conds: str) -> Any:
    if conds == "piecewise":
        return record.result
    return record.unconditional if conds == "none" else (record.unconditional, sp.And(*record.conditions))
