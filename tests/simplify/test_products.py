"""Factored answers for order 2, symbolic strides and waves. For a longer random run, set GRAMMAR_CASES."""

import contextlib
import os
import random

import pytest
import sympy as sp
from direct import A, B, F, L, N, Undefined, W, chosen_branch, j, k, m, n, same, value, x, y
from pencil import STYLES, Pencil
from sympy import binomial as C
from sympy import cos, sin

from cfinite_algebra import CFinite, CFiniteError, CFiniteTerm, derive, indefinite_sum, sequences_in, summation
from cfinite_algebra.explain.sums.derivation import derivation_document

U, V = CFinite("U", [A, B], [0, 1]), CFinite("V", [A, B], [2, A])
EVEN = sp.Symbol("e", even=True)
PUBLISHED = [
    ((-B) ** (N - j) * U(2 * j + 1), U(N + 1) ** 2),
    ((-B) ** (N - j) * U(2 * j), U(N) * U(N + 1)),
    (U(j) * V(N - j), (N + 1) * U(N)),
    (((-1) ** (k + 1) * F(m - k) / F(k)) ** (N - j) * F(m * j + k), F(k) * F(m * N + m) / F(m)),
    (F(2 * EVEN * j + k), F(EVEN * N + k) * F(EVEN * N + EVEN) / F(EVEN)),
    (C(N, j) * F(k - j) * F(m) ** j * F(m + 1) ** (N - j), F(m * N + k)),
    (C(N, j) * U(j) * U(m) ** j * (B * U(m - 1)) ** (N - j), U(m * N)),
    ((-B) ** (m * (N - j)) * U(2 * m * j), U(m * N) * U(m * N + m) / U(m)),
    (sp.chebyshevt(2 * j, x), sp.chebyshevt(N, x) * sp.chebyshevu(N, x)),
    (C(N, 2 * j) * (x**2 - 1) ** j * x ** (N - 2 * j), sp.chebyshevt(N, x)),
    (sin(2 * x * j + y), sin(x * N + x) * sin(x * N + y) / sin(x)),
    (sp.sinh(j * x), sp.sinh(N * x / 2) * sp.sinh(N * x / 2 + x / 2) / sp.sinh(x / 2)),
    (C(N, j) * sin(j * x), (2 * cos(x / 2)) ** N * sin(N * x / 2)),
    (C(N, j) * F(2 * j), sp.Piecewise((5 ** (N / 2) * F(N), sp.Eq(N % 2, 0)), (5 ** ((N - 1) / 2) * L(N), True))),
]


@pytest.mark.parametrize(("summand", "published"), PUBLISHED, ids=str)
def test_answers_as_published(summand, published):
    assert summation(summand, (j, 0, N), conds="none") == published


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("summand", [summand for summand, _ in PUBLISHED], ids=str)
def test_their_explanations_are_true(summand, style):
    document = derivation_document(derive(summand, (j, 0, N))._record, True, style)
    points = [{"N": size, "A": 2, "B": 3, "e": 2, "k": 2, "m": 3, "x": sp.Rational(1, 3)} for size in (2, 3)]
    assert sum(Pencil(document, point).check() for point in points) >= 6


def test_a_cancelled_discriminant_is_no_condition():
    answer = summation((-B) ** (N - j) * U(2 * j + 1), (j, 0, N))
    assert [value(answer, {A: 2, B: -1, N: size}) for size in range(4)] == [1, 4, 9, 16]


def test_a_denominator_that_is_always_zero_is_left_to_its_condition():
    answer = summation((F(2 * m) - F(m) * L(m) + 1) ** j, (j, 0, N))
    assert not answer.has(sp.zoo)
    assert value(answer, {m: 2, N: 3}) == 4


def test_a_companion_comes_in_only_to_save_a_condition():
    answer = summation((-B) ** (N - j) * V(2 * j), (j, 0, N))
    assert (answer, sequences_in(answer)) == (U(N + 1) * V(N), [U, V])
    assert sequences_in(summation(V(j), (j, 0, N), conds="none")) == [V]


def test_an_indefinite_sum_still_holds_for_every_solution():
    answer = indefinite_sum((-B) ** -j * U(2 * j + 1), j, conds="none").replace(
        lambda node: isinstance(node, CFiniteTerm), lambda term: V(term.index)
    )
    point = {A: 2, B: 3}
    assert value(answer, point | {j: 3}) - value(answer, point | {j: 2}) == value(V(5) / B**2, point)


def random_summand(chance):
    def pick(*options):
        return chance.choice(options)

    stride = pick(1, 2, 2, m, 2 * m, EVEN)
    sequence = pick(F, L, U, V, W, CFinite("J", [1, 2], [0, 1]), lambda index: sp.chebyshevu(index, x))
    term = sequence(stride * j + pick(0, 0, 1, k, m))
    wave = pick(sin, cos, sp.cosh)(pick(x, 2 * x, 1) * j + pick(0, y, x))
    other = pick(1, 1, (-1) ** j, (-B) ** (n - j), C(n, j), C(n, j) * (-1) ** j, F(m) ** j, L(m) ** (n - j), j)
    return pick(term, term, wave, wave**2, term * sequence(n - j)) * other


@pytest.mark.parametrize("start", range(0, int(os.environ.get("GRAMMAR_CASES", "20")), 20))
def test_random_sums_at_exceptional_values(start):
    compared = 0
    for seed in range(start, start + 20):
        chance = random.Random(seed)
        total = sp.Sum(random_summand(chance), (j, 0, n))
        with contextlib.suppress(CFiniteError):
            answer = summation(total.function, *total.limits)
            for a, b in ((2, -1), (1, 0), (0, 1), (3, 2), (3, 2), (-1, 2)):
                point = {symbol: chance.randint(-2, 2) for symbol in (m, k, x, y)}
                point |= {A: a, B: b, n: chance.randint(0, 3), EVEN: chance.choice([0, 2]), W(0): 2, W(1): -5}
                point[m] = abs(point[m]) if b == 0 else point[m]  # there is then no term before the start
                try:
                    right = value(total, point)
                except Undefined:
                    continue
                assert same(value(chosen_branch(answer, point), point), right), f"{total} gave {answer} at {point}"
                compared += 1
    assert compared > 60
