"""What is printed means what was held: it reads back to the same value, and names the reasons that were used."""

import random
import re

import pytest
import sympy as sp
from direct import F, L, N, n, x

from cfinite_algebra import prove
from cfinite_algebra.explain.document.blocks import Numeral, hold_number, in_order, times
from cfinite_algebra.explain.document.printers import BREAK, Breaker, PlainPrinter
from cfinite_algebra.expressions.printing import text
from cfinite_algebra.parsing.latex import source_of
from cfinite_algebra.parsing.reader import Reader
from cfinite_algebra.parsing.source import Source
from cfinite_algebra.sequences.named import predefined_sequences

MINUS_TWO = hold_number(sp.Integer(-2))


def formula(rng, depth):
    """A random formula in numerals and held sums and products, and its value."""
    if not depth:
        number = sp.Integer(rng.choice([-3, -2, -1, 1, 2, 3]))
        return hold_number(number), number
    (a, u), (b, v) = formula(rng, depth - 1), formula(rng, rng.randrange(depth))
    c = sp.Integer(rng.choice([-2, -1, 2]))
    choices = [
        (a + b, u + v),
        (a - b, u - v),
        (a * b, u * v),
        (c * a, c * u),
        (a**2, u**2),
        (in_order([a, b, c]), u + v + c),
        (times(c, a, b), c * u * v),
        (sp.Mod(a, 5, evaluate=False), u % 5),
    ]
    if v:
        choices.append((times(a, 1 / b), u / v))
    if isinstance(b, Numeral):
        choices.append((c**b, c**v))
    return rng.choice(choices)


def read_latex(expr):
    latex = Breaker(True, {}).latex(expr).replace(BREAK, "").replace(r"\mathrm{Mod}", r"\operatorname{mod}")
    source, _ = source_of(Source.verbatim(f"${latex}$"), predefined_sequences())
    return Reader(source, predefined_sequences(), ()).expression()


@pytest.mark.parametrize("seed", range(6))
def test_held_formulas_read_back(seed):
    rng = random.Random(seed)
    for _ in range(25):
        expr, value = formula(rng, 3)
        assert sp.sympify(PlainPrinter(True, {}).doprint(expr)) == value, expr
        assert read_latex(expr) == value, expr


@pytest.mark.parametrize(
    ("expr", "latex"),
    [
        (MINUS_TWO**2, "(-2)^{2}"),
        (sp.factorial(MINUS_TWO), r"\left(-2\right)!"),
        (times(x, MINUS_TWO), r"x \, (-2)"),
        (in_order([x, sp.Mod(n, 3)]), r"x + (n \bmod 3)"),
        (times(x, sp.Mod(n, 3)), r"x \, (n \bmod 3)"),
        (times(sp.Product(n, (n, 1, N)), x), r"\bigl(\prod_{n=1}^{N} n\bigr) x"),
    ],
)
def test_brackets_in_latex(expr, latex):
    assert Breaker(True, {}).latex(expr).replace(BREAK, "") == latex


def test_the_values_in_a_proof_with_remainders_are_true_as_printed():
    proof = prove(sp.Mod(n**2 - n, 3), 2 * sp.KroneckerDelta(sp.Mod(n, 3), 2)).explain()
    assert re.findall(r"For n = (.*), the claim is\n +(\d) = (\d)", proof) == [
        ("3*t", "0", "0"),
        ("3*t + 1", "0", "0"),
        ("3*t + 2", "2", "2"),
    ]


@pytest.mark.parametrize(
    ("lhs", "rhs", "period"),
    [(sp.Mod(L(2 ** (N + 2)), 10), 7, 2), (sp.Mod(F(n + 10**9 * 3), 2), sp.Mod(F(n), 2), 3)],
)
def test_a_congruence_cites_its_period(lhs, rhs, period):
    verdict = prove(lhs, rhs)
    assert f"repeat after {period} steps" in str(verdict)
    assert f"repeat after {period} steps" in " ".join(verdict.explain().split())
    assert "window" not in str(verdict)


def test_a_recurrence_is_cited_only_if_there_is_one():
    assert "recurrence" not in str(prove((n + 1) ** 2, n**2 + 2 * n + 1))
    assert "recurrences write" in str(prove(F(n + 2), F(n) + F(n + 1)))


@pytest.mark.parametrize("written", ["1/2 + sqrt(5)/2", "1 - sqrt(2)", "1 - x", "x**2 + x + 1 + sqrt(2)", "2 + 3*I"])
def test_the_order_of_terms_is_the_same_in_every_sympy(written):
    assert text(sp.sympify(written)) == written
