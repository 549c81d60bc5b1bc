"""The OEIS's JSON: one entry, a list of them, or the older object that has the list under "results"."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import Any

from ...errors import InvalidInputError
from ..records import FormulaLine
from .fields import A_NUMBER, Fields

_STRING = re.compile(r'"(?:[^"\\]|\\.?)*"?')
_SPACE = re.compile(r"\s*")


def read(lines: list[str]) -> Iterator[Fields]:
    """The fields of each entry. Several documents may follow each other."""
    # The decoder tells no positions, so each string is given the number of its line in front.
    text = "\n".join(_with_number(line, number) for number, line in enumerate(lines, 1)).strip(" \t")
    decoder = json.JSONDecoder(object_hook=_with_plain_keys, strict=False)
    position = 0
    while (position := _after_space(text, position)) < len(text):
        try:
            document, position = decoder.raw_decode(text, position)
        except json.JSONDecodeError as error:
            is_cut = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
            cause = "it is cut short" if is_cut else error.msg
            raise InvalidInputError(f"line {error.lineno} is not valid JSON: {cause}") from None
        except (ValueError, RecursionError):
            raise InvalidInputError("its JSON is nested too deeply, or has a number that is too long") from None
        yield from map(_fields, _results(document))


def _with_number(line: str, number: int) -> str:
    return _STRING.sub(lambda string: f'"{number}:{string[0][1:]}', line)


def _with_plain_keys(members: dict[str, Any]) -> dict[str, Any]:
    return {key.partition(":")[2]: value for key, value in members.items()}


def _after_space(text: str, position: int) -> int:
    match = _SPACE.match(text, position)
    assert match
    return match.end()


def _results(document: Any) -> list[dict[str, Any]]:
    if isinstance(document, dict):
        document = document.get("results", [document])
    if document is None:  # a search that found nothing
        return []
    if not isinstance(document, list) or not all(isinstance(result, dict) for result in document):
        raise InvalidInputError("its JSON is neither an entry nor a list of entries")
    return document


def _strings(value: Any) -> list[tuple[int, str]]:
    """The string or the strings of a member, each with the number of its line."""
    found = []
    for string in value if isinstance(value, list) else [value]:
        if isinstance(string, str):
            number, _, text = string.partition(":")
            found.append((int(number), text.strip()))
    return found


def _as_text(value: Any) -> str:
    """A member that is a text, or a list of numbers as some programs save it, with commas between its parts."""
    parts = value if isinstance(value, list) else [] if value is None else [value]
    return ",".join(part.partition(":")[2] if isinstance(part, str) else json.dumps(part) for part in parts)


def _fields(result: dict[str, Any]) -> Fields:
    number = "A" + _as_text(result.get("number")).removeprefix("A").removesuffix(".0").zfill(6)
    names = [FormulaLine(*string, is_name=True) for string in _strings(result.get("name"))]
    formulas = [FormulaLine(*string) for string in _strings(result.get("formula"))]
    return Fields(
        id=number if "number" in result and A_NUMBER.fullmatch(number) else "",
        terms=_as_text(result.get("data")),
        offset=_as_text(result.get("offset")),
        keywords=_as_text(result.get("keyword")),
        links=tuple(text for _, text in _strings(result.get("link"))),
        lines=(*names, *formulas),
    )
