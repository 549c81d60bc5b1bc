"""Short forms in terms that SymPy refuses at one index."""

import json

import pytest
import sympy as sp
from direct import F, j, n, x, y
from pencil import Pencil

from cfinite_algebra import derive, summation, verify
from cfinite_algebra.explain.sums.derivation import derivation_document

T = sp.tribonacci
SUMMANDS = [x * F(j, x), F(j, x) ** 2, y**j * F(j, x), F(j, x) * T(j), T(j) ** 2, (-1) ** j * T(j) * T(j + 1)]


def test_only_the_empty_sum_needs_a_branch():
    expected = sp.Piecewise((0, sp.Eq(n, 0)), (F(n, x) + F(n + 1, x) - 1, True))
    assert summation(x * F(j, x), (j, 1, n)) == expected


def test_a_positive_limit_needs_none():
    p = sp.Symbol("p", integer=True, positive=True)
    assert sp.expand(4 * summation(T(j) ** 2, (j, 1, p)) - 4 * T(p) * T(p + 1)) == sp.expand(
        1 - (T(p + 1) - T(p - 1)) ** 2
    )


@pytest.mark.parametrize("summand", SUMMANDS, ids=str)
def test_answers_evaluate_from_the_empty_sum_on(summand):
    answer = summation(summand, (j, 1, n))
    for size in range(4):
        direct = sp.Add(*(summand.subs(j, index) for index in range(1, size + 1)))
        assert answer.subs(n, size).subs({x: 3, y: 2}) == direct.subs({x: 3, y: 2})


@pytest.mark.parametrize("summand", [F(j, x), T(j) ** 2], ids=str)
def test_they_are_explained_checked_and_certified(summand):
    derivation = derive(summand, (j, 1, n))
    assert Pencil(derivation_document(derivation._record, True, "paper"), {"n": 3, "x": 2}).check() >= 3
    assert all(check.status == "passed" for check in derivation.check())
    assert verify(json.dumps(derivation.certificate()))
