"""A displayed formula: its lines, its punctuation and the conditions that follow it."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from ..conditions import PROPERTIES, RELATIONS
from ..source import LINE_BREAK, Source
from .formula import Speller
from .nodes import (
    LEADING_WORDS,
    OPERATORS,
    SIGNS,
    Snippet,
    TexNode,
    as_index,
    is_number,
    join_snippets,
    nodes,
    snippet_for,
    split,
    trim_row,
)
from .statements import awaits_formula, with_joints

_BLANKS = (r"\quad", r"\\", "&")
_PUNCTUATION = (",", ";", ".")
_JOINTS = (*SIGNS, *RELATIONS)
_SETS = {rf"\mathbb{{{letter}}}": letter for letter in "NZR"}
#: The letters that are constants unless they are indices.
_CONSTANTS = {"e": ("exp(1)", "Euler's number"), "i": ("I", "the imaginary unit")}


def respell_latex(
    source: Source, sequences: Collection[str], variables: Collection[str], is_definition: bool, is_claim: bool
) -> tuple[Source, list[str]]:
    """The formula of ``source`` in keyboard syntax, with any conditions after a "for"; and notes."""
    found, comments = nodes(source, sequences)
    speller = Speller(source, sequences, comments)
    row = _unwrap_row(found)
    if len(row) > 2 and row[-2].is_a(r"\quad") and _is_number_of_equation(source, row[-1]):
        speller.notes.append(f"ignored the number {speller.quote(row[-1])}")
        row = _unwrap_row(row[:-1])
    if is_definition and len(row) == 1 and row[0].opens(r"\begin{cases}"):
        row = _unwrap_row(row[0].children)
    if is_claim:
        row = _with_statement(source, row, sequences)
    row = _with_commas(speller, row, is_definition)
    cut = next((place for place in range(1, len(row)) if _starts_conditions(row, place)), len(row))
    pieces = speller.row(_one_line(speller, _unwrap_row(row[:cut])))
    previous: Sequence[TexNode] = ()
    for clause in _clauses(row[cut:]):
        pieces += snippet_for(clause[0], ", " if previous else " for ") + _condition(speller, clause, previous)
        previous = clause
    pieces, notes = _with_constants(pieces, {*variables, *sequences})
    return join_snippets(source, pieces), speller.notes + notes


def _unwrap_row(row: Sequence[TexNode]) -> Sequence[TexNode]:
    r"""Without blanks and closing punctuation, nor the braces of Wikipedia's {\displaystyle ...}."""
    row = trim_row(row, *_BLANKS)
    end = len(row)
    while end and row[end - 1].is_a(*_BLANKS, *_PUNCTUATION):
        end -= 1
    return _unwrap_row(row[0].children) if end == 1 and row[0].opens("{") else row[:end]


def _with_statement(source: Source, row: Sequence[TexNode], sequences: Collection[str]) -> list[TexNode]:
    """``row`` with the joints of its statement. The conditions that follow stay as they are."""
    joined = with_joints(source, row, sequences)
    cut = next((place for place in range(1, len(joined)) if _starts_conditions(joined, place)), None)
    if cut is None or joined[cut] not in row:
        return joined
    return [*joined[:cut], *row[row.index(joined[cut]) :]]


def _with_commas(speller: Speller, row: Sequence[TexNode], is_definition: bool) -> list[TexNode]:
    """``row`` with a comma at each line break or wide space between two relations.

    A claim is one formula, so there only its conditions are parted.
    """
    result: list[TexNode] = []
    is_parted, has_relation = is_definition, False
    for place, node in enumerate(row):
        if node.is_a(",", ";") or _is_leading(node):
            is_parted, has_relation = True, False
        elif has_relation and _starts_line(speller.source, row, place) and _starts_relation(speller.source, row, place):
            is_after_line = not row[place - 1].is_a(r"\quad", "&")
            if (node.is_a("-") and is_definition) or (is_after_line and not is_parted and not node.is_a("-")):
                advice = "end the one before it with a comma" if is_definition else "give one at a time"
                speller.fail(f"this line starts another formula; {advice}", node)
            if not node.is_a("-"):
                result = [*trim_row(result, *_BLANKS), node._replace(kind="command", text=",", children=())]
                is_parted, has_relation = True, False
        has_relation = node.is_a(*RELATIONS) or (has_relation and node.kind != "joint")
        result.append(node)
    return result


def _starts_line(source: Source, row: Sequence[TexNode], place: int) -> bool:
    """Whether the node at ``place`` is the first after a line break or a wide space."""
    before, node = row[place - 1], row[place]
    is_broken = before.is_a(*_BLANKS) or LINE_BREAK.search(source.plain, before.end, node.start)
    return bool(is_broken) and not node.is_a(*_BLANKS)


