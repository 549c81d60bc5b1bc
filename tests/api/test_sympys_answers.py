"""``doit`` keeps an answer of SymPy's only once it is checked."""

import itertools
import random

import pytest
import sympy as sp
from direct import F, N, k, m, n, x
from sympy import GoldenRatio, Integral, Limit, Product, Sum, factorial, log, oo, pi, sqrt
from sympy.series.sequences import RecursiveSeq

from cfinite_algebra import CFinite, InvalidInputError, LimitError, UnsupportedError, doit, guess, prove

C, L, HALF = sp.binomial, sp.lucas, sp.S.Half
f, y = sp.Function("f"), sp.Symbol("y")


@pytest.mark.parametrize(
    ("expr", "right"),
    [
        (L(n) / F(n), sqrt(5)),
        (L(n) - sqrt(5) * F(n), 0),
        (F(n + 1) / F(n), GoldenRatio),
        (F(n + m) / F(n), GoldenRatio**m),
        (F(n) / F(n + m), GoldenRatio**-m),
        (F(n) ** (1 / n), GoldenRatio),
        (F(n), oo),
        (log(F(n)) - n * log(GoldenRatio), -log(5) / 2),
        (Sum(F(k) * F(n - k), (k, 0, n)) / (n * F(n)), 1 / sqrt(5)),
        (Sum(1 / k, (k, 1, n)) - log(n), sp.EulerGamma),
        ((1 + x / n) ** n, sp.exp(x)),
    ],
    ids=str,
)
def test_limits(expr, right):
    assert doit(Limit(expr, n, oo)) == right


@pytest.mark.parametrize(
    "expr",
    [
        Limit(sp.bell(n) / 2**n, n, oo),
        Limit(CFinite("G", [2, 1], [0, 1])(n) / factorial(n), n, oo),
        Product(1 + 1 / L(k), (k, 1, oo)),
        Integral(L(x), (x, 0, 1)),
    ],
    ids=str,
)
def test_what_has_no_value_or_is_not_understood_stays(expr):
    assert doit(expr) == expr


@pytest.mark.parametrize(
    ("expr", "right"),
    [
        (Sum(1 / (k * (k + 1) * (2 * k + 1)), (k, 1, oo)), 3 - 4 * log(2)),
        (Sum(k ** (-3 * HALF), (k, 1, oo)), sp.zeta(3 * HALF)),
        (Sum(1 / (k**2 + 1), (k, -oo, oo)), pi / sp.tanh(pi)),
        (Sum(1 / k, (k, 1, oo)), oo),
        (Sum(1 / k, (k, 1, 2100)), sp.harmonic(2100)),
        (Sum(f(k + 1) - f(k), (k, 0, n)), f(n + 1) - f(0)),
        (Sum(1 / k**2, (k, 1000, oo)), pi**2 / 6 - sp.harmonic(999, 2)),
        (Sum(f(x).diff(x) / k, (k, 1, n)), f(x).diff(x) * sp.harmonic(n)),
        (Sum(1 / (k**2 + 10**4), (k, 0, oo)), sp.Rational(1, 20_000) + pi / (200 * sp.tanh(100 * pi))),
        (Sum(sp.Rational(999, 1000) ** k / k**2, (k, 1, oo)), sp.polylog(2, sp.Rational(999, 1000))),
        (Sum(k ** sp.Rational(-1001, 1000), (k, 1, oo)), sp.zeta(sp.Rational(1001, 1000))),
        (Product(x ** F(k), (k, 0, n)), x ** (F(n + 2) - 1)),
        (Product(k, (k, 1, N)), factorial(N)),
        (Product(2 ** F(k), (k, 1, n)), 2 ** (F(n + 2) - 1)),
        (Integral(sp.exp(-(x**2)), (x, -oo, oo)), sqrt(pi)),
        (Integral(Sum(x**k / k, (k, 1, oo)), (x, 0, HALF)), HALF - log(2) / 2),
    ],
    ids=lambda value: str(value)[:40] if value.has(Sum, Product, Integral) else "",
)
def test_right_answers_are_kept(expr, right):
    assert doit(expr) == right


@pytest.mark.parametrize(
    ("total", "right"),
    [
        (Sum(log(k + 1) / (k + 1) - log(k) / k, (k, 2, oo)), -log(2) / 2),
        (Sum(1 / (k * (k + sqrt(2))), (k, 1, oo)), (sp.digamma(1 + sqrt(2)) + sp.EulerGamma) / sqrt(2)),
    ],
)
def test_a_series_is_right_or_stays(total, right):
    answer = doit(total)
    assert answer == total or abs(sp.N(answer - right)) < 1e-12


COLUMN = Sum(x**k * C(k, m), (k, 0, N))


