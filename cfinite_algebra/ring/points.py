"""Sample values for symbols, and deciding whether a constant is zero."""

from __future__ import annotations

import random
from collections.abc import Collection, Iterable, Iterator

import sympy as sp
from sympy.core.assumptions import check_assumptions
from sympy.core.function import AppliedUndef

from ..algebra.enclosure import is_surely_nonzero
from ..algebra.field import Field
from ..algebra.matrices import Matrix, determinant
from ..errors import InvalidInputError, UndefinedTermError
from ..expressions.binding import substitute
from ..expressions.term import CFiniteTerm
from .trigonometric import as_exponentials

#: Values for symbols, and for generic initial values such as W(0).
Point = dict[sp.Expr, sp.Expr]

_PLAIN = "2 3 5 1 7 4 -2 -3 1/2 1/3 -1/2 2/3 1/5 1/10 -1/7 10 -1 0 1/100 100 6 9"
_VALUES = [sp.Rational(value) for value in _PLAIN.split()]
_IRRATIONAL = [sp.I, sp.sqrt(2), sp.pi]


def generic_values(*exprs: sp.Basic) -> list[sp.Expr]:
    """The generic initial values, such as W(0), of the sequences in ``exprs``."""
    terms = {term for expr in exprs for term in expr.atoms(CFiniteTerm)}
    values = {value for term in terms for value in term.initial if isinstance(value, CFiniteTerm)}
    return sorted((value for value in values if value.index.is_Integer), key=sp.default_sort_key)


def parameters_of(expr: sp.Basic, known: Collection[sp.Basic] = ()) -> list[sp.Expr]:
    """What a point must give a value to, besides the ``known`` symbols. The a of a[n] is a name, and not among them."""
    labels = {base.label for base in expr.atoms(sp.IndexedBase)}
    symbols = [s for s in expr.free_symbols - labels if isinstance(s, sp.Symbol) and s not in known]
    return [*sorted(symbols, key=sp.default_sort_key), *generic_values(expr)]


def entry_values(expr: sp.Basic) -> Point:
    """Values for entries such as a[3] and f(2). They are independent only once their indices are numbers."""
    entries = []
    for entry in expr.atoms(sp.Indexed, AppliedUndef):
        places = entry.indices if isinstance(entry, sp.Indexed) else entry.args
        if all(place.is_Rational for place in places):
            entries.append(entry)
    return next(parameter_points(sorted(entries, key=sp.default_sort_key), 1), {})


def admits(name: sp.Expr, value: sp.Expr) -> bool:
    """Whether ``value`` meets the assumptions on ``name``."""
    return isinstance(name, CFiniteTerm) or check_assumptions(value, name) is not False


def parameter_points(names: Iterable[sp.Expr], count: int, integers: Collection[sp.Symbol] = ()) -> Iterator[Point]:
    """Up to ``count`` assignments of small numbers, plain ones first, the same in every run."""
    choices = {name: _choices(name, name in integers) for name in names}
    if not all(choices.values()):
        return
    yield {name: values[i % len(values)] for i, (name, values) in enumerate(choices.items())}
    chance = random.Random(0)
    for _ in range(count - 1 if choices else 0):
        yield {name: chance.choice(values) for name, values in choices.items()}


def _choices(name: sp.Expr, is_integer: bool) -> list[sp.Expr]:
    rational = [value for value in _VALUES if admits(name, value) and (value.is_Integer or not is_integer)]
    return rational or [value for value in _IRRATIONAL if admits(name, value) and not is_integer]


def holds(conditions: Iterable[sp.Basic], point: Point) -> bool:
    """Whether all ``conditions`` are plainly true at ``point``."""
    try:
        return all(substitute(condition, point) is sp.true for condition in conditions)
    except UndefinedTermError:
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


def surely_independent(field: Field, matrix: Matrix, integers: Collection[sp.Symbol]) -> bool:
    """For a square matrix that is invertible over K, whether it stays so once the atoms have their true relations.

    Symbols have none. Other atoms may, so then the determinant must be shown nonzero at a point.
    """
    atoms = {atom for row in matrix for entry in row for atom in field.atoms_of(entry)}
    unknowns = generic_values(*atoms)
    if all(atom in unknowns or (isinstance(atom, sp.Symbol) and not atom.is_zero) for atom in atoms):
        return True
    value = field.to_expr(determinant(matrix))
    for point in parameter_points(parameters_of(value), 8, integers):
        try:
            here = substitute(value, point)
            if is_zero(substitute(here, entry_values(here))) is False:
                return True
        except UndefinedTermError:
            continue
    return False
