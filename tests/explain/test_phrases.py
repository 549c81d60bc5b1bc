"""No explanation hides a step behind a phrase, miscounts, or falls back on Python's spelling."""

import ast
import re
from pathlib import Path

import pytest
import sympy as sp
from direct import LATE, F, G, K, L, N, W, j, k, m, n, x

import cfinite_algebra.explain
from cfinite_algebra import CFinite, derive, prove

EVASIONS = re.compile(r"not shown|in brief|exact test|suggests", re.IGNORECASE)
MISCOUNTS = re.compile(r"(?<![-+=] )(?<![\w/^.])1 (more )?(step|term|value|place|row|time|point|monomial|case|root)s\b")
PYTHON = re.compile(r"\*\*|fibonacci\(|lucas\(|Sum\(|Eq\(|Ne\(")
LONG = CFinite("q", [1, 2, 0, -1, 3, 1, 1, 0, 2, -2, 1, 1], range(12))
SUMS = [
    (F(j) ** 4, (j, 0, n)),
    (F(j) ** 26, (j, 0, n)),
    (LONG(j), (j, 0, n)),
    (j * 2**j, (j, 0, n)),
    (j * x**j, (j, m, n)),
    (W(j) ** 2, j),
    (K(j) ** 2, (j, 0, n)),
    (F(j) * L(n - j), (j, 0, n)),
    (LATE(j), (j, 0, n)),
    (F(k) * j, (k, 0, j), (j, 0, n)),
    (F(j) / 2**j, (j, 0, sp.oo)),
    (F(j) / sp.factorial(j), (j, 0, sp.oo)),
    (sp.binomial(N, j) * G(j), (j, 0, N)),
    (1 / (F(j) * F(j + 2)), (j, 1, N)),
    (F(m * j), (j, 0, n)),
    (sp.floor(j / 2) * F(j), (j, 0, n)),
]
IDENTITIES = [
    (F(n + 1) * F(n - 1) - F(n) ** 2, (-1) ** n),
    (F(m + n), F(m) * F(n + 1) + F(m - 1) * F(n)),
    (F(n) ** 2, F(2 * n)),
    (sp.Sum(F(j) ** 2, (j, 0, n)), F(n) * F(n + 1)),
    (sp.Mod(F(3 * n), 2), 0),
    (sp.Mod(3**N, 2), 1),
    (sp.Mod(4**N, 3), 1),
    (sp.Abs(F(N + 1) - F(N + 3)), F(N + 2)),
    (LATE(N + 3), F(N + 1)),
]


def assert_well_phrased(explanation):
    words = " ".join(explanation.split())
    for pattern in (EVASIONS, MISCOUNTS, PYTHON):
        assert not pattern.search(words)
    if "too long to print" in words or "more terms)" in words:
        assert "full=True" in words


@pytest.mark.parametrize("arguments", SUMS, ids=str)
def test_the_phrases_of_a_sum(arguments):
    derivation = derive(*arguments)
    for style in ("construction", "proof"):
        assert_well_phrased(derivation.explain(style=style))


@pytest.mark.parametrize("sides", IDENTITIES, ids=str)
def test_the_phrases_of_a_verdict(sides):
    assert_well_phrased(prove(*sides).explain())


def test_no_writer_holds_an_evasion():
    """Rare branches too: every string of the writers, other than a docstring."""
    found = []
    for path in Path(cfinite_algebra.explain.__file__).parent.rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        strings = [node for node in nodes if isinstance(node, ast.Constant) and node not in docstrings]
        found += [f"{path.name}:{node.lineno}" for node in strings if EVASIONS.search(str(node.value))]
    assert found == []
