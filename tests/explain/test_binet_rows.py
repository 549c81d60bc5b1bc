"""Rows of Pascal's triangle by Binet's formula, and the limits of quotients that telescope."""

import pytest
import sympy as sp
from direct import F, G, L, N, j, k, m, n, x
from pencil import STYLES, Pencil

from cfinite_algebra import CFinite, derive
from cfinite_algebra.arguments.sums import argue_row
from cfinite_algebra.explain.sums.derivation import derivation_document

C = sp.binomial
PELL = CFinite("P", [2, 1], [0, 1])
ROWS = [
    (2**j * F(j), 0),
    (F(j + m), 0),
    (F(j), 1),
    (F(j) ** 2, 0),
    (PELL(j), 0),
    (j**2 * G(j), 0),
    (j * F(j) * L(n - j), 0),
    (j**2, 1),
    (j * x**j, 0),
]


def text_of(*arguments, **options):
    return " ".join(derive(*arguments).explain(**options).split())


@pytest.mark.parametrize("factor, lower", ROWS, ids=str)
def test_a_row_needs_no_recurrence_and_every_line_is_true(factor, lower):
    derivation = derive(C(n, j) * factor, (j, lower, n))
    assert "characteristic" not in derivation.explain()
    for style, top in zip(STYLES, (5, 4), strict=True):
        document = derivation_document(derivation._record, False, style)
        assert Pencil(document, {"n": top, "m": -2, "j": 3, "A": 2, "B": 5, "x": 3}).check() >= 3


@pytest.mark.parametrize(
    "factor, formula, least",
    [(F(j), F(2 * n + 1), 0), (F(j), F(2 * n), -1), (j * F(j), n * F(2 * n), 0), ((-1) ** j * F(j) * L(n - j), 0, 0)],
    ids=str,
)
def test_a_false_formula_has_no_proof(factor, formula, least):
    assert argue_row(sp.Sum(C(n, j) * factor, (j, 0, n)), sp.S(formula), [n >= least]) is None


def test_a_row_with_a_declared_index_ends_in_its_result():
    assert text_of(C(N, j) * F(j), (j, 0, N)).count("= F(2*N)") == 1


def test_a_growing_denominator_needs_no_roots():
    text = text_of(1 / (F(k) * F(k + 2)), (k, 1, sp.oo), style="proof")
    assert "grows without bound" in text and "alpha" not in text


def test_a_proof_keeps_to_the_range_of_its_theorem():
    assert "-1" not in text_of(F(k) / (F(k + 1) * F(k + 2)), (k, 1, n), style="proof")


def test_an_indefinite_quotient_has_one_name_and_excludes_its_poles():
    assert "T_2" not in text_of(1 / (F(k) * F(k + 2)), k)
    assert "at which no denominator is 0" in text_of(1 / (F(k) * F(k + 2)), k, style="proof")
