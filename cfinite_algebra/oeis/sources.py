"""What a batch is given: files, folders and a text."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .entries import A_NUMBER, Damage, entries_in_file
from .library import SUFFIXES, places
from .records import Entry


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
