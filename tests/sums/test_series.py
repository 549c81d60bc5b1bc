"""Infinite sums, and where they converge."""

import pytest
import sympy as sp
from direct import LATE, F, L, W, j, m, n, same, value, x

from cfinite_algebra import (
    CFinite,
    DivergenceError,
    UnsupportedError,
    summation,
)

oo, PHI, T = sp.oo, sp.GoldenRatio, sp.tribonacci
FINITE = CFinite("z", [0, 0], [4, 9])
both_methods = pytest.mark.parametrize("method", ["construction", "sampling"])


@both_methods
def test_infinite_sums(method):
    def series(summand, lower=0, upper=oo):
        return summation(summand, (j, lower, upper), method=method)

    assert series(F(j) / 10**j) == sp.Rational(10, 89)
    assert series(j**3 * F(j) / 2**j) == 1330
    assert series(0.1**j) == sp.Rational(10, 9)
    assert series(2**j, -oo, 3) == 16
    assert series(FINITE(j) * 5**j) == 49
    assert series(LATE(j) / 2**j) == 7 + sp.Rational(3, 2) + sp.Rational(5, 4) + sp.Rational(4, 8)
    assert series(F(j) / 2**j, n).subs(n, 3) == 2 - sp.Rational(3, 4)
    assert sp.expand(series((sp.I / 2) ** j)) == sp.Rational(4, 5) + 2 * sp.I / 5
    r = sp.Symbol("r", positive=True)
    assert sp.simplify(series(sp.exp(r * j), -oo, 0) - 1 / (1 - sp.exp(-r))) == 0


def test_only_the_roots_that_are_present_count():
    assert summation(CFinite("a", [sp.Rational(5, 2), -1], [2, 1])(j), (j, 0, oo)) == 4  # the root 2 is absent
    assert summation((F(j + 1) * F(j - 1) - F(j) ** 2) / 2**j, (j, 0, oo)) == sp.Rational(2, 3)
    assert summation(L(j) ** 2 - 5 * F(j) ** 2 - 4 * (-1) ** j, (j, -oo, oo)) == 0
    assert same(summation(F(j + 1) - PHI * F(j), (j, 0, oo)), 1 / PHI)


@pytest.mark.parametrize(
    "summand",
    [
        F(j),
        (-1) ** j,
        sp.S.One,
        F(j) / PHI**j,
        sp.sin(j),
        sp.cos(sp.pi * j / 3),
        ((3 + 4 * sp.I) / 5) ** j,
        (1 + sp.Rational(1, 10**80)) ** j,
        CFinite("a", [sp.Rational(6, 5), -1], [1, 0])(j),
        sp.exp(j) / sp.Rational(2718, 1000) ** j,
    ],
    ids=str,
)
def test_divergent_sums_get_no_value(summand):
    with pytest.raises(DivergenceError):
        summation(summand, (j, 0, oo))


def test_two_sided_sums_need_both_ends():
    with pytest.raises(DivergenceError):
        summation(2**-j, (j, -oo, oo))


@pytest.mark.parametrize(
    ("summand", "inside", "outside"),
    [
        (F(j) * x**j, ["618/1000", "-618/1000"], ["619/1000", "-619/1000"]),
        (F(j) / x**j, ["162/100"], ["161/100"]),
        (T(j) * x**j, ["543/1000"], ["544/1000"]),
        (CFinite("a", [x, sp.Rational(1, 2)], [1, 1])(j), ["49/100", "-49/100"], ["1/2", "-1/2"]),
        (CFinite("a", [x, 0, sp.Rational(1, 2)], [1, 1, 0])(j), ["49/100"], ["1/2", "-2"]),
    ],
    ids=str,
)
def test_convergence_conditions(summand, inside, outside):
    answer = summation(summand, (j, 0, oo))
    assert all(answer.xreplace({x: sp.Rational(v)}).is_Rational for v in inside)
    assert all(answer.xreplace({x: sp.Rational(v)}).has(sp.Sum) for v in outside)
    point = {x: sp.Rational(inside[0]) * (sp.Rational(1, 4) if summand != F(j) / x**j else 4)}
    assert abs(answer.xreplace(point) - value(sp.Sum(summand, (j, 0, 150)), point)) < 1e-8


def test_divergence_is_claimed_only_when_it_is_proved():
    assert same(summation(sp.cosh(j) - sp.sinh(j), (j, 0, oo)), sp.E / (sp.E - 1))
    for zero in (sp.log(6) - sp.log(2) - sp.log(3), sp.atan(2) + sp.atan(3) - 3 * sp.pi / 4):
        with pytest.raises(UnsupportedError, match="cannot decide whether"):
            summation(zero * 2**j + 2**-j, (j, 0, oo))
    for summand in (sp.cosh(j), sp.log(3) * F(j), F(m) * 2**j, W(0) * 3**j):
        with pytest.raises(DivergenceError):
            summation(summand, (j, 0, oo))


def test_convergence_is_not_stated_for_a_long_recurrence_with_parameters():
    long = CFinite("a", [x, 1, *[0] * 8, 2], [1] * 11)
    with pytest.raises(UnsupportedError, match="degree 11 with parameters"):
        summation(long(j), (j, 0, oo))
