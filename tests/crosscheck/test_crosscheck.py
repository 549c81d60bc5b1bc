"""The cross-checks pass right answers, fail wrong ones, and say why they skip."""

import mpmath
import pytest
import sympy as sp
from direct import LATE, A, F, G, K, N, W, j, k, m, n, x

from cfinite_algebra import CFinite, derive, limits
from cfinite_algebra.budget import require
from cfinite_algebra.crosscheck import crosscheck
from cfinite_algebra.crosscheck.polyroots import approximate_roots
from cfinite_algebra.simplify import formula
from cfinite_algebra.sums.greene_wilf import construction

ALL_FAILED = dict.fromkeys(["sampling", "mpmath", "direct summation"], "failed")


def statuses(derivation):
    return {check.name: check.status for check in derivation.check()}


@pytest.mark.parametrize(
    "arguments",
    [
        (F(j) ** 4, (j, 0, n)),
        (j**2 * K(j) * K(n - 2 * j), (j, 1, n)),
        (W(j) ** 2, (j, 0, n - 1)),
        (G(j + m) * x**j, (j, m, n)),
        (W(j) * j, j),
        (CFinite("G", [A, 0, -1], [1, A, A**2])(j) ** 2, (j, 0, n)),
        (F(j) * x**j, (j, 0, sp.oo)),
        (F(m * j) ** 2, (j, 0, n)),
        (sp.sin(j) * F(j), (j, 0, n)),
        (F(j) / sp.GoldenRatio**j, (j, 0, n)),
        (F(j) ** 30, (j, 9, 2)),
        (3**j * F(j), (j, -sp.oo, n)),
        ((1 - sp.Rational(1, 10**70)) ** j, (j, 0, sp.oo)),
        (j * (1 + sp.Rational(1, 10**70)) ** j, (j, 0, n)),
    ],
    ids=str,
)
def test_all_checks_pass(arguments):
    assert statuses(derive(*arguments)) == dict.fromkeys(["sampling", "mpmath", "direct summation"], "passed")


def test_the_sampling_solver_is_checked_by_the_construction():
    found = statuses(derive(F(j) ** 4, (j, 0, n), method="sampling"))
    assert found == dict.fromkeys(["construction", "mpmath", "direct summation"], "passed")


@pytest.mark.parametrize(
    "arguments",
    [
        (LATE(j) * LATE(N - j), (j, 0, N)),
        (F(k) * j, (k, 0, j), (j, 0, n)),
        (sp.binomial(n, j) * G(j), (j, 0, n)),
        (F(j) ** 200, (j, 0, n)),
    ],
    ids=str,
)
def test_a_skip_has_a_reason_and_direct_summation_steps_in(arguments):
    report = derive(*arguments, form="window").check()
    assert report
    assert any(check.status == "skipped" and len(check.detail) > 10 for check in report)
    assert ("direct summation", "passed") in [check[:2] for check in report]


def test_a_fault_in_the_construction_is_caught(monkeypatch):
    honest = construction.pole_expansion
    monkeypatch.setattr(construction, "pole_expansion", lambda a, s: [c * (1 + s) for c in honest(a, s)])
    derivation = derive(j * F(j), (j, 0, n))
    assert statuses(derivation) == ALL_FAILED
    assert not derivation.check()


def test_a_fault_in_the_rewriting_is_caught(monkeypatch):
    honest = formula.shortest

    def faulty(*arguments):
        option, expr = honest(*arguments)
        return option, expr + n / 10**30

    monkeypatch.setattr(formula, "shortest", faulty)
    assert statuses(derive(F(j), (j, 0, n))) == ALL_FAILED
    assert statuses(derive(sp.binomial(n, j), (j, 0, n)))["direct summation"] == "failed"


@pytest.mark.parametrize(
    "ratio",
    [1 - sp.Rational(1, 10**700), sp.cos(sp.Rational(1, 10**40)), -1 + sp.Rational(1, 10**90)],
    ids=["rational", "transcendental", "negative"],
)
@pytest.mark.parametrize("upper", [n, sp.oo], ids=str)
def test_a_ratio_next_to_the_unit_circle_fails_no_check(ratio, upper):
    assert derive(j * ratio**j, (j, 0, upper)).check()


def test_a_limit_is_reported_without_its_advice(monkeypatch):
    monkeypatch.setattr(crosscheck, "by_roots", lambda record: require("order", 99, "the order; raise it"))
    with limits(order=50):
        details = {check.name: check.detail for check in derive(F(j), (j, 0, n)).check()}
    assert details["mpmath"] == "the order; raise it is 99, over the limit order=50"


def linear_root(ascending):
    return [-mpmath.mpf(ascending[0]) / ascending[1]]


class Descending:
    """The calling convention of mpmath 1.3."""

    prec = 53

    def polyroots(self, coeffs, maxsteps=50, extraprec=10):
        return linear_root(coeffs[::-1])


class Deprecating(Descending):
    """That of 1.4, which warns unless the order is stated."""

    def polyroots(self, coeffs, maxsteps=50, extraprec=10, asc=None):
        assert asc is not None
        return linear_root(coeffs if asc else coeffs[::-1])


class Ascending(Descending):
    """That of 1.5."""

    def polyroots(self, coeffs, maxsteps=50, extraprec=10, asc=True):
        return linear_root(coeffs if asc else coeffs[::-1])


@pytest.mark.parametrize("context", [Descending(), Deprecating(), Ascending(), mpmath.mp])
def test_roots_are_found_whatever_order_mpmath_expects(context):
    assert approximate_roots(context, [-6, 2]) == [3]
