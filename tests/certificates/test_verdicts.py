"""Certificates of verdicts state the user's claim on the user's domain, or its failure at the counterexample."""

import json
import pickle

import pytest
import sympy as sp
from direct import LATE, A, B, F, L, N, W, j, k, m, n, x
from sympy import Abs, Piecewise, Product, Sum, atan, oo, pi, sqrt

from cfinite_algebra import CertificateError, CFinite, UnsupportedError, prove, verify

M = sp.Symbol("M", integer=True, positive=True)
ODD = sp.Symbol("o", odd=True)
P, U = CFinite("P", [2, 1], [0, 1]), CFinite("U", [A, B], [0, 1])
T, ROOT = sp.chebyshevt, sqrt(x**2 - 1)


def reciprocals(lower, upper):
    return Sum(1 / (F(k) * F(k + 2)), (k, lower, upper))


def closed(upper):
    return 1 - 1 / (F(upper + 1) * F(upper + 2))


TRUE = {
    "Cassini": (F(n + 1) * F(n - 1) - F(n) ** 2, (-1) ** n),
    "generic values": (W(m + n), W(m + 1) * U(n) + B * W(m) * U(n - 1)),
    "a product of integers": (F(2 * m * n), F(m * n) * L(m * n)),
    "parity": (F(n + ODD) - F(n - ODD), F(n) * L(ODD)),
    "a preperiod": (LATE(N + 5), LATE(N + 4) + LATE(N + 3)),
    "a binomial sum": (Sum(sp.binomial(N, j) * F(j), (j, 0, N)), F(2 * N)),
    "angles": (sp.sin(2 * n * x), 2 * sp.sin(n * x) * sp.cos(n * x)),
    "regions": (T(m, x) * T(n, x), (T(m + n, x) + T(Abs(m - n), x)) / 2),
    "a condition on a parameter": (Piecewise((F(n), x > 0), (F(n + 2) - F(n + 1), True)), F(n)),
    "residues": (F(sp.floor(n / 2) + sp.ceiling(n / 2)), F(n)),
    "a root": (T(n, x) + sp.chebyshevu(n - 1, x) * ROOT, (x + ROOT) ** n),
    "a power in an index": (L(2 ** (M + 1)), L(2**M) ** 2 - 2),
    "arctangents": (atan(1 / F(2 * M + 2)) + atan(1 / F(2 * M + 1)), atan(1 / F(2 * M))),
    "a series from a symbol": (Sum(F(k) / 3**k, (k, M, oo)), (3 * F(M) + F(M - 1)) * 3 ** (1 - M) / 5),
    "two series with one variable": (Sum(F(k) / 2**k, (k, 0, oo)), Sum(L(k) / 2**k, (k, 0, oo)) / 3),
    "induction": (reciprocals(1, N), closed(N)),
    "induction with poles below": (reciprocals(1, n), closed(n)),
    "undeclared integers": (Sum(1 / (F(B) * F(B + 2)), (B, 1, A)), closed(A)),
    "induction after a first value": (Sum((-B) ** k / (W(k) * W(k + 1)), (k, 1, N)), -B * U(N) / (W(1) * W(N + 1))),
    "two symbolic limits": (reciprocals(m, n), closed(n) - closed(m - 1)),
    "harmonic numbers": (Sum(sp.harmonic(k), (k, 1, N)), (N + 1) * sp.harmonic(N) - N),
    "a remainder that is always 0": (sp.Mod(F(4 * n), 3), 0),
    "a Taylor series": (Sum(L(k) / sp.factorial(k), (k, 0, oo)), sp.exp(sp.GoldenRatio) + sp.exp(1 - sp.GoldenRatio)),
    "a derivative": (sp.Derivative(T(n, x), x), n * sp.chebyshevu(n - 1, x)),
    "induction both ways": (Product(1 + L(k - 1) / L(k), (k, 1, n)), L(n + 1)),
    "induction in steps of 2": (reciprocals(1, ODD), closed(ODD)),
    "induction from a symbol": (reciprocals(M, M + N), closed(M + N) - closed(M - 1)),
    "induction with other sums": (Product(F(k), (k, 1, N)) * Product(L(k), (k, 1, N)), Product(F(2 * k), (k, 1, N))),
    "the limit in the terms": (Sum((-1) ** (k + 1) / k, (k, 1, 2 * N)), Sum(1 / (N + k), (k, 1, N))),
    "powers of two": (Sum(1 / F(2**k), (k, 0, M)), 3 - F(2**M - 1) / F(2**M)),
    "an infinite product": (Product(1 + 1 / F(2 * k), (k, 1, oo)), 1 + sqrt(5)),
    "a series of arctangents": (Sum(atan(1 / F(2 * k + 1)), (k, 0, oo)), pi / 2),
}
FALSE = {
    "plain": (F(2 * n), 2 * F(n)),
    "generic values": (W(n + 1), A * W(n)),
    "negative limits": (Sum(sp.binomial(n, j) * F(j), (j, 0, n)), F(2 * n)),
    "a base that is 0": (Sum(F(m) ** k, (k, 0, N)), F(m * N)),
    "an open sum": (reciprocals(1, N), closed(N) + 1),
    "a series": (Sum(F(k) / 3**k, (k, M, oo)), F(M)),
    "a series with a parameter": (Sum(F(k) * x**k, (k, 0, oo)), x / (1 + x - x**2)),
    "an infinite product": (Product(1 + 1 / F(2 * k), (k, 1, oo)), 3),
    "angles": (sp.sin(2 * n * x), 2 * sp.sin(n * x)),
    "a root": (T(n, x) - sp.chebyshevu(n - 1, x) * ROOT, (x + ROOT) ** n),
    "arctangents": (atan(2) + atan(3), -pi / 4),
    "a power in an index": (L(2 ** (N + 1)), L(2**N) ** 2 - 2),
}


