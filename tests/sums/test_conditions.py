"""Conditions that are dropped, and the branches for those that stay, against direct summation."""

import random

import pytest
import sympy as sp
from direct import assert_sums, same, value
from sympy import I, cos, cosh, exp, fibonacci, lucas, oo, pi, sin, sinh, tribonacci

from cfinite_algebra import CFinite, DivergenceError, derive, indefinite_sum, summation

j, k, m, n = sp.symbols("j k m n", integer=True)
b, t, x = sp.symbols("b t x")
v, w = sp.symbols("v w", real=True)
r = sp.Symbol("r", positive=True)
p = sp.Symbol("p", integer=True, positive=True)
PERIODS = [sp.Symbol("N"), sp.Symbol("N", integer=True), sp.Symbol("N", integer=True, positive=True)]


def condition(summand, upper=n):
    return summation(summand, (j, 0, upper), conds="separate")[1]


def assert_close(answer, summand, lower, upper, point):
    """Adds the terms, with Karr's convention for a reversed range."""
    first, last = (int(sp.sympify(end).subs(point)) for end in (lower, upper))
    sign, places = (1, range(first, last + 1)) if last >= first else (-1, range(last + 1, first))
    term = summand.subs(point)
    found = answer.subs(point)
    assert not found.has(sp.Sum), point
    assert abs(complex(found) - sign * sum(complex(term.subs(j, i)) for i in places)) < 1e-9, point


@pytest.mark.parametrize(
    ("summand", "expected"),
    [
        (fibonacci(m * j), sp.Ne(m, 0)),
        (2 ** (m * j), sp.Ne(m, 0)),
        ((-1) ** j * fibonacci(2 * m * j), sp.true),
        (lucas(m) ** j * fibonacci(j), sp.true),
        (fibonacci(m) ** j, sp.Ne(m, -1) & sp.Ne(m, 1) & sp.Ne(m, 2)),
        ((fibonacci(m) - 33) ** j, sp.Ne(m, -9) & sp.Ne(m, 9)),
        ((m**2 + 2) ** j, sp.true),
    ],
)
def test_the_zeros_at_an_integer_are_all_found(summand, expected):
    assert condition(summand) == expected
    assert_sums(summation(summand, (j, 0, n)), summand, (j, 0, n), m=(-9, -2, -1, 0, 1, 2, 3, 9), n=(0, 3))


def test_each_parity_keeps_only_its_own_zeros():
    derivation = derive(fibonacci(m * j) ** 2, (j, 0, n))
    assert derivation.conditions == (sp.Eq(sp.Mod(m, 2), 1),)
    assert_sums(derivation.result, fibonacci(m * j) ** 2, (j, 0, n), m=range(-2, 4))


def test_assumptions_rule_zeros_out():
    assert condition(fibonacci(p * j)) is sp.true
    assert condition(fibonacci(p) ** j) == sp.Ne(p, 1) & sp.Ne(p, 2)
    assert condition(tribonacci(p) ** j) == sp.Ne(p, 1) & sp.Ne(p, 2)


def test_a_condition_with_zeros_without_end_stays():
    periodic = CFinite("a", [0, 0, 1], [1, 2, 3])
    assert condition(periodic(m) ** j) == sp.Ne(periodic(m) - 1, 0)


@pytest.mark.parametrize(
    ("summand", "expected"),
    [
        (cos(w * j) * x**-j, abs(x) > 1),
        (sin(w * j + b) * r**j, r < 1),
        (x**j * cos(w * j) ** 2, abs(x) < 1),
        (x**j * cos(w * j) * sin(v * j), abs(x) < 1),
        (x**j * sp.chebyshevu(j, cos(w)), abs(x) < 1),
        (x**j * fibonacci(j) * cos(w * j), abs(x) < (sp.sqrt(5) - 1) / 2),
        (exp(-v * j) * cos(w * j), -v < 0),
        (cos(w * j) / 2**j, sp.true),
        (x**j * cosh(r * j), exp(r) * abs(x) < 1),
    ],
)
def test_a_real_angle_does_not_matter_to_convergence(summand, expected):
    value, found = summation(summand, (j, 0, oo), conds="separate")
    assert found == expected
    point = {w: 2, v: 1, b: 1, r: sp.S(1) / 3, x: 4 if summand.has(x**-j) else sp.S(1) / 5}
    assert_close(value, summand, 0, 40, point)


def test_a_complex_angle_does():
    found = condition(x**j * cos(t * j), oo)
    assert [found.subs({x: sp.S.Half, t: angle}) for angle in (1, I / 2, I, -I)] == [True, True, False, False]


