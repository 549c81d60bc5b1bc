"""Binomial weights along any line of Pascal's triangle. For a longer random run, set GRAMMAR_CASES."""

import contextlib
import os
import random

import pytest
import sympy as sp
from direct import LATE, A, B, F, G, K, L, N, Undefined, assert_sums, chosen_branch, i, j, k, m, n, same, value, x
from sympy import binomial as C
from sympy import factorial, floor, oo

from cfinite_algebra import (
    CFiniteError,
    DivergenceError,
    InvalidInputError,
    LimitError,
    UndefinedTermError,
    UnsupportedError,
    sequences_in,
    summation,
)

P = sp.Symbol("P", integer=True, positive=True)
ODD = sp.Symbol("o", odd=True, positive=True)
GRID = {"N": range(9), "n": range(9), "P": range(1, 9), "o": (1, 3, 5, 7), "m": (0, 3), "x": (-1, 2)}


@pytest.mark.parametrize(
    ("summand", "limits", "published"),
    [
        (C(N - k, k), (0, N), F(N + 1)),
        (C(N - k, k), (0, floor(N / 2)), F(N + 1)),
        (C(P - k - 1, k), (0, floor((P - 1) / 2)), F(P)),
        (C(k, N - k), (0, N), F(N + 1)),
        (P / (P - k) * C(P - k, k), (0, floor(P / 2)), L(P)),
        (P * factorial(P - k - 1) / factorial(k) / factorial(P - 2 * k), (0, floor(P / 2)), L(P)),
        (C(N + k, 2 * k), (0, oo), F(2 * N + 1)),
        ((2 * N + 1) / (2 * k + 1) * C(N + k, 2 * k), (0, N), L(2 * N + 1)),
        (C(N, 3 * k), (0, N), (2**N + 2 * sp.cos(sp.pi * N / 3)) / 3),
        (C(3 * N, 3 * k), (0, N), (8**N + 2 * (-1) ** N) / 3),
        (C(2 * N, N + 5 * k), (-oo, oo), (4**N + 2 * L(2 * N)) / 5),
        (C(N, 2 * k + 1) * 5**k, (0, N), 2**N * F(N) / 2),
        (1 / factorial(k) / factorial(N - k), (0, N), 2**N / factorial(N)),
    ],
    ids=str,
)
def test_the_classical_sums(summand, limits, published):
    assert sp.expand(summation(summand, (k, *limits)) - published) == 0


@pytest.mark.parametrize(
    ("summand", "limits"),
    [
        (C(n - k, k) * x**k, (0, n)),
        (C(N - k, k), (0, floor((N - 1) / 2))),
        (C(N, 3 * k), (0, floor((N - 1) / 3))),
        (C(N - k - 1, k), (0, N)),
        (C(N - k - 3, k) * F(k), (1, N)),
        (C(N + k, N - k) * k, (0, N)),
        (C(N, 4 * k), (0, floor(N / 4))),
        (C(2 * N, N + 3 * k) * 2**k, (-floor(N / 3), N)),
        (C(N - k, k) * LATE(k), (0, N)),
        (C(N, 2 * k) * F(N - 2 * k), (0, floor(N / 2))),
        (C(ODD - k, k), (0, (ODD - 1) / 2)),
        (C(N, k) / (k + 3), (0, N)),
        (C(N, k) * F(k) / (k**2 + 3 * k + 2), (0, N)),
        (C(N, k) / ((k + 1) * (N - k + 1)) + C(N, k), (0, N)),
        (factorial(N + k + 1) / factorial(N - k) / factorial(2 * k + 1) * x**k, (0, N)),
        (sp.gamma(N + 1) / sp.gamma(k + 1) / sp.gamma(N - k + 1) * F(k), (0, N)),
        (factorial(k + 2) / factorial(k) * F(k), (0, N)),
        (C(k + 2, k) * F(k), (-4, N)),
        (C(-3, k), (-1, N)),
        (C(5, k), (0, N)),
        (C(N, 2 * k), (0, 3)),
        (C(300 - k, k), (0, 150)),
        (F(k), (0, n * (n + 1) / 2)),
        ((-1) ** k * k, (n * (n - 1) / 2, n * (n + 1) / 2)),
    ],
    ids=str,
)
def test_against_added_terms(summand, limits):
    assert_sums(summation(summand, (k, *limits)), summand, (k, *limits), **GRID)


def test_warings_formula_needs_just_one_new_sequence():
    answer = summation(P / (P - k) * C(P - k, k) * A ** (P - 2 * k) * B**k, (k, 0, floor(P / 2)))
    (sequence,) = sequences_in(answer)
    assert (answer, sequence.signature, sequence[1:3]) == (sequence(P), (A, B), [A, A**2 + 2 * B])


@pytest.mark.parametrize(
    "summand", [C(N + k, k) * x**k, C(k, N) * F(k) / 5**k, C(N + 2 * k + 1, N) / 9**k, C(-N - 1, k) * x**k], ids=str
)
def test_a_line_without_end(summand):
    answer = summation(summand, (k, 0, oo))
    for size in range(4):
        point = {N: size, x: sp.Rational(1, 5)}
        assert abs(value(chosen_branch(answer, point) - sp.Sum(summand, (k, 0, 90)), point)) < 1e-30


