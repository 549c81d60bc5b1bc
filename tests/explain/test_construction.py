"""The default style of a derivation: the construction by its names, and every case."""

import pytest
import sympy as sp
from direct import LATE, A, B, F, G, L, N, W, j, m, n, x
from pencil import Pencil

from cfinite_algebra import CFinite, derive
from cfinite_algebra.explain.document.blocks import Heading
from cfinite_algebra.explain.sums.derivation import derivation_document

PELL = CFinite("P", [2, 1], [0, 1])
JACOBSTHAL = CFinite("J", [1, 2], [0, 1])
COMPLEX = CFinite("z", [2, -2], [1, 3])
LUCAS_U = CFinite("U", [A, B], [0, 1])
POINT = {"A": 2, "B": 5, "x": sp.Rational(1, 5), "j": 4, "k": 3, "m": 2, "n": 6, "N": 7}


def words(*arguments, **options):
    return " ".join(derive(*arguments, **options).explain().split())


def test_a_double_root_is_explained_by_the_names_of_the_construction():
    text = words(CFinite("a", [4, -4])(j), (j, 0, n))
    expected = [
        "for every integer n >= 0",
        "the root 2, of multiplicity 2",
        "M_0 = [1 0] M_0^(-1) = [ 1 0] [2 2] [-1 1/2]",
        "Phi_1(j) = a(j + 1)/2 - a(j)",
        "and no Theta is 1, then S(j) = sum(B_s(Theta)*G(j)) has S(j) - S(j + 1) = f(j)",
        "Eulerian polynomials A_0(x) = 1 and A_1(x) = x",
        "S(j) = B_0(2)*Phi_0(j) + B_1(2)*Phi_1(j)",
        "= a(j + 1) - 3*a(j)",
        "serves all solutions of the recurrence",
    ]
    places = [text.index(part) for part in expected]
    assert places == sorted(places)


def test_conjugate_terms_pair_up_without_a_product_of_terms():
    text = words(F(j) ** 4, (j, 0, n))
    assert "Phi_1(j) = alpha^j/sqrt(5)" in text
    assert "= -(F(4*j - 2) + 4*(-1)^j*F(2*j - 1))/25" in text
    assert "F(j + 1)^" not in text


@pytest.mark.parametrize(
    "arguments",
    [
        (F(j) ** 4, (j, 0, n)),
        (j * L(j) ** 3, (j, m, n)),
        ((-1) ** j * F(j) * L(j + 3), (j, 1, n)),
        (j * (-1) ** j * F(j) ** 2, j),
        (x**j * PELL(j) ** 2, (j, 0, n)),
        (F(2 * j) * F(j), (j, 0, n)),
        (JACOBSTHAL(j) ** 2, (j, 0, n)),
        (COMPLEX(j) ** 2, (j, 0, n)),
        (LUCAS_U(j) ** 2, (j, 0, n)),
    ],
    ids=str,
)
def test_each_line_of_a_pairing_is_true(arguments):
    document = derivation_document(derive(*arguments, form="linear")._record, True)
    assert any(isinstance(element, Heading) and element.title == "The initial values" for element in document.body)
    assert Pencil(document, POINT).check() >= 10


def test_the_eulerian_polynomials_are_the_papers():
    assert "A_2(x) = x^2 + x and A_3(x) = x^3 + 4*x^2 + x" in words(j**3 * 2**j, (j, 0, n))


@pytest.mark.parametrize(
    "arguments",
    [(1 / (F(j) * F(j + 2)), (j, 1, N)), (F(j) / sp.factorial(j), (j, 0, sp.oo)), (j**2, (j, 1, n))],
    ids=str,
)
def test_the_paper_is_not_credited_with_other_methods(arguments):
    assert "Wilf" not in words(*arguments)


def test_every_case_is_explained():
    assert "The case x = 1 " in words(j * x**j, (j, 0, n))
    assert "The case n = 1 We add the terms:" in words(LATE(j), (j, 0, n))
    assert "reversed" not in words(LATE(j), (j, 2, n))


def test_roots_of_a_cubic_are_named_and_the_outcome_is_checked_without_them():
    text = words(G(j) ** 2, (j, 0, n))
    assert "r_1, r_2 and r_3" in text
    assert "Phi_k(j) = " in text
    assert "without the roots, proves by itself" in text
    assert "~" not in text


def test_roots_with_parameters_are_not_claimed_to_differ_everywhere():
    assert "Where roots coincide" in words(W(j), (j, 0, n))


def test_a_large_sum_says_what_it_leaves_out():
    text = derive(F(j) ** 40, (j, 0, n)).explain()
    assert "too long to print" in text
    assert len(text.splitlines()) < 250


@pytest.mark.parametrize(
    ("summand", "upper", "expected"),
    [
        (F(j), n, "Phi_2(j) = (alpha*F(j) - F(j + 1))/sqrt(5)"),
        (F(j) ** 4, n, "1 - alpha^4 = -sqrt(5)*alpha^2"),
        (F(j) * F(n - j), n, "= R(j) So"),
        (j * F(j) * F(n - j), n, "= Q_0(j) + Q_1(j)"),
        (F(j + 1) * F(j - 1) - F(j) ** 2, n, "f(j + t) = "),
        (L(j) * L(j + 1), n, "With alpha + beta = 1 and alpha*beta = -1, its terms"),
        (j**2 * F(j), n, "(j^2 - 4*j + 8)*F(j + 1)"),
        (F(j) + j, n, "S(j) = -F(j + 1) The following"),
        (COMPLEX(j) ** 2, n, "(1 + 2*I)/5"),
        (LUCAS_U(j), n, "As (1 - alpha)*(1 - beta) = "),
        (F(j) * JACOBSTHAL(j), n, "M'_0 = "),
        (G(j) * F(j), n, "Phi_1(j)"),
        (j * F(j) / 4**j, sp.oo, "a combination of (alpha/4)^j and (beta/4)^j"),
        (j * F(j) / 4**j, sp.oo, "*F(j))/(121*4^j)"),
        (sp.tribonacci(j) / 4**j, sp.oo, "Abs(r_1/4) ~ 0.459822"),
        (F(j) * x**j, sp.oo, "we have Abs(x*alpha) < 1"),
    ],
    ids=str,
)
def test_the_steps_that_a_reader_needs_are_there_and_true(summand, upper, expected):
    derivation = derive(summand, (j, 0, upper))
    assert expected in " ".join(derivation.explain().split())
    assert Pencil(derivation_document(derivation._record, False), POINT).check() >= 8


def test_a_root_that_the_initial_values_remove_is_not_said_to_be_small():
    text = words(CFinite("h", [sp.Rational(5, 2), -1], [2, 1])(j), (j, 0, sp.oo))
    assert "The summand is a combination" not in text