def test_a_wave_alone_diverges():
    with pytest.raises(DivergenceError):
        summation(cos(w * j), (j, 0, oo))


@pytest.mark.parametrize(
    "summand",
    [sin(2 * t * j + b), cos((2 * j + 1) * t), (-1) ** j * cos(j * t), t * j * cos(j * t + t / 3), exp(I * j * t)],
)
def test_exceptional_angles_have_branches(summand):
    answer = summation(summand, (j, 0, n))
    assert not answer.has(sp.Sum)
    for angle in (0, pi, 2 * pi, -3 * pi, 4 * pi, 1):
        assert_close(answer, summand, 0, n, {t: angle, b: 1, n: 3})


def test_random_waves_at_rational_angles():
    chance = random.Random(14)
    for _ in range(2):
        first, second = (chance.choice([sin, cos])(chance.randint(1, 2) * j * t + chance.randint(0, 1)) for _ in "ab")
        answer = summation(first * second, (j, 0, n))
        for angle in (pi / 2, 2 * pi / 3, pi, -2 * pi / 3, 2 * pi):
            assert_close(answer, first * second, 0, n, {t: angle, n: 4})


def test_hyperbolic_angles_are_imaginary():
    assert_close(summation(cosh(j * t), (j, 0, n)), cosh(j * t), 0, n, {t: 2 * pi * I, n: 3})
    assert condition(sinh(j * w)) == sp.Ne(w, 0)
    assert condition(sinh(j * r)) is sp.true


def test_a_zero_that_is_no_rational_angle_keeps_its_condition():
    assert summation((3 * cos(w)) ** j, (j, 0, n)).has(sp.Sum)
    assert condition((cos(w) / 3) ** j) is sp.true
    assert condition((cos(t) / 3) ** j) is not sp.true


def test_an_indefinite_sum_has_the_branch_too():
    antidifference = indefinite_sum(cos(j * t), j).subs(t, 2 * pi)
    assert antidifference.subs(j, j + 1) - antidifference == 1


@pytest.mark.parametrize("period", PERIODS)
def test_a_whole_period(period):
    angle = 2 * pi * j / period
    sizes = (1, 2, 3, 4) if period.is_positive else (-2, -1, 1, 2, 3, 4)
    for summand in (cos(angle), exp(I * angle), sin(angle) ** 2, cos(m * angle)):
        answer = summation(summand, (j, 0, period - 1))
        assert not answer.has(sp.Sum, sin, cos, exp)
        for size in sizes:
            assert_close(answer, summand, 0, period - 1, {period: size, m: 6})


def test_a_period_that_is_no_symbol():
    assert summation(cos(2 * pi * j / (p + 1)), (j, 0, p)) == 0
    summand = cos(2 * pi * j / (2 * n + 1))
    for size in range(-2, 3):
        assert_close(summation(summand, (j, 0, 2 * n)), summand, 0, 2 * n, {n: size})


@pytest.mark.parametrize("wave", [cos, lambda angle: exp(I * angle)])
def test_orthogonality_is_a_congruence(wave):
    summand = wave(2 * pi * j * (m - k) / p)
    answer = summation(summand, (j, 0, p - 1))
    for first in (-2, 0, 1, 5):
        assert_close(answer, summand, 0, p - 1, {m: first, k: 1, p: 4})


def test_an_empty_period_is_an_empty_sum():
    answer = summation(cos(pi * j / n), (j, 0, n - 1))
    assert [answer.subs(n, size) for size in range(4)] == [0, 1, 1, 1]


@pytest.mark.parametrize(
    ("summand", "upper"), [(cos((2 * j + 1) * t), n), (cos(2 * pi * j * m / p), p - 1), (fibonacci(m * j), n)]
)
def test_the_explanation_and_the_checks_follow(summand, upper):
    derivation = derive(summand, (j, 0, upper))
    assert "stays unevaluated" not in derivation.explain()
    assert derivation.check()


@pytest.mark.parametrize("multiple", ["2/P", "1/P", "m/2", "m/3", "2**m", "m*(m + 1)/2"])
def test_a_power_of_minus_one_is_a_sign_only_at_an_integer(multiple):
    period, stride = sp.Symbol("P", integer=True, positive=True), sp.Symbol("m", integer=True)
    summand = (-1) ** (j * sp.sympify(multiple, {"P": period, "m": stride}))
    answer = summation(summand, (j, 0, n))
    for size in range(1, 7):
        point = {period: size, stride: size - 2, n: 4}
        assert same(value(answer, point), value(sp.Sum(summand, (j, 0, n)), point))
