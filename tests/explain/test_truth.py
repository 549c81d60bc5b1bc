"""Every equation that an explanation shows is true on its stated range. For a longer run, set GRAMMAR_CASES."""

import contextlib
import os

import pytest
import sympy as sp
from direct import LATE, A, B, F, G, K, L, N, W, j, k, m, n, x
from grammar import Grammar
from pencil import STYLES, Pencil

from cfinite_algebra import CFinite, CFiniteError, derive, prove
from cfinite_algebra.explain.document.blocks import Equation, Label, Table
from cfinite_algebra.explain.identities.theorem import identity_document
from cfinite_algebra.explain.sums.derivation import derivation_document

MULTIPLE = CFinite("H", [12, -57, 134, -156, 72], [1, 0, 2, 1, 3])  # (x − 2)³(x − 3)²
TWICE = CFinite("c", [2, 1, -2, -1], [0, 0, 1, 2])  # (x² − x − 1)²
PELL = CFinite("P", [2, 1], [0, 1])
REDUCIBLE = CFinite("e", [2, 0, -1], [0, 1, 1])  # the Fibonacci numbers, by a longer recurrence
POINTS = [
    {"A": 2, "B": 5, "x": sp.Rational(1, 5), "j": 4, "k": 3, "m": 2, "n": 6, "N": 7},
    {"A": -1, "B": 5, "x": sp.Rational(-1, 7), "j": 0, "k": 1, "m": 3, "n": 0, "N": 1},
    {"A": 3, "B": -7, "x": sp.Rational(1, 4), "j": -3, "k": -2, "m": -1, "n": -4, "N": 0},
]
PLAIN = [
    (F(j) ** 4, (j, 0, n - 1)),
    (F(j) * L(n - j), (j, 0, n)),
    (j * F(j) * PELL(n - j), (j, 0, n)),
    (G(j) ** 2, (j, 0, n)),
    (j * MULTIPLE(j), (j, 0, n)),
    (K(j) * K(j + 3), (j, 1, n)),
    (K(j + 3), (j, m, n)),
    ((-1) ** j * TWICE(j) * F(j + 2), (j, 1, n)),
    (j * W(j), (j, 1, n)),
    (j**2 * F(2 * j), (j, 1, n)),
    (W(j) ** 2, (j, 0, n)),
    (F(-2 * j) / 3**j, (j, 0, n)),
]
SUMS = [
    *PLAIN,
    (F(j) * F(j + 1), j),
    ((-1) ** j * F(j) ** 2, j),
    (j * x**j, (j, m, n)),
    (j**3, (j, 1, n)),
    (F(j) - L(j), (j, m, n)),
    (K(j) ** 2, (j, 0, n)),
    (sp.binomial(N, j) * (N + 1 / (sp.Mod(N, 3) + 1)), (j, 0, N)),
    (sp.binomial(N, j) * F(N - j) * j, (j, 0, N)),
    (j * F(j), (j, 1, 10)),
    (REDUCIBLE(j) ** 2, (j, 0, n)),
    (LATE(j), (j, 0, n)),
    (LATE(j), j),
    (LATE(j) * LATE(N - j), (j, 0, N)),
    (F(k) * j, (k, 0, j), (j, 0, n)),
    (F(j) * x**j, (j, 0, sp.oo)),
    (j * F(j) / 3**j, (j, 2, sp.oo)),
    (F(j) * 4**j, (j, -sp.oo, 0)),
    (sp.binomial(N, j) * G(j), (j, 0, N)),
    (sp.binomial(2 * N, j) * F(j + 1), (j, 1, 2 * N)),
    (sp.binomial(N - j, j) * F(j), (j, 0, sp.floor((N - 1) / 2))),
    (sp.binomial(N - j - 1, j) * 2**j, (j, 1, N)),
    (sp.binomial(2 * N, N + 3 * j), (j, -N, N)),
    ((N + 1) / (N + 1 - j) * sp.binomial(N + 1 - j, j) * B**j, (j, 0, N)),
    (F(j) / sp.factorial(j + 2) / sp.factorial(N - j), (j, 0, N)),
    (sp.binomial(N + j, j) / 9**j, (j, 0, sp.oo)),
    (sp.binomial(N, k) * F(j), (k, 0, j), (j, 0, N)),
    (F(j), (j, 0, n * (n + 1) / 2)),
    (F(m * j) ** 2, (j, 0, n)),
    (sp.chebyshevt(j, x) ** 2, (j, 0, n)),
    (sp.sin(j * x), (j, m, n)),
    (sp.floor(j / 2) * F(j), (j, 0, n)),
]
positive, even = sp.Symbol("N", integer=True, positive=True), sp.Symbol("n", even=True)
IDENTITIES = [
    (F(n + 1) * F(n - 1) - F(n) ** 2, (-1) ** n),
    (F(even + 1) * F(even - 1) - F(even) ** 2, 1),
    (F(m + n), F(m) * F(n + 1) + F(m - 1) * F(n)),
    (F(m) ** 2 - F(m + n) * F(m - n), (-1) ** (m - n) * F(n) ** 2),
    (F(2 * positive), F(positive) * L(positive)),
    (F(2 * n) / F(n), L(n)),
    (sp.Sum(F(j) * L(n - j), (j, 0, n)), (n + 1) * F(n)),
    (sp.Sum(sp.binomial(N, j) * F(j), (j, 0, N)), F(2 * N)),
    (sp.Sum(F(j) * x**j, (j, 0, sp.oo)), x / (1 - x - x**2)),
    (sp.Sum(F(j) ** 2, (j, 1, positive)), F(positive) * F(positive + 1)),
    (sp.Sum(LATE(j), (j, 0, positive + 2)), LATE(positive + 4) + 14),
    (LATE(N + 3), F(N + 1)),
    (W(n + 1) ** 2 - W(n) * W(n + 2), (-B) ** n * (W(1) ** 2 - A * W(0) * W(1) - B * W(0) ** 2)),
]