@pytest.mark.parametrize(
    ("expr", "point", "right"),
    [
        (COLUMN, {x: HALF, m: 3, N: 5}, sp.Rational(11, 16)),
        (sp.Subs(COLUMN, x, HALF), {m: 3, N: 5}, sp.Rational(11, 16)),
        (sp.Derivative(COLUMN, x), {x: 1, m: 3, N: 4}, 19),
        (Integral(COLUMN, (x, 0, 1)), {m: 3, N: 4}, sp.Rational(21, 20)),
        (Sum((-1) ** k * C(4 - n, k), (k, 0, n - 4)), {n: 4}, 1),
        (Sum(k * factorial(k), (k, 0, n)), {n: -1}, 0),
        (Sum((x - y) ** k / (k + 1) ** 2, (k, 0, oo)), {x: 3, y: 3}, 1),
        (Sum(x**k / (k + 1) ** 2, (k, 0, oo)), {x: 0}, 1),
    ],
    ids=str,
)
def test_values_at_which_sympys_formula_fails(expr, point, right):
    assert doit(doit(expr).subs(point)) == right


@pytest.mark.parametrize(
    ("expr", "exceptional", "general", "right"),
    [
        (Sum((-1) ** k * C(x**2 - 2, k), (k, 0, n)), {x: sqrt(2), n: 3}, {x: 3, n: 2}, 1 - 7 + 21),
        (Product((x**2 - 2) * k + 1, (k, 1, n)), {x: sqrt(2), n: 3}, {x: 2, n: 3}, 3 * 5 * 7),
        (Product(sp.sin(x) * k + 1, (k, 1, n)), {x: pi, n: 3}, {x: pi / 2, n: 3}, 2 * 3 * 4),
        (Product((m - 2) * k + 1, (k, 1, n)), {m: 2, n: 3}, {m: 4, n: 3}, 3 * 5 * 7),
        (Sum(C(2 * k, k) * (x - 7) ** k / (k + 1), (k, 0, oo)), {x: 7}, {x: 7 + HALF**2 * 3 / 4}, sp.Rational(4, 3)),
    ],
    ids=str,
)
def test_a_formula_is_kept_beside_the_zeros_of_its_denominators(expr, exceptional, general, right):
    answer = doit(expr)
    assert doit(answer.subs(exceptional)) == 1
    assert answer.subs(general) == right


def test_the_derivative_of_a_power_does_not_divide_by_its_base():
    answer = doit(sp.Derivative(Sum(x**k, (k, 0, n)), x))
    assert not answer.has(Sum)
    assert answer.subs({x: 0, n: 3}) == 1


def test_a_series_that_barely_diverges_gets_no_finite_value():
    series = Sum(k ** sp.Rational(-999, 1000), (k, 1, oo))
    assert doit(series) in (series, oo)


def test_an_answer_in_lerchs_function_is_checked():
    answer = doit(Sum((-1) ** k / ((k + 3) * (k + 4)), (k, 1, n + 1)))
    assert abs(sp.N(answer.subs(n, 1)) - (-sp.Rational(1, 20) + sp.Rational(1, 30))) < 1e-12
    assert answer.has(sp.lerchphi)


@pytest.mark.parametrize("seed", range(14))
def test_random_sums_against_their_terms(seed):
    chance = random.Random(seed)
    shift = chance.randint(1, 3)
    weight = [1, k, (-1) ** k, x**k][seed % 4]
    binomials = [C(k, m), C(shift - n, k), C(k + m, k), C(2 * k, k) / 4**k]
    core = [*binomials, factorial(k + shift), 1 / factorial(k), 1 / ((k + shift) * (k + shift + 1))][seed % 7]
    lower, upper = chance.randint(0, 2), n + chance.randint(-3, 1)
    answer = doit(Sum(weight * core, (k, lower, upper)))
    for count, column in itertools.product((0, 1, 4, 7), (-3, 0, 4) if core.has(m) else (0,)):
        point = {n: lower + count - 1 - (upper - n), m: column, x: sp.Rational(2, 7)}
        terms = [(weight * core).subs(k, lower + i).subs(point) for i in range(count)]
        assert abs(sp.N(doit(answer.subs(point)) - sp.Add(*terms), 25, maxn=25)) < 1e-15


def test_prove_names_a_limit_over_the_reals_as_what_it_cannot_do():
    with pytest.raises(UnsupportedError, match="only as an integer tends to oo"):
        prove(Limit(sp.sin(x) / x, x, 0), 1)


def test_guess_ends_on_endless_input():
    for endless in (sp.sequence(n**2, (n, 0, oo)), RecursiveSeq(f(n - 1) + f(n - 2), f(n), n, [0, 1])):
        with pytest.raises(InvalidInputError, match="slice"):
            guess(endless)
    for endless in (itertools.count(), (2**2**i for i in itertools.count()), sp.Range(oo)):
        with pytest.raises(LimitError, match="no end"):
            guess(endless)
    assert guess(sp.sequence(n**2, (n, 0, 9))).signature == guess(i**2 for i in range(10)).signature == (3, -3, 1)
