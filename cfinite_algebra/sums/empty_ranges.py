"""Where a sum is empty just as its summand loses its value, like Σ k/n over k = 1..n at n = 0.

The sum is 0 there, and its closed form need not be: :doc:`/proofs/parameters`.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import NamedTuple

import sympy as sp

from ..asymptotics.sequence import WindowSequence
from ..asymptotics.signs import find_zeros
from ..budget import portion
from ..domains import indices
from ..domains.conditions import SideConditions
from ..domains.indices import SumRange
from ..errors import InvalidInputError, LimitError, UndefinedTermError, UnsupportedError
from ..expressions.binding import replace_free, substitute
from ..ring.normal_form import normal_form
from ..ring.ring import Ring
from ..ring.roles import Roles

#: An expression with more zeros than this counts as one whose zeros cannot be told.
_MAX_ZEROS = 12

Value = tuple[sp.Symbol, sp.Expr]


class EmptyRange(NamedTuple):
    """A range is empty where ``factor`` is 0."""

    factor: sp.Expr
    #: That equation solved for one symbol, if it is linear.
    solution: Value | None

    @property
    def condition(self) -> sp.Basic:
        return sp.Eq(*self.solution) if self.solution else sp.Eq(self.factor, 0)


def divisors_of(expr: sp.Basic) -> list[sp.Expr]:
    """The bases of the negative powers in ``expr``."""
    return [power.base for power in sp.ordered(power for power in expr.atoms(sp.Pow) if power.exp.is_negative)]


def common_divisors(expr: sp.Basic) -> list[sp.Expr]:
    """The divisors of ``expr`` outside its branches. Of those in an inner sum, the factors that all its terms share."""
    if isinstance(expr, sp.Sum):
        inner = common_divisors(expr.function)
        factors = [factor for divisor in inner for factor in sp.Mul.make_args(sp.factor_terms(divisor))]
        return [factor for factor in factors if factor.free_symbols.isdisjoint(expr.variables)]
    if isinstance(expr, sp.Piecewise) or not isinstance(expr, (sp.Add, sp.Mul, sp.Pow, sp.Function)):
        return []
    own = [expr.base] if expr.is_Pow and expr.exp.is_negative else []
    return own + [divisor for argument in expr.args for divisor in common_divisors(argument)]


def beyond_poles(expr: sp.Expr, index: sp.Symbol, start: int) -> SideConditions:
    """What keeps an ``index`` that runs from ``start`` on beyond the zeros of the divisors of ``expr``."""
    steps = sp.Dummy("k", integer=True, nonnegative=True)
    conditions = SideConditions()
    for divisor in dict.fromkeys(common_divisors(expr)):
        shifted = replace_free(divisor, {index: start + steps})
        if not shifted.has(steps) or shifted.is_zero is False:
            continue
        zeros = None
        with suppress(UnsupportedError, LimitError), portion(0.1):
            zeros = zeros_in_one_integer(shifted, [steps])
        if zeros is None:
            conditions += SideConditions(nonzero=(divisor,))
        else:
            conditions += SideConditions(bounds=tuple(index - start - zero - 1 for _, zero in zeros if zero >= 0))
    return conditions


def empty_ranges(sum_range: SumRange, integers: Collection[sp.Symbol]) -> list[EmptyRange]:
    """All the ways in which ``sum_range`` can be empty, if its length is not a number."""
    if sum_range.is_infinite or sum_range.terms.is_number:
        return []
    is_linear = all(unknown.is_Symbol for unknown in indices.unknowns(sum_range.terms))
    factors = [sum_range.terms] if is_linear else sp.Mul.make_args(sp.factor(sum_range.terms))
    bases = [factor.as_base_exp()[0] if factor.is_Pow and factor.exp.is_Integer else factor for factor in factors]
    found = [empty for base in bases if base.free_symbols for empty in _zeros(base, integers)]
    return [empty for empty in found if empty.condition is not sp.false and not empty.factor.is_nonzero]


def _zeros(factor: sp.Expr, integers: Collection[sp.Symbol]) -> Iterator[EmptyRange]:
    names = sorted(factor.free_symbols, key=sp.default_sort_key, reverse=True)
    slopes = {name: indices.slope(factor, name) for name in names}
    solvable = [(name, slope) for name, slope in slopes.items() if slope is not None and slope.is_Rational]
    if solvable:
        name, slope = min(solvable, key=lambda pair: abs(pair[1]))
        value = indices.expand(-indices.at(factor, name, 0) / slope)
        if value.is_Integer or not value.is_number:
            yield EmptyRange(factor, (name, value))
        return
    zeros = None
    with suppress(UnsupportedError, UndefinedTermError, InvalidInputError, LimitError), portion(0.1):
        zeros = zeros_in_one_integer(factor, integers)
    if zeros is None:
        yield EmptyRange(factor, None)
    else:
        yield from (EmptyRange(name - value, (name, value)) for name, value in zeros)


def empty_ranges_at_poles(summand: sp.Expr, sum_range: SumRange, integers: Collection[sp.Symbol]) -> list[EmptyRange]:
    """The empty ranges at which ``summand`` may have no value at the limits of ``sum_range``."""
    names = sum_range.lower.free_symbols | sum_range.upper.free_symbols
    divisors = [divisor for divisor in divisors_of(summand) if divisor.free_symbols & names]
    if not divisors:
        return []
    return [empty for empty in empty_ranges(sum_range, integers) if _meets_a_pole(divisors, sum_range, empty, integers)]


def _meets_a_pole(
    divisors: list[sp.Expr], sum_range: SumRange, empty: EmptyRange, integers: Collection[sp.Symbol]
) -> bool:
    if empty.solution is None:
        constant = [divisor for divisor in divisors if not divisor.has(sum_range.variable)]
        return any(divisor.is_zero is not False for divisor in constant)
    at_limits = dict.fromkeys(
        replace_free(divisor, {sum_range.variable: end}) for divisor in divisors for end in sum_range[1:]
    )
    for divisor in at_limits:
        try:
            if is_identically_zero(substitute(divisor, dict([empty.solution])), integers):
                return True
        except UndefinedTermError:
            return True
    return False


def is_identically_zero(expr: sp.Expr, integers: Collection[sp.Symbol]) -> bool:
    """True only if the recurrences reduce ``expr`` to 0."""
    if expr.is_Rational:
        return bool(expr == 0)
    with suppress(UnsupportedError, InvalidInputError, LimitError), portion(0.1):
        ring = Ring()
        return not ring.normalise(normal_form(ring, expr, Roles.of((), integers)).value)
    return False


def zeros_in_one_integer(factor: sp.Expr, integers: Collection[sp.Symbol]) -> list[Value] | None:
    """All zeros of a polynomial in terms at one integer symbol, or None. Other symbols must be real."""
    names = [name for name in factor.free_symbols if name in integers]
    if len(names) != 1 or not all(other.is_real for other in factor.free_symbols - set(names)):
        return None
    (name,) = names
    ring, index = Ring(), sp.Dummy("k", integer=True)
    form = normal_form(ring, replace_free(factor, {name: index}), Roles.of([index]))
    side_conditions = form.side_conditions
    if (
        side_conditions.assumed
        or side_conditions.nonzero
        or not all(b.xreplace({index: name}).is_nonnegative for b in side_conditions.bounds)
    ):
        return None
    proof = find_zeros(WindowSequence.of(ring, form.value, index), 0)
    if proof is None or len(proof.claim.exceptions) > _MAX_ZEROS:
        return None
    if proof.claim.start is not None and not (name - proof.claim.start).is_nonnegative:
        return None
    return [(name, sp.Integer(place)) for place in proof.claim.exceptions]
