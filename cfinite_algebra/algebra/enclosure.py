"""Rigorous enclosures of constants, by ball arithmetic."""

from __future__ import annotations

from typing import Any

import sympy as sp
from flint import acb, arb, ctx, fmpq, fmpz_poly

from ..errors import UnsupportedError, shown

_FUNCTIONS = {sp.exp, sp.log, sp.sin, sp.cos, sp.tan, sp.sinh, sp.cosh, sp.tanh, sp.atan, sp.asin, sp.acos}
_PRECISIONS = (64, 512, 4096)


def is_surely_nonzero(constant: sp.Expr) -> bool:
    """True only if a ball around ``constant`` excludes zero."""
    if constant.is_Rational:
        return bool(constant != 0)
    try:
        return any(not _enclosure(constant, bits).contains(0) for bits in _PRECISIONS)
    except UnsupportedError:
        return False


def sign(constant: sp.Expr) -> int:
    """The sign of a real constant that is either literally 0 or provably not."""
    if constant.is_Rational:
        return int(sp.sign(constant))
    for bits in _PRECISIONS:
        ball = _enclosure(constant, bits).real
        if ball > 0 or ball < 0:
            return 1 if ball > 0 else -1
    raise UnsupportedError(f"cannot decide whether the constant {shown(constant)} is zero")


def approximate_roots(polynomial: Any) -> list[complex]:
    """The roots of a squarefree ``fmpq_poly``, largest modulus first. For display only."""
    roots = [complex(root) for root, _ in polynomial.complex_roots()]
    return sorted(roots, key=lambda root: (-round(abs(root), 12), -round(root.real, 12), -root.imag))


def _enclosure(constant: sp.Expr, bits: int) -> Any:
    with ctx.workprec(bits):
        ball = _ball(constant)
    return ball if ball.is_finite() else acb(arb(0, 1))


def _ball(expr: sp.Expr) -> Any:
    if expr.is_Rational:
        return acb(arb(fmpq(expr.p, expr.q)))
    if expr.is_Add or expr.is_Mul:
        total = _ball(expr.args[0])
        for argument in expr.args[1:]:
            total = total + _ball(argument) if expr.is_Add else total * _ball(argument)
        return total
    if expr.is_Pow:
        return _ball(expr.base) ** (int(expr.exp) if expr.exp.is_Integer else _ball(expr.exp))
    if expr.func in _FUNCTIONS:
        return getattr(_ball(expr.args[0]), expr.func.__name__)()
    if isinstance(expr, sp.Abs):
        return acb(abs(_ball(expr.args[0])))
    if isinstance(expr, sp.conjugate):
        return _ball(expr.args[0]).conjugate()
    if isinstance(expr, sp.CRootOf) and expr.is_real:
        roots = fmpz_poly([int(c) for c in reversed(expr.poly.all_coeffs())]).complex_roots()
        return roots[expr.index][0]  # both libraries list the real roots first, in increasing order
    if expr in (sp.GoldenRatio, sp.TribonacciConstant):
        return _ball(expr.expand(func=True))
    if expr in (sp.I, sp.pi, sp.E):
        return {sp.I: acb(0, 1), sp.pi: acb.pi(), sp.E: acb(1).exp()}[expr]
    raise UnsupportedError(f"cannot bound the constant {shown(expr)} rigorously")