def _starts_relation(source: Source, row: Sequence[TexNode], place: int) -> bool:
    """Whether the line from ``place`` on has a relation with a left side of its own, after a finished line."""
    if row[place].is_a(*_JOINTS, "_", "^") and not row[place].is_a("-"):
        return False
    end = place
    while row[end - 1].is_a(*_BLANKS):
        end -= 1
    if row[end - 1].is_a(*_JOINTS, "_", "^") or _ends_in_operator(row, end):
        return False
    for later in range(place + 1, len(row)):
        is_new_line = _starts_line(source, row, later) and not row[later - 1].is_a("&")
        if is_new_line or row[later].is_a(",", ";") or _is_leading(row[later]):
            return False
        if row[later].is_a(*RELATIONS):
            return True
    return False


def _ends_in_operator(row: Sequence[TexNode], end: int) -> bool:
    """Whether a summation sign with its limits stands before ``end``."""
    while end > 2 and row[end - 2].is_a("_", "^"):
        end -= 2
    return row[end - 1].is_a(*OPERATORS)


def _is_number_of_equation(source: Source, node: TexNode) -> bool:
    return bool(re.fullmatch(r"\((?:[0-9.]+[a-z]?|\*)\)", source.plain[node.start : node.end]))


def _is_leading(node: TexNode) -> bool:
    return node.is_a(r"\forall") or (node.kind == "word" and node.text in (*LEADING_WORDS, "and"))


def _is_remark(node: TexNode) -> bool:
    r"""Whether ``node`` is a condition in brackets, as in (n \ge 1)."""
    return node.opens("(") and any(child.is_a(*RELATIONS, r"\in") or child.kind == "word" for child in node.children)


def _starts_conditions(row: Sequence[TexNode], place: int) -> bool:
    """A wide space starts them too, unless it stands beside a sign or before a summand."""
    node = row[place]
    if node.is_a(",", ";") or _is_leading(node) or (_is_remark(node) and not awaits_formula(row[place - 1])):
        return True
    if not node.is_a(r"\quad", "&") or row[place - 1].is_a(*_JOINTS, *_BLANKS):
        return False
    following = next(row[later] for later in range(place, len(row)) if not row[later].is_a(*_BLANKS))
    return not following.is_a(*_JOINTS) and not _ends_in_operator(row, place)


def _one_line(speller: Speller, row: Sequence[TexNode]) -> list[TexNode]:
    """The lines of an alignment, joined. Each must continue the one before it."""
    result: list[TexNode] = []
    is_equation = False
    for line in split(row, r"\\"):
        kept = [node for node in line if not node.is_a(*_BLANKS)]
        has_equals = any(node.is_a("=") for node in kept)
        is_apart = kept and result and not result[-1].is_a(*_JOINTS) and not kept[0].is_a(*RELATIONS)
        if is_apart and ((is_equation and has_equals) or not kept[0].is_a(*_JOINTS)):
            speller.fail("this line starts another formula; give one at a time", kept[0])
        if kept and result and result[-1].is_a(*_JOINTS) and kept[0].is_a(*_JOINTS):
            if result[-1].text != kept[0].text or kept[0].is_a("-", "/"):
                speller.fail("a sign stands on both sides of the line break; remove one", kept[0])
            result.pop()
        result += kept
        is_equation |= has_equals
    return result


def _clauses(row: Sequence[TexNode]) -> list[list[TexNode]]:
    """The conditions, without the words, blanks and brackets between them."""
    clauses: list[list[TexNode]] = [[]]
    for place, node in enumerate(row):
        if _is_remark(node):
            clauses += [*_clauses(node.children), []]
        elif node.is_a(r"\\") and _is_continued(clauses[-1], row[place:]):
            continue
        elif _is_leading(node) or node.is_a(",", ";", r"\wedge", r"\\"):
            clauses.append([])
        elif not node.is_a(*_BLANKS) and (node.kind, node.text) != ("word", "is"):
            clauses[-1].append(node)
    return [clause for clause in clauses if clause]


def _is_continued(clause: Sequence[TexNode], rest: Sequence[TexNode]) -> bool:
    """Whether a sign stands on just one side of the line break between ``clause`` and the ``rest``."""
    following = next((node for node in rest if not node.is_a(*_BLANKS)), None)
    return bool(clause and following and clause[-1].is_a(*_JOINTS) != following.is_a(*_JOINTS))


def _condition(speller: Speller, clause: Sequence[TexNode], previous: Sequence[TexNode]) -> list[Snippet]:
    """A clause in the grammar of ``parsing.conditions``. Dots may only follow a ``previous`` one that is a number."""
    *subject, last = clause
    if not subject and last.is_a(r"\dots") and previous and is_number(previous):
        return snippet_for(last, "...")
    if last.kind == "word" and last.text in PROPERTIES:
        return as_index(speller.row(subject)) + snippet_for(last, f" {last.text}")
    if subject and subject[-1].is_a(r"\in") and last.is_a(*_SETS):
        if _SETS[last.text] == "N":
            speller.notes.append(f"{speller.quote(last)} is taken to start at 0")
        return as_index(speller.row(subject[:-1])) + snippet_for(last, f" in {_SETS[last.text]}")
    return as_index(speller.row(clause))


def _with_constants(pieces: list[Snippet], names: Collection[str]) -> tuple[list[Snippet], list[str]]:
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
