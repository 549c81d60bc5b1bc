"""Certificates: true ones verify, and no change that makes one false survives."""

import json
from fractions import Fraction
from math import prod

import pytest
import sympy as sp
from direct import LATE, A, F, G, K, L, N, W, j, m, n, step, x
from documents import changed, places

from cfinite_algebra import CertificateError, CFinite, CFiniteError, derive, verify

WORDS = CFinite("G", [A, 0, -1], [1, A, A**2])


@pytest.mark.parametrize("form", ["short", "window", "powers", "linear", "binet"])
@pytest.mark.parametrize("summand", [F(j) ** 4, j * F(j) * G(n - j), K(j) * L(2 * j + m), x**j * F(j)], ids=str)
def test_every_form_is_certified(summand, form):
    assert verify(json.dumps(derive(summand, (j, 0, n), form=form).certificate())).startswith("sum(")


@pytest.mark.parametrize(
    "arguments",
    [
        (W(j) ** 2, (j, m, n)),
        (W(j) ** 2, j),
        (j * F(j) / n, (j, 1, n)),
        (sp.sin(j * x) * sp.Mod(j, 2), (j, 0, n)),
        (F(j) / sp.GoldenRatio**j, (j, 0, n)),
        (F(j), (j, 9, 2)),
    ],
    ids=str,
)
def test_other_sums(arguments):
    assert "for all integer indices" in verify(derive(*arguments, method="sampling").certificate())


def test_the_statement_is_the_printed_form_and_covers_each_case():
    assert (
        verify(derive(F(j) ** 2, (j, 0, n)).certificate()).splitlines()[0]
        == "sum(fibonacci(j)^2, j=0..n) = fibonacci(n)*fibonacci(n + 1)"
    )
    assert verify(derive(WORDS(j) ** 2, (j, 0, n - 1)).certificate()).count("sum(") == 3


@pytest.mark.parametrize("summand", [F(j) ** 3, j * F(j) * G(n - j), 2**j * L(j + m)], ids=str)
def test_changing_any_number_breaks_it_or_leaves_it_true(summand):
    """The few changes that survive are checked here by adding the terms."""

    def evaluate(tree, statement, point):
        if isinstance(tree, str):
            return Fraction(tree)
        if tree[0] == "symbol":
            return point[tree[1]]
        if tree[0] == "term":
            rule = statement["sequences"][tree[1]]
            signature, initial = ([sp.Rational(c) for c in rule[key]] for key in ("signature", "initial"))
            return Fraction(str(step(signature, initial, int(evaluate(tree[2], statement, point)) - rule["start"])))
        parts = [part if isinstance(part, int) else evaluate(part, statement, point) for part in tree[1:]]
        return sum(parts) if tree[0] == "+" else prod(parts) if tree[0] == "*" else parts[0] ** int(parts[1])

    document, rejected = derive(summand, (j, 1, n)).certificate(), 0
    for path, leaf in places(document):
        if isinstance(leaf, int) or (isinstance(leaf, str) and leaf.lstrip("-")[:1].isdigit()):
            forged = changed(document, path, leaf + 1 if isinstance(leaf, int) else str(Fraction(leaf) + 1))
            try:
                verify(forged)
            except CertificateError:
                rejected += 1
                continue
            (statement,) = forged["statements"]
            for size in range(6):
                point = {"n": size, "m": 2}
                lower, upper = (int(evaluate(end, statement, point)) for end in statement["limits"])
                total = sum(
                    evaluate(statement["summand"], statement, point | {"j": t}) for t in range(lower, upper + 1)
                )
                assert total == evaluate(statement["closed"], statement, point), path
    assert rejected > 15


def test_a_dropped_or_impossible_condition_is_rejected():
    document = derive(x**j * F(j), (j, 0, n)).certificate()
    for conditions in ([], [["symbol", "x"]], ["0"]):
        with pytest.raises(CertificateError, match="condition"):
            verify(changed(document, ("statements", 0, "nonzero"), conditions))


def test_an_error_that_shows_only_far_out_is_rejected():
    document = derive(F(j), (j, 0, n)).certificate()
    far = ["*", *(["+", ["symbol", "n"], str(-t)] for t in range(-5, 60))]
    with pytest.raises(CertificateError, match="sides differ"):
        verify(changed(document, ("statements", 0, "closed"), ["+", document["statements"][0]["closed"], far]))


def test_an_antidifference_with_a_pole_is_rejected():
    document = derive(F(j), (j, 0, n)).certificate()
    gap = ["+", ["symbol", "j"], "-3"]
    forged = ["*", document["statements"][0]["antidifference"], gap, ["^", gap, -1]]
    with pytest.raises(CertificateError, match="varies"):
        verify(changed(document, ("statements", 0, "antidifference"), forged))


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda d: json.dumps(d)[:-9], "not JSON"),
        (lambda d: "[" * 100_000, "not JSON"),
        (lambda d: [d], "not a certificate"),
        (lambda d: d | {"version": 4}, "unknown certificate version 4"),
        (lambda d: d | {"version": "1"}, "version must be an integer"),
        (lambda d: d | {"statements": []}, "not empty"),
        (lambda d: d | {"claim": "anything"}, "exactly the fields"),
        (lambda d: changed(d, ("statements", 0, "closed"), "__import__('os')"), "not a formula"),
        (lambda d: changed(d, ("statements", 0, "closed"), ["^", "9", 9**9]), "limit"),
        (lambda d: changed(d, ("statements", 0, "variable"), "j\nverified"), "not a name"),
    ],
)
def test_damage_gets_a_clear_message(damage, cause):
    with pytest.raises(CFiniteError, match=cause):
        verify(damage(derive(F(j), (j, 0, n)).certificate()))


@pytest.mark.parametrize(
    "arguments",
    [
        (LATE(j), (j, 0, N)),
        (F(j) / 2**j, (j, 0, sp.oo)),
        (sp.binomial(N, j), (j, 0, N)),
        (F(m * j), (j, 0, n)),
        (F(j), (j, 0, m), (m, 0, n)),
    ],
    ids=str,
)
def test_the_wider_kinds_are_in_version_2(arguments):
    assert derive(*arguments).certificate()["version"] == 2
