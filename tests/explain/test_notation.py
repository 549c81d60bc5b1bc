"""Formulas are written as in the literature, and those in text read back."""

import random

import pytest
import sympy as sp
from direct import F, G, L, j, m, n, x
from pencil import STYLES, Pencil

from cfinite_algebra import CFinite, derive, prove
from cfinite_algebra.cli import reading
from cfinite_algebra.cli.main import main
from cfinite_algebra.explain.document.blocks import Document, Equation, Label, SequenceLabel, counted, equal, say
from cfinite_algebra.explain.document.printers import BREAK, Breaker, PlainPrinter
from cfinite_algebra.explain.document.render import render
from cfinite_algebra.explain.notation import sequence_names
from cfinite_algebra.explain.sums.derivation import derivation_document
from cfinite_algebra.expressions.term import definitions_in
from cfinite_algebra.sequences.named import predefined_sequences

OTHER_F = CFinite("F", [2, 1], [0, 1])
A1 = CFinite("a1", [1, 2], [0, 1])
ROOT = sp.sqrt(5)


def as_text(expr):
    return PlainPrinter(True, sequence_names(expr)[0]).doprint(expr)


def as_latex(expr):
    return Breaker(True, sequence_names(expr)[1]).latex(expr).replace(BREAK, "")


@pytest.mark.parametrize(
    ("expr", "written"),
    [
        (F(n + 1) * F(n - 1) - F(n) ** 2, "F(n - 1)*F(n + 1) - F(n)^2"),
        (F(n + 1) - F(n), "F(n + 1) - F(n)"),
        (F(n) - F(n + 1), "F(n) - F(n + 1)"),
        (F(4 * n + 2) - 4 * (-1) ** n * F(2 * n + 1) + 6 * n + 3, "F(4*n + 2) - 4*(-1)^n*F(2*n + 1) + 6*n + 3"),
        (2 - 2 * 2**n * n, "2 - n*2^(n + 1)"),
        (x**2 * x**n * F(n), "x^(n + 2)*F(n)"),
        (-2 * 2 ** (-n - 1) * F(n), "-F(n)/2^n"),
        (6 * 2**n * n, "6*n*2^n"),
        (1 / (2 * 2**n), "1/2^(n + 1)"),
        ((1 + ROOT) / 2, "(1 + sqrt(5))/2"),
        (((ROOT - 1) / 2) ** n, "((sqrt(5) - 1)/2)^n"),
        (x / (1 - x - x**2), "x/(1 - x - x^2)"),
        (OTHER_F(n) + F(n) + L(n), "F(n) + fibonacci(n) + L(n)"),
        (sp.Symbol("F") * F(n), "F*fibonacci(n)"),
        (sp.fibonacci(n, x) + F(n + 1), "F(n + 1) + fibonacci(n, x)"),
    ],
)
def test_text(expr, written):
    assert as_text(expr) == written


@pytest.mark.parametrize(
    ("expr", "written"),
    [
        (F(n + 1) ** 2, "F_{n + 1}^{2}"),
        (2 * n * F(n) * L(n), "2 n F_{n} L_{n}"),
        (sp.fibonacci(n, x), "F_{n}(x)"),
        (sp.chebyshevt(n, x) ** 2, "T_{n}(x)^{2}"),
        (A1(n) ** 2, r"\mathrm{a1}_{n}^{2}"),
        (CFinite("b'", [1, 2], [0, 1])(n) ** 2, r"{b^{\prime}_{n}}^{2}"),
        (sp.Symbol("F1") + F(n), r"F_{n} + \mathrm{F1}"),
        ((1 + ROOT) / 2, r"\frac{1 + \sqrt{5}}{2}"),
        (SequenceLabel("d")(n + 1) - Label("S")(n), "d_{n + 1} - S(n)"),
        (sp.floor((n + 1) / 2), r"\left\lfloor \frac{n + 1}{2} \right\rfloor"),
        (SequenceLabel("d", [2])(n), "d_{2,n}"),
    ],
)
def test_latex(expr, written):
    assert as_latex(expr) == written


