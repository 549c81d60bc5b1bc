"""Enclosures hold the value that SymPy's evalf gives, and leave the global precisions as they were."""

import itertools
from concurrent.futures import ThreadPoolExecutor

import mpmath
import pytest
import sympy as sp
from direct import x
from flint import ctx, fmpq_poly

from cfinite_algebra import UnsupportedError
from cfinite_algebra.algebra.enclosure import approximate_roots, is_surely_nonzero, sign

FUNCTIONS = [sp.exp, sp.log, sp.sin, sp.cos, sp.tan, sp.sinh, sp.cosh, sp.tanh, sp.atan, sp.asin, sp.acos, sp.Abs]
POWERS = [sp.Rational(1, 2), sp.Rational(-3, 2), sp.Rational(2, 3), sp.Integer(-5), sp.pi, 1 + sp.I]
PARTS = [-3, sp.Rational(-1, 3), 0, sp.Rational(2, 7), 2]  # every quadrant, and both halves of every cut
POINTS = [a + b * sp.I for a, b in itertools.product(PARTS, PARTS) if a or b]
TINY = sp.Rational(1, 10**2000)
ZERO = sp.sin(1) ** 2 + sp.cos(1) ** 2 - 1


def assert_tightly_enclosed(constant, digits=40):
    """The enclosure separates the value from points just beside it, on the right sides."""
    margin = sp.Rational(1, 10 ** (digits - 10))
    for turn, part in zip((1, -sp.I), constant.evalf(digits).as_real_imag(), strict=True):
        turned = sp.Mul(turn, constant, evaluate=False)
        assert [sign(sp.Add(turned, -sp.Rational(part) + s * margin, evaluate=False)) for s in (1, -1)] == [1, -1]


@pytest.mark.parametrize("function", FUNCTIONS)
def test_functions_on_sympys_branches(function):
    for point in POINTS:
        assert_tightly_enclosed(function(point, evaluate=False))


@pytest.mark.parametrize("exponent", POWERS)
def test_principal_powers(exponent):
    for point in POINTS:
        assert_tightly_enclosed(sp.Pow(point, exponent, evaluate=False))


@pytest.mark.parametrize(
    "constant",
    [
        *sp.Poly(x**5 - 4 * x + 2).real_roots(),
        *sp.Poly(x**7 - 2 * (50 * x - 1) ** 2).real_roots(),
        sp.GoldenRatio * sp.TribonacciConstant + sp.E,
        sp.sqrt(sp.asin(sp.Rational(1, 3)) - 1),
        sp.log(sp.I * sp.sqrt(1 - sp.pi)),
    ],
    ids=str,
)
def test_constants(constant):
    assert_tightly_enclosed(constant, digits=200)


@pytest.mark.parametrize("function", [sp.sin, sp.tan, sp.sinh, sp.tanh, sp.asin, sp.atan])
def test_tiny_arguments(function):
    assert sign(function(TINY)) == 1
    assert is_surely_nonzero(function(TINY + TINY * sp.I))


def test_huge_arguments():
    assert sign(sp.exp(-(10**100))) == sign(sp.tanh(10**5000)) == sign(2 + sp.sin(sp.exp(10**9))) == 1
    assert not is_surely_nonzero(sp.sin(sp.exp(sp.exp(sp.exp(100))), evaluate=False))


def test_a_hidden_zero_is_never_called_nonzero():
    for constant in (ZERO, sp.sqrt(ZERO), sp.cbrt(ZERO), 1 / ZERO, sp.log(ZERO), sp.asin(ZERO), sp.zeta(3)):
        assert not is_surely_nonzero(constant)
    assert is_surely_nonzero(1 + sp.sqrt(ZERO)) and is_surely_nonzero(1 + sp.cbrt(ZERO))
    assert not is_surely_nonzero(2 + sp.sin(1 / ZERO))
    with pytest.raises(UnsupportedError, match="cannot decide"):
        sign(ZERO)


def test_a_low_global_precision_changes_nothing():
    with ctx.workprec(4), mpmath.workprec(4):
        assert sign(ZERO - sp.Rational(1, 10**900)) == -1
        roots = approximate_roots(fmpq_poly([-1, -1, 1]))
    assert roots == pytest.approx([(1 + 5**0.5) / 2, (1 - 5**0.5) / 2], rel=1e-14)


def test_the_global_precision_is_restored_also_after_a_refusal():
    with ctx.workprec(77):
        assert not is_surely_nonzero(sp.CRootOf(x**3 - 5 * x + 1, 1) * ZERO)
        with pytest.raises(UnsupportedError, match="cannot bound"):
            sign(1 + sp.zeta(3))
        assert ctx.prec == 77


def test_threads():
    constants = [ZERO + sp.Rational((-1) ** t, 10 ** (50 * t)) for t in range(16)]
    before = ctx.prec
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(sign, constants)) == [1, -1] * 8
    assert ctx.prec == before
