"""The cross-checks pass right answers, fail wrong ones, and say why they skip."""

import pytest
import sympy as sp
from direct import LATE, A, F, G, K, N, W, j, k, m, n, x

from cfinite_algebra import CFinite, derive
from cfinite_algebra.forms import formula
from cfinite_algebra.sums import construction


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
    ],
    ids=str,
)
def test_both_checks_pass(arguments):
    assert statuses(derive(*arguments)) == {"sampling": "passed", "mpmath": "passed"}


def test_the_sampling_solver_is_checked_by_the_construction():
    assert statuses(derive(F(j) ** 4, (j, 0, n), method="sampling")) == {"construction": "passed", "mpmath": "passed"}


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
    assert statuses(derivation) == {"sampling": "failed", "mpmath": "failed"}
    assert not derivation.check()


def test_a_fault_in_the_rewriting_is_caught(monkeypatch):
    honest = formula.shortest

    def faulty(*arguments):
        value, expr, means = honest(*arguments)
        return value, expr + n / 10**30, means

    monkeypatch.setattr(formula, "shortest", faulty)
    assert statuses(derive(F(j), (j, 0, n))) == {"sampling": "failed", "mpmath": "failed"}
    assert statuses(derive(sp.binomial(n, j), (j, 0, n)))["direct summation"] == "failed"
