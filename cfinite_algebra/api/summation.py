"""The calls that give closed forms: of sums, of expressions that hold them, and of expressions in terms."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, Literal, overload

import sympy as sp

from ..budget import metered
from ..derivation.cases import Answer, solve
from ..derivation.problem import Problem, choice, pose
from ..derivation.shortening import shorten_expression
from ..errors import InvalidInputError, LimitError, quote
from ..evaluation.operations import evaluate
from ..expressions.exact import exact, exact_integer, involves_matrices, symbol
from ..options import CONDS, FORMS
from ..simplify.rows import eulerian_factor
from .derivation import Derivation

# The summation calls.


@metered
def derive(summand: Any, *limits: Any, method: str = "construction", form: str = "short") -> Derivation:
    """Evaluate a sum as :func:`summation` does, and return the answer together with its derivation.

    Parameters
    ----------
    summand : Expr
        As in :func:`summation`, but not a matrix. Pass one entry of a matrix instead.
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
    """Evaluate a sum of products of C-finite sequences in closed form.

    A sequence is C-finite if it satisfies a linear recurrence with constant coefficients. The answer is exact, and is
    written in the sequences of the summand where that is possible. :func:`derive` shows how it was found.
    See :doc:`/docs/summation` for a guide, and :doc:`/proofs/closed-form` for the proof.

    Parameters
    ----------
    summand : Expr or matrix
        A polynomial in the summation variable and in C-finite terms with linear indices. These are the terms of a
        :class:`CFinite`, ``fibonacci``, ``lucas``, ``tribonacci``, ``chebyshevt`` and ``chebyshevu``, as well as
        powers, ``exp``, ``sin``, ``cos``, ``sinh`` and ``cosh``. It may contain parameters and inner sums, and also

        - one :doc:`binomial coefficient </docs/binomials>` in each term, such as ``binomial(n - j, j)``;
        - :doc:`denominators </docs/quotients>`, if the sum telescopes;
        - :doc:`piecewise and periodic factors </docs/cases>`, such as ``Abs(j - m)`` and ``floor(j/2)``;
        - a factorial or linear factors in the denominator of an :doc:`infinite series </docs/series>`;
        - :doc:`powers of matrices </docs/matrices>`. A matrix is summed entry by entry.
    *limits : tuple
        One or more tuples ``(j, lower, upper)``, innermost first. Both limits are included, and either may be symbolic
        or infinite. As in SymPy, the sum from 5 to 2 is minus the sum from 3 to 4.
    conds : {"piecewise", "separate", "none"}, optional
        How to report the conditions under which the general formula is valid, such as a nonzero denominator or
        convergence. The default gives a ``Piecewise`` that is correct for all values of the parameters, and that keeps
        the unevaluated ``Sum`` where it has no formula. ``"separate"`` gives the pair (general formula, condition),
        and ``"none"`` gives the general formula alone.
    method : {"construction", "sampling"}, optional
        Which of the two algorithms of Greene and Wilf to use. The default builds an antidifference from the
        recurrences. The other, which is slower, finds undetermined coefficients from values of the sum.
    form : {"short", "window", "powers", "linear", "binet"}, optional
        How to write the answer: as briefly as a bounded search can; in consecutive terms near each index; as a
        polynomial in consecutive terms at n alone; with terms such as F(2n) in place of products; or in powers of the
        characteristic roots.
    modulus : int, optional
        Return the sum modulo this positive integer. The sum must be finite and free of symbols, but its limits may be
        huge. See :doc:`/docs/residues`.

    Returns
    -------
    Expr, matrix or tuple
        The value of the sum, or a pair if ``conds="separate"``. If it contains a new sequence, :func:`sequences_in`
        gives the definition.

    Raises
    ------
    InvalidInputError
        If the limits are missing or are not integers, an option is unknown, or the sum has no residue.
    UnsupportedError
        If the summand is of none of the kinds above, or no closed form is found. :func:`doit` tries SymPy in that case.
    UndefinedTermError
        If the range contains a pole, or an index at which a sequence has no term.
    DivergenceError
        If an infinite sum is proved to diverge.

    Examples
    --------
    A sum and a convolution of Fibonacci numbers:

    >>> summation(fibonacci(j), (j, 0, n))
    fibonacci(n + 2) - 1
    >>> summation(fibonacci(j)*lucas(n - j), (j, 0, n))
    (n + 1)*fibonacci(n)

    A sequence of your own, here with P(n) = 2 P(n - 1) + P(n - 2):

    >>> P = CFinite("P", [2, 1], [0, 1])
    >>> summation(P(j)**2, (j, 0, n))
    P(n)*P(n + 1)/2

    An exceptional value of a parameter gets a branch, unless you ask for the condition separately:

    >>> summation(x**j, (j, 0, n))
    Piecewise(((x**(n + 1) - 1)/(x - 1), Ne(x, 1)), (n + 1, True))
    >>> summation(x**j, (j, 0, n), conds="separate")
    ((x**(n + 1) - 1)/(x - 1), Ne(x, 1))

    An infinite sum of quotients, and a long sum modulo a prime:

    >>> summation(1/(fibonacci(j)*fibonacci(j + 2)), (j, 1, oo))
    1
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
    """Find an antidifference of the summand, that is, a function T with ``T(j + 1) - T(j) = summand``.

    By default only the polynomial part of T depends on the initial values. See :ref:`the guide <indefinite-sums>`
    and :doc:`/proofs/independence`.

    Parameters
    ----------
    summand : Expr or matrix
        As in :func:`summation`.
    variable : Symbol
        The summation variable j.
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
        If the summand is not supported, or no antidifference is found.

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


# ``doit``: the entrance to :mod:`cfinite_algebra.evaluation`.


@metered
def doit(expr: Any, *, form: str = "short") -> Any:
    """Evaluate every ``Sum`` in an expression that can be evaluated.

    If :func:`summation` refuses a sum, its terms are added if there are few of them, and otherwise it is passed to
    SymPy. So are integrals, products, and the limits that :doc:`our own method </docs/growth>` does not find.
    SymPy's answers are checked before they are accepted. A limit that provably does not exist gives a warning.
    See :ref:`the guide <doit-guide>`.

    Parameters
    ----------
    expr : Basic, matrix or array
        What to evaluate.
    form : str, optional
        As in :func:`summation`.

    Returns
    -------
    Basic, matrix or array
        ``expr`` with its sums replaced. A sum stays unevaluated if it exceeds a size limit, or if SymPy has no answer
        that passes the checks.

    Raises
    ------
    InvalidInputError
        If ``expr`` is not a number or a SymPy object, or ``form`` is unknown.
    UndefinedTermError
        If a sum needs a term before the first index of a sequence with a :term:`preperiod`.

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


# ``shorten``: the forms of an answer, with no sum needed.


@metered
def shorten(expr: Any, form: str = "short") -> Any:
    """Simplify an expression by the recurrences and identities of its terms. See :ref:`the guide <shorten-guide>`.

    Parameters
    ----------
    expr : Basic, matrix or array
        Any expression. Symbols in the index of a term are taken to be integers. Unsupported parts are left unchanged.
    form : {"short", "window", "powers", "linear", "binet"}, optional
        As in :func:`summation`. The default never prints longer than ``expr``.

    Returns
    -------
    Basic, matrix or array
        An expression that equals ``expr`` wherever ``expr`` is defined.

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


# The Eulerian factors of Lemma 22.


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
        A polynomial of degree s in x, divided by ``(1 - x)**(s + 1)``.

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
