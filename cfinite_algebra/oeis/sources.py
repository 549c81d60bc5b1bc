"""The files, folders and texts that a batch is given, and the entries in them."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from contextvars import copy_context
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path

from ..budget import metered
from ..errors import InvalidInputError, quote
from .entries import A_NUMBER, Damage, entries_in_file
from .records import Entry, Subject
from .subjects import subject_of

# Finding the entry of an A-number, among the given files and in folders. Nothing uses the network.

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


# What a batch is given: files, folders and a text.


@dataclass(frozen=True)
class HeldEntries:
    """The entries of a text or a pipe, which cannot be read a second time."""

    name: str
    entries: list[Entry | Damage]


@dataclass(frozen=True)
class Inventory:
    """The sources of a batch, and where their entries are. It holds no entry that a file can give again."""

    sources: list[Path | HeldEntries]
    folders: list[Path]
    #: The entries that cannot be found in the ``folders`` by the names of their files.
    given: dict[str, Entry | Path]
    #: How many entries there are, if each file that is named for an A-number holds one.
    count: int

    @classmethod
    def of(cls, named: list[Path | HeldEntries]) -> Inventory:
        """Of two entries with one A-number, others cite the first."""
        sources = list(map(_held_if_fleeting, named))
        folders = [source for source in sources if isinstance(source, Path) and os.path.isdir(source)]
        given: dict[str, Entry | Path] = {}
        count = 0
        for source in sources:
            for file in _files(source):
                if _is_in_its_place(file, source):
                    count += 1
                    continue
                for entry in _entries(file):
                    count += 1
                    if isinstance(entry, Entry):
                        given.setdefault(entry.id, file if isinstance(file, Path) else entry)
        return cls(sources, folders, given, count)

    def __iter__(self) -> Iterator[tuple[str, Entry | Damage]]:
        """Each entry, with the name of its file."""
        for source in self.sources:
            for file in _files(source):
                name = str(file) if isinstance(file, Path) else file.name
                yield from ((name, entry) for entry in _entries(file))


def _is_in_its_place(file: Path | HeldEntries, source: Path | HeldEntries) -> bool:
    """Whether a lookup in the folder ``source`` finds ``file`` by its name."""
    if not (isinstance(file, Path) and isinstance(source, Path) and A_NUMBER.fullmatch(file.stem)):
        return False
    return file in places(source, file.stem)


def _held_if_fleeting(source: Path | HeldEntries) -> Path | HeldEntries:
    if isinstance(source, Path) and not (os.path.isfile(source) or os.path.isdir(source)):
        return HeldEntries(str(source), entries_in_file(source))
    return source


def _entries(file: Path | HeldEntries) -> list[Entry | Damage]:
    return entries_in_file(file) if isinstance(file, Path) else file.entries


def _files(source: Path | HeldEntries) -> Iterator[Path | HeldEntries]:
    """The source itself, or for a folder the files of entries in and below it, by name."""
    if not (isinstance(source, Path) and os.path.isdir(source)):
        yield source
        return
    is_empty = True
    for file in _walk(source):
        is_empty = False
        yield file
    if is_empty:
        yield HeldEntries(str(source), [Damage("it has no .seq file, and none named like A000045.json or A000045.txt")])


def _walk(folder: Path) -> Iterator[Path | HeldEntries]:
    try:
        names = sorted(name for name in os.listdir(folder) if not name.startswith("."))
    except OSError as error:
        yield HeldEntries(str(folder), [Damage(f"it cannot be read: {error.strerror}")])
        return
    for name in names:
        path = folder / name
        is_entry = path.suffix.lower() == ".seq" or (path.suffix in SUFFIXES and A_NUMBER.fullmatch(path.stem))
        if os.path.isdir(path) and not os.path.islink(path):
            yield from _walk(path)
        elif is_entry and os.path.isfile(path):
            yield path
