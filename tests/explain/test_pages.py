"""Explanations: what they show is true, fits the page, and keeps users' names as text."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest
import sympy as sp
from direct import LATE, A, B, F, G, N, W, j, k, m, n, value, x

from cfinite_algebra import CFinite, InvalidInputError, derive
from cfinite_algebra.explain.blocks import Equation, Label, Table
from cfinite_algebra.explain.story import story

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


def blocks(*arguments):
    return story(derive(*arguments)._record, True)


def close(a, b):
    return abs(sp.N(a - b, 30)) < 1e-4 * (1 + abs(sp.N(b)))  # roots of cubics are shown to 7 digits


@pytest.mark.parametrize("arguments", [*SHOWCASE, (j**2 * W(2 * j), (j, 1, n))], ids=str)
def test_the_shown_equations_hold(arguments):
    point = {A: 1, B: 3, W(0): 2, W(1): 5, n: 6, j: 2}
    equations = [block for block in blocks(*arguments) if isinstance(block, Equation)]
    meanings = {}
    for equation in equations:  # the first equation for a label defines it, and every later one is tested
        if isinstance(equation.lhs, Label):
            meanings.setdefault(equation.lhs, equation.rhs)

    def meaning(label):
        general = Label(label.args[0], (), (), j)
        return meanings[general].subs(j, label.args[3][0]) if general in meanings else meanings[label]

    def number(expr):
        return value(expr.replace(lambda e: isinstance(e, Label), meaning), point)

    tested = 0
    for lhs, rhs, _ in equations:
        name = lhs.args[0].name if isinstance(lhs, Label) else None
        if name == "B":
            s, (variable,) = int(lhs.args[1][0]), lhs.args[3]
            assert close(rhs.subs(variable, sp.Rational(1, 3)), sum(sp.Rational(t**s, 3**t) for t in range(60)))
        elif name != "Phi":
            assert close(number(lhs), number(rhs)), lhs
        tested += 1
    assert tested >= 12
    tables = [block.matrix.applyfunc(number) for block in blocks(*arguments) if isinstance(block, Table)]
    assert tables
    for m0, inverse in zip(tables[::2], tables[1::2], strict=True):
        assert all(map(close, m0 * inverse, sp.eye(m0.rows)))


def test_the_shown_phi_functions_rebuild_the_sequence():
    phis = [
        block
        for block in blocks(*SHOWCASE[2])
        if isinstance(block, Equation) and str(block.lhs).startswith("Label(Phi")
    ]
    assert len(phis) == 5
    for t in range(7):
        total = sum(value(rhs, {j: 3}) * t ** lhs.args[1][0] * lhs.args[2][0] ** t for lhs, rhs, _ in phis)
        assert total == value(MULTIPLE(j), {j: 3 + t})


def test_it_tells_the_whole_story():
    text = " ".join(derive(*SHOWCASE[0]).explain().split())
    for part in (
        "x**2 - x - 1",
        "sqrt(5)",
        "M_0^(-1)",
        "Phi_0",
        "r_1**2*r_2**2 = 1",
        "B_0(x)",
        "S(j)",
        "first enter",
        "Rewrite",
        "Lemma 23",
    ):
        assert part in text
    assert "is a root of x**3 - 3*x**2 + 1" in " ".join(derive(*SHOWCASE[1]).explain().split())


@pytest.mark.parametrize("arguments", SHOWCASE + KINDS, ids=str)
def test_every_link_leads_to_a_proof(arguments):
    derivation = derive(*arguments)
    for output in ("text", "markdown", "latex"):
        pages = re.findall(r"proofs/[\w-]+\.md", derivation.explain(output))
        assert pages
        assert all((Path(__file__).parents[1] / page).is_file() for page in pages)
    assert derivation._repr_markdown_() == derivation.explain("markdown")


@pytest.mark.parametrize("summand", [F(j) ** 50, LONG(j) ** 2], ids=str)
def test_large_objects_are_abridged_and_available_whole(summand):
    derivation = derive(summand, (j, 0, n))
    short, whole = derivation.explain(), derivation.explain(full=True)
    assert len(short.splitlines()) < 130
    assert max(map(len, short.splitlines())) <= 100
    assert "abridged" in short
    assert "abridged" not in whole
    assert "more terms" not in whole


def test_names_stay_text_in_markdown():
    markdown = derive(HOSTILE(j), (j, 0, n)).explain("markdown")
    assert not any(markup in markdown for markup in ("<script", "<b>", r"\input", r"\end{document}", "`", "[x](y)"))


def test_unknown_format():
    with pytest.raises(InvalidInputError, match="format"):
        derive(F(j), j).explain("html")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize(
    ("arguments", "options"),
    [
        *((arguments, {}) for arguments in SHOWCASE + KINDS),
        ((HOSTILE(j) ** 2, (j, 0, n)), {}),
        ((F(j) ** 50, (j, 0, n)), {"full": True}),
        ((LONG(j) ** 2, (j, 0, n)), {}),
        ((LONG(j), (j, 0, n)), {"full": True}),
        ((W(j) ** 4, (j, 0, n)), {"full": True}),
    ],
    ids=range(16),
)
def test_latex_compiles_and_stays_on_the_page(arguments, options, tmp_path):
    (tmp_path / "sum.tex").write_text(derive(*arguments).explain("latex", **options), encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "sum.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace", timeout=120)
    assert run.returncode == 0, run.stdout[-800:]
    assert "Overfull" not in run.stdout