def checked(document):
    return sum(Pencil(document, point).check() for point in POINTS)


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("arguments", SUMS, ids=str)
def test_the_equations_of_a_sum(arguments, style):
    assert checked(derivation_document(derive(*arguments)._record, True, style)) >= 4


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize(
    "options", [{"method": "sampling"}, {"form": "linear"}, {"form": "powers"}, {"form": "binet"}], ids=str
)
def test_the_equations_of_other_methods_and_forms(options, style):
    for summand in (F(j) ** 3, j * F(2 * j + 1), G(j)):
        assert checked(derivation_document(derive(summand, (j, 0, n), **options)._record, True, style)) >= 6


@pytest.mark.parametrize("sides", IDENTITIES, ids=str)
def test_the_equations_of_an_identity(sides):
    document = identity_document(prove(*sides)._decision, True)
    points = [POINTS[0], POINTS[0] | {"N": 2, "n": -2, "m": 5}]
    assert sum(Pencil(document, point).check() for point in points) >= 6


@pytest.mark.parametrize("arguments", PLAIN, ids=str)
def test_the_rows_give_the_summand_and_add_up_to_s(arguments):
    document = derivation_document(derive(*arguments)._record, True)
    pencil = Pencil(document, POINTS[0])
    (table,) = [element for element in document.body if isinstance(element, Table)]
    rows = [(pencil.number(theta), int(s), pencil.number(braces), b) for braces, theta, s, b in table.rows]
    for q in range(3):
        ahead = sum(braces * theta**q * q**s for theta, s, braces, _ in rows)
        pencil.assert_equal([ahead, pencil.number(arguments[0], j=4 + q)], "the rows")
    total = sum(braces * pencil.number(b) for _, _, braces, b in rows if b != "none")
    pencil.assert_equal([total, pencil.number(Label("S")(j))], "S")


def test_the_pencil_finds_a_false_line():
    document = derivation_document(derive(F(j) ** 2, (j, 0, n))._record, True)
    equations = [i for i, element in enumerate(document.body) if isinstance(element, Equation)]
    assert len(equations) > 7
    for place in equations:
        *sides, last = document.body[place].sides
        body = [*document.body]
        body[place] = body[place]._replace(sides=(*sides, last + 1))
        with pytest.raises(AssertionError, match="false"):
            checked(document._replace(body=body))


@pytest.mark.parametrize("seed", range(int(os.environ.get("GRAMMAR_CASES", "12"))))
def test_the_equations_of_a_random_sum(seed):
    grammar = Grammar(seed)
    summand, limit = grammar.draw(grammar.parts)
    documents = []
    with contextlib.suppress(CFiniteError):
        record = derive(summand, limit)._record
        documents = [derivation_document(record, False, style) for style in STYLES]
    for document in documents:
        point = grammar.point({s for s in record.problem.as_sum.free_symbols if s.is_Symbol and s.name != "a"})
        if all(point[symbol].is_Integer for symbol in record.problem.integers & set(point)):
            Pencil(document, {symbol.name: number for symbol, number in point.items()}).check()
