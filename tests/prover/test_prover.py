"""Deciding identities."""

import pytest
import sympy as sp
from direct import LATE, A, B, F, G, L, N, W, i, j, k, m, n, same, value, x

from cfinite_algebra import CFinite, UndefinedTermError, UnsupportedError, prove, summation

Sum, C = sp.Sum, sp.binomial
U = CFinite("U", [A, B], [0, 1])
E = W(1) ** 2 - W(0) * W(2)
ODD, EVEN = sp.Symbol("o", odd=True), sp.Symbol("e", even=True)

TRUE = {
    "Cassini": (F(n + 1) * F(n - 1) - F(n) ** 2, (-1) ** n),
    "Catalan": (F(n) ** 2 - F(n + m) * F(n - m), (-1) ** (n - m) * F(m) ** 2),
    "d'Ocagne": (F(m) * F(n + 1) - F(m + 1) * F(n), (-1) ** n * F(m - n)),
    "Vajda": (F(n + i) * F(n + j) - F(n) * F(n + i + j), (-1) ** n * F(i) * F(j)),
    "addition": (F(m + n), F(m) * F(n + 1) + F(m - 1) * F(n)),
    "generic Vajda": (W(n + i) * W(n + j) - W(n) * W(n + i + j), (-B) ** n * E * U(i) * U(j)),
    "generic addition": (W(m + n), U(m) * W(n + 1) + B * U(m - 1) * W(n)),
    "quotient": (F(2 * n) / F(n), L(n)),
    "zero where defined": ((1 + (-1) ** n) / (1 - (-1) ** n), 0),
    "Binet": (sp.sqrt(5) * F(n), sp.GoldenRatio**n - (1 - sp.GoldenRatio) ** n),
    "Chebyshev": (sp.chebyshevt(n, sp.cos(x)), sp.cos(n * x)),
    "composition": (L(m * n + 2 * m), L(m) * L(m * n + m) - (-1) ** m * L(m * n)),
    "odd": (Sum(F(k), (k, n - ODD - 1, n + ODD - 2)), F(n) * L(ODD)),
    "even": (F(EVEN + 1) * F(EVEN - 1), F(EVEN) ** 2 + 1),
    "sum": (Sum(F(j) ** 2, (j, 0, n)), F(n) * F(n + 1)),
    "nested": (Sum(Sum(F(j) * F(j + 1), (j, 1, k)), (k, 1, n)), F(n + 1) * F(n + 2) - sp.floor((n + 2) / 2)),
    "binomial": (Sum(C(2 * N, j) * F(2 * j), (j, 0, 2 * N)), 5**N * F(2 * N)),
    "binomial, stride": (Sum(C(N, j) * F(m - 1) ** j * F(m) ** (N - j) * F(N - j), (j, 0, N)), F(m * N)),
    "series": (Sum(F(j) * x**j, (j, 0, sp.oo)), x / (1 - x - x**2)),
    "stride": (Sum(F(m * j), (j, 0, n)) * (L(m) - 1 - (-1) ** m), F(m * n + m) - (-1) ** m * F(m * n) - F(m)),
    "waves": (Sum(sp.sin(n - j), (j, 0, n)), Sum(sp.sin(j), (j, 0, n))),
    "both sides of a threshold": (sp.Piecewise((F(n), n >= 0), (F(n + 2) - F(n + 1), True)), F(n)),
    "each variable in a denominator": (F(2 * m * n) / F(m) / F(n), F(m * n) * L(m * n) / F(m) / F(n)),
    "a closed form with waves": (Sum(x ** (2 * j) / sp.factorial(2 * j), (j, 0, sp.oo)), sp.cosh(x)),
    "a logarithm": (Sum(L(j) / (j * 2**j), (j, 1, sp.oo)), sp.log(4)),
    "a tail with poles before it": (Sum(1 / (F(j) * F(j + 2)), (j, n, sp.oo)), 1 / (F(n) * F(n + 1))),
    "an algebraic limit": (Sum((-1) ** (j + 1) / (F(j) * F(j + 1)), (j, 1, sp.oo)), 1 / sp.GoldenRatio),
    "a sloping binomial": (Sum(C(N - j, j), (j, 0, sp.floor(N / 2))), F(N + 1)),
    "a weight with a pole at 0": (Sum(N / (N - j) * C(N - j, j), (j, 0, sp.floor(N / 2))), L(N)),
    "late": (LATE(N + 5), LATE(N + 4) + LATE(N + 3)),
    "late, wherever defined": (LATE(n) * (LATE(n + 5) - LATE(n + 4) - LATE(n + 3)), 0),
}

