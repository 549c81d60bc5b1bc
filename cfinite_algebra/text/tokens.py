"""Cutting a formula into numbers, names and signs."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

import sympy as sp

from ..budget import require
from ..errors import InvalidInputError, shown
from ..terms.printing import integer

_TYPOGRAPHY = str.maketrans(
    {"−": "-", "–": "-", "—": "-", "‐": "-", "‑": "-", "·": "*", "⋅": "*", "×": "*", "∗": "*", "÷": "/", "⁄": "/"}
    | {"≥": ">=", "≤": "<=", "∞": " oo ", "π": " pi ", "φ": " phi ", "\ufeff": "", "\u200b": ""}
)
_SUPERSCRIPT = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹ⁿʲᵏ]+")
NUMBER = r"(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_TOKEN = re.compile(
    rf"(?P<space>\s+)|(?P<sign>\.\.|\*\*|>=|<=|==|:=)|(?P<number>{NUMBER})|(?P<name>[^\W\d_]\w*)|(?P<single>[-+*/^()\[\]{{}},;:=<>.])"
)
_SAME = {"**": "^", "==": "=", ":=": "=", "[": "(", "]": ")", "{": "(", "}": ")"}
_CLOSING = {"(": ")", "[": "]", "{": "}"}

#: Numbers in text may have 1/200 of the ``digits`` limit: SymPy's own arithmetic on them is quadratic.
NUMBER_COST = 200


class Token(NamedTuple):
    kind: str  # "number", "name", "sign" or "end"
    text: str
    column: int
    #: Whether it touches the token before it.
    attached: bool


def plain(source: str) -> str:
    """``source`` with typographic minus signs, superscripts and the like in their keyboard forms."""
    source = _SUPERSCRIPT.sub(lambda match: f"^({unicodedata.normalize('NFKC', match[0])})", source)
    return unicodedata.normalize("NFKC", source.translate(_TYPOGRAPHY)).translate(_TYPOGRAPHY)


def tokens(source: str) -> list[Token]:
    require("text", len(source), "the length of the text")
    source, found, brackets = plain(source), [], []
    position, attached = 0, False
    while position < len(source):
        match = _TOKEN.match(source, position)
        if not match:
            hint = "; a factorial is not C-finite" if source[position] == "!" else ""
            raise InvalidInputError(
                f"unexpected {source[position]!r} at column {position + 1} of {shown(source)}{hint}"
            )
        if match[0] in _CLOSING:
            brackets.append(_CLOSING[match[0]])
            require("nesting", len(brackets), "the nesting of brackets")
        elif match[0] in _CLOSING.values() and (not brackets or brackets.pop() != match[0]):
            raise InvalidInputError(f"unmatched {match[0]!r} at column {position + 1} of {shown(source)}")
        if match.lastgroup != "space":
            kind = "sign" if match.lastgroup == "single" else str(match.lastgroup)
            found.append(Token(kind, _SAME.get(match[0], match[0]), position + 1, attached))
        position, attached = match.end(), match.lastgroup != "space"
    if brackets:
        raise InvalidInputError(f"a {brackets[-1]!r} is missing in {shown(source)}")
    require("text", 20 * len(found), "the number of tokens, times 20,")
    return [*found, Token("end", "", position + 1, False)]


def number(text: str) -> sp.Rational:
    """The exact value of a string that matches ``NUMBER``."""
    mantissa, _, exponent = text.lower().partition("e")
    whole, _, decimals = mantissa.partition(".")
    scale = (int(exponent or 0) if len(exponent) < 20 else 10**20) - len(decimals)
    require("digits", NUMBER_COST * (len(mantissa) + abs(scale)), f"the cost of the number {shown(text, 30)}")
    return sp.Integer(integer(whole + decimals)) * sp.Integer(10) ** scale
