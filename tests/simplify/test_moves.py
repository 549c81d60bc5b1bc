"""Completed squares, single repeated roots, products below the line, and Binet's formula in polar form."""

import json
import random

import pytest
import sympy as sp
from direct import F, L, assert_sums, j, n, same, step, x
from pencil import Pencil

from cfinite_algebra import CFinite, derive, indefinite_sum, summation, verify
from cfinite_algebra.explain.sums.derivation import derivation_document

T = CFinite("T", [1, 1, 1], [0, 1, 1])
ORESME = CFinite("O", [1, -sp.Rational(1, 4)], [0, sp.S.Half])
PUBLISHED = [
    (ORESME(j) * ORESME(n - j), (n - 1) * n * (n + 1) / 2**n / 6),
    (L(2 * j + 1) / (F(2 * j + 1) ** 2 + 1), sp.Rational(3, 2) - L(2 * n + 2) / (F(2 * n + 2) ** 2 + 1)),
    (T(j) ** 2, sp.Mul(sp.S(1) / 4, 4 * T(n) * T(n + 1) - (T(n - 1) - T(n + 1)) ** 2 + 1, evaluate=False)),
]


@pytest.mark.parametrize(("summand", "published"), PUBLISHED, ids=str)
def test_answers_as_published(summand, published):
    derivation = derive(summand, (j, 1, n))
    assert derivation.result == published
    assert Pencil(derivation_document(derivation._record, True, "paper"), {"n": 3}).check() >= 3
    assert verify(json.dumps(derivation.certificate()))


@pytest.mark.parametrize("seed", range(8))
def test_random_quadratic_forms(seed):
    rng = random.Random(seed)
    order = 3 + seed % 3
    initial = sp.symbols(f"a:{order}")
    sequence = CFinite("s", [rng.choice([-1, 1, 1, 2]) for _ in initial], initial)
    summand = rng.choice([1, (-1) ** j]) * sequence(j) * sequence(j + rng.randrange(3))
    at = {symbol: rng.randrange(-9, 9) for symbol in initial}
    assert_sums(summation(summand, (j, 0, n)), summand, (j, 0, n), at=at, n=(-2, 0, 3))


@pytest.mark.parametrize("root", [1, -1, 2, sp.Rational(-2, 3)])
def test_single_repeated_roots(root):
    sequence = CFinite("s", [3 * root, -3 * root**2, root**3], [1, 0, 5])
    for summand in (sequence(j) * sequence(n - j), sequence(2 * j + 1) * F(j)):
        assert_sums(summation(summand, (j, 0, n)), summand, (j, 0, n), n=(-2, 0, 3))


def test_an_indefinite_sum_is_not_written_out():
    other = CFinite("O", [1, -sp.Rational(1, 4)], [3, 7])
    assert str(indefinite_sum(j * ORESME(j) ** 2, j)) == str(indefinite_sum(j * other(j) ** 2, j))


POLAR = [
    ([1, -2], [1, 3]),
    ([-1, -3], [-2, 1]),
    ([0, -2, 0, -1], [1, 2, 3, 4]),
    ([0, 0, 1], [1, 2, 5]),
    ([sp.sqrt(2), -1], [-1, 2]),
    ([2 * sp.cos(1), -1], [1, 2]),
    ([2, -3], [x, 1]),
]


@pytest.mark.parametrize(("signature", "initial"), POLAR, ids=str)
def test_polar_form(signature, initial):
    formula = CFinite("a", signature, initial).binet(n, polar=True)
    assert not formula.has(sp.I)
    for index in (-2, 0, 1, 5):
        expected = step(list(map(sp.S, signature)), list(map(sp.S, initial)), index)
        assert same(formula.subs({n: index, x: 2 + sp.I}), sp.S(expected).subs(x, 2 + sp.I))


@pytest.mark.parametrize("signature", [[1, 1], [x, -1], [sp.I, 3], [1, 1, 1]], ids=str)
def test_polar_form_leaves_other_roots_alone(signature):
    sequence = CFinite("a", signature, range(len(signature)))
    assert sp.sstr(sequence.binet(n, polar=True)) == sp.sstr(sequence.binet(n))
