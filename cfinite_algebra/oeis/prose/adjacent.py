"""Formulas with only a blank between them, where that blank could also be a product within a chain."""

from __future__ import annotations

import itertools
import re

from .cutting import TextPiece, pieces
from .rules import APPLIED_WORDS, FUNCTIONS

_EQUALS = ("=", ":=", "==")
_MOST_SEPARATIONS = 8
#: An initial value that runs into the next equation for the same sequence.
_INITIAL_VALUE = re.compile(
    r"(?<![-+*/^\w])(?<![-+*/^] )(?P<name>[A-Za-z])\((?P<index>-?\d{1,6})\) ?:?= ?-?\d+"
    r"(?= ?(?P=name)\((?P<following>[^()]{1,20})\) ?:?=)"
)


def with_commas(text: str) -> str:
    """A line with the commas that its initial values lack, as in "a(0)=0 a(1)=1 a(n) = a(n-1) + a(n-2)"."""
    ends = [match.end() for match in _INITIAL_VALUE.finditer(text) if not _is_product(match)]
    return ",".join(_cut_at(text, ends))


def _is_product(value: re.Match[str]) -> bool:
    """Whether the number may be a factor of an earlier term, as in the chain "a(2) = 2 a(1) = 4"."""
    if not re.fullmatch(r"-?\d+", value["following"]) or value[0].replace(" ", "").endswith(("=0", "=1")):
        return False
    return int(value["following"]) < int(value["index"])


def separations(formula: str) -> tuple[tuple[str, ...], ...]:
    """The ways to read a chain "A = B C = D" as several equations, "A = B" and "C = D"; the likeliest first."""
    choices = [[*reversed(blanks), None] for blanks in _blanks_by_side(formula) if blanks]
    found = []
    for choice in itertools.islice(itertools.product(*choices), _MOST_SEPARATIONS):
        if ends := [end for end in choice if end is not None]:
            found.append(tuple(part.strip() for part in _cut_at(formula, ends)))
    return tuple(found)


def _cut_at(text: str, ends: list[int]) -> list[str]:
    return [text[start:end] for start, end in itertools.pairwise([0, *ends, len(text)])]


def _blanks_by_side(text: str) -> list[list[int]]:
    """For each side between two equals signs, the places of the blanks that stand between two operands."""
    row = pieces(text)
    signs = [place for place, piece in enumerate(row) if piece.text in _EQUALS]
    return [
        [row[place].end for place in range(left + 1, right - 1) if _is_blank_between_operands(row, place)]
        for left, right in itertools.pairwise(signs)
    ]


def _is_blank_between_operands(row: list[TextPiece], place: int) -> bool:
    """Whether an operand ends at ``place`` and, after a blank, another starts. A sum's limits are no operand."""
    before, after = row[place], row[place + 1]
    if before.end == after.start or before.is_word or after.is_word or after.text.lower() == "mod":
        return False
    if before.text.lower() in FUNCTIONS | APPLIED_WORDS:
        return False
    operator = "".join(piece.text for piece in row[max(place - 4, 0) : place]).lower()
    if re.search(r"(?:sum|prod|product)_?(?:\{.*\}\^)?$", operator) and before.text[0] == "{":
        return False
    ends_operand = before.text[-1].isalnum() or before.text[-1] in ")]}!"
    return ends_operand and (after.text[0].isalnum() or after.text[0] in "([{")
