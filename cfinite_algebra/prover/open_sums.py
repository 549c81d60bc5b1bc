"""Finite sums and products that have no closed form, and what they gain when their limits move."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from ..domains import indices
from ..domains.indices import SumRange, outermost
from ..domains.terms import expand_indices
from ..errors import UndefinedTermError, UnsupportedError
from ..expressions.binding import RANGED, depends_on, replace_free
from ..expressions.workarounds import held_over
from .claims import Identity
from .clearing import clear_sums_and_denominators
from .instances import write_out_sums

#: Limits that differ by more than this are not compared term by term.
MAX_GAINED = 40


def outer_ranges(expr: sp.Basic) -> list[sp.Expr]:
    """The finite sums and products in ``expr`` that are in the scope of no variable and in no branch."""
    return sorted(set(_outer_ranges(expr)), key=lambda total: sp.srepr(total))


def _outer_ranges(expr: sp.Basic) -> Iterator[sp.Expr]:
    if isinstance(expr, RANGED):
        if not outermost(expr)[1].is_infinite:
            yield expr
    elif isinstance(expr, (sp.Tuple, sp.Add, sp.Mul, sp.Pow)):
        for argument in expr.args:
            yield from _outer_ranges(argument)


def is_plainly_open(total: sp.Expr) -> bool:
    """Whether ``total`` is a product, or a sum of terms with a product or a varying denominator, but no binomial."""
    if total.has(sp.Product):
        return True
    if total.has(sp.binomial, sp.factorial):
        return False
    own = [variable for inner in total.atoms(sp.Sum) for variable in inner.variables]
    return any(power.exp.is_negative and depends_on(power.base, own) for power in total.atoms(sp.Pow))


def is_open(total: sp.Expr, claim: Identity) -> bool:
    """Whether ``total`` has no closed form that the order bound could use."""
    if is_plainly_open(total):
        return True
    variables = claim.coordinates
    try:
        clear_sums_and_denominators(claim.sides, replace_free(total, claim.general_point), variables).require_no_poles(
            variables
        )
    except UnsupportedError:
        return True
    return False


def increment_of(total: sp.Expr, lower: sp.Expr, upper: sp.Expr) -> sp.Expr:
    """What is added to a sum, or a product is multiplied by, when its limits move by a few places to these."""
    body, sum_range = outermost(total)
    ends = [
        SumRange(sum_range.variable, sum_range.upper + 1, upper),
        SumRange(sum_range.variable, lower, sum_range.lower - 1),
    ]
    parts = [_written_out(total.func, body, end) for end in ends]
    return expand_indices(combine_parts(total, *parts))


def _written_out(kind: type, body: sp.Expr, sum_range: SumRange) -> sp.Expr:
    lower = indices.expand(sum_range.lower)
    return write_out_sums(held_over(kind, body, (sum_range.variable, lower, lower + sum_range.terms - 1)))


def combine_parts(total: sp.Expr, *parts: sp.Expr) -> sp.Expr:
    """The ``parts``, added if ``total`` is a sum, and multiplied if it is a product."""
    return sp.Add(*parts) if isinstance(total, sp.Sum) else sp.Mul(*parts)


def is_few(count: sp.Expr) -> bool:
    return bool(count.is_Integer and abs(count) <= MAX_GAINED)


def in_terms_of(total: sp.Expr, other: sp.Expr) -> sp.Expr | None:
    """``total`` as ``other`` with a few more terms, if they have the same terms and share a limit.

    Each of those terms lies in one of the two ranges, so it has a value wherever both have one.
    """
    (body, sum_range), (other_body, other_range) = outermost(total), outermost(other)
    moves = [indices.expand(a - b) for a, b in zip(sum_range[1:], other_range[1:], strict=True)]
    if total.func is not other.func or 0 not in moves or not all(map(is_few, moves)):
        return None
    if (moves[1] - moves[0]) < 0 or (body.has(other_range.variable) and sum_range.variable != other_range.variable):
        return None
    if expand_indices(replace_free(body, {sum_range.variable: other_range.variable})) != expand_indices(other_body):
        return None
    try:
        return combine_parts(total, other, increment_of(other, sum_range.lower, sum_range.upper))
    except UndefinedTermError:
        return None
