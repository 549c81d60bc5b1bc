"""An explanation as plain text, as Markdown, or as LaTeX."""

from __future__ import annotations

import re
import textwrap
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from itertools import groupby, pairwise, zip_longest

import sympy as sp

from ..distinct_names import with_distinct_names
from .blocks import (
    Document,
    Element,
    Equation,
    Heading,
    MatrixDisplay,
    Omission,
    Paragraph,
    Phrase,
    Table,
    and_list,
    comma_list,
    say,
)
from .printers import BREAK, Breaker, PlainPrinter, width

_TEXT_WIDTH = 100
_MATH_WIDTH = 88
_UNBROKEN_TEXT = 48  # the longest formula in a sentence that stays on one line
_MOST_ROWS = 100  # of one alignment in LaTeX
_ROWS_ON_ONE_PAGE = 5  # no page breaks inside an alignment of so few
_GLUE = "\0"  # a space at which no line breaks
_ABRIDGED = "What is too long to print is abridged. To get it in full, use explain(full=True), or --full."
#: The words that open a part of a proof.
_PART = re.compile(r"^(Base cases?\.|Induction (hypothesis|step)\.|Case(?= ))")

Cell = Phrase | tuple[Phrase, ...]


def _phrases(cell: Cell) -> list[Phrase]:
    return comma_list(cell) if isinstance(cell, tuple) else [cell]


def _conjunction(equation: Equation) -> str:
    """The word before the conditions: "for n ≥ 0", but "if x = 1"."""
    return "if" if any(isinstance(condition, sp.Eq) for condition in equation.where) else "for"


def _punctuation(following: Element | None) -> str:
    """What ends a display: a full stop, unless its sentence goes on in the ``following`` element."""
    if isinstance(following, (Equation, MatrixDisplay)):
        return ","
    opening = following.parts[0] if isinstance(following, Paragraph) else "A"
    if isinstance(opening, str) and opening[:1].islower():
        return "," if opening.split()[0] in ("where", "which", "so", "since", "because", "as", "whose") else ""
    return "."


def _without_repeats(sides: Iterable[str]) -> list[str]:
    """The printed ``sides`` of a chain, less those that look like the one before. Two sides always stay."""
    printed = list(sides)
    distinct = [side for side, _ in groupby(printed)]
    return distinct if len(distinct) > 1 else printed[:2]


def _run_on(elements: list[Element]) -> list[Element]:
    """``elements`` with consecutive sentences as one paragraph, unless one opens a part of a proof."""
    joined: list[Element] = []
    for element in elements:
        last = joined[-1] if joined else None
        if isinstance(last, Paragraph) and isinstance(element, Paragraph) and not _opens_part(element):
            joined[-1] = say(*last.parts, " ", *element.parts)
        else:
            joined.append(element)
    return joined


def _opens_part(paragraph: Paragraph) -> bool:
    return isinstance(paragraph.parts[0], str) and bool(_PART.match(paragraph.parts[0]))


def _glued(formula: str) -> str:
    return formula.replace(" ", _GLUE) if len(formula) <= _UNBROKEN_TEXT else formula


def _citation(result: str, page: str) -> str:
    return f"{result}; cfinite theory {page}" if result else f"cfinite theory {page}"


