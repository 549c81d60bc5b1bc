"""Series with a factorial or linear factors in the denominator, against their terms added up and classical values."""

import contextlib
import random

import pytest
import sympy as sp
from direct import LATE, MP, A, B, F, G, K, L, W, chosen_branch, j, k, m, n, numeric, value, x, y

from cfinite_algebra import (
    CFinite,
    DivergenceError,
    LimitError,
    UndefinedTermError,
    UnsupportedError,
    derive,
    doit,
    prove,
    summation,
)
from cfinite_algebra.options import FORMS

R, oo, fac, log, pi = sp.Rational, sp.oo, sp.factorial, sp.log, sp.pi
phi = sp.GoldenRatio
POINT = {x: R(-1, 7), y: R(1, 3), A: R(1, 5), B: R(1, 50), m: sp.Integer(2), n: sp.Integer(3)}


def closed_value(answer, point):
    branch = chosen_branch(answer, point)
    assert not branch.has(sp.Sum)
    return numeric(sp.sympify(value(branch, point)))


def assert_series(term, lower, point=POINT, count=45, **options):
    """The terms must be negligible after ``count`` of them."""
    answer = summation(term, (k, lower, oo), **options)
    first = int(value(sp.sympify(lower), point))
    added = MP.fsum(numeric(value(term, point | {k: place})) for place in range(first, first + count))
    assert abs(closed_value(answer, point) - added) < 1e-15, answer
    return answer


@pytest.mark.parametrize(
    ("term", "lower"),
    [
        (F(k) * x**k / fac(k), 0),
        (k**3 * K(k) / fac(k + 1), 4),
        (F(k) * x**k / fac(2 * k + 1), 0),
        (x**k / fac(3 * k + 1), 0),
        (L(k) / sp.gamma(k + 3), -2),
        (F(k) / ((k + 2) * fac(k)), 0),
        (G(k) * x**k / fac(k), 1),
        (LATE(k) * x**k / fac(k), 0),
        (CFinite("U", [A, B], [0, 1])(k) / fac(k), 0),
        (sp.chebyshevu(k, y) * x**k / fac(k), 0),
        (sp.sin(k * y) / fac(k), 0),
        (F(k + n) / fac(k) + 7**-k, 0),
        (F(k) * x**k / fac(k - m), m),
        (F(m * k) * x**k / fac(k), 0),
        (sp.Sum(F(j) * x**k / fac(k), (j, 0, k)), 0),
        (F(k) * x**k / k, 1),
        (k**2 * L(k) * x**k / (k + 3), -2),
        (F(k) * x**k / (2 * k - 3), 0),
        (LATE(k) * x**k / (k * (k + 1)), 1),
        (x**k / (4 * k + 1), 0),
        (sp.tribonacci(k) * x**k / k, 1),
        (sp.chebyshevt(k, y) * x**k / k, 1),
        ((sp.I * x) ** k * F(k) / (k * 2**k + 2**k), 0),
    ],
    ids=str,
)
def test_the_value_is_that_of_the_added_terms(term, lower):
    assert_series(term, lower)


def test_random_series():
    chance = random.Random(3)
    factors = [1, k, k**2, F(k), L(2 * k + 1), K(k), LATE(k), (-1) ** k, sp.Mod(k, 3), sp.cos(pi * k / 2), G(k)]
    for _ in range(14):
        a, b = chance.randint(1, 3), chance.randint(1, 4)
        bottom = chance.choice([fac(a * k + b - 1), a * k + b, (a * k + b) * (k + 5), (k + b + 1) * fac(k)])
        term = chance.choice(factors) * chance.choice(factors[:8]) * (x / 8) ** k / bottom
        assert_series(term, chance.randint(0, 3), count=35, form=chance.choice(FORMS))


@pytest.mark.parametrize(
    ("term", "lower", "classical"),
    [
        ((-1) ** k / k, 1, -log(2)),
        ((-1) ** k / (2 * k + 1), 0, pi / 4),
        (1 / (k * (k + 1)), 1, 1),
        (1 / k - 1 / (k + 1), 1, 1),
        (1 / ((2 * k + 1) * (2 * k + 2)), 0, log(2)),
        (1 / ((4 * k + 1) * (4 * k + 3)), 0, pi / 8),
        (1 / (k * (k + 1) * (k + 2)), 3, R(1, 24)),
        (sp.sin(k) / k, 1, (pi - 1) / 2),
        (sp.I**k / k, 1, -log(1 - sp.I)),
        (k * (-1) ** k / ((k + 1) * (k + 2)), 0, 2 - 3 * log(2)),
        ((-1) ** k * F(k) / (phi**k * k), 1, (log(1 - phi**-2) - log(2)) / sp.sqrt(5)),
    ],
    ids=str,
)
def test_roots_on_the_unit_circle(term, lower, classical):
    assert abs(numeric(summation(term, (k, lower, oo)) - classical)) < 1e-50


@pytest.mark.parametrize(
    "term",
    [
        1 / k,
        F(k) / k,
        (1 + (-1) ** k) / k,
        k * (-1) ** k / (k + 1),
        k / ((k + 1) * (k + 2)),
        F(k) / (phi**k * k),
        CFinite("s", [1, 1, 1, -1], [0, 0, 0, 1])(k) / k,  # two roots on the circle, one outside
        1 / k + 1 / fac(k),
    ],
    ids=str,
)
def test_divergence(term):
    with pytest.raises(DivergenceError):
        summation(term, (k, 1, oo))


