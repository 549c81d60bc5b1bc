"""An explanation as plain text, as Markdown, or as a LaTeX document."""

from __future__ import annotations

import textwrap
from abc import ABC, abstractmethod

import sympy as sp

from .blocks import Element, Equation, Heading, Omission, Paragraph, Table, say
from .printers import BREAK, Breaker, PlainPrinter, width

_TEXT_WIDTH = 100
_MATH_WIDTH = 78
_ABRIDGED = "Large objects are abridged; explain(full=True), or --full on the command line, gives them whole."


class _Renderer(ABC):
    printer: PlainPrinter | Breaker

    def document(self, blocks: list[Element]) -> str:
        parts, section = [], 0
        for block in blocks:
            if isinstance(block, Heading):
                section += 1
                parts.append(self.heading(f"{section}. {block.title}", block.result, f"proofs/{block.proof}.md"))
            elif isinstance(block, Paragraph):
                parts.append(self.paragraph(block))
            elif isinstance(block, Equation):
                parts.append(self.equation(block))
            else:
                parts.append(self.table(block))
        phrases = (part for block in blocks if isinstance(block, Paragraph) for part in block.parts)
        cut = any(isinstance(phrase, Omission) for phrase in phrases)
        return self.joined(parts + [self.paragraph(say(_ABRIDGED))] * (cut or self.printer.abridged))

    def joined(self, parts: list[str]) -> str:
        return "\n\n".join(parts) + "\n"

    def by_rows(self, table: Table) -> str:
        """A matrix that is too wide for the page."""
        rows = ([part for entry in row for part in (", ", entry)][1:] for row in table.matrix.tolist())
        return "\n\n".join(
            self.paragraph(say(f"Row {i} of ", table.label, " is ", *row, ".")) for i, row in enumerate(rows, 1)
        )

    @abstractmethod
    def heading(self, title: str, result: str, page: str) -> str: ...

    @abstractmethod
    def paragraph(self, paragraph: Paragraph) -> str: ...

    @abstractmethod
    def equation(self, equation: Equation) -> str: ...

    @abstractmethod
    def table(self, table: Table) -> str: ...


class _Text(_Renderer):
    printer: PlainPrinter

    def __init__(self, whole: bool) -> None:
        self.printer = PlainPrinter(whole)

    def joined(self, parts: list[str]) -> str:
        return "\n".join(parts).replace("\n\nRow", "\nRow") + "\n"

    def heading(self, title: str, result: str, page: str) -> str:
        return f"\n{title}  [{result + ', ' if result else ''}{page}]"

    def _wrapped(self, line: str, indent: str = "") -> str:
        later = indent + "    " if indent else ""
        return textwrap.fill(
            line,
            _TEXT_WIDTH,
            initial_indent=indent,
            subsequent_indent=later,
            break_on_hyphens=False,
            break_long_words=False,
        )

    def paragraph(self, paragraph: Paragraph) -> str:
        return self._wrapped("".join(p if isinstance(p, str) else self.printer.doprint(p) for p in paragraph.parts))

    def equation(self, equation: Equation) -> str:
        left, right = map(self.printer.doprint, equation[:2])
        return self._wrapped(f"{left} {'~' if equation.approximate else '='} {right}", "    ")

    def table(self, table: Table) -> str:
        rows = [[self.printer.doprint(entry) for entry in row] for row in table.matrix.tolist()]
        widths, label = (
            [max(map(len, column)) for column in zip(*rows, strict=True)],
            f"    {self.printer.doprint(table.label)} = ",
        )
        lines = ["[" + "  ".join(map(str.rjust, row, widths)) + "]" for row in rows]
        return (
            label + f"\n{' ' * len(label)}".join(lines) if len(label + lines[0]) <= _TEXT_WIDTH else self.by_rows(table)
        )


