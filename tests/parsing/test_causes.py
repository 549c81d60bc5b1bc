"""Sets, remainders and roots are read as in print, and a refusal names its real cause."""

import itertools

import pytest
import sympy as sp

from cfinite_algebra.parsing.reader import parse


@pytest.mark.parametrize(
    ("arguments", "holds"),
    [
        (["Sum_{i=1..5} Sum_{i<j<=3} (i+j^2)"], lambda i, j: i < j <= 3),
        (["Sum_{i=1..5, i<j<=3} (i+j^2)"], lambda i, j: i < j <= 3),
        (["Sum_{i<j<=3} (i+j^2)", "i=1..5"], lambda i, j: i < j <= 3),
        ([r"\sum_{i=1}^5 \sum_{4 \le j < i} (i+j^2)"], lambda i, j: 4 <= j < i),
        (["sum(Sum_{2i<=j<=7-i} (i+j^2), i=1..5)"], lambda i, j: 2 * i <= j <= 7 - i),
        (["Sum_{1<=i<=5} Sum_{|j|<i-3} (i+j^2)"], lambda i, j: abs(j) < i - 3),
        (["Sum_{i=1..5} Sum_{2<=j<=i/2} (i+j^2)"], lambda i, j: 4 <= 2 * j <= i),
        (["Sum_{i=1..5} Sum_{i<j<5} (i+j^2)"], lambda i, j: i < j < 5),
    ],
)
def test_an_inner_inequality_is_a_set(arguments, holds, cfinite):
    expected = sum(i + j**2 for i, j in itertools.product(range(1, 6), range(-9, 10)) if holds(i, j))
    assert cfinite("sum", *arguments)[1] == f"{expected}\n"


@pytest.mark.parametrize(
    "written",
    [
        "Sum_{1<=i<j<k<=n} i",
        "Sum_{i=0..n} Sum_{i<j<=n} j",
        "Sum_{i>=0} Sum_{0<=j<=i/2} j",
        "Sum_{i=0..n, 0<=j<=2n-i} j",
    ],
)
def test_ends_that_cannot_cross_stay_plain(written):
    assert not parse(written, {}).has(sp.Max)


def test_a_set_that_depends_on_a_parameter(cfinite):
    assert cfinite("terms", "Sum_{3<=k<=n} k", "6")[1] == "0, 0, 0, 3, 7, 12\n"
    assert cfinite("terms", "Sum_{0<k<n} C(n,k)", "5")[1] == "0, 0, 2, 6, 14\n"
    assert cfinite("terms", "a(n) = Sum_{3<=k<=n} k", "6")[1] == "0, 0, 0, 3, 7, 12\n"
    assert "= 0, 0, 0, 3, 10," in cfinite("solve", "a(n) = a(n-1) + Sum_{3<=k<=n} k, a(0) = 0")[1]
    assert "counts negatively where n < 2" in cfinite("sum", "Sum_{3<=k<=n} k")[2]


@pytest.mark.parametrize(
    ("written", "term", "has_note"),
    [
        (r"k \bmod 2 \cdot 10", lambda k: k % 2 * 10, True),
        (r"3 \cdot k \bmod 4 \times k", lambda k: 3 * k % 4 * k, True),
        (r"2k \bmod 4 / 2", lambda k: 2 * k % 4 // 2, True),
        (r"k \bmod (2 \cdot 2)", lambda k: k % 4, False),
        (r"k \bmod 2^2", lambda k: k % 4, False),
        (r"k \bmod 2(1+1)", lambda k: k % 4, True),
    ],
)
def test_bmod_binds_as_a_product(written, term, has_note, cfinite):
    _, output, notes = cfinite("sum", rf"\sum_{{k=0}}^5 ({written})")
    assert (output, bool(notes)) == (f"{sum(map(term, range(6)))}\n", has_note)


@pytest.mark.parametrize(
    ("claim", "has_note"),
    [
        (r"\sqrt[3]{-8} = -2", True),
        ("(-32)^0.2 = -2", True),
        ("(-8)^(2/3) = 4", True),
        (r"\sqrt[3]{x^3} = x", True),
        ("8^(1/3) = 2", False),
        ("(-4)^(1/2) = 2I", False),
    ],
)
def test_an_odd_root_of_a_negative_number_gets_a_note(claim, has_note, cfinite):
    assert ("principal" in cfinite("prove", claim)[2]) == has_note


@pytest.mark.parametrize("name", ["limsup", "det", "tan", "sec", "Trace", "diff", "erf", "harmonic", "lcm", "log2"])
def test_a_function_is_no_undefined_sequence(name, cfinite):
    rule = f"a(n) = a(n-1) + {name}(n), a(0) = 0"
    for arguments in (["simplify", f"{name}(n)"], ["solve", rule], ["terms", rule]):
        assert f"the function {name} is not supported" in cfinite("", *arguments)[2]


def test_a_text_may_define_such_a_name(cfinite):
    assert "= 1, 2, 4," in cfinite("solve", "det(n) = 2det(n-1), det(0) = 1")[1]
    assert cfinite("simplify", "det + det")[1] == "2*det\n"


@pytest.mark.parametrize(
    ("command", "written", "cause"),
    [
        ("prove", "F(n) ~ phi^n/sqrt(5)", "approximations"),
        ("prove", "F(n) = G(n) for n > 1", "the sequence G is undefined"),
        ("prove", "F(n) = 0,5 L(n)", "decimal point"),
        ("terms", "lim_{k->oo} F(k+n)/F(k)", "the function lim"),
        ("simplify", "det([[F(n+1),F(n)],[F(n),F(n-1)]])", "the function det"),
        ("sum", "prod(1+1/F(2k), k=1..oo)", "a product is not evaluated"),
        ("solve", "a(n)=2a(n-1) for n even, a(n)=a(n-1) for n odd", "'even' indices"),
        ("solve", "a(n+1)=r(1+a(n)), a(0)=1", "r*(...)"),
        ("solve", "u(n+1)=0,9u(n)+24, u(0)=60", "decimal point"),
        ("solve", "1,5u(n+1)=u(n)", "decimal point"),
        ("solve", "tan(n) + a(n-1) = a(n)", "the function tan"),
        ("solve", "T(n) <= 2T(n-1) + 1", "an inequality"),
        ("solve", "a(k+3) = a(k)", "C0, C1 and C2 free"),
    ],
)
def test_a_message_names_the_cause(command, written, cause, cfinite):
    assert cause in cfinite(command, written)[2]


def test_binet_in_greek_letters_says_how_to_write_the_roots(cfinite):
    status, output, _ = cfinite("prove", r"F_n = \frac{\alpha^n-\beta^n}{\sqrt5}")
    assert status == 1
    assert "alpha is read as a symbol; write phi" in output
    assert cfinite("prove", "F(n) = (phi^n - (1 - phi)^n)/sqrt(5)")[0] == 0
