"""What an explanation says in words: where initial values enter, what it supposes, and how short a proof is."""

import pickle
import re

import pytest
import sympy as sp
from direct import LATE, F, G, K, L, N, j, m, n, same, value, x

from cfinite_algebra import CFinite, CFiniteTerm, derive, indefinite_sum, prove

FIBONACCI = CFinite("F", [1, 1], [0, 1])
ENTER, EVERY = "The initial values enter here", "this holds for every solution"


def words(*arguments, style="construction", **options):
    return " ".join(derive(*arguments, **options).explain(style=style).split())


@pytest.mark.parametrize(
    "summand",
    [
        lambda a: a(j) * a(j + 1),
        lambda a: a(j) ** 2,
        lambda a: j * a(j) ** 3,
        lambda a: 2**j * a(2 * j) * a(j - 3),
        lambda a: a(j) * a(n - j) * 3**j,
    ],
)
def test_an_indefinite_sum_holds_for_every_solution(summand):
    answer = indefinite_sum(summand(FIBONACCI), j)
    other = CFinite("h", [1, 1], [7, -2])
    swapped = answer.replace(lambda e: isinstance(e, CFiniteTerm) and e.name == "F", lambda term: other(term.index))
    for place in range(-2, 4):
        difference = value(swapped, {j: place + 1, n: 3}) - value(swapped, {j: place, n: 3})
        assert same(difference, value(summand(other), {j: place, n: 3}))
    assert EVERY in words(summand(FIBONACCI), j)
    assert ENTER not in words(summand(FIBONACCI), j)


@pytest.mark.parametrize(
    ("arguments", "options", "use"),
    [
        ((F(j) ** 2, (j, 0, n)), {}, "With F(0) = 0"),
        ((F(j) ** 4, j), {}, "With F(0) = 0"),
        ((LATE(j), (j, 0, n)), {}, "Add the exceptional terms"),
        ((K(j) ** 2, j), {"method": "sampling"}, "Fit the target monomials"),
        ((F(j) ** 2, j), {"form": "linear"}, "The initial values"),
        ((F(j) * F(j + 1), (j, m, n)), {}, ENTER),
        ((F(j) + L(j), (j, m, n)), {}, "The initial values"),
        ((F(j) + L(j), j), {"form": "linear"}, "The initial values"),
    ],
    ids=str,
)
def test_initial_values_are_not_denied_after_their_use(arguments, options, use):
    _, after = words(*arguments, **options).split(use, 1)
    assert "No initial value" not in after


def test_cassinis_identity_is_shown_where_it_is_used():
    assert "C(n) = F(n + 1)^2 - F(n)*F(n + 1) - F(n)^2 The recurrence gives C(n + 1) = -C(n)" in words(
        FIBONACCI(j) * FIBONACCI(j + 1), (j, 0, n)
    )


def test_the_resonant_part_is_reduced_to_its_polynomial():
    text = words(FIBONACCI(j) ** 4, (j, 0, n - 1), form="window")
    assert "= 6*(F(j + 1)^2 - F(j)*F(j + 1) - F(j)^2)^2/25" in text
    assert re.search(r"R\(0\) = [^=]* = 6/25", text)


def test_what_is_supposed_comes_before_its_use():
    assert words(j * x**j, (j, 0, n)).index("x != 1") < words(j * x**j, (j, 0, n)).index("Theta")
    assert "Suppose first that n >= 2" in words(LATE(j), (j, 0, n))
    assert "Suppose first that (-1)^m = -1" in words(F(m * j) ** 2, (j, 0, n))
    assert "For every integer N >= 0," in words(sp.binomial(N, j) * F(j), (j, 0, N), style="proof")


def test_each_sequence_has_its_own_symbol_and_the_paper_is_named():
    text = words(F(j) * G(n - j), (j, 0, n))
    assert re.search(r"Gamma_\d\(n - j\)", text)
    assert re.search(r"Phi_\d\(j\)", text)
    assert "Greene and H. S. Wilf" in text


@pytest.mark.parametrize("summand", [FIBONACCI(j), FIBONACCI(j) ** 2, j * FIBONACCI(j), j**2], ids=str)
def test_a_proof_is_short(summand):
    _, proof = derive(summand, (j, 0, n)).explain(style="proof").split("Proof.\n")
    assert len(proof.splitlines()) <= 16
    assert "T(j + 1) - T(j) =" in proof
    assert "Phi" not in proof


def test_a_proof_says_when_it_divides_by_more_than_its_claim():
    assert "These steps divide by cosh(x) - 1." in words(sp.sinh(j * x), (j, 0, n), style="proof")
    assert "These steps divide" not in words(j * x**j, (j, 0, n), style="proof")


def test_a_zero_summand_needs_no_rows():
    text = words(F(j + 2) - F(j + 1) - F(j), (j, 0, n))
    assert "The summand is 0" in text
    assert "not shown" not in text


def test_labels_avoid_the_users_names():
    text = words(CFinite("B", [1, 1], [0, 1])(j) * sp.Symbol("r_1") ** j, (j, 0, sp.Symbol("s")))
    assert "alpha = (1 + sqrt(5))/2" in text
    assert "B'_h(Theta)" in text


def test_a_series_shows_that_its_resonant_part_is_0():
    assert "R(0) = a(1) - a(0) = 0" in words(CFinite("a", [3, -2], [1, 1])(j) / 2**j, (j, 0, sp.oo))


def test_a_verdict_proves_the_closed_forms_that_it_uses():
    text = prove(sp.Sum(FIBONACCI(j) ** 2, (j, 1, n)), FIBONACCI(n) * FIBONACCI(n + 1)).explain()
    assert "T(j + 1) - T(j) = " in text


def test_a_verdict_on_a_sum_states_it_and_proves_it():
    a = FIBONACCI
    text = prove(sp.Sum(a(j) * a(j + 1), (j, 0, n)), a(n + 1) ** 2 - (1 + (-1) ** n) / 2).explain()
    assert text.startswith("True: ")
    assert "sum(F(j)*F(j + 1), j=0..n) = " in text
    assert "At n = 0" in text or "telescop" in text


@pytest.mark.parametrize("sides", [(F(2 * n), F(n) * L(n)), (F(2 * n), F(n) ** 2)], ids=str)
def test_a_pickled_verdict_explains_itself_as_before(sides):
    verdict = prove(*sides)
    copy = pickle.loads(pickle.dumps(verdict))
    assert copy == verdict
    assert copy.explain("markdown") == verdict.explain("markdown")


def test_a_single_value_says_that_the_sides_were_subtracted():
    text = " ".join(prove(sp.fibonacci(n), n, where=[n >= 0, n <= 1]).explain().split())
    assert "At n = 1, with the right side subtracted, the claim reduces to 0 = 0" in text


def test_an_instance_of_a_recurrence_is_not_its_own_reason():
    c = CFinite("c", [2], [5, 1])
    text = prove(c(n - m + 1), 2 * c(n - m), where=n > m).explain()
    assert "That follows from the recurrence c(n) = 2*c(n - 1) for n >= 2." in text
    text = prove(sp.fibonacci(n + 2), sp.fibonacci(n + 1) + sp.fibonacci(n)).explain()
    assert "That follows from the recurrence." in text
