"""The commands on statements, limits and sums that are bounded by value."""

import pytest
import sympy as sp

from cfinite_algebra.cli.printing import integers_text


@pytest.mark.parametrize(
    "claim",
    [
        "phi^(n-2) <= F(n) <= phi^(n-1) for n >= 1",
        "2^n > n^2 for n >= 5",
        "F(m) <= F(n) for 0 <= m <= n",
        "3 | F(4n)",
        "iff*F(n+2) - not = iff*F(n+1) + F(n)*iff - not",
        "2 | n^2 + n",
        "L(n) is even iff 3 | n",
        "F(n) and F(n+1) are coprime",
        "5F(n)^2 + 4(-1)^n is a square for n >= 0",
        r"F_{4n} \equiv 0 \pmod{3}",
        r"\lim_{n\to\infty} \frac{F_{n+1}}{F_n} = \varphi",
        "n^2/n > 0 for n >= 0",
        "lim x^n = 0 for |x| < 1",
    ],
)
def test_true(claim, cfinite):
    status, output, _ = cfinite("prove", claim)
    assert (status, output[:5]) == (0, "True:")


@pytest.mark.parametrize(
    ("claim", "point"),
    [
        ("2^n > n^2 for n >= 3", "n = 3"),
        ("F(n) <= n^2 for n >= 0", "n = 13"),
        ("F(n) is a square for n >= 0", "n = 3"),
        ("n^2/n > 1 for n >= 0", "n = 1"),
    ],
)
def test_false(claim, point, cfinite):
    status, output, _ = cfinite("prove", claim)
    assert (status, point in output) == (1, True)


def test_a_letter_that_is_no_index_is_no_integer(cfinite):
    assert cfinite("prove", "x^2 >= x for x >= 0")[0] != 0
    assert cfinite("prove", "n^2 >= n for n >= 0")[0] == 0


@pytest.mark.parametrize(
    ("arguments", "lines"),
    [
        (["F(n) >= 10^999 for n >= 0"], "n = 4782, 4783, 4784, ..."),
        (["F(n) = n", "--assume", "n >= 0"], "n = 0, 1, 5"),
        (["F(k) = 4"], "no k"),
        (["3 | F(n) for n >= 1"], "n = 4, 8, 12, ..."),
        (["F(n) < 100 for n >= 0, n even"], "n = 0, 2, 4, 6, 8, 10"),
        (["x^2 < 5"], "x = -2, -1, 0, 1, 2"),
        (["n^2/n < 2 for n >= -1"], "n = -1, 1"),
    ],
)
def test_indices(arguments, lines, cfinite):
    assert cfinite("indices", *arguments)[:2] == (0, lines + "\n")


def test_indices_needs_one_symbol(cfinite):
    assert "exactly one symbol, and has m and n" in cfinite("indices", "F(m) < F(n)")[2]


def test_a_set_is_listed_from_its_least_element():
    indices = sp.Union(sp.Range(-7, -sp.oo, -2), sp.FiniteSet(3, 0), sp.Range(10, 100, 10), sp.Range(200, sp.oo))
    assert integers_text(indices, sp.Symbol("n")) == [
        "n = ..., -11, -9, -7",
        "n = 0, 3",
        "n = 10, 20, 30, ..., 90",
        "n = 200, 201, 202, ...",
    ]


@pytest.mark.parametrize(
    ("command", "written", "value"),
    [
        ("simplify", "limit(L(n)^2/F(n)^2, n, oo)", "5"),
        ("simplify", r"1 + \lim_{n\to\infty} \frac{F_n}{2^n}", "1"),
        ("simplify", "lim F(n)", "oo"),
        ("simplify", "lim n^2/2^n", "0"),
        ("sum", "lim_{n->oo} Sum_{0<=k<=n} F(k)/2^k", "2"),
    ],
)
def test_limits(command, written, value, cfinite):
    assert cfinite(command, written)[:2] == (0, value + "\n")


@pytest.mark.parametrize("written", ["lim (-1)^n", "limit(F(n), n, oo) - limit(L(n), n, oo)"])
def test_no_limit(written, cfinite):
    assert cfinite("simplify", written)[:2] == (2, "")


@pytest.mark.parametrize(
    ("condition", "direct"),
    [
        ("mod(F(k), 2) = 0 and F(k) <= 4000000", lambda term: term % 2 == 0 and term <= 4_000_000),
        ("10 < F(k) < 1000", lambda term: 10 < term < 1000),
        ("F(k) < 0", lambda term: False),
    ],
)
def test_a_sum_that_is_bounded_by_value(condition, direct, cfinite):
    total = sum(filter(direct, map(sp.fibonacci, range(1, 60))))
    assert cfinite("sum", f"Piecewise((F(k), {condition}), (0, True))", "k=1..oo")[:2] == (0, f"{total}\n")
