"""Files as people save them. ``lists`` reads the terms in them."""

from __future__ import annotations

import codecs
from typing import BinaryIO

from ..budget import limit_in_force, require
from ..errors import InvalidInputError

#: A file may be this many times as long as the ``text`` limit.
FILE_FACTOR = 50

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(stream: BinaryIO) -> str:
    """The text of a file, in the encoding that it marks or shows."""
    data = stream.read(FILE_FACTOR * limit_in_force("text") + 1)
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
