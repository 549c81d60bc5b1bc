"""Quotients that telescope. Right values come from adding the terms, or from the literature."""

import itertools
import os
import random

import pytest
import sympy as sp
from direct import LATE, MP, A, B, F, G, L, N, Undefined, W, chosen_branch, j, k, m, n, numeric, p, same, value, x

from cfinite_algebra import (
    CFinite,
    DivergenceError,
    UndefinedTermError,
    UnsupportedError,
    doit,
    indefinite_sum,
    prove,
    summation,
)
from cfinite_algebra.options import FORMS

P = CFinite("P", [2, 1], [0, 1])
J = CFinite("J", [1, 2], [0, 1])
BALANCING = CFinite("b", [6, -1], [0, 1])
U = CFinite("U", [A, B], [0, 1])
T = sp.tribonacci
ROOT5, oo = sp.sqrt(5), sp.oo


def closed_at(answer, point):
    """The value of the branch for ``point``, or None if that is the unevaluated sum."""
    answer = answer.replace(lambda e: isinstance(e, sp.Product), lambda e: product_at(e, point))
    branch = chosen_branch(answer, point)
    return None if branch.has(sp.Sum) else value(branch, point)


def product_at(product, point):
    variable, lower, upper = product.limits[0]
    places = range(value(lower, point), value(upper, point) + 1)
    return sp.Mul(*(value(product.function, point | {variable: place}) for place in places))


def agreements(summand, limits, at=None, **options):
    """At how many points there is a closed form. Wherever there is, the sum has a value, and it is that one."""
    answer, total = summation(summand, limits, **options), sp.Sum(summand, limits)
    symbols = sorted(total.free_symbols & {m, n, N}, key=str)
    count = 0
    for values in itertools.product(*([0, 1, 2, 5] if s is N else [-6, -2, -1, 0, 1, 2, 5] for s in symbols)):
        point = dict(zip(symbols, values, strict=True)) | (at or {})
        if (closed := closed_at(answer, point)) is not None:
            assert same(closed, value(total, point)), f"wrong at {point}"
            count += 1
    return count


def tail_sum(summand, lower, at=None, terms=130):
    return MP.fsum(numeric(value(summand, {k: place} | (at or {}))) for place in range(lower, lower + terms))


FINITE = [
    1 / (F(k) * F(k + 2)),
    1 / (F(2 * k) * F(2 * k + 2)),
    1 / (F(2 * k + 1) + 1),
    (-1) ** k / (P(k) * P(k + 1)),
    L(2 * k + 1) / (F(2 * k + 1) ** 2 + 1),
    F(2 * k) / (L(2 * k) + 3) ** 2,
    (T(k + 2) - T(k + 1)) / (T(k + 1) * T(k + 2)),
    (-1) ** k * F(k + 2) ** 2 * F(2 * k + 4) / (F(k + 2) ** 4 - 1),
    1 / (P(2 * k) + 1 / P(2 * k)),
    J(k) / (J(k + 1) * J(k + 2)),
    (-2) ** k / (J(k) * J(k + 1)),
    1 / (BALANCING(k) * BALANCING(k + 1)),
    1 / (F(k) * F(k + 6)),
    (-1) ** k / (L(3 * k) * L(3 * k + 3)),
    2**k / ((2**k + 1) * (2 ** (k + 1) + 1)),
    2**k * (2 * F(k) - F(k + 1)) / (F(k) * F(k + 1)),
    k * P(k) + 1 / (L(k) * L(k + 2)),
    (F(k) * F(k + 2) + 1) / (F(k) * F(k + 2)),
    2**k * (k - 1) / (k * (k + 1)),
    1 / (4 * k**2 - 1),
    (-1) ** k / sp.Sum(F(j) ** 2, (j, 1, k)),
    sp.Sum(F(j + 1) / (F(j + 2) * F(j + 3)), (j, 1, k)) - 1 / F(k + 2) + 2 / F(k + 3),
    (LATE(k + 1) - LATE(k)) / (LATE(k) * LATE(k + 1)),
    (G(k + 1) - G(k)) / (G(k) * G(k + 1)),
]


