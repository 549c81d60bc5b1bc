"""Series of T(k + 1) − T(k), where T has roots of the dominant modulus or bounded factors. They are lim T − T(1)."""

import pytest
import sympy as sp
from direct import F, k

from cfinite_algebra import CFinite, DivergenceError, UnsupportedError, derive, summation

t, z = sp.Symbol("t", real=True), sp.Symbol("z")
#: Its roots (3 ± 4i)/5 have the modulus 1, and are no roots of unity.
ROTATION = CFinite("c", [sp.Rational(6, 5), -1], [1, 2])
#: Two of its roots have the modulus 1. The others are 1.72… and its reciprocal.
SALEM = CFinite("s", [1, 1, 1, -1], [1, 0, 0, 2])
BARELY_GROWING = CFinite("g", [1, -sp.Rational(10001, 10000)], [1, 2])


def series(antidifference):
    return antidifference.subs(k, k + 1) - antidifference, (k, 1, sp.oo)


@pytest.mark.parametrize(
    ("antidifference", "limit"),
    [
        *((sp.cos(2 * sp.pi * k / order) / k**2, 0) for order in (5, 7, 8, 9)),
        (sp.exp(2 * sp.pi * sp.I * k / 5) / k**2, 0),
        (sp.Mod(k, 7) / k**2, 0),
        (1 / (2**k * (sp.Mod(k, 5) + 1) + 1), 0),
        (1 / (k**2 * (2 + sp.cos(2 * sp.pi * k / 5)) + 1), 0),
        (ROTATION(k) / k**2, 0),
        (sp.sin(k) / k**2, 0),
        (sp.sin(k) * sp.sin(sp.sqrt(2) * k) / k**2, 0),
        (k * sp.sin(k) / (k**2 + 1), 0),
        (sp.sin(k) * F(k) / (k * F(k + 1)), 0),
        (sp.cos(k * t + 1) / k**2, 0),
        (sp.exp(sp.I * k * t) / k**2, 0),
        ((k**2 + sp.sin(k * t)) / (k**2 + 1), 1),
    ],
    ids=str,
)
def test_a_bounded_factor_is_damped(antidifference, limit):
    gap = summation(*series(antidifference)) - (limit - antidifference.subs(k, 1))
    assert abs(gap.subs(t, sp.Rational(2, 3)).evalf(30)) < 1e-25


def test_an_angle_that_may_be_complex_must_be_real():
    derivation = derive(*series(sp.sin(k * z) / k**2))
    assert derivation.result.subs(z, 2) == -sp.sin(2)
    assert derivation.result.subs(z, sp.I).has(sp.Sum)
    assert "which is bounded if im(z) = 0" in " ".join(derivation.explain().split())


@pytest.mark.parametrize(
    "antidifference", [SALEM(k) / k**2, BARELY_GROWING(k) / k**2, k**2 * ROTATION(k) / (k**2 + 1)], ids=str
)
def test_without_a_limit_the_series_diverges(antidifference):
    with pytest.raises(DivergenceError):
        summation(*series(antidifference))


@pytest.mark.parametrize(
    "antidifference",
    [
        k**2 * sp.sin(k) / (k**2 + 1),
        k**2 * sp.sin(k * t) / (k**2 + 1),
        sp.sinh(k) / k**2,
        sp.sin((1 + sp.I) * k) / k**2,
    ],
    ids=str,
)
def test_a_factor_that_is_undamped_or_unbounded_gets_no_value(antidifference):
    with pytest.raises((DivergenceError, UnsupportedError)):
        summation(*series(antidifference))