def test_the_logarithm_of_three_roots_is_not_that_of_their_product():
    roots = [R(99, 100) * sp.exp(sp.I * angle) for angle in (R(1, 3), R(1, 4), R(1, 5))]
    rough = [sp.nsimplify(root.evalf(3), rational=True) for root in roots]
    answer = summation(sum(root**k for root in rough) / k, (k, 1, oo))
    right = -MP.fsum(MP.log(1 - numeric(root)) for root in rough)
    assert right.imag > MP.pi
    assert abs(closed_value(answer, {}) - right) < 1e-50


@pytest.mark.parametrize(
    ("term", "lower", "expected"),
    [
        (x ** (2 * k) / fac(2 * k), 0, sp.cosh(x)),
        ((-1) ** k * x ** (2 * k + 1) / fac(2 * k + 1), 0, sp.sin(x)),
        ((-1) ** k * x ** (2 * k + 1) / (2 * k + 1), 0, sp.atan(x)),
        (sp.cos(k * x) / fac(k), 0, sp.exp(sp.cos(x)) * sp.cos(sp.sin(x))),
        (sp.chebyshevt(k, x) * y**k / k, 1, -log(1 - 2 * x * y + y**2) / 2),
    ],
    ids=str,
)
def test_answers_are_in_the_customary_functions(term, lower, expected):
    assert summation(term, (k, lower, oo), conds="none") == expected


def test_exceptional_values_have_branches():
    answer = summation(x**k / (k * (k + 1)), (k, 1, oo))
    assert [answer.subs(x, place) for place in (0, 1, -1)] == [0, 1, 1 - 2 * log(2)]
    assert answer.subs(x, 2).has(sp.Sum)
    assert_series(sp.chebyshevu(k, y) * x**k / fac(k), 0, POINT | {y: sp.Integer(-1)})


def test_no_formula_is_given_where_roots_meet_on_the_circle():
    answer = summation(sp.chebyshevu(k, x) / (k + 1), (k, 0, oo))
    assert answer.subs(x, 0) == pi / 4
    assert answer.subs(x, -1).has(sp.Sum)


def test_unknown_initial_values():
    assert_series(W(k) / fac(k), 0, POINT | {W(0): 2, W(1): 7})


@pytest.mark.parametrize("term", [x**k / k**2, x**k / (k * fac(k)), x**k / (k + A), x**k / fac(k) ** 2], ids=str)
def test_series_of_other_functions_are_refused(term):
    with pytest.raises(UnsupportedError):
        summation(term, (k, 1, oo))


def test_a_pole_in_the_range_is_named():
    with pytest.raises(UndefinedTermError, match="divides by zero at k = 3"):
        summation(x**k / (k - 3), (k, 0, oo))


@pytest.mark.parametrize(
    ("term", "lower"),
    [
        (x**k / fac(k), 10**9),
        (1 / fac(10**6 * k), 0),
        (1 / fac(k + 10**9), 0),
        (x**k / ((k + 10**7) * fac(k)), 0),
        (x**k / (k + 5000), 0),
        (G(k) * (3**200 + 2) ** k / fac(k), 0),
    ],
    ids=str,
)
def test_oversized_series(term, lower):
    with pytest.raises(LimitError):
        summation(term, (k, lower, oo))


def test_doit_leaves_the_rest_to_sympy():
    assert doit(sp.Sum(1 / k, (k, 1, oo))) == oo
    assert doit(sp.Sum(1 / k**2, (k, 1, oo))) == pi**2 / 6
    assert doit(sp.Sum(F(k) / fac(k), (k, 0, oo))) == summation(F(k) / fac(k), (k, 0, oo), method="sampling")


def test_a_series_inside_a_finite_sum():
    answer = derive(F(j + k) / fac(k), (k, 0, oo), (j, 0, n)).result
    added = sp.Add(*(F(place + i) / fac(i) for place in range(4) for i in range(40)))
    assert abs(closed_value(answer, POINT) - numeric(added)) < 1e-25


@pytest.mark.parametrize(
    ("term", "lower", "right"),
    [
        (F(k) * x**k / fac(k), 0, (sp.exp(phi * x) - sp.exp((1 - phi) * x)) / sp.sqrt(5)),
        (sp.chebyshevt(k, x) * y**k / fac(k), 0, sp.exp(x * y) * sp.cosh(y * sp.sqrt(x**2 - 1))),
        (sp.chebyshevt(k, x) * y**k / k, 1, -log(1 - 2 * x * y + y**2) / 2),
        (sp.chebyshevt(k, x) * y**k / k, 1, log(1 / sp.sqrt(1 - 2 * x * y + y**2))),
        (x ** (2 * k + 1) / (2 * k + 1), 0, log((1 + x) / (1 - x)) / 2),
        (F(k) * x**k / k, 1, log((1 - (1 - phi) * x) / (1 - phi * x)) / sp.sqrt(5)),
        (F(k) / (k * 2**k), 1, 4 * log(phi) / sp.sqrt(5)),
    ],
    ids=str,
)
def test_identities_are_proved_and_their_doubles_refuted(term, lower, right):
    assert prove(sp.Sum(term, (k, lower, oo)), right)
    assert not prove(sp.Sum(term, (k, lower, oo)), 2 * right)


def test_an_identity_that_fails_on_another_branch_is_not_proved():
    right = -log((1 - x) ** 3) / 3
    place = R(9, 10) + R(2, 5) * sp.I
    assert abs(numeric(right.subs(x, place) + log(1 - place))) > 1
    with contextlib.suppress(UnsupportedError):
        assert not prove(sp.Sum(x**k / k, (k, 1, oo)), right)
