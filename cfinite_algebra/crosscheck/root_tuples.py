"""The check in mpmath: the general formula is compared with ``literal.py`` at small points."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import Any

import sympy as sp
from mpmath.libmp import NoConvergence

from ..algebra.polynomial import degree_of
from ..algebra.scalars import Scalar
from ..derivation.cases import Answer
from ..domains.indices import SumRange
from ..errors import UndefinedTermError, UnsupportedError
from ..expressions.binding import substitute
from ..expressions.printing import text
from ..proof.tree import Proof
from ..ring.normal_form import normal_form
from ..ring.order import dimension, shapes
from ..ring.points import Point, admits, generic_values, holds, parameter_points
from ..ring.ring import Ring
from ..ring.roles import Roles
from ..sums.rules.binomial.weighted import BinomialSum
from ..sums.rules.cases import Cut
from ..sums.rules.nested import InnerSum
from ..sums.rules.preperiod import SingleTerms
from ..sums.rules.rational_telescoping.rule import RationalTelescoping
from ..sums.rules.taylor import TaylorSeries
from .literal import Literal

_MAX_LITERAL_WORK = 300_000
_MAX_LITERAL_ORDER = 40
_MAX_INDEX = 10_000

#: The rules that go beyond Lemma 23, each with what makes it necessary.
_NOT_COVERED: dict[type[Proof], str] = {
    BinomialSum: "a binomial weight",
    Cut: "a summand with cases",
    InnerSum: "a nested sum",
    RationalTelescoping: "a quotient",
    SingleTerms: "exceptional first terms",
    TaylorSeries: "a series with a factorial or a linear denominator",
}


def _specialise(expr: sp.Expr, parameters: Point) -> sp.Expr:
    """``expr`` at the ``parameters``. Generic initial values go in first, since W(0) changes with its recurrence."""
    return substitute(expr.xreplace({k: v for k, v in parameters.items() if not k.is_Symbol}), parameters)


def _points(answer: Answer, sizes: tuple[int, ...]) -> Iterator[tuple[Point, Point]]:
    """For each size, values of the integer symbols and of the parameters at which the general formula applies."""
    problem = answer.problem
    free = sorted(problem.as_sum.free_symbols, key=sp.default_sort_key)
    integers = [s for s in free if s in problem.integers]
    others = [*(s for s in free if s not in integers), *generic_values(problem.summand)]
    conditions = [*answer.conditions, *itertools.starmap(sp.Eq, problem.signs)]
    for size in sizes:
        for step, parameters in itertools.product((0, 1, 2, 3, -12, 30), parameter_points(others, 25)):
            point = {
                s: sp.Integer(size + step + (i if s in problem.sum_range.upper.free_symbols else -i % 3))
                for i, s in enumerate(integers)
            }
            if all(itertools.starmap(admits, point.items())) and holds(conditions, point | parameters):
                yield point, parameters
                break


def _value(answer: Answer, point: Point, parameters: Point) -> tuple[sp.Expr, SumRange]:
    """What the answer says at a point, and the numeric range that this should be the sum over."""
    problem = answer.problem
    sum_range = SumRange(problem.sum_range.variable, *(substitute(end, point) for end in problem.sum_range[1:]))
    if any(end.is_finite and abs(end) > _MAX_INDEX for end in sum_range[1:]) and sum_range != problem.sum_range:
        raise UnsupportedError("the limits are too large even at small values of their symbols")
    value = substitute(answer.unconditional, point)
    if (j := problem.argument) is not None:  # T(j + 3) − T(j)
        value = substitute(answer.unconditional, point | {j: point[j] + 3}) - value
        sum_range = SumRange(sum_range.variable, point[j], point[j] + 2)
    return _specialise(value, parameters), sum_range


def by_roots(answer: Answer) -> tuple[bool, str]:
    """Whether Lemma 23 gives the value of the general formula at two small points."""
    for node in reversed(list(answer.general.walk())):
        if type(node) in _NOT_COVERED and not (isinstance(node, SingleTerms) and not node.terms):
            raise UnsupportedError(f"Lemma 23 does not cover {_NOT_COVERED[type(node)]}")
    count = 0
    for point, parameters in _points(answer, (3, 7)):
        try:
            value, sum_range = _value(answer, point, parameters)
            agrees = _agrees_with_lemma(substitute(answer.problem.summand, point), sum_range, parameters, value)
        except (UndefinedTermError, ZeroDivisionError, NoConvergence):
            continue
        if not agrees:
            return False, f"Lemma 23 gives another value at {text(sp.Dict(point | parameters))}"
        count += 1
    if not count:
        raise UnsupportedError("no small point was found at which the formula applies and the roots can be computed")
    return True, f"Lemma 23, root tuple by root tuple, agrees to 50 digits at {count} points"


def _agrees_with_lemma(summand: sp.Expr, sum_range: SumRange, parameters: Point, value: sp.Expr) -> bool:
    """Whether Lemma 23 gives ``value`` for the sum. False needs the same difference at two precisions."""
    ring, variable = Ring(), sum_range.variable
    if sum_range.lower.is_infinite and not sum_range.upper.is_infinite:
        summand, sum_range = summand.subs(variable, -variable), SumRange(variable, -sum_range.upper, sp.oo)
    normal = normal_form(ring, summand, Roles.of([variable]))
    polynomial = normal.value
    if normal.side_conditions:
        cause = "exceptional first terms" if normal.side_conditions.bounds else "a summand with cases"
        raise UnsupportedError(f"Lemma 23 does not cover {cause}")
    tuples = sum(dimension(shape) * (degree + 1) for shape, degree in shapes(ring, polynomial, variable).items())
    order = max((w.sequence.order for w in ring.variables.windows(polynomial)), default=1)
    if order > _MAX_LITERAL_ORDER or tuples * sum(map(degree_of, polynomial.terms)) > _MAX_LITERAL_WORK:
        raise UnsupportedError("there are too many root tuples to go through one by one")
    if sum_range.lower.is_infinite:
        raise UnsupportedError("Lemma 23 needs a finite limit")

    def concrete(c: Scalar) -> sp.Expr:
        return _specialise(ring.field.to_expr(c), parameters)

    gaps: list[Any] = []
    for digits in (120, 600, 1200):
        literal = Literal(ring, concrete, digits)
        total = literal.total(polynomial, sum_range)
        tolerance = max(abs(total.value), 1) / literal.mp.mpf(10) ** 50
        if total.error > tolerance:
            continue
        gap = total.value - literal.number(value)
        if abs(gap) < tolerance:
            return True
        if total.is_borderline:
            continue
        if gaps and abs(gap - literal.mp.convert(gaps[-1])) < abs(gap) / 10**10:
            return False
        gaps.append(gap)
    raise UnsupportedError("1,200 digits are too few to settle it")
