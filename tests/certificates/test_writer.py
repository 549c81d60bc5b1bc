"""What the writer of certificates keeps and refuses."""

import pytest
import sympy as sp
from direct import LATE, F, L, N, i, j, m, n, x

from cfinite_algebra import (
    CFinite,
    UnsupportedError,
    derive,
    verify,
)
from cfinite_algebra.export.formulas import FormulaWriter


@pytest.mark.parametrize(
    "atom", [sp.IndexedBase("a")[j], sp.Function("f")(j, m), sp.Integral(sp.exp(j**3), j)], ids=str
)
def test_the_writer_refuses_a_parameter_that_hides_the_variable(atom):
    with pytest.raises(UnsupportedError):
        FormulaWriter({m}, sp.Sum(atom, (j, 0, m))).constant(atom)


def test_the_writer_keeps_a_parameter_that_is_constant_in_the_sum():
    statement = verify(derive(F(j) / F(n), (j, 0, n)).certificate())
    assert "if {fibonacci(n)} != 0" in [line.strip() for line in statement.splitlines()]
    assert "{Integral(" in verify(derive(j * sp.Integral(sp.exp(j**3), (j, 0, 1)), (j, 0, n)).certificate())


@pytest.mark.parametrize(("condition", "test"), [(m > 0, "m >= 1"), (x > 0, "{x > 0} >= 1")], ids=str)
def test_the_writer_does_not_drop_a_branch(condition, test):
    statement = verify(derive(sp.Piecewise((1, condition), (2, True)) * F(j), (j, 0, n)).certificate())
    assert f"if({test}, " in statement
    assert f"\n  if {test}\n" in statement
    assert statement.count("sum(") == 2


@pytest.mark.parametrize(
    "arguments",
    [
        (sp.Piecewise((1 / (j * (j + 1)), j > 3), (j, True)), (j, 0, N)),
        (F(j) + 1 / (F(j) * F(j + 2)), (j, 1, N)),
        (1 / (F(j + N) * F(j + N + 2)), (j, 1, sp.oo)),
        (1 / (L(2 * j) + 3), (j, -sp.oo, sp.oo)),
        (1 / sp.factorial(j) + j / 2**j, (j, 0, sp.oo)),
        (F(j) * x**j / sp.factorial(j), (j, 0, sp.oo)),
        (sp.binomial(-2, j) * x**j, (j, 0, sp.oo)),
        (sp.binomial(2 * N, N + 5 * j), (j, -sp.oo, sp.oo)),
        (sp.factorial(N) / (sp.factorial(i) * sp.factorial(j) * sp.factorial(N - i - j)), (j, 0, N - i), (i, 0, N)),
        (sp.KroneckerDelta(j, n) * sp.binomial(n, j), (j, 0, 3)),
        (sp.Mod(2**j, 12), (j, 0, N)),
        (sp.Piecewise((1, j < sp.Symbol("r", real=True)), (0, True)), (j, 0, N)),
        (sp.sin(m * j * x), (j, 0, N)),
        (j * F(j), (j, 0, n * (n + 1) / 2)),
    ],
    ids=str,
)
def test_sums_that_the_writer_must_take_apart(arguments):
    assert verify(derive(*arguments).certificate()).startswith("sum(")


def test_each_case_of_the_answer_has_its_statement():
    derivation = derive(LATE(j), (j, 0, N))
    assert [line for line in verify(derivation.certificate()).splitlines() if line[0] != " "] == [
        "sum(b(j), j=0..N) = b(N + 2) + 14",
        "sum(b(j), j=0..0) = 7",
        "sum(b(j), j=0..1) = 10",
    ]


def test_many_small_cases_make_one_bound():
    late = CFinite("c", [1], [t * t for t in range(1, 60)])
    assert "\n  if N >= 57\n" in verify(derive(late(j), (j, 0, N)).certificate())


@pytest.mark.parametrize(
    "arguments",
    [(1 / (j * (2 * j + 1)), (j, 1, sp.oo)), (F(N * j) / sp.factorial(j), (j, 0, sp.oo))],
    ids=str,
)
def test_an_answer_without_a_certificate_says_so(arguments):
    derivation = derive(*arguments)
    with pytest.raises(UnsupportedError, match=r"use check\(\)"):
        derivation.certificate()
