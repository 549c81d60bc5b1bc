"""What one attempt to read a passage takes its ambiguous notations and its names to mean."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

import sympy as sp

from ...errors import CFiniteError, InvalidInputError, UnsupportedError, quote
from ...parsing.source import plain
from ...parsing.vocabulary import A_NUMBER
from ..records import Lookup, Subject
from .brackets import cut
from .functions import STANDARD

# The points at which notation has several fair meanings, and what one attempt to read it makes of them.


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


# What the names of a passage mean: its declarations, the entry's own sequence, and A-numbers.

_HEAD = re.compile(r"(?P<name>[^\W\d_][^\W_]*(?:_[0-9]+)?)(?:_(?P<subscript>[a-z])|_? ?[(\[{](?P<inside>.*)[)\]}])?")


@dataclass(frozen=True)
class DeclaredForm:
    """One declaration, such as "p(n) = A000931(n+3)"."""

    #: What stands in the bracket on the left; nothing for a constant, or another name of a function.
    parameters: tuple[str, ...]
    body: str
    text: str

    @property
    def is_general(self) -> bool:
        """Whether its parameters are different letters, as they are not in "b(0) = 1"."""
        letters = {parameter for parameter in self.parameters if re.fullmatch("[A-Za-z]", parameter)}
        return len(letters) == len(self.parameters)


def declared_names(declarations: Iterable[str]) -> dict[str, list[DeclaredForm]]:
    """The declarations by the name on their left. Those of the entry's own terms and of A-numbers only restate."""
    found = defaultdict(list)
    for declaration in dict.fromkeys(declarations):
        left, *bodies = cut(plain(declaration), r":=|(?<![<>!=])=(?!=)")
        head = _HEAD.fullmatch(left)
        if not head or not bodies or re.fullmatch(A_NUMBER, head["name"]):
            continue
        inside = head["subscript"] or head["inside"]
        bodies.sort(key=lambda body: bool(re.fullmatch(A_NUMBER, body)))
        if not (inside and head["name"] == "a"):
            found[head["name"]].append(DeclaredForm(tuple(cut(inside, ",")) if inside else (), bodies[0], declaration))
    return dict(found)


@dataclass(frozen=True)
class PassageScope:
    """The names of one passage in one attempt, which collects the entries and the indices that it meets."""

    subject: Subject
    lookup: Lookup
    declarations: Mapping[str, list[DeclaredForm]]
    attempt: Attempt
    #: The variable of a generating function; None in an equation.
    variable: str | None
    subjects: dict[str, Subject] = field(default_factory=dict)
    #: The symbols in the index of a term, in a limit or in a condition.
    indices: set[sp.Symbol] = field(default_factory=set)

    def alias(self, name: str) -> str | None:
        """The function that ``name`` is declared to be, as in "F = A000045" and "F(n) = A000045"."""
        declarations = self.declarations.get(name, ())
        if len(declarations) != 1 or not declarations[0].is_general:
            return None
        body = declarations[0].body
        return body if re.fullmatch(A_NUMBER, body) or body.lower() in STANDARD else None

    def is_missing(self, name: str) -> bool:
        try:
            self._subject_of(name)
        except OutOfReachError:
            return True
        return False

    def _subject_of(self, name: str) -> Subject:
        try:
            return self.subject if name in ("a", self.subject.id) else self.lookup(name)
        except CFiniteError as error:
            raise OutOfReachError(str(error)) from error

    def term(self, name: str, arguments: list[sp.Expr]) -> sp.Expr:
        """A term of the entry's own sequence "a", or of an A-number."""
        if len(arguments) != 1:
            raise OutOfReachError(f"{name} has {len(arguments)} indices, and only sequences with one are read")
        subject = self._subject_of(name)
        self.subjects[subject.id] = subject
        (index,) = arguments
        self.indices.update(index.free_symbols)
        if index.is_number and not index.is_Integer and not index.has(sp.Sum, sp.Product, sp.Function):
            raise InvalidInputError(f"the index {quote(index)} is not an integer")
        if index.is_Integer and index < subject.offset:
            self.attempt.doubts.append(f"{name}({quote(index)}) lies before the offset")
        return sp.Function(subject.id)(index) if subject.sequence is None else subject.sequence(index)
