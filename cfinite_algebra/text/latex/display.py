"""A displayed formula: its lines, its punctuation and the conditions that follow it."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from ..source import Source
from .commands import LEADING_WORDS, OPERATORS, PROPERTIES, RELATIONS, SIGNS
from .formula import Speller
from .nodes import Node, nodes
from .spelling import Piece, as_index, joined, spelled, split, trimmed

_BLANKS = (r"\quad", r"\\", "&")
_PUNCTUATION = (",", ";", ".")
_JOINTS = (*SIGNS, *RELATIONS)
_SETS = {r"\mathbb{Z}": " integer", r"\mathbb{R}": " real"}
#: The letters that are constants unless they are indices.
_CONSTANTS = {"e": ("exp(1)", "Euler's number"), "i": ("I", "the imaginary unit")}


def respelled(source: Source, sequences: Collection[str], variables: Collection[str]) -> tuple[Source, list[str]]:
    """The formula of ``source`` in keyboard syntax, with any conditions after a "for"; and notes."""
    found, comments = nodes(source, sequences)
    speller = Speller(source, sequences, comments)
    row = _unwrapped(found)
    if len(row) > 2 and row[-2].is_a(r"\quad") and _is_number_of_equation(source, row[-1]):
        speller.notes.append(f"ignored the number {speller.quote(row[-1])}")
        row = _unwrapped(row[:-1])
    cut = next((place for place in range(1, len(row)) if _starts_conditions(row, place)), len(row))
    pieces = speller.row(_one_line(speller, _unwrapped(row[:cut])))
    for place, clause in enumerate(_clauses(row[cut:])):
        pieces += spelled(clause[0], ", " if place else " for ") + _condition(speller, clause)
    pieces, notes = _with_constants(pieces, {*variables, *sequences})
    return joined(source, pieces), speller.notes + notes


def _unwrapped(row: Sequence[Node]) -> Sequence[Node]:
    r"""Without blanks and closing punctuation, nor the braces of Wikipedia's {\displaystyle ...}."""
    row = trimmed(row, *_BLANKS)
    end = len(row)
    while end and row[end - 1].is_a(*_BLANKS, *_PUNCTUATION):
        end -= 1
    return _unwrapped(row[0].children) if end == 1 and row[0].opens("{") else row[:end]


def _is_number_of_equation(source: Source, node: Node) -> bool:
    return bool(re.fullmatch(r"\((?:[0-9.]+[a-z]?|\*)\)", source.plain[node.start : node.end]))


def _is_leading(node: Node) -> bool:
    return node.is_a(r"\forall") or (node.kind == "word" and node.text in (*LEADING_WORDS, "and"))


def _is_remark(node: Node) -> bool:
    r"""Whether ``node`` is a condition in brackets, as in (n \ge 1)."""
    return node.opens("(") and any(child.is_a(*RELATIONS, r"\in") or child.kind == "word" for child in node.children)


def _starts_conditions(row: Sequence[Node], place: int) -> bool:
    """A wide space starts them too, unless it stands beside a sign or before a summand."""
    node = row[place]
    if node.is_a(",", ";") or _is_leading(node) or _is_remark(node):
        return True
    if not node.is_a(r"\quad", "&") or row[place - 1].is_a(*_JOINTS, *_BLANKS):
        return False
    start = place
    while start > 2 and row[start - 2].is_a("_", "^"):
        start -= 2
    following = next(row[later] for later in range(place, len(row)) if not row[later].is_a(*_BLANKS))
    return not following.is_a(*_JOINTS) and not row[start - 1].is_a(*OPERATORS)


def _one_line(speller: Speller, row: Sequence[Node]) -> list[Node]:
    """The lines of an alignment, joined. Each must continue the one before it."""
    result: list[Node] = []
    for line in split(row, r"\\"):
        kept = [node for node in line if not node.is_a(*_BLANKS)]
        if kept and result and not result[-1].is_a(*_JOINTS) and not kept[0].is_a(*RELATIONS):
            is_second = all(any(node.is_a("=") for node in part) for part in (result, kept))
            if is_second or not kept[0].is_a(*_JOINTS):
                speller.fail("this line starts another formula; give one at a time", kept[0])
        if kept and result and result[-1].is_a(*_JOINTS) and kept[0].is_a(*_JOINTS):
            if result[-1].text != kept[0].text or kept[0].is_a("-", "/"):
                speller.fail("a sign stands on both sides of the line break; remove one", kept[0])
            result.pop()
        result += kept
    return result


def _clauses(row: Sequence[Node]) -> list[list[Node]]:
    """The conditions, without the words, blanks and brackets between them."""
    clauses: list[list[Node]] = [[]]
    for node in row:
        if _is_remark(node):
            clauses += [*_clauses(node.children), []]
        elif _is_leading(node) or node.is_a(",", ";", r"\wedge", r"\\"):
            clauses.append([])
        elif not node.is_a(*_BLANKS) and (node.kind, node.text) != ("word", "is"):
            clauses[-1].append(node)
    return [clause for clause in clauses if clause]


def _condition(speller: Speller, clause: Sequence[Node]) -> list[Piece]:
    """A comparison, or a property as ``--assume`` takes it."""
    *subject, last = clause
    if last.kind == "word" and last.text in PROPERTIES:
        return as_index(speller.row(subject)) + spelled(last, f" {last.text}")
    if subject and subject[-1].is_a(r"\in") and last.is_a(*_SETS):
        return as_index(speller.row(subject[:-1])) + spelled(last, _SETS[last.text])
    if subject and subject[-1].is_a(r"\in") and last.is_a(r"\mathbb{N}"):
        speller.notes.append(f"{speller.quote(last)} is taken to start at 0")
        name = as_index(speller.row(subject[:-1]))
        return name + spelled(last, " integer, ") + name + spelled(last, " >= 0")
    return as_index(speller.row(clause))


def _with_constants(pieces: list[Piece], names: Collection[str]) -> tuple[list[Piece], list[str]]:
    """``pieces`` with e and i as constants, unless they are indices or among the ``names``; and notes."""
    texts = {piece.text for piece in pieces}
    letters = (texts & _CONSTANTS.keys()) - {piece.text for piece in pieces if piece.is_index} - set(names)
    notes = [rf"{c} is read as {_CONSTANTS[c][1]}; write \mathit{{{c}}} for a symbol" for c in sorted(letters)]
    notes += [
        rf"\{name} is read as the golden ratio" for name in ("phi", "varphi", "Phi") if name in texts - set(names)
    ]
    return [
        piece._replace(text=_CONSTANTS[piece.text][0]) if piece.text in letters else piece for piece in pieces
    ], notes