class _Renderer(ABC):
    printer: PlainPrinter | Breaker

    def document(self, document: Document) -> str:
        claim = None if document.claim is None else list(self._parts(document.claim))
        body = list(self._parts(document.body))
        paragraphs = [
            element for element in [*(document.claim or ()), *document.body] if isinstance(element, Paragraph)
        ]
        is_cut = any(isinstance(phrase, Omission) for paragraph in paragraphs for phrase in paragraph.parts)
        is_abridged = not self.printer.whole and (is_cut or self.printer.abridged)
        remarks = [self.remark(_ABRIDGED)] if is_abridged else []
        if claim is None:
            headings = [element for element in document.body if isinstance(element, Heading)]
            return self.join([*body, *remarks, *self.references(headings)])
        return self.theorem(claim, body, remarks) if claim else self.lines([*body, *remarks]) + "\n"

    def _parts(self, elements: list[Element]) -> Iterator[str]:
        sections = 0
        run: list[Equation] = []
        matrices: list[MatrixDisplay] = []
        for element, following in zip_longest(elements, elements[1:]):
            match element:
                case Heading():
                    sections += 1
                    case = [" ", *and_list(element.case)] if element.case else []
                    yield self.heading(say(f"{sections}. {element.title}", *case), element)
                case Paragraph():
                    yield self.paragraph(element)
                case Equation():
                    run.append(element)
                    if not isinstance(following, Equation):
                        yield self.equations(run, _punctuation(following))
                        run = []
                case MatrixDisplay():
                    matrices.append(element)
                    if not isinstance(following, MatrixDisplay):
                        yield self.matrices(matrices, _punctuation(following))
                        matrices = []
                case Table():
                    yield self.table(element)

    def remark(self, words: str) -> str:
        """Words to the user, which are no part of the mathematics."""
        return self.paragraph(say(words))

    def references(self, headings: list[Heading]) -> list[str]:
        """A closing note on the pages that prove the sections, unless their headings name them."""
        return []

    def join(self, parts: list[str]) -> str:
        return "\n\n".join(parts) + "\n"

    def matrix_by_rows(self, display: MatrixDisplay) -> str:
        """A matrix that is too wide for the page."""
        which = " of the inverse" * display.inverted
        rows = (say(f"Row {i}{which}: ", *comma_list(row), ".") for i, row in enumerate(display.matrix.tolist(), 1))
        return self.lines(list(map(self.paragraph, rows)))

    def table_by_rows(self, table: Table) -> str:
        """A table that is too wide for the page."""
        lines = []
        for row in table.rows:
            parts: list[Phrase] = []
            for name, cell in zip(table.header, row, strict=True):
                parts += ["; ", name, ": " if isinstance(name, str) else " = ", *_phrases(cell)]
            lines.append(self.paragraph(say(*parts[1:], ".")))
        return self.lines(lines)

    def lines(self, paragraphs: list[str]) -> str:
        return "\n\n".join(paragraphs)

    @abstractmethod
    def theorem(self, claim: list[str], proof: list[str], remarks: list[str]) -> str: ...

    @abstractmethod
    def heading(self, title: Paragraph, heading: Heading) -> str: ...

    @abstractmethod
    def paragraph(self, paragraph: Paragraph) -> str: ...

    @abstractmethod
    def equations(self, equations: list[Equation], punctuation: str) -> str:
        """Equations with no words between them."""

    @abstractmethod
    def matrices(self, displays: list[MatrixDisplay], punctuation: str) -> str:
        """Matrices with no words between them, side by side if they fit."""

    @abstractmethod
    def table(self, table: Table) -> str: ...


