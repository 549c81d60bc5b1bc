"""Divides, IsSquare and Gcd at numbers and at symbols."""

import math
import pickle
from itertools import product

import pytest
import sympy as sp

from cfinite_algebra import Divides, Gcd, InvalidInputError, IsSquare

n = sp.Symbol("n", integer=True)
F = sp.fibonacci


def test_values_at_integers():
    for a, b in product(range(-12, 13), repeat=2):
        assert Divides(a, b) == any(a * q == b for q in range(-12, 13))
        assert Gcd(a, b) == math.gcd(a, b)
    assert [a for a in range(-5, 30) if IsSquare(a)] == [0, 1, 4, 9, 16, 25]


def test_values_at_fractions():
    half, third = sp.Rational(1, 2), sp.Rational(1, 3)
    assert (Divides(half, 3), Divides(1, half), IsSquare(half**2)) == (True, False, False)
    assert Gcd(half, third) == sp.Rational(1, 6)


def test_they_wait_for_numbers_within_any_connective():
    claim = sp.Equivalent(Divides(2, F(n)), sp.Ne(Gcd(F(n), 4), 1)) & ~IsSquare(F(n))
    assert [place for place in range(14) if not claim.subs(n, place)] == [0, 1, 2, 12]
    assert pickle.loads(pickle.dumps(claim)) == claim


def test_python_cannot_take_them_for_true():
    with pytest.raises(TypeError, match="use prove"):
        bool(Divides(2, F(n)))


def test_text_is_not_run():
    with pytest.raises(InvalidInputError):
        Divides("2", F(n))
