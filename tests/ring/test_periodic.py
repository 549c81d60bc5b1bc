"""Remainders, rounding and periodic signs. For a longer run, set GRAMMAR_CASES."""

import os

import pytest
import sympy as sp
from cases_grammar import Draws, compare
from direct import LATE, F, L, N, W, assert_sums, i, j, m, n, x
from pencil import STYLES, Pencil

from cfinite_algebra import CFinite, LimitError, UnsupportedError, derive, prove, summation
from cfinite_algebra.explain.sums.derivation import derivation_document

Piecewise, Mod, floor, C = sp.Piecewise, sp.Mod, sp.floor, sp.binomial
TWO_SIDED = [
    2 ** floor(j / 2),
    (-1) ** C(j, 2),
    (-1) ** (j * (j + 1) / 2) * F(j),
    sp.I ** (j**2) * j,
    (-1) ** F(j),
    F(floor(j / 2)),
    F(n - sp.ceiling(j / 3)),
    x ** floor((n - j) / 2),
    sp.sin(floor(j / 2)),
    floor(j**2 / 4),
    floor(F(j) / 3 + sp.S.Half),
    sp.ceiling(C(j, 3) / 2),
    Mod(F(j) ** 2 + j, 3),
    Mod(j * n, 3),
    Mod(j**2, -3),
    F(Mod(j, 3)),
    1 / (Mod(j, 3) + 1),
    sp.sqrt(sp.exp(2 * sp.pi * sp.I * j / 3)),
    sp.KroneckerDelta(Mod(j, 3), 1) * j,
    Piecewise((F((j - 1) / 2), sp.Eq(Mod(j, 2), 1)), (L(j / 2), True)),
    Piecewise((1, sp.Eq(Mod(j, 3), 0)), (j, sp.Eq(Mod(j, 3), 1)), (2, sp.Eq(Mod(j, 3), 2))),
    Piecewise((j, sp.Eq(2 * floor(j / 2), j)), (0, True)),
    Piecewise((j, sp.Eq(Mod(n, 2), 0)), (1, True)),
]
ONE_SIDED = [Mod(2**j, 12), Mod(2**j, 8), Mod(2 ** (n - j), 12), floor(2**j / 3), LATE(floor(j / 2)), Mod(LATE(j), 2)]


@pytest.mark.parametrize("summand", TWO_SIDED, ids=str)
def test_at_all_integers(summand):
    assert compare(summation(summand, (j, 0, n)), sp.Sum(summand, (j, 0, n)), (-5, -2, 0, 1, 2, 3, 10)) == []


@pytest.mark.parametrize("summand", ONE_SIDED, ids=str)
def test_with_a_preperiod(summand):
    unevaluated = compare(summation(summand, (j, 0, n)), sp.Sum(summand, (j, 0, n)), range(-4, 12))
    assert all(point[n] < 0 for point in unevaluated)


@pytest.mark.parametrize(
    ("summand", "limits"),
    [
        (Mod(2**j, 12), [(j, -3, n)]),
        (C(n, j) * 2 ** floor(j / 2), [(j, 0, n)]),
        (2 ** (j - sp.ceiling((j - i) / 2)), [(j, 0, n), (i, 0, n)]),
        (F(j), [(j, 0, floor(i / 2)), (i, 0, n)]),
        (Piecewise((1, sp.Eq(Mod(i + j, 2), 0)), (0, True)), [(j, 1, n), (i, 1, n)]),
    ],
    ids=str,
)
def test_in_other_kinds_of_sum(summand, limits):
    assert_sums(summation(summand, *limits), summand, *limits)


def test_a_series():
    terms = sum(sp.Rational(F(t) % 3, 2**t) for t in range(8))
    assert summation(Mod(F(j), 3) / 2**j, (j, 0, sp.oo)) == terms / (1 - sp.Rational(1, 2**8))


@pytest.mark.parametrize("seed", range(int(os.environ.get("GRAMMAR_CASES", "15"))))
def test_a_random_sum(seed):
    draws = Draws(seed)
    summand = draws.periodic(j, [], rising=True) * draws.pick([1, j, (-1) ** j])
    assert compare(summation(summand, (j, 3, n)), sp.Sum(summand, (j, 3, n)), (3, 4, 9)) == []


@pytest.mark.parametrize(
    ("summand", "limit"),
    [
        (Mod(j**2, 12), (j, 0, 2 * N + 1)),
        (Mod(2**j, 6) * x**j, (j, 0, N + 3)),
        (floor(2**j / 10), (j, 0, N + 3)),
        (Mod(2 * j, 5), (j, 0, Mod(N, 3))),
        (Mod(2 * Mod(sp.Symbol("t"), 3), 5), (sp.Symbol("t"), 0, N)),
    ],
    ids=str,
)
def test_what_sympy_would_simplify_wrongly(summand, limit):
    answer = summation(summand, limit)
    for size in range(7):
        terms = [summand.subs({limit[0]: t, x: 3}) for t in range(limit[2].subs(N, size) + 1)]
        assert answer.subs(x, 3).subs(N, size) == sum(terms)


def test_congruences():
    assert prove(Mod(F(4 * n), 3), 0)
    assert prove(Mod(n**5, 30), Mod(n, 30))
    assert prove(Mod(F(m + 8 * n), 3), Mod(F(m), 3))
    assert prove(Mod(4**N, 3), 1)
    assert prove(Mod(4**n, 3), 1).counterexample[n] < 0
    assert not prove(Mod(F(4 * n + 1), 3), 1)


def test_a_remainder_is_a_sequence():
    assert CFinite.from_expression(Mod(2**n, 12), n)[:8] == [2**t % 12 for t in range(8)]


@pytest.mark.parametrize(
    "summand", [Mod(W(j), 3), Mod(j, m), floor(sp.sqrt(2) * j), F(2 * j) / (F(j) + x), sp.Abs(W(j))]
)
def test_a_refusal_does_not_deny_what_may_be_so(summand):
    with pytest.raises(UnsupportedError, match="cannot be read as C-finite"):
        CFinite.from_expression(summand, j)


def test_a_series_that_leaves_its_period_is_refused_and_not_called_undefined():
    with pytest.raises(UnsupportedError, match="only where"):
        summation(Mod(2 ** (5 - j), 7) / 2**j, (j, 0, sp.oo))


def test_a_long_period_is_refused():
    with pytest.raises(LimitError, match="period"):
        summation(Mod(F(j), 10**9), (j, 0, n))


@pytest.mark.parametrize("summand", [*TWO_SIDED[:2], F(floor(j / 2)), floor(F(j) / 2), Mod(2**j, 12)], ids=str)
def test_explanations_and_checks(summand):
    derivation = derive(summand, (j, 0, n))
    assert derivation.check()
    for style in STYLES:
        assert Pencil(derivation_document(derivation._record, True, style), {"n": 7, "j": 4}).check() >= 5
