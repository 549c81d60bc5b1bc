"""The command's texts as SymPy expressions: definitions, sums, identities and terms."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable
from typing import NamedTuple

import sympy as sp

from ..errors import InvalidInputError, shown
from ..text.definitions import read_definition
from ..text.files import read_text
from ..text.guards import FUNCTIONS
from ..text.parser import Parser, Scope, Side, parse, predefined
from ..text.prose import without_remarks
from ..text.source import Source
from ..text.subscripts import undefined, with_indices
from ..text.tokens import tokens

_FOR = re.compile(r",? \bfor\b(?: all\b)?")


class Summation(NamedTuple):
    summand: sp.Expr
    #: Triples as in SymPy, or one symbol for the indefinite sum.
    limits: list[object]
    notes: list[str]


class Identity(NamedTuple):
    source: Source
    #: Two or more.
    sides: list[Side]
    #: What follows a "for".
    facts: list[Source]
    #: The names of the symbols in limits and in the indices of terms.
    indices: set[str]
    notes: list[str]


def file_text(path: str) -> str:
    if path == "-":
        return read_text(sys.stdin.buffer)
    try:
        with open(path, "rb") as stream:
            return read_text(stream)
    except (OSError, ValueError) as error:
        raise InvalidInputError(f"cannot read {shown(path)}: {getattr(error, 'strerror', None) or error}") from None


def scope(definitions: list[str]) -> tuple[Scope, list[str]]:
    """The predefined sequences and those of ``--let``, with notes. These may use or replace earlier ones."""
    sequences: dict[str, Callable[[sp.Expr], sp.Expr]] = predefined()
    own, notes = set(), []
    for written in definitions:
        definition, remarks = read_definition(written, sequences)
        if definition.name in own:
            raise InvalidInputError(f"the sequence {shown(definition.name)} is defined twice")
        own.add(definition.name)
        sequences[definition.name] = definition
        notes += remarks
    return sequences, notes


def summation(summand: str, ranges: list[str], sequences: Scope) -> Summation:
    """A summand with its ranges, innermost first."""
    sources = [Source.of(written) for written in ranges]
    variables = [name for source in sources for name in _first_name(source)]
    limits: list[object] = []
    notes = []
    for source in sources:
        parser = Parser(source, sequences, variables)
        if len(parser.tokens) == 2 and parser.next.kind == "name" and len(ranges) == 1:
            limits.append(sp.Symbol(parser.next.text))
        else:
            limits.append(parser.range())
            notes += parser.finish()
    known = {s.name for limit in limits if isinstance(limit, tuple) for s in sp.Tuple(*limit).free_symbols}
    source, remarks = without_remarks(Source.of(summand))
    parser = Parser(source, sequences, {*variables, *(known - set(sequences))})
    body = parser.expression()
    return Summation(body, limits, notes + remarks + parser.finish())


def _first_name(source: Source) -> list[str]:
    """The variable of a range, if it has one."""
    head = source.part(0, len(re.split("[=,]", source.plain)[0]))
    head = head.part(1) if head.plain[:1] in ("(", "[", "{") else head
    return [token.text for token in with_indices(head, tokens(head), (), ()) if token.kind == "name"][:1]


def identity(written: str, sequences: Scope) -> Identity:
    """An equation or a chain of them, with the facts that follow it."""
    source, remarks = without_remarks(Source.of(written))
    statement, *facts = source.stripped(".").split(_FOR)
    parser = Parser(statement, sequences)
    sides = parser.chain()
    if len(sides) < 2:
        parser.fail("expected '='")
    return Identity(statement, sides, facts, parser.indices, remarks + parser.finish(identity=True))


def expression(written: str, sequences: Scope) -> tuple[sp.Expr, list[str]]:
    """An expression, with notes."""
    source, remarks = without_remarks(Source.of(written))
    parser = Parser(source, sequences)
    return parser.expression(), remarks + parser.finish()


def term(written: str, sequences: Scope, n: sp.Symbol) -> tuple[sp.Expr, list[str]]:
    """The term in ``n`` that ``written`` gives, in full or by the name of its sequence; and notes."""
    source, remarks = without_remarks(Source.of(written))
    if source.plain in sequences or source.plain in FUNCTIONS:
        return parse(f"{source.plain}({n})", sequences, [n.name]), remarks
    parser = Parser(source, sequences, [n.name])
    value = parser.expression()
    notes = parser.finish()
    if value.is_Symbol:
        raise InvalidInputError(undefined(source.original()))
    return value, remarks + notes
