"""The summation calls."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, Literal, overload

import sympy as sp

from ..budget import metered
from ..derivation.cases import Answer, solve
from ..derivation.problem import Problem, choice, pose
from ..errors import InvalidInputError, LimitError, quote
from ..expressions.exact import involves_matrices, symbol
from ..options import CONDS
from .derivation import Derivation


@metered
def derive(summand: Any, *limits: Any, method: str = "construction", form: str = "short") -> Derivation:
    """Sum as :func:`summation` does, and keep the reasons.

    Parameters
    ----------
    summand : Expr
        As in :func:`summation`, but a scalar: of a matrix, take one entry.
    *limits : tuple or Symbol
        As in :func:`summation`, or the variable alone for the indefinite sum.
    method, form : str, optional
        As in :func:`summation`.

    Returns
    -------
    Derivation
        The answer, with its explanation, checks and certificate.

    Raises
    ------
    InvalidInputError, UnsupportedError, UndefinedTermError, DivergenceError
        As in :func:`summation`.

    Examples
    --------
    >>> derivation = derive(fibonacci(j)**2, (j, 0, n))
    >>> derivation.result, derivation.is_unique, bool(derivation.check())
    (fibonacci(n)*fibonacci(n + 1), True, True)
    """
    if involves_matrices(summand):
        from ..derivation.entrywise import scalar_summand  # on first use, to keep the import quick

        summand = scalar_summand(summand, limits)
    return Derivation(solve_or_refuse(pose(summand, limits, method, form)))


@overload
def summation(
    summand: Any, *limits: Any, conds: Literal["separate"], method: str = ..., form: str = ..., modulus: Any = ...
) -> tuple[sp.Expr, sp.Basic]: ...
@overload
def summation(
    summand: Any, *limits: Any, conds: str = ..., method: str = ..., form: str = ..., modulus: Any = ...
) -> sp.Expr: ...
@metered
def summation(
    summand: Any,
    *limits: Any,
    conds: str = "piecewise",
    method: str = "construction",
    form: str = "short",
    modulus: Any = None,
) -> Any:
    """The closed form of a sum of C-finite terms, in the functions that the summand uses.

    See :doc:`/docs/summation`; the proof starts at :doc:`/proofs/closed-form`.

    Parameters
    ----------
    summand : Expr or matrix
        A polynomial in the variable and in C-finite terms with linear indices. It may hold powers of matrices, and a
        matrix is summed entry by entry: see :doc:`/docs/matrices`.
    *limits : tuple
        One or more ``(j, lower, upper)``, inclusive, innermost first, as in SymPy.
    conds : {"piecewise", "separate", "none"}, optional
        What to do with conditions on parameters. The default is right for all their values.
    method : {"construction", "sampling"}, optional
        Which of the paper's two algorithms to use.
    form : {"short", "window", "powers", "linear", "binet"}, optional
        How to write the answer.
    modulus : int, optional
        Give the residue of a finite sum without symbols, however far its limits are. See :doc:`/docs/residues`.

    Returns
    -------
    Expr, matrix or tuple
        The sum. ``conds="none"`` gives the general formula alone, and ``"separate"`` the pair
        (general formula, its condition).

    Raises
    ------
    InvalidInputError
        If the limits are missing or are not integers, an option is unknown, or the sum has no residue.
    UnsupportedError
        If the summand is not C-finite, or the sum is otherwise outside the class.
    UndefinedTermError
        If the sum needs a term below the start of a sequence that starts late.
    DivergenceError
        If an infinite sum is proved to diverge.

    Examples
    --------
    >>> summation(fibonacci(j), (j, 0, n))
    fibonacci(n + 2) - 1
    >>> summation(x**j, (j, 0, n), conds="separate")
    ((x**(n + 1) - 1)/(x - 1), Ne(x, 1))
    >>> summation(j**2*fibonacci(j), (j, 1, 10**18), modulus=10**9 + 7)
    147212941
    """
    choice(conds, CONDS, "conds")
    if len(limits) == 1 and isinstance(limits[0], sp.Symbol):
        raise InvalidInputError(f"a sum needs limits such as ({quote(limits[0])}, 0, n); or use indefinite_sum")

    def total(entry: Any) -> Any:
        return _total(pose(entry, limits, method, form), conds, modulus)

    return _for_each_entry(total, summand, limits, explicit=modulus is None)


@metered
def indefinite_sum(
    summand: Any, variable: sp.Symbol, *, conds: str = "piecewise", method: str = "construction", form: str = "short"
) -> Any:
    """A function T with ``T(j + 1) - T(j) = summand``.

    By default only its polynomial part depends on the initial values: see :doc:`/docs/indefinite`
    and :doc:`/proofs/independence`.

    Parameters
    ----------
    summand : Expr or matrix
        As in :func:`summation`.
    variable : Symbol
        The j above.
    conds, method, form : str, optional
        As in :func:`summation`.

    Returns
    -------
    Expr, matrix or tuple
        T, or with ``conds="separate"`` the pair (T, its condition).

    Raises
    ------
    InvalidInputError
        If ``variable`` is not a symbol, or an option is unknown.
    UnsupportedError
        If the summand is not C-finite.

    Examples
    --------
    >>> indefinite_sum(j*2**j, j)
    2**j*(j - 2)
    >>> indefinite_sum(fibonacci(j)**2, j)
    fibonacci(j)*fibonacci(j - 1)
    """
    choice(conds, CONDS, "conds")
    limits = [symbol(variable, "the summation variable")]
    return _for_each_entry(lambda entry: _answer(solve(pose(entry, limits, method, form)), conds), summand, limits)


def _for_each_entry(call: Callable[[Any], Any], summand: Any, limits: Sequence[Any], *, explicit: bool = True) -> Any:
    """What ``call`` gives for a scalar ``summand``, or for the entries of a matrix."""
    if not involves_matrices(summand):
        return call(summand)
    from ..derivation.entrywise import entrywise  # on first use, to keep the import quick

    return entrywise(call, summand, limits, explicit=explicit)


def _total(problem: Problem, conds: str, modulus: Any) -> Any:
    if modulus is None:
        return _answer(solve_or_refuse(problem), conds)
    from ..modular.sums import sum_modulo  # on first use, to keep the import quick

    residue = sum_modulo(problem, modulus)
    return (residue, sp.true) if conds == "separate" else residue


def solve_or_refuse(problem: Problem) -> Answer:
    """The answer. If that is too large because of far numbers, the error points to its residue."""
    try:
        return solve(problem)
    except LimitError as error:
        from ..modular.sums import may_have_residue

        if not may_have_residue(problem):
            raise
        raise error.pointing_to_residues() from None


def _answer(record: Answer, conds: str) -> Any:
    if conds == "piecewise":
        return record.result
    return record.unconditional if conds == "none" else (record.unconditional, sp.And(*record.conditions))
