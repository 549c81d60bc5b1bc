"""Direct summation for series of quotients, binomials and cases: right answers pass, and corrupted ones are caught."""

from dataclasses import replace

import pytest
import sympy as sp
from direct import A, B, F, G, L, N, j, k, m, n, x
from enclosed import assert_encloses, evaluated

from cfinite_algebra import CFinite, UnsupportedError, derive
from cfinite_algebra.crosscheck.direct import by_adding
from cfinite_algebra.crosscheck.intervals import Divergent, Undefined

R, Sum, oo, fac, C = sp.Rational, sp.Sum, sp.oo, sp.factorial, sp.binomial
U = CFinite("U", [A, B], [0, 1])


@pytest.mark.parametrize(
    ("term", "lower", "classical"),
    [
        (1 / fac(k), -3, sp.E),
        ((-30) ** k / sp.gamma(k + 1) + 2**-k, 0, sp.exp(-30) + 2),
        ((-1) ** k / k, 1, -sp.log(2)),
        (1 / k**2, 1, sp.pi**2 / 6),
        (1 / (k**2 + 1), 0, (1 + sp.pi * sp.cosh(sp.pi) / sp.sinh(sp.pi)) / 2),
        (sp.sin(k) / k, 1, (sp.pi - 1) / 2),
        (k * (-1) ** k / ((k + 1) * (k + 2)), 0, 2 - 3 * sp.log(2)),
        (1 / (k + 1000) - 1 / (k + 1001), 0, R(1, 1000)),
        (F(k + 1) / F(k) - F(k + 2) / F(k + 1), 1, 1 - sp.GoldenRatio),
        (C(n + k, k) / 3**k, 0, R(3, 2) ** 4),
        (fac(n) / (fac(k) * fac(n - k)), 0, 8),
        (sp.Min(k, n) / 2**k, 0, R(7, 4)),
        (sp.Heaviside(n - k) * 2**k, 0, 11),
        (2 ** sp.floor(k / 2) / 2**k, 0, 3),
        ((-1) ** C(k, 2) / (k + 1), 0, sp.pi / 4 + sp.log(2) / 2),
    ],
    ids=str,
)
def test_enclosures(term, lower, classical):
    assert_encloses(evaluated(Sum(term, (k, lower, oo)), {n: sp.Integer(3)}), classical)


def test_cases_in_a_long_range():
    assert evaluated(Sum(abs(k - 10**6), (k, 0, 3 * 10**6))) == int(C(10**6 + 1, 2) + C(2 * 10**6 + 1, 2))


@pytest.mark.parametrize(
    ("term", "outcome"),
    [
        (1 / k, Divergent),
        ((1 + (-1) ** k) / k, Divergent),
        (k * (-1) ** k / (k + 1), Divergent),
        (F(k) / k**2, Divergent),
        (1 / ((k - 100) * 2**k), Undefined),
        (1 / (F(k) - F(60)), Undefined),
    ],
    ids=str,
)
def test_no_value(term, outcome):
    with pytest.raises(outcome):
        evaluated(Sum(term, (k, 1, oo)))


@pytest.mark.parametrize(
    "arguments",
    [
        (G(k) / fac(k), (k, 0, oo)),
        (x**k / fac(2 * k + 1), (k, 0, oo)),
        (L(k) / (k * 2**k), (k, 1, oo)),
        ((-1) ** k / (3 * k + 1), (k, 0, oo)),
        (1 / ((4 * k + 1) * (4 * k + 3)), (k, 0, oo)),
        (1 / (F(2 * k + 1) + 1), (k, 0, oo)),
        ((2 * k + 1) / (k * (k + 1)) ** 2, (k, 1, oo)),
        (1 / (F(k) * F(k + 2)), (k, 1, n)),
        ((-B) ** k / (U(k) * U(k + 1)), (k, 1, n)),
        (C(n - k, k), (k, 0, sp.floor(n / 2))),
        (C(N + k, 2 * k), (k, 0, oo)),
        (C(N + k, k) * x**k, (k, 0, oo)),
        (abs(k - m), (k, 0, N)),
        (F(abs(k - m)) / 2**k, (k, 0, oo)),
        (sp.KroneckerDelta(k, m) * F(k), (k, 0, oo)),
        (sp.Mod(F(k), 3) / 2**k, (k, 0, oo)),
        (sp.Piecewise((F(k), sp.Eq(sp.Mod(k, 3), 0)), (1, True)) / 2**k, (k, 0, oo)),
        (F(sp.floor(k / 2)) / 2**k, (k, 0, oo)),
    ],
    ids=str,
)
def test_an_answer_passes_and_a_slightly_wrong_one_fails(arguments):
    derivation = derive(*arguments)
    report = derivation.check()
    assert report
    assert list(report)[-1].status == "passed"
    assert "numerical" not in list(report)[-1].detail
    wrong = sp.piecewise_fold(derivation.result + R(1, 10**25))
    assert not by_adding(replace(derivation._record, merged=wrong))[0]


@pytest.mark.parametrize(
    ("term", "conditions"),
    [
        (x**k / k, [abs(x) <= 1]),
        (x**k / k, [sp.Ne(x, 1)]),
        (k * x**k / (k + 1), [abs(x) <= 1, sp.Ne(x, 0), sp.Ne(x, 1)]),
    ],
    ids=str,
)
def test_conditions_that_are_too_wide_are_caught(term, conditions):
    record = derive(term, (k, 1, oo))._record
    agrees, detail = by_adding(replace(record, conditions=tuple(conditions)))
    assert not agrees
    assert "diverges" in detail


def test_an_indefinite_sum_claims_nothing_at_its_own_pole():
    assert derive(1 / (F(k) * F(k + 2)), k).check()


def test_a_series_without_a_bound_is_only_numerical_and_never_fails():
    nested = derive(C(k, j) * F(j) / fac(k), (j, 0, k), (k, 0, oo))._record
    assert "only numerical" in by_adding(nested)[1]
    with pytest.raises(UnsupportedError, match="prove nothing"):
        by_adding(replace(nested, merged=nested.result + 1))
