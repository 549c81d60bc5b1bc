"""Packed monomials, against plain counts of exponents."""

import itertools
import random
from collections import Counter

import pytest

from cfinite_algebra.algebra.polynomial import (
    CONSTANT,
    MAX_DEGREE,
    all_but,
    degree_of,
    mask,
    monomials,
    powers,
    product_of,
    unit,
    width,
)

VARIABLES = [0, 1, 2, 7, 100]


def packed(exponents):
    return product_of(unit(variable) * exponent for variable, exponent in exponents.items())


def random_exponents(chance):
    chosen = chance.sample(VARIABLES, chance.randint(0, 4))
    return Counter({variable: chance.choice([1, 2, 255, MAX_DEGREE]) for variable in chosen})


def test_arithmetic_on_exponents():
    chance = random.Random(1)
    for _ in range(200):
        a, b = random_exponents(chance), random_exponents(chance)
        assert list(powers(packed(a))) == sorted(a.items(), reverse=True)
        assert dict(powers(packed(a) + packed(b))) == a + b
        assert degree_of(packed(a)) == a.total()
        assert width(packed(a)) == max(a, default=0)
        assert dict(powers(packed(a) & mask([*b, *b]))) == {v: e for v, e in a.items() if v in b}
        assert dict(powers(packed(a) & all_but(b))) == {v: e for v, e in a.items() if v not in b}


def test_many_monomials_of_the_highest_degree_do_not_spill():
    assert list(powers(product_of([unit(3) * MAX_DEGREE] * 256))) == [(3, 256 * MAX_DEGREE)]
    assert product_of([]) == CONSTANT


@pytest.mark.parametrize("variables", [[4], [0, 1], [5, 0, 9, 2]], ids=str)
@pytest.mark.parametrize("degree", [0, 1, 4])
def test_all_monomials_of_a_degree_in_order(variables, degree):
    expected = [Counter(choice) for choice in itertools.combinations_with_replacement(variables, degree)]
    assert [dict(powers(monomial)) for monomial in monomials(variables, degree)] == expected
