"""``doit`` on sums inside and outside the class."""

import pytest
import sympy as sp
from direct import F, N, j, k, m, n, x

from cfinite_algebra import (
    doit,
)

Sum, C, oo, Piecewise = sp.Sum, sp.binomial, sp.oo, sp.Piecewise
a = sp.IndexedBase("a")
P = sp.Symbol("P", integer=True, positive=True)


@pytest.mark.parametrize(
    ("expr", "right"),
    [
        (Sum(1 / j, (j, 1, n)), sp.harmonic(n)),
        (Sum(1 / j**2, (j, 1, oo)), sp.pi**2 / 6),
        (Sum(x**j / sp.factorial(j), (j, 0, oo)), sp.exp(x)),
        (Sum(2**j, (j, 0, oo)), oo),
        (Sum(1 / (j * (j + 1)), (j, 1, 10**9)), sp.Rational(10**9, 10**9 + 1)),
        (Sum(j * Sum(1 / k, (k, 1, m)), (j, 0, 3)), 6 * sp.harmonic(m)),
        (Sum(1 / F(j), (j, 1, 4)), sp.Rational(17, 6)),
        (sp.Integral(Sum(F(j) * x, (j, 0, 4)), (x, 0, 1)), sp.Rational(7, 2)),
        (Sum(1 / F(j), (j, 1, 10**9)), Sum(1 / F(j), (j, 1, 10**9))),
        (Sum(1 / ((j - 3) * (j - 2)), (j, 0, oo)), Sum(1 / ((j - 3) * (j - 2)), (j, 0, oo))),
        (Sum(sp.Idx("i"), (sp.Idx("i"), 0, n)), n * (n + 1) / 2),
        (Sum(C(-P, j) / 2**j, (j, 0, oo)), sp.Rational(2, 3) ** P),
        (Sum(C(P, j) * Piecewise((1, j < 2), (F(j), True)), (j, 0, P)), F(2 * P) + 1),
    ],
    ids=str,
)
def test_doit_does_what_sympy_does(expr, right):
    assert doit(expr) == right


def test_a_derivative_is_taken_before_the_cases():
    assert doit(sp.Derivative(Sum(x**j, (j, 0, n)), x)).subs({x: 1, n: 4}) == 10


@pytest.mark.parametrize(
    ("total", "order", "place", "right"),
    [
        (Sum(x**k / sp.factorial(k + 1), (k, 0, oo)), 1, 0, sp.S.Half),
        (Sum(C(N, k) * x**k / (k + 1), (k, 0, N)), 1, 0, N / 2),
        (Sum(x**k, (k, 0, oo)), 2, 0, 2),
        (Sum((x - 1) ** (2 * k) / sp.factorial(2 * k + 1), (k, 0, oo)), 2, 1, sp.Rational(1, 3)),
    ],
)
def test_a_derivative_where_a_base_is_zero(total, order, place, right):
    assert doit(sp.Derivative(total, x, order)).subs(x, place) == right


@pytest.mark.parametrize(
    ("total", "point", "right"),
    [
        (Sum(x**k / sp.factorial(k), (k, N, oo)), {N: 0}, sp.exp(x)),
        (Sum(x**k / sp.factorial(k), (k, N, oo)), {N: 2}, sp.exp(x) - 1 - x),
        (Sum(1 / sp.factorial(k + N), (k, 0, oo)), {N: 0}, sp.E),
        (Sum(1 / sp.factorial(k + n), (k, 0, oo)), {n: -1}, sp.E),
        (Sum(1 / sp.factorial(k + n + 5), (k, 0, oo)), {n: -9}, sp.E),
        (Sum(1 / sp.factorial(k + 10 - N), (k, 0, oo)), {N: 10}, sp.E),
        (sp.Integral(Sum(x**k / sp.factorial(k), (k, N, oo)), (x, 0, 1)), {N: 0}, sp.E - 1),
    ],
)
def test_sympys_series_are_tried_at_integers(total, point, right):
    assert sp.expand(doit(doit(total).subs(point)) - right) == 0


def test_doit_keeps_no_wrong_answer_of_sympys():
    assert doit(sp.Limit(Sum(sp.exp(j / n) / n, (j, 1, n)), n, oo)) == sp.E - 1  # the integral of exp over [0, 1]
    answer = doit(Sum(sp.KroneckerDelta(j, m) * a[j], (j, 0, n)))
    assert [doit(answer.subs({m: s, n: t})) for s, t in ((2, 3), (-1, -3))] == [a[2], -a[-1]]


def test_doit_leaves_what_it_cannot_do():
    hard, divergent = sp.Sum(1 / F(j), (j, 1, n)), sp.Sum(F(j), (j, 0, sp.oo))
    assert doit(hard + divergent + sp.exp(sp.Sum(F(j), (j, 0, n)))) == hard + divergent + sp.exp(F(n + 2) - 1)
    assert doit(sp.Sum(sp.Sum(F(k), (k, 0, j)) / j, (j, 1, n))) == sp.Sum((F(j + 2) - 1) / j, (j, 1, n))
    assert doit(sp.Eq(x, sp.Sum(j, (j, 1, 4)))) == sp.Eq(x, 10)
