"""Keyboard text in pieces, each of which knows the LaTeX that it stands for."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from ..source import Source
from .commands import LETTERS
from .nodes import TexNode

#: The nodes of a formula that are still to be read.
Rest = deque[TexNode]
NOTHING = TexNode("command", "", 0, 0)


class Snippet(NamedTuple):
    text: str
    start: int
    end: int
    #: Whether it is a letter in an index, in a limit or in a condition.
    is_index: bool = False


def snippet_for(node: TexNode, text: str) -> list[Snippet]:
    """``text`` in the place of ``node``."""
    return [Snippet(text, node.start, node.end)]


def fill_template(template: str, start: int, end: int, *parts: list[Snippet]) -> list[Snippet]:
    """``template`` with one of the ``parts`` for each "#", in the place of the characters from start to end."""
    head, *rest = template.split("#")
    pieces = [Snippet(head, start, end)]
    for part, text in zip(parts, rest, strict=True):
        pieces += [*part, Snippet(text, end - 1, end)]
    return pieces


def as_index(pieces: Sequence[Snippet]) -> list[Snippet]:
    return [piece._replace(is_index=True) for piece in pieces]


def join_snippets(source: Source, pieces: Sequence[Snippet]) -> Source:
    """The text of ``pieces``, as a source whose messages quote ``source``."""
    spans = tuple((piece.start, piece.end) for piece in pieces for _ in piece.text)
    return Source(source.written, "".join(piece.text for piece in pieces), spans)


def split(row: Sequence[TexNode], *signs: str) -> list[Sequence[TexNode]]:
    """The parts of ``row`` between the ``signs``."""
    cuts = [place for place, node in enumerate(row) if node.is_a(*signs)]
    return [row[first + 1 : last] for first, last in zip([-1, *cuts], [*cuts, len(row)], strict=True)]


def trim_row(row: Sequence[TexNode], *signs: str) -> Sequence[TexNode]:
    """``row`` without the ``signs`` at its ends."""
    kept = [place for place, node in enumerate(row) if not node.is_a(*signs)]
    return row[kept[0] : kept[-1] + 1] if kept else []


def has_terms(row: Sequence[TexNode]) -> bool:
    """Whether a plus or a minus stands in ``row``, outside its groups."""
    return any(node.is_a("+", "-") for node in row)


def peek(rest: Rest, ahead: int = 0) -> TexNode:
    return rest[ahead] if ahead < len(rest) else NOTHING


def is_letter(node: TexNode) -> bool:
    return node.kind == "letter" or node.is_a(*LETTERS)


def is_number(row: Sequence[TexNode]) -> bool:
    return all(node.kind == "digit" for node in row)


def bracket_of(node: TexNode) -> TexNode | None:
    """``node`` if it is in round brackets. SymPy puts braces around those of an argument."""
    if node.opens("{") and len(node.children) == 1:
        return bracket_of(node.children[0])
    return node if node.opens("(") else None
