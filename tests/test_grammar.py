"""One rule for every expression of the grammar: the value of direct evaluation, or a ``CFiniteError``.

For a longer run, set GRAMMAR_CASES.
"""

import contextlib
import itertools
import json
import os

import pytest
import sympy as sp
from direct import Undefined, chosen_branch, same, value
from grammar import Grammar

from cfinite_algebra import (
    CertificateError,
    CFinite,
    CFiniteError,
    derive,
    doit,
    indefinite_sum,
    limits,
    prove,
    summation,
    verify,
)

SEEDS = range(int(os.environ.get("GRAMMAR_CASES", "18")))
POINTS = 8


def unbuilt_sum(summand, limit):
    """SymPy's constructor can move a Piecewise out of an inner sum, which would spoil the right values."""
    total = sp.Expr.__new__(sp.Sum, summand, sp.Tuple(*limit))
    total.is_commutative = True
    return total


def symbols_of(expr):
    return {s for s in expr.free_symbols if isinstance(s, sp.Symbol) and s.name != "a"}


def defined_values(grammar, expr):
    """Pairs of a point and the value of ``expr`` there."""
    for _ in range(POINTS):
        point = grammar.point(symbols_of(expr))
        with contextlib.suppress(Undefined):
            yield point, value(expr, point)


def assert_agrees(grammar, answer, expr):
    assert symbols_of(answer) <= symbols_of(expr), f"{expr} gave {answer}"
    for point, right in defined_values(grammar, expr):
        try:
            ours = value(answer, point)
        except Undefined:
            assert has_no_terms(expr, point), f"{expr} gave {answer}, undefined at {point}"
            continue
        assert same(ours, right), f"{expr} gave {answer}, wrong at {point}"


def has_no_terms(expr, point):
    """A sum that is empty or reversed may have a value where its closed form has none."""
    limits = [limit for total in expr.atoms(sp.Sum) for limit in total.limits]
    lengths = [(upper - lower + 1).xreplace(point) for _, lower, upper in limits]
    return not all(length.is_number and length > 0 for length in lengths)


def check_summation(grammar):
    summand, limit = grammar.draw(grammar.parts)
    options = {"form": grammar.pick("short", "short", "window", "linear", "powers")}
    assert_agrees(grammar, summation(summand, limit, **options), unbuilt_sum(summand, limit))


def check_series(grammar):
    """Against the first terms. The comparison is to 45 digits."""
    summand, (k, lower, upper) = grammar.draw(grammar.series)
    answer = summation(summand, (k, lower, upper))
    for point, right in itertools.islice(defined_values(grammar, unbuilt_sum(summand, (k, lower, 45))), 2):
        branch = chosen_branch(answer, point)
        assert branch.has(sp.Sum) or same(value(branch, point).evalf(70), right), f"{summand} gave {answer} at {point}"


def check_indefinite_sum(grammar):
    j = grammar.free[0]
    summand = grammar.draw(grammar.summand, [j], 1)
    answer = indefinite_sum(summand, j)
    for point, right in defined_values(grammar, sp.Tuple(summand, j)):
        with contextlib.suppress(Undefined):
            difference = value(answer, point | {j: point[j] + 1}) - value(answer, point)
            assert same(difference, right[0]), f"{summand} gave {answer}, wrong at {point}"


def check_certificate(grammar):
    """What is written verifies, also after a trip through JSON."""
    with limits(work=2_000_000):
        certificate = derive(*grammar.draw(grammar.parts)).certificate()
    try:
        assert verify(json.dumps(certificate))
    except CertificateError as error:
        pytest.fail(str(error))


def check_doit(grammar):
    """Also as users do it: put numbers into the answer with SymPy, and finish what is left."""
    total = grammar.draw(grammar.total)
    answer = doit(total)
    assert_agrees(grammar, answer, total)
    for point, right in list(defined_values(grammar, total))[:2]:
        if answer != total and not has_no_terms(total, point) and not answer.has(sp.tribonacci):
            assert same(value(doit(answer.subs(point)), {}), right), f"{total} gave {answer}, wrong at {point}"


def check_prove(grammar):
    """The right side is the true answer, or that with a fault which shows only at a few places."""
    left = grammar.draw(grammar.total)
    right = doit(left)
    if grammar.pick(True, False):
        scope = [grammar.free[0]]
        right += grammar.draw(grammar.pick(grammar.branches, grammar.branches, grammar.rounded, grammar.term), scope)
    verdict = prove(left, right)
    if verdict:
        for point, (a, b) in defined_values(grammar, sp.Tuple(left, right)):
            assert same(a, b), f"{left} = {right} was proved, and fails at {point}"
    else:
        point = verdict.counterexample
        assert not same(value(left, point), value(right, point)), f"{left} = {right} does not fail at {point}"


def check_from_expression(grammar):
    n = grammar.free[0]
    expr = grammar.draw(grammar.summand, [n], 1)
    sequence = CFinite.from_expression(expr, n)
    for point, (right, index) in defined_values(grammar, sp.Tuple(expr, n)):
        with contextlib.suppress(Undefined):
            if index >= 0 or not expr.has(sp.Sum):
                assert same(value(sequence(n), point), right), f"{expr} gave {sequence!r}, wrong at {point}"


CHECKS = [
    check_summation,
    check_series,
    check_indefinite_sum,
    check_certificate,
    check_doit,
    check_prove,
    check_from_expression,
]


@pytest.mark.parametrize("check", CHECKS, ids=lambda check: check.__name__)
def test_the_right_value_or_a_refusal(check):
    answered = 0
    for seed in SEEDS:
        with contextlib.suppress(CFiniteError), limits(work=2_000_000):  # a hopeless case is refused sooner
            check(Grammar(seed))
            answered += 1
    assert answered > len(SEEDS) // 4
