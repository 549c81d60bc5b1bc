"""The reason that an explanation gives for a step is the one that leads to it."""

import pytest
import sympy as sp

from cfinite_algebra import CFinite, derive, prove

j, n = sp.symbols("j n", integer=True)
x = sp.Symbol("x")
F, L = sp.fibonacci, sp.lucas


def words(result, **options):
    return " ".join(result.explain(**options).split())


def test_the_remainder_of_a_series_has_polynomial_coefficients():
    text = words(derive(j * F(j) / 2**j, (j, 1, sp.oo)), style="proof")
    assert "the same roots, with polynomials in n as coefficients" in text
    assert "converges" not in text


def test_an_entry_of_the_table_is_the_reciprocal_of_its_reason():
    text = words(derive(CFinite("w", [2, -2], [1, 1])(j), (j, 0, n)))
    assert "alpha 0 -2/alpha^2" in text
    assert "uses 1 - alpha = -alpha^2/2" in text


@pytest.mark.parametrize(
    ("summand", "sentence"),
    [
        (sp.tribonacci(j), "As (1 - r_1)*(1 - r_2)*(1 - r_3) = -2, no Theta is 1."),
        (sp.tribonacci(j), "We omit that computation, since its result is checked below."),
        (L(j) * x**j, "Assume that x^2 + x - 1 != 0. The excluded values are not treated here."),
    ],
)
def test_a_derivation_says_what_it_assumes_and_omits(summand, sentence):
    assert sentence in words(derive(summand, (j, 0, n)))


def test_a_theorem_and_its_proof_write_the_range_alike():
    assert "For every integer n >= 1," in words(derive(F(j) * F(j + 1), (j, 1, 2 * n - 1)), style="proof")


def test_an_induction_concludes_and_does_not_repeat_its_first_step():
    text = words(prove(F(2 * n + 1), F(n) ** 2 + F(n + 1) ** 2, where=n >= 0), style="induction")
    assert "That completes the induction." in text
    assert "which gives" not in text


def test_an_induction_is_about_the_formula_as_the_theorem_writes_it():
    text = words(derive(j * 2**j, (j, 1, n)), style="induction")
    assert text.count("sum(j*2^j, j=1..n) = (n - 1)*2^(n + 1) + 2") == 2
