"""A verdict states its condition if a series also converges outside it, to another value."""

import pytest
import sympy as sp

from cfinite_algebra import prove

k, x = sp.Symbol("k", integer=True), sp.Symbol("x")
m, y = sp.Symbol("m", integer=True, nonnegative=True), sp.Symbol("y")


def series(summand, lower=0):
    return sp.Sum(summand, (k, lower, sp.oo))


@pytest.mark.parametrize("summand", [(1 - x) * x**k, (1 - x) ** 2 * (k + 1) * x**k], ids=str)
def test_a_series_whose_terms_vanish_at_its_pole(summand):
    assert summand.subs(x, 1) == 0
    verdict = prove(sp.Sum(summand, (k, 0, sp.oo)), 1)
    assert verdict
    assert sp.And(*verdict._decision.conditions) == (abs(x) < 1)


def test_a_series_that_keeps_its_pole_needs_no_condition():
    verdict = prove((1 - x) * sp.Sum(x**k, (k, 0, sp.oo)), 1)
    assert verdict
    assert not verdict._decision.conditions


@pytest.mark.parametrize(
    ("left", "right", "point"),
    [
        (series((1 - x) ** 3 * sp.binomial(k + 2, 2) * x**k), 1, {x: 1}),
        (series((1 - x) ** (m + 1) * sp.binomial(k + m, k) * x**k), 1, {x: 1, m: 2}),
        (series((1 - x) * x**k * k / (k + 1)) + series((1 - x) * x**k / (k + 1)), 1, {x: 1}),
        (series((1 - sp.sqrt(2) * x) * (sp.sqrt(2) * x) ** k), 1, {x: 1 / sp.sqrt(2)}),
        (series((1 - x**m) * x ** (m * k)), 1, {x: 2, m: 0}),
        ((1 - x) * series((1 - x) * k * x**k), x, {x: 1}),
        (series((1 - y) * x**k) * series((1 - x) * y**k), 1, {x: 1, y: 1}),
    ],
    ids=str,
)
def test_the_condition_excludes_a_point_where_the_claim_fails(left, right, point):
    assert all(total.function.subs(point) == 0 for total in left.atoms(sp.Sum))
    assert sp.sympify(right).subs(point) != 0
    verdict = prove(left, right)
    assert verdict
    assert sp.And(*verdict._decision.conditions).subs(point) is sp.false


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (series(x**k / k, 1), -sp.log(1 - x)),
        (series(sp.binomial(k + m, k) * x**k), (1 - x) ** (-m - 1)),
        (series((x - y) * x**k), (x - y) / (1 - x)),
        (series(sp.chebyshevu(k, y) * x**k), 1 / (1 - 2 * x * y + x**2)),
    ],
    ids=str,
)
def test_power_series_and_claims_undefined_at_the_pole_need_no_condition(left, right):
    verdict = prove(left, right)
    assert verdict
    assert not verdict._decision.conditions
