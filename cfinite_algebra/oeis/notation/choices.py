"""The points at which notation has several fair meanings, and what one attempt to read it makes of them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from ...errors import UnsupportedError


class OutOfReachError(UnsupportedError):
    """What a text means cannot be had from it and the entries at hand. Other sides of its chain may still be read."""


@dataclass(frozen=True, eq=False)
class Ambiguity:
    """A notation with several meanings, the likeliest first. An author keeps to one of them within a formula."""

    notation: str
    meanings: tuple[str, ...]


@dataclass(frozen=True)
class Attempt:
    """One way through a passage. It keeps a record of what it meets, also if the reading then fails."""

    #: The numbers of the meanings to take. Any other ambiguity gets its first.
    chosen: Mapping[Ambiguity, int] = field(default_factory=dict)
    met: list[Ambiguity] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    #: What it assumes without being told.
    doubts: list[str] = field(default_factory=list)
    #: The coefficients of each polynomial over whose roots it has summed.
    polynomials: list[tuple[object, ...]] = field(default_factory=list)

    def meaning(self, ambiguity: Ambiguity) -> str:
        """The meaning that ``ambiguity`` has in this attempt."""
        number = self.chosen.get(ambiguity, 0)
        if ambiguity not in self.met:
            self.met.append(ambiguity)
            if number:
                self.notes.append(f"{ambiguity.notation} is read as {ambiguity.meanings[number]}")
        return ambiguity.meanings[number]

    def successors(self) -> Iterator[Attempt]:
        """The attempts that differ from this one in one more ambiguity."""
        settled = dict(self.chosen)
        for ambiguity in self.met:
            if ambiguity in settled:
                continue
            for number in range(1, len(ambiguity.meanings)):
                yield Attempt({**settled, ambiguity: number})
            settled[ambiguity] = 0
