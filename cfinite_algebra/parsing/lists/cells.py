"""Single numbers as programs print them, and the pairing of terms with their indices."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp

from ...errors import InvalidInputError, quote
from ..tokens import number

#: The point may end the digits, as in NumPy. L is R's mark of an integer, and // is Julia's fraction bar.
_NUMBER = re.compile(
    r"(?P<sign>[-+]?)(?P<digits>[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:(?:[eE]|\*\^)(?P<exponent>[-+]?[0-9]{1,30})|L)?"
    r"(?://?(?P<denominator>[0-9]+))?"
)
_IN_PARENTHESES = re.compile(r"\(([0-9.]+)\)")
_ELISION = re.compile(r"\.\.|<<[0-9]+>>|^[⋮⋯]$")
#: Floats of double precision hold every integer up to this one, and tell apart decimals of this many digits.
_LARGEST_EXACT_FLOAT = 2**53
_FLOAT_DIGITS = 15


class ListCell(NamedTuple):
    """A number, with its line and its spelling."""

    line: int
    text: str
    value: sp.Rational


class CellList(NamedTuple):
    """The cells that hold the terms, the index of the first if the text gives it, and notes on the reading."""

    cells: list[ListCell]
    first: int | None = None
    notes: Sequence[str] = ()


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(_with_minus(text)))


def _with_minus(text: str) -> str:
    """A spreadsheet's (2) as -2."""
    match = _IN_PARENTHESES.fullmatch(text)
    return f"-{match[1]}" if match else text


def read_cell(text: str, line: int) -> ListCell:
    """The exact number that ``text`` spells."""
    match = _NUMBER.fullmatch(_with_minus(text))
    if not match and _ELISION.search(text):
        raise InvalidInputError(
            f"line {line}: {quote(text, 30)!r} stands for terms that are left out; "
            "print the whole list, or keep only the terms before it"
        )
    if not match:
        raise InvalidInputError(f"line {line}: {quote(text, 30)!r} is not a number")
    denominator = number(match["denominator"] or "1")
    if denominator == 0:
        raise InvalidInputError(f"line {line}: {quote(text, 30)!r} divides by zero")
    value = _magnitude(match, line) / denominator
    return ListCell(line, text, -value if match["sign"] == "-" else value)


def _magnitude(match: re.Match[str], line: int) -> sp.Rational:
    """The value of the digits and the exponent. An exponent may not hide the last digits of an integer."""
    digits = match["digits"].removesuffix(".")
    if not match["exponent"]:
        return number(digits)
    written = f"{digits}e{match['exponent']}"
    value = number(written)
    places = len(digits.partition(".")[2])
    if places and (int(match["exponent"]) > places or value > _LARGEST_EXACT_FLOAT):
        raise InvalidInputError(
            f"line {line}: {quote(match[0], 30)!r} looks rounded, as spreadsheets and floats round; give all its digits"
        )
    return number(_short_decimal(written) or written)


def _short_decimal(written: str) -> str | None:
    """The decimal of which ``written`` is the float printed in full, as 1.000000000000000056e-01 is of 0.1."""
    if not re.fullmatch(r"[0-9]\.[0-9]{16,18}e[-+][0-9]{2,3}", written):
        return None
    nearest = float(written)
    short = f"{nearest:.{_FLOAT_DIGITS}g}"
    places = written.index("e") - 2
    is_printed_float = f"{nearest:.{places}e}" == written and float(short) == nearest
    return short if is_printed_float and number(short) != number(written) else None


def has_decimal_places(cell: ListCell) -> bool:
    return bool(re.search(r"\.[0-9]", cell.text))


def notes_on_numbers(cells: list[ListCell]) -> list[str]:
    """Notes on the spellings that have a second meaning. Each quotes the first cell of its kind."""
    decimals = list(filter(has_decimal_places, cells))
    may_be_grouped = all(re.fullmatch(r"[-+]?[1-9][0-9]{0,2}\.[0-9]{3}", cell.text) for cell in decimals)
    kinds = {
        "parentheses mark a negative number": [cell for cell in cells if cell.text.startswith("(")],
        "the further digits are those of a binary float": [c for c in decimals if _short_decimal(c.text.lstrip("+-"))],
        "the point is no thousands separator": decimals if may_be_grouped else [],
    }
    return [
        f"line {cell.line}: {quote(cell.text, 30)!r} is read as {quote(cell.value, 30)}; {reading}"
        for reading, found in kinds.items()
        for cell in found[:1]
    ]


def are_consecutive(cells: Sequence[ListCell]) -> bool:
    """Whether the cells could be indices."""
    return cells[0].value.is_Integer and all(b.value - a.value == 1 for a, b in itertools.pairwise(cells))


def terms_from_pairs(pairs: Sequence[Sequence[ListCell]], *notes: str) -> CellList:
    """The terms in pairs of an index and a value. The indices must be consecutive."""
    first = pairs[0][0].value
    for position, (index, _) in enumerate(pairs):
        if not first.is_Integer or index.value != first + position:
            raise InvalidInputError(
                f"line {index.line}: expected the index {quote(sp.floor(first) + position, 30)}, "
                f"found {quote(index.value, 30)}; the indices have a gap, or these are not pairs of index and value"
            )
    return CellList([term for _, term in pairs], int(first), notes)


def terms_below_indices(rows: Sequence[Sequence[ListCell]]) -> CellList | None:
    """The terms, if the rows are one of indices and one of terms."""
    if len(rows) != 2 or len(rows[0]) != len(rows[1]) or len(rows[0]) < 3 or not are_consecutive(rows[0]):
        return None
    return terms_from_pairs(
        list(zip(*rows, strict=True)), "the first row is read as the indices, and the second as the terms"
    )
