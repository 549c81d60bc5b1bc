"""A verdict states its condition if a series also converges outside it, to another value."""

import pytest
import sympy as sp

from cfinite_algebra import prove

k, x = sp.Symbol("k", integer=True), sp.Symbol("x")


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
