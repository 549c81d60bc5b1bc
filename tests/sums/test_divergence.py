"""Divergence is claimed only for a whole series, and not if it converges for half of the integers."""

import pytest
import sympy as sp
from direct import F, k, n

from cfinite_algebra import DivergenceError, UnsupportedError, derive, doit, summation

oo, fac = sp.oo, sp.factorial


@pytest.mark.parametrize(
    ("summand", "lower"), [(1 / k - fac(k) / fac(k + 1), 1), (fac(k) / fac(k + 1) - 1 / (k + 2), 0)]
)
def test_parts_that_diverge_may_cancel(summand, lower):
    with pytest.raises(UnsupportedError):
        summation(summand, (k, lower, oo))
    assert doit(sp.Sum(summand, (k, lower, oo))) == 1


@pytest.mark.parametrize(
    "summand", [1 / fac(k) + 1 / k, (-1) ** (n * k), F(n + k), abs(k - n), (-1) ** (n * k + k) / k + 1 / k]
)
def test_divergence_of_the_whole(summand):
    with pytest.raises(DivergenceError):
        summation(summand, (k, 1, oo))


@pytest.mark.parametrize(
    ("summand", "place", "right"),
    [
        ((-1) ** (n * k) / k, 3, -sp.log(2)),
        ((-1) ** (n * k + k) / k, -2, -sp.log(2)),
        (1 + (-1) ** n + 2**-k, -1, 1),
        (sp.Mod(n, 2) * 2**k + 3**-k, 4, sp.S.Half),
    ],
)
def test_convergence_for_one_parity(summand, place, right):
    answer = summation(summand, (k, 1, oo))
    assert answer.subs(n, place) == right
    assert answer.subs(n, place + 1).has(sp.Sum)
    assert all(check.status != "failed" for check in derive(summand, (k, 1, oo)).check())


@pytest.mark.parametrize(
    "summand",
    [((-2) ** n + 2**n) * 2**k, sp.Max(n, 0) * 2**k, sp.sin(sp.pi * n / 3) / k, sp.Min(k, sp.Max(n, 0))],
)
def test_no_claim_if_it_converges_for_many_integers(summand):
    with pytest.raises(UnsupportedError):
        summation(summand, (k, 1, oo))
