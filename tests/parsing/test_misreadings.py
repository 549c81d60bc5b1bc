"""Texts that invite a wrong reading get the right one, or a refusal that names the cause."""

import pytest
import sympy as sp

from cfinite_algebra import InvalidInputError
from cfinite_algebra.cli import reading
from cfinite_algebra.explain.document.printers import SafeLatexPrinter
from cfinite_algebra.sequences.named import predefined_sequences

SCOPE = predefined_sequences()
e, i = sp.symbols("e i")


@pytest.mark.parametrize(
    ("written", "value"),
    [
        (r"\sum_{|k|\le 3} k^2", "28"),
        ("Sum_{|k|<3} k^2", "10"),
        ("Sum_{|k|<=5/2} 2^k", "31/4"),
        ("Sum_{|k|<=-2} 1", "0"),
        ("Sum_{0<=k} 1/2^k", "2"),
        (r"\sum_{k=1}^{k=4} k", "10"),
        (r"\sum_{k \in \mathbb{N}} 3^{-k}", "3/2"),
        (r"\sum_{k=0}^4 \begin{pmatrix} 4 \\ k\end{pmatrix}", "16"),
        (r"\sum_{k=1}^3 -k", "-6"),
        (r"\sum_{k=1}^2 .5^k", "3/4"),
        (r"\sum_{d=1}^3 \frac{d^2}{2d}", "3"),
    ],
)
def test_value(written, value, cfinite):
    assert cfinite("sum", written)[:2] == (0, value + "\n")


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        (r"\sum_{i+j\le n} ij", "as a range"),
        (r"\sum_{2k\le n} k", "as a range"),
        ("Sum_{k^2<n} k", "as a range"),
        (r"\sum_{i+j=n} F_iF_j", "each variable by itself"),
        (r"\sum_{n\ge 2k} F_k", "n would run to infinity"),
        (r"\sum_{k=1}^3 k.2^k", "no decimal point"),
        ("$(n-1).2^n$", "no decimal point"),
        ("$1.2.3$", "one decimal point"),
        (r"\frac{d}{dx} x^n", "derivative"),
        (r"\frac{\mathrm{d}^2}{\mathrm{d}x^2} x^n", "derivative"),
        (r"\frac{\partial}{\partial x} x^n", "derivative"),
        (r"\frac{\mathrm{d}}{\mathrm{dx}} x^n", "derivative"),
        (r"{dy \over dx}", "derivative"),
        (r"\sum_{k=0}^n-1 F_k", "upper limit"),
        (r"\prod_{k=1}^n + 1 k", "upper limit"),
        (r"\sum_{k=0}^n [k>2]", "square brackets"),
        ("Sum_{k=0..n} k*[k>2]", "square brackets"),
        (r"\begin{pmatrix} 1 & 1 \\ 1 & 0 \end{pmatrix}", "a matrix"),
        (r"\begin{bmatrix} n \\ k \end{bmatrix}", "environment 'bmatrix'"),
        (r"F_n \mod 2", "congruence"),
        (r"\sum_{t=1}^n C(1+r)^{-t}", "for a product"),
    ],
)
def test_refusal(written, cause):
    with pytest.raises(InvalidInputError, match=cause):
        reading.expression(written, SCOPE)


def test_a_decimal_that_may_be_a_product_is_noted():
    value, notes, _ = reading.expression("$3.2^2$", SCOPE)
    assert value == sp.Rational(256, 25)
    assert "decimal" in notes[0]


@pytest.mark.parametrize("expr", [e**2 + i, e * sp.E + i * sp.I, sp.exp(e * i) * e**i, e * (i + 1), sp.I * e + sp.pi])
def test_the_symbols_e_and_i_read_back(expr):
    assert reading.expression(f"${SafeLatexPrinter().doprint(expr)}$", SCOPE)[0] == expr


@pytest.mark.parametrize(
    ("identity", "status", "said"),
    [
        (r"\sum_{k=0}^{n} x^k = \frac{1-x^{n+1}}{1-x}, \quad x \neq 1", 0, "set aside"),
        (r"\sum_{k=0}^\infty x^k = \frac{1}{1-x}, \quad |x|<1", 0, "set aside"),
        ("Sum_{k>=0} x^k = 1/(1-x) for -1 < x < 1", 0, "set aside"),
        ("Sum_{k=m..n} 1 = n-m+1 for 0 <= m <= n", 0, "with m >= 0, n >= m"),
        ("Sum_{k>=0} x^k = 1/(1+x) for |x| < 1", 1, "False"),
        ("0^n = 0 for n >= 0, n != 0", 0, "with n != 0"),
        ("max(m,n) = n for m <= n", 0, "with n >= m"),
        ("|x-1| = x-1 for x > 1", 2, "cannot assume"),
        ("x = 1 for x > 1", 1, "At x = 2"),
        ("F_n = F_m for n > m", 1, "At m = 0, n = 1"),
        ("Sum_{k=0..3} k = 6 for k != 2", 2, "cannot assume"),
    ],
)
def test_a_condition_that_the_prover_cannot_use(identity, status, said, cfinite):
    found, output, message = cfinite("prove", identity)
    assert found == status
    assert said in output + message
