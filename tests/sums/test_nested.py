"""Nested sums, whose bound variables stay apart."""

import pytest
import sympy as sp
from direct import LATE, F, G, N, assert_sums, i, j, k, n, x, y

from cfinite_algebra import (
    CFinite,
    UnsupportedError,
    doit,
    summation,
)

both_methods = pytest.mark.parametrize("method", ["construction", "sampling"])
Sum, C, Piecewise = sp.Sum, sp.binomial, sp.Piecewise
c = CFinite("c", [2], [5, 1])
p, odd = sp.Symbol("p", integer=True, positive=True), sp.Symbol("q", odd=True)


def test_nested_sums():
    assert summation(F(k) * F(j), (k, 0, j - 1), (j, 0, n)).subs(n, 4) == 17
    assert doit(sp.Sum(F(j) * sp.Sum(F(k), (k, 0, j - 1)), (j, 0, n))).subs(n, 4) == 17


@both_methods
@pytest.mark.parametrize(
    "arguments",
    [
        (F(i) * G(k) * j, (i, 0, k), (k, j, n), (j, 0, n)),
        (F(k) * F(j) * F(n - k - j), (k, 0, n - j), (j, 0, n)),
        (x**k * j, (k, 0, j), (j, 0, n)),
        (LATE(k) * LATE(j - k), (k, 0, j), (j, 0, n)),
        (sp.binomial(j, k) * F(k), (k, 0, j), (j, 0, n)),
        (sp.binomial(n, j) * sp.binomial(j, k) * F(k), (k, 0, j), (j, 0, n)),
        (sp.Sum(F(k), (k, 0, j)) ** 2, (j, 0, n)),
        (F(j), (j, 0, j), (j, 0, n)),
    ],
    ids=str,
)
def test_multiple_sums(arguments, method):
    assert_sums(summation(*arguments, method=method), *arguments, x=(0, 1, 2))


def test_an_answer_can_be_summed_again():
    for summand in (x**k, LATE(k)):
        assert_sums(summation(summation(summand, (k, 0, j)), (j, 0, N)), summand, (k, 0, j), (j, 0, N), x=(1, 2))


@pytest.mark.parametrize(
    ("summand", "limit"),
    [
        (c(n - j) * Sum(n * j, (n, 0, 2)), (j, 0, n)),
        (C(n, j - k) * Sum(k * j, (k, 0, 2)), (j, k, n + k)),
        (C(n, p - 1) * LATE(p - 1), (p, 1, n + 1)),
        (Sum((-1) ** k, (k, 0, odd)), (odd, 0, n)),
        ((-1) ** (2 * x) * Sum(x, (x, 0, j)), (j, 0, n)),
        (Sum(Sum(F(n), (n, 0, n)), (n, 0, n)), (n, 0, n)),
        (Sum(C(p, k) * F(k), (k, 0, 2 * p)), (p, 1, n)),
        (C(n, j) * F(j + n**2), (j, 0, n)),
        (Sum(Piecewise((1, j > 2), (k, True)), (k, 0, j)), (j, 0, n)),
    ],
    ids=str,
)
def test_bound_variables(summand, limit):
    assert_sums(summation(summand, limit), summand, limit, k=(0, 2), x=(sp.S.Half, 2))


def test_an_unevaluated_branch_keeps_its_inner_variable():
    answer = summation((x + y) ** j * Sum(Piecewise((j, k < 2), (0, True)), (k, 0, j)), (j, 0, n))
    assert answer.free_symbols == {x, y, n}
    assert doit(answer.subs(n, 3).subs({x: 1, y: 0})) == 0 + 2 + 4 + 6


@pytest.mark.parametrize("summand", [F(k) * j**k, F(k * j)], ids=str)
def test_an_inner_closed_form_with_a_pole_in_the_outer_range_is_refused(summand):
    with pytest.raises(UnsupportedError, match="condition that varies with j"):
        summation(summand, (k, 0, n), (j, 0, n))
