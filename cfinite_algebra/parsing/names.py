"""Telling the names of a text apart: terms with a subscript, words of prose, and symbols."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from ..errors import quote
from .source import Source
from .tokens import Token, closing
from .vocabulary import (
    A_NUMBER,
    FUNCTIONS,
    GREEK,
    INDEX_LETTERS,
    LOOKALIKES,
    QUANTITIES,
    REMARKS,
    constant,
    is_function,
    is_standard_function,
    is_word,
)

# Subscripts: that of a sequence becomes an index in brackets, and any other stays part of a name.

_BARE_INDEX = re.compile(r"(?P<number>[0-9]*)(?P<name>[^\W\d_]\w*)?")


def undefined_message(name: str) -> str:
    """The message for a term of an unknown sequence, or for a function that is not supported."""
    if is_standard_function(name) and name not in FUNCTIONS:
        return f"the function {quote(name)} is not supported"
    return f"the sequence {quote(name)} is undefined; define it with --let"


def with_indices(
    source: Source, found: Sequence[Token], sequences: Collection[str], symbols: Collection[str]
) -> list[Token]:
    """``found`` with F_2k and F_{2k} turned into F(2k), and x_{1} into x_1. The names ``symbols`` stay whole."""
    result: list[Token] = []
    position = 0
    while position < len(found):
        token, last = found[position], position
        if token.kind != "name" or "_" not in token.text or token.text in sequences or token.text in symbols:
            replacement = [token]
        elif token.text.endswith("_") and found[position + 1].text == "(":
            last = closing(found, position + 1)
            replacement = _bracketed_index(source, found[position : last + 1], sequences, symbols)
        elif token.text[-1].isdigit() and found[position + 1].text == "(" and found[position + 1].attached:
            replacement = [token]  # F_2(n) is a term of another sequence
        else:
            replacement = _bare_index(source, token, sequences, symbols)
        if len(replacement) > 1:
            _refuse_argument(source, found, position, last, sequences)
        result += replacement
        position = last + 1
    return result


def _bracketed_index(
    source: Source, group: Sequence[Token], sequences: Collection[str], symbols: Collection[str]
) -> list[Token]:
    """The tokens for a name, an underscore and a bracket."""
    head, inside = group[0], group[2:-1]
    stem = head.text[:-1]
    if len(inside) == 1 and inside[0].text.isalnum():
        lowered = inside[0].kind == "number" and "_" not in source.original(head.start, head.end)
        name = (stem if lowered else head.text) + inside[0].text  # x₁ is x1
        if stem not in sequences or name in symbols:
            return [head._replace(text=name, end=group[-1].end)]
    if stem not in sequences and is_standard_function(stem):
        source.fail(f"the function {quote(stem)} is not supported with a subscript", head.start)
    if stem not in sequences:
        source.fail(f"{source.quote(head.start, group[-1].end)} is a term, but {undefined_message(stem)}", head.start)
    return [head._replace(text=stem), *with_indices(source, group[1:], sequences, symbols)]


def _bare_index(source: Source, token: Token, sequences: Collection[str], symbols: Collection[str]) -> list[Token]:
    """The tokens for a name with an underscore inside it."""
    stem, _, subscript = token.text.rpartition("_")
    if stem not in sequences:
        stem, _, subscript = token.text.partition("_")
    if stem not in sequences:
        return [token]
    index = _BARE_INDEX.fullmatch(subscript)
    if not subscript or not index:
        source.fail(f"{source.quote(token.start, token.end)} needs an index after the '_'", token.start)
    name = index["name"] or ""
    if len(name) > 1 and name not in symbols:
        if is_word(subscript) and not set(subscript) <= INDEX_LETTERS - {"i"}:
            return [token]  # a label, as in L_max
        source.fail(
            f"where does the subscript of {source.quote(token.start, token.end)} end? Put it in braces", token.start
        )
    parts = [token._replace(kind=kind, text=text) for kind, text in index.groupdict().items() if text]
    opening, end = (token._replace(kind="sign", text=sign, attached=True) for sign in "()")
    return [token._replace(text=stem), opening, *parts, end]


def _refuse_argument(source: Source, found: Sequence[Token], first: int, last: int, sequences: Collection[str]) -> None:
    """Refuse F_n(x), a polynomial in print. A bracket there is a factor only if it holds an index or a term."""
    if last + 1 == len(found) or found[last + 1].text != "(" or not found[last + 1].attached:
        return
    end = closing(found, last + 1)
    stems = {token.text.partition("_")[0] for token in found[last + 2 : end]}
    if not any(stem in INDEX_LETTERS or stem in sequences for stem in stems):
        written = source.quote(found[first].start, found[end].end)
        source.fail(f"{written} is ambiguous; write a '*' before the bracket for a product", found[first].start)


# Keeping prose out of formulas: remarks are dropped, and words that would become factors are refused.

# Only a remark that cannot change the meaning is dropped: "(n even)" and "(mod 5)" would.
_HARMLESS = rf"(?:{'|'.join(sorted(REMARKS))}|(?:see |cf\.? )?{A_NUMBER})\.?"
_REMARK = re.compile(
    rf"(?<=[\w)\]}}.])(?: |(?<![^\W\d]))(?P<remark>\({_HARMLESS}\)|\[{_HARMLESS}\])(?= ?(?:$|[,;.=]|for |with ))",
    re.IGNORECASE,
)


def without_remarks(source: Source) -> tuple[Source, list[str]]:
    """``source`` without remarks such as "(conjectured)" at the end of a clause, and a note on each."""
    remarks = _REMARK.finditer(source.plain)
    notes = [f"ignored the remark {source.quote(*match.span('remark'))}" for match in remarks]
    return source.substitute(_REMARK, ""), notes


def refuse_prose(source: Source, found: Sequence[Token], known: Collection[str], stop_words: Collection[str]) -> None:
    """Refuse a word that is a factor only by standing next to something. The names ``known`` are no words.

    One word may do so if it names a quantity, or if it stands between signs elsewhere in the text. Two never may.
    """
    names = [place for place, token in enumerate(found) if _is_operand(token, stop_words) and token.kind == "name"]
    words = [place for place in names if is_word(found[place].text) and found[place].text not in known]
    places = set(words)
    factors = {}
    for place in words:
        token = found[place]
        if place + 1 in places:
            written = source.quote(token.start, found[place + 1].end)
            source.fail(f"the words {written} are no product; remove them, or write a '*' between them", token.start)
        if token.text.lower() in REMARKS:
            source.fail(f"the remark {source.quote(token.start, token.end)} is no formula; remove it", token.start)
        first, last = _phrase(found, place, places)
        if _follows_operand(found, first, stop_words) or _precedes_operand(found, last, stop_words):
            factors[place] = first, last
    calls = {place for place in words if found[place + 1].text == "("}
    parameters = {found[place].text for place in places - factors.keys() - calls}
    uncalled = {found[place].text for place in places - calls}
    for place, (first, last) in factors.items():
        name = found[place].text
        if name in uncalled and name not in parameters and name.lower() not in QUANTITIES:
            written = source.quote(found[first].start, found[last].end)
            source.fail(f"{written} would be a factor; remove it, or write a '*' beside it", found[first].start)


def _phrase(found: Sequence[Token], place: int, words: Collection[int]) -> tuple[int, int]:
    """The ends of a bracket that the word at ``place`` opens, if it reads as a remark; else the word itself."""
    opening = place - 1
    if opening < 0 or found[opening].text != "(":
        return place, place
    if opening and found[opening].attached and found[opening - 1].kind == "name":  # an argument
        return place, place
    end = closing(found, opening)
    for inner in range(place, end):
        token = found[inner]
        if token.text in (",", ".", ":", ";"):
            break
        if inner not in words and not (token.text in ("-", "/") and token.attached):
            return place, place
    return opening, end


def _is_operand(token: Token, stop_words: Collection[str]) -> bool:
    return token.kind in ("name", "number") and token.text.lower() not in stop_words


def _follows_operand(found: Sequence[Token], place: int, stop_words: Collection[str]) -> bool:
    if place == 0:
        return False
    before, token = found[place - 1], found[place]
    if before.kind == "number" and token.kind == "name" and token.attached:  # a coefficient, as in 2size
        return False
    return before.text == ")" or _is_operand(before, stop_words)


def _precedes_operand(found: Sequence[Token], place: int, stop_words: Collection[str]) -> bool:
    return found[place + 1].text == "(" or _is_operand(found[place + 1], stop_words)


# Names that would become constants by mistake, such as a_k, Fk, jx and sinx.
#
# They are judged once the whole text is read, since only then is it known which symbols are indices.

#: A longer name is not searched for the pieces that it might be glued from.
_LONGEST = 20


@dataclass(frozen=True)
class NamesInUse:
    """The names in use in one text."""

    sequences: Collection[str]
    symbols: Collection[str]
    #: Summation variables, and the symbols in limits and in the indices of terms.
    indices: Collection[str]
    #: Whether the text is an identity, in which any symbol varies and the letters i to n are indices.
    identity: bool

    def objection(self, name: str) -> str | None:
        """Why ``name`` cannot be a new symbol, if it cannot."""
        stem, _, subscript = name.partition("_")
        if any(map(self._holds_index, subscript.split("_"))):
            if stem in self.sequences:
                return f"where does the subscript of {quote(name)!r} end? Put it in braces"
            return f"{quote(name)!r} is a term, but {undefined_message(stem)}"
        pieces = self.pieces(stem)
        if not pieces or stem.lower() in QUANTITIES:
            return None
        if subscript and not any(self._is_callable(piece) or piece in self.indices for piece in pieces):
            return None
        return f"{quote(name)} would be one new symbol; write {self.likely_formula(pieces)}{name[len(stem) :]}"

    def doubt(self, name: str) -> str | None:
        """A note on a symbol that may have been meant as something else."""
        stem = name.rstrip("0123456789")
        if stem in self.sequences:
            return f"{quote(name)} is read as a symbol; write {quote(stem)}({quote(name[len(stem) :])}) for the term"
        pieces = self.pieces(name)
        if pieces and is_function(pieces[0]) and pieces[-1] in self.indices:
            return f"{name} is read as one symbol, not as {self.likely_formula(pieces)}"
        unspeakable = re.fullmatch("[^aeiouAEIOU0-9_]{3,4}", name) and name not in QUANTITIES
        if unspeakable and any(letter in self.indices for letter in name):
            return f"{name} is read as one symbol, not as {'*'.join(name)}"
        return None

    def _holds_index(self, subscript: str) -> bool:
        letters = re.sub("[0-9]", "", subscript)
        if self._varies(subscript) or self._varies(letters):
            return True
        if letters in ("in", "on") or letters.lower() in QUANTITIES:
            return False
        return any(map(self._varies, self.pieces(letters)))

    def _varies(self, name: str) -> bool:
        return name in self.indices or (self.identity and (name in INDEX_LETTERS or name in self.symbols))

    def _is_callable(self, name: str) -> bool:
        return name in self.sequences or is_function(name)

    def pieces(self, name: str) -> list[str]:
        """The names and numbers that ``name`` seems glued from; none if it seems to be one name."""
        if len(name) > _LONGEST or name.lower() in GREEK or constant(name) is not None:
            return []
        stem = name.rstrip("0123456789")
        if stem != name and not is_function(stem) and not self.pieces(stem):  # a numbered parameter
            return []
        if known := self._known_pieces(name):
            return known
        letters = re.sub("[0-9]", "", name)
        if len(letters) == 2 and (set(letters) <= INDEX_LETTERS or any(c in self.indices for c in letters)):
            return re.findall(r"[0-9]+|.", name)
        return []

    def _known_pieces(self, name: str) -> list[str]:
        """A way to cut all of ``name`` into two or more pieces that have a meaning, if there is one."""
        cuts: dict[int, list[str]] = {0: []}
        for end in range(1, len(name) + 1):
            for start, before in list(cuts.items()):
                piece = name[start:end]
                if piece != name and self._fits(piece, before):
                    cuts[end] = [*before, piece]
                    break
        pieces = cuts.get(len(name), [])
        return [] if pieces and self._is_callable(pieces[-1]) and len(pieces[-1]) > 1 else pieces

    def _fits(self, piece: str, before: list[str]) -> bool:
        """Whether ``piece`` has a meaning after the pieces ``before``."""
        if piece in self.symbols or piece in GREEK or piece in ("pi", "Pi", "phi", "I") or self._is_callable(piece):
            return True
        if piece.isdigit():
            return bool(before)
        if any(map(is_function, before[-2:])) and (is_function(before[-1]) or before[-1].isdigit()):
            return len(piece) == 1
        return piece in INDEX_LETTERS and bool(before) and (before[-1] in self.sequences or before[-1].isdigit())

    def likely_formula(self, pieces: list[str]) -> str:
        """The formula that ``pieces`` most likely stand for."""
        head, *rest = pieces
        if not rest:
            return head
        return (
            f"{head}({self.likely_formula(rest)})" if self._is_callable(head) else f"{head}*{self.likely_formula(rest)}"
        )


def lookalike_note(name: str) -> str:
    """The note on a letter that is a constant in print."""
    return f"{name} is read as a symbol; write {LOOKALIKES[name]}"
