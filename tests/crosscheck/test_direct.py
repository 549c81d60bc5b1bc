"""Direct summation in check(): it evaluates the user's own sum, and catches corrupted conditions and branches."""

import random
from dataclasses import replace
from types import SimpleNamespace

import pytest
import sympy as sp
from direct import LATE, A, B, F, G, K, L, N, W, j, k, m, n, value, x, y
from enclosed import assert_encloses, evaluated

from cfinite_algebra import CFinite, UnsupportedError, derive
from cfinite_algebra.crosscheck.crosscheck import cross_check
from cfinite_algebra.crosscheck.direct import by_adding
from cfinite_algebra.crosscheck.intervals import Divergent, Undecided, Undefined

R, Sum, oo = sp.Rational, sp.Sum, sp.oo
a = sp.IndexedBase("a")
positive = sp.Symbol("p", integer=True, positive=True)
real = sp.Symbol("t", real=True)


def claim(total, answer):
    """What direct summation says if ``answer`` is given for ``total``, whether or not the package reads that sum."""
    limit = SimpleNamespace(upper=total.limits[-1][2])
    integers = {s for s in total.free_symbols if s.is_integer}
    problem = SimpleNamespace(as_sum=total, sum_range=limit, integers=integers, argument=None)
    general = SimpleNamespace(nonzero=(), formula=answer)
    return by_adding(SimpleNamespace(problem=problem, general=general, result=sp.sympify(answer), conditions=()))[0]


def record_of(*arguments):
    record = derive(*arguments)._record
    assert by_adding(record)[0]
    return record


