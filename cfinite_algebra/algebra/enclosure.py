"""Rigorous enclosures of constants, by the interval arithmetic of ``boxes.py``. No global precision is used."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache, reduce
from itertools import combinations
from math import isqrt
from typing import Any, cast

import mpmath
import sympy as sp
from flint import acb, fmpq, fmpq_poly

from ..budget import charge, once_per_call
from ..errors import UnsupportedError, quote
from . import costs
from .boxes import Box, Unbounded, reals

_FUNCTIONS = {sp.exp, sp.log, sp.sin, sp.cos, sp.tan, sp.sinh, sp.cosh, sp.tanh, sp.atan, sp.asin, sp.acos}
_PRECISIONS = (64, 512, 4096)
_DISPLAY_BITS = 50


def is_surely_nonzero(constant: sp.Expr) -> bool:
    """True only if an enclosure of ``constant`` excludes zero."""
    if constant.is_Rational:
        return bool(constant != 0)
    try:
        return any(not box.holds_zero for box in _enclosures(constant))
    except UnsupportedError:
        return False


def sign(constant: sp.Expr) -> int:
    """The sign of a real constant that is either literally 0 or provably not."""
    if constant.is_Rational:
        return int(sp.sign(constant))
    for box in _enclosures(constant):
        if 0 not in box.re:
            return 1 if box.re.a > 0 else -1
    raise UnsupportedError(f"cannot decide whether the constant {quote(constant)} is zero")


def vanishing_factor(factors: list[fmpq_poly], constant: sp.Expr) -> fmpq_poly | None:
    """Of ``factors`` whose product has the root ``constant``, the one that has it; None if enclosures cannot tell."""
    if len(factors) == 1:
        return factors[0]
    with suppress(UnsupportedError):
        for box in _enclosures(constant):
            factors = [factor for factor in factors if _value_at(factor, box).holds_zero]
            if len(factors) == 1:
                return factors[0]
    return None


def _value_at(polynomial: fmpq_poly, box: Box) -> Box:
    """A box that holds the values of the numerator of ``polynomial`` on ``box``."""
    charge(100 * len(polynomial), "bounding a constant")
    value = box.new(0)
    for coefficient in reversed(polynomial.numer().coeffs()):
        value = value * box + box.new(int(coefficient))
    return value


def approximate_roots(polynomial: fmpq_poly) -> list[complex]:
    """The roots of a squarefree ``fmpq_poly``, largest modulus first. For display only."""
    charge(500 + 30 * polynomial.degree() ** 2, "approximating roots")
    balls = cast("list[tuple[acb, int]]", polynomial.complex_roots())  # the stub leaves out the multiplicities
    roots = [_refine_root(polynomial, ball) for ball, _ in balls]
    return sorted(roots, key=lambda root: (-round(abs(root), 12), -round(root.real, 12), -root.imag))


def _refine_root(polynomial: fmpq_poly, ball: Any) -> complex:
    """The root in ``ball``. FLINT isolates it to its global precision; Newton's method makes up for a low one."""
    if ball.rel_accuracy_bits() >= _DISPLAY_BITS:
        return complex(ball)
    return complex(_by_newton(polynomial, complex(ball), 4 * _DISPLAY_BITS))


def _by_newton(polynomial: fmpq_poly, start: complex, bits: int) -> Any:
    """An approximation of about so many ``bits`` to the root near ``start``, by Newton's method."""
    context = mpmath.MPContext()
    context.prec = bits + polynomial.numer().height_bits()
    root = context.mpc(start)
    for _ in range(8):
        value = slope = context.zero
        for coefficient in reversed(polynomial.numer().coeffs()):
            slope = slope * root + value
            value = value * root + int(coefficient)
        root -= value / slope if slope else 0
    return root


def _enclosures(constant: sp.Expr) -> Iterator[Box]:
    """Ever smaller boxes that hold ``constant``."""
    for bits in _PRECISIONS:
        try:
            yield _box(constant, bits)
        except Unbounded:
            continue


