"""Guessing from decimals, which may be rounded."""

import math
import random
from decimal import Decimal

import pytest
import sympy as sp

from cfinite_algebra import GuessError, guess

pytestmark = pytest.mark.filterwarnings("ignore:the float")


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ([1 / 3**i for i in range(1, 9)], r"a\(n\) = 1/3\*a\(n-1\), a\(0\)=1/3"),
        ([sp.Float(1 / 3**i) for i in range(1, 5)], r"1/3\*a\(n-1\)"),
        ([round(1 / 3**i, 6) for i in range(1, 30)], r"1/3\*a\(n-1\)"),  # it ends in zeros
        ([1.05**i for i in range(12)], r"21/20\*a\(n-1\)"),
        ([round(1000 * 1.05**i, 2) for i in range(12)], r"21/20\*a\(n-1\), a\(0\)=1000"),
        ([0.1 * i for i in range(12)], r"2\*a\(n-1\) - a\(n-2\)"),
        ([round(1 - 0.4**i, 5) for i in range(40)], r"7/5\*a\(n-1\) - 2/5\*a\(n-2\)"),  # it ends in ones
        ([3.0**i for i in range(40)], r"3\*a\(n-1\)"),
        ([math.pi**i for i in range(12)], "rounding"),
        ([round(math.exp(-i) * math.cos(i), 8) for i in range(40)], "rounding"),
    ],
)
def test_rounding_is_named(terms, words):
    with pytest.raises(GuessError, match=words):
        guess(terms)


@pytest.mark.parametrize(
    ("terms", "signature"),
    [
        ([0.5, 0.25, 0.125, 0.0625], ["1/2"]),
        ([Decimal("1.05") ** i for i in range(10)], ["21/20"]),
        ([1.0, 1.0, 2.0, 3.0, 5.0, 8.0], [1, 1]),
        ([1000.0, 1000.1, 1000.2, 1000.3, 1000.4, 1000.5], [2, -1]),
        ([7.25, 0.5, 0.25, 0.125, 0.0625, 0.03125], ["1/2"]),
        ([0.4, 0.3, 0.2, 0.1, *[0.0] * 8], [0]),
    ],
)
def test_decimals_that_fit_exactly(terms, signature):
    assert guess(iter(terms)).signature == tuple(map(sp.Rational, signature))


def test_exact_terms_are_not_blamed():
    for terms in ([2.0, 3.0, 5.0, 7.0, 11.0, 13.0], [sp.Rational(p, 8) for p in (2, 3, 5, 7, 11, 13)]):
        with pytest.raises(GuessError) as caught:
            guess(terms)
        assert "round" not in str(caught.value)


def test_no_recurrence_is_fitted_to_a_rounded_decay():
    chance = random.Random(1)
    for _ in range(40):
        first, ratio, places = chance.uniform(1, 100), chance.uniform(0.2, 0.7), chance.randint(3, 8)
        with pytest.raises(GuessError, match="round"):
            guess([round(first * ratio**i, places) for i in range(chance.randint(6, 70))])


def test_the_command(cfinite):
    status, _, error = cfinite("guess 0.333333,0.111111,0.037037,0.012346,0.004115")
    assert status != 0
    assert "look rounded" in error
    assert "1/3*a(n-1)" in error
    assert cfinite("guess 0.5,0.25,0.125,0.0625")[0] == 0


@pytest.mark.parametrize(
    "terms", [[2 ** (i / 2) for i in range(10)], [1, 2, 1.5, 1.667, 1.6, 1.625, 1.615, 1.619, *[1.618] * 7]]
)
def test_fractions_as_long_as_the_decimals_are_not_quoted(terms):
    with pytest.raises(GuessError, match="round") as caught:
        guess(terms)
    assert "a(n) =" not in str(caught.value)
