"""The internal format, whose lines are like ``%F A000045 text``. An entry's own page leaves the A-number out."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..records import FormulaLine
from .fields import A_NUMBER, Fields

TAGGED = re.compile(r"\s*%([A-Za-z])(?:\s+|$)")
_NUMBERED = re.compile(rf"({A_NUMBER.pattern})(?:\s+|$)")


class _TaggedLine(NamedTuple):
    number: int
    tag: str
    #: What follows the tag, and the lines that it was wrapped onto.
    parts: list[str]
    #: The A-number at the start of the last line before it that has no tag, as in the title of a page.
    title: str

    @property
    def id(self) -> str:
        match = _NUMBERED.match(self.parts[0])
        return match[1] if match else ""


def read(lines: list[str]) -> Iterator[Fields]:
    """The fields of each entry. One begins at ``%I``, at a second ``%S``, or where the A-number changes."""
    entry: list[_TaggedLine] = []
    has_terms = False
    for line in _tagged_lines(lines):
        is_another = bool(entry and entry[0].id and line.id and line.id != entry[0].id)
        if entry and (line.tag == "I" or (line.tag == "S" and has_terms) or is_another):
            yield _fields(entry)
            entry, has_terms = [], False
        entry.append(line)
        has_terms |= line.tag == "S"
    yield _fields(entry)


def _tagged_lines(lines: list[str]) -> list[_TaggedLine]:
    """The lines with a tag. Text right below one continues it, since half a formula would be misread."""
    tagged: list[_TaggedLine] = []
    title, is_open = "", False
    for number, line in enumerate(lines, 1):
        text = line.strip()
        if match := TAGGED.match(line):
            tagged.append(_TaggedLine(number, match[1], [line[match.end() :].rstrip()], title))
            is_open = True
        elif not text or text.startswith("#"):
            is_open = False
        elif is_open and tagged[-1].tag not in "OKA":
            tagged[-1].parts.append(text)
        elif match := _NUMBERED.match(text):
            title = match[1]
    return tagged


def _fields(entry: list[_TaggedLine]) -> Fields:
    number = entry[0].id

    def text(line: _TaggedLine) -> str:
        return " ".join(line.parts).removeprefix(number if line.id == number else "").strip()

    def texts(tags: str) -> list[str]:
        return [text(line) for tag in tags for line in entry if line.tag == tag]

    # Old entries list absolute values under S, T and U, and the signed terms under V, W and X.
    first, second, third = "VWX" if texts("V") else "STU"
    rows = [*texts(first), *(texts(second) or [""] * len(texts(third))), *texts(third)] if texts(first) else []
    return Fields(
        id=number or entry[0].title,
        terms=",".join(row.removesuffix(",") for row in rows),
        offset=" ".join(texts("O")),
        keywords=",".join(texts("K")),
        links=tuple(texts("H")),
        lines=tuple(FormulaLine(line.number, text(line), line.tag == "N") for line in entry if line.tag in "NF"),
    )
