"""Late starts, nested, infinite and binomial sums, further summands and symbolic strides."""

import pytest
import sympy as sp
from direct import LATE, A, B, F, G, K, L, N, W, assert_sums, i, j, k, m, n, same, value, x

from cfinite_algebra import (
    CFinite,
    CFiniteTerm,
    DivergenceError,
    UndefinedTermError,
    UnsupportedError,
    doit,
    indefinite_sum,
    sequences_in,
    summation,
)

oo, PHI, T = sp.oo, sp.GoldenRatio, sp.tribonacci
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


def test_nested_sums():
    assert summation(F(k) * F(j), (k, 0, j - 1), (j, 0, n)).subs(n, 4) == 17
    assert doit(sp.Sum(F(j) * sp.Sum(F(k), (k, 0, j - 1)), (j, 0, n))).subs(n, 4) == 17


@both_methods
@pytest.mark.parametrize(
    "arguments",
    [
        (F(i) * G(k) * j, (i, 0, k), (k, j, n), (j, 0, n)),
        (F(k) * F(j) * F(n - k - j), (k, 0, n - j), (j, 0, n)),
        (x**k * j, (k, 0, j), (j, 0, n)),
        (LATE(k) * LATE(j - k), (k, 0, j), (j, 0, n)),
        (sp.binomial(j, k) * F(k), (k, 0, j), (j, 0, n)),
        (sp.binomial(n, j) * sp.binomial(j, k) * F(k), (k, 0, j), (j, 0, n)),
        (sp.Sum(F(k), (k, 0, j)) ** 2, (j, 0, n)),
        (F(j), (j, 0, j), (j, 0, n)),
    ],
    ids=str,
)
def test_multiple_sums(arguments, method):
    assert_sums(summation(*arguments, method=method), *arguments, x=(0, 1, 2))


def test_an_answer_can_be_summed_again():
    for summand in (x**k, LATE(k)):
        assert_sums(summation(summation(summand, (k, 0, j)), (j, 0, N)), summand, (k, 0, j), (j, 0, N), x=(1, 2))


@both_methods
def test_infinite_sums(method):
    def series(summand, lower=0, upper=oo):
        return summation(summand, (j, lower, upper), method=method)

    assert series(F(j) / 10**j) == sp.Rational(10, 89)
    assert series(j**3 * F(j) / 2**j) == 1330
    assert series(0.1**j) == sp.Rational(10, 9)
    assert series(2**j, -oo, 3) == 16
    assert series(FINITE(j) * 5**j) == 49
    assert series(LATE(j) / 2**j) == 7 + sp.Rational(3, 2) + sp.Rational(5, 4) + sp.Rational(4, 8)
    assert series(F(j) / 2**j, n).subs(n, 3) == 2 - sp.Rational(3, 4)
    assert sp.expand(series((sp.I / 2) ** j)) == sp.Rational(4, 5) + 2 * sp.I / 5
    r = sp.Symbol("r", positive=True)
    assert sp.simplify(series(sp.exp(r * j), -oo, 0) - 1 / (1 - sp.exp(-r))) == 0


def test_only_the_roots_that_are_present_count():
    assert summation(CFinite("a", [sp.Rational(5, 2), -1], [2, 1])(j), (j, 0, oo)) == 4  # the root 2 is absent
    assert summation((F(j + 1) * F(j - 1) - F(j) ** 2) / 2**j, (j, 0, oo)) == sp.Rational(2, 3)
    assert summation(L(j) ** 2 - 5 * F(j) ** 2 - 4 * (-1) ** j, (j, -oo, oo)) == 0
    assert same(summation(F(j + 1) - PHI * F(j), (j, 0, oo)), 1 / PHI)


@pytest.mark.parametrize(
    "summand",
    [
        F(j),
        (-1) ** j,
        sp.S.One,
        F(j) / PHI**j,
        sp.sin(j),
        sp.cos(sp.pi * j / 3),
        ((3 + 4 * sp.I) / 5) ** j,
        (1 + sp.Rational(1, 10**80)) ** j,
        CFinite("a", [sp.Rational(6, 5), -1], [1, 0])(j),
        sp.exp(j) / sp.Rational(2718, 1000) ** j,
    ],
    ids=str,
)
def test_divergent_sums_get_no_value(summand):
    with pytest.raises(DivergenceError):
        summation(summand, (j, 0, oo))


def test_two_sided_sums_need_both_ends():
    with pytest.raises(DivergenceError):
        summation(2**-j, (j, -oo, oo))


@pytest.mark.parametrize(
    ("summand", "inside", "outside"),
    [
        (F(j) * x**j, ["618/1000", "-618/1000"], ["619/1000", "-619/1000"]),
        (F(j) / x**j, ["162/100"], ["161/100"]),
        (T(j) * x**j, ["543/1000"], ["544/1000"]),
        (CFinite("a", [x, sp.Rational(1, 2)], [1, 1])(j), ["49/100", "-49/100"], ["1/2", "-1/2"]),
        (CFinite("a", [x, 0, sp.Rational(1, 2)], [1, 1, 0])(j), ["49/100"], ["1/2", "-2"]),
    ],
    ids=str,
)
def test_convergence_conditions(summand, inside, outside):
    answer = summation(summand, (j, 0, oo))
    assert all(answer.xreplace({x: sp.Rational(v)}).is_Rational for v in inside)
    assert all(answer.xreplace({x: sp.Rational(v)}).has(sp.Sum) for v in outside)
    point = {x: sp.Rational(inside[0]) * (sp.Rational(1, 4) if summand != F(j) / x**j else 4)}
    assert abs(answer.xreplace(point) - value(sp.Sum(summand, (j, 0, 150)), point)) < 1e-8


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
    [(sp.binomial(2 * n, j), n), (sp.binomial(n, j) ** 2, n), (sp.binomial(n + j, j), n), (sp.binomial(n, 2 * j), n)],
    ids=str,
)
def test_other_binomials_are_refused(weight, upper):
    with pytest.raises(UnsupportedError, match="binomial"):
        summation(weight * F(j), (j, 0, upper))


@pytest.mark.parametrize(
    "summand",
    [
        sp.sin(j * x + 1),
        j * sp.cos(2 * j) * sp.sin(n - j),
        sp.sin(j / 2) ** 2 * sp.cos(j),
        sp.sinh(j * x) * F(j),
        sp.cosh(j) * sp.exp(-j),
        sp.sin(j) * sp.exp(sp.I * j),
        sp.cos(sp.pi * j / 3) * sp.sin(sp.pi * j / 4),
        sp.floor((2 * j + 1) / 3) * F(j),
        sp.ceiling(j / 2) ** 2,
        sp.Mod(3 * j + n, 4) * 2**j,
        sp.binomial(j, 3) * L(j),
        F(j + 1, x) ** 2,
        sp.sqrt(2) ** j * j,
        sp.I**j * F(j) ** 2,
        2 ** (j / 3),
        CFinite("a", [sp.sqrt(2), -1], [1, sp.sqrt(3)])(j) ** 2,
        x ** (j / 2) * x**j,
    ],
    ids=str,
)
def test_more_summands(summand):
    assert_sums(summation(summand, (j, 0, n)), summand, (j, 0, n), n=(0, 1, 5), x=(4, sp.Rational(1, 3)))


def test_resonance_with_an_algebraic_number_is_exact():
    answer = summation(F(j) / PHI**j, (j, 0, n))
    assert same(sp.expand(answer).coeff(n), 1 / sp.sqrt(5))
    assert_sums(answer, F(j) / PHI**j, (j, 0, n))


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