@pytest.mark.parametrize(
    ("expr", "expected"),
    [
        (Sum(k, (k, 5, 2)), -7),
        (Sum(k, (k, 3, 2)), 0),
        (Sum(n * Sum(n, (n, 0, n)), (n, 1, n)), 1 + 2 * 3 + 3 * 6),
        (Sum(n * Sum(n * j, (n, 0, 2)), (j, 0, n)), 3 * 3 * 6),
        (Sum(positive, (positive, -3, 1)), -5),
        (Sum(sp.chebyshevt(j, j), (j, 0, 3)), 1 + 1 + 7 + 99),
        (Sum(F(j), (j, -4, -1)), -3 + 2 - 1 + 1),
        (Sum(sp.sqrt(sp.exp(2 * sp.pi * sp.I * j / 3)), (j, 0, 2)), 2),
        (Sum(sp.Array([1, 2, 4])[k], (k, 0, 2)), 7),
        (Sum(j**3 * F(j) / 2**j, (j, 0, oo)), 1330),
        (Sum(2**j, (j, -oo, n)), 16),
        (Sum(sp.Piecewise((2**j, j < 0), (3**-j, True)), (j, -oo, oo)), R(5, 2)),
        (Sum(sp.binomial(n, j) * 2**j, (j, 0, oo)), 27),
        (Sum(k / 2**j, (k, 0, j), (j, 0, oo)), 4),
        (Sum(2**-j + (1 - R(1, 10**120)) ** j / 10**100, (j, 0, oo)), 2 + 10**20),
        (Sum(CFinite("h", [R(5, 2), -1], [2, 1])(j), (j, 0, oo)), 4),
        (Sum(j, (j, 1, 10**20)), 10**20 * (10**20 + 1) // 2),
        (Sum(F(j), (j, 0, 10**5)), F(10**5 + 2) - 1),
    ],
    ids=lambda entry: str(entry)[:40] if isinstance(entry, Sum) else "",
)
def test_values(expr, expected):
    assert_encloses(evaluated(expr, {n: sp.Integer(3)}), expected)


@pytest.mark.parametrize(
    ("expr", "outcome"),
    [
        (Sum(LATE(j), (j, -1, 3)), Undefined),
        (Sum(1 / (j - 2), (j, 0, 3)), Undefined),
        (Sum((-1) ** j, (j, 0, oo)), Divergent),
        (Sum(2**-j + (1 + R(1, 10**120)) ** j / 10**100, (j, 0, oo)), Divergent),
        (Sum(F(j) * R(5, 8) ** j, (j, 0, oo)), Divergent),
        (Sum(1 / sp.sqrt(j) ** 3, (j, 1, oo)), Undecided),
        (Sum(sp.cosh(j) - sp.sinh(j), (j, 0, oo)), Undecided),
    ],
)
def test_no_value(expr, outcome):
    with pytest.raises(outcome):
        evaluated(expr)


def test_the_tail_of_a_long_range_is_the_sum_of_its_terms():
    chance = random.Random(1)
    factors = [j, F(2 * j + 1), K(j), LATE(j), R(-2, 3) ** j, sp.floor(j / 3), sp.Mod(2 * j, 5), L(7 - j)]
    factors += [Sum(k * F(j - k), (k, 1, j)), sp.Piecewise((j, j < 4), (2, True)), sp.binomial(j, 2)]
    for _ in range(15):
        total = Sum(chance.choice(factors[:8]) * chance.choice(factors), (j, 0, 45))
        assert_encloses(evaluated(total, patience=0), value(total, {}))


@pytest.mark.parametrize(
    ("total", "right", "wrong"),
    [
        (Sum(a[j], (j, 1, 3)), a[1] + a[2] + a[3], 3 * a[j]),
        (Sum(j * a[j], (j, 0, 2)), a[1] + 2 * a[2], 3 * a[1]),
        (Sum(sp.chebyshevt(j, j), (j, 0, 3)), 108, 2 * j * (j + 1) * (2 * j - 1)),
        (Sum(sp.sqrt(x**y), (j, 1, 2)), 2 * sp.sqrt(x**y), 2 * x ** (y / 2)),
        (Sum(sp.sqrt(real**2), (j, 1, n)), n * abs(real), n * real),
        (Sum(sp.log(sp.exp(x * sp.I)), (j, 1, 1)), sp.log(sp.exp(x * sp.I)), x * sp.I),
        (Sum(sp.conjugate(x), (j, 1, n)), n * sp.conjugate(x), n * x),
        (Sum((-1) ** (2 * x) * Sum(x, (x, 0, j)), (j, 0, 2)), 4 * (-1) ** (2 * x), 4),
        (Sum(F(j), (j, 0, 2000)), F(2002) - 1, F(2002)),
        (Sum(sp.Piecewise((1, sp.Eq(n, 50)), (0, True)), (j, 1, 1)), sp.Piecewise((1, sp.Eq(n, 50)), (0, True)), 0),
    ],
    ids=lambda entry: str(entry)[:40] if isinstance(entry, Sum) else "",
)
def test_a_misread_summand_is_caught(total, right, wrong):
    assert claim(total, right)
    assert not claim(total, wrong)


def test_a_sum_beyond_its_means_is_skipped_with_the_reason():
    with pytest.raises(UnsupportedError, match="the growth of 1/j is not known"):
        claim(Sum(1 / j, (j, 1, 10**9)), 21)


@pytest.mark.parametrize(
    "arguments",
    [
        (x**j, (j, 0, n)),
        (x**j, j),
        (F(j) * x**j, (j, 0, n)),
        (G(j) * x**j, (j, 0, n)),
        (CFinite("c", [1, 0, 0, 1], [1, 0, 0, 1])(j) * x**j, (j, 0, n)),
        (CFinite("c", [0, -1, 0, -2], [1, 1, 2, 3])(j) * x**j, (j, 0, n)),
        (sp.tribonacci(j) * (sp.pi * x) ** j, (j, 0, n)),
        (A**j * B ** (n - j), (j, 0, n)),
        (W(j) ** 2, (j, 0, n)),
        (x**j + y**j, (j, 0, n)),
        (sp.cos(j * x) + (x + 1) ** j + 2**j, (j, 0, N)),
        (sp.exp(j * x), (j, 0, n)),
        (F(m * j), (j, 0, n)),
        (LATE(j), (j, 0, n)),
        (sp.binomial(n, j) * F(j), (j, 0, n)),
        (F(j) * x**j, (j, 0, oo)),
        (x**j + y**-j, (j, 0, oo)),
        (sp.exp(-j) / (x + 1) ** j, (j, 0, oo)),
    ],
    ids=str,
)
def test_a_missing_condition_is_caught(arguments):
    record = record_of(*arguments)
    needed = [condition for condition in record.conditions if condition != sp.Ne(x, 0)]
    assert needed
    for condition in needed:
        others = tuple(c for c in record.conditions if c != condition)
        assert not by_adding(replace(record, conditions=others))[0], condition


@pytest.mark.parametrize(
    ("summand", "condition"),
    [
        (F(j) * x**j, abs(x) < R(9, 10)),
        (F(j) * x**j, abs(x) < R(6181, 10000)),
        (F(j) * x**j, sp.re(x) < R(1, 2)),
        (x**j, abs(x) <= 1),
        (x**j, sp.And(abs(sp.re(x)) < 1, abs(x) < 2)),
        (F(j) / x**j, abs(x) > R(8, 5)),
        (F(j) * (x * y) ** j, abs(x * y) < R(5, 8)),
        (sp.tribonacci(j) * real**j, abs(real) < R(11, 20)),
    ],
    ids=str,
)
def test_a_condition_for_convergence_that_is_too_wide_is_caught(summand, condition):
    report = cross_check(replace(record_of(summand, (j, 0, oo)), conditions=(condition,)))
    assert not report
    assert "diverges" in list(report)[-1].detail


def test_a_condition_for_convergence_that_is_too_narrow_is_noted():
    record = record_of(F(j) * x**j, (j, 0, oo))
    assert "narrower" not in by_adding(record)[1]
    agrees, detail = by_adding(replace(record, conditions=(abs(x) < R(3, 5),)))
    assert agrees
    assert "narrower than needed" in detail


def test_a_range_that_is_too_wide_is_caught():
    record = record_of(sp.binomial(n, j), (j, 0, n))
    assert not by_adding(replace(record, conditions=(n >= -1,)))[0]


def test_a_missing_or_wrong_small_branch_is_caught():
    record = record_of(CFinite("c", [2], [3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8, 9, 7])(j), (j, 0, N))
    assert len(record.small) > 10
    for place, (condition, _) in enumerate(record.small):
        others = record.small[:place] + record.small[place + 1 :]
        assert not by_adding(replace(record, small=others))[0]
        assert not by_adding(replace(record, small=((condition, others[0][1]), *others)))[0]


def test_a_missing_or_wrong_special_branch_is_caught():
    record = record_of(x**j + (2 * x) ** j, (j, 0, n))
    (first, at_first), (second, at_second) = record.special
    assert not by_adding(replace(record, special=((first, at_second), (second, at_first))))[0]
    assert not by_adding(replace(record, special=record.special[:1]))[0]
    assert not by_adding(replace(record, special=()))[0]


def test_right_answers_pass():
    chance = random.Random(2)
    factors = [j, F(j), G(j + m), LATE(j), W(j), x**j, (-1) ** j, sp.I**j, sp.sqrt(x), sp.sin(j), sp.floor(j / 2)]
    factors += [sp.Function("f")(x), sp.chebyshevu(j, y), Sum(F(k), (k, 0, j)), sp.tribonacci(j)]
    ranges = [(j, 0, n), (j, 1, 2 * N), (j, 0, 6), (j, 7, 2), j]
    for _ in range(20):
        summand = chance.choice(factors[:9]) * chance.choice(factors)
        form = chance.choice(["short", "window", "binet"])
        record = derive(summand, chance.choice(ranges), form=form)._record
        assert by_adding(record)[0], summand