class _Text(_Renderer):
    printer: PlainPrinter

    def __init__(self, document: Document, whole: bool) -> None:
        self.printer = PlainPrinter(whole, document.text_names, document.typed)

    def join(self, parts: list[str]) -> str:
        return self.lines(parts) + "\n"

    def lines(self, paragraphs: list[str]) -> str:
        return "\n".join(paragraphs)

    def theorem(self, claim: list[str], proof: list[str], remarks: list[str]) -> str:
        return self.join(["Theorem.", *claim, "\nProof.", *proof, "QED", *remarks])

    def heading(self, title: Paragraph, heading: Heading) -> str:
        cited = f"  [{_citation(heading.result, heading.proof)}]" if heading.proof else ""
        return f"\n{self._inline(title.parts)}{cited}"

    def _wrap_line(self, line: str, indent: str = "") -> str:
        """Lines break before a sign, and not inside a short bracket such as that of F(n + 1)."""
        later = indent + "    " if indent else ""
        options = {"break_on_hyphens": False, "break_long_words": False}
        glued = re.sub(r"\([^()]{1,30}\)|(?<= )[-+] ", lambda match: match[0].replace(" ", _GLUE), line)
        filled = textwrap.fill(glued, _TEXT_WIDTH, initial_indent=indent, subsequent_indent=later, **options)  # type: ignore[arg-type]
        return filled.replace(_GLUE, " ")

    def _inline(self, phrases: list[Phrase] | tuple[Phrase, ...]) -> str:
        return "".join(phrase if isinstance(phrase, str) else self.printer.doprint(phrase) for phrase in phrases)

    def paragraph(self, paragraph: Paragraph) -> str:
        """No line breaks inside a short formula."""
        parts = (part if isinstance(part, str) else _glued(self.printer.doprint(part)) for part in paragraph.parts)
        return self._wrap_line("".join(parts))

    def equations(self, equations: list[Equation], punctuation: str) -> str:
        """No punctuation, so that a line can be pasted."""
        return self.lines(list(map(self._equation, equations)))

    def _equation(self, equation: Equation) -> str:
        first, *others = _without_repeats(map(self.printer.doprint, equation.sides))
        steps = [f"{'~' if equation.approximate else '='} {side}" for side in others]
        if equation.where:
            steps.append(f"  {_conjunction(equation)} {self._inline(comma_list(equation.where))}")
        line = " ".join([first, *steps])
        if len(line) <= _TEXT_WIDTH - 4:
            return "    " + line
        if len(first) <= 24:
            first = f"{first} {steps.pop(0)}"
        return self.lines(
            [self._wrap_line(first, "    "), *(self._wrap_line(step.strip(), "      ") for step in steps)]
        )

    def matrices(self, displays: list[MatrixDisplay], punctuation: str) -> str:
        blocks = list(map(self._matrix_lines, displays))
        lines = ["".join(parts) for parts in zip(*blocks, strict=False)]
        if len(lines[0]) <= _TEXT_WIDTH and all(len(block) == len(lines) for block in blocks):
            return self.lines(lines)
        if len(displays) == 1:
            return self.matrix_by_rows(displays[0])
        return self.lines([self.matrices([display], punctuation) for display in displays])

    def _matrix_lines(self, display: MatrixDisplay) -> list[str]:
        rows = [[self.printer.doprint(entry) for entry in row] for row in display.matrix.tolist()]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        label = f"    {self.printer.doprint(display.label)}{'^(-1)' if display.inverted else ''} = "
        margins = [label, *[" " * len(label)] * (len(rows) - 1)]
        return [f"{m}[{'  '.join(map(str.rjust, row, widths))}]" for m, row in zip(margins, rows, strict=True)]

    def table(self, table: Table) -> str:
        rows = [[self._inline(_phrases(cell)) for cell in row] for row in (table.header, *table.rows)]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        if sum(widths) + 2 * len(widths) > _TEXT_WIDTH:
            return self.table_by_rows(table)
        rows.insert(1, ["-" * size for size in widths])
        return self.lines([("  " + "  ".join(map(str.ljust, row, widths))).rstrip() for row in rows])


