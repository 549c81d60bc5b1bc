"""The polynomial of all products of roots, against the products written out."""

import itertools

import pytest
import sympy as sp
from direct import x, y
from kernels import ROOT2, t, to_univariate

from cfinite_algebra import LimitError
from cfinite_algebra.algebra.field import Field
from cfinite_algebra.algebra.recurrence import root_products
from cfinite_algebra.algebra.univariate import univariate

CONJUGATES = [1 + ROOT2, 1 - ROOT2]


@pytest.mark.parametrize(
    "factors",
    [
        [([2, 3], 1, 1)],
        [([2, 3, 5], 1, 2)],
        [([2, 3], -2, 4)],
        [([2, 2, -1], 1, 2)],
        [([2, 3], 0, 2)],
        [(CONJUGATES, 1, 3), ([2], -1, 2)],
        [([x, y], 2, 2)],
        [([x, 1], -1, 1), ([2, ROOT2], 1, 1)],
    ],
    ids=str,
)
def test_every_product_is_a_root_as_often_as_it_arises(factors):
    field = Field()
    choices = []
    for roots, stride, degree in factors:
        powered = [sp.sympify(root) ** stride for root in roots]
        choices.append([sp.prod(choice) for choice in itertools.combinations_with_replacement(powered, degree)])
    right = sp.prod(t - sp.expand(sp.prod(choice)) for choice in itertools.product(*choices))
    given = [(to_univariate(field, sp.prod(t - root for root in roots)), *rest) for roots, *rest in factors]
    assert root_products(given) == to_univariate(field, right)


def test_too_many_products_are_refused():
    with pytest.raises(LimitError, match="number of root products"):
        root_products([(univariate([-1, -1, -1, 1]), 1, 100)])
