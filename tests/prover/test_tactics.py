"""Regions, residue classes, roots of parameters, derivatives, arctangents and indices that are not linear."""

import os
import random

import pytest
import sympy as sp
from direct import LATE, A, B, F, L, N, W, j, k, m, n, value, x, y
from sympy import Abs, Heaviside, KroneckerDelta, Max, Min, Mod, Piecewise, Sum, atan, ceiling, floor, pi, sqrt
from verdicts import assert_proved, assert_refuted, assert_right, differ, grid

from cfinite_algebra import CFinite, LimitError, UnsupportedError, prove
from cfinite_algebra.explain.identities.summary import finding

M = sp.Symbol("M", integer=True, positive=True)
U, V = CFinite("U", [A, B], [0, 1]), CFinite("V", [A, B], [2, A])
ROOT, SPLIT, DELTA = sqrt(x**2 - 1), sqrt(x - 1) * sqrt(x + 1), sqrt(A**2 + 4 * B)
ALPHA, BETA = (A + DELTA) / 2, (A - DELTA) / 2
CASES = int(os.environ.get("FUZZ_CASES", "12"))


def first(index):
    return sp.chebyshevt(index, x)


def second(index):
    return sp.chebyshevu(index, x)


def either_way(index, condition):
    return Piecewise((F(index), condition), (F(index + 2) - F(index + 1), True))


TRUE = {
    "split into regions": [
        (first(m) * first(n), (first(m + n) + first(Abs(m - n))) / 2),
        (F(Max(m, n)) * F(Min(m, n)), F(m) * F(n)),
        (L(Abs(2 * M - 3 * N + 1)) ** 2, L(2 * M - 3 * N + 1) ** 2),
        (Heaviside(m - n, 1) + Heaviside(n - m, 1), 1 + KroneckerDelta(m, n)),
        (either_way(n, n > m) * either_way(m, n + m > 0), F(n) * F(m)),
        (Piecewise((LATE(n), m > 0), (0, True)) * (LATE(n + 5) - LATE(n + 4) - LATE(n + 3)), 0),
        (Sum(KroneckerDelta(j, m) * F(j), (j, 0, N)), F(m) * Heaviside(m, 1) * Heaviside(N - m, 1)),
        (Sum(Min(j, k), (j, 1, N), (k, 1, M)), Min(M, N) * (Min(M, N) + 1) * (3 * Max(M, N) - Min(M, N) + 1) / 6),
    ],
    "Each residue class": [
        (F(floor(n**2 / 4)), F(floor(n / 2) * ceiling(n / 2))),
        (Sum(1 / F(k), (k, 1, floor(N / 2))), Sum(1 / F(k), (k, 1, ceiling((N - 1) / 2)))),
        (
            Piecewise((F(n / 2) * L(n / 2), sp.Eq(Mod(n, 2), 0)), (F((n + 1) / 2) ** 2 + F((n - 1) / 2) ** 2, True)),
            F(n),
        ),
    ],
    "on any branch": [
        (first(n) + second(n - 1) * ROOT, (x + ROOT) ** n),
        (first(n) + second(n - 1) * SPLIT, (x + SPLIT) ** n),
        (first(n) + sp.I * second(n - 1) * sqrt(1 - x**2), (x + sp.I * sqrt(1 - x**2)) ** n),
        (2 * first(n) + second(n - 1) * sqrt(4 * x**2 - 4), 2 * (x + ROOT) ** n),
        (U(n), (ALPHA**n - BETA**n) / DELTA),
        (
            V(n) * F(M, y) * sqrt(y**2 + 4),
            (ALPHA**n + BETA**n) * (((y + sqrt(y**2 + 4)) / 2) ** M - ((y - sqrt(y**2 + 4)) / 2) ** M),
        ),
        (Sum(ALPHA**k * BETA ** (N - k), (k, 0, N)), U(N + 1)),
        (Sum(((x + ROOT) * (x - ROOT)) ** k, (k, 1, n)), n),  # the closed form for an indeterminate root has a pole
        (Sum(sp.binomial(N, k) * x ** (N - k) * (x**2 - 1) ** (k / 2), (k, 0, N)), first(N) + second(N - 1) * ROOT),
    ],
    "multiple of pi": [
        (atan(1 / F(2 * M + 2)) + atan(1 / F(2 * M + 1)), atan(1 / F(2 * M))),
        (atan(L(N)) + atan(1 / L(N)), pi / 2),
        (4 * atan(sp.S(1) / 5) - atan(sp.S(1) / 239), pi / 4),
    ],
    "limit of a formula": [
        (sp.Product(1 + 1 / F(2 * k), (k, 1, sp.oo)), 1 + sqrt(5)),
        (sp.Product(1 + (-1) ** k / F(k) ** 2, (k, M + 1, sp.oo)), sp.GoldenRatio * F(M) / F(M + 1)),
        (Sum(atan(1 / F(2 * k + 1)), (k, 0, sp.oo)), pi / 2),
        (Sum(atan(1 / F(2 * k + 1)), (k, M, sp.oo)), atan(1 / F(2 * M))),
    ],
    "a variable of its own": [
        (F(2 ** (N + 1)), F(2**N) * L(2**N)),
        (L(2 ** (M + 1)), L(2**M) ** 2 - 2),
        (Sum(F(k), (k, 0, n * (n + 1) / 2)), F(n * (n + 1) / 2 + 2) - 1),
        (F(L(n) + 2), F(L(n) + 1) + F(L(n))),
    ],
}
FALSE = [
    (F(Abs(n)), F(n)),
    (Heaviside(m - n, 1) + Heaviside(n - m, 1), 1),
    (KroneckerDelta(N + M, 500) * F(N), 0),
    (Min(N, 1000), N),
    (Sum(KroneckerDelta(j, m) * F(j), (j, 0, n)), F(m) * Heaviside(m, 1) * Heaviside(n - m, 1)),
    (F(floor(n**2 / 7)), F(floor((n**2 + 3) / 7))),
    (first(n) - second(n - 1) * ROOT, (x + ROOT) ** n),
    (first(n) + second(n - 1) * SPLIT, (x + ROOT) ** n),
    (sqrt(x**2 + 2 * x + 1) * F(n), (x + 1) * F(n)),
    (Sum(((x + ROOT) * (x - ROOT)) ** k, (k, 1, n)), 0),
    (W(n), ALPHA**n + BETA**n),
    (atan(F(M)) + atan(F(M + 1)), atan((F(M) + F(M + 1)) / (1 - F(M) * F(M + 1)))),
    (atan(L(n)) + atan(1 / L(n)), pi / 2),
    (atan(2) + atan(3), -pi / 4),
    (L(2 ** (N + 1)), L(2**N) ** 2 - 2),
]


