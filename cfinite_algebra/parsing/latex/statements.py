"""The commands and words of a statement in LaTeX, as joints between its formulas. The parser reads what they say."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterator, Sequence

from ..conditions import INEQUALITIES, PROPERTIES, RELATIONS
from ..phrases import PHRASES, phrase_at
from ..source import Source
from .nodes import LEADING_WORDS, TexNode, peek, trim_row

_COMMANDS = {
    command: joint
    for joint, commands in {
        "divides": r"\mid",
        "∤": r"\nmid ∤",
        "≡": r"\equiv ≡",
        "≢": r"\nequiv ≢",
        "modulo": r"\pmod \pod",
        "mod": r"\mod",
        "<=>": r"<=> \iff \Leftrightarrow \Longleftrightarrow \leftrightarrow",
        "=>": r"=> \implies \Rightarrow \Longrightarrow",
        "->": "->",
        "not": r"\neg \lnot",
        "and": r"\wedge",
        "or": r"\vee",
    }.items()
    for command in commands.split()
}
#: What each sign means after \not.
_NEGATIONS = {r"\equiv": "≢", r"\mid": "∤", "|": "∤", "=": "!="}
_SPACES = (r"\quad", r"\\", "&")
_ENDS = (*RELATIONS, *_COMMANDS, ",", ";")
_PROPERTY_WORDS = ("is", "a", "an", *PROPERTIES)


def with_joints(source: Source, row: Sequence[TexNode], sequences: Collection[str]) -> list[TexNode]:
    """``row`` with a joint for each sign or phrase, up to a word or a comma that starts a range."""
    row = _with_dividing_bars(list(_with_plain_moduli(row)))
    words = [node.text.lower() if node.kind in ("word", "name") or node.is_a(",") else "" for node in row]
    result: list[TexNode] = []
    place = 0
    while place < len(row):
        node = row[place]
        joint, length = _joint_at(row, words, place, result, sequences)
        if not joint and result and _starts_range(node):
            break
        if joint:
            last = row[place + length - 1]
            result = [*trim_row(result, *_SPACES), TexNode("joint", joint, node.start, last.end)]
        elif node.opens("(") and (not result or result[-1].kind == "joint"):
            result.append(node._replace(children=tuple(with_joints(source, node.children, sequences))))
        elif not (node.is_a(*_SPACES) and result and awaits_formula(result[-1])):
            result.append(node)
        place += length
    if any(map(_is_of_statement, result)):
        _refuse_short_words(source, result)
    return [*result, *row[place:]]


def _joint_at(
    row: Sequence[TexNode], words: Sequence[str], place: int, before: Sequence[TexNode], sequences: Collection[str]
) -> tuple[str, int]:
    """The keyboard text of the joint at ``place``, if there is one, and the number of nodes to pass over."""
    node, word = row[place], words[place]
    if node.is_a(r"\not") and peek(row, place + 1).is_a(*_NEGATIONS):
        return _NEGATIONS[row[place + 1].text], 2
    if node.is_a(r"\in") and peek(row, place + 1).is_a(r"\mathbb{Z}"):
        return "is an integer", 2
    if node.is_a(*_COMMANDS):
        return _COMMANDS[node.text], 1
    if (node.is_a(r"\bmod") or word == "mod") and any(other.text in ("≡", "≢") for other in before):
        return "mod", 1
    phrase = phrase_at(words, place)
    properties = tuple(itertools.takewhile(_PROPERTY_WORDS.__contains__, words[place + len(phrase) :]))
    if word == "and" or (phrase == ("if",) and before):
        return word if _joins_statements(word, before, row[place + 1 :], sequences) else "", 1
    if (word == "is" and not phrase) or PHRASES.get(phrase) == "not is":
        phrase += properties
    if phrase:
        return " ".join(phrase), len(phrase)
    return word if word in ("or", "as") else "", 1


def _joins_statements(
    word: str, before: Sequence[TexNode], after: Sequence[TexNode], sequences: Collection[str]
) -> bool:
    """Whether "and" or "if" is a connective. After an equation it may start the range too, which holds no term."""
    if word == "and" and any(map(_is_of_statement, before)):
        return True
    pending = list(itertools.takewhile(lambda node: not _starts_range(node), after))
    for node in pending:  # grows as it goes
        pending += node.children
    is_joint = any(node.is_a(r"\mid", r"\nmid", r"\equiv") or node.text in ("divides", "are") for node in pending)
    return is_joint or any(node.text in sequences for node in pending)


def _is_of_statement(node: TexNode) -> bool:
    return node.kind == "joint" or node.is_a(*INEQUALITIES, "!=")


def _starts_range(node: TexNode) -> bool:
    return node.is_a(",", ";", r"\forall") or (node.kind == "word" and node.text in (*LEADING_WORDS, "and"))


def awaits_formula(node: TexNode) -> bool:
    """Whether ``node`` is a joint that cannot end a statement, as "is even" can."""
    return node.kind == "joint" and node.text.split()[-1] not in ("square", "coprime", "prime", *PROPERTIES)


def _with_plain_moduli(row: Sequence[TexNode]) -> Iterator[TexNode]:
    r"""``row`` with \pmod{m} for each (\bmod m) and (\text{mod } m)."""
    for node in row:
        first, *modulus = node.children or [node]
        is_remainder = any(part.is_a(",") for part in (*modulus, *peek(modulus).children))
        if node.opens("(") and first.text in ("mod", r"\mod", r"\bmod") and not is_remainder:
            yield first._replace(kind="command", text=r"\pmod")
            yield node._replace(children=tuple(modulus))
        else:
            yield node


def _with_dividing_bars(row: list[TexNode]) -> list[TexNode]:
    r"""``row`` with \mid for each bar that is the only one between two relations, connectives or words."""
    result = list(row)
    runs = itertools.groupby(enumerate(row), lambda item: item[1].kind == "word" or item[1].is_a(*_ENDS))
    for _, run in runs:
        bars = [place for place, node in run if node.is_a("|")]
        if len(bars) == 1 and 0 < bars[0] < len(row) - 1:
            result[bars[0]] = row[bars[0]]._replace(text=r"\mid")
    return result


def _refuse_short_words(source: Source, row: Sequence[TexNode]) -> None:
    """Refuse an "or", "if" or "is" that TeX would set as a product of letters."""
    for first, second in itertools.pairwise(row):
        word = source.plain[first.start : second.end]
        if first.kind == "letter" and first.spaced and word in ("or", "if", "is"):
            source.fail(rf"{word!r} would be a product of letters; write \text{{ {word} }}", first.start)
