"""The formulas of a certificate as trees, and the linear indices inside them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from flint import fmpq


@dataclass(frozen=True)
class Index:
    """An integer combination of symbols, plus a constant. ``slopes`` is sorted and holds no 0."""

    slopes: tuple[tuple[str, int], ...] = ()
    constant: int = 0

    @staticmethod
    def of(symbol: str) -> Index:
        """The index that is just ``symbol``."""
        return Index(((symbol, 1),))

    @staticmethod
    def combination(parts: Iterable[tuple[int, Index]], constant: int = 0) -> Index:
        """``constant`` plus the sum of weight·index over ``parts``."""
        slopes: dict[str, int] = {}
        for weight, index in parts:
            constant += weight * index.constant
            for symbol, slope in index.slopes:
                slopes[symbol] = slopes.get(symbol, 0) + weight * slope
        kept = sorted(pair for pair in slopes.items() if pair[1])
        return Index(tuple(kept), constant)

    def shift(self, step: int) -> Index:
        """This index plus ``step``."""
        return Index(self.slopes, self.constant + step)

    def at(self, values: Mapping[str, Index]) -> Index:
        """This index with ``values`` in place of those symbols."""
        parts = [(slope, values.get(symbol, Index.of(symbol))) for symbol, slope in self.slopes]
        return Index.combination(parts, self.constant)


@dataclass(frozen=True)
class Number:
    value: fmpq


@dataclass(frozen=True)
class Symbol:
    name: str


@dataclass(frozen=True)
class Sum:
    operands: tuple[Formula, ...]


@dataclass(frozen=True)
class Product:
    operands: tuple[Formula, ...]


@dataclass(frozen=True)
class Power:
    """A power with a fixed exponent."""

    base: Formula
    exponent: int


@dataclass(frozen=True)
class Linear:
    """An index or a limit: as it was written, and what it comes to."""

    written: Formula
    index: Index


@dataclass(frozen=True)
class Term:
    """A term of the sequence with a given name, or of the sequence of powers of a given base."""

    sequence: str | Formula
    place: Linear


Formula = Number | Symbol | Sum | Product | Power | Term

ZERO = Number(fmpq(0))
ONE = Number(fmpq(1))


def nodes(*formulas: Formula) -> Iterator[Formula]:
    """Every node of the formulas, those in bases and indices included."""
    waiting = list(reversed(formulas))
    while waiting:
        node = waiting.pop()
        yield node
        if isinstance(node, Sum | Product):
            waiting += reversed(node.operands)
        elif isinstance(node, Power):
            waiting.append(node.base)
        elif isinstance(node, Term):
            waiting.append(node.place.written)
            if not isinstance(node.sequence, str):
                waiting.append(node.sequence)


def symbols(*formulas: Formula) -> set[str]:
    """The names of the symbols in the formulas."""
    return {node.name for node in nodes(*formulas) if isinstance(node, Symbol)}


def terms(*formulas: Formula) -> list[Term]:
    """The terms of sequences in the formulas, powers with an index as exponent included."""
    return [node for node in nodes(*formulas) if isinstance(node, Term)]


def divisors(*formulas: Formula) -> list[Formula]:
    """The distinct bases of powers with a fixed negative exponent, whichever way those are written."""
    found = []
    for node in nodes(*formulas):
        if isinstance(node, Power) and node.exponent < 0:
            found.append(node.base)
        elif isinstance(node, Term) and not isinstance(node.sequence, str) and is_fixed_below(node, 0):
            found.append(node.sequence)
    return list(dict.fromkeys(found))


def is_fixed_below(term: Term, start: int) -> bool:
    """Whether the index of ``term`` is a number less than ``start``."""
    index = term.place.index
    return not index.slopes and index.constant < start
