"""The value of an expression at given integers, or that it has none."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress

import sympy as sp

from ..algebra.field import Field
from ..budget import charge, require_number
from ..domains import indices
from ..domains.indices import SumRange, outermost
from ..errors import UndefinedTermError, quote
from ..expressions.binding import RANGED, replace_free, substitute
from ..expressions.term import CFiniteTerm, definition_of
from ..expressions.workarounds import ROUNDING, apply_rounding, is_power_of_zero, rebuild, safe_for
from ..functions import SEQUENCES, rule_of
from ..ring.points import Point, is_zero

# The value of an expression at given numbers, by working out its sums and products term by term.

#: A sum of up to this many terms, inner ones counted, is added up; a longer one is left to its closed form.
MAX_ADDED = 2_000


def write_out_sums(expr: sp.Expr, most: int = MAX_ADDED) -> sp.Expr:
    """``expr`` with every sum or product of at ``most`` so many terms written out; reversed limits follow Karr."""
    if not expr.has(*RANGED):
        return expr
    if not isinstance(expr, RANGED):
        return _unless_pole(expr, [write_out_sums(argument, most) for argument in expr.args])
    summand, sum_range = outermost(expr)
    if sum_range.is_infinite or not sum_range.terms.is_Integer or abs(sum_range.terms) > most:
        return expr
    share = most // max(1, abs(int(sum_range.terms)))
    points = ({sum_range.variable: place.at} for place in sum_range.places())
    terms = [write_out_sums(substitute_exactly(summand, point), share) for point in points]
    if isinstance(expr, sp.Sum):
        return _total([-term if sum_range.terms < 0 else term for term in terms])
    if sum_range.terms < 0 and 0 in terms:
        raise UndefinedTermError(f"{quote(expr)} is undefined: with reversed limits it divides by a factor that is 0")
    return _product(terms) ** sp.sign(sum_range.terms)


def _unless_pole(expr: sp.Expr, arguments: list[sp.Expr]) -> sp.Expr:
    if expr.is_Pow and arguments[0] == 0 and arguments[1].is_negative:
        raise UndefinedTermError(f"{quote(expr)} is undefined: it divides by 0")
    return rebuild(expr, arguments)


def _total(terms: list[sp.Expr]) -> sp.Expr:
    """Fractions are added one by one, as only then it shows how long their denominator gets."""
    number = sp.S.Zero
    for term in terms:
        if term.is_Rational:
            charge((number.q.bit_length() + term.q.bit_length()) ** 2 / 500_000, "adding fractions")
            number += term
    return sp.Add(number, *(term for term in terms if not term.is_Rational))


def _product(factors: list[sp.Expr]) -> sp.Expr:
    bits = sum(abs(number.p).bit_length() + number.q.bit_length() for f in factors for number in f.atoms(sp.Rational))
    require_number(0.3 * bits, "a product")
    return sp.Mul(*factors)


# Showing that an expression has no value anywhere in a region, which its symbols' assumptions describe.

#: How many terms at each end of a range are searched for a pole, and how many if the limits are numbers.
_DEPTH, _MOST = 4, 100
#: Poles are commonest here, also far from the ends.
_SMALL = tuple(map(sp.Integer, range(-2, 3)))


def is_undefined_at(expr: sp.Expr, values: dict[sp.Basic, sp.Expr]) -> bool:
    """True only if ``expr`` is undefined at ``values``, whatever the symbols that are left."""
    if _is_polynomial_in_fibonacci(expr):
        return False
    if isinstance(expr, sp.Piecewise):
        return _all_branches_undefined(expr, values)
    if isinstance(expr, RANGED):
        return _reaches_undefined_term(expr, values)
    if isinstance(expr, (sp.Add, sp.Mul, sp.Tuple)) or expr.has(*RANGED, sp.Piecewise):
        return any(is_undefined_at(argument, values) for argument in expr.args)
    if expr.is_Pow and not is_power_of_zero(expr) and is_undefined_at(expr.base, values):  # SymPy takes 1/(1/0) for 0
        return True
    try:
        here = substitute(expr, values)
    except UndefinedTermError:
        return True
    return any(_is_below_start(node) or _is_at_pole(node) for node in sp.preorder_traversal(here))


def _is_polynomial_in_fibonacci(expr: sp.Basic) -> bool:
    """A quick test for the commonest parts that have a value everywhere."""
    if expr.is_Atom:
        return bool(expr.is_Symbol or expr.is_Rational)
    is_total = isinstance(expr, (sp.fibonacci, sp.lucas)) and len(expr.args) == 1
    is_total |= expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer and bool(expr.exp > 0))
    return is_total and all(map(_is_polynomial_in_fibonacci, expr.args))


def _all_branches_undefined(expr: sp.Piecewise, values: dict[sp.Basic, sp.Expr]) -> bool:
    for branch, condition in expr.args:
        truth = safe_for(condition, values).xreplace(values)
        if truth is not sp.false and not is_undefined_at(branch, values):
            return False
        if truth is sp.true:
            break
    return True


def _reaches_undefined_term(total: sp.Sum, values: dict[sp.Basic, sp.Expr]) -> bool:
    summand, (variable, lower, upper) = outermost(total)
    lower, upper = (safe_for(end, values).xreplace(values) for end in (lower, upper))
    count = indices.expand(upper - lower + 1)
    if isinstance(total, sp.Product) and count.is_negative:
        summand = sp.Tuple(summand, 1 / summand)
    ends = []
    divides = any(power.exp.is_negative for power in summand.atoms(sp.Pow))
    reach = min(abs(count) // 2 + 1, _MOST) if count.is_Integer and not summand.has(*RANGED) else _DEPTH
    for depth in range(reach if divides else 1):
        if (count - depth).is_extended_positive:
            ends += [lower + depth, upper - depth]
        elif (count + depth).is_negative:
            ends += [upper + 1 + depth, lower - 1 - depth]
    if divides and not count.is_Integer and not summand.has(*RANGED):
        ends += [
            place
            for place in _SMALL
            if (place - lower).is_extended_nonnegative and (upper - place).is_extended_nonnegative
        ]
    return any(is_undefined_at(summand, values | {variable: end}) for end in dict.fromkeys(ends) if not end.is_infinite)


def has_nonzero_divisors(expr: sp.Basic, point: Point) -> bool:
    """Whether each number that ``expr`` divides by at ``point`` is shown nonzero. SymPy takes 0/z for 0 regardless."""
    divisors = dict.fromkeys(_divisors_at(expr, point))
    return all(is_zero(divisor) is False for divisor in divisors if divisor.is_number and not divisor.has(*RANGED))


def _divisors_at(expr: sp.Basic, point: Point) -> Iterator[sp.Expr]:
    """The values of the divisors in the branches that are taken, and in the terms that are reached."""
    if not any(power.exp.is_negative is not False for power in expr.atoms(sp.Pow)):
        return
    if isinstance(expr, sp.Piecewise):
        taken = [branch for branch, condition in expr.args if replace_free(condition, point) is not sp.false]
        yield from _divisors_at(sp.Tuple(*taken[:1]), point)
    elif isinstance(expr, RANGED):
        summand, (variable, lower, upper) = outermost(expr)
        sum_range = SumRange(variable, replace_free(lower, point), replace_free(upper, point))
        is_short = not sum_range.is_infinite and sum_range.terms.is_Integer and abs(sum_range.terms) <= _MOST
        for place in [{variable: place.at} for place in sum_range.places()] if is_short else [{}]:
            yield from _divisors_at(summand, point | place)
    elif isinstance(expr, (sp.Tuple, sp.Add, sp.Mul, sp.Pow, sp.Function)):
        if expr.is_Pow and replace_free(expr.exp, point).is_negative:
            yield write_out_sums(substitute(expr.base, point))
        for argument in expr.args:
            yield from _divisors_at(argument, point)


def _is_at_pole(node: sp.Basic) -> bool:
    """Whether ``node`` is a factorial, harmonic number or gamma function whose argument is always a pole."""
    if not isinstance(node, (sp.factorial, sp.harmonic, sp.gamma)) or len(node.args) > 1:
        return False
    last_pole = 0 if isinstance(node, sp.gamma) else -1
    distance = indices.expand(last_pole - node.args[0])
    return bool(distance.is_integer and distance.is_nonnegative)


def _is_below_start(node: sp.Basic) -> bool:
    if isinstance(node, CFiniteTerm):
        below = indices.expand(node.index - node.start).is_negative
        return bool(below) and definition_of(node).solution(Field()).has_preperiod
    if isinstance(node, SEQUENCES):
        least = rule_of(node.func, *node.args[1:]).least
        return least is not None and bool(indices.expand(node.args[0] - least).is_negative)
    return is_power_of_zero(node) and bool(node.exp.is_positive)


def substitute_exactly(expr: sp.Basic, values: Mapping[sp.Basic, sp.Expr]) -> sp.Expr:
    """``substitute``, with the sums and products inside a floor written out before SymPy can round them."""
    images = {}
    for part in expr.atoms(*ROUNDING):
        if part.has(*RANGED) and part.free_symbols and part.free_symbols <= values.keys():
            with suppress(UndefinedTermError):  # it may lie in a branch that is not taken
                arguments = [write_out_sums(substitute_exactly(argument, values)) for argument in part.args]
                if 0 not in arguments[1:]:
                    images[part] = apply_rounding(part.func, *arguments)
    return substitute(replace_free(expr, images) if images else expr, values)
