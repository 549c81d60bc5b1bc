"""Keeping prose out of formulas: remarks are dropped, and words that would become factors are refused."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from .source import Source
from .tokens import Token, closing
from .vocabulary import A_NUMBER, QUANTITIES, REMARKS, is_word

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
