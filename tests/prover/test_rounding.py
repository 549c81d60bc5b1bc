"""Floors, remainders, roots and absolute values of sequences. Failures are checked in integer arithmetic."""

import random
from math import isqrt

import pytest
import sympy as sp
from direct import F, L, N, k, m, n
from sympy import Abs, Max, Mod, Sum, ceiling, floor, sqrt

from cfinite_algebra import CFinite, UnsupportedError, doit, prove

PHI, HALF = (1 + sqrt(5)) / 2, sp.S.Half
TRIANGULAR = CFinite("a", [3, -3, 1], [0, 1, 3])


@pytest.mark.parametrize(
    ("left", "right", "where"),
    [
        (floor(PHI**n / sqrt(5) + HALF), F(n), n >= 0),
        (floor(sp.GoldenRatio**n + HALF), L(n), n >= 2),
        (ceiling(PHI * F(2 * n)), F(2 * n + 1), n >= 1),
        (ceiling(Sum(F(k), (k, 0, n)) / PHI), F(n + 1), n >= 4),
        (floor(F(n + 1) / F(n)), 1, n >= 3),
        (F(n) * floor((PHI**n + (1 - PHI) ** n) / 3), F(n) * floor(L(n) / 3), n >= 0),
        (floor(3 * 2**n / (2**n + F(n) + F(n - 1))), 2, n >= 3),
        (Mod(F(n + 4), F(n + 3)), F(n + 2), n >= 0),
        (Mod(F(2 * n), F(n)), 0, n >= 0),
        (sqrt(5 * F(n) ** 2 + 4 * (-1) ** n), L(n), n >= 0),
        ((F(n) + sqrt(5 * F(n) ** 2 + 4 * (-1) ** n)) / 2, F(n + 1), n >= 0),
        (Abs(F(n)), F(Abs(n)), True),
        (Abs(F(m) * F(n)), F(m) * F(n), (m >= 0) & (n >= 0)),
        (floor(sp.sin(n) / 3 + HALF), 0, n >= 0),
        (sp.sign(F(n) - n**2), 1, n >= 13),
        (Max(F(n), n), F(n), n >= 5),
        (TRIANGULAR(n) + TRIANGULAR(TRIANGULAR(n)) + 1, TRIANGULAR(TRIANGULAR(n) + 1), True),
        (Sum(sp.binomial((N + k) / 2, k) * (1 + (-1) ** (N - k)) / 2, (k, 0, N)), F(N + 1), True),
    ],
    ids=str,
)
def test_true_claims(left, right, where):
    verdict = prove(left, right, where=where)
    assert verdict
    assert len(verdict.explain()) > len(str(verdict))


@pytest.mark.parametrize(
    ("left", "right", "where", "place"),
    [
        (floor(PHI**n / sqrt(5) + HALF), F(n), True, -1),
        (floor(PHI**n + HALF), L(n), n >= 1, 1),
        (floor(F(n) / 2 + sqrt(2) / 7), F(n) / 2, n >= 0, 1),
        (Mod(F(n + 4), F(n + 3)), F(n + 2), n >= -1, -1),
        (Mod(F(n + 5), F(n + 3)), F(n + 1), n >= 0, 1),
        (sqrt(5 * F(n) ** 2 + 4 * (-1) ** n), L(n), True, -1),
        (Abs(F(n) - n**2), n**2 - F(n), n >= 0, 13),
        (Max(F(n), n), F(n), n >= 0, 2),
        # 353·√2 < 500 < 354·√2, and φ⁻⁴⁸⁰ < 10⁻¹⁰⁰ < φ⁻⁴⁷⁸.
        (floor(n * sqrt(2) / 500), 0, n >= 0, 354),
        (floor(PHI ** (2 * n) + sp.Rational(1, 10**100)), L(2 * n) - 1, n >= 1, 240),
    ],
    ids=lambda part: str(part)[:40],
)
def test_false_claims_get_their_first_counterexample(left, right, where, place):
    assert prove(left, right, where=where).counterexample == {n: place}


def test_a_sign_under_several_dominant_roots_is_refused():
    with pytest.raises(UnsupportedError, match="several dominant roots"):
        prove(floor(sp.sin(n) / 2 + HALF), 0, where=n >= 0)


def test_rounding_near_an_integer_is_exact(cfinite):
    for place in (43, 112, 181, 700):
        f = int(F(place))
        below = (f + isqrt(5 * f * f)) // 2
        assert doit(Sum(ceiling(PHI * F(n)), (n, place, place))) == below + 1
        assert doit(Sum(floor(PHI * F(n) - F(n + 1)), (n, place, place))) == below - F(place + 1)
    assert cfinite("simplify 'floor(1-(3-sqrt(8))^40)'")[1] == "0\n"
    assert prove(ceiling(PHI * F(n)), F(n + 1) + 1, where=(n >= 43) & (n <= 43))


def test_random_roundings_against_integer_arithmetic():
    chance, verdicts = random.Random(3), []
    for _ in range(12):
        trace, scale, start = chance.randint(1, 4), chance.randint(1, 9), chance.randint(0, 5)
        rise = CFinite("u", [trace, 1], [chance.randint(0, 3), scale])
        terms = [int(term) for term in rise[0:40]]
        square = trace**2 + 4
        rounded = [(trace * term + 1 + isqrt(square * term**2)) // 2 for term in terms]
        failures = [place for place in range(start, 39) if rounded[place] != terms[place + 1]]
        verdict = prove(floor((trace + sqrt(square)) / 2 * rise(n) + HALF), rise(n + 1), where=n >= start)
        assert verdict.counterexample in ([{n: place} for place in failures] or [None])
        verdicts.append(bool(verdict))
    assert set(verdicts) == {True, False}


def test_the_explanation_gives_the_reason_for_each_inequality():
    text = " ".join(prove(Mod(F(N + 4), F(N + 3)), F(N + 2)).explain().split())
    assert "d(N) = F(N + 3) - F(N + 2)" in text
    assert "As d(0) = 1 and d(1) = 1 are positive, so is d(N) for all N >= 0, by induction." in text
