"""A user's text: its keyboard form, with the way back to what was written for messages; and the text of a file."""

from __future__ import annotations

import codecs
import itertools
import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import BinaryIO, NoReturn

from ..budget import limit_in_force, require
from ..errors import InvalidInputError, UndefinedTermError, UnsupportedError, quote

_TYPOGRAPHY = str.maketrans(
    {"−": "-", "–": "-", "—": "-", "‐": "-", "‑": "-", "·": "*", "⋅": "*", "×": "*", "∗": "*", "÷": "/", "⁄": "/"}
    | {"≥": ">=", "≤": "<=", "⩾": ">=", "⩽": "<=", "≠": " != ", "∣": "|", "\ufeff": "", "\u200b": ""}
    | {"∞": " oo ", "π": " pi ", "φ": " phi ", "Φ": " Phi ", "ⅈ": " I ", "ⅇ": " exp(1) ", "ℯ": " exp(1) "}
    | {"∑": " Sum", "∏": " Product", "→": "->", "⇒": "=>", "⟹": "=>", "⇔": "<=>", "⟺": "<=>"}
)
_NOT_ASCII = re.compile(r"[^\0-\x7f]+")
_QUOTED_WIDTH = 90
LINE_ENDS = "\n\r\v\f\x85\u2028\u2029"
LINE_BREAK = re.compile(f"\r\n|[{LINE_ENDS}]")


def _placement(character: str) -> str:
    """Unicode's tag for a raised, lowered or fraction character; empty for any other."""
    tag = unicodedata.decomposition(character).partition(" ")[0]
    return tag if tag in ("<super>", "<sub>", "<fraction>") else ""


def _keyboard(characters: str) -> str:
    return unicodedata.normalize("NFKC", characters.translate(_TYPOGRAPHY)).translate(_TYPOGRAPHY)


def _replacements(written: str) -> Iterator[tuple[int, int, str]]:
    """The start, the end and the keyboard form of each piece of ``written`` that is not ASCII."""
    for match in _NOT_ASCII.finditer(written):
        start = match.start()
        for tag, run in itertools.groupby(match[0], _placement):
            characters = "".join(run)
            pieces = [characters] if tag else list(characters)
            for piece in pieces:
                end, form = start + len(piece), _keyboard(piece)
                if tag == "<super>":
                    form = f"^({form})"
                elif tag == "<sub>" and not (form.isdigit() and written[end : end + 1] == "("):  # a₁(n) is a1(n)
                    form = f"_({form})"
                elif tag == "<fraction>" and re.match(r"[0-9^/]", written[start - 1 : start]):
                    form = "\ufffd"  # neither is 1½ 11/2, nor x^½ x^1/2
                yield start, end, form
                start = end


def plain(written: str) -> str:
    """``written`` with typographic minus signs, superscripts and the like in their keyboard forms."""
    pieces, position = [], 0
    for start, end, form in _replacements(written):
        pieces += [written[position:start], form]
        position = end
    return "".join(pieces) + written[position:]


def mask_brackets(text: str) -> str:
    """``text`` with a "#" for each character inside brackets."""
    characters, depth = [], 0
    for character in text:
        depth -= character in ")]}"
        characters.append("#" if depth > 0 else character)
        depth += character in "([{"
    return "".join(characters)


def _quote(text: str) -> str:
    """In quotes, with the backslashes of LaTeX left single."""
    return repr(text).replace("\\\\", "\\")