@pytest.mark.parametrize("name", TRUE)
def test_a_true_verdict_is_certified_and_a_changed_one_is_not(name):
    certificate = prove(*TRUE[name]).certificate()
    assert verify(json.dumps(certificate))
    (statement,) = certificate["statements"]
    if "proposition" in statement:
        relation, left, right = statement["proposition"]
        assert (relation, statement["point"]) == ("==", None)
        statement["proposition"] = [relation, left, ["+", right, "1"]]
    else:
        assert statement["claim"] == ["equal"]
        statement["right"] = ["+", statement["right"], "1"]
    with pytest.raises(CertificateError):
        verify(certificate)


@pytest.mark.parametrize("name", FALSE)
def test_a_false_verdict_is_certified_at_its_counterexample(name):
    verdict = prove(*FALSE[name])
    certificate = verdict.certificate()
    assert verify(json.dumps(certificate))
    ((kind, point),) = (statement["claim"] for statement in certificate["statements"])
    assert kind == "differ"
    shared = {str(symbol): str(value) for symbol, value in verdict.counterexample.items() if str(symbol) in point}
    assert shared.items() <= point.items()
    assert shared or not verdict.counterexample


def domains(verdict):
    return [statement["domain"] for statement in verdict.certificate()["statements"]]


def test_the_statement_is_on_the_users_domain():
    sides = F(Abs(n - m)), F(n - m)
    assert domains(prove(*TRUE["Cassini"])) == [[]]
    assert domains(prove(*TRUE["parity"])) == [[["congruent", ["symbol", "o"], "1", 2]]]
    assert domains(prove(*TRUE["a condition on a parameter"])) == [[]]
    assert domains(prove(*TRUE["induction"])) == [[[">=", ["symbol", "N"], "0"]]]
    certificate = prove(*sides, where=m <= n).certificate()
    certificate["statements"][0]["domain"] = []
    with pytest.raises(CertificateError):
        verify(certificate)


def test_a_domain_with_alternatives_gets_a_statement_for_each():
    verdict = prove(Abs(n - 1) * Abs(n + 1), n**2 - 1, where=(n >= 1) | (n <= -1))
    assert len(domains(verdict)) == 2
    assert len(domains(prove(F(Abs(n)), F(n), where=Abs(n) > 5))) == 1


def test_a_half_line_without_values_is_left_out():
    """F(0) divides the terms from n = -1 down."""
    assert domains(prove(*TRUE["induction with poles below"])) == [[[">=", ["symbol", "n"], "0"]]]


def test_matrices_get_a_statement_for_each_entry_or_for_the_one_that_differs():
    power = sp.MatPow(sp.Matrix([[1, 1], [1, 0]]), n)
    right = sp.Matrix([[F(n + 1), F(n)], [F(n), F(n - 1)]])
    claims = [statement["claim"] for statement in prove(power, right).certificate()["statements"]]
    assert claims == [["equal"]] * 4
    (statement,) = prove(power, right + sp.Matrix([[0, 0], [n, 0]])).certificate()["statements"]
    assert statement["claim"][0] == "differ"


def test_a_pickled_verdict_has_the_same_certificate():
    verdict = prove(F(Abs(n)), F(n), where=n >= -1)
    assert pickle.loads(pickle.dumps(verdict)).certificate() == verdict.certificate()


@pytest.mark.parametrize(
    ("sides", "cause"),
    [
        ((x * sp.Mod(F(N + 4), F(N + 3)), x * F(N + 2)), "no certificate was found"),
        ((sp.Derivative(T(n, x), x), n), "no certificate was found"),
        ((sp.Derivative(sp.cos(x) * F(n), x), -sp.sin(x) * F(n)), r"a derivative by x of cos\(x\)"),
    ],
    ids=str,
)
def test_what_the_checker_cannot_follow_is_refused(sides, cause):
    verdict = prove(*sides)
    with pytest.raises(UnsupportedError, match=cause):
        verdict.certificate()


@pytest.mark.parametrize(
    ("identity", "status", "claims"),
    [
        ("F(2n) = F(n)L(n) = F(n+1)^2 - F(n-1)^2", 0, ["equal", "equal"]),
        ("F(abs(n-m)) = F(n-m) for n >= m", 0, ["equal"]),
        ("F(2n) = F(n)L(n) = F(n)^2", 1, ["equal", "differ"]),
    ],
)
def test_the_command_writes_a_statement_for_each_link(cfinite, tmp_path, identity, status, claims):
    path = tmp_path / "proof.json"
    assert cfinite("prove", identity, "--certificate", path)[0] == status
    assert [statement["claim"][0] for statement in json.loads(path.read_text())["statements"]] == claims
    assert cfinite("verify", path)[0] == 0


def test_the_command_prints_the_verdict_even_if_it_cannot_write_the_file(cfinite, tmp_path):
    status, output, error = cfinite("prove", "F(2n) = F(n)L(n)", "--certificate", tmp_path / "missing" / "proof.json")
    assert (status, output[:5]) == (2, "True:")
    assert "cannot write" in error
