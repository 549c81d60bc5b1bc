"""Formulas, names and sums that stand side by side, and must be kept apart."""

import pytest

from cfinite_algebra import CFinite
from cfinite_algebra.oeis.judging import judge_line
from cfinite_algebra.oeis.prose import read_prose
from cfinite_algebra.oeis.records import FormulaLine, Subject

TERMS = tuple((3**n - (-1) ** n) // 4 for n in range(20))
OWN = Subject("A999001", 0, TERMS, CFinite("A999001", [2, 3], TERMS[:2]), "a test")
CONVOLUTION = "a(n) = F(n) + Sum_{k=1..n-1} a(k)*L(n-k)"


def judge(text):
    (prose,) = read_prose([FormulaLine(1, text)])
    return judge_line(prose, OWN, {OWN.id: OWN}.__getitem__)


@pytest.mark.parametrize(
    "formulas",
    [
        ["a(2n) = Sum_{k=0..n-1} 2*9^k", "a(2n+1) = 1 + Sum_{k=0..n-1} 6*9^k"],
        ["a(0)=0", "a(1)=1", "a(n) = 2*a(n-1) + 3*a(n-2)"],
        ["a(n) = 2 a(n-1) + 3 a(n-2)", "a(0)=0", "a(1)=1"],
        ["a(n+1) = 3^n - a(n)", "a(n+1) - 3 a(n) = (-1)^n"],
        ["a(n+1) = 3^n - a(n)", "a(n) == n (mod 2)"],
        ["a(3) = 7", "a(2) = 2"],
    ],
)
def test_formulas_side_by_side(formulas):
    judgement = judge(" ".join(formulas))
    assert [(found.written, found.verdict) for found in judgement.formulas] == [(text, "proved") for text in formulas]


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("a(2n) = (3^n + (-1)^n) a(n) = (9^n - 1)/4", "proved"),
        ("a(4) = 10 a(2) = 20", "proved"),
        ("a(0)=0 a(1)=0", "false"),
        ("a(1)=0 a(0)=0", "false"),
        ("a(2n) = (9^n - 1)/4 a(2n+1) = 9^n", "unread"),
        ("a(n) = Sum_{k=0..n} k = 2^n", "false"),
        ("a(n) = 3 a(n-1)", "false"),
    ],
)
def test_a_blank_is_a_product_only_where_it_can_be(text, verdict):
    assert judge(text).verdict == verdict


@pytest.mark.parametrize(
    "words",
    [
        "for F(n) and L(n) the Fibonacci and Lucas numbers",
        "with L(n) and F(n) being the Lucas and Fibonacci sequences, respectively",
        "where F, L and P are the Fibonacci, Lucas and Pell numbers",
        "with the Fibonacci and Lucas numbers F and L",
    ],
)
def test_names_are_paired_with_their_meanings(words):
    assert judge(f"{CONVOLUTION}, {words}.").verdict == "proved"


@pytest.mark.parametrize(
    "text",
    [
        f"{CONVOLUTION}, where F(n) = Fibonacci(n) L(n) = Lucas(n).",
        f"{CONVOLUTION}, for F(n) and L(n) the Fibonacci and companion numbers.",
        "a(n+1) = q^n - a(n), where p and q = -1 and 3.",
        "a(n+1) = L(n) - a(n), where p = 3 L(n) = 3^n.",
    ],
)
def test_declarations_that_run_together_are_not_misread(text):
    judgement = judge(text)
    assert (judgement.verdict, judgement.formulas) == ("unread", ())


def test_each_sum_over_roots_has_its_own_name():
    (found,) = judge("a(n) = Sum_{r=RootOf(z^2-z-1)} r^n - Sum_{s=RootOf(z^2-2)} s^n.").formulas
    assert "powersum1(n) - powersum2(n)" in found.reading
    assert "powersum2(m) is the sum of the m-th powers of the roots of z**2 - 2" in found.reading
