"""An explanation fits the page, and keeps users' names as text."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest
import sympy as sp
from direct import LATE, F, G, N, W, j, k, m, n, x

from cfinite_algebra import CFinite, InvalidInputError, derive, prove

MULTIPLE = CFinite("H", [12, -57, 134, -156, 72], [1, 0, 2, 1, 3])  # (x − 2)³(x − 3)²
LONG = CFinite("q", [1, 2, 0, -1, 3, 1, 1, 0, 2, -2, 1, 1], range(12))
HOSTILE = CFinite(r"<script>\end{document}$%_#&~^ é😀`*[x](y)", [1, sp.Symbol(r"\input{a}<b>$")], [0, 1])
SHOWCASE = [(F(j) ** 4, (j, 0, n)), (j * F(j) * G(n - j), (j, 0, n)), (MULTIPLE(j), (j, 0, n))]
KINDS = [
    (W(j) ** 2, j),
    (j * x**j, (j, m, n)),
    (LATE(j) * LATE(N - j), (j, 0, N)),
    (F(k) * j, (k, 0, j), (j, 0, n)),
    (F(j) * x**j, (j, 0, sp.oo)),
    (sp.binomial(N, j) * G(j), (j, 0, N)),
    (F(m * j) ** 2, (j, 0, n)),
    (sp.sin(j) * sp.floor(j / 2), (j, 0, n)),
]


@pytest.mark.parametrize("arguments", SHOWCASE + KINDS, ids=str)
def test_every_link_leads_to_a_proof(arguments):
    derivation = derive(*arguments)
    for output in ("text", "markdown", "latex"):
        pages = re.findall(r"cfinite theory ([a-z-]+)", derivation.explain(output))
        assert pages
        assert all((Path(__file__).parents[2] / f"proofs/{page}.md").is_file() for page in pages)
    assert derivation._repr_markdown_() == derivation.explain("markdown")


@pytest.mark.parametrize("summand", [F(j) ** 26, LONG(j)], ids=str)
def test_large_objects_are_abridged_and_available_whole(summand):
    derivation = derive(summand, (j, 0, n))
    short, whole = derivation.explain(), derivation.explain(full=True)
    assert len(short.splitlines()) < 260
    assert max(map(len, short.splitlines())) <= 100
    assert "abridged" in short
    assert "abridged" not in whole
    assert "more terms" not in whole
    assert "not shown" not in whole


HOSTILE_IDENTITIES = [
    (HOSTILE(n + 1) ** 2 - HOSTILE(n) * HOSTILE(n + 2), (-HOSTILE.signature[1]) ** n),
    (HOSTILE(n + 2), 2 * HOSTILE(n)),
]


def test_names_stay_text_in_markdown():
    derivation = derive(HOSTILE(j), (j, 0, n))
    pages = [derivation.explain("markdown", style=style) for style in ("construction", "proof")]
    pages += [derivation.check()._repr_markdown_(), HOSTILE._repr_latex_()]
    pages += [prove(*sides)._repr_markdown_() for sides in HOSTILE_IDENTITIES]
    for page in pages:
        assert not any(markup in page for markup in ("<script", "<b>", r"\input", r"\end{document}", "`", "[x](y)"))


def test_a_sequence_and_a_report_display_as_mathematics():
    assert r"b_{n - 2} \text{ for } n \geq 5" in LATE._repr_latex_()
    report = derive(F(j), (j, 0, n)).check()._repr_markdown_()
    assert r"\sum_{j=0}^{n} F_{j} = F_{n + 2}" in report
    assert "| direct summation | **passed** |" in report


def test_indices_are_written_as_people_write_them():
    derivation = derive(F(j) * G(n - j + 1), (j, 0, n))
    for output in ("text", "latex"):
        assert "n - j + 1" in derivation.explain(output)
        assert not re.search(r"- ?j \+ n", derivation.explain(output))


def test_unknown_format():
    with pytest.raises(InvalidInputError, match="format"):
        derive(F(j), j).explain("html")
    with pytest.raises(InvalidInputError, match="style"):
        derive(F(j), j).explain(style="short")
    with pytest.raises(InvalidInputError, match="format"):
        prove(1, 1).explain("html")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize(
    ("arguments", "options"),
    [
        *((arguments, {}) for arguments in SHOWCASE + KINDS),
        ((HOSTILE(j) ** 2, (j, 0, n)), {}),
        ((F(j) ** 50, (j, 0, n)), {}),
        ((F(j) ** 22, (j, 0, n)), {"full": True}),
        ((LONG(j) ** 2, (j, 0, n)), {}),
        ((LONG(j), (j, 0, n)), {"full": True}),
        ((W(j) ** 4, (j, 0, n)), {"full": True}),
    ],
    ids=range(17),
)
def test_latex_compiles_and_stays_on_the_page(arguments, options, tmp_path):
    assert_compiles(derive(*arguments).explain("latex", **options), tmp_path)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_theorems_can_be_pasted_into_a_plain_article(tmp_path):
    theorems = [derive(*arguments).explain("latex", style="proof") for arguments in SHOWCASE + KINDS]
    identities = [(F(m + n), F(m) * F(n + 1) + F(m - 1) * F(n)), (sp.Sum(F(j) ** 2, (j, 0, n)), F(n) * F(n + 1))]
    theorems += [prove(*sides).explain("latex") for sides in identities]
    assert all(r"\begin{theorem}" in theorem and r"\end{proof}" in theorem for theorem in theorems)
    theorems.append(prove(F(n), n).explain("latex"))
    preamble = r"\documentclass{article}\usepackage{amsmath,amssymb,amsthm}\newtheorem{theorem}{Theorem}\sloppy"
    assert_compiles("\n".join([preamble, r"\begin{document}", *theorems, r"\end{document}"]), tmp_path)


def assert_compiles(document, folder):
    (folder / "sum.tex").write_text(document, encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "sum.tex"]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace", timeout=120)
    assert run.returncode == 0, run.stdout[-800:]
    assert "Overfull" not in run.stdout
