"""Every equation in the explanation of a series with a factorial or linear denominators is true."""

import pytest
import sympy as sp
from direct import LATE, F, G, K, k, m, x
from pencil import STYLES, Pencil

from cfinite_algebra import derive
from cfinite_algebra.explain.document.blocks import Equation
from cfinite_algebra.explain.sums.derivation import derivation_document

fac = sp.factorial
POINT = {"x": sp.Rational(-1, 7), "r": sp.Rational(1, 5), "q": sp.Rational(1, 5), "k": 4, "m": 2}


@pytest.fixture(autouse=True)
def _short_series(monkeypatch):
    monkeypatch.setattr("pencil.SERIES", 48)


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize(
    ("term", "lower"),
    [
        (k * F(k) * x**k / fac(k + 1), 0),
        (K(k) / fac(3 * k), 2),
        (LATE(k) / fac(k) + x**k, 0),
        (x**k / fac(k - m), m),
        (k**2 * x**k / (2 * k + 1), 0),
        (sp.cos(sp.pi * k / 2) * x**k / (k * (k + 2)), 1),
    ],
    ids=str,
)
def test_the_equations(term, lower, style):
    assert Pencil(derivation_document(derive(term, (k, lower, sp.oo))._record, True, style), POINT).check() >= 3


def test_binets_formula_for_a_cubic(monkeypatch):
    monkeypatch.setattr("pencil.SERIES", 22)
    document = derivation_document(derive(G(k) * x**k / fac(k), (k, 0, sp.oo))._record, True)
    assert any(isinstance(element, Equation) and element.sides[-1].has(sp.RootSum) for element in document.body)
    assert Pencil(document, POINT).check() >= 4


def test_the_root_one_is_explained():
    text = " ".join(derive(1 / ((2 * k + 1) * (k + 1)), (k, 0, sp.oo)).explain().split())
    assert "each fraction alone diverges" in text
    assert "sum(2*(1/(2*k + 1) - 1/(2*(k + 1))), k=0..oo) = 2*log(2)" in text