@pytest.mark.parametrize(("reason", "sides"), [(reason, sides) for reason in TRUE for sides in TRUE[reason]], ids=str)
def test_true(reason, sides):
    assert_proved(sides, reason)


@pytest.mark.parametrize("sides", FALSE, ids=str)
def test_false(sides):
    assert_refuted(sides)


@pytest.mark.parametrize(
    ("term", "parameter", "order", "right"),
    [
        (first, x, 1, lambda i: i * second(i - 1)),
        (V, A, 1, lambda i: i * U(i)),
        (first, x, 2, lambda i: i * (i * first(i) - x * second(i - 1)) / (x**2 - 1)),
    ],
)
def test_derivatives(term, parameter, order, right):
    assert all(sp.cancel(sp.diff(term(i), parameter, order) - right(i)) == 0 for i in range(-3, 6))
    assert_proved((sp.Derivative(term(n), parameter, order), right(n)), "characteristic polynomial is squared")
    place = prove(sp.Derivative(term(n), parameter, order), right(n) + floor(n / 4)).counterexample[n]
    assert not 0 <= place < 4


@pytest.mark.parametrize(
    ("sides", "cause"),
    [
        ((sp.Derivative(W(n), A), 0), "how the initial values of W depend on A"),
        ((sp.Derivative(first(n), x, 40), 0), "needs an order over 16"),
        ((sp.Product(1 + 1 / F(k + 10**5), (k, 1, sp.oo)), 2), "too large to guess"),
        ((sp.Derivative(F(n), n), 0), "not a derivative of fixed order by a parameter"),
        ((atan(1 / F(2 * n)) + atan(1 / F(2 * n - 1)), atan(1 / F(2 * n - 2))), "do not show which"),
        ((sqrt(W(1) ** 2 + 4 * B) * F(n) * sp.catalan(n), 0), "catalan"),
        ((L(Abs(1000 * M - 999 * N)) ** 2, L(1000 * M - 999 * N) ** 2), "regions|limit work"),
    ],
    ids=str,
)
def test_what_cannot_be_decided_says_why(sides, cause):
    with pytest.raises((UnsupportedError, LimitError), match=cause):
        prove(*sides)


