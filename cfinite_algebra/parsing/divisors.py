"""The divisors that a text has and its SymPy expression lacks, since SymPy cancels x/x and 0/x as it builds them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import sympy as sp

from ..budget import portion
from ..errors import CFiniteError, UndefinedTermError, quote
from ..expressions.binding import RANGED, held_sum, outer_parts, replace_free, substitute
from ..sums.empty_ranges import zeros_in_one_integer

#: So many first terms of a sum are tried for a pole, besides the last one and the zeros that can be found.
_TERMS_TRIED = 4


class TypedDivisor(NamedTuple):
    """A factor by which a formula divides."""

    factor: sp.Expr
    #: 1/factor, inside the sums and branches around it. The formula has a value only where this has one.
    reciprocal: sp.Expr
    #: Those of the sums and products around it, the innermost first.
    limits: tuple[sp.Tuple, ...] = ()

    def in_sum(self, limits: Sequence[tuple[sp.Expr, ...]]) -> TypedDivisor:
        total = held_sum(self.reciprocal, *limits)
        return TypedDivisor(self.factor, total, (*self.limits, *(sp.Tuple(*limit) for limit in limits)))

    def in_branch(self, condition: sp.Basic) -> TypedDivisor:
        return self._replace(reciprocal=sp.Piecewise((self.reciprocal, condition), (0, True)))

    @property
    def note(self) -> str:
        return f"the divisor {quote(self.factor)} cancels, but the formula has no value where it is 0"


def factors_of(divisor: sp.Expr) -> list[TypedDivisor]:
    """The factors of ``divisor`` that may be 0."""
    powers = [factor.as_base_exp() for factor in sp.Mul.make_args(divisor) if not factor.is_Rational]
    bases = [base for base, exponent in powers if not exponent.is_negative and base.is_zero is not False]
    return [TypedDivisor(base, 1 / base) for base in bases]


def cancelled_divisors(typed: Iterable[TypedDivisor], value: sp.Basic) -> list[TypedDivisor]:
    """Those of the ``typed`` divisors by which ``value`` no longer divides."""
    typed = [divisor for divisor in dict.fromkeys(typed) if divisor.reciprocal != 0]
    kept = set(_divisors_in(value, (), False)) if typed else set()

    def is_kept(divisor: TypedDivisor) -> bool:
        branching = (False, divisor.reciprocal.has(sp.Piecewise))
        return any((divisor.factor, divisor.limits, is_in_branch) in kept for is_in_branch in branching)

    return [divisor for divisor in typed if not is_kept(divisor)]


def require_no_pole(divisor: TypedDivisor, renamed: Mapping[sp.Symbol, sp.Symbol]) -> None:
    """Refuse a cancelled ``divisor`` that is found to be 0 within the range of a sum or product around it."""
    if not divisor.limits:
        return
    factor = replace_free(divisor.factor, renamed)
    zeros = None
    with suppress(CFiniteError), portion(0.1):
        zeros = zeros_in_one_integer(factor, [limit[0] for limit in divisor.limits])
    if pole := _find_pole(replace_free(divisor.reciprocal, renamed), zeros or []):
        point = ", ".join(f"{quote(variable)} = {quote(value)}" for variable, value in pole.items())
        raise UndefinedTermError(f"the term at {point} has no value: it divides by {quote(factor)}, which is 0 there")


def _find_pole(total: sp.Expr, zeros: list[tuple[sp.Symbol, sp.Expr]]) -> dict[sp.Symbol, sp.Expr]:
    """Values of the variables of ``total`` at which its term has no value; none if no such are found."""
    if not isinstance(total, sp.Sum):
        return {}
    summand, variable, lower, upper = outer_parts(total)
    if (upper - lower + 1).is_negative:
        lower, upper = upper + 1, lower - 1
    places = [lower + step for step in range(_TERMS_TRIED)] + [zero for name, zero in zeros if name == variable]
    places = [place for place in places if not place.is_infinite and (place - lower).is_extended_nonnegative]
    for place in (*places, upper):
        if place.is_infinite or (upper - place).is_negative or (place - lower).is_negative:
            continue
        try:
            term = substitute(summand, {variable: place})
        except UndefinedTermError:
            return {variable: place}
        if inner := _find_pole(term, zeros):
            return {variable: place} | inner
    return {}


def _divisors_in(
    expr: sp.Basic, limits: tuple[sp.Tuple, ...], is_in_branch: bool
) -> Iterator[tuple[sp.Expr, tuple[sp.Tuple, ...], bool]]:
    """Each factor by which ``expr`` divides, with the limits around it and with whether it is in a branch."""
    if isinstance(expr, sp.Mod):
        yield from ((divisor.factor, limits, is_in_branch) for divisor in factors_of(expr.args[1]))
    elif expr.is_Pow and any(term.could_extract_minus_sign() for term in sp.Add.make_args(expr.exp)):
        yield from ((divisor.factor, limits, is_in_branch) for divisor in factors_of(expr.base))
    if isinstance(expr, RANGED):
        yield from _divisors_in(expr.function, (*expr.limits, *limits), is_in_branch)
        for place, limit in enumerate(expr.limits, 1):
            yield from _divisors_in(limit, (*expr.limits[place:], *limits), is_in_branch)
    elif isinstance(expr, sp.Piecewise):
        for value, condition in expr.args:
            yield from _divisors_in(value, limits, True)
            yield from _divisors_in(condition, limits, is_in_branch)
    else:
        for argument in expr.args:
            yield from _divisors_in(argument, limits, is_in_branch)