FALSE = {
    "sign": (F(n + 1) * F(n - 1) - F(n) ** 2, (-1) ** (n + 1)),
    "parity": (Sum(F(k), (k, n - m - 1, n + m - 2)), F(n) * L(m)),
    "generic": (W(n + 1) ** 2 - W(n) * W(n + 2), B**n * E),
    "parameter": (Sum(x**j, (j, 0, n)), (x**n - 1) / (x - 1)),
    "pole at the first failure": (F(n) / n, 1),
    "only where tribonacci is defined": (sp.tribonacci(n - 20), sp.tribonacci(n - 21)),
    "late": (LATE(N + 3), LATE(N + 2) + LATE(N + 1)),
    "late, behind a pole": ((LATE(N + 2) - LATE(N + 1) - LATE(N)) / (N - 2), 0),
    "negative row": (Sum(C(n, j) * F(j), (j, 0, n)), F(2 * n)),
    "negative sloping row": (Sum(C(n + j, 2 * j), (j, 0, n)), F(2 * n + 1)),
    "only for odd strides": (Sum(F(m * j) ** 2, (j, 0, n)) * L(m), F(m * n) * F(m * n + m)),
    "one branch": (Sum(x**j, (j, 0, n)), sp.Piecewise(((x ** (n + 1) - 1) / (x - 1), sp.Ne(x, 1)), (n, True))),
    "positive": (F(sp.Symbol("q", integer=True, positive=True)), 1),
    "each variable in a denominator": (F(m * n) / F(n) / F(m), 1),
    "an even number that 6 does not divide": (sp.Mod(2**N, 6) * N, 0),
    "a square in an index": (F(n**2), F(n)),
    "a term in an exponent": (2 ** F(n), F(n)),
    "constants": (G(5), 217),
    "a threshold inside a sum": (Sum(sp.Piecewise((1, n > 3), (0, True)), (j, 0, n)), n + 1),
    "beyond a pole": (sp.Piecewise((0, n >= 0), (sp.floor(-n / 12) / (n + 11), True)), 0),
    "far below a threshold": (sp.Piecewise((0, n >= 0), (sp.floor(-n / 20), True)), 0),
    "late, beside a product of variables": ((LATE(N + 2) - LATE(N + 1) - LATE(N)) * F(m * n) * m * n, 0),
}


@pytest.mark.parametrize("name", TRUE)
def test_true_identities_explain_themselves(name):
    verdict = prove(*TRUE[name])
    assert verdict
    assert verdict.counterexample is None
    assert any(reason in str(verdict) for reason in ("order at most", "identical"))
    assert "QED" in verdict.explain()


@pytest.mark.parametrize("name", FALSE)
def test_counterexamples_are_real(name):
    verdict = prove(*FALSE[name])
    assert not verdict
    point = verdict.counterexample
    assert not same(*(value(sp.sympify(side), point) for side in FALSE[name]))
    assert all(abs(v) < 25 and (v > 0 or not s.is_positive) for s, v in point.items())


@pytest.mark.parametrize(
    "zero_at_first",
    [sp.floor(N / 1000), CFinite("z", [0] * 1000 + [1], [0] * 1000 + [1])(N), CFinite("z", [1], [0] * 1000 + [1])(N)],
    ids=["floor", "periodic", "late"],
)
def test_an_identity_that_first_fails_at_1000(zero_at_first):
    assert prove(F(N) + zero_at_first, F(N)).counterexample == {N: 1000}


def test_a_counterexample_lies_where_the_series_converges():
    verdict = prove(Sum(F(j) * x**j, (j, 0, sp.oo)), 1 / (1 - x - x**2))
    assert abs(verdict.counterexample[x]) < 0.61


@pytest.mark.parametrize(
    "summand", [W(j) ** 2, j * x**j, LATE(j) * LATE(N - j), x**j * ((-1) ** j + 2**j), LATE(j) * x**j], ids=str
)
def test_our_own_piecewise_answers(summand):
    assert prove(Sum(summand, (j, 0, N)), summation(summand, (j, 0, N)))


@pytest.mark.parametrize("side", [sp.factorial(n), sp.catalan(n), sp.log(F(n)), sp.Function("f")(n)], ids=str)
def test_outside_the_class_is_an_error_not_a_refutation(side):
    with pytest.raises(UnsupportedError):
        prove(side, F(n))


@pytest.mark.parametrize(
    ("sides", "cause"),
    [
        ((sp.sqrt(sp.exp(sp.I * sp.pi * x * n)) ** x, sp.exp(sp.I * sp.pi * x**2 * n / 2)), "branch cut"),
        ((Sum(sp.IndexedBase("a")[j * n], (j, 0, n)), n), "no recurrence"),
        ((sp.log(6), sp.log(2) + sp.log(3)), "differ as formulas"),
        ((Sum(C(n, j) * (n + 1), (j, 0, n)), sp.Piecewise(((n + 1) * 2**n, n >= 0), (0, True))), "where n <= -1"),
        ((LATE(2 * m + 3 * n + 5), LATE(2 * m + 3 * n + 4) + LATE(2 * m + 3 * n + 3)), "cannot decide the identity"),
    ],
    ids=str,
)
def test_what_cannot_be_decided_says_why(sides, cause):
    with pytest.raises(UnsupportedError, match=cause):
        prove(*sides)


@pytest.mark.parametrize(
    "sides",
    [
        (1 / (F(n + 2) - F(n + 1) - F(n)), 1),
        (1 / (F(n + 2) - F(n + 1) - F(n)), 1 / (F(n + 2) - F(n + 1) - F(n))),
        (1 / (1 + (-1) ** n), 1 / (1 - (-1) ** n)),
        (Sum(1 / F(j), (j, 0, N)), 7),
    ],
    ids=str,
)
def test_what_is_defined_nowhere_is_not_proved(sides):
    with pytest.raises(UndefinedTermError):
        prove(*sides)


def test_a_root_of_a_power_is_not_a_power():
    y = sp.Symbol("y")
    point = prove(sp.sqrt(x**y), x ** (y / 2)).counterexample
    assert sp.sqrt(point[x] ** point[y]) != point[x] ** (point[y] / 2)


def test_a_counterexample_meets_the_assumptions_and_avoids_the_poles():
    composite = sp.Symbol("c", composite=True)
    assert sp.sympify(prove(F(composite), 0).counterexample[composite]).is_composite
    point = prove(F(n) / (x - 2), 1 / (x - 2)).counterexample
    assert not same(value(F(n) / (x - 2), point), value(1 / (x - 2), point))


def test_a_verdict_in_short():
    assert repr(prove(F(n + 2), F(n + 1) + F(n))) == "<Verdict: proved>"
    assert repr(prove(F(N), N)) == "<Verdict: refuted at {N: 2}>"
