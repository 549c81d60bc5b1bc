"""Finding the entry of an A-number, among the given files and in folders. Nothing uses the network."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from contextvars import copy_context
from functools import lru_cache, partial
from pathlib import Path

from ..budget import metered
from ..errors import InvalidInputError, quote
from .entries import A_NUMBER, Damage, entries_in_file
from .records import Entry, Subject
from .subjects import subject_of

SUFFIXES = (".seq", ".json", ".txt")
#: A definition may rest on other entries, and theirs on others, through this many steps. That also ends any circle.
_DEPTH = 2


def places(folder: Path, number: str) -> Iterator[Path]:
    """Where a flat folder, a clone of oeisdata or the ``seq`` in one would keep the entry ``number``."""
    for inner in (folder, folder / number[:4], folder / "seq" / number[:4]):
        for suffix in SUFFIXES:
            yield inner / (number + suffix)


def data_folder(path: str | os.PathLike[str]) -> Path:
    """The folder of ``--data``, which must exist."""
    if not os.path.isdir(path):
        raise InvalidInputError(f"there is no folder {quote(os.fspath(path))!r} to look entries up in")
    return Path(path)


class Library:
    """The entries that are ``given``, as such or by their files, and then those in the ``folders``."""

    def __init__(self, folders: Sequence[Path] = (), given: Mapping[str, Entry | Path] | None = None) -> None:
        self._folders = folders
        self._given = given or {}
        # A subject gets a meter of its own, so that it does not depend on which line first asked for it.
        self._context = copy_context()
        self._read = lru_cache(maxsize=4)(entries_in_file)
        self._found = lru_cache(maxsize=512)(self._find)

    def lookup(self, number: str, depth: int = _DEPTH) -> Subject:
        """The subject of an A-number, or ``InvalidInputError`` with the reason why there is none."""
        if depth < 0:
            raise InvalidInputError(f"{quote(number)} is at the end of too long a chain of definitions")
        return self._found(number, depth)

    def subject(self, entry: Entry, depth: int = _DEPTH) -> Subject:
        """The subject of ``entry``, which need not be in the library."""
        return self._context.copy().run(metered(subject_of), entry, partial(self.lookup, depth=depth - 1))

    def _find(self, number: str, depth: int) -> Subject:
        return self.subject(self._entry(number), depth)

    def _entry(self, number: str) -> Entry:
        if not A_NUMBER.fullmatch(number):
            raise InvalidInputError(f"{quote(number)} is not an A-number, which has six digits")
        paths = (path for folder in self._folders for path in places(folder, number))
        source = self._given.get(number) or next(filter(os.path.isfile, paths), None)
        if source is None:
            raise InvalidInputError(f"the entry {number} is missing")
        if isinstance(source, Entry):
            return source
        for found in self._read(source):
            if isinstance(found, Damage) and found.id in (None, number):
                raise InvalidInputError(f"the file of {number} is damaged: {found.cause.removeprefix(number + ': ')}")
            if isinstance(found, Entry) and found.id == number:
                return found
        raise InvalidInputError(f"the file of {number} holds another entry")
