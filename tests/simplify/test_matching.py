"""The search for short forms looks for candidates modulo a prime. An unlucky one may lose a candidate, no more."""

import pytest
import sympy as sp
from direct import F, assert_sums, j, n, x
from flint import fmpq

from cfinite_algebra import CFinite, summation
from cfinite_algebra.algebra.field import Field
from cfinite_algebra.algebra.polynomial import Polynomial
from cfinite_algebra.algebra.scalars import PRIME, residue
from cfinite_algebra.simplify.matching import Dictionary, Equivalent

#: The value that a field's first parameter takes modulo the prime.
POINT = residue(Field().convert(x))
UNLUCKY = {
    "a pole in the answer": F(j) / PRIME + F(j + 1),
    "a pole in the terms to choose from": CFinite("a", [1, PRIME], [0, 1])(j),
    "a pole at the point": CFinite("a", [x, 1 - POINT], [0, 1])(j),
    "an answer that is 0 modulo the prime": PRIME * F(j),
    "a false match": F(j) + PRIME * F(j + 1),
    "a false match of products": F(j) ** 2 + PRIME * F(j + 1) * F(j + 3),
}


@pytest.mark.parametrize("name", UNLUCKY)
def test_an_unlucky_prime_changes_no_value(name):
    assert_sums(summation(UNLUCKY[name], (j, 0, n)), UNLUCKY[name], (j, 0, n), x=(sp.S.Half, 3))


def test_a_match_modulo_the_prime_is_confirmed_exactly():
    term = Polynomial.variable(0)
    dictionary = Dictionary([Equivalent(term, [fmpq(1), fmpq(2)])])
    assert list(dictionary.matches([fmpq(3), fmpq(6)], 5)) == [term.times(fmpq(3))]
    assert list(dictionary.matches([fmpq(3), fmpq(6 + PRIME)], 5)) == []
