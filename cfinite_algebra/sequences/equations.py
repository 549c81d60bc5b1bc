"""A recurrence written as an equation: any shifts, any leading coefficient, a C-finite forcing term."""

from __future__ import annotations

from collections.abc import Mapping

import sympy as sp
from sympy.core.function import AppliedUndef

from ..algebra.field import Field
from ..algebra.matrices import dot
from ..algebra.recurrence import Recurrence
from ..algebra.scalars import ZERO, Scalar, size
from ..budget import require
from ..errors import InvalidInputError, UnsupportedError, shown
from ..terms.binding import Renamed, renamed
from ..terms.splitting import linear_parts
from ..terms.term import Definition, define
from ..windows import indices
from .conversion import evidence_in, from_expression, from_values


def unknown_terms(equation: sp.Expr) -> tuple[str, sp.Symbol, dict[sp.Expr, int]]:
    """The name of the sequence that ``equation`` is about, its index symbol, and the shift of each term."""
    terms = sorted((t for t in equation.atoms(AppliedUndef) if t.free_symbols), key=sp.default_sort_key)
    names = sorted({term.name for term in equation.atoms(AppliedUndef)})
    if len(names) != 1 or not terms:
        found = f"the undefined sequences {shown(', '.join(names))}" if len(names) > 1 else "no term like a(n)"
        raise InvalidInputError(f"a recurrence must be about one sequence, and this one holds {found}")
    n, shifts = indices.split(terms[0].args[0])[0], {}
    for term in terms:
        form, shifts[term] = indices.split(term.args[0])
        if len(term.args) != 1 or form != n or not n.is_Symbol:
            raise UnsupportedError(
                f"the index of {shown(term)} is not one symbol plus a constant, the same in each term"
            )
    return names[0], n, shifts


def from_equation(equation: sp.Expr, initial: Mapping[int, sp.Expr], least: int | None = None) -> Definition:
    """The solution of ``equation`` = 0, which holds from n = ``least`` on, or after the initial values."""
    name, n, shifts = unknown_terms(equation)
    known = {
        t: initial[int(t.args[0])]
        for t in equation.atoms(AppliedUndef)
        if t.args[0].is_Integer and int(t.args[0]) in initial
    }
    parts = linear_parts(equation.xreplace(known), set(shifts))
    if parts is None:
        raise UnsupportedError(f"the recurrence is not linear in {shown(name)}")
    forcing, field = parts.pop(None, sp.S.Zero), Field()
    for term, c in parts.items():
        if c.has(n):
            raise UnsupportedError(f"the coefficient of {shown(term)} depends on {n}; it must be constant")
    coefficients = {shifts[term]: field.convert(c) for term, c in parts.items()}
    highest = max((shift for shift, c in coefficients.items() if c), default=None)
    if highest is None:
        raise InvalidInputError(f"the terms of {shown(name)} cancel, so the equation defines nothing")
    order = highest - min(coefficients)
    require("order", order, f"the order of {shown(name)}")
    signature = [-coefficients.get(highest - lag, ZERO) / coefficients[highest] for lag in range(1, order + 1)]
    first = None if least is None else least + highest  # the first term that the equation gives
    start = min(initial, default=0 if first is None else first - order)
    if not initial and order and forcing == 0:
        return define(name, map(field.to_expr, signature), None, start)
    _require_complete(name, initial, start, max(start + order, start if first is None else first))
    values = [field.convert(initial[start + i]) for i in range(len(initial))]
    first = start + len(values) if first is None else max(first, start + order)
    newest = Renamed(n.name, n + highest)
    force = from_expression(renamed(forcing, n, newest - highest), newest, name, first).solution(field)

    def predicted(index: int) -> Scalar:
        return dot(signature, values[: index - start][::-1]) - force.value(index) / coefficients[highest]

    for index in range(first, start + len(values)):
        if values[index - start] != predicted(index):
            raise InvalidInputError(
                f"{shown(name)}({index}) = {shown(initial[index])} contradicts the recurrence, "
                f"which gives {shown(field.to_expr(predicted(index)))}"
            )
    evidence = evidence_in(equation, *initial.values())
    if forcing == 0 and order:
        return define(name, map(field.to_expr, signature), map(field.to_expr, values[: first - start]), start, evidence)
    while start + len(values) < force.valid_from + force.recurrence.order:
        values.append(predicted(start + len(values)))
        require("digits", size(values[-1]) * len(values), "the size of the first terms")
    polynomial = Recurrence.from_signature(signature).characteristic * force.recurrence.characteristic
    return from_values(name, field, polynomial, values, start, evidence)


def _require_complete(name: str, initial: Mapping[int, sp.Expr], start: int, end: int) -> None:
    end = max(end, max(initial, default=start - 1) + 1)
    count = end - start - len(initial)
    if count:
        absent = next(i for i in range(start, end) if i not in initial)
        what = "one initial value is missing:" if count == 1 else f"{shown(count)} initial values are missing, first"
        raise InvalidInputError(f"{what} {shown(name)}({absent})")
