"""The grammar of what can be proved. It extends that of ``conditions``, and reads the signs of ``phrases``.

::

    statement = "if" condition "then" condition | condition [("=>" | "if") condition] | condition {"<=>" condition}
    test      = "not" test | "(" statement ")" | comparison | congruence | formula predicate
    congruence = formula {("≡" | "≢" | "=" | "!=") formula} "modulo" factor
    predicate = ("divides" | "multiple" | "coprime") formula | "square" | "and" formula "are coprime" | ["is"] property
"""

from __future__ import annotations

import itertools
from typing import TYPE_CHECKING

from .conditions import CONDITION_WORDS, INEQUALITIES, PROPERTIES, RELATIONS, condition, with_properties
from .limits import with_limits
from .phrases import STATEMENT_SIGNS, with_statement_signs
from .syntax import (
    Call,
    ComparisonChain,
    Junction,
    Name,
    Predication,
    Property,
    SyntaxNode,
    add,
    number_at,
    signed,
    walk,
)
from .tokens import closing, depths, is_after_space

if TYPE_CHECKING:
    from .parser import Parser

#: The notations and the stop words that a parser of statements needs.
NOTATIONS = (with_limits, with_statement_signs)
STOP_WORDS = frozenset([*CONDITION_WORDS, *PROPERTIES, "an"])
_PREDICATES = ("divides", "multiple", "coprime", "square")
_CONGRUENCES = ("≡", "≢")


def statement(parser: Parser) -> SyntaxNode:
    """Conditions with at most one kind of implication between them, as nobody agrees on how two would bind."""
    if parser.accept("if"):
        premise = condition(parser, _test)
        parser.expect("then")
        tree = _join("implies", premise, condition(parser, _test))
    else:
        parts = [condition(parser, _test)]
        while parser.accept("<=>"):
            parts.append(condition(parser, _test))
        tree = _join("iff", *parts)
        if len(parts) == 1 and (sign := parser.accept("=>", "if")):
            other = condition(parser, _test)
            tree = _join("implies", tree, other) if sign == "=>" else _join("implies", other, tree)
    if parser.next.text in ("<=>", "=>", "if"):
        parser.fail("which implication comes first? Add brackets")
    return tree


def _join(word: str, *parts: SyntaxNode) -> SyntaxNode:
    start, end = min(part.start for part in parts), max(part.end for part in parts)
    return Junction(start, end, word, parts) if len(parts) > 1 or word == "not" else parts[0]


def _test(parser: Parser) -> SyntaxNode:
    if parser.accept("not"):
        with parser.deeper():
            return _join("not", _test(parser))
    if _starts_statement(parser):
        parser.expect("(")
        inside = statement(parser)
        parser.expect(")")
        return inside
    subject = parser.expression()
    if parser.next.text in (*RELATIONS, *_CONGRUENCES):
        return _chain(parser, subject)
    if sign := parser.accept(*_PREDICATES, *(f"not {name}" for name in (*_PREDICATES, "is"))):
        tree = _predicate(parser, subject, sign.removeprefix("not "))
        return _join("not", tree) if sign.startswith("not ") else tree
    if any(token.text == "are coprime" for token in parser.tokens) and parser.accept_word("and", ","):
        tree = _predicate(parser, subject, "coprime")
        parser.expect("are coprime")
        return tree
    return _predicate(parser, subject, "is")


def _starts_statement(parser: Parser) -> bool:
    """Whether a bracket comes next that holds a statement, and not a formula."""
    if parser.next.text != "(":
        return False
    inside = parser.tokens[parser.position + 1 : closing(parser.tokens, parser.position)]
    outermost = [token for token, depth in zip(inside, depths(inside), strict=True) if not depth]
    words = [word for before, word in itertools.pairwise(outermost) if before.kind != "sign" or before.text == ")"]
    signs = [token for token in outermost if token.kind == "sign"]
    return any(token.text in STATEMENT_SIGNS for token in (*signs, *words))


def _predicate(parser: Parser, subject: SyntaxNode, name: str) -> SyntaxNode:
    """What the sign ``name``, which has been read, says of the ``subject``."""
    if name == "is":
        return _property(parser, subject)
    if name == "square":
        return Predication(subject.start, parser.end, name, (subject,))
    other = parser.expression()
    if name == "coprime":
        divisor = Call(subject.start, other.end, "gcd", (subject, other))
        return ComparisonChain(subject.start, other.end, (divisor, number_at(other, 1)), ("=",))
    return Predication(subject.start, other.end, "divides", (subject, other) if name == "divides" else (other, subject))


def _property(parser: Parser, subject: SyntaxNode) -> Property:
    tree = with_properties(parser, subject)
    if isinstance(tree, Property):
        return tree
    parser.refuse_decimal_comma()
    if parser.next.text == ",":
        parser.require_end()
    if parser.next.text == "is":
        parser.fail("this property is not read; write 'is even', 'is positive', 'is an integer' or 'is a square'")
    if "|" in parser.source.plain[subject.start : subject.end]:
        parser.fail("expected '=' or another relation, as two bars are an absolute value")
    parser.fail("expected '=' or another relation")


def _chain(parser: Parser, first: SyntaxNode) -> SyntaxNode:
    """A chain of comparisons or of congruences, whose ``first`` side has been read."""
    sides, marked = [first], []
    signs: list[str] = []
    while sign := parser.accept(*RELATIONS, *_CONGRUENCES):
        token = parser.tokens[parser.position - 1]
        if signs and sign in INEQUALITIES:
            _refuse_unmarked_range(parser, parser.position - 2)
        signs.append(sign)
        marked.append(sign in _CONGRUENCES or parser.source.plain[token.start : token.end] == "==")
        sides.append(parser.expression())
    if not parser.accept("modulo"):
        if set(signs) & set(_CONGRUENCES):
            parser.fail("a congruence needs its modulus, as in (mod 3); write '=' for an identity")
        return ComparisonChain(first.start, parser.end, tuple(sides), tuple(signs))
    if not set(signs) <= {"=", "!=", *_CONGRUENCES}:
        parser.source.fail("an inequality has no modulus; write mod(a, m) for a remainder", first.start)
    modulus = parser.factor()
    links: list[SyntaxNode] = []
    for (left, right), sign, is_marked in zip(itertools.pairwise(sides), signs, marked, strict=True):
        if any(marked) and not is_marked:  # as in a = b ≡ c (mod m)
            links.append(ComparisonChain(left.start, right.end, (left, right), (sign,)))
            continue
        link = Predication(left.start, parser.end, "divides", (modulus, add([left, signed("-", right)])))
        links.append(_join("not", link) if sign in ("≢", "!=") else link)
    return _join("and", *links)


def _refuse_unmarked_range(parser: Parser, place: int) -> None:
    """Refuse "F(n) > 0 n >= 1", if the token at ``place`` is such a letter between a space and a bound."""
    letter, _, bound = parser.tokens[place : place + 3]
    if letter.kind == "name" and bound.kind == "number" and is_after_space(parser.source, parser.tokens, place):
        parser.fail("is this a factor, or the start of a range? Write a '*' or 'for'", letter)


def refuse_stray_words(parser: Parser, tree: SyntaxNode) -> None:
    """Refuse a word of this grammar that has become a symbol of ``tree``."""
    for node in walk(tree):
        if isinstance(node, Name) and node.text.lower() in (*STOP_WORDS, "are", "as", "for", "lim"):
            parser.source.fail(f"expected a formula, and not the word {node.text!r}", node.start)
