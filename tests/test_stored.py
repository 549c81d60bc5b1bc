"""What users stored with an earlier release still opens. The files in stored/ are never regenerated."""

import pickle
import subprocess
import sys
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


def test_pickled_results():
    stored = pickle.loads((STORED / "results-2.pickle").read_bytes())
    assert stored["verdict"] and "F(2*n)" in stored["verdict"].explain()
    assert stored["refutation"].counterexample == {n: 2}
    assert all(verify(stored[name].certificate()) for name in ("verdict", "refutation", "derivation"))
    assert stored["matrix verdict"].explain()
    assert stored["derivation"].result.subs(n, 5) == 1 + 2 + 3 * 2 + 4 * 3 + 5 * 5
    assert abs(stored["binet"].subs(n, 5).evalf() - (1 + 1 + 2 + 4 + 7)) < 1e-9
    assert [check.status for check in stored["check"]] == ["passed"] * 3
    assert [(row.theta, row.s) for row in stored["expansion"]] == [(2, 0), (2, 1)]
    assert stored["order bounds"].signature == (2, 0, -1)
    assert "proved" in {line.verdict for line in stored["report"][0].lines}


def test_a_pickle_may_be_the_first_to_import_the_package():
    script = "import pickle; print(pickle.loads(b'ccfinite_algebra.forms.rows\\nExpansionRow\\n.').__name__)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=STORED.parents[1])
    assert done.stdout == "ExpansionRow\n"
