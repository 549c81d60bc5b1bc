"""Uniqueness, relations, dimensions and order bounds: sections 3.5, 4, 5 and 8 of the paper."""

import pytest
import sympy as sp
from direct import A, B, F, G, K, W, j, n, value, x

from cfinite_algebra import (
    CFinite,
    InvalidInputError,
    UnsupportedError,
    derive,
    dimension,
    hyperdiscriminant,
    relations,
)

BELOW_N = (j, 0, n - 1)


def proportional(a, b):
    return sp.cancel(sp.expand(a) / sp.expand(b)).is_Rational


@pytest.mark.parametrize("power", range(1, 10))
def test_fibonacci_powers_are_unique_unless_4_divides(power):
    assert derive(F(j) ** power, BELOW_N).is_unique == (power % 4 != 0)
    assert dimension(F, power) == power + 1
    assert dimension(F, power, n_degree=1) == power + (3 if power % 4 else 2)


def test_the_squared_cassini_relation():
    cassini = (F(n + 1) ** 2 - F(n) ** 2 - F(n) * F(n + 1)) ** 2 - 1
    for (relation,) in (derive(F(j) ** 4, BELOW_N).relations, relations(F, 4, n)):
        assert proportional(relation, cassini)
    assert relations(F, 3, n) == []


@pytest.mark.parametrize("power", range(1, 8))
def test_subword_powers_are_unique_unless_6_divides(power):
    assert derive(G(j) ** power, BELOW_N).is_unique == (power != 6)


def test_two_letters_give_one_relation():
    words = CFinite("G", [2, 0, -1], [1, 2, 4])
    (relation,) = derive(words(j) ** 2, BELOW_N).relations
    assert proportional(relation, (words(n + 2) - words(n + 1) - words(n)) ** 2 - 1)


def test_the_papers_convolutions_are_unique():
    assert derive(F(j) ** 2 * F(2 * n - j), BELOW_N).is_unique
    assert derive(j * F(j) * G(n - j), BELOW_N).is_unique
    assert derive(W(j) ** 2, BELOW_N).is_unique


def test_the_partition_identity_is_in_the_span():
    p5 = CFinite.from_generating_function(1 / sp.prod(1 - x**i for i in range(1, 6)), x)
    inversions = [1, 4, 9, 15, 20, 22, 20, 15, 9, 4, 1]
    identity = sum(c * p5(n + t) for t, c in enumerate(inversions)) - sp.expand_func(sp.binomial(n + 14, 4))
    for found in (derive(p5(j), BELOW_N).relations, relations(p5, 1, n, n_degree=4)):
        assert all(value(relation, {n: place}) == 0 for relation in found for place in (0, 7, 31))
        monomials = [p5(n + t) for t in range(15)] + [n**k for k in range(6)]
        rows = [[sp.expand(r).as_coefficients_dict()[m] for m in monomials] for r in (*found, identity)]
        assert sp.Matrix(rows).rank() == len(found) == 5


def test_hyperdiscriminant():
    assert hyperdiscriminant(F, 2) == 125
    r, s = sp.symbols("r s")
    expected = ((r**2 - r * s) * (r**2 - s**2) * (r * s - s**2)) ** 2
    assert sp.expand(hyperdiscriminant(W, 2).subs({A: r + s, B: -r * s}) - expected) == 0
    assert hyperdiscriminant(CFinite("a", [7, -14, 8]), 2) == 0  # roots 1, 2, 4, and 2·2 = 1·4
    assert hyperdiscriminant(K, 1) == 0


def test_order_bounds():
    assert derive(j * F(j) * G(n - j), BELOW_N).order_bounds()[:4] == (7, 7, 7, 7)
    bounds = derive(F(j) ** 2, BELOW_N).order_bounds()
    assert bounds == (4, 5, 5, 3, (2, 2, -1))  # A001654


@pytest.mark.parametrize(
    "summand", [K(j) * K(2 * n), K(j) * K(n - j), F(j) ** 4, j**2 * K(j), (n - j) * F(j) + G(j)], ids=str
)
def test_the_bounds_bound(summand):
    bounds = derive(summand, BELOW_N).order_bounds()
    assert bounds.order <= min(bounds.monomials, bounds.by_roots)
    assert bounds.by_roots <= bounds.by_orders


def test_no_target_monomials_for_a_series():
    with pytest.raises(UnsupportedError, match="finite sums"):
        _ = derive(F(j) / 2**j, (j, 0, sp.oo)).relations


def test_a_product_of_terms_has_no_window():
    with pytest.raises(InvalidInputError, match="expected a sequence or one of its terms"):
        relations(F(n) * G(n), 2, n)
