"""Entries from text: the OEIS's internal format, its JSON, and what is pasted from an entry's page."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import CFiniteError, InvalidInputError, quote
from ..parsing import vocabulary
from ..parsing.source import plain, read_text
from .records import Entry, FormulaLine

# The fields that all formats share, and the checks that turn them into an entry.

A_NUMBER = re.compile(vocabulary.A_NUMBER)

#: Python converts no more than 4,300 digits, and the OEIS lists far fewer.
_INTEGER = re.compile(r"[-+]?[0-9]{1,4000}")
_OFFSET = re.compile(r"([-+]?[0-9]{1,18})(?: ?, ?[0-9]+)?")
_SIGNATURE = re.compile(r"(?:^s?(?: is|:)?|\b(?:or|and|signature)|[)}\]],?) ?[({\[]([-+0-9, ]+)(?=[)}\]])")


@dataclass(frozen=True)
class Damage:
    """A file or an entry that cannot be read."""

    cause: str
    #: The entry, if the damage is to one.
    id: str | None = None


@dataclass(frozen=True)
class Fields:
    """The texts of one entry, not yet checked. What the entry lacks is empty."""

    id: str
    terms: str
    offset: str
    keywords: str
    links: tuple[str, ...]
    lines: tuple[FormulaLine, ...]

    def entry(self, number: str) -> Entry:
        """The entry with this A-number, or ``InvalidInputError``."""
        terms = _terms(self.terms)
        signatures = dict.fromkeys(signature for link in self.links for signature in _signatures(link))
        lines = tuple(line for line in self.lines if line.text)
        keywords = frozenset(re.findall(r"[a-z]+", self.keywords))
        return Entry(number, _offset(self.offset), terms, tuple(signatures), lines, keywords)


def _terms(written: str) -> tuple[int, ...]:
    listed = plain(written).strip().rstrip(",.")
    if not listed:
        raise InvalidInputError("it lists no terms")
    terms = [term.strip() for term in listed.split(",")]
    for term in terms:
        if not term:
            raise InvalidInputError("a term is missing between two commas")
        if not _INTEGER.fullmatch(term):
            raise InvalidInputError(f"its term {quote(term, 30)!r} is not an integer of at most 4000 digits")
    return tuple(map(int, terms))


def _offset(written: str) -> int:
    offset = " ".join(plain(written).split())
    if not offset:
        raise InvalidInputError("it has no offset; the entry may be cut short")
    match = _OFFSET.fullmatch(offset)
    if not match:
        raise InvalidInputError(f"its offset {quote(offset, 30)!r} is not like '0' or '0,3'")
    return int(match[1])


def _signatures(link: str) -> list[tuple[int, ...]]:
    """The signatures in a link to the index of linear recurrences. One that is abridged with dots is left out."""
    index, _, rest = " ".join(plain(link).lower().split()).partition("signature")
    if "recurrence" not in index and "/index/rec" not in index:
        return []
    lists = [[entry.strip() for entry in listed.split(",")] for listed in _SIGNATURE.findall(rest)]
    return [tuple(map(int, entries)) for entries in lists if all(map(_INTEGER.fullmatch, entries))]


# The internal format, whose lines are like ``%F A000045 text``. An entry's own page leaves the A-number out.

_TAGGED = re.compile(r"\s*%([A-Za-z])(?:\s+|$)")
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


def _read_internal(lines: list[str]) -> Iterator[Fields]:
    """The fields of each entry. One begins at ``%I``, at a second ``%S``, or where the A-number changes."""
    entry: list[_TaggedLine] = []
    has_terms = False
    for line in _tagged_lines(lines):
        is_another = bool(entry and entry[0].id and line.id and line.id != entry[0].id)
        if entry and (line.tag == "I" or (line.tag == "S" and has_terms) or is_another):
            yield _internal_fields(entry)
            entry, has_terms = [], False
        entry.append(line)
        has_terms |= line.tag == "S"
    yield _internal_fields(entry)


def _tagged_lines(lines: list[str]) -> list[_TaggedLine]:
    """The lines with a tag. Text right below one continues it, since half a formula would be misread."""
    tagged: list[_TaggedLine] = []
    title, is_open = "", False
    for number, line in enumerate(lines, 1):
        text = line.strip()
        if match := _TAGGED.match(line):
            tagged.append(_TaggedLine(number, match[1], [line[match.end() :].rstrip()], title))
            is_open = True
        elif not text or text.startswith("#"):
            is_open = False
        elif is_open and tagged[-1].tag not in "OKA":
            tagged[-1].parts.append(text)
        elif match := _NUMBERED.match(text):
            title = match[1]
    return tagged


def _internal_fields(entry: list[_TaggedLine]) -> Fields:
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


# Text that is pasted from the page of an entry or of a search: a title, the terms, and sections under headings.

_HEADING = re.compile(
    r"(NAME|DATA|OFFSET|COMMENTS?|REFERENCES|LINKS|FORMULAS?|EXAMPLES?|MAPLE|MATHEMATICA|PROG|CROSSREFS|KEYWORDS?"
    r"|AUTHOR|EXTENSIONS|STATUS)(?::?\s+|:?$)"
)
_TITLE = re.compile(rf"({A_NUMBER.pattern})(?:\s+|$)(?!- OEIS)")
_MENU = re.compile(r"\((?:list|graph|constant|table)[a-z; ]*\)?$")
_TERMS = re.compile(r"[-−0-9][-−0-9\s]*,[-−0-9,.\s]*")
#: What stands between the name and the terms: the former numbers, a search's score, and the count of references.
_ASIDE = re.compile(r"\(Formerly [MN0-9 ]+\)|(?:^|\t)\+?[0-9]+$")


def _marks_page(line: str) -> bool:
    """Whether ``line`` opens a section that marks a page."""
    return _heading(line.strip()) in ("OFFSET", "FORMULA")


def _heading(text: str) -> str:
    match = _HEADING.match(text)
    return match[1].removesuffix("S") if match else ""


def _read_page(lines: list[str]) -> Iterator[Fields]:
    """The fields of each entry. Each has one OFFSET, and begins with the last title before that."""
    page = [FormulaLine(number, line.strip()) for number, line in enumerate(lines, 1) if line.strip()]
    offsets = [place for place, line in enumerate(page) if _heading(line.text) == "OFFSET"]
    anchors = offsets or [next(place for place, line in enumerate(page) if _heading(line.text) == "FORMULA")]
    starts = [_start(page, after, anchor) for after, anchor in zip([-1, *anchors], anchors, strict=False)]
    for start, end in zip(starts, [*starts[1:], len(page)], strict=True):
        yield _page_fields(page[start:end])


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


def _page_fields(entry: list[FormulaLine]) -> Fields:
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


# The OEIS's JSON: one entry, a list of them, or the older object that has the list under "results".

_STRING = re.compile(r'"(?:[^"\\]|\\.?)*"?')
_SPACE = re.compile(r"\s*")


def _read_json(lines: list[str]) -> Iterator[Fields]:
    """The fields of each entry. Several documents may follow each other."""
    # The decoder tells no positions, so each string is given the number of its line in front.
    text = "\n".join(_with_number(line, number) for number, line in enumerate(lines, 1)).strip(" \t")
    decoder = json.JSONDecoder(object_hook=_with_plain_keys, strict=False)
    position = 0
    while (position := _after_space(text, position)) < len(text):
        try:
            document, position = decoder.raw_decode(text, position)
        except json.JSONDecodeError as error:
            is_cut = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
            cause = "it is cut short" if is_cut else error.msg
            raise InvalidInputError(f"line {error.lineno} is not valid JSON: {cause}") from None
        except (ValueError, RecursionError):
            raise InvalidInputError("its JSON is nested too deeply, or has a number that is too long") from None
        yield from map(_json_fields, _results(document))


def _with_number(line: str, number: int) -> str:
    return _STRING.sub(lambda string: f'"{number}:{string[0][1:]}', line)


def _with_plain_keys(members: dict[str, Any]) -> dict[str, Any]:
    return {key.partition(":")[2]: value for key, value in members.items()}


def _after_space(text: str, position: int) -> int:
    match = _SPACE.match(text, position)
    assert match
    return match.end()


def _results(document: Any) -> list[dict[str, Any]]:
    if isinstance(document, dict):
        document = document.get("results", [document])
    if document is None:  # a search that found nothing
        return []
    if not isinstance(document, list) or not all(isinstance(result, dict) for result in document):
        raise InvalidInputError("its JSON is neither an entry nor a list of entries")
    return document


def _strings(value: Any) -> list[tuple[int, str]]:
    """The string or the strings of a member, each with the number of its line."""
    found = []
    for string in value if isinstance(value, list) else [value]:
        if isinstance(string, str):
            number, _, text = string.partition(":")
            found.append((int(number), text.strip()))
    return found


def _as_text(value: Any) -> str:
    """A member that is a text, or a list of numbers as some programs save it, with commas between its parts."""
    parts = value if isinstance(value, list) else [] if value is None else [value]
    return ",".join(part.partition(":")[2] if isinstance(part, str) else json.dumps(part) for part in parts)


def _json_fields(result: dict[str, Any]) -> Fields:
    number = "A" + _as_text(result.get("number")).removeprefix("A").removesuffix(".0").zfill(6)
    names = [FormulaLine(*string, is_name=True) for string in _strings(result.get("name"))]
    formulas = [FormulaLine(*string) for string in _strings(result.get("formula"))]
    return Fields(
        id=number if "number" in result and A_NUMBER.fullmatch(number) else "",
        terms=_as_text(result.get("data")),
        offset=_as_text(result.get("offset")),
        keywords=_as_text(result.get("keyword")),
        links=tuple(text for _, text in _strings(result.get("link"))),
        lines=(*names, *formulas),
    )


# Telling the formats apart.

#: The A-number of an entry that gives none, such as a draft.
_UNNUMBERED = "A000000"
#: What copying leaves: the mark of a file that was appended, a Markdown fence, and a terminal's colours.
_DECORATION = re.compile(r"^\ufeff|^```\w*$|\x1b\[[0-9;]*m")
_LINE_END = re.compile(r"\r\n|[\r\n\x85\u2028]")


def entries_in_file(path: Path) -> list[Entry | Damage]:
    """The entries of a file, in order. What cannot be read is a ``Damage``, and never an exception."""
    try:
        with path.open("rb") as stream:
            text = read_text(stream)
    except CFiniteError as error:
        return [Damage(str(error))]
    except (OSError, ValueError) as error:
        return [Damage(f"it cannot be read: {getattr(error, 'strerror', None) or error}")]
    return entries_in_text(text, path.stem if A_NUMBER.fullmatch(path.stem) else _UNNUMBERED)


def entries_in_text(text: str, default_id: str = _UNNUMBERED) -> list[Entry | Damage]:
    """The same for a text. An entry that states no A-number gets the ``default_id``."""
    lines = [_DECORATION.sub("", line) for line in _LINE_END.split(text.rstrip("\x1a"))]
    found: list[Entry | Damage] = []
    try:
        for fields in _fields(lines):
            found.append(_check_fields(fields, default_id))
    except InvalidInputError as error:
        found.append(Damage(str(error)))
    return found or [Damage("it holds no entry")]


def _check_fields(fields: Fields, default_id: str) -> Entry | Damage:
    number = fields.id or default_id
    try:
        return fields.entry(number)
    except InvalidInputError as error:
        return Damage(f"{number}: {error}", number)


def _fields(lines: list[str]) -> Iterator[Fields]:
    """The fields of each entry, by the reader of the format that the ``lines`` show."""
    first = next((line.strip() for line in lines if line.strip()), "")
    if not first:
        raise InvalidInputError("it is empty")
    if first.startswith("version https://git-lfs"):
        raise InvalidInputError("it is a Git LFS pointer, not an entry; fetch the entry with 'git lfs pull'")
    if first.startswith(("{", "[")) or first == "null":
        return _read_json(lines)
    if first.lower().startswith(("<!doctype", "<html")):
        raise InvalidInputError("it is HTML; copy the text of the page, or save its internal format")
    if any(map(_marks_page, lines)):
        return _read_page(lines)
    if any(map(_TAGGED.match, lines)):
        return _read_internal(lines)
    raise InvalidInputError(
        f"it is not in the OEIS's internal format, its JSON or the text of its pages: it starts {quote(first, 40)!r}"
    )
