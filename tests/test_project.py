"""The shape of the project: imports run one way, the public names stay, and the manual's commands work."""

import ast
import doctest
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

import cfinite_algebra

ROOT = Path(__file__).parents[1]
LAYERS = [
    "former_modules",
    "options",
    "errors",
    "budget",
    "functions",
    "algebra",
    "expressions",
    "domains",
    "ring",
    "proof",
    "asymptotics",
    "sums",
    "simplify",
    "sequences",
    "matrices",
    "derivation",
    "modular",
    "prover",
    "arguments",
    "explain",
    "parsing",
    "crosscheck",
    "checker",
    "export",
    "evaluation",
    "api",
    "catalogue",
    "oeis",
    "public",
    "__init__",
    "cli",
    "__main__",
]
_POLYNOMIALS = ["algebra/polynomial", "domains", "domains/indices", "ring/ring", "ring/variables"]
_EVALUATOR = [
    f"crosscheck/{name}"
    for name in [
        "evaluator",
        "growth",
        "intervals",
        "polyroots",
        "settling",
        "special",
        "stepping",
        "tails",
    ]
]
#: All that each independent method may import. A module that is not named here is forbidden.
SHARED = {
    "sums/greene_wilf/sampling": [
        *_POLYNOMIALS,
        "algebra/matrices",
        "algebra/scalars",
        "expressions/exact",
        "ring/order",
    ],
    "crosscheck/literal": [*_POLYNOMIALS, "crosscheck/polyroots"],
    **{
        name: [*_EVALUATOR, "expressions/binding", "expressions/term", "expressions/workarounds", "ring/points"]
        for name in _EVALUATOR
    },
}
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def imports(path):
    """The modules of the package that a file imports, as tuples of names."""
    here = path.relative_to(ROOT / "cfinite_algebra").parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = here[: len(here) - node.level + 1]
            for name in [node.module] if node.module else [alias.name for alias in node.names]:
                yield (*base, *name.replace("__version__", "__init__").split("."))


def test_no_two_classes_have_one_name():
    trees = [ast.parse(path.read_text(encoding="utf-8")) for path in (ROOT / "cfinite_algebra").rglob("*.py")]
    names = [node.name.lstrip("_") for tree in trees for node in tree.body if isinstance(node, ast.ClassDef)]
    assert [name for name, count in Counter(names).items() if count > 1] == []


def test_imports_run_one_way():
    for path in (ROOT / "cfinite_algebra").rglob("*.py"):
        own = path.relative_to(ROOT / "cfinite_algebra").parts[0].removesuffix(".py")
        assert all(LAYERS.index(module[0]) <= LAYERS.index(own) for module in imports(path)), path


@pytest.mark.parametrize("name", SHARED)
def test_the_cross_checks_share_only_what_the_manual_says(name):
    used = {"/".join(module) for module in imports(ROOT / f"cfinite_algebra/{name}.py")}
    assert used <= {"budget", "errors", *SHARED[name]}


def test_every_public_name_is_in_the_reference():
    reference = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    assert [name for name in cfinite_algebra.__all__ if not re.search(rf"\b{name}\b", reference)] == []


def test_docstrings_link_to_pages_that_exist():
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "cfinite_algebra").rglob("*.py"))
    linked = set(re.findall(r":doc:`/([\w/-]+)`", source))
    assert [page for page in linked if not (ROOT / f"{page}.md").is_file()] == []
    assert {f"proofs/{page.stem}" for page in ROOT.glob("proofs/*.md")} - linked <= {"proofs/index", "proofs/errata"}


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```console" in page.read_text(encoding="utf-8")], ids=lambda page: page.name
)
def test_console_examples(page, cfinite, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for block in re.findall(r"```console\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL):
        for line, expected in re.findall(r"^\$ cfinite (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
            assert "".join(cfinite(line)[1:]) == expected


@pytest.mark.parametrize("name", ["index", "explanations"])
def test_typeset_examples_are_real_output(name, cfinite):
    page = (ROOT / f"docs/{name}.md").read_text(encoding="utf-8")
    examples = re.findall(r"~~~\{admonition\} `cfinite (.*?)`\n:class: typeset\n\n(.*?)~~~", page, re.DOTALL)
    assert examples
    for line, expected in examples:
        assert cfinite(line) == (0, expected, "")


def test_the_readmes_python_example():
    outcome = doctest.testfile(str(ROOT / "README.md"), module_relative=False, encoding="utf-8")
    assert (outcome.failed, outcome.attempted > 0) == (0, True)


@pytest.mark.parametrize("arguments", [["--help"], ["--version"], ["sum", "--help"]])
def test_help_imports_no_sympy(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "cfinite_algebra", *arguments]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, check=True)
    assert "cfinite" in done.stdout
    assert "argparse" in done.stderr
    assert "sympy" not in done.stderr


def test_the_names_are_there_before_their_first_use():
    script = (
        "import cfinite_algebra as c; assert 'guess' in dir(c); from cfinite_algebra import *; print(catalogue.pell(5))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=ROOT).stdout == "29\n"
    assert not hasattr(cfinite_algebra, "sumation")
