"""Terms in rows and columns: b-files, plain lists, spreadsheets, and the prints of pandas and R."""

from __future__ import annotations

import itertools
import re
from typing import NamedTuple

from ...errors import InvalidInputError, quote
from .cells import CellList, ListCell, are_consecutive, read_cell, terms_below_indices, terms_from_pairs
from .lines import ListLine, fields, label_of

#: R starts each line of a vector with the position of its first element, and each row of a matrix with its number.
R_POSITION = re.compile(r"\s*\[([0-9]{1,9})(,?)\]\s+(?=[-\"0-9A-Z])")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}(?:[,. ][0-9]{3})+")


class _TableRow(NamedTuple):
    line: ListLine
    cells: list[ListCell]

    @classmethod
    def of(cls, line: ListLine) -> _TableRow:
        cells = [read_cell(field, line.number) for field in fields(line.text)]
        if not cells:
            raise InvalidInputError(f"there are no terms to read on line {line.number}")
        check_separators(line)
        _check_one_separator(line)
        return cls(line, cells)

    @property
    def ends_in_one_comma(self) -> bool:
        """Whether it looks like a line of a list that goes on."""
        text = self.line.text.rstrip()
        return text.endswith(",") and not text.endswith(",,")


def read_table(lines: list[ListLine], header: list[ListLine]) -> CellList:
    """The terms in lines without brackets, below the lines of the ``header``."""
    if R_POSITION.match(lines[0].text):
        return _printed_by_r(lines)
    if listing := _two_named_rows(lines):
        return listing
    rows = list(map(_TableRow.of, lines))
    _check_last_column(rows, header)
    if _is_wide_frame(rows):
        listing = _layout([_TableRow(line, cells[1:]) for line, cells in rows[1:]])
        note = f"{lines[0]} is read as the names of the columns, and the first number of each row as its label"
        return listing._replace(notes=[note, *listing.notes])
    if _has_numbered_columns(rows):
        listing = _frame(rows[1:]) or _layout(rows[1:])
        return listing._replace(notes=[f"{lines[0]} is read as the names of the columns", *listing.notes])
    has_unnamed_column = any(len(fields(line.text)) == 2 for line in header[-1:])
    return (has_unnamed_column and _frame(rows)) or _layout(rows)


def _printed_by_r(lines: list[ListLine]) -> CellList:
    """The terms in R's print of a vector or a matrix, or in its prints of one number after another."""
    rows, positions = [], []
    for line in lines:
        match = R_POSITION.match(line.text)
        if not match:
            raise InvalidInputError(f"{line} does not start with a position, as R's lines before it do")
        rows.append(_TableRow.of(ListLine(line.number, line.text[match.end() :])))
        positions.append(int(match[1]))
    is_matrix = lines[0].text.partition("]")[0].endswith(",")
    note = "the numbers in square brackets are read as R's positions, and neither as terms nor as their indices"
    if set(positions) != {1} or any(len(row.cells) > 1 for row in rows):
        counts = (1 if is_matrix else len(row.cells) for row in rows)
        for row, found, expected in zip(rows, positions, itertools.accumulate(counts, initial=1), strict=False):
            if found != expected:
                raise InvalidInputError(f"line {row.line.number}: expected R's position {expected}, found {found}")
    listing = _layout(rows) if is_matrix else CellList([cell for row in rows for cell in row.cells])
    return listing._replace(notes=[note, *listing.notes])


def _two_named_rows(lines: list[ListLine]) -> CellList | None:
    """The terms of a spreadsheet with the rows "n, 0, 1, ..." and "a(n), 2, 5, ...". The first has lost its name."""
    label = label_of(lines[1].text, is_last=True) if len(lines) == 2 else None
    if not label:
        return None
    terms = ListLine(lines[1].number, lines[1].text.removeprefix(label))
    return terms_below_indices([_TableRow.of(lines[0]).cells, _TableRow.of(terms).cells])


def _has_numbered_columns(rows: list[_TableRow]) -> bool:
    """Whether the first row is the 0, 1, ... with which pandas heads unnamed columns, beside its labels of rows."""
    names = [cell.text for cell in rows[0].cells]
    if len(rows) < 4 or names not in (["0"], ["0", "1"]):
        return False
    is_rectangular = all(len(row.cells) == len(names) + 1 for row in rows[1:])
    return is_rectangular and are_consecutive([row.cells[0] for row in rows[1:]])


def _is_wide_frame(rows: list[_TableRow]) -> bool:
    """Whether the first row numbers three or more columns, and each other row has a label besides, as in pandas."""
    names, *others = rows
    if len(names.cells) < 3 or not others or any(len(row.cells) != len(names.cells) + 1 for row in others):
        return False
    has_empty_corner = names.line.text.lstrip('"').startswith((",", ";"))
    counts_from_zero = names.cells[0].value == others[0].cells[0].value == 0
    return are_consecutive(names.cells) and (has_empty_corner or counts_from_zero)


def _check_last_column(rows: list[_TableRow], header: list[ListLine]) -> None:
    """Raise if the rows hold only indices, beside a column that is empty."""
    body = rows[1:]  # the first may hold the names of the columns
    if len(body) < 2 or len({len(row.cells) for row in body}) > 1:
        return
    ends_in_separator = all(row.line.text.rstrip('" ').endswith((",", ";")) for row in body)
    has_more_names = any(line.text.count("\t") >= len(body[0].cells) for line in header[-1:])
    columns = zip(*(row.cells for row in body), strict=True)
    if (ends_in_separator or has_more_names) and all(map(are_consecutive, columns)):
        raise InvalidInputError(f"{body[0].line} and the lines around it have indices, but an empty column of terms")


