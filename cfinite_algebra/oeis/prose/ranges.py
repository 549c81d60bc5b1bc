"""Ranges and parities in words. They are respelled for the grammar of ``parsing.conditions``, which reads them."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...errors import InvalidInputError
from ...parsing.conditions import CONDITION_WORDS, FROM_TO, INEQUALITIES, PARITIES, PROPERTIES, clauses
from ...parsing.parser import Parser
from ...parsing.source import Source
from ...parsing.syntax import Call, ComparisonChain, Name, Number, Property, SyntaxNode

_FROM_OFFSET = "offset + "
_OPPOSITES = {">": "<=", ">=": "<", "<": ">=", "<=": ">", "odd": "even", "even": "odd"}


class ProseCondition(NamedTuple):
    """A chain such as 0 <= k < n, a congruence, or a letter with "odd", "even" or "in Z" for its only sign."""

    sides: tuple[str, ...]
    signs: tuple[str, ...]
    #: For a congruence, whose sides are a letter and a residue.
    modulus: int | None = None

    def __str__(self) -> str:
        first = self.sides[0] if self.modulus is None else f"mod({self.sides[0]}, {self.modulus})"
        links = itertools.zip_longest(self.signs, self.sides[1:], fillvalue="")
        return " ".join([first, *itertools.chain(*links)]).rstrip()

    @property
    def letters(self) -> frozenset[str]:
        return variables(" ".join(self.sides))

    @property
    def is_residue(self) -> bool:
        return self.modulus is not None or self.signs[0] in PARITIES

    @property
    def topic(self) -> tuple[bool, frozenset[str]]:
        """What it is about. Two with one topic are taken for rivals, as "n odd" and "n even" are."""
        return self.is_residue, self.letters

    @property
    def terms_skipped(self) -> int | None:
        """The c of "n >= offset + c"; None for any other condition."""
        bound = self.sides[-1]
        return int(bound.removeprefix(_FROM_OFFSET)) if bound.startswith(_FROM_OFFSET) else None

    def is_bound(self, *signs: str) -> bool:
        """Whether it is a letter, one of the ``signs`` and an integer."""
        is_link = len(self.sides) == 2 and self.signs[0] in signs
        return is_link and self.sides[0].isalpha() and _is_integer(self.sides[1])

    @property
    def is_lower_bound(self) -> bool:
        return self.is_bound(">", ">=") or self.terms_skipped is not None

    @property
    def is_finite(self) -> bool:
        """Whether it leaves only a few first indices."""
        has_lower_end = len(self.sides) == 3 and _is_integer(self.sides[0]) and self.signs[0] in ("<", "<=")
        upper_end = ProseCondition(self.sides[1:], self.signs[1:]) if has_lower_end else self
        return upper_end.is_bound("<", "<=")


def _is_integer(text: str) -> bool:
    return text.removeprefix("-").isdecimal()


def variables(text: str) -> frozenset[str]:
    """The small letters that may be variables; "n" and "k" for "2n + a(kn)"."""
    runs = re.findall(r"(?<![A-Za-z])[a-z]{1,2}(?![A-Za-z])(?:\()?", text)
    return frozenset("".join(run.rstrip("(") for run in runs if run not in ("a(", "in")))


def bound_on_n(sign: str, value: int | str) -> ProseCondition:
    return ProseCondition(("n", str(value)), (sign,))


def after_first_terms(count: int) -> ProseCondition:
    """The condition that leaves out so many terms from the offset on."""
    return bound_on_n(">=", f"{_FROM_OFFSET}{count}")


def _other_residues(letter: str, sign: str, residues: Iterable[str], modulus: int) -> list[ProseCondition]:
    """A congruence with ``sign`` for each class that holds none of the ``residues``."""
    taken = {int(residue) % modulus for residue in residues}
    return [ProseCondition((letter, str(other)), (sign,), modulus) for other in range(modulus) if other not in taken]


def complement(conditions: Sequence[ProseCondition]) -> list[ProseCondition]:
    """Conditions of which one holds exactly if none of these does; none if they are not of one simple kind."""
    if len({(each.sides[0], each.signs, each.modulus) for each in conditions}) != 1:
        return []
    first = conditions[0]
    sign = first.signs[0]
    if sign == "=" and first.modulus is not None and 2 <= first.modulus < 100:
        return _other_residues(first.sides[0], "=", (each.sides[1] for each in conditions), first.modulus)
    if len(conditions) > 1:
        return []
    if sign == "!=" and first.is_residue:
        return [first._replace(signs=("=",))]
    return [first._replace(signs=(_OPPOSITES[sign],))] if sign in PARITIES or first.is_bound(*INEQUALITIES) else []


# From words to conditions.

_LETTER = r"(?P<v>[a-z])"
_LETTERS = r"(?P<v>[a-z](?:(?:, ?| and )[a-z]){0,5})"
_INTEGERS = r"(?: integers?| numbers?| values of| indices)?"
_PARITY = r"(?P<p>odd|even)"
_PROPERTY = r"(?P<p>odd|even|positive|nonnegative)"
_START = r" ?(?P<b>>=? ?\d+)"

#: Phrases about the letters ``v``, and the same in the grammar.
_PHRASES = tuple(
    (re.compile(words), template)
    for words, template in (
        (rf"{_PROPERTY}{_INTEGERS} {_LETTERS}", "{v} {p}"),
        (rf"{_LETTERS} (?:is |are )?(?:an?y? )?{_PROPERTY}{_INTEGERS}", "{v} {p}"),
        (rf"{_PARITY}{_INTEGERS} {_LETTER}{_START}", "{v} {p}, {v} {b}"),
        (rf"{_LETTER} {_PARITY}{_START}", "{v} {p}, {v} {b}"),
        (rf"{_LETTER}{_START} (?:is )?{_PARITY}", "{v} {p}, {v} {b}"),
        (rf"{_LETTER} ?==? ?(?P<r>\d+) ?\(?mod (?P<m>\d+)\)?", "mod({v}, {m}) = {r}"),
        (rf"\(?{_LETTER} mod (?P<m>\d+)\)? ?==? ?(?P<r>\d+)", "mod({v}, {m}) = {r}"),
        (rf"[Mm]od\({_LETTER}, ?(?P<m>\d+)\) ?==? ?(?P<r>\d+)", "mod({v}, {m}) = {r}"),
        (rf"{_LETTER} (?:is )?(?:divisible by|a multiple of) (?P<m>\d+)", "mod({v}, {m}) = 0"),
        (rf"{_LETTER} (?:is )?not (?:divisible by|a multiple of) (?P<m>\d+)", "mod({v}, {m}) != 0"),
        (rf"(?P<m>\d+)(?: divides | ?\| ?){_LETTER}", "mod({v}, {m}) = 0"),
        (rf"(?i:gcd)\({_LETTER}, ?(?P<m>[2357])\) ?==? ?1", "mod({v}, {m}) != 0"),
        (rf"(?i:gcd)\({_LETTER}, ?(?P<m>\d+)\) ?==? ?(?P=m)", "mod({v}, {m}) = 0"),
        (rf"{_LETTER} (?:is )?(?:greater|larger|bigger|more) than (?P<a>-?\d+)", "{v} > {a}"),
        (rf"{_LETTER} (?:is )?(?:less|smaller) than (?P<a>-?\d+)", "{v} < {a}"),
        (rf"{_LETTER} (?:is )?at least (?P<a>-?\d+)", "{v} >= {a}"),
        (rf"{_LETTER} (?:is )?at most (?P<a>-?\d+)", "{v} <= {a}"),
        (r"n ?= ?(?P<a>-?\d+)", "n = {a}..{a}"),
    )
)
#: What goes to the grammar as it stands: single letters, integers and signs, with no bracket and no power.
_NOTATION = re.compile(r"(?:[-+*/\d <>!,]|=(?!=)|\.\.|[a-z](?![a-z])| and | in Z$)+")
_QUANTIFIER = re.compile(r"(?:(?:all|any|every|each|fixed|an?(?= [a-z]{3})) )?(?:integers? (?=[a-z]\b))?")
_ANY = re.compile(rf"{_LETTERS}(?: (?:is|are) (?:any |an |arbitrary )?integers?)?")
_LISTED = re.compile(r"([a-z]) ?= ?(\d{1,6}(?:(?:, ?| and )\d{1,6}){1,40})(,? ?\.\.\.)?")
_RESIDUES = re.compile(r"([a-z]) ?==? ?(\d\d?(?:, ?\d\d?){1,11}) ?\(?mod (\d\d?)\)?")
_COUNTS = {"term": 1} | {
    f"{word} terms": count
    for count, name in enumerate(("two", "three", "four", "five", "six", "seven", "eight", "nine"), 2)
    for word in (name, count)
}
_LEAST_VALUES = {"positive": "1", "nonnegative": "0"}


def conditions_in(text: str) -> tuple[ProseCondition, ...] | None:
    """The conditions that a clause states, none for "all k"; or None if it is not a range."""
    if len(text) > 100:
        return None
    if re.fullmatch(r"(?:all|any|every|each) (?:values? of )?n", text):
        return (after_first_terms(0),)
    if text.startswith("n beyond ") and (count := _COUNTS.get(text.removeprefix("n beyond "))):
        return (after_first_terms(count),)
    text = re.sub(rf"^all integers {_LETTERS}$", r"\1 in Z", text)
    text = _QUANTIFIER.sub("", text.replace("<>", "!=").replace("non-negative", "nonnegative"), count=1)
    if _ANY.fullmatch(text):
        return ()
    for words, template in _PHRASES:
        if match := words.fullmatch(text):
            return _parse_conditions(template.format_map(match.groupdict()))
    if (match := _RESIDUES.fullmatch(text)) and (modulus := int(match[3])):
        return tuple(_other_residues(match[1], "!=", match[2].split(","), modulus))
    if match := _LISTED.fullmatch(text):
        return _progression(match[1], [int(value) for value in re.findall(r"\d+", match[2])], bool(match[3]))
    return _parse_conditions(text.replace("!=", " != ")) if _NOTATION.fullmatch(text) else None


def _progression(letter: str, values: list[int], is_endless: bool) -> tuple[ProseCondition, ...] | None:
    """The conditions for listed ``values``; None unless they rise in equal steps."""
    first, step = values[0], values[1] - values[0]
    if step < 1 or values != [first + step * count for count in range(len(values))]:
        return None
    bounds = f"{letter} >= {first}" if is_endless else f"{letter} = {first}..{values[-1]}"
    return _parse_conditions(bounds if step == 1 else f"{bounds}, mod({letter}, {step}) = {first % step}")


def _parse_conditions(text: str) -> tuple[ProseCondition, ...] | None:
    """The conditions in a ``text`` of the grammar; None if it has anything else."""
    try:
        parser = Parser(Source.of(text), {}, variables(text), stop_words=(*CONDITION_WORDS, *PROPERTIES))
        statements = clauses(parser)
        parser.require_end()
    except InvalidInputError:
        return None
    found = [_condition_of(statement, parser.source.plain) for statement in statements]
    conditions = tuple(condition for condition in found if condition and condition.letters)
    return conditions if len(conditions) == len(found) else None


def _condition_of(statement: SyntaxNode, text: str) -> ProseCondition | None:
    """The condition that a ``statement`` in ``text`` is. An equation such as k = 2 is none, as it declares k."""

    def written(*sides: SyntaxNode) -> tuple[str, ...]:
        return tuple(text[side.start : side.end] for side in sides)

    match statement:
        case Property(subject=Name(text=letter), words=(word, *_)) if word in _LEAST_VALUES:
            return ProseCondition((letter, _LEAST_VALUES[word]), (">=",))
        case Property(subject=Name(text=letter), words=(word, *_)):
            return ProseCondition((letter,), (word if word in PARITIES else "in Z",))
        case ComparisonChain(sides=(Call(name="mod", arguments=(subject, Number() as modulus)), residue)):
            return ProseCondition(written(subject, residue), statement.signs, int(modulus.text))
        case ComparisonChain(sides=(Name() as variable, lower, upper)) if statement.signs == FROM_TO:
            return ProseCondition(written(lower, variable, upper), ("<=", "<="))
        case ComparisonChain() if set(statement.signs) <= {*INEQUALITIES, "!="}:
            return ProseCondition(written(*statement.sides), statement.signs)
    return None
