"""Summands with linear conditions, in every region of their symbols. For a longer run, set GRAMMAR_CASES."""

import itertools
import os

import pytest
import sympy as sp
from cases_grammar import Draws, compare
from direct import LATE, F, N, chosen_branch, i, j, k, m, n, same, value, x, y
from pencil import STYLES, Pencil
from sympy import stats

from cfinite_algebra import CFinite, DivergenceError, UnsupportedError, derive, doit, indefinite_sum, summation
from cfinite_algebra.domains.inequalities import as_bound, implies, is_empty
from cfinite_algebra.explain.sums.derivation import derivation_document
from cfinite_algebra.expressions.workarounds import held_sum

Piecewise, Step, Delta, C, oo = sp.Piecewise, sp.Heaviside, sp.KroneckerDelta, sp.binomial, sp.oo
ROW, SQUARE = [(j, 0, n)], [(j, 1, n), (i, 1, n)]
SUMS = [
    (Step(j - m), ROW),
    (Step(j - 3, 0) * F(j), ROW),
    (Delta(j, m) * F(j), ROW),
    (Delta(2 * j, n), ROW),
    (sp.Abs(2 * j - n), ROW),
    (F(sp.Abs(j - m)), ROW),
    (sp.Abs(sp.Abs(j - 2) - 3), ROW),
    (sp.sign(j - 2) * x**j, ROW),
    (Piecewise((1, sp.Or(2 * j < n, sp.Eq(j, 4))), (j, True)), ROW),
    (Piecewise((j, m > 0), (1, True)), ROW),
    (Piecewise((j, x > 0), (1, True)), ROW),
    (Piecewise((j, sp.And(sp.Eq(sp.Mod(j, 2), 0), j < m)), (0, True)), ROW),
    (C(n, j) * Delta(j, m), ROW),
    (sp.Min(i, j), [(j, 1, m), (i, 1, n)]),
    (sp.Abs(i - j), SQUARE),
    (Delta(i, j) * F(i), SQUARE),
    (x ** sp.Min(i, j), SQUARE),
    (Step(i - 2 * j), SQUARE),
    (F(j), [(j, 0, sp.Min(i, 2)), (i, 0, n)]),
]


@pytest.mark.parametrize(("summand", "limits"), SUMS, ids=str)
def test_every_region_has_a_formula(summand, limits):
    assert compare(summation(summand, *limits), held_sum(summand, *limits), (-3, -1, 0, 2, 5)) == []


@pytest.mark.parametrize("seed", range(int(os.environ.get("GRAMMAR_CASES", "12"))))
def test_a_random_sum(seed):
    draws = Draws(seed)
    limits = [(j, draws.pick([0, 1, i]), draws.pick([n, i])), (i, 0, n)] if seed % 2 else [(j, draws.pick([0, m]), n)]
    summand = draws.case(j, [i] if seed % 2 else [m]) * draws.plain(j)
    method, form = draws.pick(["construction", "sampling"]), draws.pick(["short", "window", "linear"])
    answer = summation(summand, *limits, method=method, form=form)
    assert compare(answer, held_sum(summand, *limits), (-3, 0, 1, 4)) == []


def test_regions_with_one_formula_share_a_branch():
    assert summation(Step(j - 3) * F(j), (j, 0, n)) == Piecewise((F(n + 2) - 4, n >= 3), (0, True))
    assert summation(Delta(j, m) * F(j), (j, 0, N)) == Piecewise((F(m), sp.And(m >= 0, m <= N)), (0, True))
    assert summation(sp.Min(i, j, k), (k, 1, N), (j, 1, N), (i, 1, N)) == N**2 * (N + 1) ** 2 / 4


def test_separate_conditions_are_those_of_the_first_region():
    formula, condition = summation(Delta(j, m) * F(j), (j, 0, N), conds="separate")
    assert (formula, condition) == (F(m), sp.And(m >= 0, sp.Ge(N, m)))


def test_a_far_threshold_costs_nothing():
    far = 10**9
    assert summation(sp.Abs(j - far), (j, 0, 2 * far)) == far * (far + 1)


def test_a_real_threshold():
    r = sp.Symbol("r", real=True)
    summand = sp.Abs(j - r) + Delta(j, r)
    answer = summation(summand, (j, 0, 4))
    for place in (-sp.S.Half, 2, sp.Rational(7, 3), sp.pi, 9):
        assert same(answer.subs(r, place), sum(summand.subs({j: t, r: place}) for t in range(5)))


