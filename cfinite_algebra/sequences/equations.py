"""A sequence defined by one equation and its first values: any shifts, any leading coefficient, a forcing term.

The equation is read as a system of one. Its first values are all there, so the terms follow by stepping, and the
definition keeps the recurrence as it was written. solving/ takes every wider problem, and gives minimal recurrences.
"""

from __future__ import annotations

from collections.abc import Mapping

import sympy as sp
from sympy.core.function import AppliedUndef

from ..algebra.field import Field
from ..algebra.matrices import dot
from ..algebra.recurrence import Recurrence
from ..algebra.scalars import ZERO, Scalar, size
from ..budget import require
from ..domains import indices
from ..errors import InvalidInputError, UnsupportedError, list_in_words, quote
from ..expressions.binding import Renamed, rename_variable
from ..expressions.term import Definition, define
from .conversion import evidence_in, from_expression, from_values
from .systems import Sought, StatedEquation, TermAt, read_equation

_ELSEWHERE = "solve_recurrence, or cfinite solve,"


def require_plain_problem(equation: object, initial: object) -> None:
    """Point to the solver if a caller's arguments are a system, or conditions other than values at integers."""
    if isinstance(equation, (list, tuple, set, sp.Tuple)):
        raise InvalidInputError(f"this takes one equation; {_ELSEWHERE} takes a system")
    wider = []
    if isinstance(initial, Mapping):
        keys = [key.args[0] if isinstance(key, AppliedUndef) and key.args else key for key in initial]
        wider = [key for key in keys if isinstance(key, sp.Expr) and not key.is_number]
    elif isinstance(initial, (list, tuple, set, sp.Tuple)):
        wider = [entry for entry in initial if isinstance(entry, sp.Eq)]
    elif isinstance(initial, sp.Eq):
        wider = [initial]
    if wider:
        raise InvalidInputError(
            f"initial values must be values at integer indices, which {quote(wider[0])} does not give; "
            f"{_ELSEWHERE} takes symbolic indices and equations between terms"
        )


def unknown_terms(equation: sp.Expr) -> tuple[str, sp.Symbol, dict[sp.Expr, int]]:
    """The name of the sequence that ``equation`` is about, its index symbol, and the shift of each term."""
    applied = equation.atoms(AppliedUndef)
    terms = sorted((term for term in applied if term.free_symbols), key=sp.default_sort_key)
    names = sorted({term.name for term in applied})
    if len(names) != 1 or not terms:
        found = "no term like a(n)"
        if len(names) > 1:
            found = f"the undefined sequences {quote(list_in_words(names))}; {_ELSEWHERE} takes a system"
        raise InvalidInputError(f"a recurrence must be about one sequence, and this one holds {found}")
    if any(total.has(*terms) for total in equation.atoms(sp.Sum)):
        raise UnsupportedError(f"the recurrence has a sum over {quote(names[0])}; {_ELSEWHERE} takes such sums")
    n, _ = indices.split(terms[0].args[0])
    shifts = {}
    for term in terms:
        form, shift = indices.split(term.args[0])
        if len(term.args) != 1 or form != n or not n.is_Symbol:
            raise UnsupportedError(
                f"the index of {quote(term)} is not one symbol plus a constant, the same in each term"
            )
        shifts[term] = shift
    return names[0], n, shifts


def from_equation(equation: sp.Expr, initial: Mapping[int, sp.Expr], least: int | None = None) -> Definition:
    """The solution of ``equation`` = 0, which holds from n = ``least`` on, or after the initial values."""
    definition = _solve_by_stepping(equation, initial, least)
    for index, term in sorted(_fixed_terms(equation).items()):
        if index >= definition.start and index not in initial and definition(sp.Integer(index)) != term:
            raise UnsupportedError(
                f"{quote(term)} is both used and defined by the recurrence, so it needs a value; "
                f"{_ELSEWHERE} solves for such terms"
            )
    return definition


