"""The sentences that state something other than an equation, such as "a(n) is even iff 3 divides n"."""

from __future__ import annotations

import re
from dataclasses import replace

from ...parsing.conditions import INEQUALITIES, PROPERTIES
from ...parsing.phrases import PHRASES
from .cutting import ProseClause, pieces
from .declarations import declaration_in
from .ranges import conditions_in

_EQUIVALENCES = ("iff", "if and only if", "only if")
_HYPOTHESES = ("if", "when", "whenever")
_WORDS = frozenset([*(word for phrase in PHRASES for word in phrase), *PROPERTIES, "an", "and"])
_RELATIONS = frozenset([*INEQUALITIES, "!=", "|", "is", "divides", "divide", "if", *_EQUIVALENCES])


def is_statement(text: str) -> bool:
    """Whether ``text`` has a relation other than "=", and no words but those of ``parsing.statements``."""
    if re.search(r"\S!=", text):  # it may be a factorial
        return False
    row = pieces(text)
    has_relation = any(piece.text in _RELATIONS for piece in row)
    return has_relation and all(piece.text in _WORDS for piece in row if piece.is_word)


def with_whole_implication(sentence: list[ProseClause]) -> list[ProseClause]:
    """A sentence with one clause for "A iff B", "A if B" or "if B then A", where B is a statement."""
    if len(sentence) < 2 or any(not {"for", "where"} & set(clause.leads) for clause in sentence[2:]):
        return sentence  # a further clause may be a part of B
    first, second, *rest = sentence
    if second.mark not in ("", ",") or second.is_aside:
        return sentence
    if first.leads == ("if",) and second.leads == ("then",) and _is_premise(first.text):
        return [replace(first, text=f"{second.text} if {first.text}", leads=()), *rest]
    lead = " ".join(second.leads)
    if lead in _EQUIVALENCES:
        return [replace(first, text=f"{first.text} {lead} {_in_notation(second.text)}"), *rest]
    if lead in _HYPOTHESES and _is_premise(second.text):
        return [replace(first, text=f"{first.text} if {second.text}"), *rest]
    return sentence


def _is_premise(text: str) -> bool:
    """Whether the words after "if" are neither a range nor a declaration such as "r = 0"."""
    return conditions_in(text) is None and declaration_in(text) is None


def _in_notation(text: str) -> str:
    """A range such as "n mod 3 = 0" in the grammar of conditions; any other ``text`` as it is."""
    return " and ".join(map(str, conditions_in(text) or [text]))
