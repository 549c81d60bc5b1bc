"""What an explanation states around its steps, and how it is laid out."""

import pytest
import sympy as sp
from direct import F, G, L, j, m, n, x
from pencil import Pencil

from cfinite_algebra import CFinite, derive
from cfinite_algebra.explain.document.blocks import hold_number, in_order, minus, over, times
from cfinite_algebra.explain.document.printers import BREAK, Breaker, PlainPrinter
from cfinite_algebra.explain.sums.derivation import derivation_document


def words(*arguments, **options):
    return " ".join(derive(*arguments).explain(**options).split())


@pytest.mark.parametrize(
    ("limits", "scope"),
    [
        ((1, n), "every integer n >= 0"),
        ((1, 2 * n), "every integer n >= 0"),
        ((m, n), "integers m and n with m <= n + 1"),
    ],
)
def test_a_construction_states_the_range_of_the_theorem_once(limits, scope):
    text = words(F(j), (j, *limits))
    assert scope in text
    assert scope in words(F(j), (j, *limits), style="proof")
    assert text.count(">=") + text.count("<=") == 1


def test_one_use_of_the_recurrence_is_one_more_step():
    text = words(F(3 * j), (j, 0, n))
    assert text.endswith("= (F(3*n + 2) - 1)/2 where the last step uses F(3*n + 2) = F(3*n + 1) + F(3*n).")
    assert "Rewrite the answer" not in text


@pytest.mark.parametrize("summand", [G(j) * G(j + 1), sp.binomial(n, j) * F(j), F(j) * F(n - j)], ids=str)
def test_a_single_formula_is_not_repeated_as_a_result(summand):
    assert "Result" not in words(summand, (j, 0, n))


@pytest.mark.parametrize(
    ("summand", "limits", "step"),
    [
        (F(j) * F(j + 1), (1, n), "C(n + 1) = -C(n), and C(0) = 1. So C(n) = (-1)^n"),
        (F(j) * F(j + 1), (1, 2 * n), "C(k + 1) = -C(k), and C(0) = 1. So C(2*n) ="),
        (F(j) * F(n - j), (0, n), "at n = 0 and 1 both are 2 and 1. So for every n, L(n) = 2*F(n + 1) - F(n)"),
    ],
)
def test_an_identity_for_the_answer_comes_with_its_first_values(summand, limits, step):
    assert step in words(summand, (j, *limits))
    document = derivation_document(derive(summand, (j, *limits))._record, True)
    assert Pencil(document, {"j": 2, "k": 3, "n": 5}).check()


def test_no_continuity_is_needed_where_the_case_is_excluded():
    assert "These steps divide" not in words(sp.sin(j * x), (j, 1, n))


def test_a_heading_names_its_case():
    assert "The case $x = 1$" in derive(j * x**j, (j, 1, n)).explain("markdown")


def test_the_condition_of_a_general_recurrence_has_its_reason():
    general = CFinite("U", sp.symbols("p q"), [0, 1])
    assert "1 is not a root" in words(general(j), (j, 0, n))


def test_the_parts_of_an_induction_are_paragraphs():
    proof = derive(L(j) ** 2, (j, 1, n)).explain("latex", style="induction")
    assert all(f"\n\n\\emph{{{part}.}}" in proof for part in ("Base case", "Induction hypothesis", "Induction step"))


def test_the_box_ends_the_last_line():
    derivation = derive(F(j), (j, 0, n))
    assert "\\qedhere\n" in derivation.explain("latex", style="proof")
    assert derivation.explain("markdown", style="proof").endswith("\\square\n$$\n")


def test_typeset_sentences_run_on_and_stay_with_their_displays():
    page = derive(F(j) ** 2, (j, 0, n)).explain("latex")
    assert ". We find a closed form" in page
    assert page.count(r"\fitted{") == page.count(r"\nopagebreak\fitted{") > 0


def test_no_line_of_text_ends_inside_a_short_equation():
    assert "L(1) = 1." in derive(F(j) * L(j), (j, 1, n)).explain()


@pytest.mark.parametrize(
    ("formula", "text", "latex"),
    [
        (in_order([x, minus(over(-m - n, sp.Integer(2)))]), "x + (m + n)/2", r"x + \frac{m + n}{2}"),
        (in_order([m / 2 + n / 2, x]), "(m + n)/2 + x", r"\frac{m + n}{2} + x"),
        (times(2 ** hold_number(sp.S.NegativeOne), x), "x/2", r"\frac{x}{2}"),
        ((-1) ** j * x + (-1) ** (j - 1) * m, "(-1)^j*x - (-1)^j*m", "(-1)^{j} x - (-1)^{j} m"),
    ],
)
def test_trivial_signs_and_brackets_are_not_printed(formula, text, latex):
    assert PlainPrinter(True, {}).doprint(formula) == text
    assert Breaker(True, {}).latex(formula).replace(BREAK, "") == latex
