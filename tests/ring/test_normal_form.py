"""What is read as a summand, and what is refused."""

import pytest
import sympy as sp
from direct import F, L, assert_sums, j, k, m, n, same, x, y

from cfinite_algebra import (
    CFinite,
    UnsupportedError,
    derive,
    doit,
    summation,
    verify,
)

PHI = sp.GoldenRatio
Sum, C, oo, Piecewise = sp.Sum, sp.binomial, sp.oo, sp.Piecewise
a = sp.IndexedBase("a")
UNKNOWN = [
    a[j],
    sp.chebyshevt(j, j),
    sp.fibonacci(j + 1, j + 1),
    sp.Array([1, 2, 3, 4])[j],
    sp.MatrixSymbol("M", 4, 4)[j, 0],
    sp.Integral(x**j, (x, 0, 1)),
    sp.Product(k + 1, (k, 0, j)),
    CFinite("w", [j], [1])(j),
    sp.sqrt(sp.exp(2 * sp.I * j / 3)),
    sp.sqrt(sp.exp(x * j)),
    Piecewise((1, j > x), (0, True)),
]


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


@pytest.mark.parametrize("summand", UNKNOWN, ids=str)
def test_what_is_not_understood_is_refused_and_doit_adds_it(summand):
    with pytest.raises(UnsupportedError):
        summation(summand, (j, 0, n))
    assert doit(Sum(summand, (j, 0, 3))) == sp.Add(*(summand.subs(j, i).doit() for i in range(4)))


def test_what_is_free_of_the_variable_is_a_constant():
    for constant in (a[m], sp.Product(j, (j, 1, m)), sp.Integral(sp.exp(-(x**2)), (x, 0, oo)), Sum(1 / j, (j, 1, m))):
        assert summation(constant * j, (j, 0, 3)).subs(m, 2).doit() == 6 * constant.subs(m, 2).doit()


def test_powers_merge_only_where_that_is_valid():
    r = sp.Symbol("r", positive=True)
    assert summation(sp.sqrt(x**y) - x ** (y / 2), (j, 0, 0)).subs({x: -1, y: 2}) == 2
    assert summation(sp.sqrt(x**2) - x, (j, 0, 1)).subs(x, -3) == 12
    plain = sp.Symbol("i")
    assert summation(sp.sqrt(r**plain), (plain, 0, 2)).subs(r, 4) == 7


@pytest.mark.parametrize(
    ("summand", "lower", "upper"),
    [(sp.sin(j), 0, 1000), (j * sp.cos(j + 700) ** 2, -300, 5), (C(100, j) * sp.sin(j) / 2**100, 0, 100)],
    ids=str,
)
def test_far_waves_stay_waves(summand, lower, upper):
    answer = summation(summand, (j, lower, upper))
    assert all(abs(power.exp) < 20 for power in answer.atoms(sp.Pow))
    assert float(answer) == pytest.approx(sum(float(summand.subs(j, i)) for i in range(lower, upper + 1)))


def test_the_sum_of_sines_is_in_its_last_terms_and_has_a_certificate():
    derivation = derive(sp.sin(j), (j, 0, 1000))
    assert derivation.result == sp.sin(500) * sp.sin(sp.Rational(1001, 2)) / sp.sin(sp.S.Half)
    assert verify(derive(sp.sin(j), (j, 0, 30)).certificate())
    assert verify(derive(sp.cos(x * j + 40 * x), (j, 0, n + 20)).certificate())


def test_a_threshold_in_a_second_symbol():
    assert summation(Piecewise((j, j < n), (0, True)), (j, 0, oo)).subs(n, 5) == 10
    assert doit(summation(Piecewise((1, j < m), (0, True)), (j, 0, n)).subs({m: 4, n: 9})) == 4


@pytest.mark.parametrize(
    ("summand", "cause"),
    [
        (Piecewise((1, j < 3)), "has no branch"),
        (Piecewise((j, sp.Symbol("b")), (0, True)), "cannot follow the condition b"),
        (Piecewise((1, j**2 > 4), (0, True)), "not linear with integer coefficients"),
        (C(j, x), "needs integer arguments"),
        (0 ** (j + x), "needs an integer exponent"),
        (0 ** (j * m), "cannot have a symbolic stride"),
        (sp.Mod(j, m), "fixed integer divisor"),
        (sp.floor(j * x), "integer linear argument"),
        (sp.RootSum(y**3 - y - 1, sp.Lambda(y, (y + 1) ** j)), "not a sum of powers of the root"),
        (sp.RootSum(y**3 - y - 1, sp.Lambda(y, y ** (j + x))), "not always an integer"),
    ],
    ids=str,
)
def test_a_known_function_outside_its_bounds_is_refused(summand, cause):
    with pytest.raises(UnsupportedError, match=cause):
        summation(summand, (j, 0, n))


@pytest.mark.parametrize(
    "summand",
    [
        sp.chebyshevt(j - n, x, evaluate=False),
        sp.chebyshevu(j - n, x, evaluate=False),
        C(j, -1, evaluate=False) + j,
        j * sp.sin(j * (x + 1) - j * x - j + 1),
        0**x * j,
    ],
    ids=str,
)
def test_terms_that_sympy_has_not_simplified(summand):
    assert_sums(summation(summand, (j, 0, n)), summand, (j, 0, n), x=(0, 1, 3))
