"""Integers on the command line, which may be formulas such as 10^9+7."""

from __future__ import annotations

from ..errors import InvalidInputError, quote
from ..parsing.parser import parse


def integer_argument(written: str, role: str) -> int:
    value = parse(written, {})
    if not value.is_Integer:
        raise InvalidInputError(f"{role} needs an integer, not {quote(written.strip())!r}")
    return int(value)
