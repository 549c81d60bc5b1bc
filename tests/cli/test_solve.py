"""``cfinite solve``, ``cfinite terms``, and definitions that refer to each other."""

import re
from fractions import Fraction

import pytest
import sympy as sp

from cfinite_algebra import CFinite


def run_forward(first, step, count):
    terms = list(first)
    while len(terms) < count:
        terms.append(step(terms, len(terms)))
    return terms


def listed(cfinite, sequence, *more):
    status, output, _ = cfinite("terms", sequence, *more)
    assert status == 0
    return [Fraction(term) for term in output.split(",")]


def field(output, label):
    return re.findall(rf"^{label}: (.*)$", output, re.MULTILINE)


@pytest.mark.parametrize(
    ("problem", "first", "step"),
    [
        ("a(n) = a(n-1) + a(n-2) + 1, a(0)=0, a(1)=1", [0, 1], lambda a, n: a[-1] + a[-2] + 1),
        ("a_{n+1} = 3a_n - a_{n-1}; a_0 = 1; a_1 = 2", [1, 2], lambda a, n: 3 * a[-1] - a[-2]),
        ("F(n) = F(n-1) + F(n-2), F(0)=3, F(1)=7", [3, 7], lambda a, n: a[-1] + a[-2]),
        ("a(n) = 2a(n-1) - 2a(n-2) + n, a(0)=a(1)=1", [1, 1], lambda a, n: 2 * a[-1] - 2 * a[-2] + n),
        ("a(n) = 4a(n-1) - a(n-2), a(0)=0, a(2)=4", [0, 1], lambda a, n: 4 * a[-1] - a[-2]),
        ("a(n) = a(n-1)+a(n-2)+a(n-3), a(0)=0, a(1)=0, a(2)=1", [0, 0, 1], lambda a, n: sum(a[-3:])),
        ("T(n) = n + sum(T(i), i=0..n-1), T(0)=0", [0], lambda a, n: n + sum(a)),
    ],
)
def test_each_part_of_the_report_gives_the_same_terms(cfinite, problem, first, step):
    expected = run_forward(first, step, 10)
    status, output, _ = cfinite("solve", problem)
    assert status == 0
    assert field(output, "terms")[0].split(" = ")[1] == ", ".join(map(str, expected))
    assert CFinite.from_text(field(output, "recurrence")[0])[:10] == expected
    assert CFinite.from_text("G.f.: " + field(output, "generating function")[0])[:10] == expected
    formula = field(output, "closed form")[0].split(" = ")[1]
    n = sp.Symbol("n")
    values = [sp.sympify(formula, {"F": sp.fibonacci, "L": sp.lucas}).subs(n, i) for i in range(10)]
    assert [round(value.evalf(30), 10) for value in values] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("problem", "formulas"),
    [
        ("a(n) = 3a(n-1) + 2b(n-1), b(n) = a(n-1) + 2b(n-1)|a(0)=1|b(0)=2", ["a(n) = 2*4**n - 1", "b(n) = 4**n + 1"]),
        ("f(n) = (f(n+1) + f(n-1))/2 for 0<n<N, f(0)=0, f(N)=1", ["f(n) = n/N"]),
        ("f(0)=0, f(N)=1; 2f(i) = f(i+1) + f(i-1), i=1..N-1", ["f(n) = n/N"]),
        ("a(n) = a(n-1) + a(n-2), a(0)=1, a(1)=3", ["a(n) = L(n + 1)"]),
        ("y[n] = y[n-1] + step[n], y[n] = 0 for n < 0", ["y(n) = n + 1"]),
    ],
)
def test_closed_forms(cfinite, problem, formulas):
    assert field(cfinite("solve", *problem.split("|"))[1], "closed form") == formulas


def test_exceptional_terms_and_parameters_have_lines_of_their_own(cfinite):
    assert (
        "  1  if n = 0\n  3/2**n  otherwise" in cfinite("solve", "y(n) = y(n-1)/2 + delta(n) + delta(n-1), y(-1)=0")[1]
    )
    assert cfinite("solve", "a(n) = r*a(n-1) + 1, a(0)=0")[1].endswith("if r != 1\n  n  otherwise\n")


def test_a_new_sequence_in_the_answer_is_defined(cfinite):
    output = cfinite("solve", "P_i = p P_{i+1} + (1-p) P_{i-1}, P_0=0, P_N=1")[1]
    assert "U(N)" in output
    assert output.splitlines()[-1].startswith("where U(n) = ")


