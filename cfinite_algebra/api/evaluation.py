"""``doit``: every sum in an expression, by this package where it can, else by adding, else by SymPy."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import sympy as sp

from ..budget import metered, portion
from ..derivation.cases import solve
from ..derivation.problem import choice, pose
from ..errors import CFiniteError, DivergenceError, InvalidInputError, LimitError, UndefinedTermError, UnsupportedError
from ..identities.instances import MAX_ADDED, added_up
from ..options import FORMS
from ..terms.binding import held_sum, replaced, restored, substituted, with_own_variables
from ..terms.exact import exact
from ..terms.matrices import involves_matrices
from ..windows.span import Span, outermost
from .derivatives import truncated, zeros_of_bases
from .trials import SYMPY_FAILURES, restricted

#: Unevaluated operations besides ``Sum``, which SymPy's own ``doit`` would carry out.
_OPERATIONS = (sp.Derivative, sp.Integral, sp.Product, sp.Limit, sp.Subs)


@metered
def doit(expr: Any, *, form: str = "short") -> Any:
    """Evaluate every ``Sum`` in an expression that can be evaluated.

    A sum that :func:`summation` refuses is added up if it is short, and else goes to SymPy, as do
    integrals and the like. See :ref:`the guide <doit-guide>`.

    Parameters
    ----------
    expr : Basic, matrix or array
        What to evaluate.
    form : str, optional
        As in :func:`summation`.

    Returns
    -------
    Basic, matrix or array
        ``expr`` with its sums replaced. A sum stays if it is oversized, or if SymPy fails too.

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
    return _evaluated(expr, form)


def _evaluated(expr: sp.Basic, form: str) -> sp.Basic:
    if not expr.has(sp.Sum, *_OPERATIONS):
        return expr
    if isinstance(expr, sp.Sum):
        return _sum(expr, form)
    if isinstance(expr, _OPERATIONS):
        return _operation(expr, form)
    return expr.func(*(_evaluated(argument, form) for argument in expr.args))


def _operation(expr: sp.Basic, form: str) -> sp.Basic:
    """A derivative goes first: that of a branch for one exceptional value would be wrong."""
    if isinstance(expr, sp.Derivative) and not isinstance(done := expr.doit(deep=False), sp.Derivative):
        return _with_zero_bases(expr, _evaluated(done, form), form)
    inside = expr.func(*(_evaluated(argument, form) for argument in expr.args))
    has_new_branches = inside.has(sp.Piecewise) and not expr.has(sp.Piecewise)
    if isinstance(expr, sp.Limit) and (has_new_branches or inside.has(sp.Sum)):
        return inside  # SymPy's limits of those are often wrong
    posed = expr if has_new_branches else inside
    if any(map(_misleads_sympy, posed.atoms(sp.Sum))):
        return inside
    done = _by_sympy(posed)
    return inside if done is None or done.has(expr.func) else done


def _with_zero_bases(derivative: sp.Derivative, general: sp.Expr, form: str) -> sp.Expr:
    """The ``general`` value of ``derivative``, with a branch for each zero of a base at which it has none."""
    branches = []
    for variable, root in zeros_of_bases(derivative):
        point = {variable: root}
        if _has_value(general, point) or (near := truncated(derivative, variable, root)) is None:
            continue
        with suppress(UndefinedTermError, LimitError):
            value = _evaluated(substituted(near.expr.diff(*derivative.variable_count), point), form)
            if not value.has(sp.Sum, sp.Derivative) and _has_value(_evaluated(derivative.expr, form), point):
                branches.append((value, sp.Eq(variable, root) & near.condition))
    return sp.Piecewise(*branches, (general, True))


def _has_value(expr: sp.Expr, point: dict[sp.Symbol, sp.Expr]) -> bool:
    try:
        return not substituted(expr, point).has(sp.nan, sp.zoo, sp.Sum)
    except UndefinedTermError:
        return False


def _sum(total: sp.Sum, form: str) -> sp.Expr:
    if involves_matrices(total):
        from .matrices import evaluated_sum  # on first use, to keep the import quick

        with suppress(UnsupportedError, InvalidInputError, LimitError):
            return evaluated_sum(total, lambda entry: _scalar_sum(entry, form))
    return _scalar_sum(total, form)


