"""The sets of indices_where, and sequences of floors, against direct evaluation."""

import random
from math import inf

import pytest
import sympy as sp
from direct import LATE, F, L, N, m, n
from statement_samples import PHI, SPIRAL
from sympy import Eq, FiniteSet, Range, floor, oo, sqrt
from truth_values import truth, value

from cfinite_algebra import (
    CFinite,
    Divides,
    Gcd,
    InvalidInputError,
    UndefinedTermError,
    UnsupportedError,
    indices_where,
)
from cfinite_algebra.domains.progressions import PeriodicSet, union_of


@pytest.mark.parametrize(
    "claim",
    [
        F(n) > n**2,
        Eq(F(n), 233),
        Eq(L(n), 1000),
        F(n) <= 100,
        Divides(7, F(n)) & (n > 3),
        Divides(4, 2**n + 4) & (n >= 0),
        Eq(Gcd(F(n), L(n)), 2),
        F(n + 1) / F(n) > PHI,
        1 / (1 + (-1) ** n) > 0,
        LATE(n) > 4,
        sp.Gt(LATE(n) + 1, LATE(n), evaluate=False),
        Eq(floor(PHI**n), L(n)) & (n >= 0),
        Eq(F(n + 2), F(n + 1) + F(n)),
        sp.Eq(n, 0) | (1 / n > 1),
    ],
    ids=str,
)
def test_membership(claim):
    found = indices_where(claim, n)
    assert [i for i in range(-70, 70) if i in found] == [i for i in range(-70, 70) if truth(claim, {n: i})]


def test_sets_come_in_few_parts():
    assert indices_where(F(N) >= 10**999, N) == Range(4782, oo)  # Project Euler 25
    assert indices_where(Divides(2, F(N)), N) == Range(0, oo, 3)
    assert indices_where(n**2 < 10**30, n) == Range(1 - 10**15, 10**15)
    assert indices_where(F(N) < 0, N) == sp.EmptySet
    assert indices_where(True, n) == sp.Integers


def test_assumptions_restrict_the_index():
    odd, plain = sp.Symbol("n", odd=True, negative=True), sp.Symbol("n")
    assert indices_where(F(odd) < 6, odd) == FiniteSet(-5, -3, -1)
    assert indices_where(Eq(2**plain, 8), plain) == FiniteSet(3)


@pytest.mark.parametrize(
    ("claim", "index", "error", "words"),
    [
        (SPIRAL(n) > 0, n, UnsupportedError, "several dominant roots"),
        (F(n) > m, n, UnsupportedError, "holds the symbol m"),
        (F(n), n, InvalidInputError, "must be a statement"),
        (F(n) > 0, 3, InvalidInputError, "index"),
        (True, sp.Symbol("p", prime=True), UnsupportedError, "sign and its parity"),
    ],
    ids=lambda part: str(part)[:20],
)
def test_refusals(claim, index, error, words):
    with pytest.raises(error, match=words):
        indices_where(claim, index)


def test_random_unions_of_progressions():
    chance = random.Random(2)
    for _ in range(60):
        parts = []
        for _ in range(chance.randint(0, 3)):
            first, last = sorted(chance.choices(range(-20, 20), k=2))
            modulus = chance.randint(1, 4)
            residues = frozenset(chance.choices(range(modulus), k=2))
            parts.append(PeriodicSet(chance.choice([first, -inf]), chance.choice([last, inf]), modulus, residues))
        found = union_of(parts)
        for i in range(-45, 45):
            assert (i in found) == any(p.first <= i <= p.last and i % p.modulus in p.residues for p in parts)


@pytest.mark.parametrize(
    "expr", [floor((3 + sqrt(5)) ** n), floor(PHI**n), abs(F(n) - n**2), sqrt(F(n) ** 2 * 4)], ids=str
)
def test_floors_and_the_like_as_sequences(expr):
    sequence = CFinite.from_expression(expr, n)
    assert sequence[0:120] == [value(expr, {n: i}) for i in range(120)]
    with pytest.raises(UndefinedTermError):
        sequence(-1)


def test_a_floor_without_a_recurrence_is_refused():
    with pytest.raises(UnsupportedError, match="no recurrence of an order up to 20"):
        CFinite.from_expression(floor(n * sqrt(2)), n)


def test_a_far_floor_modulo_a_number(cfinite):
    """Google Code Jam 2008, "Numbers", has the period 100 from n = 3 on."""
    expected = value(floor((3 + sqrt(5)) ** n), {n: 100}) % 1000
    assert cfinite("terms 'floor((3+sqrt(5))^n)' n=2000000000 --mod 1000")[:2] == (0, f"{expected}\n")