def test_sympys_latex_has_subscripts():
    assert sp.latex(G(n + 1) ** 2) == "G_{n + 1}^{2}"


def test_a_long_chain_is_aligned_and_ends_its_sentence():
    long = sum(F(n + k) ** 2 for k in range(5))
    body = [equal(F(m), long, long + 1, long + 2, where=[n >= 0]), say("So it is.")]
    document = Document(body, *sequence_names(long))
    for output in ("markdown", "latex"):
        page = render(document, output, False)
        assert page.count("& = ") == 3
        assert r"\text{for } n \geq 0." in page
    assert "for n >= 0\n" in render(document, "text", False)


def test_a_typed_claim_keeps_its_order(capsys):
    claim = "-F(n)^2 + F(n + 1)*F(n - 1) = (-1)^n"
    main(["prove", "--format", "text", "--", claim])
    assert claim in capsys.readouterr().out


def test_the_roots_avoid_the_users_letters():
    for name in ("alpha", "α"):
        assert "gamma = (1 + sqrt(5))/2" in derive(sp.Symbol(name) * F(j), (j, 0, n)).explain()


def test_the_fibonacci_and_lucas_numbers_get_one_clause():
    assert "Let F(n) and L(n) be the Fibonacci and Lucas numbers" in prove(F(2 * n), F(n) * L(n)).explain()
    assert "Fibonacci" not in derive(OTHER_F(j), (j, 0, n)).explain()


def test_counted_nouns():
    assert [counted(1, "step"), counted(0, "step"), counted(2, "index", "indices")] == [
        "1 step",
        "0 steps",
        "2 indices",
    ]


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize(
    "summand",
    [
        j * F(j) ** 2,
        j * 2**j,
        F(j) * L(n - j),
        OTHER_F(j) * F(j),
        sp.Symbol("L") * L(j),
        A1(j) * x**j,
        sp.chebyshevt(j, x),
        sp.binomial(n, j) * F(j),
        sp.I**j * sp.floor(j / 2),
        1 / (F(j + 1) * F(j + 3)),
    ],
    ids=str,
)
def test_displayed_formulas_read_back(summand, style):
    document = derivation_document(derive(summand, (j, 0, n))._record, True, style)
    scope = {**predefined_sequences(), **{definition.name: definition for definition in definitions_in(summand)}}
    scope = {name: sequence for name, sequence in scope.items() if not summand.has(sp.Symbol(name))}
    pencil = Pencil(document, {"n": 6, "j": 3, "x": sp.Rational(1, 5)})
    equations = [element for element in pencil.elements if isinstance(element, Equation)]
    sides = [side for equation in equations for side in equation.sides if not side.has(Label)]
    assert sides
    for side in sides:
        written = PlainPrinter(True, document.text_names).doprint(side)
        read, _, _ = reading.expression(written, scope)
        pencil.assert_equal([pencil.number(side), pencil.number(read)], written)


@pytest.mark.parametrize("seed", range(4))
def test_arranging_keeps_the_value(seed):
    rng = random.Random(seed)
    numbers = [-4, -1, 2, 8, sp.Rational(1, 2), sp.Rational(-3, 4), (1 + ROOT) / 2, 1 - ROOT]
    powers = [2**n, 2**-n, 2 ** (n + 2), 2 ** (-n - 1), 2 ** (1 - n), (-2) ** n, x, x**-2, x**n, x ** (-n - 1)]
    factors = [*numbers, *powers, n / 2 + x / 2, F(n + 1), 1 / L(n)]
    point = {"n": 3, "x": sp.Rational(2, 7)}
    for _ in range(25):
        expr = sp.Add(*(sp.Mul(*rng.sample(factors, rng.randint(1, 4))) for _ in range(rng.randint(1, 3))))
        pencil = Pencil(Document([], {}, {}), point)
        for written in (as_text(expr), f"${as_latex(expr)}$"):
            read, _, _ = reading.expression(written, predefined_sequences())
            pencil.assert_equal([pencil.number(expr), pencil.number(read)], written)
