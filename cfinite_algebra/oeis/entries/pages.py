"""Text that is pasted from the page of an entry or of a search: a title, the terms, and sections under headings."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from ..records import FormulaLine
from .fields import A_NUMBER, Fields

_HEADING = re.compile(
    r"(NAME|DATA|OFFSET|COMMENTS?|REFERENCES|LINKS|FORMULAS?|EXAMPLES?|MAPLE|MATHEMATICA|PROG|CROSSREFS|KEYWORDS?"
    r"|AUTHOR|EXTENSIONS|STATUS)(?::?\s+|:?$)"
)
_TITLE = re.compile(rf"({A_NUMBER.pattern})(?:\s+|$)(?!- OEIS)")
_MENU = re.compile(r"\((?:list|graph|constant|table)[a-z; ]*\)?$")
_TERMS = re.compile(r"[-−0-9][-−0-9\s]*,[-−0-9,.\s]*")
#: What stands between the name and the terms: the former numbers, a search's score, and the count of references.
_ASIDE = re.compile(r"\(Formerly [MN0-9 ]+\)|(?:^|\t)\+?[0-9]+$")


def is_heading(line: str) -> bool:
    """Whether ``line`` opens a section that marks a page."""
    return _heading(line.strip()) in ("OFFSET", "FORMULA")


def _heading(text: str) -> str:
    match = _HEADING.match(text)
    return match[1].removesuffix("S") if match else ""


def read(lines: list[str]) -> Iterator[Fields]:
    """The fields of each entry. Each has one OFFSET, and begins with the last title before that."""
    page = [FormulaLine(number, line.strip()) for number, line in enumerate(lines, 1) if line.strip()]
    offsets = [place for place, line in enumerate(page) if _heading(line.text) == "OFFSET"]
    anchors = offsets or [next(place for place, line in enumerate(page) if _heading(line.text) == "FORMULA")]
    starts = [_start(page, after, anchor) for after, anchor in zip([-1, *anchors], anchors, strict=False)]
    for start, end in zip(starts, [*starts[1:], len(page)], strict=True):
        yield _fields(page[start:end])


def _start(page: list[FormulaLine], after: int, anchor: int) -> int:
    """The place of the title between two offsets. Without a title, an entry begins after the last other section."""
    for place in range(anchor - 1, after, -1):
        text = page[place].text
        if _TITLE.match(text) and not (place > 0 and page[place - 1].text == "NAME"):
            has_name_below = place - 1 > after and A_NUMBER.fullmatch(page[place - 1].text)
            return place - 1 if has_name_below else place  # a name may begin with an A-number too
        if _heading(text) not in ("", "NAME", "DATA"):
            return place + 1
    return after + 1


def _fields(entry: list[FormulaLine]) -> Fields:
    title = _TITLE.match(entry[0].text)
    if title:
        entry = [replace(entry[0], text=entry[0].text[title.end() :]), *entry[1:]]
    sections = _sections(entry)
    name, terms = _head(sections.get("", []))

    def texts(heading: str) -> list[str]:
        return [line.text for line in sections.get(heading, [])]

    name = sections.get("NAME", name if title else name[-1:])
    names = [FormulaLine(name[0].number, " ".join(line.text for line in name), is_name=True)] if name else []
    return Fields(
        id=title[1] if title else "",
        terms=" ".join(texts("DATA") or terms),
        offset="".join(texts("OFFSET")[:1]),
        keywords=",".join(texts("KEYWORD")),
        links=tuple(texts("LINK")),
        lines=(*names, *sections.get("FORMULA", [])),
    )


def _sections(entry: list[FormulaLine]) -> dict[str, list[FormulaLine]]:
    """The lines under each heading. Those before the first are under the empty one."""
    sections: dict[str, list[FormulaLine]] = {}
    heading = ""
    for line in entry:
        text = line.text
        if match := _HEADING.match(text):
            heading, text = _heading(text), text[match.end() :]
        if text:
            sections.setdefault(heading, []).append(replace(line, text=text))
    return sections


def _head(lines: list[FormulaLine]) -> tuple[list[FormulaLine], list[str]]:
    """The lines of the name, and those of the terms."""
    name: list[FormulaLine] = []
    terms: list[str] = []
    for line in lines:
        text = _MENU.sub("", line.text).strip()
        if text and (terms or _TERMS.fullmatch(text)):
            terms.append(text)
        elif text := _ASIDE.sub("", _ASIDE.sub("", text).strip()).strip():
            name.append(replace(line, text=text))
    return name, terms
