"""A divisor of the summand keeps its condition when it cancels in the closed form."""

import pytest
import sympy as sp
from direct import F, k, m, n, x

from cfinite_algebra import CFinite, UndefinedTermError, UnsupportedError, derive, doit, summation

i, j = sp.symbols("i j", integer=True)
M = sp.Symbol("M", integer=True, nonnegative=True)


@pytest.mark.parametrize(
    "arguments",
    [
        (j / i, (j, 0, i), (i, 0, 3)),
        (j / i, (j, i, i), (i, 0, 3)),
        (j / i, (j, 0, i), (i, -2, 2)),
        (F(j) / F(i), (j, i, i), (i, 0, n)),
        (sp.Sum(j, (j, 0, i)) / i, (i, 0, n)),
        (j / i, (j, 0, i), (k, 1, 2), (i, 0, n)),
    ],
    ids=str,
)
def test_a_pole_that_an_inner_sum_hides_is_refused(arguments):
    with pytest.raises(UndefinedTermError):
        summation(*arguments)


@pytest.mark.parametrize(
    ("arguments", "pole", "point"),
    [
        ((k / M, (k, 0, M)), {M: 0}, {M: 3}),
        ((k / M, (k, M, 2 * M)), {M: 0}, {M: 3}),
        ((k / M, (k, -M, M)), {M: 0}, {M: 3}),
        (((x**2 - 1) / (x - 1), (k, 0, n)), {x: 1, n: 2}, {x: 3, n: 2}),
        ((k * x / (x**2 + x), (k, 0, n)), {x: 0, n: 2}, {x: 3, n: 2}),
        ((sp.Piecewise((x / (x**2 + x), k > 0), (0, True)), (k, 0, M + 1)), {x: 0, M: 2}, {x: 2, M: 3}),
        ((F(k) / F(n), (k, n, n)), {n: 0}, {n: -2}),
        ((k * sp.binomial(n, k) / n, (k, 0, n)), {n: 0}, {n: 4}),
        ((j / (i - 5), (j, 0, i - 5), (i, 0, n)), {n: 5}, {n: 4}),
        ((j / (i + m), (j, 0, i + m), (i, 0, n)), {m: -1, n: 3}, {m: 1, n: 3}),
        (((i**2 - x**2) / (i + x), (j, 0, i), (i, 0, n)), {x: -1, n: 3}, {x: 2, n: 3}),
    ],
    ids=str,
)
def test_the_conditions_exclude_the_pole_and_keep_other_values(arguments, pole, point):
    formula, condition = summation(*arguments, conds="separate")
    assert condition.subs(pole).doit() is sp.false
    assert condition.subs(point).doit() is sp.true
    assert formula.subs(point) == added_up(sp.Sum(*arguments).subs(point))


def added_up(total):
    *inner, (variable, lower, upper) = total.limits
    body = sp.Sum(total.function, *inner) if inner else total.function
    sign, places = (1, range(lower, upper + 1)) if lower <= upper else (-1, range(upper + 1, lower))
    terms = [body.subs(variable, place) for place in places]
    return sign * sum(map(added_up, terms) if inner else terms)


def test_an_empty_range_is_no_pole():
    assert summation(j / i, (j, 1, i), (i, 0, 3)) == sp.Rational(9, 2)
    assert summation(k / (n - m), (k, m + 1, n)).subs({m: 2, n: 2}) == 0
    assert summation(x**k * (1 - x) / (1 - x**n), (k, 0, n - 1)).subs(n, 0) == 0


def test_a_symbolic_stride_may_divide_by_the_base():
    answer = summation(x ** (k * m), (k, 0, n - 1))
    assert doit(answer.subs({m: -2, n: 1}).subs(x, 0)) == 1
    assert answer.subs({m: 2, n: 3}).subs(x, 0) == 1


def test_a_sequence_has_no_term_at_a_cancelled_pole():
    mean = sp.Sum(k / n, (k, 0, n))
    with pytest.raises(UndefinedTermError, match="n = 0"):
        CFinite.from_expression(mean, n)
    assert CFinite.from_expression(mean, n, start=1)(3) == 2
    with pytest.raises(UnsupportedError, match="condition"):
        CFinite.from_expression(sp.Sum(k + x, (k, n, n)) / (n + x), n)


@pytest.mark.parametrize(
    "arguments", [(k / M, (k, 0, M)), (x ** (k * m), (k, 0, n - 1)), (j / i, (j, 0, i), (i, 1, n))], ids=str
)
def test_the_derivation_states_the_condition(arguments):
    derivation = derive(*arguments)
    assert derivation.conditions
    assert derivation.explain()
    assert derivation.check()


def test_the_explanation_claims_nothing_at_the_pole():
    assert "continuity" not in str(derive((x**2 - 1) / (x - 1), (k, 0, n)).explain())


def test_a_limit_is_a_constant_like_any_other():
    limit = sp.Limit(sp.sin(x) / x, x, 0)
    assert doit(summation(k * limit, (k, 0, n))).subs(n, 4) == 10
    with pytest.raises(UnsupportedError, match="Limit"):
        summation(k * sp.Limit(sp.sin(k * x) / x, x, 0), (k, 0, n))
