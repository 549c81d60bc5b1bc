"""The parts of an explanation, independent of the output format.

Strings are the package's own words. Whatever came from the user is a SymPy expression, so that
each format can keep it from being read as markup.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

import sympy as sp
from sympy.core.symbol import Str


class Label(sp.Expr):  # type: ignore[misc]
    """A symbol of the explanation itself, such as Φ or S, with indices and an argument."""

    is_commutative = True

    def __new__(cls, name: object, below: object = (), above: object = (), argument: object = ()) -> Label:
        parts = (
            p if isinstance(p, sp.Tuple) else sp.Tuple(*p) if isinstance(p, tuple) else sp.Tuple(p)
            for p in (below, above, argument)
        )
        label: Label = sp.Expr.__new__(cls, name if isinstance(name, Str) else Str(name), *parts)
        return label


class Ordered(sp.Add):  # type: ignore[misc]
    """A sum that is printed in the order of its terms."""


def in_order(terms: Iterable[sp.Expr]) -> sp.Expr:
    return Ordered(*(term for term in terms if term != 0), evaluate=False)


class Omission(str):
    """Words that stand in for something left out."""


Phrase: TypeAlias = str | sp.Basic


class Heading(NamedTuple):
    title: str
    #: The paper's result that the section applies, and the page that proves it.
    result: str
    proof: str


class Paragraph(NamedTuple):
    parts: tuple[Phrase, ...]


class Equation(NamedTuple):
    """lhs = rhs. If ``approximate``, the right side is rounded."""

    lhs: sp.Basic
    rhs: sp.Basic
    approximate: bool = False


class Table(NamedTuple):
    label: sp.Basic
    matrix: sp.Matrix


Element = Heading | Paragraph | Equation | Table


def say(*parts: str | sp.Basic) -> Paragraph:
    return Paragraph(parts)


def listed(items: list[sp.Basic], most: int | None) -> list[str | sp.Basic]:
    """``items`` with commas between them, cut after ``most``."""
    kept = items if most is None or len(items) <= most + 1 else items[:most]
    parts: list[str | sp.Basic] = [part for item in kept for part in (", ", item)][1:]
    return parts + ([Omission(f" and {len(items) - len(kept)} more")] if len(kept) < len(items) else [])