class _Mathematics(_Renderer):
    printer: Breaker
    #: How many digits a line of mathematics may be wide.
    columns = _MATH_WIDTH
    #: What keeps the first row of a table clear of the rule above it.
    strut = ""

    def __init__(self, document: Document, whole: bool) -> None:
        self.printer = Breaker(whole, document.math_names, document.typed)

    def _parts(self, elements: list[Element]) -> Iterator[str]:
        return super()._parts(_run_on(elements))

    def _title(self, title: Paragraph, heading: Heading) -> str:
        return self.paragraph(say(*title.parts, f" ({heading.result})" * heading.cites_paper))

    def references(self, headings: list[Heading]) -> list[str]:
        cited = [
            f"section {number}, {'' if heading.cites_paper or not heading.result else heading.result + ', '}"
            + self.code(f"cfinite theory {heading.proof}")
            for number, heading in enumerate(headings, 1)
            if heading.proof
        ]
        return [self.note(f"Proofs of the general steps: {'; '.join(cited)}.")] if cited else []

    def code(self, command: str) -> str:
        return command

    @abstractmethod
    def note(self, words: str) -> str: ...

    def _steps(self, equation: Equation) -> list[str]:
        """The first side, each further one behind its sign, and the conditions."""
        first, *others = _without_repeats(map(self.printer.latex, equation.sides))
        sign = r"\approx" if equation.approximate else "="
        steps = [first, *(f"{sign} {side}" for side in others)]
        if equation.where:
            steps.append(
                rf"\quad\text{{{_conjunction(equation)} }} "
                + rf",\ {BREAK}".join(map(self.printer.latex, equation.where))
            )
        return steps

    def equations(self, equations: list[Equation], punctuation: str) -> str:
        chains = list(map(self._steps, equations))
        for steps, mark in zip(chains, [*"," * (len(chains) - 1), punctuation], strict=True):
            steps[-1] += mark
        may_share_line = len(equations) == 1 or not any(equation.where for equation in equations)
        line = r" \qquad ".join(map(" ".join, chains))
        if may_share_line and width(line) + 3 * len(chains) <= self.columns - 3:
            return self.display_equation(line.replace(BREAK, ""))
        return self.aligned(chains)

    def aligned(self, chains: list[list[str]]) -> str:
        """Chains of equations, one below the other. They meet at their first signs, if their left sides are short."""
        lead = max(width(steps[0]) for steps in chains)
        is_led = lead <= self.columns // 3 and all(len(steps) > 1 for steps in chains)
        room = self.columns - 8 - lead * is_led
        rows = []
        for steps in chains:
            left, steps = (steps[0].replace(BREAK, ""), steps[1:]) if is_led else ("", steps)
            first, *others = _chain_lines(steps, room)
            rows += [f"{left} & {first}", *(f"& {line}" for line in others)]
        return self.display_rows(rows)

    def display_equation(self, latex: str) -> str:
        return self.display(latex)

    def display_rows(self, rows: list[str]) -> str:
        return self.display("\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}")

    def _fits(self, rows: list[list[str]]) -> bool:
        return sum(2 + max(map(width, column)) for column in zip(*rows, strict=True)) <= self.columns

    def matrices(self, displays: list[MatrixDisplay], punctuation: str) -> str:
        parts, columns = [], []
        for display in displays:
            rows = [[self.printer.latex(entry).replace(BREAK, "") for entry in row] for row in display.matrix.tolist()]
            label = self.printer.latex(display.label) + ("^{-1}" if display.inverted else "")
            body = " \\\\[5pt]\n".join(" & ".join(row) for row in rows)
            parts.append(f"{label} = \\begin{{pmatrix}}\n{body}\n\\end{{pmatrix}}")
            columns += [label * 2, *(max(column, key=width) for column in zip(*rows, strict=True))]
        if all(display.matrix.rows <= 10 for display in displays) and self._fits([columns]):
            return self.display(r", \qquad ".join(parts) + punctuation)
        if len(displays) == 1:
            return self.matrix_by_rows(displays[0])
        return self.lines([self.matrices(displays[:1], ","), self.matrices(displays[1:], punctuation)])

    def table(self, table: Table) -> str:
        """As an array, which needs no more than a formula does."""
        rows = [[self._cell(cell) for cell in row] for row in (table.header, *table.rows)]
        if len(rows) > 25 or not self._fits(rows):
            return self.table_by_rows(table)
        header, *body = (" & ".join(row) for row in rows)
        lines = " \\\\[6pt]\n".join(body)
        return self.display(
            f"\\begin{{array}}{{{'l' * len(rows[0])}}}\n{header} \\\\ \\hline\n{self.strut}{lines}\n\\end{{array}}"
        )

    def _cell(self, cell: Cell) -> str:
        parts = (rf"\text{{{p}}}" if isinstance(p, str) else self.printer.latex(p) for p in _phrases(cell))
        return "".join(parts).replace(BREAK, "")

    @abstractmethod
    def display(self, latex: str) -> str: ...


