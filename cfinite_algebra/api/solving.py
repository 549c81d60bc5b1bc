"""``solve_recurrence`` and ``explain_recurrence``: the ways to pose a recurrence in Python."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import sympy as sp
from sympy.core.function import AppliedUndef, UndefinedFunction
from sympy.series.sequences import RecursiveSeq

from ..budget import metered, require
from ..derivation.problem import choice
from ..errors import InvalidInputError, quote
from ..expressions.exact import exact, exact_list, warn_once
from ..expressions.printing import with_long_integers
from ..options import FORMATS
from .cfinite import CFinite, sequence_of

if TYPE_CHECKING:
    from ..sequences.solving import SolvedSystem

_INEQUALITIES = (sp.Ge, sp.Gt, sp.Le, sp.Lt)


@metered
def solve_recurrence(equations: Any, conditions: Any = None, init: Any = None) -> dict[UndefinedFunction, CFinite]:
    """Solve a linear recurrence with constant coefficients, or a system of them. See :doc:`/docs/solving`.

    Parameters
    ----------
    equations : Eq, Expr or list
        One for each unknown ``Function``; an expression is taken to equal 0. They may contain C-finite
        forcing terms and sums over all earlier terms. A pair ``(equation, n >= 2)`` states a range.
    conditions : dict or list, optional
        ``{a(0): 1, a(N): 0}``, ``{0: 1}``, a list of the terms from index 0 on, or a list of linear
        equations between terms. Too few leave free constants ``C0``, ``C1``, ....
    init : dict or list, optional
        The conditions, in a call like that of SymPy's ``rsolve``: ``solve_recurrence(f, y(n), init)``.

    Returns
    -------
    dict
        A :class:`CFinite` for each ``Function``. Initial values that contradict a recurrence with no stated
        range are kept as exceptions, with a ``UserWarning``.

    Raises
    ------
    InvalidInputError
        If the conditions contradict each other, or a sequence has no equation.
    UnsupportedError
        If an equation is not linear, its coefficients are not constant, or its forcing term is not C-finite.

    Examples
    --------
    >>> a, b = symbols("a b", cls=Function)
    >>> system = [Eq(a(n), 3*a(n - 1) + 2*b(n - 1)), Eq(b(n), a(n - 1) + 2*b(n - 1))]
    >>> solution = solve_recurrence(system, {a(0): 1, b(0): 2})
    >>> solution[a].binet(n), solution[b].binet(n)
    (2*4**n - 1, 4**n + 1)
    """
    solution = _solve(equations, conditions, init)
    return {function: sequence_of(definition) for function, definition in solution.definitions.items()}


@with_long_integers
@metered
def explain_recurrence(
    equations: Any, conditions: Any = None, format: Any = "text", *, full: bool = False, init: Any = None
) -> str:
    """Solve a recurrence step by step, as a textbook does. See :doc:`/docs/solving`.

    Parameters
    ----------
    equations, conditions, init
        The problem, as for :func:`solve_recurrence`.
    format : {"text", "markdown", "latex"}, optional
        The markup to write in. In the form of ``rsolve``, ``explain_recurrence(eq, a(n), {a(0): 1})``, the initial
        values take this place and the result is text; for other markup, pass them as ``init``.
    full : bool, optional
        Whether to write out large objects, which are otherwise abridged.

    Returns
    -------
    str
        The characteristic equation, a particular solution, the general solution, its constants, and the result.

    Raises
    ------
    InvalidInputError
        If ``format`` is unknown, or :func:`solve_recurrence` raises it.
    UnsupportedError
        If :func:`solve_recurrence` raises it, or the textbook's method does not cover the problem.

    Examples
    --------
    >>> a = Function("a")
    >>> print(explain_recurrence(Eq(a(n), 2*a(n - 1) + 1), {a(0): 0}))
    We solve the recurrence
    ...
        a(n) = 2^n - 1...
    """
    from ..derivation.recurrences.solution import work_out  # on first use, to keep the import quick
    from ..explain.document.render import render
    from ..explain.recurrences.solution import recurrence_document

    if init is None and not isinstance(format, str) and _unknowns(conditions):
        init, format = format, "text"
    output = choice(format, FORMATS, "format")
    return render(recurrence_document(work_out(_solve(equations, conditions, init)), full), output, full)


def _solve(equations: Any, conditions: Any, init: Any) -> SolvedSystem:
    """The solution of a problem in any of the forms that the public calls take."""
    from ..sequences.solving import StatedEquation, solve_system  # on first use, to keep the import quick

    wanted = _unknowns(conditions)
    if wanted:
        conditions = init
    elif init is not None:
        if conditions is not None:
            raise InvalidInputError("with init, the second argument must be the unknown term, such as y(n)")
        conditions = init
    if isinstance(equations, RecursiveSeq):
        own = [equations.y(equations.start + i) - value for i, value in enumerate(equations.initial)]
        equations = [equations.recurrence, *own]
    recurrences, zeros = [], []
    for equation, bound in _with_ranges(equations):
        expr = _difference(equation, "an equation")
        if bound is None and _is_condition(expr):
            zeros.append(expr)
        else:
            left = exact(equation.lhs, "an equation") if isinstance(equation, sp.Eq) else sp.S.Zero
            recurrences.append(StatedEquation(expr, _least(bound, expr), left))
    functions = {t.func for own in recurrences for t in own.expr.atoms(AppliedUndef) if t.free_symbols}
    for unknown in wanted:
        if unknown not in functions:
            raise InvalidInputError(f"the equations hold no term of {quote(unknown)} at a symbolic index")
    zeros += _conditions(conditions, set(wanted) or functions)
    solution = solve_system(recurrences, zeros)
    for note in solution.notes:
        warn_once(note)
    return solution


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes, Mapping, sp.Indexed, CFinite))


def _as_list(value: Any, role: str) -> list[Any]:
    """The entries of a list, or a single thing as one."""
    if isinstance(value, sp.Eq) and value.lhs.is_Matrix and value.rhs.is_Matrix:
        value = sp.Matrix(value.lhs) - sp.Matrix(value.rhs)
    if not (_is_list(value) or isinstance(value, sp.MatrixBase)):
        return [value]
    entries = []
    for entry in value:
        entries.append(entry)
        require("order", len(entries), f"the number of {role}", times=2)
    return entries


def _unknowns(value: object) -> list[UndefinedFunction]:
    """The functions that ``value`` names, if it is y, y(n), or a list of such."""
    entries = value if isinstance(value, (list, tuple)) else [value]
    functions = [e.func if isinstance(e, AppliedUndef) and e.free_symbols else e for e in entries]
    return functions if all(isinstance(function, UndefinedFunction) for function in functions) else []


def _with_ranges(equations: Any) -> list[tuple[Any, sp.Rel | None]]:
    """Each equation with its inequality. One that stands alone serves every recurrence without its own."""
    entries = _as_list(equations, "equations")
    shared = [entry for entry in entries if isinstance(entry, _INEQUALITIES)]
    if len(shared) > 1:
        raise InvalidInputError("several ranges must each be paired with their equation, as (equation, n >= 2)")
    pairs = []
    for entry in entries:
        if isinstance(entry, (tuple, list, sp.Tuple)) and len(entry) == 2:
            pairs.append((entry[0], entry[1]))
        elif not isinstance(entry, _INEQUALITIES):
            is_bound = shared and not _is_condition(_difference(entry, "an equation"))
            pairs.append((entry, shared[0] if is_bound else None))
    return pairs


def _least(bound: Any, expr: sp.Expr) -> int | None:
    """The least integer that an inequality such as n > 1 admits."""
    if bound is None:
        return None
    if isinstance(bound, _INEQUALITIES) and bound.gts.is_Symbol and bound.lts.is_Integer:
        indexed = sp.Tuple(*expr.atoms(AppliedUndef), *(total.limits for total in expr.atoms(sp.Sum)))
        if bound.gts in indexed.free_symbols:
            return int(bound.lts) + isinstance(bound, (sp.Gt, sp.Lt))
    raise InvalidInputError(
        f"a range must bound the index from below by an integer, as n >= 2 does, not {quote(bound)}"
    )


def _difference(equation: Any, role: str) -> sp.Expr:
    """What ``equation`` says is 0."""
    if isinstance(equation, (bool, sp.logic.boolalg.BooleanAtom)):
        raise InvalidInputError(
            f"{role} is just {equation}; write Eq(left, right) and not ==, and mind that the assumptions "
            "on a symbol can decide a relation"
        )
    if isinstance(equation, sp.Eq):
        return exact(equation.lhs, role) - exact(equation.rhs, role)
    return exact(equation, role)


def _is_condition(expr: sp.Expr) -> bool:
    """Whether it has terms, and all at constant indices."""
    terms = expr.atoms(AppliedUndef)
    return bool(terms) and not any(term.free_symbols for term in terms)


def _conditions(conditions: Any, functions: set[UndefinedFunction]) -> list[sp.Expr]:
    """Each condition as an expression that is 0."""
    if conditions is None:
        return []
    if isinstance(conditions, Mapping):
        return [zero for key, value in conditions.items() for zero in _conditions_of_entry(key, value, functions)]
    entries = _as_list(conditions, "conditions")
    if any(isinstance(entry, _INEQUALITIES) for entry in entries):
        raise InvalidInputError(
            "a condition cannot be an inequality; a range goes with its equation: (equation, n >= 2)"
        )
    zeros = [_difference(entry, "a condition") for entry in entries]
    if any(isinstance(entry, sp.Eq) for entry in entries) or all(zero.has(*functions) for zero in zeros):
        return zeros
    if not _is_list(conditions) or isinstance(conditions, (set, frozenset)) or sp.Tuple(*zeros).has(*functions):
        raise InvalidInputError(f"the conditions must be a dict, a list of values or a list of Eq: {quote(conditions)}")
    return _conditions_of_entry(_only(functions), zeros, functions)


def _conditions_of_entry(key: Any, value: Any, functions: set[UndefinedFunction]) -> list[sp.Expr]:
    """The conditions in one entry of a dict: a term, an index, or a function with its first values."""
    if isinstance(key, UndefinedFunction):
        return [key(i) - v for i, v in enumerate(exact_list(value, f"the first values of {quote(key)}"))]
    left = exact(key, "a key of the conditions")
    if not left.has(AppliedUndef):
        left = _only(functions)(left)
    return [left - exact(value, f"the value of {quote(left)}")]


def _only(functions: set[UndefinedFunction]) -> UndefinedFunction:
    if len(functions) != 1:
        raise InvalidInputError(
            f"bare indices or values need exactly one unknown sequence, and there are {len(functions)}; "
            "write conditions such as {a(0): 1}"
        )
    return next(iter(functions))
