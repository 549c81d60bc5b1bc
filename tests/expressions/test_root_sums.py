"""A Binet form with a ``RootSum`` evaluates at an integer, to the term that the recurrence gives."""

import pickle

import pytest
import sympy as sp
from direct import j, n, x

from cfinite_algebra import CFinite, summation


def terms(signature, first, count):
    values = list(first)
    while len(values) < count:
        values.append(sp.expand(sum(c * values[-lag] for lag, c in enumerate(signature, 1))))
    return values


def test_a_quartic():
    a = CFinite.from_text("a(n) = a(n-1) + a(n-4) + 1, a(0)=0, a(1)=1, a(2)=2, a(3)=3")
    formula = pickle.loads(pickle.dumps(a.binet(n)))
    assert formula.has(sp.RootSum)
    assert formula.subs(n, 30) == 22764
    assert formula.xreplace({n: sp.Integer(-1)}) == 0  # a(3) = a(2) + a(−1) + 1


@pytest.mark.parametrize("signature", [[1, 0, 0, 0, 0, 1], [sp.Rational(1, 2), 0, 3]], ids=str)
def test_terms_and_sums(signature):
    first = range(1, len(signature) + 1)
    a, values = CFinite("a", signature, first), terms(signature, first, 41)
    assert a.binet(n).subs(n, 40) == values[40]
    assert summation(a(j), (j, 0, n), form="binet").subs(n, 40) == sum(values)


def test_a_parameter_in_the_polynomial():
    formula = CFinite("a", [x, 0, 2], [1, 2, 3]).binet(n)
    expected = terms([3, 0, 2], [1, 2, 3], 21)[20]
    assert formula.subs(n, 20).subs(x, 3) == formula.subs(x, 3).subs(n, 20) == expected


def test_the_sum_of_a_users_root_sum():
    powers = sp.RootSum(x**4 - x - 1, sp.Lambda(x, x**j))
    assert summation(powers, (j, 0, n)).subs(n, 60) == sum(terms([0, 0, 1, 1], [4, 0, 0, 3], 61))
