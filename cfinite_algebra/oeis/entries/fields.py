"""The fields that all formats share, and the checks that turn them into an entry."""

from __future__ import annotations

import re
from dataclasses import dataclass

from ...errors import InvalidInputError, quote
from ...parsing import vocabulary
from ...parsing.source import plain
from ..records import Entry, FormulaLine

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
