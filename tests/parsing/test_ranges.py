"""One grammar reads ranges and conditions wherever they stand, and its trees know their places in the text."""

import pytest
import sympy as sp

from cfinite_algebra import CFinite, LimitError
from cfinite_algebra.parsing.parser import Parser
from cfinite_algebra.parsing.reader import parse
from cfinite_algebra.parsing.source import Source
from cfinite_algebra.parsing.syntax import SumOrProduct, walk


@pytest.mark.parametrize(
    ("condition", "holds"),
    [
        ("2 <= n < 5", lambda n: 2 <= n < 5),
        ("n = 2..5", lambda n: 2 <= n <= 5),
        ("n = 3, 4, ...", lambda n: n >= 3),
        ("n odd", lambda n: n % 2),
        ("n is even and n > 2", lambda n: n % 2 == 0 and n > 2),
        ("(n+1 odd or n = 3) & Ne(n, 4)", lambda n: (n % 2 == 0 or n == 3) and n != 4),
    ],
)
def test_a_condition_in_a_piecewise(condition, holds):
    value = parse(f"Piecewise((1, {condition}), (0, True))", {})
    assert [value.subs(sp.Symbol("n"), n) for n in range(8)] == [int(holds(n)) for n in range(8)]


@pytest.mark.parametrize(
    ("claim", "status"),
    [
        ("|m| + |n| = m + n for m, n >= 0", 0),
        ("|m| + |n| = m + n for m, n in N", 0),
        ("|m| + |n| = m + n for m, n in Z", 1),
        (r"|m| + |n| = m + n, \quad m, n \in \mathbb{N}", 0),
        ("(-1)^m = (-1)^n for m, n odd", 0),
        ("sign(n) = 1 for n is a positive integer", 0),
        ("sign(n) = 1 for n = 1, 2, ...", 0),
        ("sign(n) = 1 for n = 0, 1, ...", 1),
        ("sign(n) = 1 for n = 1, 3, ...", 2),
        ("F(n) = 1 for n = 1..2", 0),
        ("F(n) = 1 for n = 1..3", 1),
        ("F(n) = 1 for n = 1", 2),
        ("F(n) = 1 for m, n >= 0", 2),
    ],
)
def test_a_condition_of_a_claim(cfinite, claim, status):
    assert cfinite("prove", claim)[0] == status


@pytest.mark.parametrize("condition", ["for n > 1", "for 2 <= n", "for n = 2, 3, ...", r"\quad (n = 2, 3, \dots)"])
def test_the_range_of_a_recurrence(condition):
    assert CFinite.from_text(f"a(0) = 7, a(1) = 1, a(n) = 2a(n-1) {condition}")[:4] == [7, 1, 2, 4]


def test_each_sum_knows_its_summand():
    written = "Sum_{i=0..n} Sum_{j=0..i} j + 2j - i + 1"
    tree = Parser(Source.of(written), {}).expression()
    bodies = [node.body for node in walk(tree) if isinstance(node, SumOrProduct)]
    assert [written[body.start : body.end] for body in bodies] == ["Sum_{j=0..i} j + 2j - i", "j + 2j"]


def test_many_sums_side_by_side_are_not_nested():
    total = sp.Sum(sp.Symbol("k"), (sp.Symbol("k"), 0, 3))
    assert parse(" + ".join(["Sum_{k=0..3} k"] * 80), {}) == 80 * total


def test_sums_that_take_each_other_in_count_as_nested():
    with pytest.raises(LimitError, match="nesting"):
        parse(" + ".join(f"Sum_{{k{i + 1}=0..3}} k{i}" for i in range(80)), {})
