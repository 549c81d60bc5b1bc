"""Oversized input is refused before the work starts, and the promised sizes are inside the limits."""

import pytest
import sympy as sp
from direct import A, F, G, W, assert_sums, j, n, x

from cfinite_algebra import CFinite, InvalidInputError, LimitError, limits, summation


@pytest.mark.parametrize(
    ("action", "name"),
    [
        (lambda: summation(F(j) ** 1000000, (j, 0, n)), "monomials"),
        (lambda: summation((F(j) + G(j) + x) ** 900, (j, 0, n)), "monomials"),
        (lambda: summation(F(j) ** 5000, (j, 0, n)), "digits"),
        (lambda: summation(W(j) ** 60, (j, 0, n)), "digits"),
        (lambda: summation(j**5000, (j, 0, n)), "digits"),
        (lambda: summation(F(10**9 * j), (j, 0, n)), "digits"),
        (lambda: summation(F(j + 10**12), (j, 0, n)), "digits"),
        (lambda: summation(F(j), (j, 0, 10**12)), "digits"),
        (lambda: summation(2 ** (j + 10**12), (j, 0, n)), "digits"),
        (lambda: summation((A + x + 1) ** 10**6 * j, (j, 0, n)), "digits"),
        (lambda: summation(sp.Mod(j, 10**9), (j, 0, n)), "order"),
        (lambda: summation(x ** (j + 10**10), (j, 0, n)), "monomials"),
        (lambda: G(10**12), "digits"),
        (lambda: W(10**6), "digits"),
        (lambda: G[: 10**12], "digits"),
        (lambda: CFinite("a", [1], [1])(10**40), "index"),
        (lambda: CFinite.from_generating_function(1 / (1 - x**10**9), x), "order"),
        (lambda: CFinite.from_text("a(n) = 9^9^9^9"), "digits"),
        (lambda: CFinite.from_text("a(n) = (2x)^999999999"), "digits"),
        (lambda: CFinite.from_text("a(n) = fibonacci(10^12)"), "digits"),
        (lambda: CFinite.from_text("a(n) = 1e999999999"), "digits"),
        (lambda: CFinite.from_text("a(n) = " + "(" * 5000 + "1" + ")" * 5000), "nesting"),
        (lambda: CFinite.from_text("a(n) = " + "x^" * 5000 + "x"), "nesting"),
        (lambda: CFinite.from_text("a(n) = " + "1+" * 10**6), "text"),
    ],
)
def test_refusals_name_the_limit(action, name):
    with pytest.raises(LimitError, match=f"limit {name}="):
        action()


def test_limits_can_be_changed_and_come_back():
    with limits(monomials=3):
        with pytest.raises(LimitError):
            summation(F(j) ** 3, (j, 0, n))
        with limits(monomials=4):
            assert summation(F(j) ** 3, (j, 0, 3)) == 10
    with limits(index=10**50):
        assert CFinite("a", [-1], [1])(10**40) == 1
    with pytest.raises(InvalidInputError, match="no limit is called"), limits(speed=1):
        pass


def test_large_sums_inside_the_limits():
    long = CFinite("a", [1 + i * i % 3 for i in range(60)], range(60))
    for summand in (F(j) ** 500, long(j) ** 2):
        answer = summation(summand, (j, 0, n), form="window")
        assert answer.xreplace({n: sp.Integer(5)}) == sum(summand.subs(j, t) for t in range(6))
    assert_sums(summation(j**50 * F(j) ** 3, (j, 0, n)), j**50 * F(j) ** 3, (j, 0, n), n=(5,))