@pytest.mark.parametrize(
    "total", [sp.Product(1 - 1 / F(2 * k), (k, 2, sp.oo)), Sum(atan(1 / F(2 * k + 1)), (k, 1, sp.oo))], ids=str
)
def test_a_wrong_limit_is_refuted_with_the_right_one(total):
    counterexample = finding(prove(total, 5 * pi / 4)._decision).parts
    assert abs(value(total.replace(sp.oo, sp.Integer(40)), {}) - counterexample[2]).n(30) < 1e-12


def test_a_series_with_a_dominant_root_is_proved_only_where_that_root_dominates():
    """At x = -1 the other root dominates, and the series tends to the conjugate value."""
    summand, root = (-1) ** (k + 1) / (F(k, x) * F(k + 1, x)), sqrt(x**2 + 4)
    assert abs(value(Sum(summand, (k, 1, 30)), {x: -1}) + (sqrt(5) - 1) / 2) < 1e-9
    verdict = prove(Sum(summand, (k, 1, sp.oo)), 2 / (root + x))
    *_, words, condition, _ = finding(verdict._decision).parts
    assert words.endswith("provided that ")
    assert (condition.subs(x, 1), condition.subs(x, -1)) == (True, False)
    assert not prove(Sum(summand, (k, 1, sp.oo)), -(root + x) / 2)


def test_random_regions_against_direct_evaluation():
    chance = random.Random(5)

    def form(a, b):
        return chance.choice([1, 1, -1, 2]) * a + chance.choice([1, -1, -1, -2, 3]) * b + chance.randint(-2, 2)

    outcomes = set()
    for _ in range(CASES):
        a, b = (
            chance.choice([m, M, sp.Symbol("o", odd=True)]),
            chance.choice([n, N, sp.Symbol("q", negative=True, integer=True)]),
        )
        u, v = form(a, b), form(b, a)
        left, right = chance.choice(
            [
                (F(Max(u, v)) + F(Min(u, v)), F(u) + F(v)),
                (L(Abs(u)) * Heaviside(u, 1), L(u) * Piecewise((1, u >= 0), (0, True))),
                (sp.sign(u) * F(Abs(u)), Piecewise((F(u), u > 0), (-F(-u), True))),
                (Max(u, v), (u + v + Abs(u - v)) / 2),
                (F(floor(u / 2) + ceiling(u / 2)), F(u)),
            ]
        )
        assert prove(left, right)
        fault = chance.choice(
            [KroneckerDelta(u, 1) * KroneckerDelta(v, chance.randint(-3, 3)), Heaviside(u, 0) * Min(v, 0)]
        )
        verdict = prove(left, right + fault)
        assert_right(verdict, 4)
        outcomes.add(bool(verdict))
    assert outcomes == {True, False}


def test_random_binet_formulas_and_their_wrong_branches():
    chance = random.Random(8)
    for _ in range(CASES // 2):
        p, q = chance.choice([x, 2 * x, x + 1, 3, x * y]), chance.choice([1, -1, 2 * y, x, x - 2])
        sequence = CFinite("u", [p, q], [0, 1])
        root = sqrt(sp.expand(p**2 + 4 * q))
        difference = ((p + root) / 2) ** N - ((p - root) / 2) ** N
        assert not any(differ((root * sequence(N), difference), point) for point in grid((difference, 0), 4))
        assert prove(root * sequence(N), difference)
        assert_refuted((root * sequence(N), -difference))
        assert_refuted((root * sequence(N), difference + KroneckerDelta(N, 7)))