@pytest.mark.parametrize("summand", FINITE, ids=str)
def test_finite_sums_are_right_wherever_they_claim_a_value(summand):
    assert agreements(summand, (k, 1, n)) >= 4


@pytest.mark.parametrize(
    "summand, limits, count",
    [
        (1 / (F(k) * F(k + 2)), (k, m, n), 12),
        (1 / (F(k) * F(k + 2)), (k, -6, n), 1),
        (1 / (F(k) * F(k + 2)), (k, n, -4), 2),
        (1 / (F(k) * F(k + 2)), (k, n, 2 * n), 3),
        (1 / (F(k) * F(k + 2)), (k, 9, 3), 1),
        (1 / (F(k) * F(k + 2)), (k, 1, 0), 1),
        (1 / (F(k + m) * F(k + m + 2)), (k, 1, N), 16),
        (1 / (F(2 * k + m) * F(2 * k + m + 2)), (k, 1, N), 20),
        (1 / (F(N - k + 1) * F(N - k + 3)), (k, 0, N), 4),
        ((-1) ** (m * k) / (F(m * k) * F(m * k + m)), (k, 1, N), 24),
        (1 / (F(k) * F(k + 4)), (k, -3, -1), 1),  # the antidifference has poles there, and the summand has none
        (1 / (L(k) * L(k + 2)), (k, m, n), 49),
        (1 / (F(k + m) * F(k + m + 2)) + 1 / (F(k) * F(k + 2)), (k, 1, N), 16),
        (1 / (F(2 * m * k) * F(2 * m * k + 2 * m)), (k, 1, N), 24),
        (1 / T(N - k + 1) - 1 / T(N - k + 2), (k, 0, N), 4),
    ],
    ids=str,
)
def test_ranges_and_offsets(summand, limits, count):
    assert agreements(summand, limits) >= count


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("method", ["construction", "sampling"])
def test_every_form_and_method(form, method):
    summand = F(k) + 1 / (F(2 * k + 1) + 1)
    assert agreements(summand, (k, 0, N), form=form, method=method) == 4
    assert summation(summand, (k, 0, N), form=form).has(F) == (form != "binet")


def test_answers_look_as_they_are_printed():
    assert summation((-1) ** (k - 1) / (P(k) * P(k + 1)), (k, 1, N)) == P(N) / P(N + 1)
    assert summation(1 / (F(k) * F(k + 2)), (k, 1, N)) == 1 - 1 / (F(N + 1) * F(N + 2))
    assert summation(1 / (F(k) * F(k + 2)), (k, 1, n), conds="separate")[1] == (n >= 0)
    assert summation(J(k) / (J(k + 1) * J(k + 2)), (k, N, oo)) == 1 / (2 * J(N + 1))


@pytest.mark.parametrize(
    "summand, good, bad",
    [
        ((-B) ** k / (U(k) * U(k + 1)), {A: 3, B: 2}, {A: 1, B: -1}),
        ((-B) ** k / (W(k) * W(k + 1)), {A: 3, B: 2, W(0): 1, W(1): 5}, {A: 1, B: 1, W(0): -3, W(1): 2}),
        (x / (F(k, x) * F(k + 2, x)), {x: 3}, {x: sp.I}),
        (1 / (sp.chebyshevu(k, x) * sp.chebyshevu(k + 1, x)), {x: 3}, {x: sp.S.Half}),
        (x**k / ((1 - x**k) * (1 - x ** (k + 1))), {x: 3}, {x: -1}),
        (1 / ((k + x) * (k + x + 1)), {x: sp.S.Half}, {x: -3}),
    ],
    ids=str,
)
def test_a_pole_that_depends_on_parameters_is_a_condition(summand, good, bad):
    assert agreements(summand, (k, 1, n), good) == 4
    with pytest.raises(Undefined):
        value(sp.Sum(summand, (k, 1, 5)), bad)
    assert closed_at(summation(summand, (k, 1, n)), bad | {n: 5}) is None


def test_many_partial_fractions_with_parameters():
    assert agreements((-B) ** k / (U(k) * U(k + 6)), (k, 1, N), {A: 3, B: 2}) == 4


