"""Oversized input is refused before the work starts, and the promised sizes are inside the limits."""

import contextlib

import pytest
import sympy as sp
from direct import LATE, A, F, G, W, assert_sums, j, n, same, value, x, y

from cfinite_algebra import CFinite, InvalidInputError, LimitError, derive, guess, limits, prove, relations, summation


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
        (lambda: summation(x ** (j + 10**10) / (x + 2), (j, 0, n)), "work"),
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


@pytest.mark.parametrize(
    "action",
    [
        lambda: summation(F(j) * (x**90000 + y**90000 + 1) / (x * y - 1), (j, 0, n)),
        lambda: summation(sp.binomial(n, j) * F(j), (j, 1000, n)),
        lambda: prove(sp.Sum(sp.tribonacci(j), (j, 10**7, 10**7 + 1)), 0),
        lambda: prove(sp.Piecewise((1, n > 10**9), (1 + 0**n, True)), 1 + 0**n),
    ],
)
def test_what_is_plainly_too_much_work_is_refused(action):
    with pytest.raises(LimitError, match="limit work=15000000"):
        action()


@pytest.mark.parametrize(
    "action",
    [
        lambda: summation(W(j) ** 2, (j, 0, n)),
        lambda: summation(sp.binomial(n, j) * G(j), (j, 0, n)),
        lambda: summation(G(j) ** 3, (j, 0, n), method="sampling"),
        lambda: prove(F(2 * n) ** 3, (F(n) * sp.lucas(n)) ** 3),
        lambda: relations(G, 4, n),
        lambda: guess([i**9 + 2**i for i in range(50)]),
        lambda: G.convolve(G),
        lambda: W(300),
        lambda: CFinite.from_text("a(n) = n^5*F(n)^2"),
    ],
)
def test_no_call_slips_past_the_work_limit(action):
    with limits(work=1000), pytest.raises(LimitError, match="limit work=1000;"):
        action()
    action()


def test_each_call_has_its_own_meter():
    with limits(work=50_000):
        assert {summation(F(j), (j, 0, n)) for _ in range(40)} == {F(n + 2) - 1}


def test_raising_an_old_limit_lifts_work_unless_it_was_set():
    with limits(order=10) as lowered, limits(digits=10**9) as raised:
        assert raised.work > 10**6 * lowered.work
    with limits(work=5), limits(digits=10**9) as now:
        assert now.work == 5


def least_work(action):
    """The least limit, within a tenth, under which ``action`` gives a result."""
    work = 500
    while True:
        with limits(work=work), contextlib.suppress(LimitError):
            action()
            return work
        work += work // 10


@pytest.mark.parametrize("summand", [F(j) ** 6, j**2 * x**j * F(j), LATE(j) * LATE(n - j)], ids=str)
def test_running_out_of_work_never_loses_an_answer(summand):
    with limits(work=least_work(lambda: summation(summand, (j, 0, n)))):
        answer = summation(summand, (j, 0, n))
    assert answer != summation(summand, (j, 0, n))
    for point in ({n: size, x: 1} for size in range(12)):
        assert value(answer, point) == value(sp.Sum(summand, (j, 0, n)), point)


def test_an_explanation_that_runs_out_of_work_is_abridged():
    derivation = derive(G(j) ** 2, (j, 0, n))
    with limits(work=3000):
        explanation = derivation.explain()
    assert "too long to print" in explanation
    result = [line for line in derivation.explain().splitlines() if line.lstrip().startswith("= ")][-1]
    assert result.strip() in " ".join(explanation.split())


@pytest.mark.parametrize(
    ("summand", "upper"),
    [(sp.sin(sp.pi * j / 180), n), (sp.sin(sp.pi * j / 180) ** 2, 90), (sp.floor(j / 3000) + sp.Mod(j, 10**9), 10)],
    ids=str,
)
def test_cheap_things_are_not_refused(summand, upper):
    assert_sums(summation(summand, (j, 0, upper)), summand, (j, 0, upper), n=(0, 7, 200))


def test_high_degrees_cost_nothing_by_themselves():
    assert same(summation(sp.exp(-j / 100000), (j, 0, sp.oo)), 1 / (1 - sp.exp(-sp.Rational(1, 100000))))
    assert summation(x ** (3000 * j), (j, 0, n), conds="separate")[1] == sp.Ne(x**3000 - 1, 0)


def test_a_quotient_that_would_fill_the_memory_is_refused_before_it_is_made():
    with pytest.raises(LimitError, match="cancelling a fraction"):
        summation(F(j) * x**j, (j, 0, 300_000))


def test_isolating_roots_counts_as_work():
    with pytest.raises(LimitError, match="isolating the roots"):
        CFinite("a", [1] * 100).roots()
    assert CFinite("a", [1] * 8).m0().shape == (8, 8)
