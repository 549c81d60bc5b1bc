"""The syntax tree of a formula or a condition. The parser builds it from any notation, and the evaluator folds it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..budget import charge


@dataclass(frozen=True)
class SyntaxNode:
    """A part of a text, with its place in the source. One that nobody wrote has the place of what it stands for."""

    start: int
    end: int

    @property
    def children(self) -> list[SyntaxNode]:
        fields = [field if isinstance(field, tuple) else (field,) for field in vars(self).values()]
        return [child for field in fields for child in field if isinstance(child, SyntaxNode)]


@dataclass(frozen=True)
class Number(SyntaxNode):
    text: str


@dataclass(frozen=True)
class Name(SyntaxNode):
    text: str


@dataclass(frozen=True)
class Brackets(SyntaxNode):
    inside: SyntaxNode


@dataclass(frozen=True)
class Call(SyntaxNode):
    """A function, or a term of a sequence. Also |x| and x!, which call abs and factorial."""

    name: str
    arguments: tuple[SyntaxNode, ...]


@dataclass(frozen=True)
class Signed(SyntaxNode):
    """A term after "+" or "-", or a factor after "/"."""

    sign: str
    operand: SyntaxNode


@dataclass(frozen=True)
class Add(SyntaxNode):
    terms: tuple[SyntaxNode, ...]


@dataclass(frozen=True)
class Multiply(SyntaxNode):
    factors: tuple[SyntaxNode, ...]


@dataclass(frozen=True)
class Power(SyntaxNode):
    base: SyntaxNode
    exponent: SyntaxNode


@dataclass(frozen=True)
class Range(SyntaxNode):
    variable: Name
    lower: SyntaxNode
    upper: SyntaxNode
    #: Whether inequalities give it, so that it is empty and not reversed where its ends cross.
    is_set: bool = False


@dataclass(frozen=True)
class SumOrProduct(SyntaxNode):
    """A sum or a product over ranges. A limit binds its variable in the same way, with the range oo..oo."""

    #: "sum", "product" or "limit".
    kind: str
    body: SyntaxNode
    #: The innermost first.
    ranges: tuple[Range, ...]
    #: Whether it is written with the sign in front, so that no bracket ends its body.
    has_sign: bool = False

    @property
    def variables(self) -> set[str]:
        return {limits.variable.text for limits in self.ranges}


@dataclass(frozen=True)
class Cases(SyntaxNode):
    values: tuple[SyntaxNode, ...]
    #: One for each value. None stands for "otherwise".
    conditions: tuple[SyntaxNode | None, ...]


@dataclass(frozen=True)
class ComparisonChain(SyntaxNode):
    """A chain such as 0 <= k < n. In k = 0..n the signs are "=" and ".."."""

    sides: tuple[SyntaxNode, ...]
    signs: tuple[str, ...]


@dataclass(frozen=True)
class Property(SyntaxNode):
    """A statement such as "n is odd" or "m positive integer"."""

    subject: SyntaxNode
    words: tuple[str, ...]


@dataclass(frozen=True)
class Predication(SyntaxNode):
    #: "divides", whose divisor comes first, or "square".
    name: str
    arguments: tuple[SyntaxNode, ...]


@dataclass(frozen=True)
class Junction(SyntaxNode):
    #: "and" or "or"; in a statement also "not", "implies" and "iff".
    word: str
    parts: tuple[SyntaxNode, ...]


def add(terms: Sequence[SyntaxNode]) -> SyntaxNode:
    return Add(terms[0].start, terms[-1].end, tuple(terms)) if len(terms) > 1 else terms[0]


def multiply(factors: Sequence[SyntaxNode]) -> SyntaxNode:
    return Multiply(factors[0].start, factors[-1].end, tuple(factors)) if len(factors) > 1 else factors[0]


def signed(sign: str, operand: SyntaxNode) -> Signed:
    return Signed(operand.start, operand.end, sign, operand)


def number_at(place: SyntaxNode, value: int) -> Number:
    return Number(place.start, place.end, str(value))


def walk(root: SyntaxNode) -> Iterator[SyntaxNode]:
    """``root`` and all nodes below it, in the order of their fields."""
    pending = [root]
    while pending:
        node = pending.pop()
        yield node
        pending += node.children[::-1]


def names_in(*roots: SyntaxNode) -> set[str]:
    """The names that stand without arguments anywhere in the ``roots``."""
    return {node.text for root in roots for node in walk(root) if isinstance(node, Name)}


def free_occurrences(root: SyntaxNode, names: set[str]) -> list[Name]:
    """The occurrences of the ``names`` that no sum or product in ``root`` binds."""
    found, pending = [], [(root, names)] if names else []
    while pending:
        charge(2, "reading the formula")
        node, free = pending.pop()
        if isinstance(node, Name) and node.text in free:
            found.append(node)
        inside = free - node.variables if isinstance(node, SumOrProduct) else free
        pending += [(child, inside) for child in node.children[::-1]]
    return found
