"""What an expression needs in order to have a value: :doc:`/proofs/induction`."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from enum import Enum, auto
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from ..algebra.field import Field
from ..domains import indices
from ..domains.indices import outermost
from ..domains.terms import expand_indices
from ..expressions.binding import RANGED, replace_free
from ..expressions.divisibility import Gcd
from ..expressions.term import CFiniteTerm, definition_of
from ..functions import SEQUENCES, TRIGONOMETRIC, Kind, functions_of, rule_of
from ..ring.points import Point
from . import signs

#: These have a value wherever their arguments have one.
_TOTAL = (
    sp.Add,
    sp.Mul,
    sp.exp,
    sp.floor,
    sp.ceiling,
    sp.frac,
    Gcd,
    AppliedUndef,
    *TRIGONOMETRIC,
    *functions_of(Kind.CASES),
)


class Want(Enum):
    NONZERO = auto()
    NONNEGATIVE = auto()
    INTEGER = auto()
    #: A part that is not looked into, such as a sum, must have a value.
    VALUE = auto()


class Need(NamedTuple):
    want: Want
    subject: sp.Expr


def needs(expr: sp.Basic) -> Iterator[Need]:
    """``expr`` has a value just where all of these are met."""
    if expr.is_Atom or isinstance(expr, sp.Indexed):
        return
    if isinstance(expr, (CFiniteTerm, *SEQUENCES)):
        yield from _of_term(expr)
    elif expr.is_Pow and expr.exp.is_Rational:
        yield from needs(expr.base)
        if expr.exp < 0:
            yield from _nonzero(expr.base)
    elif expr.is_Pow and expr.base.is_number and expr.base.is_zero is False and expr.base.is_finite:
        yield from needs(expr.exp)
    elif isinstance(expr, (sp.Tuple, *_TOTAL)) or _has_fixed_second_argument(expr):
        for argument in expr.args:
            yield from needs(argument)
    else:
        yield Need(Want.VALUE, expr)


def _has_fixed_second_argument(expr: sp.Basic) -> bool:
    return isinstance(expr, (sp.Mod, sp.binomial)) and bool(expr.args[1].is_Integer)


def _nonzero(expr: sp.Expr) -> Iterator[Need]:
    for factor in sp.Mul.make_args(expr):
        if not (factor.is_Pow and factor.exp.is_Rational):
            yield Need(Want.NONZERO, factor)
        elif factor.exp > 0:
            yield from _nonzero(factor.base)


def _of_term(term: sp.Expr) -> Iterator[Need]:
    if isinstance(term, CFiniteTerm):
        definition = definition_of(term)
        index = term.index
        least = int(definition.start) if definition.solution(Field()).has_preperiod else None
        if least is None and definition.signature[-1].is_zero is None:
            yield Need(Want.VALUE, term)
    else:
        index, least = term.args[0], rule_of(term.func, *term.args[1:]).least
        yield from needs(sp.Tuple(*term.args[1:]))
    yield from needs(index)
    yield Need(Want.INTEGER, index)
    if least is not None:
        yield Need(Want.NONNEGATIVE, index - least)


def unmet_needs(expr: sp.Basic, region: Point, granted: Collection[Need] = ()) -> Iterator[Need]:
    """The needs of ``expr`` that are neither ``granted`` nor plainly met where the variables are as in ``region``."""
    for need in dict.fromkeys(needs(expr)):
        if need not in granted and not _is_met(need, region, granted):
            yield need


def _is_met(need: Need, region: Point, granted: Collection[Need]) -> bool:
    if need.want is Want.VALUE:
        return _has_value(need.subject, region, granted)
    here = expand_indices(replace_free(need.subject, region))
    if need.want is Want.NONZERO:
        return signs.is_nonzero(here)
    if need.want is Want.NONNEGATIVE:
        return signs.is_nonnegative(indices.expand(here))
    return bool(here.is_integer or indices.expand(here).is_integer)


def _has_value(expr: sp.Expr, region: Point, granted: Collection[Need]) -> bool:
    """Whether enough is known for a part that :func:`needs` does not look into."""

    def holds(want: Want, subject: sp.Expr) -> bool:
        return Need(want, subject) in granted or _is_met(Need(want, subject), region, granted)

    def are_defined(*parts: sp.Basic) -> bool:
        return not any(unmet_needs(sp.Tuple(*parts), region, granted))

    if isinstance(expr, RANGED):
        return _has_all_terms(expr, region, granted)
    if isinstance(expr, CFiniteTerm):  # to run backwards, it divides by its last coefficient
        return holds(Want.NONNEGATIVE, expr.index - expr.start) or holds(Want.NONZERO, expr.signature[-1])
    if isinstance(expr, sp.Piecewise):
        compared = [side for test in expr.atoms(sp.Rel) for side in test.args]
        return expr.args[-1].cond is sp.true and are_defined(*(pair.expr for pair in expr.args), *compared)
    if not are_defined(*(argument for argument in expr.args if isinstance(argument, sp.Expr))):
        return False
    if expr.is_Pow:
        return expr.base is not sp.zoo and (holds(Want.NONNEGATIVE, expr.exp) or holds(Want.NONZERO, expr.base))
    if isinstance(expr, (sp.factorial, sp.harmonic)):
        return holds(Want.NONNEGATIVE, expr.args[0])
    if isinstance(expr, sp.binomial):
        return holds(Want.INTEGER, expr.args[1])
    return isinstance(expr, sp.atan) and signs.is_real(expand_indices(replace_free(expr.args[0], region)))


def _has_all_terms(total: sp.Expr, region: Point, granted: Collection[Need]) -> bool:
    body, sum_range = outermost(total)
    if sum_range.is_infinite:
        return False
    lower, upper = (replace_free(end, region) for end in (sum_range.lower, sum_range.upper))
    count = indices.expand(upper - lower + 1)
    if count == 0:
        return True
    distance = sp.Dummy(integer=True, nonnegative=True)
    if count.is_nonnegative:
        place = lower + distance
    else:
        place = lower - 1 - distance if count.is_nonpositive else sp.Dummy(integer=True)
    if isinstance(total, sp.Product) and not count.is_nonnegative:
        body = sp.Tuple(body, 1 / body)
    constant = [need for need in granted if not need.subject.has(sum_range.variable)]
    return not any(unmet_needs(body, region | {sum_range.variable: place}, constant))
