"""Cutting a line into its signature, its clauses and its formulas."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from .rules import APPLIED_WORDS, FUNCTIONS, LEADS, SHORT_WORDS, SYMBOLS

# Signatures, dates and the marks of a block.

#: A registered contributor, between underscores. Maple's ``_Z-_Z^2`` is none.
USER = r"(?<![\w)}\]*^/])_[^\W\d_](?:[^\W_]|[-.,'’() ]){2,60}_(?!\w)"

_WORD = r"(?:(?![JS]r\.)[A-ZÀ-Þ](?:[^\W\d_]|['-]){1,20}|[A-Z]\.(?:-?[A-Z]\.){0,2}|v[ao]n|de[rnl]?|d[aiu]|l[ae])"
_ADDRESS = r"(?:,? [JS]r\.?| [IV]{2,3})?(?: \([^()]{1,40}(?:\(AT\)|@)[^()]{1,40}\))?"
_PERSON = rf"(?:{USER}|(?!From |Conjecture|Empirical){_WORD}(?: {_WORD}){{1,4}}(?![\w(])){_ADDRESS}"
_PEOPLE = rf"{_PERSON}(?:(?:,? and|,| &) {_PERSON}){{0,3}}"
_DATE = r"(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]{0,6}\.? (?:\d\d?(?:-\d\d?)?,? )?\d{4}"
_DATES = rf"[,.]? ?{_DATE}(?:(?:,? and|,|;) {_DATE}){{0,4}}"
_EDITED = (
    r"\b(?:(?i:offset|formula|typo|index|sign|(?:[a-z]{1,8} ){0,2}conjecture)s? )?"
    r"(?i:corrected|edited|simplified|adapted|adjusted|amended|rewritten|added|modified|proved|extended|fixed|removed)"
    r"(?: [a-z]{1,12}){0,6} by "
)
_CREDIT = re.compile(
    rf"{_EDITED}{_PEOPLE}(?:{_DATES})?"
    r"|\b(?:Corrected|Adapted|Adjusted) (?:for|to) (?:the )?offset(?: \d)?"
    rf"|(?:--? ?|[–—] ?|\b[Ff]rom |\bby |(?<=[\[(])){_PEOPLE}{_DATES}"
    rf"|(?:--? ?|[–—] ?|^From |(?<=\. )|(?<=; )|(?<=[\[(]))(?={USER}){_PEOPLE}(?!')(?:{_DATES})?"
    rf"|(?<=\. )(?:- {_PEOPLE}\.?$|(?:- )?{_PEOPLE}{_DATES})"
    rf"|{USER}{_DATES}"
)
_START = re.compile(r"[(\[](?:start|begin)[)\]]", re.IGNORECASE)
_END = re.compile(r"[(\[]end\.?[)\]]", re.IGNORECASE)
_SIGNS = str.maketrans({"≥": ">=", "≤": "<=", "≠": "!=", "−": "-", "≡": "==", "…": "...", "’": "'"})


@dataclass(frozen=True)
class UnsignedLine:
    """A line in which each signature has become the end of a sentence."""

    text: str
    is_signed: bool
    starts_block: bool
    ends_block: bool

    @property
    def goes_on(self) -> bool:
        """Whether its last sentence reaches into the next line."""
        return self.text.endswith((":", ",", ";", " and", " then")) and not self.ends_block


def remove_signature(text: str) -> UnsignedLine:
    text = " ".join(text.translate(_SIGNS).split())
    text, starts = _START.subn(" . ", text)
    text, ends = _END.subn(" . ", text)
    text, credits = _CREDIT.subn(" . ", text)
    return UnsignedLine(" ".join(text.split()), credits > 0, starts > 0, ends > 0)


# Cutting a line into clauses, at punctuation and at words such as "where" outside all brackets.

_PHRASES = "|".join(re.escape(lead) for lead in sorted(LEADS, key=len, reverse=True) if not lead.isalpha())
_TOKEN = re.compile(
    rf"(?i:(?:[a-z]\.)?g\. ?f\b\.?|(?:{_PHRASES})(?![a-z])|(?:pp?|eqs?|vol|no|thm?)\.(?= ?\d)|resp\.)"
    rf"|{USER}|[^\W\d_]+(?:'s\b)?|\d+(?:\.\d+)?|(?<=[ =*+(-])\.\d+|\.{{2,3}}|:=|[<>=!]=|\S"
)
_OPERATORS = frozenset(["+", "-", "*", "/", "^", "=", ":=", "==", "<", ">", "<=", ">=", "!=", "_", "mod"])
_COMPARISONS = frozenset(["<", ">", "<=", ">=", "!="])
_STRENGTH = ("", ",", ":", ";", ".")


@dataclass(frozen=True)
class TextPiece:
    """A word, a number, a sign, or a pair of brackets with all that is in it."""

    text: str
    start: int
    is_word: bool = False

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    @property
    def is_letter(self) -> bool:
        return len(self.text) == 1 and self.text.isalpha()


@dataclass(frozen=True)
class ProseClause:
    text: str
    #: The strongest punctuation between it and the clause before; "." for the first of a sentence.
    mark: str
    #: The words of ``LEADS`` before it.
    leads: tuple[str, ...] = ()
    #: Whether it is part of a remark in brackets.
    is_aside: bool = False

    def announces(self, *kinds: str) -> bool:
        return any(LEADS[lead] in kinds for lead in self.leads)

    @property
    def words(self) -> str:
        return " ".join((*self.leads, self.text)).strip()


def pieces(text: str) -> list[TextPiece]:
    """The pieces of a text. A bracket that is never closed reaches to the end."""
    found = []
    depth = start = 0
    for match in _TOKEN.finditer(text):
        token = match.group()
        if token in ("(", "[", "{"):
            start = start if depth else match.start()
            depth += 1
        elif not depth:
            found.append(TextPiece(token, match.start(), _is_word(token, text[match.end() : match.end() + 2])))
        elif token in (")", "]", "}"):
            depth -= 1
            if not depth:
                found.append(TextPiece(text[start : match.end()], start))
    if depth:
        found.append(TextPiece(text[start:], start))
    return found


def _is_word(token: str, following: str) -> bool:
    lower = token.lower()
    if lower in LEADS or (token[0] == "_" and len(token) > 1):
        return True
    if not token[0].isalpha() or lower in FUNCTIONS or lower in SYMBOLS:
        return False
    if "." in token:
        return True
    after = (following.lstrip() if lower in APPLIED_WORDS else following)[:1]
    is_applied = after in ("(", "[", "{", "_") or following[:1].isdigit()
    return not is_applied and (len(token) > 2 or lower in SHORT_WORDS)


def is_notation(text: str) -> bool:
    """Whether a text has no words outside its brackets."""
    return bool(text) and not any(piece.is_word for piece in pieces(text))


def sides(text: str) -> list[str]:
    """The members of a chain of equations."""
    members = []
    start = 0
    for piece in pieces(text):
        if piece.text in ("=", ":=", "=="):
            members.append(text[start : piece.start].strip())
            start = piece.end
    return [*members, text[start:].strip()]


def clauses(text: str, is_aside: bool = False) -> Iterator[ProseClause]:
    """The clauses of a line in their order; a remark in brackets follows the clause that it interrupts."""
    row = pieces(text)
    mark = "," if is_aside else "."
    leads: list[str] = []
    held: list[TextPiece] = []
    asides: list[ProseClause] = []
    for index, piece in enumerate([*row, TextPiece(".", len(text))]):
        following = row[index + 1 : index + 3]
        is_remark = not is_aside and _is_remark(piece, held)
        if is_remark:
            asides.extend(clauses(piece.text[1:-1], is_aside=True))
            if held and following and following[0].text in _OPERATORS:
                continue
        elif not _cuts(piece, held, following):
            held.append(piece)
            continue
        ends_leads = piece.text in (".", ";") or (piece.text == "," and leads[-1:] == ["otherwise"] and not mark)
        if held or (leads and ends_leads):
            yield ProseClause(_join_pieces(held), mark, tuple(leads), is_aside)
            mark, leads, held = "", [], []
        yield from (replace(aside, mark=",") if aside.mark == "." else aside for aside in asides)
        asides = []
        if piece.text in _STRENGTH:
            mark = max(mark, piece.text, key=_STRENGTH.index)
        elif not is_remark:
            leads.append(piece.text.lower())


def _join_pieces(held: list[TextPiece]) -> str:
    parts = [piece.text for piece in held[:1]]
    for before, piece in pairwise(held):
        parts.append(piece.text if piece.start == before.end else " " + piece.text)
    return "".join(parts)


def _cuts(piece: TextPiece, held: list[TextPiece], following: list[TextPiece]) -> bool:
    if piece.text == ".":
        is_product = bool(held and following) and held[-1].end == piece.start and following[0].start == piece.end
        return not is_product or following[0].is_word
    if piece.text.lower() in (",", "and") and held and following:
        return not _continues_list(held, following)
    if held and piece.text in ("given", "OR", "AND"):
        return False
    return piece.text in _STRENGTH or piece.text.lower() in LEADS


def _continues_list(held: list[TextPiece], following: list[TextPiece]) -> bool:
    """Whether a comma is one of "n, k >= 0", "n = 1, 2, ..." or "Sum_{k=0..n}, k"."""
    last, first = held[-1], following[0]
    after = following[1].text if len(following) > 1 else "."
    if last.text[0] == "{" and len(held) > 1 and held[-2].text.lower() in ("_", "sum", "product", "prod"):
        return True
    if last.text.isdigit() or last.text == "...":
        goes_on = after in (",", ".", ";", "...", "and", "mod") or after.startswith("(mod")
        return first.text == "..." or (first.text.isdigit() and goes_on)
    is_alone = len(held) == 1 or held[-2].is_word or held[-2].text == ","
    is_variable = after in _COMPARISONS or after in (",", ".", ";", ":") or after.isalpha()
    return last.is_letter and is_alone and first.is_letter and first.text != last.text and is_variable


def _is_remark(piece: TextPiece, held: list[TextPiece]) -> bool:
    """Whether a pair of brackets holds a remark, and not a factor or an argument."""
    if piece.text[0] not in "([" or piece.text[-1] not in ")]":
        return False
    if held and (held[-1].end == piece.start or held[-1].text.lower() in _OPERATORS | FUNCTIONS | APPLIED_WORDS):
        return False
    inner = pieces(piece.text[1:-1])
    if inner and inner[0].text in ("mod", "modulo"):
        return False
    if re.fullmatch(r"\(A\d{6}\)|.[ .,;]*.", piece.text):
        return True
    # After a factor, "[n=0]" is Iverson's bracket.
    relations = _COMPARISONS | {"=", ":="} if piece.text[0] == "(" else frozenset()
    return any(part.is_word or part.text in relations for part in inner)


# Formulas with only a blank between them, where that blank could also be a product within a chain.

_EQUALS = ("=", ":=", "==")
_MOST_SEPARATIONS = 8
#: An initial value that runs into the next equation for the same sequence.
_INITIAL_VALUE = re.compile(
    r"(?<![-+*/^\w])(?<![-+*/^] )(?P<name>[A-Za-z])\((?P<index>-?\d{1,6})\) ?:?= ?-?\d+"
    r"(?= ?(?P=name)\((?P<following>[^()]{1,20})\) ?:?=)"
)


def with_commas(text: str) -> str:
    """A line with the commas that its initial values lack, as in "a(0)=0 a(1)=1 a(n) = a(n-1) + a(n-2)"."""
    ends = [match.end() for match in _INITIAL_VALUE.finditer(text) if not _is_product(match)]
    return ",".join(_cut_at(text, ends))


def _is_product(value: re.Match[str]) -> bool:
    """Whether the number may be a factor of an earlier term, as in the chain "a(2) = 2 a(1) = 4"."""
    if not re.fullmatch(r"-?\d+", value["following"]) or value[0].replace(" ", "").endswith(("=0", "=1")):
        return False
    return int(value["following"]) < int(value["index"])


def separations(formula: str) -> tuple[tuple[str, ...], ...]:
    """The ways to read a chain "A = B C = D" as several equations, "A = B" and "C = D"; the likeliest first."""
    choices = [[*reversed(blanks), None] for blanks in _blanks_by_side(formula) if blanks]
    found = []
    for choice in itertools.islice(itertools.product(*choices), _MOST_SEPARATIONS):
        if ends := [end for end in choice if end is not None]:
            found.append(tuple(part.strip() for part in _cut_at(formula, ends)))
    return tuple(found)


def _cut_at(text: str, ends: list[int]) -> list[str]:
    return [text[start:end] for start, end in itertools.pairwise([0, *ends, len(text)])]


def _blanks_by_side(text: str) -> list[list[int]]:
    """For each side between two equals signs, the places of the blanks that stand between two operands."""
    row = pieces(text)
    signs = [place for place, piece in enumerate(row) if piece.text in _EQUALS]
    return [
        [row[place].end for place in range(left + 1, right - 1) if _is_blank_between_operands(row, place)]
        for left, right in itertools.pairwise(signs)
    ]


def _is_blank_between_operands(row: list[TextPiece], place: int) -> bool:
    """Whether an operand ends at ``place`` and, after a blank, another starts. A sum's limits are no operand."""
    before, after = row[place], row[place + 1]
    if before.end == after.start or before.is_word or after.is_word or after.text.lower() == "mod":
        return False
    if before.text.lower() in FUNCTIONS | APPLIED_WORDS:
        return False
    operator = "".join(piece.text for piece in row[max(place - 4, 0) : place]).lower()
    if re.search(r"(?:sum|prod|product)_?(?:\{.*\}\^)?$", operator) and before.text[0] == "{":
        return False
    ends_operand = before.text[-1].isalnum() or before.text[-1] in ")]}!"
    return ends_operand and (after.text[0].isalnum() or after.text[0] in "([{")
