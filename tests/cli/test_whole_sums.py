"""The commands on a whole sum, and on their own LaTeX."""

import pytest
import sympy as sp

from cfinite_algebra.cli import reading
from cfinite_algebra.parsing.reader import parse
from cfinite_algebra.sequences.named import predefined_sequences

SCOPE = predefined_sequences()
F, L, n = sp.fibonacci, sp.lucas, sp.Symbol("n")


@pytest.mark.parametrize(
    ("written", "direct"),
    [
        ("sum(F(j)^2, j=0..n)", lambda n: sum(F(j) ** 2 for j in range(n + 1))),
        ("a(n) = Sum_{k=0..n} F(k) + k.", lambda n: sum(F(k) + k for k in range(n + 1))),
        ("Sum_{1<=i<j<=n} F(i)*j", lambda n: sum(F(i) * j for j in range(n + 1) for i in range(1, j))),
        (r"S_n = \frac{1}{2}\sum_{k=1}^n kF_k, \quad n \ge 0", lambda n: sum(k * F(k) for k in range(n + 1)) / 2),
        (r"\sum_{k=1}^n F_k - 2\sum_{j=1}^n L_j", lambda n: sum(F(k) - 2 * L(k) for k in range(1, n + 1))),
        (r"\sum_{k=0}^n F_k + \sum_{k\ge0} 2^{-k} + n", lambda n: sum(map(F, range(n + 1))) + 2 + n),
        (r"\left(\sum_{k=0}^n L_k\right)^2", lambda n: sum(map(L, range(n + 1))) ** 2),
    ],
)
def test_values(cfinite, written, direct):
    status, output, _ = cfinite("sum", written)
    answer = parse(output.splitlines()[0], SCOPE)
    assert status == 0
    assert [answer.subs(n, value) for value in range(6)] == [direct(value) for value in range(6)]


def test_explain_needs_one_sum(cfinite):
    assert cfinite("explain", r"2\sum_{k=0}^n F_k + \sum_{k=0}^n k") == cfinite("explain '2F(k) + k' k=0..n")
    assert "is not one sum" in cfinite("explain", r"\sum_{k=0}^n F_k + 1")[2]


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ("F(j)", "holds no sum"),
        (r"\sum_{k=0}^n F_k = F_{n+2} - 1", "cfinite prove"),
        (r"\sum_{k\ge0} (1 + 2^{-k}) - \sum_{k\ge0} 1", "diverge"),
    ],
)
def test_refusals(cfinite, written, message):
    status, _, error = cfinite("sum", written)
    assert (status, message in error) == (2, True)


def test_a_variable_outside_its_sum_is_not_captured(cfinite):
    _, output, error = cfinite("sum", "k*sum(k, k=1..3)")
    assert (output, "k is another symbol" in error) == ("6*k\n", True)


def test_a_series_states_its_own_conditions(cfinite):
    _, output, error = cfinite("sum --latex", r"n + \sum_{k\ge0} x^k, \quad |x| < 1")
    assert "'|x| < 1' is not used" in error
    assert r"\left|{x}\right| < 1 \\\sum_{k=0}^{\infty} x^{k} + n &" in output


def test_a_summand_in_latex_keeps_its_variable(cfinite):
    assert cfinite("sum", r"\frac{i}{2}", "i=1..4") == (0, "5\n", "")


@pytest.mark.parametrize(
    ("written", "status"),
    [
        (r"$F_{2n} = F_nL_n$ for all $n \in \mathbb{Z}$.", 0),
        (r"\[ F_{n+1}F_{n-1} - F_n^2 = 1 \text{ for } n \text{ even}. \]", 0),
        (r"|m| + |n| = m + n \qquad (m, n \ge 0)", 0),
        (r"|n| = n \qquad (n = 0, 1, 2, \ldots)", 0),
        (r"|n| = n \qquad (n = 0, 2, 4, \ldots)", 2),
        (r"\[ F_{i+1}F_{i-1} - F_i^2 = (-1)^i \]", 0),
        (r"\sum_{k=0}^n F_k = F_{n+2} \quad (n \ge 1)", 1),
        (r"\begin{align} F_{2n} &= F_nL_n \\ -F_n &= F_n \end{align}", 2),
        (
            r"""\begin{align*} % Lucas
            \sum_{k=1}^n F_k &= F_{n+2}-1 \label{eq:a} \\
            &= F_{n+1} + \nonumber \\
            &\quad + F_n - 1, \qquad (n \geq 1) \tag{2}
            \end{align*}""",
            0,
        ),
    ],
)
def test_prove(cfinite, written, status):
    assert cfinite("prove", written)[0] == status


@pytest.mark.parametrize(
    "line",
    [
        "j*x^j j=0..n",
        "min(j,m) j=0..n",
        "pell(j)*pell_lucas(j) j=0..n",
        "sin(j*x) j=0..n",
        "floor(j/2)*F(j) j=0..n",
        "mod(j,3)*F(j) j=0..n",
        "F(j)*x^j j=0..oo",
        "F(j)/j! j=0..oo",
        "chebyshevt(j,x) j=0..n",
        "tribonacci(j) j=0..n",
        "F(j) j=0..n --form binet",
        "rate^j*x_1*alpha j=0..n",
        "x^j/j j=1..oo",
        "I^j*exp(j) j=0..n",
    ],
)
def test_answers_read_back(cfinite, line):
    latex = cfinite(f"sum {line} --latex")[1]
    general = cfinite(f"sum {line}")[1].splitlines()[0]
    value, _, _ = reading.expression(f"${latex}$", SCOPE)
    first = value.args[0].expr if value.is_Piecewise else value
    assert sp.expand(first - parse(general.replace("E", "exp(1)"), SCOPE)) == 0