def _box(expr: sp.Expr, bits: int) -> Box:
    line = reals(bits)
    one = Box(line, line.one, line.zero)
    if expr.is_Rational:
        return one.new(expr.p) / one.new(expr.q)
    if expr.is_Add or expr.is_Mul:
        parts = [_box(argument, bits) for argument in expr.args]
        return reduce(Box.__add__ if expr.is_Add else Box.__mul__, parts)
    if expr.is_Pow:
        return _power(_box(expr.base, bits), expr.exp, bits)
    if expr.func in _FUNCTIONS and len(expr.args) == 1:
        charge(300 + bits**2 / 4_000, "bounding a constant")
        value: Box = getattr(_box(expr.args[0], bits), expr.func.__name__)()
        return value
    if isinstance(expr, sp.atanh):
        return _box(expr.rewrite(sp.atanh, sp.log), bits)
    if isinstance(expr, sp.Abs):
        return _box(expr.args[0], bits).modulus()
    if isinstance(expr, sp.conjugate):
        return _box(expr.args[0], bits).conjugate()
    if isinstance(expr, sp.CRootOf) and expr.is_real:
        low, high = (one.new(int(end.p)) / one.new(int(end.q)) for end in _real_root(expr, bits))
        return one.new(line.between(low.re.a, high.re.b))
    if isinstance(expr, sp.CRootOf):
        return _complex_root(expr, bits)
    if expr in (sp.GoldenRatio, sp.TribonacciConstant):
        return _box(expr.expand(func=True), bits)
    if expr in (sp.I, sp.pi, sp.E):
        return {sp.I: one.times_i(1), sp.pi: one.new(line.pi), sp.E: one.exp()}[expr]
    raise UnsupportedError(f"cannot bound the constant {quote(expr)} rigorously")


def _power(base: Box, exponent: sp.Expr, bits: int) -> Box:
    if exponent.is_Integer:
        return base.integer_power(exponent.p)
    if exponent.is_Rational and exponent.q == 2:
        return base.sqrt().integer_power(exponent.p)
    return base.power(_box(exponent, bits))


@once_per_call
def _complex_root(root: sp.CRootOf, bits: int) -> Box:
    """Of the boxes around all roots, the only one that meets a rectangle in which SymPy has located ``root``."""
    boxes = _root_boxes(tuple(int(c) for c in reversed(root.poly.all_coeffs())), bits)
    one = boxes[0].new(1)
    for halvings in range(2, 40, 2):
        charge(1_000 * len(boxes) ** 2, "isolating the roots")
        distance = sp.Rational(1, 2**halvings)
        centre = _box(root.eval_rational(distance, distance), bits)
        rectangle = _widen(centre, (one / one.new(distance.q)).re)
        near = [box for box in boxes if (box - rectangle).holds_zero]
        if len(near) == 1:
            return near[0]
    raise Unbounded


@once_per_call
def _root_boxes(coefficients: tuple[int, ...], bits: int) -> list[Box]:
    """Disjoint boxes, one around each root of a squarefree p. Some root is within degree·|p(z)/p′(z)| of any z."""
    polynomial = fmpq_poly(list(coefficients))
    degree = polynomial.degree()
    charge(costs.root_isolation(degree) + degree**2 * (300 + bits / 4), "isolating the roots")
    line = reals(bits)
    boxes = []
    for start in approximate_roots(polynomial):
        point = _by_newton(polynomial, start, bits)
        centre = Box(line, line.context.mpf(point.real), line.context.mpf(point.imag))
        step = _value_at(polynomial, centre) / _value_at(polynomial.derivative(), centre)
        boxes.append(_widen(centre, degree * step.modulus().re))
    if any((first - second).holds_zero for first, second in combinations(boxes, 2)):
        raise Unbounded
    return boxes


def _widen(box: Box, distance: Any) -> Box:
    """``box`` with a margin of at least ``distance``, an interval, on each side."""
    margin = box.reals.between(-distance.b, distance.b)
    return box + box.new(margin, margin)


@lru_cache(maxsize=64)
def _real_root(root: sp.CRootOf, bits: int) -> tuple[Any, Any]:
    """Rationals on both sides of a real root of an irreducible polynomial, which agree to ``bits`` bits.

    Each step cuts the interval into pieces and tries the one that the secant points to. Exact signs decide.
    """
    polynomial = fmpq_poly([int(c) for c in reversed(root.poly.all_coeffs())])
    ends = root.poly.intervals(sqf=True)[root.index]  # the real roots come first, in increasing order
    low, high = (fmpq(end.p, end.q) for end in ends)
    pieces = 4
    while (high - low) * 2**bits > min(abs(low), abs(high)):
        at_low, width = polynomial(low), (high - low) / pieces
        left = low + width * (pieces * at_low / (at_low - polynomial(high))).floor()
        if polynomial(left) * polynomial(left + width) < 0:
            low, high, pieces = left, left + width, min(pieces**2, 2**bits)
        else:
            middle, pieces = (low + high) / 2, max(4, isqrt(pieces))
            low, high = (middle, high) if polynomial(middle) * at_low > 0 else (low, middle)
    return low, high
