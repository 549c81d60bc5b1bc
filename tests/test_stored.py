"""What users stored with an earlier release still opens. The files in stored/ are never regenerated."""

import pickle
from pathlib import Path

from direct import A, n

from cfinite_algebra import CFinite, guess, limits, verify

STORED = Path(__file__).parent / "stored"


def test_certificate_version_1():
    assert verify((STORED / "certificate-1.json").read_text()).count("sum(G(j)^2, j=0..n - 1) = ") == 3


def test_certificate_version_2():
    """Between them, its statements use every rule."""
    equations = [line for line in verify((STORED / "certificate-2.json").read_text()).splitlines() if line[0] != " "]
    assert len(equations) == 12
    assert "sum(sum(binomial(i + j, j), j=0..N - i), i=0..N) = 2*2^N - 1" in equations


def test_certificate_version_3():
    """Its statements use the rules and the formulas that version 2 lacks, apart from those of Taylor series."""
    equations = [line for line in verify((STORED / "certificate-3.json").read_text()).splitlines() if line[0] != " "]
    assert len(equations) == 24
    assert "product(L(2^k), k=0..n - 1) = F(2^n)" in equations
    assert "sum(G(k), k=1..n) != G(n + 2)" in equations


def test_pickled_sequences_and_terms():
    words = CFinite("G", [A, 0, -1], [1, A, A**2])
    late = CFinite("b", [1, 1], [7, 3, 5, 1, 1], start=2)
    expected = [words, CFinite("W", [A, 2]), late, guess([1, 1, 2, 3, 5, 8, 13, 21]), n * words(n + 1)]
    assert pickle.loads((STORED / "sequences-1.pickle").read_bytes()) == expected


def test_pickles_open_under_any_limits():
    stored = (STORED / "sequences-1.pickle").read_bytes()
    with limits(order=1, index=1, text=1, digits=1, monomials=1, nesting=1):
        opened = pickle.loads(stored)
    assert opened == pickle.loads(stored)
    assert opened[3].confirmed_by == 4
