"""Rigorous enclosures of constants, by FLINT's ball arithmetic.

A ball holds its number at any precision, so too little precision can only leave a question open. FLINT's principal
branches are SymPy's, and a real or imaginary part that is exactly 0 stays so, which settles the side of a branch cut.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from math import prod
from threading import RLock
from typing import cast

import sympy as sp
from flint import acb, arb, ctx, fmpq, fmpq_poly

from ..budget import charge, once_per_call
from ..errors import UnsupportedError, quote
from . import costs

_FUNCTIONS = {sp.exp, sp.log, sp.sin, sp.cos, sp.tan, sp.sinh, sp.cosh, sp.tanh, sp.atan, sp.asin, sp.acos}
_PRECISIONS = (64, 512, 4096)
_DISPLAY_BITS = 53
#: Held while FLINT's precision is changed, so that two threads cannot restore each other's setting.
_PRECISION_LOCK = RLock()


class _UnboundedError(ArithmeticError):
    """No finite enclosure was found at this precision."""


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Set FLINT's working precision, which is global, for the length of a ``with`` block."""
    with _PRECISION_LOCK, ctx.workprec(bits):
        yield


def is_surely_nonzero(constant: sp.Expr) -> bool:
    """True only if an enclosure of ``constant`` excludes zero."""
    if constant.is_Rational:
        return bool(constant != 0)
    try:
        return any(not enclosed.contains(0) for _, enclosed in _enclosures(constant))
    except UnsupportedError:
        return False


def sign(constant: sp.Expr) -> int:
    """The sign of a real constant that is either literally 0 or provably not."""
    if constant.is_Rational:
        return int(sp.sign(constant))
    for _, enclosed in _enclosures(constant):
        if not enclosed.real.contains(0):
            return 1 if enclosed.real > 0 else -1
    raise UnsupportedError(f"cannot decide whether the constant {quote(constant)} is zero")


