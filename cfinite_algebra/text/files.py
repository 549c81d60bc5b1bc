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
_ROUNDED = re.compile(r"\.[0-9]+[eE]")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}(?:[,. ][0-9]{3})+")


def read_text(stream: BinaryIO) -> str:
    """The text of a file, in the encoding that it marks or shows."""
    data = stream.read(FILE_FACTOR * allowed("text") + 1)
    require("text", len(data), "the length of the file", times=FILE_FACTOR)
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:4]:
        encoding = "utf-16-be" if data[:1] == b"\0" else "utf-16-le"
    try:
        return data.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError as error:
        if encoding:
            raise InvalidInputError(f"the file is not valid {encoding.upper()}: byte {error.start} is wrong") from None
        return data.decode("cp1252", errors="replace")  # digits are the same in every legacy code page


class _Row(NamedTuple):
    line: int
    text: str
    values: list[sp.Rational]


def terms_from_text(text: str) -> tuple[list[sp.Rational], int | None]:
    """The terms in a b-file or a list, and the index of the first if the text gives indices."""
    rows = _rows(text)
    if not rows:
        raise InvalidInputError("there are no terms to read")
    widths = [len(row.values) for row in rows]
    continued = all(row.text.rstrip().endswith(",") and not row.text.endswith(",,") for row in rows[:-1])
    if len(rows) == 1 or max(widths) == 1:
        return [value for row in rows for value in row.values], None
    counting = sum(b.values[0] - a.values[0] == 1 for a, b in itertools.pairwise(rows))
    if widths[0] == 2 and (not continued or 2 * counting >= len(rows)):
        return _indexed(rows)
    if continued and 2 * counting < max(len(rows), 3):
        return [value for row in rows for value in row.values], None
    row = next(row for row in rows if len(row.values) > 1)
    wrapped = widths[0] > 2 and len(set(widths)) > 1 and 2 * counting < len(rows)  # a long list, not a table
    if wrapped and not any(_GROUPED.fullmatch(r.text.strip()) for r in rows):
        return [value for row in rows for value in row.values], None
    raise InvalidInputError(
        f"line {row.line} has {len(row.values)} numbers, so the layout is ambiguous: give 'index value' on each line, "
        "one term on each line, or a list whose lines end in commas; use no thousands separators"
    )


def _indexed(rows: list[_Row]) -> tuple[list[sp.Rational], int]:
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


def _rows(text: str) -> list[_Row]:
    rows: list[_Row] = []
    for line, raw in enumerate(re.split(r"\r\n|[\r\n\x85\u2028]", text.rstrip("\x1a")), 1):
        content = (raw if raw.isascii() else plain(raw)).partition("#")[0].strip()
        body = re.sub(r"[\[\](){}\"']", " ", re.sub(r"(?:\.\.\.|(?<=[0-9])\.)[\])}]?$", "", content))
        fields = [field for field in _SEPARATOR.split(body) if field]
        if not fields or content.startswith(("%", "//")):
            continue
        if re.fullmatch(r"A[0-9]{6}", fields[0]) and len(fields) > 3 and all(map(_VALUE.fullmatch, fields[1:])):
            fields = fields[1:]  # a line of the OEIS's list of all sequences
        bad = next((field for field in fields if not _VALUE.fullmatch(field)), None)
        if bad is not None:
            numbers = sum(1 for field in fields if _VALUE.fullmatch(field))
            if not rows and not re.match(r"[-+.]?[0-9]", fields[0]) and numbers <= max(2, len(fields) // 2):
                continue  # a title or a header
            raise InvalidInputError(f"line {line}: {shown(bad, 30)!r} is not a number")
        if re.search(r"[0-9],0[0-9]{2}\b", body) or (
            re.search(r"[0-9],[0-9]{3}\b", body) and re.search(r"[0-9],?\s+[-0-9]", body)
        ):
            raise InvalidInputError(f"line {line} is ambiguous: a comma in it looks like a thousands separator")
        if re.search(r"[0-9]\s*[,;]\s*[,;]\s*[-+0-9]", body):
            raise InvalidInputError(f"line {line}: a term is missing between two separators")
        rows.append(_Row(line, body, [_value(field, line) for field in fields]))
        require("text", len(rows), "the number of lines")
    return rows


def _value(field: str, line: int) -> sp.Rational:
    match = _VALUE.fullmatch(field)
    assert match
    if _ROUNDED.search(field):
        raise InvalidInputError(
            f"line {line}: {shown(field, 30)!r} looks rounded by a spreadsheet; give all its digits"
        )
    bottom = number(match[3]) if match[3] else 1
    if bottom == 0:
        raise InvalidInputError(f"line {line}: {shown(field, 30)!r} divides by zero")
    return (-1 if match[1] == "-" else 1) * number(match[2]) / bottom
