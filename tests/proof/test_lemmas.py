"""Every rule of the proof tree names a lemma, which its page states and proves."""

import functools
import importlib
import pkgutil
import re
from pathlib import Path

import pytest
import sympy as sp

import cfinite_algebra
from cfinite_algebra import derive, prove
from cfinite_algebra.proof.tree import Proof

ROOT = Path(__file__).parents[2]
PAGES = {path.stem: path.read_text(encoding="utf-8") for path in sorted(ROOT.glob("proofs/*.md"))}
#: What begins a result or a section. The name of a lemma is the group.
HEADING = re.compile(r"^(?:\*\*(?:Lemma|Statement|Theorem)[ \d]*(?:\((.+?)\))?\.?\*\*|#+ )", re.MULTILINE)
STATEMENT_AND_PROOF = re.compile(r"\S\s+\*\*Proof\.\*\*\s+\S.*∎", re.DOTALL)


def subclasses(cls):
    return {found for own in cls.__subclasses__() for found in (own, *subclasses(own))}


@functools.cache
def rules():
    """The rules that nodes are made of. A base class counts only if it names a lemma itself."""
    for module in pkgutil.walk_packages(cfinite_algebra.__path__, "cfinite_algebra."):
        if not module.name.endswith("__main__"):
            importlib.import_module(module.name)
    own = [cls for cls in subclasses(Proof) if cls.__module__.startswith("cfinite_algebra.")]
    return [cls for cls in own if not cls.__subclasses__() or "lemma" in vars(cls)]


def proved_lemmas(page):
    """The names of the lemmas that have a statement, and then a proof that ends before the next result or section."""
    _, *parts = HEADING.split(page)
    pairs = zip(parts[::2], parts[1::2], strict=True)
    return [name for name, text in pairs if name and STATEMENT_AND_PROOF.search(text)]


def test_every_rule_names_its_own_lemma():
    assert len(rules()) > 100
    assert [rule.__name__ for rule in rules() if not {"page", "lemma"} <= vars(rule).keys()] == []


def test_the_lemma_of_every_rule_is_proved_once_on_its_page():
    assert [rule.__name__ for rule in rules() if proved_lemmas(PAGES[rule.page]).count(rule.lemma) != 1] == []


@pytest.mark.parametrize(
    ("page", "proved"),
    [
        ("**Lemma 2 (a).** If so, then so.\n\n**Proof.** Clear. ∎", ["a"]),
        ("**Lemma (a).** If so, then so.", []),
        ("**Lemma (a).**\n\n**Proof.** Clear. ∎", []),
        ("**Lemma (a).** So.\n\n**Proof.** ∎", []),
        ("**Lemma (a).** So.\n\n**Lemma (b).** So.\n\n**Proof.** Clear. ∎", ["b"]),
    ],
)
def test_a_lemma_without_a_statement_or_a_proof_does_not_count(page, proved):
    assert proved_lemmas(page) == proved


def test_explanations_cite_lemmas_that_are_proved():
    k, n = sp.symbols("k n", integer=True)
    series = sp.fibonacci(k) / sp.factorial(k), (k, 0, sp.oo)
    two_sided = sp.Rational(1, 2) ** abs(k), (k, -sp.oo, sp.oo)
    row = sp.binomial(n, k) * sp.fibonacci(k) / (k + 1), (k, 0, n)
    words = [word for arguments in (series, two_sided, row) for word in derive(*arguments).explain().split()]
    cited = re.findall(r"Lemma on ([^;]+); cfinite theory ([a-z-]+)", " ".join(words))
    assert cited
    assert [(name, page) for name, page in cited if name not in proved_lemmas(PAGES[page])] == []


def test_a_verdict_cites_the_lemma_of_a_step_that_no_textbook_has():
    k, n = sp.symbols("k n", integer=True)
    F = sp.fibonacci
    total, formula = sp.Sum(1 / (F(k) * F(k + 2)), (k, 1, n)), 1 - 1 / (F(n + 1) * F(n + 2))
    text = " ".join(prove((n - 20) * total, (n - 20) * formula).explain().split())
    ((name, page),) = re.findall(r"the lemma on ([^:]+): cfinite theory ([a-z-]+)", text)
    assert name in proved_lemmas(PAGES[page])


def test_the_pages_name_modules_that_exist():
    paths = [path.as_posix() for folder in ("cfinite_algebra", "tests") for path in (ROOT / folder).rglob("*")]
    named = {name.rstrip("/") for page in PAGES.values() for name in re.findall(r"`([\w/]+(?:\.py|/))`", page)}
    assert len(named) > 50
    assert [name for name in named if not any(path.endswith(f"/{name}") for path in paths)] == []
