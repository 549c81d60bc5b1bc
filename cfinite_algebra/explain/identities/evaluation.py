"""Showing how an expression is evaluated at integers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import sympy as sp

from ...arguments.binet import recurrence_of_term
from ...budget import charge
from ...domains.indices import outermost
from ...domains.terms import TERMS, with_index
from ...expressions.binding import RANGED, index_of, replace_free
from ...prover.claims import variables_of
from ...prover.counterexamples import Counterexample
from ...prover.instances import substitute_exactly
from ...ring.points import Point
from ..document.arrangement import terms_in_order
from ..document.blocks import Element, Numeral, comma_list, equal, hold_number, in_order, release_numbers, say, times
from ..notation import Notation

#: A sum or a product is written out if it has at most this many terms.
_WRITTEN_OUT = 8
#: No longer period is listed.
_LONGEST_PERIOD = 60


def held_at(expr: sp.Expr, point: Point) -> sp.Expr:
    """``expr`` with the integers of ``point`` put in. Indices are worked out, and terms are not."""
    charge(50, "writing an evaluation")
    if isinstance(expr, RANGED):
        return _written_out(expr, point)
    if not expr.has(*point, *RANGED):
        return expr
    if isinstance(expr, TERMS):
        others = with_index(expr, sp.Dummy(integer=True))
        return with_index(replace_free(others, point), hold_number(substitute_exactly(index_of(expr), point)))
    if not expr.has(*TERMS, *RANGED) and expr.is_polynomial(*point):
        return expr.xreplace(point)
    if expr.is_Pow and expr.exp.has(*point):
        exponent = hold_number(substitute_exactly(expr.exp, point))
        return sp.Pow(held_at(expr.base, point), exponent, evaluate=False)
    if expr.is_Add or expr.is_Mul or expr.is_Pow:
        return expr.func(*(held_at(part, point) for part in expr.args))
    return replace_free(expr, {name: hold_number(value) for name, value in point.items()})


def _written_out(total: sp.Expr, point: Point) -> sp.Expr:
    """A short sum or product term by term, and any other with the ``point`` put in."""
    body, (variable, lower, upper) = outermost(total)
    lower, upper = (substitute_exactly(end, point) for end in (lower, upper))
    if not (lower.is_Integer and upper.is_Integer and 0 <= upper - lower < _WRITTEN_OUT):
        return replace_free(total, {name: hold_number(value) for name, value in point.items()})
    terms = [held_at(body, point | {variable: sp.Integer(place)}) for place in range(lower, upper + 1)]
    return in_order(terms) if isinstance(total, sp.Sum) else times(*terms)


def _with_values(expr: sp.Expr) -> sp.Expr:
    """``expr`` with the value of each term that is an integer, and with nothing else worked out."""
    if isinstance(expr, TERMS) and isinstance(index_of(expr), Numeral) and not isinstance(expr, sp.tribonacci):
        value = release_numbers(expr) if len(expr.free_symbols) == 1 else expr
        return hold_number(value) if value.is_Integer else expr
    if expr.is_Add:
        return in_order(map(_with_values, terms_in_order(expr)))
    if expr.is_Mul:
        return times(*map(_with_values, expr.args))
    return sp.Pow(_with_values(expr.base), expr.exp, evaluate=False) if expr.is_Pow else expr


def evaluations(sides: sp.Tuple, counterexample: Counterexample) -> Iterator[Element]:
    """Each of the ``sides`` from the point of the ``counterexample`` to its value, unless it is that value."""
    point = counterexample.point
    integers = {name: value for name, value in point.items() if name.is_Symbol and name in variables_of(sides)}
    chains = []
    for side, value in zip(sides, (counterexample.left, counterexample.right), strict=True):
        held = held_at(side, integers)
        where = [sp.Eq(name, point[name], evaluate=False) for name in point if name not in integers]
        if held != value and not (counterexample.evaluations and isinstance(held, (*RANGED, sp.Limit))):
            chains.append(equal(held, _with_values(held), value, where=where))
    if chains:
        yield say("At that point," if point else "We have")
        yield from chains


def periods_modulo(notation: Notation, expr: sp.Expr) -> Iterator[Element]:
    """Why each integer sequence within a remainder of ``expr`` is periodic, if its period is short."""
    index = notation.index
    for remainder in sp.ordered(expr.atoms(sp.Mod)):
        dividend, modulus = remainder.args
        for term in sp.ordered({with_index(term, index) for term in dividend.atoms(*TERMS)}):
            signature, initial, start = recurrence_of_term(term)
            is_integral = all(number.is_Integer for number in (modulus, *signature, *initial))
            if not is_integral or modulus < 2 or len(initial) > len(signature) or sp.gcd(signature[-1], modulus) != 1:
                continue
            residues = _until_repetition(signature, initial, modulus)
            if residues is not None and notation.is_new(("residues", term, modulus)):
                order = len(signature)
                again = "last repeats the first" if order == 1 else f"last {order} repeat the first {order}"
                yield say(
                    "Modulo ", modulus, ", the values of ", term, " from ", sp.Eq(index, start, evaluate=False),
                    " on are ", *comma_list(residues), f". The {again}, so by the recurrence they have the period ",
                    sp.Integer(len(residues) - order), ".",
                )  # fmt: skip


def _until_repetition(
    signature: Sequence[sp.Expr], initial: Sequence[sp.Expr], modulus: sp.Integer
) -> list[sp.Expr] | None:
    """The residues of a sequence until its initial values have come again."""
    residues, order = [value % modulus for value in initial], len(signature)
    for _ in range(_LONGEST_PERIOD):
        residues.append(sum(c * value for c, value in zip(signature, reversed(residues), strict=False)) % modulus)
        if residues[-order:] == residues[:order]:
            return residues
    return None
