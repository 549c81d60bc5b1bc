"""Places where two features meet."""

import pytest
import sympy as sp

from cfinite_algebra import CFinite, shorten

A, x = sp.symbols("A x")
m = sp.Symbol("m", integer=True)
M, N = sp.symbols("M N", integer=True, nonnegative=True)
W, V = CFinite("W", [A, x], [0, 1]), CFinite("V", [2, x], [2, 2])


@pytest.mark.parametrize(
    ("expr", "form", "point", "value"),
    [
        (W(M) * W(N), "linear", {x: 0, A: 2, N: 3, M: 1}, 4),
        (V(N + m), "powers", {x: 0, N: 3, m: -2}, 2),
        (sp.tribonacci(N + m), "powers", {N: 3, m: -2}, 1),
        (sp.fibonacci(N + m, x), "powers", {N: 4, m: -2}, x),
    ],
)
def test_a_split_index_loses_no_value(expr, form, point, value):
    result = shorten(expr, form)
    for name, number in point.items():
        result = result.subs(name, number)
    assert result == value


@pytest.mark.parametrize(
    ("identity", "exception"),
    [("Sum_{k>=1} x^k/k = -log(1-x)", "x - 1 != 0"), ("Sum_{k>=0} x^(2k+1)/(2k+1) = atanh(x)", "!= 0")],
)
def test_a_verdict_claims_no_convergence_at_a_pole(cfinite, identity, exception):
    status, output, _ = cfinite("prove", identity)
    assert status == 0
    assert exception in next(line for line in output.splitlines() if "converge" in line)


def test_a_negative_top_as_text(cfinite):
    assert cfinite("sum binomial(-2,k)*2^k k=0..3")[1] == f"{1 - 2 * 2 + 3 * 4 - 4 * 8}\n"


def test_sums_that_cancel(cfinite):
    assert cfinite("sum", "Sum_{k=0..n} F(k) - Sum_{k=0..n} F(k)")[1] == "0\n"