def _scalar_sum(total: sp.Sum, form: str) -> sp.Expr:
    summand, span = outermost(total)
    is_fraction = summand.is_rational_function(span.variable) and not summand.is_polynomial(span.variable)
    if is_fraction and not summand.has(sp.Sum):  # SymPy's formulas for these need no conditions
        done = _otherwise(total, form, ask_sympy=True)
        if not done.has(sp.Sum) or _has_pole(summand, span):
            return done
    try:
        with portion(0.9):  # later sums get their turn
            record = solve(pose(summand, [span], "construction", form))
        if isinstance(record.result, sp.Sum):  # the assumptions rule out the general formula
            return _otherwise(total, form, ask_sympy=True)
        constants = record.general.formula.atoms(sp.Sum)
        return replaced(record.result, {inner: _sum(inner, form) for inner in constants})
    except LimitError:
        return _otherwise(total, form, ask_sympy=False)
    except (UnsupportedError, DivergenceError, InvalidInputError):
        return _otherwise(total, form, ask_sympy=True)
    except UndefinedTermError:
        if not any(power.exp.is_negative and power.base.has(span.variable) for power in summand.atoms(sp.Pow)):
            raise
        return _otherwise(total, form, ask_sympy=True)  # a pole in the range


def _otherwise(total: sp.Sum, form: str, *, ask_sympy: bool) -> sp.Expr:
    """A sum that has no closed form of ours."""
    try:
        own = with_own_variables(total)
        written_out = added_up(own)
    except CFiniteError:  # such as a pole, for which SymPy has an infinity
        own = written_out = total
    if written_out != own:
        return restored(_evaluated(written_out, form))
    summand, span = outermost(own)
    simpler = _evaluated(summand, form)
    rest = restored(held_sum(simpler, span))
    done = _sum_by_sympy(rest) if ask_sympy else None
    if done is not None:
        return done
    return total if simpler == summand else rest


def _sum_by_sympy(total: sp.Sum) -> sp.Expr | None:
    """SymPy's answer, unless it has none, and only where adding the terms does not show it to be wrong."""
    summand, span = outermost(total)
    if _has_pole(summand, span):
        return None
    if span.terms.is_Integer and abs(span.terms) > 50 * MAX_ADDED:  # SymPy would add them all if it had no formula
        end = sp.Dummy("n", integer=True, positive=True)
        general = _sum_by_sympy(held_sum(summand, Span(span.variable, span.lower, end)))
        is_cheap = general is not None and general.is_rational_function(end) and not general.has(sp.Sum)
        return general.subs(end, span.upper) if general is not None and is_cheap else None
    done = _by_sympy(total)
    if done is None or isinstance(done, sp.Sum) or not done.free_symbols <= _symbols_allowed(total, done):
        return None
    return restricted(total, done, _series_at_integers)


def _series_at_integers(series: sp.Expr) -> sp.Expr:
    with portion(0.1):
        return _evaluated(series, "short")


def _misleads_sympy(total: sp.Sum) -> bool:
    """Whether SymPy has an answer for a series that fails somewhere."""
    done = _by_sympy(total) if total.has(sp.oo, -sp.oo) else None
    return done is not None and done != total and restricted(total, done, _series_at_integers) != done


def _has_pole(summand: sp.Expr, span: Span) -> bool:
    """Whether a polynomial denominator vanishes in the range, which SymPy's telescoping overlooks."""
    for power in summand.atoms(sp.Pow):
        if power.exp.is_negative and power.base.free_symbols == {span.variable} and power.base.is_polynomial():
            for root in sp.Poly(power.base, span.variable).ground_roots():
                if (
                    root.is_Integer
                    and (root - span.lower).is_extended_nonnegative
                    and (span.upper - root).is_extended_nonnegative
                ):
                    return True
    return False


def _symbols_allowed(total: sp.Sum, done: sp.Expr) -> set[sp.Basic]:
    """SymPy counts each a[1] as a free symbol of its own."""
    return set(total.free_symbols | done.atoms(sp.Indexed))


def _by_sympy(expr: sp.Basic) -> sp.Basic | None:
    try:
        return expr.doit()
    except SYMPY_FAILURES:
        return None
