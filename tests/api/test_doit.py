"""``doit`` on sums inside and outside the class."""

import pytest
import sympy as sp
from direct import F, j, k, m, n, x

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


def test_doit_keeps_no_wrong_answer_of_sympys():
    assert isinstance(doit(sp.Limit(Sum(sp.exp(j / n) / n, (j, 1, n)), n, oo)), sp.Limit)
    answer = doit(Sum(sp.KroneckerDelta(j, m) * a[j], (j, 0, n)))
    assert [doit(answer.subs({m: s, n: t})) for s, t in ((2, 3), (-1, -3))] == [a[2], -a[-1]]


def test_doit_leaves_what_it_cannot_do():
    hard, divergent = sp.Sum(1 / F(j), (j, 1, n)), sp.Sum(F(j), (j, 0, sp.oo))
    assert doit(hard + divergent + sp.exp(sp.Sum(F(j), (j, 0, n)))) == hard + divergent + sp.exp(F(n + 2) - 1)
    assert doit(sp.Sum(sp.Sum(F(k), (k, 0, j)) / j, (j, 1, n))) == sp.Sum((F(j + 2) - 1) / j, (j, 1, n))
    assert doit(sp.Eq(x, sp.Sum(j, (j, 1, 4)))) == sp.Eq(x, 10)
