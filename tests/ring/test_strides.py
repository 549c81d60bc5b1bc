"""Terms at a symbolic stride."""

import pytest
import sympy as sp
from direct import LATE, A, B, F, G, K, L, N, W, assert_sums, j, k, m, n

from cfinite_algebra import (
    UnsupportedError,
    summation,
)

oo = sp.oo


@pytest.mark.parametrize(
    "summand",
    [
        F(m * j + k),
        F(m * j) ** 2,
        F(m * j) * L(m * (n - j)),
        j * G(m * j),
        K(m * j),
        F(m * j) * F(2 * m * j + 1),
        L((m + 1) * j),
    ],
    ids=str,
)
def test_symbolic_strides(summand):
    assert_sums(summation(summand, (j, 0, n)), summand, (j, 0, n), n=(0, 1, 4), m=(-3, 1, 2, 4), k=(0, 3))


def test_exceptional_strides():
    assert summation(F(m * j + 3), (j, 0, n)).subs(m, 0) == 2 * n + 2
    assert_sums(summation(W(m * j), (j, 0, n)), W(m * j), (j, 0, n), m=(1, 3), at={A: 1, B: 3, W(0): 2, W(1): 5})
    with pytest.raises(UnsupportedError, match="symbolic stride"):
        summation(LATE(m * j), (j, 0, n))


def test_strides_in_infinite_and_binomial_sums():
    series = summation(F(m * j) / F(m + 2) ** (j + 1), (j, 1, oo))
    assert [series.subs(m, t) for t in range(1, 6)] == [1 / F(t) for t in range(1, 6)]
    summand = sp.binomial(N, j) * F(m) ** j * L(m * j + 1)
    assert_sums(summation(summand, (j, 0, N)), summand, (j, 0, N), m=(1, 2, 3))
