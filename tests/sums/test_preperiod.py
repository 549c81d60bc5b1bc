"""Sums of sequences that start late."""

import pytest
import sympy as sp
from direct import LATE, F, N, assert_sums, j, m, n, value

from cfinite_algebra import (
    CFinite,
    UndefinedTermError,
    indefinite_sum,
    summation,
)

oo = sp.oo
FINITE = CFinite("z", [0, 0], [4, 9])
ZERO_LAST = CFinite("c", [2, 0], [5, 1], start=1)
both_methods = pytest.mark.parametrize("method", ["construction", "sampling"])


@both_methods
@pytest.mark.parametrize(
    "summand",
    [
        LATE(j),
        j * LATE(2 * j) ** 2,
        LATE(j) * LATE(N - j),
        FINITE(j) * F(N - j),
        ZERO_LAST(j + 1) * LATE(2 * N - j),
        LATE(N) * j,
        0**j,
    ],
    ids=str,
)
def test_late_starts(summand, method):
    answer = summation(summand, (j, 0, N), method=method)
    assert_sums(answer, summand, (j, 0, N), N=range(10))
    assert answer.xreplace({N: sp.Integer(0)}) == value(summand, {j: 0, N: 0})


def test_late_starts_with_other_limits():
    assert_sums(summation(LATE(j), (j, m, n)), LATE(j), (j, m, n), n=range(6), m=range(6))
    assert_sums(summation(LATE(j + m), (j, 0, n)), LATE(j + m), (j, 0, n), m=range(5))
    assert_sums(summation(LATE(6 - j), (j, 0, n)), LATE(6 - j), (j, 0, n), n=range(7))
    assert [summation(LATE(j), (j, *limits)) for limits in ((0, 1), (1, 5), (4, 0), (1, 0))] == [10, 12, -9, 0]
    answer = indefinite_sum(ZERO_LAST(j), j)
    assert [answer.subs(j, t + 1) - answer.subs(j, t) for t in range(1, 5)] == [5, 1, 2, 4]


@pytest.mark.parametrize("limits", [(j, -1, n), (j, -2, 5), (j, -oo, 0)], ids=str)
def test_an_undefined_index_is_an_error(limits):
    with pytest.raises(UndefinedTermError):
        summation(LATE(j), limits)
