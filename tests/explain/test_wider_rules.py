"""The explanations of quotients, binomial sums and series are true, and give the reasons that a reader needs."""

import pytest
import sympy as sp
from direct import F, G, L, N, W, j, k, m, n, x
from pencil import Pencil

from cfinite_algebra import CFinite, derive
from cfinite_algebra.arguments.binomial import argue_binomial_sum
from cfinite_algebra.explain.sums.derivation import derivation_document
from cfinite_algebra.sums.rules.binomial.weighted import BinomialSum

C = sp.binomial
POINT = {"A": 2, "B": 5, "x": sp.Rational(1, 5), "r": sp.Rational(1, 7), "j": 2, "k": 3, "m": 2, "n": 6, "N": 5}
BINOMIAL_SUMS = [
    (C(N, j) * F(j), (j, 0, N)),
    (C(N, j) * j * W(j), (j, 0, N)),
    (C(2 * N, j) * F(j) ** 2, (j, 1, 2 * N)),
    (C(N, j) * F(j) * L(N - j), (j, 0, N)),
    (C(N - j, j) * F(j), (j, 0, N)),
    (C(2 * N - j, j) * 3**j, (j, 0, N)),
    (C(N + j, N - j), (j, 0, N)),
    (C(N, 2 * j + 1) * 5**j, (j, 0, N)),
    (C(2 * N, N + 3 * j), (j, -N, N)),
    (C(2 * N, N + j) * L(2 * j), (j, -N, N)),
]


def words(*arguments):
    return " ".join(derive(*arguments).explain().split())


@pytest.mark.parametrize("arguments", BINOMIAL_SUMS, ids=str)
def test_a_binomial_sum_has_the_recurrence_that_is_derived_for_it(arguments):
    record = derive(*arguments)._record
    document = derivation_document(record, True)
    claim = argue_binomial_sum(record.general.find(BinomialSum)[0]).claim
    for place in (0, 5):
        pencil = Pencil(document, POINT | {"N": place})
        assert pencil.holds(claim.hypotheses)
        pencil.assert_equal([pencil.number(claim.left), 0], claim)
    assert Pencil(document, POINT).check() >= 6


def test_a_row_is_summed_by_the_binomial_theorem_and_first_values():
    text = words(C(N, j) * sp.tribonacci(j), (j, 0, N))
    assert "By the binomial theorem" in text and "g(N + 3) = 4*g(N + 2) - 4*g(N + 1) + 2*g(N)" in text
    assert "g(2) = 3" in text and "g(3)" not in text


def test_a_sloping_line_is_summed_by_pascals_rule():
    text = words(C(N - j, j), (j, 0, N))
    assert "binomial(N - j + 2, j) = binomial(N - j + 1, j) + binomial(N - j + 1, j - 1)" in text


@pytest.mark.parametrize(
    "arguments",
    [
        (1 / (F(k) * F(k + 4)), (k, 1, n)),
        ((-1) ** k / (F(k) * F(k + 2)), (k, 1, sp.oo)),
        ((-1) ** k / (F(k) * F(k + 1)), (k, -9, -2)),
        (1 / G(k) - 1 / G(k + 1), (k, m, n)),
        (1 / (F(2 * k + 1) - 7) - 1 / (F(2 * k + 3) - 7), (k, 0, N)),
        (1 / (F(k) - k**2 + 5) - 1 / (F(k + 1) - (k + 1) ** 2 + 5), (k, 0, N)),
        (L(k) * x**k / k, (k, 1, sp.oo)),
        (CFinite("c", [2, -2], [1, 3])(k) / sp.factorial(k), (k, 0, sp.oo)),
    ],
    ids=str,
)
def test_the_equations_of_quotients_and_series(arguments):
    assert Pencil(derivation_document(derive(*arguments)._record, True), POINT).check() >= 5


def test_one_induction_serves_all_denominators_on_the_range():
    text = words(1 / (F(k) * F(k + 2)), (k, 1, N))
    assert text.count("induction") == 1 and "F(k) is positive for k >= 1" in text
    assert "T(k) - T(k + 1) = (F(k + 2) - F(k))/(F(k)*F(k + 1)*F(k + 2))" in text


def test_a_range_that_may_be_reversed_needs_the_negative_indices():
    """L(k) has no zero, so the formula holds for all n; but L(−1) = −1 is not positive."""
    text = words(1 / (L(k) * L(k + 2)), (k, 0, n))
    assert "denominators are positive" not in text and "L(-k - 1)" in text


def test_a_limit_comes_from_binets_formula():
    assert "F(k + 1)/F(k) tends to alpha" in words((-1) ** k / (F(k) * F(k + 1)), (k, 1, sp.oo))


@pytest.mark.parametrize(
    ("signature", "reason"),
    [([2, -2], "complex conjugates of modulus sqrt(2)/4"), ([1, 1, 1], "add up to 21/64")],
)
def test_convergence_is_shown_by_the_moduli_of_the_roots(signature, reason):
    term = CFinite("c", signature, [1, *[0] * (len(signature) - 1)])(k) / 4**k
    assert reason in " ".join(derive(term, (k, 0, sp.oo)).explain(style="proof").split())


def test_the_partial_fractions_of_a_rational_series_telescope():
    text = words(1 / (k * (k + 2)), (k, 1, sp.oo))
    assert "1/(k*(k + 2)) = 1/(2*k) - 1/(2*(k + 2))" in text and "= 1/2 + 1/4 = 3/4" in text
    assert "log(" not in text
