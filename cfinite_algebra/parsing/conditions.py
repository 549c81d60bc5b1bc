"""The one grammar of conditions and ranges: in a Piecewise, below a summation sign, in a definition and after "for".

::

    condition   = conjunction {"or" conjunction}
    conjunction = test {("and" | "&") test}
    test        = "(" condition ")" | ("Eq" | "Ne") "(" formula "," formula ")" | statement
    clauses     = statement {("," | ";" | "and") statement}          m, n >= 0 is said of each letter
    statement   = comparison | formula ["is"] property... | formula "in" ("Z" | "N" | "R")
    comparison  = formula {sign formula}                             also k = 0..n and n = 0, 1, ...
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from .syntax import ComparisonChain, Junction, Name, Number, Property, SyntaxNode
from .tokens import closing

if TYPE_CHECKING:
    from .parser import Parser

INEQUALITIES = ("<", "<=", ">", ">=")
RELATIONS = (*INEQUALITIES, "=", "!=")
#: The signs of k = 0..n.
FROM_TO = ("=", "..")
PARITIES = {"even": 0, "odd": 1}
PROPERTIES = (*PARITIES, "integer", "real", "positive", "negative", "nonnegative", "nonpositive")
#: The words that end a formula in a text that holds conditions.
CONDITION_WORDS = frozenset(["and", "or", "true", "otherwise", "is", "in", *PARITIES])
_SETS = {"Z": ("integer",), "N": ("integer", "nonnegative"), "R": ("real",)}
_NAMED_RELATIONS = {"Eq": "=", "Ne": "!="}


def condition(parser: Parser) -> SyntaxNode:
    """Comparisons and properties, joined by "and" and "or"."""
    return _junction(parser, _conjunction, "or")


def _conjunction(parser: Parser) -> SyntaxNode:
    return _junction(parser, _test, "and", "&")


def _junction(parser: Parser, read_part: Callable[[Parser], SyntaxNode], *words: str) -> SyntaxNode:
    parts = [read_part(parser)]
    while parser.accept_word(*words):
        parts.append(read_part(parser))
    return Junction(parts[0].start, parts[-1].end, words[0], tuple(parts)) if len(parts) > 1 else parts[0]


def _test(parser: Parser) -> SyntaxNode:
    first = parser.next
    if first.text in _NAMED_RELATIONS:
        parser.position += 1
        parser.expect("(")
        left = parser.expression()
        parser.expect(",")
        right = parser.expression()
        parser.expect(")")
        return ComparisonChain(first.start, parser.end, (left, right), (_NAMED_RELATIONS[first.text],))
    if first.text == "(" and count_tests(parser):
        parser.expect("(")
        inside = condition(parser)
        parser.expect(")")
        return inside
    node = _statement(parser)
    if not isinstance(node, (ComparisonChain, Property)):
        parser.fail("expected a comparison such as j < m")
    for side in node.sides[:-1] if isinstance(node, ComparisonChain) else ():
        if parser.source.plain.startswith("!=", side.end - 1):
            parser.source.fail("a!=b is ambiguous; write a != b, or a! = b", side.end - 1)
    return node


def count_tests(parser: Parser) -> int:
    """The number of comparisons and parities in the bracket that comes next."""
    inside = parser.tokens[parser.position : closing(parser.tokens, parser.position)]
    return sum(token.text in (*RELATIONS, *_NAMED_RELATIONS, *PARITIES) for token in inside)


def clauses(parser: Parser) -> list[SyntaxNode]:
    """Statements that all hold. Those which a list of letters shares have the place of the whole."""
    found: list[SyntaxNode] = []
    while not found or parser.accept_word(",", ";", "and"):
        statement = _statement(parser)
        subjects = statement.children[:1] if isinstance(statement, (ComparisonChain, Property)) else []
        while subjects and found and isinstance(subjects[0], Name) and isinstance(found[-1], Name):
            subjects.insert(0, found.pop())
        found += [_about(subject, replace(statement, start=subjects[0].start)) for subject in subjects] or [statement]
    return found


def _about(subject: SyntaxNode, statement: SyntaxNode) -> SyntaxNode:
    """The same ``statement`` about another ``subject``."""
    if isinstance(statement, ComparisonChain):
        return replace(statement, sides=(subject, *statement.sides[1:]))
    assert isinstance(statement, Property)
    return replace(statement, subject=subject)


def _statement(parser: Parser) -> SyntaxNode:
    """A comparison, a property, or else a mere formula."""
    subject = comparison(parser)
    if isinstance(subject, ComparisonChain):
        return subject
    if parser.next.text == "in" and (meaning := _SETS.get(parser.tokens[parser.position + 1].text)):
        parser.position += 2
        return Property(subject.start, parser.end, subject, meaning)
    start, words = parser.position, []
    parser.accept_word("is")
    parser.accept_word("a", "an")
    while word := parser.accept_word(*PROPERTIES):
        words.append(word)
    if not words:
        parser.position = start
        return subject
    return Property(subject.start, parser.end, subject, tuple(words))


def comparison(parser: Parser) -> SyntaxNode:
    """A chain of equations and inequalities, or else a mere formula."""
    sides, signs = [parser.expression()], []
    while sign := parser.accept(*RELATIONS, ".."):
        signs.append(sign)
        sides.append(parser.expression())
    if signs == ["="] and isinstance(sides[0], Name) and _accept_counting_on(parser, sides[1]):
        signs = [">="]
    return ComparisonChain(sides[0].start, parser.end, tuple(sides), tuple(signs)) if signs else sides[0]


def _accept_counting_on(parser: Parser, first: SyntaxNode) -> bool:
    """Pass over the ", 1, 2, ..." that follows n = 0, and say whether it is there."""
    if not (isinstance(first, Number) and first.text.isdigit() and len(first.text) < 10):
        return False

    def is_at(position: int, *texts: str) -> bool:
        return tuple(token.text for token in parser.tokens[position : position + len(texts)]) == texts

    position, value = parser.position, int(first.text) + 1
    while is_at(position, ",", str(value)):
        position, value = position + 2, value + 1
    if position == parser.position or not is_at(position, ",", "..", "."):
        return False
    parser.position = position + 3
    return True
