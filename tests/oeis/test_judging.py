"""Verdicts on single formulas. The terms come from plain Python, and the failures were worked out by hand."""

import pickle
import random

import pytest
import sympy as sp

from cfinite_algebra import CFinite, InvalidInputError, guess
from cfinite_algebra.oeis.judging import judge_line
from cfinite_algebra.oeis.records import FormulaLine, Passage, Prose, Subject


def run(signature, first, count=30):
    terms = list(first)
    while len(terms) < count:
        terms.append(sum(c * terms[-lag] for lag, c in enumerate(signature, 1)))
    return terms


def subject(signature, first, offset=0, number="A999001"):
    return Subject(number, offset, tuple(run(signature, first)), CFinite(number, signature, first, offset), "a test")


FIBONACCI = subject([1, 1], [0, 1])
TRIANGULAR = subject([3, -3, 1], [0, 1, 3])
JACOBSTHAL = subject([1, 2], [0, 1])
LATE = subject([2], [5, 7, 1])
LISTED = Subject("A999002", 1, tuple(int(sp.totient(n)) for n in range(1, 31)), None, "no recurrence")


def lookup(number):
    if number != LISTED.id:
        raise InvalidInputError(f"{number} is missing")
    return LISTED


def judge(own, *passages, is_conjecture=False):
    passages = tuple(Passage("equation", p) if isinstance(p, str) else p for p in passages)
    return judge_line(Prose(FormulaLine(7, "text"), passages, is_conjecture=is_conjecture), own, lookup)


def equation(formula, *conditions, **more):
    return Passage("equation", formula, conditions, **more)


@pytest.mark.parametrize(
    ("own", "passage"),
    [
        (FIBONACCI, "a(n) = a(n-1) + a(n-2) = -(-1)^n*a(-n)"),
        (FIBONACCI, "a(n) = round(((1+sqrt(5))/2)^n/sqrt(5))"),
        (FIBONACCI, "a(n)*a(n+1) = round(((1+sqrt(5))/2)^(2*n+1)/5)"),
        (FIBONACCI, "a(n) = sqrt(a(2*n+1) - a(n+1)^2)"),
        (FIBONACCI, "a(n+1) = Sum_{k=0..n} binomial((n+k)/2, k)*(1+(-1)^(n-k))/2"),
        (FIBONACCI, equation("a(n+k) + a(n-k) = a(n)*(a(k-1) + a(k+1))", "k even", "n >= k")),
        (FIBONACCI, equation("a(n+2) mod a(n+1) = a(n)", "n >= 2")),
        (FIBONACCI, Passage("ogf", "x/(1 - x - x^2)")),
        (JACOBSTHAL, "a(n) = floor((2^n + 1)/3)"),
        (JACOBSTHAL, Passage("egf", "(exp(2*x) - exp(-x))/3")),
        (TRIANGULAR, "a(n) + a(a(n)) + 1 = a(a(n) + 1)"),
        (TRIANGULAR, equation("a(n) = a(-1-n)", "n in Z")),
    ],
)
def test_proved(own, passage):
    found = judge(own, passage)
    assert {(formula.verdict, formula.holds_from) for formula in found.formulas} == {("proved", None)}


def test_first_indices_may_fail_only_where_no_range_is_stated():
    assert judge(LATE, "a(n) = 2*a(n-1)").formulas[0].holds_from == 3
    (formula,) = judge(LATE, equation("a(n) = 2*a(n-1)", "n >= 2")).formulas
    failure = formula.failure
    assert (formula.verdict, failure.at, failure.left, failure.right) == ("false", (("n", 2),), "1", "14")


def test_a_reversed_range_is_empty():
    # By Karr's rule the sum would be -1 at n = 0, and the formula would hold there.
    found = judge(subject([2, -1], [-1, 0]), equation("a(n) = Sum_{k=2..n} 1", "n >= 0"))
    assert (found.verdict, found.formulas[0].failure.right) == ("false", "0")


@pytest.mark.parametrize(
    ("passage", "repair"),
    [
        ("a(n) = (2^(n+1) + (-1)^n)/3", "2**n/3"),
        ("a(n) = a(n-1) - 2*a(n-2)", "= 2*A999001(n - 2) + A999001(n - 1)"),
        (Passage("ogf", "1/(1 - x - 2*x^2)"), "c(n - 1)"),
    ],
)
def test_repairs(passage, repair):
    (formula,) = judge(JACOBSTHAL, passage).formulas
    assert formula.verdict == "false"
    assert repair in formula.repair


