"""The five forms: equal in value, each with its promised shape."""

import pytest
import sympy as sp
from direct import A, B, F, G, K, L, W, assert_sums, j, m, n, x

from cfinite_algebra import CFinite, CFiniteTerm, catalogue, prove, summation

FORMS = ["short", "window", "powers", "linear", "binet"]
DOUBLE = CFinite("d", [4, -4], [1, 6])
GEOMETRIC = CFinite("g", [3, -2], [1, 2])  # of order 1 in truth
SUMMANDS = [
    F(j) ** 3,
    j * F(2 * j + m) * L(n - j),
    G(2 * j),
    K(j) ** 2,
    DOUBLE(j) ** 3,
    GEOMETRIC(j) ** 2,
    F(-j) * (-2) ** j,
]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("summand", SUMMANDS, ids=str)
def test_all_forms_have_the_same_value(summand, form):
    assert_sums(summation(summand, (j, 0, n), form=form), summand, (j, 0, n), n=(0, 1, 4), m=(-1, 2))


@pytest.mark.parametrize("form", FORMS)
def test_all_forms_with_generic_initial_values(form):
    summand = W(j) * W(2 * j + 1)
    assert_sums(summation(summand, (j, 0, n), form=form), summand, (j, 0, n), at={A: 1, B: 6, W(0): 2, W(1): 7})


def test_published_short_answers():
    padovan, pell = catalogue.padovan, catalogue.pell
    assert summation(F(j) ** 2, (j, 0, n)) == F(n) * F(n + 1)
    assert summation(F(j), (j, 0, n)) == F(n + 2) - 1
    assert summation(F(2 * j + 1), (j, 0, n)) == F(2 * n + 2)
    assert summation(L(j) ** 2, (j, 1, n)) == L(n) * L(n + 1) - 2
    assert summation(pell(j) ** 2, (j, 0, n)) == pell(n) * pell(n + 1) / 2
    assert summation(padovan(j), (j, 0, n)) == padovan(n + 5)
    assert summation(padovan(5 * j), (j, 0, n)) == padovan(5 * n + 1) + 1
    assert summation(j**3, (j, 1, n)) == n**2 * (n + 1) ** 2 / 4
    p = sp.Symbol("p", integer=True, positive=True)
    assert sp.expand(5 * summation(2 * j * F(j) * F(p - j) / p, (j, 0, p))) == p * L(p) - F(p)
    ours, published = summation(L(j) * L(n - j), (j, 0, n)), (n + 1) * L(n) + 2 * F(n + 1)
    assert prove(ours, published)
    assert len(str(ours)) <= len(str(published))


def test_the_search_follows_a_far_shift():
    assert summation(F(j + 1000), (j, 0, n)) == F(n + 1002) - F(1001)


def test_the_search_uses_the_minimal_recurrence():
    assert summation(GEOMETRIC(j), (j, 0, n)) == GEOMETRIC(n + 1) - 1


@pytest.mark.parametrize("form", ["linear", "short"])
def test_fourth_powers(form):
    published = (F(4 * n + 2) - 4 * (-1) ** n * F(2 * n + 1) + 6 * n + 3) / 25
    assert sp.expand(summation(F(j) ** 4, (j, 0, n), form=form)) == sp.expand(published)


@pytest.mark.parametrize(
    "summand", [F(j) ** 5 * L(j + m), W(j) ** 3, DOUBLE(j) ** 2, sp.chebyshevt(j, x) ** 3, K(j) ** 2], ids=str
)
def test_linear_form_has_no_products(summand):
    answer = summation(summand, (j, 0, n), form="linear", conds="none")
    terms = {t: sp.Dummy() for t in answer.atoms(CFiniteTerm, F, L, sp.chebyshevt) if t.has(n, m)}
    assert sp.Poly(answer.xreplace(terms), sp.Dummy(), *terms.values()).total_degree() <= 1


def test_binet_form_uses_radicals_only_up_to_degree_two():
    assert summation(F(j), (j, 0, n), form="binet").has(sp.sqrt(5))
    cubic = summation(G(j), (j, 0, n), form="binet")
    assert cubic.has(sp.RootSum)
    assert not cubic.has(CFiniteTerm, sp.sqrt(3))


def test_the_short_form_adds_no_condition():
    summand = sp.chebyshevu(j, x) ** 2
    assert (
        summation(summand, (j, 0, n), conds="separate")[1]
        == summation(summand, (j, 0, n), conds="separate", form="window")[1]
    )


def test_quickly_built_answers_are_ordinary_expressions():
    def rebuilt(expr):
        return expr.func(*map(rebuilt, expr.args)) if expr.is_Add or expr.is_Mul or expr.is_Pow else expr

    for summand in (j * F(j) ** 3 * G(j), W(j) ** 2, sp.chebyshevt(j, x) * sp.tribonacci(j) * (-1) ** j):
        answer = summation(summand, (j, m, n), form="window", conds="none")
        assert rebuilt(answer) == answer