def test_each_range_belongs_to_its_own_recurrences(cfinite):
    output = cfinite("solve", "a(n) = 2a(n-1) for n > 1, b(n) = a(n) + b(n-1) for n > 0, a(0)=5, a(1)=1, b(0)=0")[1]
    assert [terms.split(" = ")[1][:10] for terms in field(output, "terms")] == ["5, 1, 2, 4", "0, 1, 3, 7"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve|a(n) = 2a(n-1), a(0)=1, a(3)=9", "contradict"),
        ("solve|a(n) = 2a(n-1) for 0<n<5, a(9)=1", "not stated far enough"),
        ("solve|a(n) = 2a(n-1) for n>N", "cannot use"),
        ("solve|a(n) = 2a(n-1) + u(n)", "step(n)"),
        ("solve|a(n) = 2a(n-1), b(0) = 1", "no recurrence holds the sequence b"),
        ("solve|a(0) = 1", "expected a recurrence"),
        ("solve|a(n) = 0 for n < 0", "recurrence"),
        ("solve|a(n) = 2a(n-1) for n=5..2", "empty range"),
        ("solve|p(i) = p*p(i+1)", "is a parameter"),
        ("terms|a|--let|a(n) = b(n-1)|--let|b(n) = a(n-1), b(0)=0", "one value is missing"),
        ("terms|F|5..2", "empty"),
        ("terms|F|0", "positive"),
        ("terms|F|x", "integer"),
        ("terms|F|10^12", "limit"),
        ("terms|F|n=10^18", "--mod"),
        ("terms|F(k)", "name the index"),
        ("terms|1/2^n|--b-file", "holds integers"),
        ("terms|F|--period", "needs --mod"),
        ("terms|1/2^n|--mod|10", "residue"),
        ("sum|F(k)|k|--mod|7", "integer limits"),
        ("sum|F(k)|k=0..9|--mod|7|--check", "no cross-checks"),
        ("sum|a(k)|k=0..9|--let|a(n)=b(n-1), a(0)=1|--let|b: G.f.: a(1)/(1-x)", "only recurrences"),
    ],
)
def test_refusals(cfinite, line, cause):
    status, output, message = cfinite("", *line.split("|"))
    assert (status, output) == (2, "")
    assert cause in message


def test_terms_of_names_formulas_and_definitions(cfinite):
    assert listed(cfinite, "F") == run_forward([0, 1], lambda a, n: a[-1] + a[-2], 20)
    assert listed(cfinite, "F", "-3..1") == [2, -1, 1, 0, 1]
    assert listed(cfinite, "sum(j^2, j=1..k)", "k=3..5") == [14, 30, 55]
    assert listed(cfinite, "a(n) = 2a(n-1) + 1, a(1)=1", "4") == [1, 3, 7, 15]
    assert listed(cfinite, "G.f.: 1/(1-x)^2", "--mod", "3", "5") == [1, 2, 0, 1, 2]
    assert listed(cfinite, "c(n-1)", "n=2", "--let", "c(n) = 2c(n-1), c(0)=7, c(1)=1") == [1]
    assert listed(cfinite, "3^n", "n=10^18", "--mod", "10^9+7") == [pow(3, 10**18, 10**9 + 7)]


def test_a_b_file_reads_back(cfinite, tmp_path):
    (tmp_path / "b.txt").write_text(cfinite("terms pell 3..20 --b-file")[1])
    assert cfinite("guess --file", tmp_path / "b.txt")[1].startswith("a(n) = 2*a(n-1) + a(n-2), a(3)=5, a(4)=12")


def test_residues(cfinite):
    assert cfinite("terms F --mod 10 --period")[1] == "period 60, from the index 0 on\n"
    assert cfinite("terms 2^n --mod 12 --period")[1] == "period 2, from the index 2 on\n"
    assert cfinite("sum k*2^k k=1..100 --mod 1000")[1] == f"{sum(k * 2**k for k in range(101)) % 1000}\n"


def test_definitions_may_refer_to_each_other(cfinite):
    pairs = run_forward([(1, 2)], lambda t, n: (3 * t[-1][0] + 2 * t[-1][1], t[-1][0] + 2 * t[-1][1]), 5)
    first, second = "a(n) = 3a(n-1) + 2b(n-1), a(0)=1", "b(n) = a(n-1) + 2b(n-1), b(0)=2"
    expected = [a * b for a, b in pairs]
    assert listed(cfinite, "c", "5", "--let", "c(n) = a(n)b(n)", "--let", first, "--let", second) == expected
    assert listed(cfinite, "a(n)b(n)", "5", "--let", f"{first}; {second}") == expected


