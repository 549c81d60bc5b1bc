"""The tests' source of truth: recurrences stepped by hand and sums added term by term.

Nothing here calls the package's algebra. It only reads the definition that a term carries.
"""

import functools
import itertools
import zlib

import mpmath
import sympy as sp
from sympy.core.function import AppliedUndef

from cfinite_algebra import CFinite, CFiniteTerm

i, j, k, m, n = sp.symbols("i j k m n", integer=True)
N = sp.Symbol("N", integer=True, nonnegative=True)
A, B, p, x, y = sp.symbols("A B p x y")
F, L = sp.fibonacci, sp.lucas
G = CFinite("G", [3, 0, -1], [1, 3, 9])
W = CFinite("W", [A, B])
K = CFinite("K", [4, -5, 2], [1, 3, 6])  # 2**n + n
LATE = CFinite("b", [1, 1], [7, 3, 5, 1, 1])
MP = mpmath.mp.clone()
MP.dps = 250


class Undefined(Exception):
    pass


def step(signature, initial, offset):
    """The term ``offset`` places after the first initial value."""
    values = list(initial)
    while len(values) <= offset:
        values.append(sp.expand(sum(c * v for c, v in zip(signature, reversed(values), strict=False))))
    if offset >= 0:
        return values[offset]
    order = len(signature)
    if signature[-1] == 0 or values != [step(signature, values[:order], t) for t in range(len(values))]:
        raise Undefined
    for _ in range(-offset):
        rest = sum(c * v for c, v in zip(signature, reversed(values[: order - 1]), strict=False))
        values.insert(0, (values[order - 1] - rest) / signature[-1])
    return values[0]


def integer(number):
    if not number.is_Integer:
        raise Undefined
    return int(number)


def gathered(kind, terms, sign):
    """The sum or product of ``terms``. Reversed limits, whose ``sign`` is -1, negate a sum and invert a product."""
    if kind is sp.Sum:
        return sign * sp.Add(*terms)
    if sign < 0 and 0 in terms:
        raise Undefined
    return sp.Mul(*terms) ** sign


def value(expr, point):
    """``expr`` at ``point``, which may also give generic initial values such as W(0)."""
    if expr in point:
        return sp.sympify(point[expr])
    if isinstance(expr, CFiniteTerm):
        signature, initial = ([value(v, point) for v in part] for part in (expr.signature, expr.initial))
        return step(signature, initial, integer(value(expr.index, point)) - expr.start)
    if isinstance(expr, (sp.Sum, sp.Product)):
        *inner, (variable, lower, upper) = expr.limits
        body = expr.func(expr.function, *inner) if inner else expr.function
        lower, upper = integer(value(lower, point)), integer(value(upper, point))
        sign, places = (1, range(lower, upper + 1)) if lower <= upper else (-1, range(upper + 1, lower))
        return gathered(expr.func, [value(body, point | {variable: place}) for place in places], sign)
    if isinstance(expr, sp.Piecewise):
        return next(value(branch, point) for branch, condition in expr.args if value(condition, point))
    if isinstance(expr, (sp.RootSum, sp.CRootOf)):
        return expr.subs({s: v for s, v in point.items() if s.is_Symbol})
    try:
        result = expr.func(*(value(argument, point) for argument in expr.args)) if expr.args else expr
    except (ValueError, TypeError, ZeroDivisionError):  # tribonacci(-1), I < 1
        raise Undefined from None
    if result in (sp.zoo, sp.nan, sp.oo, -sp.oo) and expr.args:
        raise Undefined
    return result


def same(a, b):
    gap = sp.sympify(a - b)
    unknown = gap.atoms(sp.Indexed, AppliedUndef)
    gap = gap.xreplace({u: sp.Rational(zlib.crc32(str(u).encode()), 10**9) for u in unknown})
    if gap.is_Rational or gap.free_symbols:
        return sp.cancel(sp.expand(gap)) == 0
    return abs(numeric(gap)) < 1e-45  # radicals and waves: a cross-check to 45 digits


def numeric(constant):
    """``constant`` to 250 digits, node by node. SymPy's own ``evalf`` is very slow on a hidden zero."""
    if constant.is_Rational:
        return MP.mpf(constant.p) / constant.q
    if constant.is_Add or constant.is_Mul:
        return (MP.fsum if constant.is_Add else MP.fprod)(map(numeric, constant.args))
    if constant.is_Pow and constant.exp.is_Integer:
        return numeric(constant.base) ** int(constant.exp)
    return leaf(constant)


@functools.cache
def leaf(constant):
    return MP.mpc(*(MP.mpf(str(part)) for part in constant.evalf(MP.dps).as_real_imag()))


def chosen_branch(answer, point):
    while isinstance(answer, sp.Piecewise):
        answer = next(branch for branch, condition in answer.args if value(condition, point))
    return answer


def assert_sums(answer, summand, *limits, at=None, **grid):
    """``answer`` is in closed form, and equals the direct sum, at each point of the grid.

    Keywords give the values of the symbols with those names; n and N run over 0, 1, 2, 3, 6 by default.
    """
    total = sp.Sum(summand, *limits)
    symbols = sorted(total.free_symbols - set(at or {}), key=str)
    grid = {"n": (0, 1, 2, 3, 6), "N": (0, 1, 2, 3, 6)} | grid
    symbols = [s for s in symbols if s.name in grid]
    for values in itertools.product(*(grid[s.name] for s in symbols)):
        point = dict(zip(symbols, values, strict=True)) | (at or {})
        branch = chosen_branch(answer, point)
        assert not branch.has(sp.Sum), f"unevaluated at {point}"
        assert same(value(branch, point), value(total, point)), f"wrong at {point}"
