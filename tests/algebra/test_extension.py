"""The factor cache: whichever way it goes, the factors are those that the polynomial was built from."""

from math import prod

import pytest

from cfinite_algebra.algebra import extension
from cfinite_algebra.algebra.extension import FactorCache, context_for, exact_quotient

_, _, X, Y = context_for(2).gens()
FIRST, SECOND, THIRD = X + Y + 1, X * Y - 2, 2 * X**2 + Y + 3
LARGE = 6 * FIRST**5 * SECOND**3 * THIRD


@pytest.fixture
def factored_afresh(monkeypatch):
    """The polynomials that FLINT is asked to factor."""
    asked, honest = [], extension.irreducibles

    def recording(polynomial):
        asked.append(polynomial)
        return honest(polynomial)

    monkeypatch.setattr(extension, "irreducibles", recording)
    return asked


def in_order(*factors):
    return sorted(factors, key=lambda pair: str(pair[0]))


def test_a_small_polynomial_is_factored_directly(factored_afresh):
    cache, small = FactorCache(), -3 * FIRST**2 * SECOND
    cache.remember(FIRST)
    assert cache.factorisation(small) == (-3, in_order((FIRST, 2), (SECOND, 1)))
    assert factored_afresh == [small]


@pytest.mark.parametrize(
    ("divisors", "rest"),
    [
        ([], LARGE),
        ([X - Y], LARGE),
        ([-FIRST / 7], 6 * SECOND**3 * THIRD),
        ([FIRST * SECOND, FIRST**2, X - Y], 6 * THIRD),
        ([FIRST, SECOND, THIRD / 2], 6),
    ],
    ids=["none", "unrelated", "one", "composite", "all"],
)
def test_remembered_divisors_save_work_and_change_no_result(divisors, rest, factored_afresh):
    assert len(LARGE) > 40
    cache = FactorCache()
    for divisor in divisors:
        cache.remember(divisor)
    assert factored_afresh == []
    assert cache.factorisation(LARGE) == (6, in_order((FIRST, 5), (SECOND, 3), (THIRD, 1)))
    assert factored_afresh[-1] == rest


def test_the_factors_of_one_large_polynomial_serve_the_next(factored_afresh):
    cache = FactorCache()
    cache.factorisation(LARGE)
    assert cache.factorisation(FIRST**8 * THIRD * (X - Y)) == (1, in_order((FIRST, 8), (THIRD, 1), (X - Y, 1)))
    assert factored_afresh == [LARGE, X - Y]


def test_a_huge_polynomial_stays_whole(factored_afresh):
    assert FactorCache().factorisation(5 * X**3000 - 5) == (5, [(X**3000 - 1, 1)])
    assert factored_afresh == []


def test_known_factors_still_leave_a_huge_polynomial():
    cache, huge = FactorCache(), 4 * FIRST**6 * (Y**3000 - 1)
    cache.remember(FIRST)
    content, factors = cache.factorisation(huge)
    assert in_order(*factors) == in_order((FIRST, 6), (Y**3000 - 1, 1))
    assert content * prod(factor**exponent for factor, exponent in factors) == huge


def test_a_division_that_fails_leaves_no_remainder_to_compute():
    assert exact_quotient(FIRST**6 * SECOND, FIRST**5) == FIRST * SECOND
    assert exact_quotient(FIRST**6 + 1, FIRST) is None
