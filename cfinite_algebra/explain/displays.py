"""How a sequence and a report of checks show in a notebook."""

from __future__ import annotations

import re
from collections.abc import Iterable

import sympy as sp

from ..expressions.exact import fresh_symbol
from ..expressions.term import Definition
from .definitions import recurrence_of
from .document.blocks import Document, Element, Equation, hold_number
from .document.printers import BREAK, Breaker
from .document.render import render
from .notation import sequence_names

_SHOWN_VALUES = 8


def definition_latex(definition: Definition) -> str:
    """The recurrence and the initial values, between dollar signs."""
    printer = Breaker(False, {})
    n = fresh_symbol("nkmi", definition.signature, definition.initial, sp.Symbol(definition.name))
    start, count = int(definition.start), len(definition.first_terms())
    rule = " = ".join(map(printer.latex, recurrence_of(definition, definition.signature, n).sides))
    if count > len(definition.signature) or definition.signature[-1] == 0:
        rule += rf" \text{{ for }} {printer.latex(n >= start + count)}"
    parts = [rule]
    for place, value in enumerate(definition.initial[:_SHOWN_VALUES], start):
        parts.append(f"{printer.latex(definition(hold_number(sp.Integer(place))))} = {printer.latex(value)}")
    if len(definition.initial) > _SHOWN_VALUES:
        parts.append(r"\ldots")
    if definition.evidence:
        parts.append(r"\text{(guessed)}")
    return "$\\displaystyle " + r",\quad ".join(parts).replace(BREAK, "") + "$"


def report_markdown(sides: tuple[sp.Expr, ...], checks: Iterable[tuple[str, str, str]]) -> str:
    """The answer that was checked, and a table of the checks. Their details may quote the user, and stay text."""
    body: list[Element] = [Equation(sides)] if sides else []
    claim = render(Document(body, *sequence_names(sp.Tuple(*sides))), "markdown", False)
    rows = [f"| {name} | **{status}** | {as_text(detail)} |" for name, status, detail in checks]
    return "\n".join([claim, "| check | status | detail |", "| --- | --- | --- |", *rows]) + "\n"


def as_text(words: str) -> str:
    """``words`` with everything that Markdown, MathJax or HTML could act on as a character reference."""
    return re.sub(r"[^\w ,.;:=+/-]|_", lambda match: f"&#{ord(match[0])};", words)