@dataclass(frozen=True)
class Source:
    """A text, or a part of one. Positions count in ``plain``, which has no two spaces in a row."""

    written: str
    plain: str
    #: For each character of ``plain``, the start and end of what it stands for in ``written``.
    spans: tuple[tuple[int, int], ...]

    @classmethod
    def verbatim(cls, written: str) -> Source:
        """With no character replaced, and all its spaces."""
        require("text", len(written), "the length of the text")
        written = unicodedata.normalize("NFC", written)
        return cls(written, written, tuple(itertools.pairwise(range(len(written) + 1))))

    @classmethod
    def of(cls, written: str) -> Source:
        return cls.verbatim(written).in_keyboard_form()

    def in_keyboard_form(self) -> Source:
        """A verbatim text with its typography replaced, and with one space for each run of blanks."""
        return self.edit(_replacements(self.plain)).substitute(re.compile(r"\s{2,}|[^\S ]"), " ").strip()

    def blank_out(self, pattern: re.Pattern[str]) -> Source:
        """With as many spaces in the place of each match of ``pattern``."""
        return Source(self.written, pattern.sub(lambda match: " " * len(match[0]), self.plain), self.spans)

    def is_line_break(self, position: int) -> bool:
        """Whether the character at ``position`` stands for the end of a line."""
        return bool(LINE_BREAK.search(self.original(position, position + 1)))

    def edit(self, edits: Iterable[tuple[int, int, str]]) -> Source:
        """With each form in the place of the characters from its start to its end. The edits are in order."""
        pieces: list[str] = []
        spans: list[tuple[int, int]] = []
        position = 0
        for start, end, form in edits:
            pieces += [self.plain[position:start], form]
            spans += self.spans[position:start]
            spans += [(self.spans[start][0], self.spans[end - 1][1])] * len(form)
            position = end
        return Source(self.written, "".join(pieces) + self.plain[position:], (*spans, *self.spans[position:]))

    def substitute(self, pattern: re.Pattern[str], template: str) -> Source:
        """As ``pattern.sub(template, ...)``, for a pattern that matches no empty string."""
        return self.edit((*match.span(), match.expand(template)) for match in pattern.finditer(self.plain))

    def part(self, start: int, end: int | None = None) -> Source:
        return Source(self.written, self.plain[start:end], self.spans[start:end])

    def strip(self, trailing: str = "") -> Source:
        """Without spaces at either end, nor any of the characters ``trailing`` at the right one."""
        start = len(self.plain) - len(self.plain.lstrip())
        return self.part(start, len(self.plain.rstrip(" " + trailing)))

    def split(self, pattern: re.Pattern[str]) -> list[Source]:
        """The parts between the matches of ``pattern``."""
        parts, position = [], 0
        for match in pattern.finditer(self.plain):
            parts.append(self.part(position, match.start()).strip())
            position = match.end()
        return [*parts, self.part(position).strip()]

    def original(self, start: int = 0, end: int | None = None) -> str:
        """What was written for the characters from ``start`` to ``end``."""
        spans = self.spans[start:end]
        return self.written[spans[0][0] : spans[-1][1]] if spans else ""

    def quote(self, start: int = 0, end: int | None = None) -> str:
        """The same, in quotes and short enough for a message."""
        return _quote(quote(self.original(start, end)))

    def fail(self, message: str, position: int) -> NoReturn:
        """Refuse the text, and show the place."""
        is_inside = position < len(self.spans)
        column = self.spans[position][0] if is_inside else max((end for _, end in self.spans[-1:]), default=0)
        *above, head = LINE_BREAK.split(self.written[:column])
        line = head + LINE_BREAK.split(self.written[column:])[0]
        where = f"at column {len(head) + 1}" if is_inside else "at the end"
        if LINE_BREAK.search(self.written.strip()):
            where = f"in line {len(above) + 1}, {where}"
        excerpt = line.strip()
        if len(excerpt) > _QUOTED_WIDTH and len(head) > _QUOTED_WIDTH // 2:
            excerpt = "..." + line[len(head) - _QUOTED_WIDTH // 2 :]
        raise InvalidInputError(f"{message} ({where} of {_quote(quote(excerpt, _QUOTED_WIDTH))})")

    @contextmanager
    def quote_in_errors(self, start: int = 0, end: int | None = None) -> Iterator[None]:
        """Add what was written to the errors of code that sees only expressions."""
        try:
            yield
        except (InvalidInputError, UndefinedTermError, UnsupportedError) as error:
            raise type(error)(f"{error}, in {self.quote(start, end)}") from None


# Files as people save them.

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