def _frame(rows: list[_TableRow]) -> CellList | None:
    """The terms, if the rows are those of a data frame: a label that counts, an index and a value."""
    if any(len(row.cells) != 3 for row in rows) or not are_consecutive([row.cells[0] for row in rows]):
        return None
    if not are_consecutive([row.cells[1] for row in rows]):
        return None
    note = "the three columns are read as the number of the row, the index and the term"
    return terms_from_pairs([row.cells[1:] for row in rows], note)


def _layout(rows: list[_TableRow]) -> CellList:
    """The terms in one row, one column, two columns, two rows, or a list that runs over several lines."""
    widths = [len(row.cells) for row in rows]
    cells = [cell for row in rows for cell in row.cells]
    if len(rows) == 1:
        return CellList(cells)
    if max(widths) == 1:
        return _column(rows)
    is_continued = all(row.ends_in_one_comma for row in rows[:-1])
    steps = sum(b.cells[0].value - a.cells[0].value == 1 for a, b in itertools.pairwise(rows))
    is_counting = 2 * steps >= len(rows)  # the first column looks like indices
    if widths[0] == 2 and (is_counting or not is_continued):
        return _two_columns(rows)
    if is_continued and 2 * steps < max(len(rows), 3):
        return CellList(cells)
    if listing := terms_below_indices([row.cells for row in rows]):
        return listing
    is_wrapped = widths[0] > 2 and len(set(widths)) > 1 and not is_counting  # a long list, not a table
    if is_wrapped and not any(_GROUPED.fullmatch(row.line.text.strip()) for row in rows):
        return CellList(cells, notes=[f"the {len(rows)} lines are read as one list, and not as a table"])
    row = next(row for row in rows if len(row.cells) > 1)
    raise InvalidInputError(
        f"line {row.line.number} has {len(row.cells)} numbers, so the layout is ambiguous: give 'index value' on each "
        "line, one term on each line, or a list whose lines end in commas; use no thousands separators"
    )


def _column(rows: list[_TableRow]) -> CellList:
    """The terms of one column. A line without a term may be an empty cell, unless the spacing is even."""
    cells = [row.cells[0] for row in rows]
    spacing = min(b.line - a.line for a, b in itertools.pairwise(cells))
    gaps = [a.line + 1 for a, b in itertools.pairwise(cells) if b.line - a.line > spacing]
    notes = [f"line {line} has no term; the terms before and after it are read as consecutive" for line in gaps[:1]]
    return CellList(cells, notes=notes)


def _two_columns(rows: list[_TableRow]) -> CellList:
    """The terms of a b-file."""
    for line, cells in rows:
        if len(cells) != 2:
            raise InvalidInputError(
                f"line {line.number}: expected an index and a value, found {quote(line.text.strip(), 50)!r}"
            )
    may_be_decimals = all(re.fullmatch(r"\"?-?[0-9]+,[0-9]+\"?", row.line.text.strip()) for row in rows)
    notes = [f"{rows[0].line} is read as an index and a term, and its comma as no decimal comma"]
    return terms_from_pairs([row.cells for row in rows], *(notes if may_be_decimals else []))


def check_separators(line: ListLine) -> None:
    """Raise if a line may have thousands separators, or two separators have no term between them."""
    has_padded_group = re.search(r"[0-9],0[0-9]{2}\b", line.text)
    has_group = re.search(r"[0-9],[0-9]{3}\b", line.text)
    if has_padded_group or (has_group and re.search(r"[0-9],?\s+[-0-9]", line.text)):
        raise InvalidInputError(f"line {line.number} is ambiguous: a comma in it looks like a thousands separator")
    if re.search(r"[0-9](?: 0[0-9]{2}|'[0-9]{3})\b", line.text):
        raise InvalidInputError(f"line {line.number} is ambiguous: it seems to have a thousands separator")
    if re.search(r"[0-9][\"')]?(?: *[,;][\"' ]*[,;][\"',; ]*|\t\t+(?=\S+\t))[-+(0-9]", line.text):
        raise InvalidInputError(f"line {line.number}: a term is missing between two separators")


def _check_one_separator(line: ListLine) -> None:
    """Raise if a line has two kinds of separator, one of which may join pairs or the parts of a number."""
    quoted = re.findall(r"\"[-+0-9]+,[0-9,]+\"", line.text)
    between = re.findall(r"(?<=[^\s,;|])[\s,;|]+(?=[^\s,;|])", line.text.strip(" ,;|\t"))
    kinds = {separator.strip() or " " for separator in between}
    alternates = len(between) > 3 and set(between[::2]) == {","} and set(between[1::2]) == {", "}
    if len(kinds) > 1 or alternates or (quoted and len(between) > quoted[0].count(",")):
        raise InvalidInputError(
            f"line {line.number} is ambiguous: its separators differ, so it may hold pairs, decimal commas or "
            "thousands separators; use one separator, and write 1.5 for 1,5 and 1000 for 1,000"
        )
