"""Files as people save them, and the terms in them: OEIS b-files and plain lists."""

from __future__ import annotations

import codecs
import itertools
import re
from typing import BinaryIO, NamedTuple

import sympy as sp

from ..budget import allowed, require
from ..errors import InvalidInputError, shown
from .source import plain
from .tokens import NUMBER, number

#: A file may be this many times as long as the ``text`` limit.
FILE_FACTOR = 50

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_VALUE = re.compile(rf"([-+]?)({NUMBER})(?:/([0-9]+))?")
_SEPARATOR = re.compile(r"[\s,;|]+")
_DECIMAL = re.compile(r"\.[0-9]")
_ROUNDED = re.compile(r"\.[0-9]+[eE]")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}(?:[,. ][0-9]{3})+")


def read_text(stream: BinaryIO) -> str:
    """The text of a file, in the encoding that it marks or shows."""
    data = stream.read(FILE_FACTOR * allowed("text") + 1)
    require("text", len(data), "the length of the file", times=FILE_FACTOR)
    encoding = _wide_encoding(data)
    try:
        return data.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError as error:
        if encoding:
            raise InvalidInputError(f"the file is not valid {encoding.upper()}: byte {error.start} is wrong") from None
        return data.decode("cp1252", errors="replace")  # digits are the same in every legacy code page


def _wide_encoding(data: bytes) -> str | None:
    """The kind of UTF-16 or UTF-32 that a mark or an early zero byte shows, if any."""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    if data.startswith(b"\0"):
        return "utf-16-be"
    if b"\0" in data[:4]:
        return "utf-16-le"
    return None


class _NumberedLine(NamedTuple):
    """A line that holds numbers: its number in the file, its text without comments or brackets, and the numbers."""

    line: int
    text: str
    values: list[sp.Rational]


def terms_from_text(text: str) -> tuple[list[sp.Rational], int | None]:
    """The terms in a b-file or a list, and the index of the first if the text gives indices."""
    rows = _rows(text)
    if not rows:
        raise InvalidInputError("there are no terms to read")
    widths = [len(row.values) for row in rows]
    listed = [value for row in rows for value in row.values]
    if len(rows) == 1 or max(widths) == 1:
        return listed, None
    is_continued = all(map(_ends_in_one_comma, rows[:-1]))
    steps = sum(b.values[0] - a.values[0] == 1 for a, b in itertools.pairwise(rows))
    is_counting = 2 * steps >= len(rows)  # the first column looks like indices
    if widths[0] == 2 and (is_counting or not is_continued):
        return _indexed(rows)
    if is_continued and 2 * steps < max(len(rows), 3):
        return listed, None
    is_wrapped = widths[0] > 2 and len(set(widths)) > 1 and not is_counting  # a long list, not a table
    if is_wrapped and not any(_GROUPED.fullmatch(row.text.strip()) for row in rows):
        return listed, None
    row = next(row for row in rows if len(row.values) > 1)
    raise InvalidInputError(
        f"line {row.line} has {len(row.values)} numbers, so the layout is ambiguous: give 'index value' on each line, "
        "one term on each line, or a list whose lines end in commas; use no thousands separators"
    )


def has_decimals(text: str) -> bool:
    """Whether a term in ``text`` is written with a decimal point."""
    return bool(_DECIMAL.search(text)) and any(_DECIMAL.search(row.text) for row in _rows(text))


def _ends_in_one_comma(row: _NumberedLine) -> bool:
    """Whether ``row`` looks like a line of a list that goes on."""
    return row.text.rstrip().endswith(",") and not row.text.endswith(",,")


def _indexed(rows: list[_NumberedLine]) -> tuple[list[sp.Rational], int]:
    """The terms of a b-file, whose indices must be consecutive, and the first index."""
    first = rows[0].values[0]
    for position, row in enumerate(rows):
        if len(row.values) != 2:
            raise InvalidInputError(
                f"line {row.line}: expected an index and a value, found {shown(row.text.strip(), 50)!r}"
            )
        if not first.is_Integer or row.values[0] != first + position:
            raise InvalidInputError(
                f"line {row.line}: expected the index {shown(sp.floor(first) + position, 30)}, "
                f"found {shown(row.values[0], 30)}; the indices have a gap, or two terms share a line"
            )
    return [row.values[1] for row in rows], int(first)


def _rows(text: str) -> list[_NumberedLine]:
    """The lines of ``text`` that hold numbers. Comments and headers are passed over; other words are errors."""
    rows: list[_NumberedLine] = []
    lines = re.split(r"\r\n|[\r\n\x85\u2028]", text.rstrip("\x1a"))
    for line, raw in enumerate(lines, 1):
        body = _body(raw)
        fields = _fields(body)
        if not fields:
            continue
        words = [field for field in fields if not _VALUE.fullmatch(field)]
        if words:
            if not rows and _is_header(fields, words):
                continue
            raise InvalidInputError(f"line {line}: {shown(words[0], 30)!r} is not a number")
        _check_separators(body, line)
        rows.append(_NumberedLine(line, body, [_value(field, line) for field in fields]))
        require("text", len(rows), "the number of lines")
    return rows


def _body(raw: str) -> str:
    """A line without its comment, its closing dots, and its brackets and quotes."""
    if not raw.isascii():
        raw = plain(raw)
    content = raw.partition("#")[0].strip()
    if content.startswith(("%", "//")):
        return ""
    without_dots = re.sub(r"(?:\.\.\.|(?<=[0-9])\.)[\])}]?$", "", content)
    return re.sub(r"[\[\](){}\"']", " ", without_dots)


def _fields(body: str) -> list[str]:
    """What stands between the separators, without the A-number that starts a line of the OEIS's list."""
    fields = [field for field in _SEPARATOR.split(body) if field]
    is_named = len(fields) > 3 and re.fullmatch(r"A[0-9]{6}", fields[0])
    if is_named and all(map(_VALUE.fullmatch, fields[1:])):
        return fields[1:]
    return fields


def _is_header(fields: list[str], words: list[str]) -> bool:
    """Whether a line looks like a title or a header. ``words`` are its fields that are not numbers."""
    if re.match(r"[-+.]?[0-9]", fields[0]):
        return False
    return len(fields) - len(words) <= max(2, len(fields) // 2)


def _check_separators(body: str, line: int) -> None:
    """Raise if a comma may be a thousands separator, or two separators have no term between them."""
    has_padded_group = re.search(r"[0-9],0[0-9]{2}\b", body)
    has_group = re.search(r"[0-9],[0-9]{3}\b", body)
    if has_padded_group or (has_group and re.search(r"[0-9],?\s+[-0-9]", body)):
        raise InvalidInputError(f"line {line} is ambiguous: a comma in it looks like a thousands separator")
    if re.search(r"[0-9]\s*[,;]\s*[,;]\s*[-+0-9]", body):
        raise InvalidInputError(f"line {line}: a term is missing between two separators")


def _value(field: str, line: int) -> sp.Rational:
    """The exact number in ``field``, which matches ``_VALUE``."""
    match = _VALUE.fullmatch(field)
    assert match
    if _ROUNDED.search(field):
        raise InvalidInputError(
            f"line {line}: {shown(field, 30)!r} looks rounded by a spreadsheet; give all its digits"
        )
    sign, above, below = match.groups()
    bottom = number(below) if below else 1
    if bottom == 0:
        raise InvalidInputError(f"line {line}: {shown(field, 30)!r} divides by zero")
    value = number(above) / bottom
    return -value if sign == "-" else value
