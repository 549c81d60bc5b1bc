"""Answers where a range is empty or a base is 0, against direct summation."""

import itertools

import pytest
import sympy as sp
from direct import F, N, Undefined, j, k, m, n, value, x, y
from sympy import Sum, binomial, floor

from cfinite_algebra import CFinite, derive, shorten, summation, verify

U = CFinite("U", [x, y], [0, 1])


def assert_agrees(answer, source, **ranges):
    """``answer`` has the value of ``source`` wherever that has one."""
    names = sorted(source.free_symbols, key=str)
    compared = 0
    for values in itertools.product(*(ranges.get(name.name, range(-3, 4)) for name in names)):
        point = dict(zip(names, map(sp.Integer, values), strict=True))
        try:
            expected = value(source, point)
        except Undefined:
            continue
        assert sp.simplify(value(answer, point) - expected) == 0, point
        compared += 1
    assert compared


@pytest.mark.parametrize(
    "total",
    [
        Sum(k / N, (k, 1, N)),
        Sum(k / (n + 1), (k, 0, n)),
        Sum(k / (n - m), (k, m + 1, n)),
        Sum(k / m, (k, 1, m * n)),
        Sum(F(2 * k - 1) / F(N), (k, 1, N)),
        Sum(k * binomial(N, k) / N, (k, 1, N)),
        Sum(1 / floor(n / 2), (k, 1, floor(n / 2))),
        Sum(1 / (2 * m - 3 * n), (k, 1, 2 * m - 3 * n)),
        Sum(j / k, (j, 1, k), (k, 0, n)),
        Sum(j / N, (j, 1, N), (k, 0, n)),
        Sum(binomial(N, k) * Sum(j / k, (j, 1, k)), (k, 0, N)),
    ],
    ids=str,
)
def test_a_divisor_that_cancels_keeps_its_condition(total):
    assert_agrees(summation(total.function, *total.limits), total, N=range(4))


def test_the_condition_is_stated_and_certified():
    assert summation(k / N, (k, 1, N), conds="separate")[1] == sp.Ne(N, 0)
    for derivation in (derive(k / N, (k, 1, N)), derive(x**k, (k, m, n))):
        assert derivation.check()
        assert verify(derivation.certificate())


@pytest.mark.parametrize(("summand", "lower"), [(k / (N + 1), 0), (F(k) / N, 1), (k / x, 1)], ids=str)
def test_other_divisors_add_no_branch(summand, lower):
    assert not summation(summand, (k, lower, N)).has(sp.Piecewise)


@pytest.mark.parametrize("summand", [x**k, k * x**k, x ** (-k), x**k * F(k)], ids=str)
def test_an_empty_range_at_negative_powers_of_zero(summand):
    assert_agrees(summation(summand, (k, m, n)), Sum(summand, (k, m, n)), x=[0, 2])


@pytest.mark.parametrize(
    ("summand", "upper"),
    [
        (x**k * binomial(n + 4, k), n + 3),
        (k * x**k * binomial(n + 4, k), n + 4),
        (x**k * binomial(2 * n + 6, k), 2 * n + 6),
    ],
    ids=str,
)
def test_a_power_is_not_split_below_its_bound(summand, upper):
    assert_agrees(summation(summand, (k, 0, upper)), Sum(summand, (k, 0, upper)), x=[-1, 0, 2], n=range(-4, 1))


@pytest.mark.parametrize("form", ["binet", "linear", "powers"])
def test_a_form_that_runs_backwards_needs_the_last_coefficient(form):
    ranges = {"x": [3], "y": [0, 4], "m": [-1, 1, 2], "n": [-1, 0, 2, 3]}
    for expr in (U(n - m), U(n + 2), U(n) * U(m), U(n + 2) ** 2):
        assert_agrees(shorten(expr, form), expr, **ranges)
    total = Sum(U(k - m), (k, m, n))
    assert_agrees(summation(total.function, *total.limits, form=form), total, **ranges | {"n": [2, 3]})


def test_binets_formula_at_the_given_index_needs_no_such_condition():
    assert shorten(U(n) ** 2, "binet").args[0].cond == sp.Ne(x**2 + 4 * y, 0)
