"""The forms of an answer, for any expression in terms: :doc:`/docs/expressions`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress

import sympy as sp

from ..algebra.scalars import poles
from ..budget import portion
from ..domains import indices
from ..errors import InvalidInputError, LimitError, UndefinedTermError, UnsupportedError
from ..expressions.binding import index_of, integer_symbols, is_plain_variable, outer_parts
from ..expressions.printing import text
from ..expressions.term import CFiniteTerm
from ..expressions.workarounds import held_sum
from ..functions import SEQUENCES, TRIGONOMETRIC
from ..ring import sources
from ..ring.normal_form import TermUse, normal_form
from ..ring.ring import Ring
from ..ring.roles import Roles
from ..ring.variables import Window
from ..simplify.formula import write_answer
from ..simplify.products import Setting, in_products
from ..sums.offsets import Offsets
from .conditions import may_vanish, nonzero_conditions

_TERMS = (CFiniteTerm, *SEQUENCES, *TRIGONOMETRIC)
#: What makes one part stay as it is.
_NO_GAIN = (UnsupportedError, UndefinedTermError, InvalidInputError, LimitError)


def shorten_expression(expr: sp.Basic, form: str) -> sp.Basic:
    """``expr`` with each of its parts that is arithmetic in terms in the given ``form``."""
    return _visit(expr, form, Setting(expr, integer_symbols(expr)))


def _visit(expr: sp.Basic, form: str, setting: Setting) -> sp.Basic:
    if not expr.has(*_TERMS):
        return expr
    if isinstance(expr, sp.Sum):
        summand, *limit = outer_parts(expr)
        if not is_plain_variable(limit[0]):  # its assumptions need not hold in its range
            return expr
        inside = Setting(setting.source, setting.integers | {limit[0]})
        return held_sum(_visit(summand, form, inside), tuple(limit))
    if isinstance(expr, sp.Piecewise):
        return sp.Piecewise(*((_visit(value, form, setting), condition) for value, condition in expr.args))
    if isinstance(expr, (sp.Rel, sp.Tuple)):
        parts = [_visit(argument, form, setting) for argument in expr.args]
        return expr.func(*parts, evaluate=False) if isinstance(expr, sp.Rel) else sp.Tuple(*parts)
    if _is_arithmetic(expr) or isinstance(expr, _TERMS):
        return _shortest(expr, setting) if form == "short" else _in_form(expr, form, setting)
    if isinstance(expr, sp.Function) or expr.is_Pow:
        return _with_arguments(expr, [_visit(argument, form, setting) for argument in expr.args], form)
    return expr


def _is_arithmetic(expr: sp.Basic) -> bool:
    return bool(expr.is_commutative and (expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer)))


def _with_arguments(expr: sp.Expr, parts: list[sp.Basic], form: str) -> sp.Expr:
    """``expr`` with other arguments. SymPy may multiply them out, and so make it longer."""
    if parts == list(expr.args):
        return expr
    rebuilt = expr.func(*parts)
    if rebuilt.has(sp.zoo, sp.nan):
        return expr
    return shortest_of([expr, rebuilt]) if form == "short" else rebuilt


def shortest_of(options: Iterable[sp.Expr]) -> sp.Expr:
    """The first of the shortest ``options``."""
    return min(dict.fromkeys(options), key=lambda option: len(text(option).replace(" ", "")))


def _shortest(expr: sp.Expr, setting: Setting) -> sp.Expr:
    """The parts first, so that a search that fails on the whole still gains there."""
    if isinstance(expr, _TERMS):
        return expr
    by_parts = _with_arguments(expr, [_visit(argument, "short", setting) for argument in expr.args], "short")
    options = [expr, by_parts]
    with suppress(*_NO_GAIN), portion(0.5):
        if (written := _write_in_form(by_parts, "short", setting)) is not None:
            options.append(written)
    for option in dict.fromkeys(options[1:]):
        with suppress(LimitError), portion(0.5):
            options.append(in_products(option, setting, only_given=True).expr)
    return shortest_of(options)


def _in_form(expr: sp.Expr, form: str, setting: Setting) -> sp.Expr:
    with suppress(UnsupportedError):
        if (written := _write_in_form(expr, form, setting)) is not None:
            return written
    return expr


def _opaque_parts(expr: sp.Expr) -> list[sp.Expr]:
    """The parts of ``expr`` that hold terms, and are no polynomial in them."""
    if isinstance(expr, _TERMS) or not expr.has(*_TERMS):
        return []
    if _is_arithmetic(expr) and not (expr.is_Pow and expr.exp < 0):
        return [part for argument in expr.args for part in _opaque_parts(argument)]
    return [expr]


def _inside(part: sp.Expr, form: str, setting: Setting) -> sp.Basic:
    return _visit(part.base, form, setting) ** part.exp if _is_arithmetic(part) else _visit(part, form, setting)


def _write_in_form(expr: sp.Expr, form: str, setting: Setting) -> sp.Expr | None:
    """``expr`` by the search for that form; None if that might not hold at each index where ``expr`` has a value."""
    names = {part: sp.Dummy() for part in _opaque_parts(expr)}
    ring = Ring()
    reading = normal_form(ring, expr.xreplace(names), Roles.of((), setting.integers))
    step = write_answer(ring, ring.normalise(reading.value), _offsets(reading.uses), form)
    bounds = [
        *reading.side_conditions.bounds,
        *ring.variables.preperiod_bounds(step.final.variables() if step.final else ()),
    ]
    if reading.side_conditions.assumed or not all(bound.is_nonnegative for bound in bounds):
        return None
    images = {name: part if form == "short" else _inside(part, form, setting) for part, name in names.items()}
    formula = step.formula.xreplace(images)
    own = poles(1 / divisor for divisor in reading.divisors)
    divisors = [ring.field.to_expr(pole) for pole in poles(step.coefficients) if pole not in own]
    for term in _at_new_indices(step.formula, reading.uses):
        sequence = sources.sequence_of_term(ring, term)
        if sequence.least is not None and not isinstance(term, CFiniteTerm):  # SymPy has no terms below that
            return None
        divisors.append(ring.field.to_expr(sequence.recurrence.signature[-1]))  # running backwards divides by it
    conditions = nonzero_conditions(filter(may_vanish, divisors)).values()
    return sp.Piecewise((formula, sp.And(*conditions)), (expr, True))


def _at_new_indices(formula: sp.Expr, uses: Iterable[TermUse]) -> Iterator[sp.Expr]:
    """The terms whose index may be negative although no given one is, as m may be where F(n + m) was split."""
    given = {indices.split(place)[0].primitive()[1] for _, place in uses}
    for term in sp.ordered(formula.atoms(CFiniteTerm, *SEQUENCES)):
        form, _ = indices.split(index_of(term))
        if form.primitive()[1] not in given and not form.is_nonnegative:
            yield term


def _offsets(uses: Iterable[TermUse]) -> Offsets:
    """A window may start where the expression has its lowest term."""
    lowest: dict[Window, int] = {}
    for sequence, place in uses:
        form, shift = indices.split(place)
        lowest[Window(sequence, form)] = min(shift, lowest.get(Window(sequence, form), shift))
    floors = {window: shift for window, shift in lowest.items() if window.sequence.least is not None}
    bounds = tuple(form + shift - (sequence.least or 0) for (sequence, form), shift in floors.items())
    return Offsets(lowest, floors, bounds)
