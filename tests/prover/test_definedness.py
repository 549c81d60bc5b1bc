"""Claims that have no value anywhere, and claims that have one only because a range is empty."""

import pytest
import sympy as sp
from direct import F, L, N, j, k, m, n, value, x
from sympy import Product, Sum, log

from cfinite_algebra import UndefinedTermError, UnsupportedError, prove
from cfinite_algebra.prover.prover import decide

HIDDEN_ZERO = log(6) - log(2) - log(3)


def zero(index):
    return F(index + 2) - F(index + 1) - F(index)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (1 / zero(n**2), 1),
        (1 / zero(2**N), 2),
        (1 / zero(m * n), 2),
        (1 / (sp.sin(x) ** 2 + sp.cos(x) ** 2 - 1),) * 2,
        (sp.atan(1 / zero(n)),) * 2,
        (log(zero(n)),) * 2,
        (Sum(1 / zero(k), (k, 1, N)), N),
        (Product(1 / zero(k), (k, 1, n)), 1),
        (Sum(1 / zero(k), (k, 1, j), (j, 1, N)), 0),
    ],
    ids=str,
)
def test_a_claim_without_a_value_is_not_proved(left, right):
    with pytest.raises(UndefinedTermError, match="always 0"):
        prove(left, right)


@pytest.mark.parametrize("divisor", [HIDDEN_ZERO, HIDDEN_ZERO * x, HIDDEN_ZERO * n + HIDDEN_ZERO], ids=str)
@pytest.mark.parametrize("gap", [0, 1])
def test_a_divisor_that_may_be_zero_gives_no_verdict(divisor, gap):
    with pytest.raises(UnsupportedError):
        prove(F(n) / divisor, F(n) / divisor + gap)


def test_a_counterexample_does_not_divide_zero_by_zero():
    assert prove(F(n) / (x - 2), F(n) / (x - 2) + 1).counterexample[x] != 2


def test_a_side_that_sympy_has_made_infinite_is_named_in_words():
    odd = sp.Symbol("n", odd=True)
    with pytest.raises(UndefinedTermError, match="a side has no value"):
        decide(1 / (1 + (-1) ** odd), sp.Integer(7))


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (Sum((2 * k - 1) / N**2, (k, 1, N)), sp.S.One),
        (Sum(k / (n - m), (k, m + 1, n)), (m + n + 1) / 2),
        (Sum(F(2 * k - 1) / F(N), (k, 1, N)), L(N)),
        (Sum(1 / (N * k * (k + 1)), (k, 1, N)), 1 / (N + 1)),
        (Sum(j / k, (j, 1, k), (k, 0, N)), (N + 1) * (N + 2) / 4),
    ],
    ids=str,
)
def test_an_empty_sum_is_zero_whatever_its_terms_divide_by(left, right):
    point = prove(left, right).counterexample
    assert value(left, point) == 0 != value(right, point)


def test_true_claims_with_such_a_divisor_are_still_proved():
    assert prove(Sum(F(k) / n, (k, 1, n)), (F(n + 2) - 1) / n)
    assert prove(Sum(j / k, (j, 1, k), (k, 0, N)), N * (N + 3) / 4)
    positive = sp.Symbol("p", integer=True, positive=True)
    assert prove(Sum((2 * k - 1) / positive**2, (k, 1, positive)), 1)
