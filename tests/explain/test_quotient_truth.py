"""Every equation that the explanation of a quotient shows is true on its stated range."""

import pytest
import sympy as sp
from direct import LATE, A, B, F, L, N, j, k, m, n, x
from pencil import STYLES, Pencil

from cfinite_algebra import CFinite, derive
from cfinite_algebra.explain.sums.derivation import derivation_document

P = CFinite("P", [2, 1], [0, 1])
U = CFinite("U", [A, B], [0, 1])
T = sp.tribonacci
POINTS = [
    {"A": 3, "B": 2, "x": sp.Rational(1, 5), "j": 4, "k": 3, "m": 2, "n": 6, "N": 7},
    {"A": 5, "B": -1, "x": sp.Rational(-1, 7), "j": 1, "k": 1, "m": 1, "n": 0, "N": 2},
]
SUMS = [
    (1 / (F(k) * F(k + 2)), (k, m, n)),
    (1 / (L(k) * L(k + 2)), k),
    ((-1) ** k / (P(k) * P(k + 1)), (k, 1, n)),
    ((-1) ** k / (F(k) * F(k + 1)), (k, 1, sp.oo)),
    (L(2 * k + 1) / (F(2 * k + 1) ** 2 + 1), (k, 1, N)),
    (F(k) + 1 / (F(2 * k + 1) + 1), (k, 0, N)),
    ((T(k + 2) - T(k + 1)) / (T(k + 1) * T(k + 2)), (k, 0, N)),
    ((-1) ** k / sp.Sum(F(j) ** 2, (j, 1, k)), (k, 1, N)),
    (1 / (F(2 * k + m) * F(2 * k + m + 2)), (k, 1, N)),
    (1 / LATE(k) - 1 / LATE(k + 1), (k, 0, N)),
    ((-B) ** k / (U(k) * U(k + 1)), (k, 1, N)),
    (x**k / ((1 - x**k) * (1 - x ** (k + 1))), (k, 1, sp.oo)),
]


class WithProducts(Pencil):
    def plain(self, expr, given):
        if not isinstance(expr, sp.Product):
            return super().plain(expr, given)
        variable, lower, upper = expr.limits[0]
        places = range(self.plain(lower, given), self.plain(upper, given) + 1)
        return sp.Mul(*(self.plain(expr.function, given | {variable.name: place}) for place in places))


@pytest.mark.parametrize("summand, limits", SUMS, ids=str)
def test_every_equation_is_true(summand, limits):
    derivation = derive(summand, limits)
    for style, point in zip(STYLES, POINTS, strict=True):
        assert WithProducts(derivation_document(derivation._record, False, style), point).check() >= 3
    assert derivation.check()


@pytest.mark.parametrize("form", ["window", "powers", "linear", "binet"])
def test_the_rewriting_of_a_quotient_is_true(form):
    derivation = derive(1 / (F(2 * k + 1) + 1), (k, 0, N), form=form)
    assert Pencil(derivation_document(derivation._record, False), POINTS[0]).check() >= 5


def test_the_poles_and_the_limit_are_told():
    derivation = derive((-1) ** k / (P(k) * P(k + 1)), (k, 1, sp.oo))
    text = " ".join(derivation.explain().split())
    assert "By induction from P(1) = 1 and P(2) = 2, P(k) is positive for k >= 1." in text
    assert "tends to alpha, which is 1 + sqrt(2)" in text
    assert "P(k + 1)^2 - P(k)*P(k + 2) = (-1)^k" in text
