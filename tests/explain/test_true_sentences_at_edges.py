"""Sentences that must stay true at exceptional terms, at special parameters and outside the usual range."""

import pytest
from sympy import Eq, Function, Symbol, binomial, factorial, oo, symbols

from cfinite_algebra import CFinite, derive, explain_recurrence
from cfinite_algebra.cli.main import main

j, n = symbols("j n", integer=True)
a = Function("a")
c = CFinite("c", [2], [5, 1])


def printed(capsys, *arguments):
    main(list(arguments))
    return " ".join("".join(capsys.readouterr()).split())


def test_each_place_has_one_difference():
    text = derive(binomial(n, j) * c(j), (j, 0, n)).explain()
    assert text.count("At j = 0") == 1
    assert "At j = 0 the difference is 5 - 1/2." in text


@pytest.mark.parametrize("factor", ["max(j,1)", "abs(j-1)"])
def test_a_piecewise_factor_has_one_difference_at_a_place(capsys, factor):
    text = printed(capsys, "explain", f"binomial(n,j)*{factor}", "j=0..n", "--style", "proof")
    assert text.count("At j = 0 the difference") == 1


def test_a_factor_is_not_called_the_summand():
    text = derive(c(j) / factorial(j), (j, 0, oo)).explain(style="proof")
    assert "c(j) = c'(j)" in text
    assert "summand is" not in text


def test_a_condition_below_the_range_is_not_said_to_lie_in_it():
    M = Symbol("M", integer=True, positive=True)
    text = explain_recurrence(Eq(a(n), 2 * a(n - 1) - a(n - 2)), {a(0): 0, a(-M): 1})
    assert "-M >= 0" not in text
    assert "hold at -M too" in text


@pytest.mark.parametrize("style", ["proof", "induction"])
def test_a_proof_covers_a_last_coefficient_of_zero(capsys, style):
    claim, let = "W(n+1)W(n-1)-W(n)^2=-(-B)^(n-1)", "W(n)=A*W(n-1)+B*W(n-2),W(0)=0,W(1)=1"
    text = printed(capsys, "prove", claim, "--let", let, "--style", style)
    assert "assumes that B != 0. For fixed n, both sides are rational functions of A and B." in text


def test_pascals_induction_avoids_negative_powers_of_a_parameter(capsys):
    text = printed(capsys, "explain", "binomial(n,j)*x^j*j", "j=0..n", "--style", "induction")
    assert "for every integer t with t >= 0," in text


def test_the_form_of_rsolve_is_explained():
    equation = Eq(a(n), 2 * a(n - 1))
    assert explain_recurrence(equation, a(n), {a(0): 1}) == explain_recurrence(equation, {a(0): 1})


def test_a_refusal_quotes_the_summand_of_an_indefinite_sum(capsys):
    assert "for the sum of F(j):" in printed(capsys, "explain", "F(j)", "j", "--style", "induction")


def test_format_overrides_latex(capsys):
    command = ["explain", "F(j)", "j=0..n", "--format", "markdown"]
    assert printed(capsys, *command, "--latex") == printed(capsys, *command)