def test_a_condition_on_two_parameters():
    answer = summation(Piecewise((x, sp.Eq(x, y)), (j, True)), (j, 0, 3))
    assert (answer.subs({x: 5, y: 5}), answer.subs({x: 5, y: 2})) == (20, 6)


@pytest.mark.parametrize(
    ("summand", "lower"),
    [(3 ** -sp.Abs(j - m), -oo), (sp.Min(j, m) / 3**j, 0), (Step(m - j) * F(j), 0), (Delta(j, m) * 2**j, -oo)],
    ids=str,
)
def test_series(summand, lower):
    answer = summation(summand, (j, lower, oo))
    for place in (-2, 0, 3):
        partial = value(sp.Sum(summand, (j, max(lower, -40), 40)), {m: place})
        assert abs(value(answer, {m: place}) - partial) < 1e-15


def test_a_piece_that_diverges():
    with pytest.raises(DivergenceError):
        summation(Step(j - m) * F(j), (j, 0, oo))


def test_the_regions_of_an_indefinite_sum_agree_on_the_constant():
    summand = sp.Abs(j - m) * 2**j
    total = indefinite_sum(summand, j)
    for place, threshold in itertools.product(range(-4, 5), (-2, 0, 2)):
        here, there = ({j: place + step, m: threshold} for step in (0, 1))
        assert value(total, there) - value(total, here) == value(summand, here)


def test_a_late_sequence_within_a_region():
    summand = LATE(sp.Abs(j - 2))
    assert compare(summation(summand, (j, 0, n)), sp.Sum(summand, (j, 0, n)), range(9)) == []


def test_a_single_term_keeps_its_exponent():
    answer = summation(x**j * Delta(j, 1 - n), (j, 0, 5), form="powers")
    assert value(chosen_branch(answer, {n: 1}), {n: 1, x: 0}) == 1


def test_cases_make_a_sequence():
    assert CFinite.from_expression(sp.Abs(n - 3) + Step(n - 1), n)[:6] == [3, sp.Rational(5, 2), 2, 1, 2, 3]


@pytest.mark.parametrize(
    ("summand", "cause"),
    [
        (sp.Abs(j - x), "not known to be real"),
        (Delta(j, x), "not known to be an integer, or real"),
        (sp.Abs(j**2 - 5), "not linear"),
        (Piecewise((1, j * m < n), (0, True)), "not linear"),
        (C(n, j) * sp.Min(j, m), "partial binomial sum"),
    ],
    ids=str,
)
def test_refusals(summand, cause):
    with pytest.raises(UnsupportedError, match=cause):
        summation(summand, (j, 0, n))


@pytest.mark.parametrize("chance", [sp.S.Half, sp.Symbol("p", positive=True)])
def test_the_moments_of_a_binomial_distribution(chance):
    draws = stats.Binomial("X", N, chance)
    assert doit(stats.E(draws)) == N * chance
    assert sp.expand(doit(stats.variance(draws)) - N * chance * (1 - chance)) == 0


@pytest.mark.parametrize(("summand", "limits"), [SUMS[0], SUMS[2], SUMS[4], SUMS[7], SUMS[10], SUMS[14]], ids=str)
def test_explanations_and_checks(summand, limits):
    derivation = derive(summand, *limits)
    assert derivation.check()
    points = [{"n": 6, "m": 2, "x": 3}, {"n": 2, "m": 5, "x": 1}, {"n": -4, "m": -2, "x": -2}]
    for style in STYLES:
        document = derivation_document(derivation._record, True, style)
        assert sum(Pencil(document, point).check() for point in points) >= 2


def test_bounds_mean_what_their_comparisons_do():
    draws = Draws(0)
    grid = [{m: a, n: b} for a in range(-4, 5) for b in range(-4, 5)]
    for _ in range(25):
        rounded = draws.pick([sp.floor, sp.ceiling])(draws.linear(m, [n]) / draws.pick([2, 3]))
        gaps = [draws.linear(n, [m]) / 2 + draws.pick([0, 1, -1, 2]) * rounded for _ in range(3)]
        bounds = [as_bound(gap, [m, n]) for gap in gaps]
        truths = [[gap.xreplace(point) >= 0 for gap in gaps] for point in grid]
        assert truths == [[sp.S(bound.xreplace(point)) >= 0 for bound in bounds] for point in grid]
        assert not (is_empty(bounds, [m, n]) and any(map(all, truths)))


def test_bounds_know_floors_and_signs():
    assert implies([], N - sp.floor(N / 2), [N])
    assert not implies([], n - sp.floor(n / 2), [n])