@pytest.mark.parametrize(
    "arguments",
    [
        (C(i - j, j), (j, 0, floor(i / 2)), (i, 0, N)),
        (C(i, j), (j, 0, N), (i, 0, N)),
        (C(N, j) * F(i), (j, 0, i), (i, 0, N)),
        (C(N, j) * F(i), (j, i, N), (i, 0, N)),
        (C(N, j) * F(i), (j, 0, N - i), (i, -1, N)),
        (C(N, j) * i, (j, N - i, N + 2), (i, 0, N)),
        (C(i, j) * 2**j, (i, j, N), (j, 0, N)),
        (C(i + j, j), (j, 0, N - i), (i, 0, N)),
        (C(N - i, j) * x ** (N - i - j) * G(i + j), (j, 0, N - i), (i, 0, N)),
        (C(N - j, j) * C(N - 2 * j, k) * F(k), (k, 0, N - 2 * j), (j, 0, floor(N / 2))),
        (factorial(N) / factorial(i) / factorial(j) / factorial(N - i - j) * G(i + 2 * j), (j, 0, N - i), (i, 0, N)),
        (4 ** (P - m) * (-1) ** j * C(2 * P - m - j, m - j), (j, 1, m), (m, 1, P)),
    ],
    ids=str,
)
def test_nested_sums_in_any_order(arguments):
    assert_sums(summation(*arguments), *arguments, P=(1, 2, 3, 6), x=(2,))


@pytest.mark.parametrize(
    ("summand", "limits", "error", "cause"),
    [
        (C(N - k, k), (0, oo), UnsupportedError, r"gets negative.*floor\(N/2\)"),
        (C(N - 2 * k, k), (0, N), UnsupportedError, "gets negative"),
        (C(N - k, k), (0, floor(N / 3)), UnsupportedError, "partial"),
        (C(N, k) / k, (1, N), UnsupportedError, "does not absorb"),
        (C(N, k) / (k + 1) ** 2, (0, N), UnsupportedError, "does not absorb"),
        (N / (N - k) * C(N - k, k), (0, N), UndefinedTermError, "divides by zero at k = N"),
        (factorial(N - k - 1) / factorial(k) / factorial(N - 2 * k - 1), (0, N), UnsupportedError, "negative argument"),
        (C(N, 3 * k + m), (-oo, oo), UnsupportedError, "two of its symbols"),
        (C(N, m * k), (0, N), UnsupportedError, "fixed integer multiples"),
        (C(N + k, k) * 2**k, (0, oo), DivergenceError, "diverges"),
        (C(n + k, k) * 2**k, (0, oo), UnsupportedError, "where n ≥ 0"),
        (C(N + k, k) - C(N + k, N), (0, oo), UnsupportedError, "may cancel"),
        (C(N, 10**6 * k), (0, N), LimitError, "over the limit"),
        (C(N, k) / (k + 10**6), (0, N), LimitError, "absorbing"),
        (F(k), (0, n * (n + 1) / 4), InvalidInputError, "not an integer"),
        (F(k), (0, ODD / 2), InvalidInputError, "not an integer"),
    ],
    ids=str,
)
def test_refusals_name_their_cause(summand, limits, error, cause):
    with pytest.raises(error, match=cause):
        summation(summand, (k, *limits))


def test_a_top_below_its_bottom_leaves_finitely_many_terms():
    assert summation(C(k - 4, k) * 2**k, (k, 0, oo)) == -1
    assert summation(C(k - N - 1, k) * 2**k, (k, 0, oo)) == (-1) ** N


def test_no_value_where_the_only_term_is_zero_over_zero():
    assert summation(N / (N - k) * C(N - k, k), (k, 0, floor(N / 2)), conds="separate") == (L(N), N >= 1)


def test_a_new_sequence_does_not_hold_its_own_index():
    answer = summation(C(N, k) * G(k) / (k + 1), (k, 0, N))
    assert not sp.Tuple(*(value for sequence in sequences_in(answer) for value in sequence.initial)).has(N)
    assert_sums(answer, C(N, k) * G(k) / (k + 1), (k, 0, N))


def random_sum(chance):
    """A weight on a random line, with limits near the edges of the triangle or beyond them."""

    def pick(*options):
        return chance.choice(options)

    size, rise, fall = pick(n, N), pick(1, 1, 2, 3), pick(1, 1, 2, 3)
    u = rise * k + pick(0, 0, 0, size) + pick(0, 0, 1, -1, 2)
    v = pick(1, 1, 2) * size - fall * k + pick(0, 0, 1, -1, -2)
    first, last = sp.ceiling(-u.subs(k, 0) / rise), v.subs(k, 0) / fall
    lower = pick(first, first, first + 1, first - 2, -size - 1, 0)
    upper = pick(floor(last), floor(last - sp.S(1) / fall), sp.ceiling(last), floor(last) - 1, size, 2 * size + 1)
    weight = pick(
        C(u + v, u), C(u + v, u), C(u + v, v), factorial(u + v + pick(0, 1, -1)) / factorial(u) / factorial(v)
    )
    weight /= pick(1, 1, 1, 1, u + 1, v + 2, u + v, (u + 1) * (v + 1))
    term = pick(
        1, 1, k, (-1) ** k, x**k, 2 ** (size - k), F(k), L(size - k), K(k), LATE(k), LATE(size - k), k * F(m + k)
    )
    return weight * term, (k, lower, upper)


@pytest.mark.parametrize("start", range(0, int(os.environ.get("GRAMMAR_CASES", "40")), 40))
def test_random_lines(start):
    compared = 0
    for seed in range(start, start + 40):
        summand, limits = random_sum(random.Random(seed))
        with contextlib.suppress(CFiniteError):
            answer = summation(summand, limits)
            for size in range(-2, 7):
                point = {n: size, N: abs(size), x: 2, m: 1}
                try:
                    right = value(sp.Sum(summand, limits), point)
                except Undefined:
                    continue
                if not right and not value(limits[2] - limits[1] + 1, point):
                    continue  # an empty sum has a value even where its summand has none
                branch = chosen_branch(answer, point)
                assert same(value(branch, point), right), f"{summand}, {limits} gave {answer}, wrong at {point}"
                compared += not branch.has(sp.Sum)
    assert compared > 40