def test_a_late_failure_is_found():
    (formula,) = judge(TRIANGULAR, "a(n) = n*(n+1)/2 + floor(n/100)").formulas
    assert formula.failure.at == (("n", 100),)


def test_a_guess_neither_refutes_nor_settles():
    terms = run([2], [1], 20)
    guessed = Subject("A999001", 0, tuple(terms), guess(terms, name="A999001"), "a guess")
    assert judge(guessed, "a(n) = 2^n + floor(n/25)").verdict == "agrees"
    found = judge(guessed, "a(n) = 2^n", is_conjecture=True)
    assert (found.verdict, found.settles_conjecture) == ("proved", False)
    assert judge(JACOBSTHAL, "a(n) + a(n+1) = 2^n", is_conjecture=True).settles_conjecture


def test_listed_terms_and_series_only_agree():
    assert judge(LISTED, "a(4*n) = 2*a(2*n)").verdict == "agrees"
    assert judge(LISTED, "a(2*n) = a(n)").verdict == "false"
    catalan = Subject("A999001", 0, tuple(int(sp.catalan(n)) for n in range(20)), None, "no recurrence")
    assert judge(catalan, Passage("ogf", "(1 - sqrt(1 - 4*x))/(2*x)")).verdict == "agrees"
    assert judge(catalan, Passage("ogf", "1/sqrt(1 - 4*x)")).verdict == "false"


def test_the_verdict_on_a_line():
    true, false, missing = "a(n) = n*(n+1)/2", "a(n) = n^2", "a(n) = A999003(n)"
    assert judge(TRIANGULAR, true, false).verdict == "false"
    assert judge(TRIANGULAR, true, missing).verdict == "proved"
    assert judge(TRIANGULAR, "a(2) = 3", missing).verdict == "unread"
    assert judge(TRIANGULAR, true, "a(2) = 4").verdict == "false"
    found = judge(TRIANGULAR, true, equation(false, doubts=("for primes",)))
    assert found.verdict == "unread"
    assert "for primes" in found.reason
    assert pickle.loads(pickle.dumps(found)) == found


def test_a_binomial_may_vanish_for_a_negative_top():
    # Narayana's cows: SymPy's convention gives 1 - 1 = 0 at n = 1.
    found = judge(subject([1, 0, 1], [1, 1, 1]), "a(n) = Sum_{k=0..n} binomial(n-2*k, k)")
    assert found.verdict in ("proved", "agrees")
    assert "is 0 for p < 0" in found.formulas[0].reading


def test_roundings_against_direct_evaluation():
    chance = random.Random(2)
    for _ in range(8):
        base, modulus, shift = chance.randint(2, 5), chance.randint(2, 7), chance.randint(0, 3)
        terms = [(base**n + 1) // modulus for n in range(60)]
        found = guess(terms)
        own = subject([int(c) for c in found.signature], terms[: len(found.initial)])
        holds = all((base**n + shift) // modulus == term for n, term in enumerate(terms))
        verdict = judge(own, equation(f"a(n) = floor(({base}^n + {shift})/{modulus})", "n >= 0")).verdict
        assert verdict == ("proved" if holds else "false")


def test_terms_before_the_offset_refute_only_a_claim_about_all_integers():
    found = judge(FIBONACCI, "a(n) = a(-n)")
    assert found.verdict == "unread"
    assert "backwards" in found.reason
    assert judge(FIBONACCI, equation("a(n) = a(-n)", "n in Z")).formulas[0].failure.at == (("n", 2),)


def test_a_wrong_initial_value_is_shown_as_it_was_written():
    (formula,) = judge(FIBONACCI, "a(6) = 1").formulas
    assert (formula.verdict, formula.reading) == ("false", "a(6) = 1")


def test_first_indices_are_not_excused_beside_words_that_may_state_a_range():
    assert judge(LATE, equation("a(n) = 2^(n-2)")).verdict == "proved"
    assert judge(LATE, equation("a(n) = 2^(n-2)", doubts=("past the very first one",))).verdict == "unread"
