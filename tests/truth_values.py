"""The truth of a statement at integers, by fractions, or by 400 digits once a radical occurs. It shares nothing."""

import functools
import itertools
import math
import operator
from fractions import Fraction

import mpmath
import sympy as sp
from direct import Undefined

from cfinite_algebra import CFiniteTerm, Divides, Gcd, IsSquare

MP = mpmath.mp.clone()
MP.dps = 400
TIE = MP.mpf(10) ** -300
ORDERS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


@functools.cache
def _terms(signature, initial):
    return list(initial), list(initial[: len(signature)])[::-1]


def term(signature, initial, offset):
    up, down = _terms(signature, initial)
    while len(up) <= offset:
        up.append(sum(c * t for c, t in zip(signature, reversed(up), strict=False)))
    if offset >= 0:
        return up[offset]
    order = len(signature)
    if len(initial) > order or not signature[-1]:
        raise Undefined
    while len(down) < order - offset:
        later = down[-order:]
        down.append((later[0] - sum(c * t for c, t in zip(signature, later[1:], strict=False))) / signature[-1])
    return down[order - 1 - offset]


def real(number):
    return MP.mpf(number.numerator) / number.denominator if isinstance(number, Fraction) else number


def apply(operation, first, second):
    is_exact = isinstance(first, Fraction) and isinstance(second, Fraction)
    try:
        return operation(first, second) if is_exact else settle(operation(real(first), real(second)))
    except ZeroDivisionError:
        raise Undefined from None


def settle(number):
    """A float that is an integer to 300 places is that integer."""
    if isinstance(number, MP.mpc):
        raise Undefined
    nearest = MP.nint(number)
    return Fraction(int(nearest)) if abs(number - nearest) < TIE else number


def floor(number):
    return Fraction(math.floor(number) if isinstance(number, Fraction) else int(MP.floor(number)))


def integer(number):
    if not isinstance(number, Fraction) or number.denominator != 1:
        raise Undefined
    return int(number)


def value(expr, point):
    if expr.is_Rational:
        return Fraction(expr.p, expr.q)
    if expr.is_Symbol:
        return Fraction(point[expr])
    if expr is sp.GoldenRatio:
        return MP.phi()
    if isinstance(expr, sp.Sum):
        ((variable, lower, upper),) = expr.limits
        first, last = (integer(value(end, point)) for end in (lower, upper))
        places = range(first, last + 1) if first <= last else range(last + 1, first)
        terms = (value(expr.function, point | {variable: place}) for place in places)
        total = functools.reduce(functools.partial(apply, operator.add), terms, Fraction(0))
        return total if first <= last else -total
    if isinstance(expr, CFiniteTerm):
        signature, initial = (tuple(value(c, point) for c in part) for part in (expr.signature, expr.initial))
        return term(signature, initial, integer(value(expr.index, point)) - expr.start)
    first, *others = (value(argument, point) for argument in expr.args)
    if expr.is_Add or expr.is_Mul:
        return functools.reduce(functools.partial(apply, operator.add if expr.is_Add else operator.mul), others, first)
    if expr.is_Pow:
        is_whole = isinstance(others[0], Fraction) and others[0].denominator == 1
        return apply(operator.pow, first if is_whole else real(first), others[0])
    return FUNCTIONS[expr.func](first, *others)


def sign(number):
    return Fraction((number > 0) - (number < 0))


def fibonacci_like(*initial):
    return lambda index: term((1, 1), tuple(map(Fraction, initial)), integer(index))


FUNCTIONS = {
    sp.fibonacci: fibonacci_like(0, 1),
    sp.lucas: fibonacci_like(2, 1),
    sp.floor: floor,
    sp.ceiling: lambda x: -floor(-x),
    sp.Mod: lambda x, m: apply(operator.sub, x, apply(operator.mul, m, floor(apply(operator.truediv, x, m)))),
    sp.Abs: abs,
    sp.sign: sign,
    sp.Min: lambda *values: min(values, key=real),
    sp.Max: lambda *values: max(values, key=real),
    sp.sin: lambda x: MP.sin(real(x)),
    sp.binomial: lambda top, bottom: Fraction(int(sp.binomial(integer(top), integer(bottom)))),
    Gcd: lambda a, b: Fraction(math.gcd(a.numerator, b.numerator), math.lcm(a.denominator, b.denominator)),
}


def truth(claim, point):
    """True, False, or None where too many sides are undefined."""
    if claim in (sp.true, sp.false):
        return bool(claim)
    if isinstance(claim, (sp.Rel, Divides, IsSquare)):
        try:
            return _truth_of_atom(claim, *(value(side, point) for side in claim.args))
        except Undefined:
            return None
    parts = [truth(part, point) for part in claim.args]
    choices = itertools.product(*([part] if part is not None else [True, False] for part in parts))
    outcomes = {bool(claim.func(*choice)) for choice in choices}
    return outcomes.pop() if len(outcomes) == 1 else None


def _truth_of_atom(claim, first, second=None):
    if isinstance(claim, IsSquare):
        return (
            isinstance(first, Fraction)
            and first.denominator == 1
            and first >= 0
            and math.isqrt(int(first)) ** 2 == first
        )
    if isinstance(claim, Divides):
        quotient = apply(operator.truediv, second, first) if first else None
        return not second if quotient is None else isinstance(quotient, Fraction) and quotient.denominator == 1
    return ORDERS[claim.rel_op](apply(operator.sub, first, second), 0)


def points(conditions, symbols, reach):
    """The points near 0 that meet the ``conditions``, the nearest first."""
    axes = sorted(range(-reach, reach + 1), key=lambda place: (abs(place), -place))
    grid = (dict(zip(symbols, values, strict=True)) for values in itertools.product(axes, repeat=len(symbols)))
    allowed = (p for p in grid if all(not s.is_nonnegative or p[s] >= int(bool(s.is_positive)) for s in symbols))
    return [point for point in allowed if all(truth(condition, point) for condition in conditions)]
