"""Definitions of sequences as people type them: a recurrence, a formula, a generating function or terms."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import sympy as sp

from ..errors import InvalidInputError
from ..expressions.exact import exact
from ..expressions.term import Definition
from ..sequences.generating import from_exponential_generating_function, from_generating_function
from ..sequences.guessing import guess_definition
from ..sequences.named import predefined_sequences
from .clauses import defined_names
from .latex import source_of
from .lines import in_lines
from .lists import read_terms
from .parser import Scope
from .prose import without_remarks
from .reader import Reader
from .recurrences import read_recurrence
from .source import LINE_ENDS, Source
from .vocabulary import is_word

_NAME = r"[^\W\d_]\w{0,199}"
_PREFACE = re.compile(r"(?:empirical|conjectures?|recurrence|formula)\b ?:? ?", re.IGNORECASE)
_COMMENT = re.compile(rf"#([^{LINE_ENDS}]*)")
#: The OEIS signs a line "- _Name_, date".
_SIGNED_BY = re.compile(rf"[.;]?\s[-−–—]\s{{1,9}}_[^_{LINE_ENDS}]{{1,80}}_[^{LINE_ENDS}]{{0,200}}(?![^{LINE_ENDS}])")
_GENERATING = re.compile(
    rf"(?:(?P<name>{_NAME}) ?[:=] ?)?(?P<kind>[oe]\.? ?)?g(?:\. ?)?f\b(?!\()\.? ?[:=]? ?", re.IGNORECASE
)
_FUNCTION_OF = re.compile(rf"(?P<name>{_NAME}) ?\( ?(?P<variable>{_NAME}) ?\) ?= ?")
_TERMS = re.compile(rf"(?:(?P<name>{_NAME}) ?[:=] ?)?(?P<terms>[-+0-9\[({{][^^*=a-zA-Z]*,[^^*=a-zA-Z]*)$")
#: The letter that a definition in LaTeX begins with, which is then no factor of a bracket.
_HEAD = re.compile(r"\A(?:[\s$&]|\\[\[(]|\\begin\{[a-z*]+\})*([A-Za-z])\s*(?:\\left)?\(")
_GUESS_NOTE = re.compile(r"^ *guessed; confirmed by ([0-9]{1,9}) ", re.MULTILINE)


class DefiningText(NamedTuple):
    """What a definition says, without what stands around it."""

    line: Source
    #: The comments, one to a line.
    comment: str
    #: Notes on what was dropped, and on how LaTeX was read.
    remarks: list[str]

    @classmethod
    def of(cls, written: str) -> DefiningText:
        whole = Source.verbatim(written)
        comment = "\n".join(_COMMENT.findall(whole.plain))
        statement = whole.blank_out(_COMMENT).blank_out(_SIGNED_BY)
        line, notes = source_of(
            statement, [*predefined_sequences(), *_HEAD.findall(statement.plain)], is_definition=True
        )
        line, remarks = without_remarks(line)
        if preface := _PREFACE.match(line.plain):
            line = line.part(preface.end())
        return cls(line, comment, notes + remarks)

    @property
    def is_recurrence(self) -> bool:
        """Whether it is neither a generating function nor a list of terms."""
        return not (_GENERATING.match(self.line.plain) or _TERMS.match(self.line.plain))

    @property
    def names(self) -> list[str]:
        """The sequences that it sets out to define."""
        if match := _GENERATING.match(self.line.plain):
            return [_function_name(self.line.part(match.end()), _stem(match["name"]))]
        if match := _TERMS.match(self.line.plain):
            return [_stem(match["name"]) or "a"]
        return defined_names(self.line)


def read_definition(written: str, sequences: Scope) -> tuple[Definition, list[str]]:
    """The sequence that ``written`` defines, and notes on how it was read. It may use the ``sequences``."""
    return defined_by(DefiningText.of(written), sequences)


def defined_by(stated: DefiningText, sequences: Scope) -> tuple[Definition, list[str]]:
    line, comment, remarks = stated
    if match := _GENERATING.match(line.plain):
        is_exponential = (match["kind"] or "").lower().startswith("e")
        convert = from_exponential_generating_function if is_exponential else from_generating_function
        definition, notes = _generating_function(line.part(match.end()), stated.names[0], sequences, convert)
    elif match := _TERMS.match(line.plain):
        with line.quote_in_errors():
            terms, first, has_decimals, notes = read_terms(in_lines(line.part(match.start("terms"))))
        definition = guess_definition(terms, first or 0, stated.names[0], from_decimals=has_decimals)
    else:
        definition, notes = read_recurrence(line, sequences)
    if evidence := _GUESS_NOTE.search(comment):
        definition = replace(definition, evidence=sp.Integer(int(evidence[1])))
    return definition, remarks + notes


def _stem(label: str | None) -> str | None:
    """The name in a label such as "b" or "b_n"."""
    return label and re.sub("_[nk]$", "", label)


def _function_name(line: Source, label: str | None) -> str:
    """The name of the sequence whose generating function is ``line``. The OEIS writes A(x) for the sequence a."""
    match = _FUNCTION_OF.match(line.plain)
    return label or (match["name"] if match and match["name"] != "A" else "a")


def _generating_function(
    line: Source, name: str, sequences: Scope, convert: Callable[[sp.Expr, sp.Symbol, str], Definition]
) -> tuple[Definition, list[str]]:
    """The sequence of a generating function, or of a chain of equal ones."""
    variable = None
    if match := _FUNCTION_OF.match(line.plain):
        variable, line = match["variable"], line.part(match.end())
    line = line.strip(".;,")
    reader = Reader(line, sequences, [variable or "x"])
    sides = reader.chain()
    notes = reader.finish()
    with line.quote_in_errors():
        functions = [exact(side.value, "the generating function") for side in sides]
    x = sp.Symbol(variable) if variable else _variable(functions[0], line)
    with line.quote_in_errors():
        definition = convert(functions[0], x, name)
    for left, right in itertools.pairwise(sides):
        with line.quote_in_errors(left.start, right.end):
            difference = convert(exact(left.value - right.value, "the difference"), x, "a")
        if any(term != 0 for term in difference.initial):
            raise InvalidInputError(f"the link {line.quote(left.start, right.end)} is false")
    return definition, notes


def _variable(function: sp.Expr, line: Source) -> sp.Symbol:
    """x, or else the only symbol of ``function``."""
    names = sorted(s.name for s in function.free_symbols)
    if not names or "x" in names:
        return sp.Symbol("x")
    if len(names) > 1 or is_word(names[0]):
        raise InvalidInputError(f"which symbol is the variable of {line.quote()}? Write A(z) = ... to say")
    return sp.Symbol(names[0])