def _solve_by_stepping(equation: sp.Expr, initial: Mapping[int, sp.Expr], least: int | None) -> Definition:
    """As :func:`from_equation`, but terms such as a(5) that have no value are taken for parameters."""
    name, n, shifts = unknown_terms(equation)
    field = Field()
    weights, forcing = _linear_form(equation, next(iter(shifts)).func, n, initial)
    coefficients = {shift: field.convert(c) for shift, c in weights.items()}
    highest = max(coefficients)
    order = highest - min(shifts.values())
    require("order", order, f"the order of {quote(name)}")
    leading = coefficients[highest]
    signature = [-coefficients.get(highest - lag, ZERO) / leading for lag in range(1, order + 1)]
    if least is None:
        start = min(initial, default=0)
        first = start + len(initial)  # the first term that the equation gives
        needed = order
    else:
        start = min(initial, default=least + highest - order)
        first = max(least + highest, start + order)
        needed = first - start
    if not initial and order and forcing == 0:
        return define(name, field.to_exprs(signature), None, start)
    _require_complete(name, initial, start, start + needed)
    values = [field.convert(initial[start + i]) for i in range(len(initial))]
    newest = Renamed(n.name, n + highest)
    shifted = rename_variable(forcing, n, newest - highest)
    force = from_expression(shifted, newest, name, first).solution(field)

    def predicted(index: int) -> Scalar:
        """What the equation gives at ``index``, from the values before it."""
        latest_first = values[: index - start][::-1]
        return dot(signature, latest_first) - force.value(index) / leading

    for index in range(first, start + len(values)):
        if values[index - start] != predicted(index):
            raise InvalidInputError(
                f"{quote(name)}({index}) = {quote(initial[index])} contradicts the recurrence, "
                f"which gives {quote(field.to_expr(predicted(index)))}"
            )
    evidence = evidence_in(equation, *initial.values())
    if forcing == 0 and order:
        given = field.to_exprs(values[: first - start])
        return define(name, field.to_exprs(signature), given, start, evidence)
    while start + len(values) < force.valid_from + force.recurrence.order:
        values.append(predicted(start + len(values)))
        require("digits", size(values[-1]) * len(values), "the size of the first terms")
    homogeneous = Recurrence.from_signature(signature)
    polynomial = homogeneous.characteristic * force.recurrence.characteristic
    return from_values(name, field, polynomial, values, start, evidence)


def _linear_form(
    equation: sp.Expr, sequence: Sought, n: sp.Symbol, initial: Mapping[int, sp.Expr]
) -> tuple[dict[int, sp.Expr], sp.Expr]:
    """(c, f) with ``equation`` = Σ c[s]·a(n + s) + f. A term such as a(0) that has no value stays a parameter."""
    given = {TermAt(sequence, index): value for index, value in initial.items()}
    parameters = {}
    for index, term in _fixed_terms(equation).items():
        if index not in initial:
            given[TermAt(sequence, index)] = symbol = sp.Dummy(str(term))
            parameters[symbol] = term
    linear = read_equation(StatedEquation(equation), equation, [sequence], n, given)
    weights = {place.at: c.xreplace(parameters) for place, c in linear.moving.items()}
    return weights, linear.forcing.xreplace(parameters)


def _fixed_terms(equation: sp.Expr) -> dict[int, AppliedUndef]:
    """The terms such as a(0) in ``equation``, by their indices."""
    return {int(term.args[0]): term for term in equation.atoms(AppliedUndef) if term.args[0].is_Integer}


def _require_complete(name: str, initial: Mapping[int, sp.Expr], start: int, end: int) -> None:
    """Raise unless ``initial`` runs without a gap from ``start`` to at least ``end`` − 1."""
    end = max(end, max(initial, default=start - 1) + 1)
    count = end - start - len(initial)
    if count:
        absent = next(i for i in range(start, end) if i not in initial)
        what = "one initial value is missing:" if count == 1 else f"{quote(count)} initial values are missing, first"
        raise InvalidInputError(
            f"{what} {quote(name)}({absent}); {_ELSEWHERE} takes values anywhere, and too few of them"
        )