def test_a_definition_may_use_a_later_one_of_any_kind(cfinite):
    assert listed(cfinite, "a", "4", "--let", "a(n) = a(n-1) + b(n), a(0)=0", "--let", "b: G.f.: 1/(1-2x)") == [
        0,
        2,
        6,
        14,
    ]


def test_a_predefined_name_keeps_its_meaning_until_it_is_replaced(cfinite):
    right, left = "R(n) = R(n-1) + L(n-1), R(0)=1", "L(n) = R(n-1), L(0)=1"
    status, output, message = cfinite("terms R 5 --let", right, "--let", left)
    assert (status, output) == (0, "1, 3, 4, 7, 11\n")
    assert "L is the predefined sequence" in message
    assert listed(cfinite, "R", "5", "--let", left, "--let", right) == [1, 2, 3, 5, 8]


def test_latex_states_a_system_too(cfinite):
    output = cfinite("solve", r"$a_{n+1} = a_n + b_n,\; b_{n+1} = a_n$", r"$a_0 = 1, \quad b_0 = 0$")[1]
    assert field(output, "closed form") == ["a(n) = F(n + 1)", "b(n) = F(n)"]


def test_the_defined_letter_is_no_factor_in_latex(cfinite):
    assert listed(cfinite, r"G(n) = 3 \cdot G \left(n-1\right), G(0) = 1", "3") == [1, 3, 9]


@pytest.mark.parametrize(
    ("definition", "first", "expected"),
    [
        ("y[n]=y[n-1]/2+x[n], x[n]=x[n-1]/2+1, x[n]=0 for n<2, y[n]=0 for n<0", -1, [0, 0, 0, 1, 2]),
        ("b(n)=b(n-1)+a(n), a(n)=2a(n-1)+1, a(n)=0 for n<3, b(0)=0", 0, [0, 0, 0, 1, 4]),
        ("y(n)=y(n-1)+y(-3)+1, y(n)=0 for n<0", -3, [0, 0, 0, 1, 2]),
        ("y(n)=y(n-1)+1, y(n)=0 for n<0, y(-4)=0", -2, [0, 0, 1, 2, 3]),
        ("a(n) = sum(a(n-i), i=1..3), a(0)=1, a(n)=0 for n<0", 0, [1, 1, 2, 4, 7]),
        ("y[n] = sum(y[n-i], i=1..2)/2 + delta[n], y[n]=0 for n<0", 0, ["1", "1/2", "3/4", "5/8", "11/16"]),
        ("y(n) = 1 + sum(y(i), i=-3..n-1), y(n)=0 for n<0", -1, [0, 1, 2, 4, 8]),
        ("y[n] = y[n-1] + x[n], x[n] = delta[n], y[n]=0 for n<0", -1, [0, 1, 1, 1, 1]),
        ("y[n] = x[n-1], x[n] = y[n-1] + step[n], x[n] = y[n] = 0 for n<0", 0, [0, 1, 1, 2, 2]),
        ("a(n) = a(n-1)+a(n-3), a(n)=1 for 0<=n<=2", 0, [1, 1, 1, 2, 3]),
        ("x(n) = delta(n-1)", 0, [0, 1, 0, 0, 0]),
        ("a(n) = delta*a(n-1)/delta, a(0)=2", 0, [2, 2, 2, 2, 2]),
    ],
)
def test_runs_of_values(cfinite, definition, first, expected):
    assert listed(cfinite, definition, f"{first}..{first + 4}") == list(map(Fraction, expected))


def test_each_definition_may_have_its_own_letter(cfinite):
    definitions = ("--let", "a(n)=a(n-1)+b(n-1), a(0)=1", "--let", "b(k)=a(k-1), b(0)=0")
    assert listed(cfinite, "a", "5", *definitions) == [1, 1, 2, 3, 5]


def test_a_formula_is_listed_from_where_its_sequences_start(cfinite):
    _, output, note = cfinite("terms 2a(n) 3 --let", "a(n)=2a(n-1)+1, a(1)=1")
    assert (output, note) == ("2, 6, 14\n", "cfinite: note: the first term is that at the index 1\n")