class _Markdown(_Mathematics):
    """MathJax does not break lines, so wide formulas are broken here, by their estimated width."""

    def theorem(self, claim: list[str], proof: list[str], remarks: list[str]) -> str:
        *body, last = _run_in("*Proof.*", proof)
        last = (
            re.sub(r"(\n\\end\{aligned\})?\n\$\$$", r" \\quad\\square\g<0>", last)
            if last.endswith("\n$$")
            else rf"{last} $\square$"
        )
        return self.join([*_run_in("**Theorem.**", claim), *body, last, *remarks])

    def note(self, words: str) -> str:
        return f"*{words}*"

    def heading(self, title: Paragraph, heading: Heading) -> str:
        return f"### {self._title(title, heading)}"

    def paragraph(self, paragraph: Paragraph) -> str:
        words = "".join(_with_greek(p) if isinstance(p, str) else self._inline(p) for p in paragraph.parts)
        return _PART.sub(r"*\1*", words)

    def _inline(self, expr: sp.Basic) -> str:
        return " ".join(f"${line}$" for line in _lines(self.printer.latex(expr), _MATH_WIDTH // 2))

    def display(self, latex: str) -> str:
        return f"$$\n{latex}\n$$"


class _Latex(_Mathematics):
    """A whole document."""

    strut = r"\rule{0pt}{14pt}"

    def join(self, parts: list[str]) -> str:
        body = re.sub(r"\n\n(?=\\\[|\\begin\{align)", "\n", super().join(parts))  # a display belongs to its sentence
        return _PREAMBLE + body + "\n\\end{document}\n"

    def theorem(self, claim: list[str], proof: list[str], remarks: list[str]) -> str:
        parts = [
            r"\begin{theorem}",
            *claim,
            r"\end{theorem}",
            r"\begin{proof}\allowdisplaybreaks\sloppy",
            *proof[:-1],
            *(re.sub(r"\n(\\\]|\\end\{align\*\})$", r" \\qedhere\g<0>", last) for last in proof[-1:]),
            r"\end{proof}",
            *remarks,
        ]
        return _NEEDS + "\n".join(parts) + "\n"

    def heading(self, title: Paragraph, heading: Heading) -> str:
        return rf"\subsection*{{\boldmath {self._title(title, heading)}}}"

    def code(self, command: str) -> str:
        return rf"\texttt{{{command}}}"

    def note(self, words: str) -> str:
        """A footnote with no mark."""
        return rf"\nopagebreak{{\renewcommand{{\thefootnote}}{{}}\footnotetext{{\raggedright {words}}}}}"

    def paragraph(self, paragraph: Paragraph) -> str:
        words = "".join(_words(p) if isinstance(p, str) else self._math(self.printer.latex(p)) for p in paragraph.parts)
        return _PART.sub(r"\n\\emph{\1}", words)

    def _math(self, latex: str) -> str:
        return "$" + latex.replace(BREAK, "\\allowbreak\n") + "$"

    def display(self, latex: str) -> str:
        return f"\\nopagebreak\\fitted{{{latex}}}"

    def display_equation(self, latex: str) -> str:
        return f"\\[\n{latex}\n\\]"

    def display_rows(self, rows: list[str]) -> str:
        """In several alignments if need be, because TeX holds each in its memory."""
        end = " \\\\*\n" if len(rows) <= _ROWS_ON_ONE_PAGE else " \\\\\n"
        parts = (end.join(rows[i : i + _MOST_ROWS]) for i in range(0, len(rows), _MOST_ROWS))
        return "\n".join(f"\\begin{{align*}}\n{part}\n\\end{{align*}}" for part in parts)


class _LatexTheorem(_Latex):
    """A theorem to paste, in standard LaTeX with no macro of our own."""

    columns = 69  # an article has a narrower page than our own documents

    def remark(self, words: str) -> str:
        return f"% {words}"

    def _math(self, latex: str) -> str:
        return super()._math(latex if width(latex) > _MATH_WIDTH // 2 else latex.replace(BREAK, ""))

    def display(self, latex: str) -> str:
        return self.display_equation(latex)


def _run_in(title: str, parts: list[str]) -> list[str]:
    """``parts`` of Markdown, with ``title`` at the start of their first sentence."""
    return [f"{title} {parts[0]}", *parts[1:]] if parts and not parts[0].startswith("$$") else [title, *parts]


def _with_greek(words: str) -> str:
    """The package's own ``words``, with the letter in the name of the Φ-functions."""
    return words.replace("Phi-function", r"$\Phi$-function")


def _words(text: str) -> str:
    """The package's own words, in LaTeX."""
    return re.sub(r'"([^"]*)"', r"``\1''", _with_greek(text)).replace("--", "-{}-").replace("...", r"\dots{}")


_NEEDS = "% Needs \\usepackage{amsmath,amssymb,amsthm} and \\newtheorem{theorem}{Theorem}.\n"
_PREAMBLE = r"""\documentclass[a4paper,fleqn]{article}
\usepackage[margin=2.2cm]{geometry}
\usepackage{amsmath,amssymb,graphicx}
\binoppenalty=10000 \relpenalty=10000
\setlength{\parindent}{0pt} \setlength{\parskip}{5pt} \setlength{\lineskip}{4pt} \setlength{\lineskiplimit}{3pt}
\newcommand{\fitted}[1]{\sbox0{\hspace{2em}$#1$}\ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi}
\begin{document}
\raggedright \allowdisplaybreaks

"""


def _chain_lines(steps: list[str], most: int) -> list[str]:
    """One line if the ``steps`` fit. Else a line for each, broken where its estimated width runs out."""
    whole = " ".join(steps)
    if width(whole) <= most:
        return [whole.replace(BREAK, "")]
    if steps[-1].startswith(r"\quad") and width(steps[-2] + steps[-1]) <= most:  # conditions stay beside their side
        steps = [*steps[:-2], f"{steps[-2]} {steps[-1]}"]
    lines = []
    for step in steps:
        broken = _lines(step, most)
        lines += [broken[0], *(rf"\qquad {{}}{_continuation(*pair)}" for pair in pairwise(broken))]
    return lines


def _continuation(previous: str, line: str) -> str:
    """``line``, with a sign if it goes on with a product that the ``previous`` one began."""
    has_sign = re.match(r"[-+\d[]|\\big/|\\cdot", line) or re.search(r"(,\\?|[=<>]|\\(cdot|wedge|[ngl]eq))$", previous)
    return line if has_sign else rf"\times {line}"


def _lines(latex: str, most: int) -> list[str]:
    lines = [""]
    for piece in latex.split(BREAK):
        if lines[-1] and width(lines[-1]) + width(piece) > most:
            lines.append("")
        lines[-1] += piece
    return [line.strip().removesuffix(r"\,").strip() for line in lines]


_RENDERERS: dict[str, type[_Text | _Markdown | _Latex]] = {"text": _Text, "markdown": _Markdown, "latex": _Latex}


def render(document: Document, output: str, whole: bool) -> str:
    document = with_distinct_names(document, typeset=output != "text")
    is_theorem = output == "latex" and document.claim is not None
    return (_LatexTheorem if is_theorem else _RENDERERS[output])(document, whole).document(document)
