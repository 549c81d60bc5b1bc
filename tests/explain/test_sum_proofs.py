"""The styles "proof" and "induction" of a sum: which argument is chosen, and that each line is true."""

import pytest
import sympy as sp
from direct import LATE, A, F, G, L, W, j, k, m, n, x
from pencil import Pencil

from cfinite_algebra import UnsupportedError, derive
from cfinite_algebra.arguments.sums import argue_sum
from cfinite_algebra.explain.document.blocks import Equation
from cfinite_algebra.explain.sums.theorem import theorem_document

C = sp.binomial
POINTS = [
    {"A": 2, "B": 5, "x": sp.Rational(1, 5), "j": 4, "k": 3, "m": 2, "n": 6},
    {"A": -1, "B": 3, "x": sp.Rational(-1, 7), "j": 1, "k": 1, "m": 1, "n": 0},
]
SUMS = [
    (F(j) ** 2, (j, 0, n)),
    (j**2, (j, 1, n)),
    (j * F(j), (j, m, n)),
    (j * x**j, (j, 0, n)),
    (W(j), (j, 0, n)),
    (LATE(j), (j, 0, n)),
    (F(j), (j, n, 2 * n)),
    ((-1) ** j * F(j), (j, 0, 2 * n)),
    (F(j) * F(n - j), (j, 0, n)),
    (G(j) * 2 ** (n - j), (j, 0, n)),
    ((n - j) * L(j), (j, 1, n)),
    (C(n, j) * (-1) ** j * F(j), (j, 0, n)),
    (C(n, j) * 2**j * L(j + 1), (j, 0, n)),
    (C(n, j) * j * F(n - j), (j, 0, n)),
    (C(n, j) * x**j * A ** (n - j), (j, 0, n)),
    (1 / (F(j) * F(j + 2)), (j, 1, n)),
    (1 / (F(j) * F(j + 2)), (j, 1, sp.oo)),
    (F(j) * x**j, (j, 0, sp.oo)),
    (sp.floor(j / 2), (j, 0, n)),
    (sp.sin(j * x), (j, 0, n)),
    (F(k), (k, 0, j), (j, 0, n)),
]


def explained(*arguments, style="proof"):
    return " ".join(derive(*arguments).explain(style=style).split())


@pytest.mark.parametrize("arguments", SUMS, ids=str)
def test_each_line_is_true(arguments):
    record = derive(*arguments)._record
    for induction in (False, True):
        document = theorem_document(record, True, induction)
        assert sum(Pencil(document, point).check() for point in POINTS) >= 3


@pytest.mark.parametrize(
    ("summand", "formula", "rule"),
    [
        (F(j) ** 2, F(n) * F(n + 1), "TelescopingSum"),
        (F(j) * F(n - j), (n * L(n) - F(n)) / 5, "SharedRecurrence"),
        (C(n, j) * 2**j, 3**n, "BinomialTheorem"),
        (C(n, j) * F(j), F(2 * n), "BinetAndBinomialTheorem"),
        (C(n, j) * j, n * 2 ** (n - 1), "BinetAndBinomialTheorem"),
    ],
    ids=str,
)
def test_the_argument_suits_the_sum_and_proves_nothing_false(summand, formula, rule):
    total = sp.Sum(summand, (j, 0, n))
    assert type(argue_sum(total, formula)).__name__ == rule
    for wrong in (formula + 1, formula + n * (n - 1) * (n - 2)):
        assert argue_sum(total, wrong) is None
        assert argue_sum(total, wrong, induction=True) is None


def test_no_induction_is_offered_for_reversed_limits():
    total = sp.Sum(F(j), (j, 0, n))
    assert argue_sum(total, F(n + 2) - 1, everywhere=True).claim.hypotheses == ()
    assert argue_sum(total, F(n + 2) - 1, induction=True, everywhere=True) is None


def test_symbols_need_not_be_declared_integers():
    i, last = sp.symbols("i N")
    assert "telescopes" in explained(F(i) ** 2, (i, 0, last))


def test_the_theorem_states_its_range():
    assert "For every integer n >= 0," in explained(F(j), (j, 0, n))
    assert "with m <= n + 1," in explained(F(j), (j, m, n))
    assert "For all integers m and n with n >= 0," in explained(F(j + m), (j, 0, n))
    assert "reversed" not in explained(F(j), (j, m, n))


def test_every_case_is_proved():
    text = explained(x**j, (j, 0, n))
    assert "Case x != 1." in text
    assert "Case x = 1." in text
    text = explained(LATE(j), (j, 0, n), style="induction")
    assert all(f"Case {case}." in text for case in ("n >= 2", "n = 0", "n = 1"))


def test_an_induction_has_the_parts_that_a_course_asks_for():
    text = explained(j**2, (j, 1, n), style="induction")
    parts = ["Let P(n) be", "Base case.", "Induction hypothesis.", "Induction step.", "P(n) holds for all n >= 0"]
    assert sorted(parts, key=text.index) == parts
    text = explained(F(j) * F(n - j), (j, 0, n), style="induction")
    assert "strong induction" in text
    assert "For n = 1 the left side" in text


@pytest.mark.parametrize("limits", [(j, 1, 10), j], ids=str)
def test_an_induction_is_refused_where_there_is_none(limits):
    with pytest.raises(UnsupportedError, match="no proof by induction"):
        derive(F(j), limits).explain(style="induction")


def test_the_pencil_reads_every_case():
    document = theorem_document(derive(j * x**j, (j, 0, n))._record, True, induction=True)
    for place, element in enumerate(document.body):
        if isinstance(element, Equation):
            body = [*document.body]
            body[place] = element._replace(sides=(*element.sides[:-1], element.sides[-1] + 1))
            with pytest.raises(AssertionError, match="false"):
                sum(Pencil(document._replace(body=body), {"n": 3, "x": value}).check() for value in (1, 2))
