"""Trying an answer of SymPy's against the same sum with integers put in first."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from typing import NamedTuple

import sympy as sp
from sympy.polys.polyerrors import BasePolynomialError

from ..errors import CFiniteError, LimitError, UndefinedTermError
from ..identities.instances import added_up
from ..terms.binding import integer_symbols, substituted
from ..windows import indices
from ..windows.points import Point, admits, entry_values, is_zero, parameter_points, parameters_of
from ..windows.span import outermost

SYMPY_FAILURES = (CFiniteError, ArithmeticError, NotImplementedError, TypeError, ValueError, BasePolynomialError)
#: Values for the integer symbols.
_FORWARD, _BACKWARD = (0, 1, 2, 5), (-1, -2, 3)
_SAMPLE_POINTS = 25
_SAMPLE_TERMS = 200
#: Values for the parameters of a series, at which it is likely to converge.
_SMALL = [sp.Rational(sign, size) for sign in (1, -1) for size in (3, 5, 7, 11)]

#: Evaluates a series that has no integer symbols, or leaves it.
Evaluate = Callable[[sp.Expr], sp.Expr]


class Failure(NamedTuple):
    """At ``point`` the sum is ``value``, and the answer is not."""

    point: Point
    value: sp.Expr


def restricted(total: sp.Sum, answer: sp.Expr, evaluate: Evaluate) -> sp.Expr | None:
    """``answer``, kept to nonnegative or positive integers if it fails at others. None if that does not help."""
    is_series = total.has(sp.oo, -sp.oo)
    least, failures = (1 if is_series else 0), []
    for failure in _failures(total, answer, evaluate):
        if all(value >= least for value in failure.point.values()):
            return None
        failures.append(failure)
    if not failures:
        return answer
    integers = integer_symbols(total)
    branches = [(answer, sp.And(*(name >= least for name in integers)))]
    if is_series and len(integers) == 1:
        branches += [(value, sp.Eq(*pair)) for point, value in failures for pair in point.items()]
    return sp.Piecewise(*branches, (total, True))


def _failures(total: sp.Sum, answer: sp.Expr, evaluate: Evaluate) -> Iterator[Failure]:
    integers = sorted(integer_symbols(total), key=sp.default_sort_key)
    is_series = total.has(sp.oo, -sp.oo)
    parameters = next(parameter_points(parameters_of(total, integers), 1), {})
    if is_series:
        parameters |= _small_values(list(parameters))
    for point in _points(integers, answer):
        try:
            here = substituted(total, point if is_series else point | parameters)
            value = added_up(here, _SAMPLE_TERMS)
            value = evaluate(value) if is_series and integers else value
            direct = substituted(value, parameters)
        except (UndefinedTermError, LimitError):
            continue
        has_terms = is_series or bool(outermost(here)[1].terms > 0)
        if not direct.has(sp.Sum) and _differs(direct, answer, point | parameters, has_terms=has_terms):
            yield Failure(point, value)


def _small_values(names: list[sp.Expr]) -> Point:
    choices = {name: [value for value in _SMALL if admits(name, value)] for name in names}
    return {name: values[i % len(values)] for i, (name, values) in enumerate(choices.items()) if values}


def _points(integers: list[sp.Symbol], answer: sp.Expr) -> Iterator[Point]:
    """Small values, and those near which the argument of a function in ``answer`` changes its sign."""
    rows: list[tuple[int, ...]] = []
    for sizes in (_FORWARD, _BACKWARD):
        choices = [[size for size in sizes if admits(name, sp.Integer(size))] for name in integers]
        rows += itertools.islice(itertools.product(*choices), _SAMPLE_POINTS)
    for place, name in enumerate(integers if rows else ()):
        first = rows[0]
        others = {other: sp.Integer(size) for other, size in zip(integers, first, strict=True) if other != name}
        near = [size for size in _turning_points(answer, name, others) if admits(name, sp.Integer(size))]
        rows += [(*first[:place], size, *first[place + 1 :]) for size in near[:_SAMPLE_POINTS]]
    return (dict(zip(integers, map(sp.Integer, row), strict=True)) for row in dict.fromkeys(rows))


def _turning_points(answer: sp.Expr, name: sp.Symbol, others: Point) -> list[int]:
    found = set()
    for node in answer.atoms(sp.factorial, sp.gamma, sp.lowergamma, sp.uppergamma):
        argument = node.args[0].xreplace(others)
        if (slope := indices.slope(argument, name)) and (root := -indices.at(argument, name, 0) / slope).is_Rational:
            found |= {int(root) + step for step in (-1, 0, 1) if abs(root) <= _SAMPLE_TERMS}
    return sorted(found)


def _differs(direct: sp.Expr, answer: sp.Expr, point: Point, *, has_terms: bool) -> bool:
    """A formula may lack a value for an empty or reversed sum, as harmonic(n) does, but not for any other."""
    is_infinite = direct.has(sp.oo, -sp.oo, sp.zoo, sp.nan)
    try:
        claimed = substituted(answer, point)
        if is_infinite:
            return bool(claimed.is_finite)
        if claimed.has(sp.Sum) and claimed.has(sp.oo, -sp.oo):  # a series that SymPy has left claims nothing
            return False
        gap = direct - claimed
        gap = gap.xreplace(entry_values(gap))
        if (verdict := is_zero(gap)) is not None:
            return not verdict
        size = abs(gap.evalf(20, maxn=40, chop=True))  # rounding can only cost an answer here, never make one
    except UndefinedTermError:
        return has_terms and not is_infinite
    except SYMPY_FAILURES:
        return False
    return bool(size > 1e-10) if size.is_Number and size.is_finite else has_terms and size.is_number
