"""Lines that are no equations, about the Fibonacci numbers 0, 1, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144, 233, …."""

import pytest
import sympy as sp

from cfinite_algebra import CFinite, InvalidInputError, guess
from cfinite_algebra.oeis.judging import judge_line
from cfinite_algebra.oeis.prose import read_prose
from cfinite_algebra.oeis.records import FormulaLine, Subject

TERMS = tuple(int(sp.fibonacci(index)) for index in range(30))
FIBONACCI = Subject("A999001", 0, TERMS, CFinite("A999001", [1, 1], [0, 1]), "a test")


def lookup(number):
    raise InvalidInputError(f"{number} is missing")


def judge(text, subject=FIBONACCI):
    (prose,) = read_prose([FormulaLine(1, text)])
    return judge_line(prose, subject, lookup)


@pytest.mark.parametrize(
    "text",
    [
        "a(n) < 2^n.",
        "phi^(n-2) <= a(n) <= phi^(n-1) for n >= 1.",
        "Conjecture: a(n+1) <= 2*a(n), n > 0.",
        "a(n) divides a(2*n).",
        "a(n) is even if n is divisible by 3.",
        "a(n) is even iff n mod 3 = 0.",
        "a(n) == 0 (mod 3) iff n == 0 (mod 4).",
        "5*a(n)^2 + 4*(-1)^n is a square.",
        "gcd(a(n), a(n+1)) = 1.",
        "a(n) and a(n+1) are coprime.",
        "Lim_{n->oo} a(n+1)/a(n) = (1+sqrt(5))/2 = 1.618...",
        "lim n->infinity a(n+1)/a(n) = phi.",
        "The ratio a(n+1)/a(n) converges to phi as n -> oo.",
    ],
)
def test_proved(text):
    assert judge(text).verdict == "proved"


@pytest.mark.parametrize(
    ("text", "at"),
    [
        ("a(n) < n^2 for n > 1.", (("n", 12),)),
        ("a(n) | a(2n+1) for n > 0.", (("n", 3),)),
        ("5*a(n)^2 + 4 is a perfect square for n > 1.", (("n", 3),)),
        ("Lim_{n->oo} a(n+1)/a(n) = 2.", ()),
    ],
)
def test_false(text, at):
    line = judge(text)
    assert (line.verdict, line.formulas[0].failure.at) == ("false", at)


def test_without_a_range_the_first_indices_may_fail():
    line = judge("a(n) > n.")
    assert (line.verdict, line.formulas[0].holds_from) == ("proved", 6)


@pytest.mark.parametrize(
    "text",
    [
        "a(n) > 2*n^2 for large n.",
        "a(n) is even for some n.",
        "It is not true that a(n) > -1.",
        "a(n) is even iff 3 divides n or n = 1.",
        "a(n) = 0 iff n = 3.",
        "a(n) is even iff n = 3*k, for k >= 0.",
        "If a(n) is even, a(n+1) is odd.",
        "a(n) is even, a(n+1) is odd.",
        "a(n)*n!=2^n + 7.",
        "a(n) << 2^n.",
        "a(n) tends to phi^n/sqrt(5).",
        "Lim_{n->oo} a(n+1)/a(n) = 1.62.",
        "Lim_{n->-oo} a(n+1)/a(n) = 1 - phi.",
    ],
)
def test_what_is_not_understood_stays_unread(text):
    assert judge(text).verdict == "unread"


def test_a_guess_refutes_no_limit():
    guessed = Subject("A999001", 0, TERMS, guess(TERMS, name="A999001"), "a guess")
    assert judge("Lim_{n->oo} a(n+1)/a(n) = 2.", guessed).verdict == "unread"
