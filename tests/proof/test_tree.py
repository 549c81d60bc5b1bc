"""Every node in the proof of a sum makes a true claim, holds no words, and has a wording."""

import contextlib
import dataclasses
import functools
import itertools

import pytest
import sympy as sp
from direct import LATE, F, Undefined, numeric, value

from cfinite_algebra import derive
from cfinite_algebra.proof.claims import ClosedForm, Equality
from cfinite_algebra.proof.tree import Evaluation

C, oo = sp.binomial, sp.oo
i, k, m, n = sp.symbols("i k m n", integer=True)
N = sp.Symbol("N", integer=True, nonnegative=True)
P = sp.Symbol("P", integer=True, positive=True)
x = sp.Symbol("x")
#: The terms of each series shrink so quickly that those beyond FAR are lost in the comparison.
TINY, FAR = sp.Rational(1, 10**4), 22

SUMS = [
    (k * F(k) ** 2, (k, 0, n)),
    (x**k * F(k), (k, 1, n)),
    (LATE(k) ** 2, (k, 0, N)),
    (LATE(k), (k, 7, 1)),
    (F(i) * k, (i, 0, k), (k, 0, n)),
    (C(i + k, k), (k, 0, N - i), (i, 0, N)),
    (abs(k - m) * F(k), (k, 0, N)),
    (C(N, k) * LATE(k) + F(k), (k, 0, N)),
    (C(N, k + m) * 2**k, (k, -m, N - m)),
    (C(N - k, k) * 3**k + C(N - k + 1, k) * 3**k, (k, 0, N + 1)),
    (C(N, k) / (k + 1), (k, 0, N)),
    (C(k + 2, k) * F(k), (k, 0, N)),
    (C(4, k) * F(k), (k, 0, N + 4)),
    (F(k) / sp.factorial(k) / sp.factorial(N - k), (k, 0, N)),
    (F(k) + 1 / (F(k) * F(k + 2)), (k, 1, N)),
    (1 / (k * (k + 1)), (k, 3, 2)),
    (C(-P, k) * TINY**k, (k, 0, oo)),
    (TINY ** abs(k), (k, -oo, oo)),
    (LATE(k) * TINY**k, (k, 0, oo)),
    (TINY**k / sp.factorial(k - N), (k, N, oo)),
    ((1 + (-1) ** n) * 2**k + TINY**k, (k, 0, oo)),
    ((sp.cosh(9 * k) - sp.sinh(9 * k)) / 2**k, (k, 0, oo)),
    (C(N, k) * F(k), (k, -oo, oo)),
    (TINY**k / (1 + TINY**k) / (1 + TINY ** (k + 1)), (k, -oo, oo)),
    (F(k) / TINY**k, (k, -oo, 0)),
]


@functools.cache
def tree_of(position):
    return derive(*SUMS[position])._record


def with_hypotheses(node, above=()):
    """Each node, with its own hypotheses and those of the nodes above it."""
    hypotheses = (*above, *node.claim.hypotheses)
    yield node, hypotheses
    for premise in node.premises:
        yield from with_hypotheses(premise, hypotheses)


def count_agreements(statement, hypotheses):
    """At how many small points that meet the ``hypotheses`` the sides have values. These must be equal."""
    left, right = (side.xreplace({oo: sp.Integer(FAR), -oo: sp.Integer(-FAR)}) for side in statement.args)
    symbols = sorted(sp.Tuple(left, right, *hypotheses).free_symbols, key=sp.default_sort_key)
    count = 0
    for values in itertools.product(map(sp.Integer, (1, 4, 7)), repeat=len(symbols)):
        point = dict(zip(symbols, values, strict=True))
        with contextlib.suppress(Undefined):
            if all(value(hypothesis, point) for hypothesis in hypotheses):
                gap = value(left, point) - value(right, point)
                assert abs(numeric(gap)) < 1e-45, f"{statement} fails at {point}"
                count += 1
    return count


@pytest.mark.parametrize("position", range(len(SUMS)))
def test_each_claim_agrees_with_direct_summation(position):
    counts = []
    for node, hypotheses in with_hypotheses(tree_of(position)):
        if isinstance(node.claim, (ClosedForm, Equality)):
            counts.append(count_agreements(node.claim.statement, hypotheses))
    assert counts[0] > 0
    assert sum(map(bool, counts)) > len(counts) / 2


def subclasses(cls):
    return {found for own in cls.__subclasses__() for found in (own, *subclasses(own))}


def test_the_sums_apply_every_rule():
    applied = {type(node) for position in range(len(SUMS)) for node in tree_of(position).walk()}
    applied |= {type(node) for node in derive(F(k), (k, 0, n), method="sampling")._record.walk()}
    rules = {rule for rule in subclasses(Evaluation) if not rule.__subclasses__()}
    assert {rule.__name__ for rule in rules - applied} == set()


@pytest.mark.parametrize("position", range(len(SUMS)))
def test_nodes_hold_no_words_and_the_explanation_has_them(position):
    for node in tree_of(position).walk():
        assert not any(isinstance(getattr(node, field.name), str) for field in dataclasses.fields(node))
    assert derive(*SUMS[position]).steps[-1].result == tree_of(position).general.formula