def floor(constant: sp.Expr) -> int:
    """The floor of a real constant that is either literally rational or provably no integer."""
    if constant.is_Rational:
        return int(constant.p // constant.q)
    for bits, enclosed in _enclosures(constant):
        with precision(bits):
            if (whole := enclosed.real.floor().unique_fmpz()) is not None:
                return int(whole)
    raise UnsupportedError(f"cannot round {quote(constant)} exactly")


def approximate(constant: sp.Expr) -> sp.Float | None:
    """A real constant to four digits, for display. None if it is 0, or is not shown to be real and to differ from 0."""
    with suppress(UnsupportedError):
        for _, enclosed in _enclosures(constant):
            if enclosed.imag.contains(0) and not enclosed.real.contains(0) and enclosed.real.rel_accuracy_bits() > 20:
                return sp.Float(enclosed.real.mid().str(4, radius=False), 4)
    return None


def enclose(constant: sp.Expr, bits: int) -> acb:
    """A ball around ``constant`` at a precision that the caller has set."""
    try:
        return _enclose(constant, bits)
    except _UnboundedError:
        raise UnsupportedError(f"cannot bound the constant {quote(constant)} rigorously") from None


def vanishing_factor(factors: list[fmpq_poly], constant: sp.Expr) -> fmpq_poly | None:
    """Of ``factors`` whose product has the root ``constant``, the one that has it; None if enclosures cannot tell."""
    if len(factors) == 1:
        return factors[0]
    with suppress(UnsupportedError):
        for bits, enclosed in _enclosures(constant):
            charge(100 * sum(map(len, factors)), "bounding a constant")
            with precision(bits):
                factors = [factor for factor in factors if factor.numer()(enclosed).contains(0)]
            if len(factors) == 1:
                return factors[0]
    return None


def root_balls(polynomial: fmpq_poly, bits: int) -> list[acb]:
    """Disjoint balls around the roots of a squarefree polynomial. The real roots come first, in increasing order."""
    with precision(bits):
        roots = cast("list[tuple[acb, int]]", polynomial.complex_roots())  # the stub leaves out the multiplicities
    return [ball for ball, _ in roots]


def approximate_roots(polynomial: fmpq_poly) -> list[complex]:
    """The roots of a squarefree polynomial, largest modulus first. For display only."""
    charge(500 + 30 * polynomial.degree() ** 2, "approximating roots")
    roots = map(complex, root_balls(polynomial, _DISPLAY_BITS))
    return sorted(roots, key=lambda root: (-round(abs(root), 12), -round(root.real, 12), -root.imag))


def _enclosures(constant: sp.Expr) -> Iterator[tuple[int, acb]]:
    """Ever smaller balls that hold ``constant``, each with the precision that gave it."""
    for bits in _precisions(constant):
        try:
            with precision(bits):
                enclosed = _enclose(constant, bits)
        except _UnboundedError:
            continue
        yield bits, enclosed


def _precisions(constant: sp.Expr) -> Iterator[int]:
    """The usual ones, and then enough for long numbers that cancel, as they do in F(5001) − φ·F(5000)."""
    yield from _PRECISIONS
    numbers = constant.atoms(sp.Rational)
    length = max((number.p.bit_length() + number.q.bit_length() for number in numbers), default=0)
    for bits in (2 * length + 64, 8 * length):
        if bits > _PRECISIONS[-1]:
            charge(len(numbers) * (bits / 300) ** 1.5, "bounding a constant")
            yield bits


def _enclose(expr: sp.Expr, bits: int) -> acb:
    """A finite ball around ``expr``. Every part must be finite, as FLINT bounds even the sine of an undefined value."""
    ball = _evaluate(expr, bits)
    if not ball.is_finite():
        raise _UnboundedError
    return ball


def _evaluate(expr: sp.Expr, bits: int) -> acb:
    """Apply the outermost operation of ``expr`` to enclosures of its arguments."""
    if expr.is_Rational:
        return acb(arb(fmpq(expr.p, expr.q)))
    if expr.is_Add:
        return sum((_enclose(term, bits) for term in expr.args), acb(0))
    if expr.is_Mul:
        return prod((_enclose(factor, bits) for factor in expr.args), start=acb(1))
    if expr.is_Pow:
        return _power(_enclose(expr.base, bits), expr.exp, bits)
    if expr.func in _FUNCTIONS and len(expr.args) == 1:
        charge(300 + bits**2 / 4_000, "bounding a constant")
        value: acb = getattr(_enclose(expr.args[0], bits), expr.func.__name__)()
        return value
    if isinstance(expr, sp.atanh):
        return _enclose(expr.rewrite(sp.atanh, sp.log), bits)
    if isinstance(expr, sp.Abs):
        return acb(abs(_enclose(expr.args[0], bits)))
    if isinstance(expr, sp.conjugate):
        return _enclose(expr.args[0], bits).conjugate()
    if isinstance(expr, sp.CRootOf):
        return _indexed_root(expr, bits)
    if expr in (sp.GoldenRatio, sp.TribonacciConstant):
        return _enclose(expr.expand(func=True), bits)
    if expr in (sp.I, sp.pi, sp.E):
        return {sp.I: acb(0, 1), sp.pi: acb.pi(), sp.E: acb(1).exp()}[expr]
    raise UnsupportedError(f"cannot bound the constant {quote(expr)} rigorously")


def _power(base: acb, exponent: sp.Expr, bits: int) -> acb:
    """The principal value of a power."""
    if exponent.is_Integer:
        return base ** int(exponent)
    if exponent.is_Rational and exponent.q == 2:
        return base.sqrt() ** int(exponent.p)
    power = _enclose(exponent, bits)
    if base.contains(0) and power.imag.is_zero() and power.real > 0:  # the logarithm is unbounded, but not the power
        return _square(base.abs_upper() ** power.real)
    return base**power


def _square(radius: arb) -> acb:
    """The numbers whose real and imaginary parts are at most ``radius`` in size."""
    side = radius.union(-radius)
    return acb(side, side)


@once_per_call
def _indexed_root(root: sp.CRootOf, bits: int) -> acb:
    """The ball of ``root``. If it is not real, that is the only one to meet a square in which SymPy has located it."""
    balls = _all_roots(root.poly, bits)
    if root.is_real:
        return balls[int(root.index)]  # SymPy orders the real roots as FLINT does
    _charge_isolation(root.poly)
    for halvings in range(2, 40, 2):
        charge(1_000 * len(balls) ** 2, "isolating the roots")
        distance = sp.Rational(1, 2**halvings)
        centre = _enclose(root.eval_rational(distance, distance), bits)
        square = centre + _square(arb(1) / distance.q)
        near = [ball for ball in balls if ball.overlaps(square)]
        if len(near) == 1:
            return near[0]
    raise _UnboundedError


@once_per_call
def _all_roots(polynomial: sp.Poly, bits: int) -> list[acb]:
    """The balls of :func:`root_balls`, found once in a call."""
    charge(500 + polynomial.degree() ** 2 * (30 + bits / 10), "isolating the roots")
    return root_balls(fmpq_poly([int(c) for c in reversed(polynomial.all_coeffs())]), bits)


@once_per_call
def _charge_isolation(polynomial: sp.Poly) -> None:
    """Charge for SymPy's isolation of the complex roots, which it does once for all of them."""
    charge(costs.root_isolation(polynomial.degree()), "isolating the roots")
