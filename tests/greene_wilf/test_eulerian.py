"""Lemma 22, against counted permutations and added powers."""

import itertools
from collections import Counter
from math import comb

import pytest
from flint import fmpq

from cfinite_algebra.sums.greene_wilf.eulerian import eulerian_polynomials, pole_expansion, power_sum


@pytest.mark.parametrize("s", range(1, 7))
def test_the_coefficients_count_permutations_by_their_runs(s):
    runs = Counter(1 + sum(a > b for a, b in itertools.pairwise(order)) for order in itertools.permutations(range(s)))
    assert eulerian_polynomials(s + 1)[s].coeffs() == [runs[k] for k in range(s + 1)]


def test_the_first_ones():
    assert eulerian_polynomials(0) == []
    assert [p.coeffs() for p in eulerian_polynomials(1)] == [[1]]


@pytest.mark.parametrize("s", [0, 1, 2, 5, 12])
def test_the_poles_add_up_to_the_series_of_powers(s):
    weights = pole_expansion(eulerian_polynomials(s + 1)[s], s)
    for q in range(s + 3):  # the coefficient of x^q in 1/(1 − x)^(k+1) is binomial(q + k, k)
        assert sum(weight * comb(q + k, k) for k, weight in enumerate(weights)) == q**s


@pytest.mark.parametrize("s", [0, 1, 2, 5, 12])
def test_sums_of_powers(s):
    for count in range(s + 4):
        assert power_sum(s)(fmpq(count)) == sum(q**s for q in range(count))
