"""The lines that hold the terms, without the comments, prompts, titles and labels that stand around them."""

from __future__ import annotations

import re
from typing import NamedTuple

from ...budget import require
from ...errors import InvalidInputError, quote
from ..source import plain
from .cells import is_number

_LINE_END = re.compile(r"\r\n|[\r\n\x85\u2028]")
_COMMENT = re.compile(r"#.*|^\s*(?:%(?![0-9]+ ?=)|//|```).*")
#: What notebooks put before R's output, which makes it look like a comment.
_R_OUTPUT_MARK = re.compile(r"^#[#>] +(?=\[[0-9]+\] )")
_FAILED_CELL = re.compile(r"(?:^|[,;\t\"]|[0-9] +)#(?:N/A|DIV/0!|NUM!|REF!|NAME\?|NULL!|VALUE!|ERROR!)|^\"\"$")
#: A ruler, or a cell that is too narrow for its number.
_HASHES = re.compile(r"#{3,}")
_HASHES_IN_ROW = re.compile(r"^[^#]*(?:[,;\t]\"?#{3,}\"?(?:[,;\t]|$)|[0-9] +#{3,}[-#0-9 ]*$)")
#: What programs print for a number that is missing.
_MISSING = re.compile(r"<?NA>?|N/A|NaN|None|null|missing|Indeterminate|-?Inf(?:inity)?", re.IGNORECASE)
_PROMPT = re.compile(r"^\s*(?:>>>|>|\?|sage:|julia>|(?:\([0-9:]{5,8}\) )?gp ?>|In ?\[[0-9]+\]:=?)(?: |$)")
#: Whole lines in which pandas, R and Julia describe a list.
_DESCRIPTION = re.compile(
    r"(?:(?:Name|Length|Freq): [^,]{1,80}, ){0,3}dtype: \w+|\[[0-9]+ rows x [0-9]+ columns\]"
    r"|[0-9]+-element \w+\{.{1,80}\}:"
)
#: Words, such as "Out[1]" or "a[3:6]", and the sign that gives them their value.
_LABEL = re.compile(
    r"\s*(?=[^\W\d]|[%$\"])(?:[^\[({]|\([^)]{0,20}\)|\[[^]]{0,20}\]){1,120}(?::=|=(?!>)|:(?!=)|<-)(?=\s*\S)"
)
_ROW_NAME = re.compile(r"\s*\"?[^\W\d][\w()]{0,30}\"?[\s,;]+")
_OPENING = re.compile(r"\s*(?:[A-Za-z][\w.]{2,20}(?:\[[a-z]+\])?(?=\()|c(?=\())?(?:[\[({]|<\|)[\s\[({]*")
_FIRST_ITEM = re.compile(r"$|[-+]?\.?[0-9]|[\"']|\.\.\.")
_SEPARATORS = re.compile(r"[\s,;|\"']+")

_NUMBER_TYPE = r"(?:[\w.]{1,12}\.)?(?:u?int[0-9]{1,3}|float[0-9]{2,3}|Integer|BigInt|ZZ|f?mpz|mpf|Decimal|S)"
_WRAPPED = re.compile(rf"(?<![\w.]){_NUMBER_TYPE}\('?([-+0-9./eE]+)'?\)")
_FRACTION = re.compile(r"(?<![\w.])(?:\w{1,12}\.)?(?:Fraction|Rational|f?mpq)[(\[](-?[0-9]+), ?([0-9]+)[)\]]")
#: A term with its index, as in "a(3) = 5", "a_3 = 5", "n = 3: 5" and "3 -> 5".
_EQUATION = re.compile(
    r"\s*(?P<name>[^\W\d_]\w{0,20}?(?:\(|\[\[?|_[({]?)|[^\W\d_]|n ?= ?|)(?P<index>-?[0-9]{1,12})[)\]}]{0,2}"
    r"\s*(?::=|=>|->|=|:)\s*(?P<value>[-+]?[0-9.][-+0-9./eE]*)\s*(?:[,;]|$|(?=\s))"
)


class ListLine(NamedTuple):
    """A line and its number in the file."""

    number: int
    text: str

    def __str__(self) -> str:
        return f"line {self.number}, {quote(self.text.strip(), 50)!r},"


def fields(text: str) -> list[str]:
    """What stands between the separators and quotes of a line."""
    return [field for field in _SEPARATORS.split(text) if field]


def data_lines(text: str) -> tuple[list[ListLine], list[ListLine], list[str]]:
    """The lines that hold the terms, the lines of the header above them, and notes on all that is passed over."""
    content, last_hashes = _content(text)
    lines, passed = _without_prompts(content)
    passed += last_hashes
    passed += [line for line in lines if _DESCRIPTION.fullmatch(line.text.strip())]
    numbers = {line.number for line in passed}
    lines = [line for line in lines if line.number not in numbers]
    header: list[ListLine] = []
    for place, line in enumerate(lines):
        if pairs := _equations(line) and _pairs(lines[place:]):
            return pairs, header, _notes_on(passed + header)
        if _starts_with_missing_term(line.text):
            raise InvalidInputError(f"{line} has a cell without a number")
        label = label_of(line.text, is_last=place == len(lines) - 1)
        if label is not None or not _may_be_title(line.text):
            notes = [f"line {line.number}: the label {quote(label.strip(), 50)!r} is passed over"] if label else []
            first = ListLine(line.number, line.text.removeprefix(label or ""))
            return _without_closing_dots([first, *lines[place + 1 :]]), header, _notes_on(passed + header) + notes
        header.append(line)
    cause = f": {header[0]} is not a list of numbers" if header else ""
    raise InvalidInputError(f"there are no terms to read{cause}")


