"""The words and bars of a statement, as the signs that the grammar of ``statements`` reads."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

from .conditions import RELATIONS
from .limits import limit_sign
from .source import Source
from .tokens import Token, closing, depths, synthetic_tokens

#: The signs, each with the phrases that stand for it.
_SPELLINGS = {
    "<=>": "iff; if and only if; is equivalent to; exactly when",
    "=>": "implies; only if",
    "if": "if",
    "then": "then; , then",
    "not": "not",
    "divides": "divides",
    "not divides": "does not divide; ∤",
    "multiple": "is divisible by; is a multiple of",
    "not multiple": "is not divisible by; is not a multiple of",
    "square": "is a square; is a perfect square",
    "not square": "is not a square; is not a perfect square; is never a square; is never a perfect square",
    "coprime": "is coprime to; is prime to; is relatively prime to",
    "not coprime": "is not coprime to",
    "are coprime": "are coprime; are relatively prime",
    "not is": "is not; is never",
    "≡": "is congruent to",
    "≢": "is not congruent to",
    "modulo": "modulo",
    "->": "tends to; converges to; approaches",
}
PHRASES = {tuple(phrase.split()): sign for sign, phrases in _SPELLINGS.items() for phrase in phrases.split("; ")}
_OPERATORS = ("+", "*", "/", "^", "**", "=")
_LONGEST = max(map(len, PHRASES))
#: What stands only in a statement, and never in a formula outside its brackets.
STATEMENT_SIGNS = frozenset([*_SPELLINGS, *RELATIONS, "and", "&", "or", "is", "in", "even", "odd"])


def phrase_at(words: Sequence[str], place: int) -> tuple[str, ...]:
    """The longest phrase that starts at ``place``; nothing if none does."""
    candidates = (tuple(words[place : place + length]) for length in range(_LONGEST, 0, -1))
    return next((candidate for candidate in candidates if candidate in PHRASES), ())


def with_statement_signs(source: Source, found: Sequence[Token], sequences: Collection[str]) -> list[Token]:
    """``found`` with a sign for each phrase, for "(mod m)", and for each bar that means "divides"."""
    signed = _with_approach(source, _with_moduli(source, list(_with_phrases(found, sequences))))
    for bars in _bars_by_formula(signed):
        if len(bars) % 2:
            place = _dividing_bar(source, signed, bars)
            signed[place] = signed[place]._replace(text="divides")
    return signed


def _with_phrases(found: Sequence[Token], sequences: Collection[str]) -> Iterator[Token]:
    words = [token.text.lower() for token in found]
    place = 0
    while place < len(found):
        token = found[place]
        phrase = () if token.text in sequences or _is_operand(found, place) else phrase_at(words, place)
        place += len(phrase) or 1
        yield token._replace(kind="sign", text=PHRASES[phrase], end=found[place - 1].end) if phrase else token


def _is_operand(found: Sequence[Token], place: int) -> bool:
    """Whether a name stands next to an operator, as in 2*iff, so that it can only be a symbol."""
    before = found[place - 1].text if place else ""
    after = found[place + 1].text if place + 1 < len(found) else ""
    return found[place].kind == "name" and (before in _OPERATORS or before == "-" or after in _OPERATORS)


def _with_moduli(source: Source, found: list[Token]) -> list[Token]:
    """``found`` with "modulo (m)" for "(mod m)". A bare "mod" may be a remainder, unless the text has a "≡"."""
    is_congruence = any(source.plain[token.start : token.end] == "==" or token.text in ("≡", "≢") for token in found)
    result = list(found)
    for place, token in enumerate(found):
        if token.text not in ("mod", "modulo") or _has_two_arguments(found, place):
            continue
        sign = token._replace(kind="sign", text="modulo")
        if found[place - 1].text == "(":
            result[place - 1 : place + 1] = sign, found[place - 1]
        elif is_congruence:
            result[place] = sign
    return result


def _has_two_arguments(found: Sequence[Token], place: int) -> bool:
    if found[place + 1].text != "(":
        return False
    inside = found[place + 2 : closing(found, place + 1)]
    return any(token.text == "," and not depth for token, depth in zip(inside, depths(inside), strict=True))


def _with_approach(source: Source, found: list[Token]) -> list[Token]:
    """``found`` with the tokens of lim (f) = c, if all of it is "f -> c" or "f -> c as n -> oo"."""
    texts = [token.text for token in found]
    if "->" not in texts:
        return found
    arrow = texts.index("->")
    end = texts.index("as") if "as" in texts[arrow:] else len(found) - 1
    if any(text in STATEMENT_SIGNS for text, depth in zip(texts[:arrow], depths(found), strict=False) if not depth):
        source.fail("an arrow may mean 'implies' or a limit; write '=>' or lim_{n->oo}", found[arrow].start)
    approach = found[end + 1 : -1]
    if not approach and not any(text == "n" or text.endswith("_n") for text in texts[:arrow]):
        source.fail("which variable runs? Add 'as k -> oo'", found[arrow].start)
    sign = limit_sign(source, found[0], approach or synthetic_tokens(found[0], "n", "->", "oo"))
    formula = [*synthetic_tokens(found[0], "("), *found[:arrow], *synthetic_tokens(found[arrow - 1], ")")]
    return [*sign, *formula, found[arrow]._replace(text="="), *found[arrow + 1 : end], found[-1]]


def _bars_by_formula(found: Sequence[Token]) -> list[list[int]]:
    """The places of the bars, grouped so that no bracket and no sign of a statement parts those of a group."""
    groups, formulas = defaultdict(list), [0]
    for place, token in enumerate(found, 1):
        if token.text == "(":
            formulas.append(place)
        elif token.text == ")":
            formulas.pop()
        elif token.text == "|":
            groups[formulas[-1]].append(place - 1)
        elif token.text == "," or (token.text in STATEMENT_SIGNS and token.text not in ("even", "odd")):
            formulas[-1] = place
    return list(groups.values())


def _dividing_bar(source: Source, found: Sequence[Token], bars: list[int]) -> int:
    """The one of an odd number of ``bars`` that stands between two formulas, with the others in pairs around it."""
    candidates = []
    for place in itertools.islice(bars, 0, None, 2):
        before, after = found[place - 1], found[place + 1]
        follows_formula = before.kind in ("name", "number") or before.text in (")", "!", "|")
        if follows_formula and (after.kind in ("name", "number") or after.text in ("(", "|", "-")):
            candidates.append(place)
    if len(candidates) != 1:
        cause = "which bar means 'divides'? Write that word, or abs(...)" if candidates else "unmatched '|'"
        source.fail(cause, found[bars[0]].start)
    return candidates[0]
