"""Words beside a formula that narrow it, start it or change its value, from the line to its verdict."""

import pytest

from cfinite_algebra import CFinite
from cfinite_algebra.oeis.judging import judge_line
from cfinite_algebra.oeis.prose import read_prose
from cfinite_algebra.oeis.records import FormulaLine, Subject


def subject(signature, terms, known, offset):
    return Subject("A999001", offset, tuple(terms), CFinite("A999001", signature, terms[:known], offset), "a test")


THIRDS = subject([2, -1, 1, -2, 1], [n * n // 3 for n in range(2, 40)], 5, 2)
# a(n) = 5*2^(n-2) - 3 from n = 3 on, and so a(n) = 2*a(n-1) + 3 from n = 4 on.
LATE = subject([3, -2], [1, 1, 3] + [5 * 2 ** (n - 2) - 3 for n in range(3, 30)], 5, 0)


def judge(text, own):
    (prose,) = read_prose([FormulaLine(1, text)])
    return judge_line(prose, own, {own.id: own}.__getitem__)


@pytest.mark.parametrize(
    "text",
    [
        "a(n) = (n^2-1)/3 if gcd(n,3) = 1.",
        "If gcd(n,3) = 1 then a(n) = (n^2-1)/3.",
        "a(n) = (n^2-1)/3, where gcd(n,3) = 1.",
        "a(n) = (n^2-1)/3, gcd(n,3) = 1.",
        "a(n) = n^2/3 when gcd(n,3) = 3.",
        "a(n) = n^2/3 if mod(n,3) = 0.",
        "a(n) = (n^2-1)/3 for n == 1,2 (mod 3).",
        "a(n) = (n^2-1)/3 if n is not divisible by 3, otherwise n^2/3.",
        "a(n) = floor(n^2/3) unless n is even.",
        "a(n) = floor(n^2/3) for all n.",
    ],
)
def test_a_condition_is_read(text):
    assert judge(text, THIRDS).verdict == "proved"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("gcd(a(m), a(n)) = 1 if gcd(m,n) = 1.", "gcd(m,n) = 1"),
        ("a(n) = (n^2-1)/3, gcd(n,6) = 1.", "gcd(n,6) = 1"),
        ("a(n) = n^2/3 if r = 0, where r = n mod 3.", "r = 0"),
        ("a(n) = (n^2-r)/3 if r = 0, where r = n mod 3.", "a(n)"),
        ("a(n) = n^2/3 if b(n) = 0, where b(n) = n mod 3.", "b(n) = 0"),
        ("a(n) = (n^2-1)/3 if tau(n) = 2, n > 3.", "tau(n) = 2"),
        ("a(n) = (n^2-1)/3, where tau(n) = 2, n > 3.", "tau(n) = 2"),
        ("a(n) = floor(n^2/3) if n is prime, otherwise 0.", "otherwise 0"),
        ("a(n) = floor(n^2/3) if n is prime, 0 otherwise.", "0"),
        ("a(n) = floor(n^2/3) if n is a square, else n^2.", "else n^2"),
        ("a(n) = floor(n^2/3), or 0 if n is prime.", "or 0"),
        ("a(n) = floor(n^2/3) (add 1 if n is even).", "add 1"),
        ("a(n) = floor(n^2/3). Subtract 1 if n is even.", "Subtract 1"),
        ("a(n) = floor(n^2/3), plus 1 if n is a multiple of 50.", "plus 1"),
        ("a(n) = floor(n^2/3), times 2 for odd n.", "times 2"),
        ("a(n) = floor(n^2/3) for n < 10, and one more for n >= 10.", "one more"),
    ],
)
def test_words_that_matter_and_are_not_read_give_no_verdict(text, words):
    judgement = judge(text, THIRDS)
    assert judgement.verdict == "unread"
    assert any(words in skipped for skipped in judgement.skipped)


@pytest.mark.parametrize(
    ("form", "right", "early"),
    [
        ("a(n) = 2*a(n-1) + 3 from n = {} on.", "4", "3"),
        ("a(n) = 2*a(n-1) + 3 starting at n = {}.", "4", "3"),
        ("For n greater than {}, a(n) = 2*a(n-1) + 3.", "3", "2"),
        ("For n at least {}, a(n) = 2*a(n-1) + 3.", "4", "3"),
        ("a(n) = 5*2^(n-2) - 3, except for the first {}.", "three terms", "term"),
        ("Apart from the initial {} terms, a(n) = 5*2^(n-2) - 3.", "3", "two"),
        ("a(n) = 5*2^(n-2) - 3 for all n{}.", " > 2", ""),
        ("a(n) = 2*a(n-1) + 3, with {}a(0)=a(1)=1, a(2)=3.", "a(3)=7, ", ""),
        ("a(n+1) = 2*a(n) + 3. a(0)=a(1)=1, a(2)=3{}.", ", a(3)=7", ""),
    ],
)
def test_a_stated_start_is_kept_to(form, right, early):
    assert judge(form.format(right), LATE).verdict == "proved"
    assert judge(form.format(early), LATE).verdict == "false"
