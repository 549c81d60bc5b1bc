"""The value of an expression at given numbers, by adding its sums term by term."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator

import sympy as sp
from sympy.core.assumptions import check_assumptions

from ..algebra.enclosure import is_surely_nonzero
from ..algebra.field import Field
from ..errors import InvalidInputError, UndefinedTermError
from ..sums.limit import outermost
from ..terms.term import CFiniteTerm
from ..windows.functions import as_exponentials
from ..windows.reader import substituted

#: A sum of up to this many terms is added up; a longer one is left to its closed form.
MAX_ADDED = 2_000

_VALUES = [
    sp.Rational(v)
    for v in [
        "2",
        "3",
        "5",
        "1",
        "7",
        "4",
        "-2",
        "-3",
        "1/2",
        "1/3",
        "-1/2",
        "2/3",
        "1/5",
        "1/10",
        "-1/7",
        "10",
        "-1",
        "0",
        "1/100",
        "100",
        "6",
        "9",
    ]
]


def added_up(expr: sp.Expr) -> sp.Expr:
    """``expr`` with every short sum written out; reversed limits follow Karr."""
    if not expr.has(sp.Sum):
        return expr
    if not isinstance(expr, sp.Sum):
        return expr.func(*map(added_up, expr.args))
    summand, limit = outermost(expr)
    if limit.is_infinite or not limit.terms.is_Integer or abs(limit.terms) > MAX_ADDED:
        return expr
    return sp.Add(*(sign * added_up(substituted(summand, {limit.variable: place})) for sign, place in limit.places()))


def generic_values(*exprs: sp.Basic) -> list[sp.Expr]:
    """The generic initial values, such as W(0), of the sequences in ``exprs``."""
    found = {v for e in exprs for term in e.atoms(CFiniteTerm) for v in term.initial if isinstance(v, CFiniteTerm)}
    return sorted((v for v in found if v.index.is_Integer), key=sp.default_sort_key)


def admits(name: sp.Expr, value: sp.Expr) -> bool:
    """Whether ``value`` meets the assumptions on ``name``."""
    return not name.is_Symbol or check_assumptions(value, name) is not False


def parameter_points(names: Iterable[sp.Expr], count: int) -> Iterator[dict[sp.Expr, sp.Expr]]:
    """Up to ``count`` assignments of small numbers, plain ones first, the same in every run."""
    choices = {name: [v for v in _VALUES if admits(name, v)] or [sp.I, sp.sqrt(2), sp.pi] for name in names}
    choices = {name: [v for v in values if admits(name, v)] for name, values in choices.items()}
    if all(choices.values()):
        yield {name: values[i % len(values)] for i, (name, values) in enumerate(choices.items())}
        chance = random.Random(0)
        for _ in range(count - 1 if choices else 0):
            yield {name: chance.choice(values) for name, values in choices.items()}


def holds(conditions: Iterable[sp.Basic], point: dict[sp.Expr, sp.Expr]) -> bool:
    try:
        return all(condition.xreplace(point) in (True, sp.true) for condition in conditions)
    except (TypeError, ValueError, UndefinedTermError):  # a comparison with an undefined value
        return False


def is_zero(constant: sp.Expr) -> bool | None:
    """True or False only when that is proved."""
    field = Field()
    try:
        value = field.to_expr(field.convert(constant))
    except InvalidInputError:
        raise UndefinedTermError("division by zero") from None
    if value == 0:
        return True
    if is_surely_nonzero(value):
        return False
    rewritten = as_exponentials(constant)
    return True if rewritten != constant and not Field().convert(rewritten) else None
