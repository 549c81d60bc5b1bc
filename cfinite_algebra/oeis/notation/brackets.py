"""Cutting and rewriting a text along its brackets."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

from ...budget import charge, require
from ...errors import InvalidInputError, UnsupportedError, quote
from ...parsing.source import mask_brackets

CLOSING = {"(": ")", "[": "]", "{": "}"}


class BracketGroup(NamedTuple):
    """A pair of brackets, with the text around it as far as the enclosing pair."""

    before: str
    opening: str
    inside: str
    #: All the rest of the text.
    after: str

    @property
    def text(self) -> str:
        return self.opening + self.inside + CLOSING[self.opening]


def rewrite_groups(text: str, rule: Callable[[BracketGroup], str | None]) -> str:
    """``text`` after ``rule`` has seen each group, the inner ones first.

    The rule returns what replaces the group and the text before it, or None to leave both.
    """
    levels, openings = [""], []
    for match in re.finditer(r"[][(){}]|[^][(){}]+", text):
        piece = match[0]
        if piece in CLOSING:
            levels.append("")
            openings.append(piece)
            require("nesting", len(openings), "the nesting of brackets")
        elif piece not in CLOSING.values():
            levels[-1] += piece
        elif not openings or CLOSING[openings[-1]] != piece:
            raise InvalidInputError(f"unmatched {piece!r} in {quote(text)!r}")
        else:
            inside = levels.pop()
            group = BracketGroup(levels[-1], openings.pop(), inside, text[match.end() :])
            charge(len(group.before) / 20 + len(inside), "reading the formula")
            levels[-1] = rule(group) or group.before + group.text
    if openings:
        raise InvalidInputError(f"a {CLOSING[openings[-1]]!r} is missing in {quote(text)!r}")
    return levels[0]


def cut(text: str, separator: str) -> list[str]:
    """The stripped parts between those matches of the pattern ``separator`` that are in no bracket.

    As with ``re.split``, a separator that is captured is a part too.
    """
    parts, position = [], 0
    for match in re.finditer(separator, mask_brackets(text)):
        parts += [text[position : match.start()], *match.groups()]
        position = match.end()
    return [part.strip() for part in (*parts, text[position:])]


def unused_letter(text: str) -> str:
    """A name for a new summation variable."""
    for letter in "jkmrstuvw":
        if letter not in re.sub(r"[A-Za-z]{3,}", "", text):
            return letter
    raise UnsupportedError(f"{quote(text)!r} leaves no letter for a further summation variable")
