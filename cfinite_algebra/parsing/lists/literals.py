"""Terms in brackets: the lists, arrays and dictionaries of Python, JSON, R, PARI, Mathematica, Maple and Sage."""

from __future__ import annotations

import itertools
import re
from collections import deque
from typing import NamedTuple

from ...budget import require
from ...errors import InvalidInputError, quote
from .cells import CellList, ListCell, are_consecutive, is_number, read_cell, terms_below_indices, terms_from_pairs
from .lines import ListLine, fields
from .tables import R_POSITION, check_separators

#: The functions that keep the order and the values of their arguments, in lower case.
_CONTAINERS = frozenset(
    {"array", "association", "c", "col", "deque", "dict", "dict_items", "dict_values", "list", "mat", "matrix"}
    | {"index", "ordereddict", "series", "table", "tensor", "tuple", "vec", "vecsmall", "vector"}
)
_CLOSING = {"(": ")", "[": "]", "{": "}", "<|": "|>"}
_ARROWS = (":", "->", "=>", "=")
#: What NumPy says of the type and the size, and what Maple says of the size and the orientation.
_ATTRIBUTES = re.compile(
    r"(?:^|, ?)(?:dtype=[\w.'<>]+|shape=\([0-9, ]+\))"
    r"|(?<=Vector)\[(?:row|column)\]"
)
_MAPLE_SIZE = re.compile(r"(?<=Vector\()[0-9]+, ?(?=[\[{])")
_TOKEN = re.compile(
    r"<<[0-9]+>>|<\||\|>|->|=>|\"[^\",]{0,9000}\"|'[^',]{0,9000}'|(?:[A-Za-z][\w.]{0,30})?[\[({]"
    r"|(?:[^\s\[\](){},;:=\"'|~-]|-(?!>))+|\S"
)
_DEEPEST = 10


class _ListToken(NamedTuple):
    line: int
    text: str


class _List(NamedTuple):
    line: int
    items: list[ListCell | _List]


def is_literal(lines: list[ListLine]) -> bool:
    """Whether the lines start with a bracket that is neither R's position nor a spreadsheet's minus."""
    text = lines[0].text
    return not R_POSITION.match(text) and bool(re.search(r"[\[({<]", text)) and not all(map(is_number, fields(text)))


def read_literal(lines: list[ListLine]) -> CellList:
    """The terms in a list, in a list of pairs, or in a dictionary."""
    tokens = _tokens(lines)
    names = [name for name, sign in itertools.pairwise(tokens) if _is_name(name, sign)]
    notes = [f"line {name.line}: names such as {quote(name.text, 30)} are passed over" for name in names[:1]]
    has_keys = any(token.text in _ARROWS for token in tokens) and not names
    while tokens and tokens[-1].text in (";", ":", "~", ".", ","):  # the end of a statement, or PARI's transposition
        tokens.pop()
    whole = _list(tokens, _ListToken(lines[0].number, ""), depth=0)
    listing = _terms_in(whole, has_keys)
    return listing._replace(notes=[*notes, *listing.notes])


def _terms_in(whole: _List, has_keys: bool) -> CellList:
    """The terms in nested lists. The pairs of a dictionary, which ``has_keys``, may come in any order."""
    while len(whole.items) == 1 and isinstance(whole.items[0], _List):
        whole = whole.items[0]
    if not whole.items:
        raise InvalidInputError("there are no terms to read")
    if all(isinstance(item, ListCell) for item in whole.items):
        return _flat(_cells(whole))
    rows = list(map(_cells, whole.items))
    if all(len(row) == 1 for row in rows):
        return CellList([row[0] for row in rows])
    if all(len(row) == 2 for row in rows):
        pairs = sorted(rows, key=lambda row: row[0].value) if has_keys else rows
        return terms_from_pairs(pairs, "each pair is read as an index and a term")
    if listing := terms_below_indices(rows):
        return listing
    raise _nesting_error(whole.items[-1].line)


def _tokens(lines: list[ListLine]) -> deque[_ListToken]:
    tokens: deque[_ListToken] = deque()
    for line in lines:
        text = _MAPLE_SIZE.sub("", _ATTRIBUTES.sub("", line.text))
        check_separators(ListLine(line.number, text))
        for match in _TOKEN.finditer(text):
            tokens.append(_ListToken(line.number, match[0]))
            require("text", len(tokens), "the length of the list", times=10)
    return tokens


