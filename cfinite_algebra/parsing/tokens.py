"""Cutting a formula into numbers, names and signs."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import sympy as sp

from ..budget import charge, require, require_number
from ..errors import quote
from ..expressions.printing import integer
from .source import Source

NUMBER = r"(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_TOKEN = re.compile(
    r"(?P<space>\s+)|(?P<sign>\.\.|\*\*|>=|<=|==|:=|(?<= )!=)"  # n!=1 is about a factorial
    rf"|(?P<number>{NUMBER})|(?P<name>[^\W\d_]\w*)|(?P<single>[-+*/^()\[\]{{}},;:=<>.!|&])"
)
_SAME = {"**": "^", "==": "=", ":=": "=", "[": "(", "]": ")", "{": "(", "}": ")"}
_CLOSING = {"(": ")", "[": "]", "{": "}"}

#: SymPy's time to build a formula.
_WORK_PER_TOKEN = 100


class Token(NamedTuple):
    kind: str  # "number", "name", "sign" or "end"
    text: str
    #: Its place in the source.
    start: int
    end: int
    #: Whether it touches the token before it.
    attached: bool


def tokens(source: Source) -> list[Token]:
    """The tokens of ``source``, with all brackets round and matched. The last has the kind "end"."""
    found, brackets = [], []
    position, attached = 0, False
    while position < len(source.plain):
        match = _TOKEN.match(source.plain, position)
        if not match:
            source.fail(f"unexpected {source.quote(position, position + 1)}", position)
        if match[0] in _CLOSING:
            brackets.append(_CLOSING[match[0]])
            require("nesting", len(brackets), "the nesting of brackets")
        elif match[0] in _CLOSING.values() and (not brackets or brackets.pop() != match[0]):
            source.fail(f"unmatched {match[0]!r}", position)
        if match.lastgroup != "space":
            kind = "sign" if match.lastgroup == "single" else str(match.lastgroup)
            found.append(Token(kind, _SAME.get(match[0], match[0]), position, match.end(), attached))
        position, attached = match.end(), match.lastgroup != "space"
    if brackets:
        source.fail(f"a {brackets[-1]!r} is missing", position)
    charge(_WORK_PER_TOKEN * len(found), "reading the formula")
    return [*found, Token("end", "", position, position, False)]


def synthetic_tokens(at: Token, *texts: str) -> list[Token]:
    """Tokens that nobody wrote. A message about them points to ``at``."""
    kinds = ["name" if text.isalpha() else "number" if text.isdigit() else "sign" for text in texts]
    return [at._replace(kind=kind, text=text, attached=False) for kind, text in zip(kinds, texts, strict=True)]


def depths(found: Iterable[Token]) -> Iterator[int]:
    """For each token, the number of brackets that are open after it."""
    return itertools.accumulate({"(": 1, ")": -1}.get(token.text, 0) for token in found)


def uncalled_names(found: Sequence[Token]) -> set[str]:
    """The names that occur without a bracket after them."""
    return {a.text for a, b in itertools.pairwise(found) if a.kind == "name" and b.text != "("}


def closing(found: Sequence[Token], opening: int) -> int:
    """The position of the bracket that closes the one at ``opening``."""
    position, depth = opening, 1
    while depth:
        position += 1
        depth += {"(": 1, ")": -1}.get(found[position].text, 0)
    return position


def number(text: str) -> sp.Rational:
    """The exact value of a string that matches ``NUMBER``."""
    mantissa, _, exponent = text.lower().partition("e")
    whole, _, decimals = mantissa.partition(".")
    scale = (int(exponent or 0) if len(exponent) < 20 else 10**20) - len(decimals)
    require_number(len(mantissa) + abs(scale), f"the number {quote(text, 30)}")
    return sp.Integer(integer(whole + decimals)) * sp.Integer(10) ** scale
