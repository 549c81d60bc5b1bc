"""The roles that a clause can have in its line."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from ..records import Kind
from .cutting import ProseClause, sides
from .declarations import DeclaredName
from .ranges import ProseCondition, variables
from .rules import Effect


@dataclass(frozen=True)
class ClaimPart:
    clause: ProseClause
    kind: Kind
    formula: str
    variable: str | None = None

    @cached_property
    def left(self) -> str:
        return sides(self.formula)[0]

    @cached_property
    def letters(self) -> frozenset[str]:
        return variables(self.formula)

    @cached_property
    def initial_indices(self) -> list[int]:
        """The indices of which a formula such as "a(0) = a(1) = 1" gives the values; none for any other formula."""
        *terms, value = sides(self.formula)
        matches = [re.fullmatch(r"[A-Za-z] ?\((-?\d{1,6})\)", term) for term in terms]
        return [] if variables(value) or not all(matches) else [int(match[1]) for match in matches if match]


@dataclass(frozen=True)
class RangePart:
    clause: ProseClause
    conditions: tuple[ProseCondition, ...]


@dataclass(frozen=True)
class DeclarationPart:
    clause: ProseClause
    declared: DeclaredName


@dataclass(frozen=True)
class RemarkPart:
    clause: ProseClause
    words: str
    effect: Effect


Part = ClaimPart | RangePart | DeclarationPart | RemarkPart


def has_claims(parts: Iterable[Part]) -> bool:
    return any(isinstance(part, ClaimPart) for part in parts)


def remarks(parts: Iterable[Part], *effects: Effect) -> tuple[str, ...]:
    """The words of the remarks with one of the effects."""
    return tuple(dict.fromkeys(part.words for part in parts if isinstance(part, RemarkPart) and part.effect in effects))