def _starts_with_missing_term(text: str) -> bool:
    """Whether a line holds only terms, of which the first is a mark such as NA."""
    first, *others = fields(text) or [""]
    return bool(_MISSING.fullmatch(first)) and all(is_number(field) or _MISSING.fullmatch(field) for field in others)


def _content(text: str) -> tuple[list[ListLine], list[ListLine]]:
    """The lines that are neither blank nor comments, with their numbers in plain spelling; and any ### below them."""
    lines: list[ListLine] = []
    hashes: list[ListLine] = []
    for line in _joined_at_backslashes(_LINE_END.split(text.rstrip("\x1a"))):
        written = line.text.strip()
        if (_FAILED_CELL.search(written) or _HASHES_IN_ROW.match(written)) and not written.startswith("# "):
            raise InvalidInputError(f"{line} has a cell without a number")
        if _HASHES.fullmatch(written) and lines and is_number(lines[-1].text):
            hashes.append(line)
        content = _COMMENT.sub("", plain(_R_OUTPUT_MARK.sub("", written)), count=1)
        if not fields(content):
            continue
        if hashes:
            raise InvalidInputError(f"{hashes[0]} has a cell without a number")
        lines.append(ListLine(line.number, _FRACTION.sub(r"\1/\2", _WRAPPED.sub(r"\1", content))))
        require("text", len(lines), "the number of lines")
    return lines, hashes


def _joined_at_backslashes(texts: list[str]) -> list[ListLine]:
    """The numbered lines. Mathematica and Maple break a long line, even within a number, with a backslash."""
    lines = []
    held: list[str] = []
    for number, text in enumerate([*texts, ""], 1):
        if text.endswith("\\") and "#" not in text:
            held.append(text[:-1].lstrip())
        else:
            lines.append(ListLine(number - len(held), "".join(held) + text.lstrip()))
            held = []
    return lines


def _without_prompts(lines: list[ListLine]) -> tuple[list[ListLine], list[ListLine]]:
    """The output of a session and its input lines. If there is no output, the input is what was meant."""
    inputs = [line for line in lines if _PROMPT.match(line.text)]
    outputs = [line for line in lines if not _PROMPT.match(line.text)]
    is_continued = any(line.text.rstrip().endswith((",", "[", "(", "{")) for line in inputs)
    if outputs and not is_continued:
        if between := [line for line in inputs if outputs[0].number < line.number < outputs[-1].number]:
            raise InvalidInputError(f"{between[0]} starts a second output; give only one")
        return outputs, inputs
    bare = [ListLine(line.number, _PROMPT.sub("", line.text)) for line in lines]
    return [line for line in bare if line.text], []


def _equations(line: ListLine) -> list[re.Match[str]]:
    """The terms with their indices that make up ``line``; none if it holds anything else."""
    matches = []
    text = line.text.removesuffix("...").rstrip()
    position = 0
    while position < len(text):
        match = _EQUATION.match(text, position)
        if not match:
            return []
        matches.append(match)
        position = match.end()
    return matches


def _pairs(lines: list[ListLine]) -> list[ListLine]:
    """Lines such as "a(3) = 5" as those of a b-file; none if the first is only a title, such as "10:30"."""
    found = [(line, _equations(line)) for line in _without_closing_dots(lines)]
    if sum(len(matches) for _, matches in found[:2]) < 2:
        return []
    name = found[0][1][0]["name"]
    for line, matches in found:
        if not matches or any(match["name"] != name for match in matches):
            raise InvalidInputError(f"{line} does not give a term of the same sequence as line {lines[0].number} does")
    return [ListLine(line.number, f"{match['index']} {match['value']}") for line, matches in found for match in matches]


def label_of(text: str, is_last: bool) -> str | None:
    """What stands before the list on a line, such as "a =" or "Out[1]="; None if no list starts on the line.

    A label with one number, as in "offset: 1", is a title unless the line ``is_last``.
    """
    if _starts_list(text):
        return ""
    if (label := _LABEL.match(text)) and not re.search(r"[0-9],? ?[,;] ?[0-9]", label[0]):  # no label holds terms
        rest = text[label.end() :]
        is_title = len(fields(rest)) == 1 and is_number(rest.strip()) and not is_last
        if fields(rest) and not is_title and _starts_list(rest):
            return label[0]
    if name := _ROW_NAME.match(text):
        rest = text[name.end() :]
        if len(fields(rest)) > 2 and _starts_list(rest):
            return name[0]
    return None


def _starts_list(text: str) -> bool:
    if opening := _OPENING.match(text):
        return bool(_FIRST_ITEM.match(text, opening.end()))
    return all(is_number(field) or field == "..." for field in fields(text.removesuffix("...")))


def _may_be_title(text: str) -> bool:
    """Whether a line starts with a word and is mostly words."""
    found = fields(text)
    if re.match(r"[-+.]?[0-9]|\.\.", found[0]):
        return False
    return sum(map(is_number, found)) <= max(2, len(found) // 2)


def _without_closing_dots(lines: list[ListLine]) -> list[ListLine]:
    """The lines without the dots that say that the sequence goes on after the last of them."""
    *earlier, last = lines
    text = re.sub(r"(?<!\.)\.{3,4}(?= ?[\])}]{0,3}[.;]?$)", "", last.text.rstrip())
    return [*earlier, ListLine(last.number, text)] if fields(text) or not earlier else earlier


def _notes_on(passed: list[ListLine]) -> list[str]:
    """One note for each of the first few lines that are ``passed`` over, and one for the rest."""
    lines = sorted(passed)
    quoted = len(lines) if len(lines) <= 4 else 3
    notes = [f"{line} is passed over" for line in lines[:quoted]]
    if rest := lines[quoted:]:
        notes.append(f"{len(rest)} more of the lines {rest[0].number} to {rest[-1].number} are passed over")
    return notes
