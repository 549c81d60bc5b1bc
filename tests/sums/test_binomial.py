"""Sums with a binomial weight."""

import pytest
import sympy as sp
from direct import LATE, A, B, F, G, K, N, W, assert_sums, j, m, n, value, x

from cfinite_algebra import (
    CFinite,
    CFiniteTerm,
    UnsupportedError,
    doit,
    limits,
    sequences_in,
    summation,
)

T = sp.tribonacci
Sum, C = sp.Sum, sp.binomial


def test_binomial_sums_in_the_users_sequences():
    C = sp.binomial
    assert summation(C(N, j) * F(j), (j, 0, N)) == F(2 * N)
    assert summation(C(2 * N, j) * F(2 * j), (j, 0, 2 * N)) == 5**N * F(2 * N)
    assert summation(C(N, j) * 2**j * F(j), (j, 0, N)) == F(3 * N)
    assert summation(C(N, j) * F(j + m), (j, 0, N)) == F(2 * N + m)
    assert summation(C(N, j) * A**j * B ** (N - j), (j, 0, N)) == (A + B) ** N
    assert summation(C(N, j) * A**j * B ** (N - j) * W(j), (j, 0, N)) == W(2 * N)
    row = sp.Dummy(integer=True, nonnegative=True)
    assert summation(C(2 * row, j), (j, 0, 2 * row)) == 4**row


def test_a_binomial_sum_may_need_a_new_sequence():
    answer = summation(sp.binomial(N, j) * T(j), (j, 0, N))
    assert isinstance(answer, CFiniteTerm)
    assert sequences_in(answer)[0][:6] == [sum(sp.binomial(s, t) * T(t) for t in range(s + 1)) for s in range(6)]


@pytest.mark.parametrize(
    ("summand", "limits"),
    [
        (sp.binomial(N, j) * j * x**j, (0, N)),
        (sp.binomial(N, j) * (-1) ** j * j**2, (0, N)),
        (sp.binomial(N, N - j) * F(j) ** 2 + F(j), (2, N - 1)),
        (sp.binomial(N + 1, j + 1) * G(j) * F(N - j), (0, N)),
        (sp.binomial(N + m, j) * K(j), (0, N + m)),
        (sp.binomial(N, j) * LATE(j) * LATE(N - j), (0, N)),
        (sp.binomial(N, j) * F(j), (-2, 2 * N + 1)),
        (sp.binomial(70, j) * F(j) * x**j, (0, 70)),
        (sp.binomial(5, j) * F(j), (1, 3)),
    ],
    ids=str,
)
def test_binomial_weights(summand, limits):
    assert_sums(summation(summand, (j, *limits)), summand, (j, *limits), x=(-1, 2), m=(0, 2))


def test_a_negative_row_is_not_given_the_formula():
    assert doit(summation(sp.binomial(n, j) * F(j), (j, 0, n)).subs(n, -1)) == 0


@pytest.mark.parametrize(
    ("weight", "upper"),
    [(sp.binomial(2 * n, j), n), (sp.binomial(n, j) ** 2, n), (sp.binomial(n + j, j), n), (sp.binomial(2 * j, j), n)],
    ids=str,
)
def test_other_binomials_are_refused(weight, upper):
    with pytest.raises(UnsupportedError, match="binomial"):
        summation(weight * F(j), (j, 0, upper))


def test_a_late_start_under_a_binomial_weight():
    e = CFinite("e", [1, 1], [5, 1, 1])
    summand = C(n, j) * 3**j * e(j + m)
    answer = summation(summand, (j, 1, n))
    for point in ({m: s, n: t} for s in range(4) for t in range(4)):
        assert doit(answer.subs(point)) == value(Sum(summand, (j, 1, n)), point)


def test_an_exceptional_term_outside_the_row_has_the_weight_zero():
    summand = sp.binomial(N, j) * LATE(N + 2 - j)
    assert_sums(summation(summand, (j, 0, N + 2)), summand, (j, 0, N + 2))


def test_long_initial_values_of_a_new_sequence_are_not_taken_for_an_endless_list():
    with limits(work=1_000_000):
        total = summation(C(N, j) * W(j) ** 4 * x**j, (j, 0, N))
    assert sp.expand(total.subs(N, 1) - W(0) ** 4 - x * W(1) ** 4) == 0
