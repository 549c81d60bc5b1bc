"""What a line says its names mean, as the declarations of a ``Passage``."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass

from .cutting import is_notation, pieces, separations, sides
from .rules import BUILT_IN, FUNCTIONS, MEANINGS, SHORT_WORDS, SYMBOLS, pattern

_NAME = r"[^\W\d_]{1,12}\d{0,2}(?!\d)"
_HEAD = rf"(?P<name>{_NAME})(?P<arguments>_\w{{1,3}}(?:\([\w, ]{{1,12}}\))?|[(\[][-+\w, ]{{1,12}}[)\]])?"
_VERB = r"(?: ?:?= ?| (?:is|are|be|being|denotes?|stands for|is defined (?:as|by)) )"
_STATEMENT = re.compile(rf"\{{?{_HEAD}\}}?(?:{_VERB}| (?=the |Chebyshev))(?P<meaning>.+)")
_REVERSED = re.compile(rf"(?P<meaning>[-A-Za-z' ]{{5,60}}) {_HEAD}(?: ?:?= ?(?P<value>.+))?")
_DESCRIBED = re.compile(rf"(?<![\w']){_HEAD}{_VERB}")
_FILLER = pattern(r"(?:the |an? )?(?:sequence (?=A\d)|(?:\d{1,2} ?x ?\d{1,2} )?matrix (?=[\[{]))?")
_MATRIX = re.compile(r"^the (?:\d{1,2} ?[Xx] ?\d{1,2} )?matrix (?=[A-Z]\w{0,2} ?:?=)")
_ORDINAL = re.compile(r"\(?([a-z])\)?-?th ")
_ALIAS = re.compile(r"A\d{6}")
_AND = r"(?:,? and |, )"
_LETTER = r"[^\W\d_](?:\([a-z]\)|_[a-z])?"
_LETTERS = rf"(?<![^ ,(])(?P<names>{_LETTER}(?:{_AND}{_LETTER}){{1,3}})(?![\w(])"
_FAMILY = r"(?:the )?(?:n-?th )?(Fibonacci|Lucas|Pell|Jacobsthal)(?: numbers?| sequences?)?"
_FAMILIES = rf"(?P<meanings>{_FAMILY}(?:{_AND}{_FAMILY}){{1,3}})"
_END = r"(?:,? respectively|,? resp\.)?(?= ?(?:[.,;:)]|$)| and | for | with | where )"
#: "F and L are the Fibonacci and Lucas numbers", and "the Fibonacci and Lucas numbers F and L".
_PARALLEL = (
    re.compile(rf"(?:\bfor )?{_LETTERS}(?: are| being| denote| ?=|:)? {_FAMILIES}{_END}"),
    re.compile(rf"{_FAMILIES} {_LETTERS}{_END}"),
)

#: The letters that formulas use as indices without declaring them.
INDEX_LETTERS = frozenset("ijkm")


@dataclass(frozen=True)
class DeclaredName:
    name: str
    #: Such as "F(n) = A000045(n)". None if the words were not understood.
    text: str | None
    #: Whether it gives way to any other declaration of the name.
    is_tentative: bool = False


def head_name(text: str) -> str | None:
    """The name that an equation could declare, such as "b" for "b(n) = 2^n"."""
    match = re.fullmatch(_HEAD, sides(text)[0])
    return match["name"] if match else None


def pair_names_with_meanings(text: str) -> str:
    """A line in which each list of names with a list of meanings has become a declaration for each name."""
    for lists in _PARALLEL:
        text = lists.sub(_one_by_one, text)
    return text


def _one_by_one(lists: re.Match[str]) -> str:
    names = re.split(_AND, lists["names"])
    meanings = re.findall(_FAMILY, lists["meanings"])
    if len(names) != len(meanings):
        return lists[0]
    declarations = (f"{name} is the {meaning} sequence" for name, meaning in zip(names, meanings, strict=True))
    return ("where " if lists[0].startswith("for ") else "") + " and ".join(declarations)


def is_bare_name(text: str) -> bool:
    """Whether a clause is only a name or only a meaning, as the first members of a list are."""
    return bool(re.fullmatch(_LETTER, text) or re.fullmatch(_FAMILY, text))


def may_declare_two(text: str) -> bool:
    """Whether a second declaration may follow the first after a blank, as in "p = 3 q = -1"."""
    heads = (head_name(formula) for formulas in separations(text) for formula in formulas[1:])
    return any(name and name.lower() not in BUILT_IN for name in heads)


def declaration_in(text: str) -> DeclaredName | None:
    """The declaration that a clause is, if all its words are known."""
    if re.fullmatch(r"[iI]\^2 ?= ?-1", text):
        return DeclaredName(text[0], f"{text[0]} = sqrt(-1)")
    text = _MATRIX.sub("", text, count=1)
    if (match := _STATEMENT.fullmatch(text)) and (declared := _read_declaration(match, match["meaning"])):
        return declared
    if (match := _REVERSED.fullmatch(text)) and _meaning_of_words(match["meaning"]):
        return _read_declaration(match, match["value"] or match["meaning"])
    return None


def _read_declaration(head: re.Match[str], meaning: str) -> DeclaredName | None:
    name, arguments = head["name"], head["arguments"] or ""
    if arguments and name.lower() in BUILT_IN:
        return None
    if name == "a" or name in SHORT_WORDS:
        return None if arguments or not is_notation(meaning) else DeclaredName(name, f"a = {meaning}")
    values = [_without_gloss(side) for side in sides(meaning)]
    written = [value for value in values if is_notation(value)]
    worded = [_meaning_of_words(value, arguments) for value in values if not is_notation(value)]
    if None in worded:
        return None
    value = " = ".join(written) or worded[0] or ""
    if value == "ChebyshevU" and name == "S":
        # "S(n, x), Chebyshev's polynomials of the second kind" are often U(n, x/2).
        return None
    is_alias = _ALIAS.fullmatch(value) or (not written and value.isalpha())
    if is_alias and not re.fullmatch(r"(?:_[a-z])?(?:\([a-z](?:, ?[a-z])?\))?", arguments):
        return None
    return DeclaredName(name, f"{name}{'' if is_alias else arguments} = {value}")


def _without_gloss(text: str) -> str:
    """The notation in "the matrix [1,1; 1,0]", "the golden ratio (1+sqrt(5))/2" or "A000045 Fibonacci numbers"."""
    text = _FILLER.sub("", text, count=1)
    words = [piece for piece in pieces(text) if piece.is_word]
    if not words:
        return text
    before, gloss, after = text[: words[0].start].strip(), text[words[0].start : words[-1].end], text[words[-1].end :]
    if _meaning_of_words(gloss.removeprefix("is ").removeprefix("are ")) and bool(before) != bool(after):
        return before or after.strip()
    return text


def _meaning_of_words(words: str, arguments: str = "") -> str | None:
    words = _FILLER.sub("", words, count=1)
    if ordinal := _ORDINAL.match(words):
        if arguments and not re.match(rf"[(_]{ordinal[1]}\b", arguments):
            return None
        words = words[ordinal.end() :]
    return next((notation for known, notation in MEANINGS if known.fullmatch(words)), None)


def names_in(text: str) -> set[str]:
    """All that could be a name in a formula: for "r1*kn", r, r1, kn, k and n."""
    runs = re.findall(r"([^\W\d_]+)(\d*)", _ALIAS.sub(" ", text))
    names = {name for letters, digits in runs for name in (letters, letters + digits)}
    return names.union(*(letters for letters, _ in runs if len(letters) == 2 and letters != "Pi"))


def described_names(text: str, is_announced: bool) -> list[DeclaredName]:
    """The names to which prose that was not understood may give a meaning.

    After a word such as "where", that is any name in it but those of indices.
    """
    text = _ALIAS.sub("0", text)
    names = {match["name"] for match in _DESCRIBED.finditer(text)} - INDEX_LETTERS
    found = [piece for piece in pieces(text) if piece.text.isalpha() and not piece.is_word]
    if is_announced:
        names |= {piece.text for piece in found if piece.start == 0 or piece.text not in INDEX_LETTERS | {"x"}}
    elif found and found[0].start == 0 and (not is_notation(text) or len(text) == 1):
        names |= {found[0].text} - INDEX_LETTERS
    names -= {"a", "n"} | FUNCTIONS | SHORT_WORDS
    return [DeclaredName(name, None) for name in sorted(names) if _may_be_name(name, text)]


def _may_be_name(name: str, text: str) -> bool:
    return len(name) < 3 or name.lower() in SYMBOLS or f"{name}(" in text or text.startswith(name)


def needed_declarations(formula: str, declared: Iterable[DeclaredName]) -> list[DeclaredName]:
    """The declarations on which a formula depends, also through others."""
    unique = list(dict.fromkeys(declared))
    firm = {item.name for item in unique if not item.is_tentative}
    unique = [item for item in unique if not (item.is_tentative and item.name in firm)]
    used = names_in(formula)
    waiting = unique
    while fresh := [item for item in waiting if item.name in used]:
        waiting = [item for item in waiting if item.name not in used]
        used = used.union(*(names_in(item.text or "") for item in fresh))
    return [item for item in unique if item.name in used]