def test_a_generic_sequence_at_a_symbolic_offset():
    V = CFinite("V", [p, 1])
    cassini = p * V(0) * V(1) + V(0) ** 2 - V(1) ** 2
    i = k + m
    top = V(i) * (V(i + 1) + V(i - 1)) * (2 * V(i) ** 2 + (-1) ** i * cassini * (p**2 - 1))
    summand = (-1) ** k * top / (V(i - 2) * V(i - 1) * V(i + 1) * V(i + 2))
    assert agreements(summand, (k, 1, N), {p: 3, V(0): 2, V(1): 7}) == 28


@pytest.mark.parametrize(
    "summand, lower, right",
    [
        (1 / (F(k) * F(k + 2)), 1, 1),
        ((-1) ** (k + 1) / (F(k) * F(k + 1)), 1, (ROOT5 - 1) / 2),
        (1 / (F(2 * k + 1) + 1), 0, ROOT5 / 2),
        (F(2 * k) / (L(2 * k) + 3) ** 2, 0, sp.Rational(9, 100)),
        (1 / (P(2 * k) + 1 / P(2 * k)), 1, sp.S.Half),
        (1 / (k * (k + 1)), 1, 1),
        ((-1) ** k * (2 * k + 1) / (k * (k + 1)), 1, -1),
    ],
    ids=str,
)
def test_published_series(summand, lower, right):
    assert sp.expand(summation(summand, (k, lower, oo)) - right) == 0


EVEN_ODD = CFinite("e", [0, 4, 0, -1], [1, 1, 3, 5])  # its roots come in pairs ±r


@pytest.mark.parametrize(
    "summand, at",
    [
        (1 / (F(k) * F(k + 8)), {}),
        (1 / (F(2 * k + 1) + F(19)), {}),
        (1 / (F(k) * F(k + 2)) + 1 / (k * 2**k), {}),
        (T(k + 2) / T(k + 1) - T(k + 1) / T(k), {}),
        (1 - F(k + 1) ** 2 / (F(k) * F(k + 2)), {}),
        (1 / (L(2 * k) + ROOT5) - 1 / (L(2 * k + 2) + ROOT5), {}),
        (1 / EVEN_ODD(k) - 1 / EVEN_ODD(k + 1), {}),
        (x**k * (x * F(k) - F(k + 1)) / (F(k) * F(k + 1)), {x: sp.S.Half}),
        ((-B) ** k / (U(k) * U(k + 1)), {A: 3, B: 2}),
        ((-B) ** k / (W(k) * W(k + 1)), {A: 3, B: 2, W(0): 1, W(1): 5}),
        (1 / (sp.chebyshevt(k, x) * sp.chebyshevt(k + 1, x)), {x: 2}),
        (1 / (sp.cosh(k) * sp.cosh(k + 1)), {}),
        (x**k / ((1 - x**k) * (1 - x ** (k + 1))), {x: sp.Rational(-1, 3)}),
    ],
    ids=str,
)
def test_series_against_their_partial_sums(summand, at):
    closed = closed_at(summation(summand, (k, 1, oo)), at)
    assert abs(numeric(closed) - tail_sum(summand, 1, at, 70)) < 1e-15


@pytest.mark.parametrize("summand", [1 / (F(k + N) * F(k + N + 2)), 1 / (F(2 * k + N) * F(2 * k + N + 2))], ids=str)
def test_a_series_with_an_offset_needs_no_condition(summand):
    answer = summation(summand, (k, 1, oo))
    assert not answer.has(sp.Piecewise)
    assert all(abs(numeric(value(answer, {N: i})) - tail_sum(summand, 1, {N: i}, 50)) < 1e-15 for i in (0, 3))


def test_a_series_of_late_terms_with_an_offset():
    summand = (-1) ** k * (LATE(2 * k + m + 5) / LATE(2 * k + m + 7) - LATE(2 * k + m + 1) / LATE(2 * k + m + 3))
    answer = summation(summand, (k, 6, oo), form="binet")
    assert all(abs(numeric(closed_at(answer, {m: i})) - tail_sum(summand, 6, {m: i}, 25)) < 1e-15 for i in (1, 4))