class _Mathematics(_Renderer):
    printer: Breaker

    def __init__(self, whole: bool) -> None:
        self.printer = Breaker(whole)

    def relation(self, equation: Equation) -> str:
        sign = r"\approx" if equation.approximate else "="
        return f"{self.printer.latex(equation.lhs)} {BREAK}{sign} {self.printer.latex(equation.rhs)}"

    def table(self, table: Table) -> str:
        rows = [[self.printer.latex(entry).replace(BREAK, "") for entry in row] for row in table.matrix.tolist()]
        if len(rows) > 10 or sum(2 + max(map(width, column)) for column in zip(*rows, strict=True)) > _MATH_WIDTH - 8:
            return self.by_rows(table)
        body = " \\\\[5pt]\n".join(" & ".join(row) for row in rows)
        return self.display(f"{self.printer.latex(table.label)} = \\begin{{pmatrix}}\n{body}\n\\end{{pmatrix}}")

    @abstractmethod
    def display(self, latex: str) -> str: ...


class _Markdown(_Mathematics):
    """MathJax does not break lines, so wide formulas are broken here, by their estimated width."""

    def heading(self, title: str, result: str, page: str) -> str:
        return f"### {title}\n\n*{result + '; ' if result else ''}[proof]({page})*"

    def paragraph(self, paragraph: Paragraph) -> str:
        return "".join(p if isinstance(p, str) else self._inline(p) for p in paragraph.parts)

    def _inline(self, expr: sp.Basic) -> str:
        return " ".join(f"${line}$" for line in _lines(self.printer.latex(expr), _MATH_WIDTH // 2))

    def display(self, latex: str) -> str:
        return f"$$\n{latex}\n$$"

    def equation(self, equation: Equation) -> str:
        lines = _lines(self.relation(equation), _MATH_WIDTH)
        return self.display(
            lines[0]
            if len(lines) == 1
            else "\\begin{aligned}\n& " + " \\\\\n& \\quad ".join(lines) + "\n\\end{aligned}"
        )


class _Latex(_Mathematics):
    """Formulas are set as ragged paragraphs, so that TeX itself breaks them where they are allowed to."""

    def joined(self, parts: list[str]) -> str:
        return _PREAMBLE + super().joined(parts) + "\n\\end{document}\n"

    def heading(self, title: str, result: str, page: str) -> str:
        link = rf"\href{{run:{page}}}{{\texttt{{{page}}}}}"
        return f"\\subsection*{{{title}}}\n{{\\small {result + '; ' if result else ''}proof: {link}}}\\nopagebreak"

    def paragraph(self, paragraph: Paragraph) -> str:
        return "".join(
            p.replace("--", "-{}-") if isinstance(p, str) else self._math(self.printer.latex(p))
            for p in paragraph.parts
        )

    def _math(self, latex: str) -> str:
        return "$" + latex.replace(BREAK, "\\allowbreak\n") + "$"

    def display(self, latex: str) -> str:
        return f"\\fitted{{{latex}}}"

    def equation(self, equation: Equation) -> str:
        return f"\\formula{{{self._math(self.relation(equation))[1:-1]}}}"


_PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage[margin=2.2cm]{geometry}
\usepackage{amsmath,amssymb,graphicx}
\usepackage[hidelinks]{hyperref}
\binoppenalty=10000 \relpenalty=10000
\setlength{\parindent}{0pt} \setlength{\parskip}{5pt} \setlength{\lineskip}{4pt} \setlength{\lineskiplimit}{3pt}
\newcommand{\formula}[1]{{\leftskip=4em \noindent\hspace*{-2em}$\displaystyle #1$\par}}
\newcommand{\fitted}[1]{\sbox0{\hspace{2em}$#1$}\ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi}
\begin{document}
\raggedright

"""


def _lines(latex: str, most: int) -> list[str]:
    lines = [""]
    for piece in latex.split(BREAK):
        if lines[-1] and width(lines[-1]) + width(piece) > most:
            lines.append("")
        lines[-1] += piece
    return [line.strip().removesuffix(r"\,").strip() for line in lines]


FORMATS: dict[str, type[_Text | _Markdown | _Latex]] = {"text": _Text, "markdown": _Markdown, "latex": _Latex}


def render(blocks: list[Element], output: str, whole: bool) -> str:
    return FORMATS[output](whole).document(blocks)
