"""Entries from text: the OEIS's internal format, its JSON, and what is pasted from an entry's page."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

from ...errors import CFiniteError, InvalidInputError, quote
from ...parsing.files import read_text
from ..records import Entry
from . import internal, pages, results
from .fields import A_NUMBER, Damage, Fields

__all__ = ["A_NUMBER", "Damage", "entries_in_file", "entries_in_text"]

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
        return results.read(lines)
    if first.lower().startswith(("<!doctype", "<html")):
        raise InvalidInputError("it is HTML; copy the text of the page, or save its internal format")
    if any(map(pages.is_heading, lines)):
        return pages.read(lines)
    if any(map(internal.TAGGED.match, lines)):
        return internal.read(lines)
    raise InvalidInputError(
        f"it is not in the OEIS's internal format, its JSON or the text of its pages: it starts {quote(first, 40)!r}"
    )