def test_a_series_with_parameters_keeps_to_its_conditions():
    answer = summation(x**k * (x * F(k) - F(k + 1)) / (F(k) * F(k + 1)), (k, 1, oo))
    assert [closed_at(answer, {x: sp.Rational(c, 10)}) for c in (16, 17)] == [sp.Rational(-8, 5), None]
    answer = summation((-B) ** k / (U(k) * U(k + 1)), (k, 1, oo))
    assert [closed_at(answer, {A: a, B: b}) for a, b in [(1, -3), (0, 2)]] == [None, None]
    y = sp.Symbol("y", positive=True)
    assert not summation((-1) ** k / (F(k, y) * F(k + 1, y)), (k, 1, oo)).has(sp.Piecewise)


@pytest.mark.parametrize(
    "summand",
    [
        2**k * (2 * F(k) - F(k + 1)) / (F(k) * F(k + 1)),
        (-1) ** k * (F(k + 1) / F(k) + F(k + 2) / F(k + 1)),
        1 + 1 / (F(k) * F(k + 2)),
        F(k + 1) / F(k),
    ],
    ids=str,
)
def test_divergence(summand):
    with pytest.raises(DivergenceError):
        summation(summand, (k, 1, oo))


@pytest.mark.parametrize("limits", [(k, 0, n), (k, -5, oo), (k, -9, 9), (k, n, -2), (k, 9, -9)], ids=str)
def test_a_pole_in_the_range_is_an_error(limits):
    with pytest.raises(UndefinedTermError, match="pole"):
        summation(1 / (F(k) * F(k + 2)), limits)


def test_a_far_pole_is_found():
    below = F(k) - F(40)
    with pytest.raises(UndefinedTermError, match="at k = 39"):
        summation(1 / below.subs(k, k + 1) - 1 / below, (k, 1, oo))


@pytest.mark.parametrize("summand", [1 / F(k), 1 / (F(k) * F(k + 1)), (-1) ** k / L(k) ** 2], ids=str)
def test_a_refusal_says_how_far_the_search_went(summand):
    with pytest.raises(UnsupportedError, match=r"no closed form was found.*up to degree 8"):
        summation(summand, (k, 1, oo))


@pytest.mark.parametrize("summand", [*FINITE[:4], FINITE[16]], ids=str)
def test_indefinite_sums(summand):
    answer = indefinite_sum(summand, k)
    assert all(value(answer, {k: i + 1}) - value(answer, {k: i}) == value(summand, {k: i}) for i in (1, 2, 7))


def test_through_doit_and_prove():
    total = sp.Sum(1 / (F(k) * F(k + 2)), (k, 1, N))
    assert doit(2 * total) == 2 - 2 / (F(N + 1) * F(N + 2))
    assert prove(total, 1 - 1 / (F(N + 1) * F(N + 2)))
    assert not prove(total, 1 - 1 / F(N + 2) ** 2)


def random_quotient(chance):
    sequence = chance.choice([F, L, P, J, BALANCING, G, lambda i: 2**i + 1, lambda i: i])
    stride = chance.choice([1, 1, 2])

    def term():
        return sequence(stride * k + chance.randint(-3, 3))

    below = sp.Mul(*(term() + chance.choice([0, 0, 0, 1, -2]) for _ in range(chance.randint(1, 2))))
    return chance.choice([1, (-1) ** k, 2**k, k]) * chance.choice([1, term(), term() + 1]) / below


@pytest.mark.parametrize("seed", range(int(os.environ.get("QUOTIENT_CASES", "12"))))
def test_random_differences(seed):
    chance = random.Random(seed)
    quotient = random_quotient(chance)
    summand = quotient.subs(k, k + chance.choice([1, 1, 2, 3])) - quotient
    if chance.random() < 0.5:
        summand = sp.together(summand)
    lower = chance.choice([m, 6, 6, -4, 1])
    try:
        count = agreements(summand, (k, lower, n + 8))
    except UndefinedTermError:
        count = 0
    if not count:
        with pytest.raises(Undefined):
            value(sp.Sum(summand, (k, lower, 13)), {m: 5})