def _list(tokens: deque[_ListToken], opening: _ListToken, depth: int) -> _List:
    """The items up to the bracket that closes ``opening``, which are taken from ``tokens``. A semicolon ends a row."""
    if depth > _DEEPEST:
        raise _nesting_error(opening.line)
    closing = _CLOSING.get(opening.text) or _CLOSING.get(opening.text[-1:])
    rows: list[list[ListCell | _List]] = [[]]
    has_commas = False
    unseparated = None
    while tokens and tokens[0].text != closing:
        rows[-1].append(_entry(tokens, opening, depth))
        if tokens and tokens[0].text == ",":
            has_commas = True
            tokens.popleft()
        elif tokens and tokens[0].text == ";":
            rows.append([])
            tokens.popleft()
        elif tokens and tokens[0].text != closing and tokens[0].line == rows[-1][-1].line:
            unseparated = tokens[0]
    if has_commas and unseparated:
        raise InvalidInputError(f"line {unseparated.line}: a comma is missing before {quote(unseparated.text, 30)!r}")
    if closing and not tokens:
        raise InvalidInputError(f"line {opening.line}: {opening.text!r} is never closed, so the list may be cut off")
    if closing:
        tokens.popleft()
    if len(rows) == 1:
        return _List(opening.line, rows[0])
    return _List(opening.line, [_List(row[0].line, row) for row in rows if row])


def _entry(tokens: deque[_ListToken], opening: _ListToken, depth: int) -> ListCell | _List:
    """An item, or the pair of a key and its value. Outside curly brackets, 1:5 is a range and no such pair."""
    if len(tokens) > 2 and _is_name(tokens[0], tokens[1]):
        tokens.popleft()
        tokens.popleft()
        return _item(tokens, depth)
    key = _item(tokens, depth)
    if len(tokens) < 2 or tokens[0].text not in _ARROWS or (tokens[0].text == ":" and opening.text != "{"):
        return key
    tokens.popleft()
    return _List(key.line, [key, _item(tokens, depth)])


def _is_name(token: _ListToken, following: _ListToken) -> bool:
    """Whether a token only names a value, as in {"terms": [2, 5]} and {"n": 0, "term": 2}."""
    return following.text == ":" and bool(re.match(r"[\"'][^\W\d]", token.text))


def _item(tokens: deque[_ListToken], depth: int) -> ListCell | _List:
    """A number, or a list in brackets."""
    token = tokens.popleft()
    if token.text != "<|" and token.text[-1] not in _CLOSING:
        return read_cell(token.text.strip("\"'") or token.text, token.line)
    function = token.text.rstrip("([{<|")
    if function and function.rpartition(".")[2].lower() not in _CONTAINERS:
        raise InvalidInputError(f"line {token.line}: {function!r} is neither a number nor a known kind of list")
    return _list(tokens, token, depth + 1)


def _cells(row: ListCell | _List) -> list[ListCell]:
    """The numbers in a row. Each may have brackets of its own, as the keys of Maple's tables have."""
    if isinstance(row, ListCell):
        raise _nesting_error(row.line)
    cells = []
    for item in row.items:
        inner = [item] if isinstance(item, ListCell) else _cells(item)
        if len(inner) != 1:
            raise _nesting_error(item.line)
        cells += inner
    return cells


def _flat(cells: list[ListCell]) -> CellList:
    """The terms of a list of numbers. If a column of indices starts its lines, it is a matrix."""
    rows = [list(row) for _, row in itertools.groupby(cells, lambda cell: cell.line)]
    if len(rows) < 3 or len(rows[0]) == 1 or not are_consecutive([row[0] for row in rows]):
        return CellList(cells)
    if all(len(row) == 2 for row in rows):
        return terms_from_pairs(rows, "each line is read as an index and a term")
    return CellList(cells, notes=[f"the {len(rows)} lines are read as one list, and not as a table"])


def _nesting_error(line: int) -> InvalidInputError:
    return InvalidInputError(
        f"line {line}: the brackets hold neither one list of terms nor pairs of an index and a term"
    )
