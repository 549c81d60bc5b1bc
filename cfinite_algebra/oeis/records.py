"""What the stages hand each other: entry → subject; line → passages → readings → findings."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import sympy as sp

from ..api.cfinite import CFinite

Kind = Literal["equation", "ogf", "egf"]
Status = Literal["proved", "false", "agrees", "unread"]


@dataclass(frozen=True)
class FormulaLine:
    """A formula line or the name of an entry, without its tag and A-number."""

    #: Its number in the file, from 1.
    number: int
    text: str
    is_name: bool = False


@dataclass(frozen=True)
class Entry:
    """An entry as its file gives it."""

    id: str
    #: The index of the first term.
    offset: int
    terms: tuple[int, ...]
    signatures: tuple[tuple[int, ...], ...]
    lines: tuple[FormulaLine, ...]
    keywords: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Subject:
    """The sequence of an entry."""

    id: str
    offset: int
    terms: tuple[int, ...]
    #: It starts at ``offset`` and has all the ``terms``. None if no recurrence is known.
    sequence: CFinite | None
    #: What the ``sequence`` comes from, such as "the signature (1, 1)"; or why there is none.
    basis: str
    #: The line that the ``sequence`` comes from, if it comes from one.
    defining_line: FormulaLine | None = None

    @property
    def is_guessed(self) -> bool:
        """Whether it has a recurrence that only its terms suggest."""
        return self.sequence is not None and self.sequence.confirmed_by is not None


#: Finds the subject of an A-number, or raises ``CFiniteError`` with the reason why it cannot.
Lookup = Callable[[str], Subject]


@dataclass(frozen=True)
class Passage:
    """One formula of a line, free of prose but still in the contributor's notation."""

    kind: Kind
    #: A chain "A = B = C". For a generating function, one or more sides that each claim to be it.
    formula: str
    #: In the grammar of ``parsing.conditions``, such as "0 <= k < n", "n odd", "mod(n, 3) != 1" and "n in Z";
    #: or "n >= offset + 2" with the offset of the entry.
    conditions: tuple[str, ...] = ()
    #: What the line or its block declares, such as "p(n) = A000931(n+3)", "r = 1 + sqrt(2)" or "M = [1,1; 1,0]".
    declarations: tuple[str, ...] = ()
    #: The variable of a generating function, if the line names it.
    variable: str | None = None
    #: Conditions that may or may not be meant for this formula. It is false only if it is so with and without them.
    doubtful_conditions: tuple[str, ...] = ()
    #: Skipped words that might change its meaning. With any, a failure makes it unread and not false.
    doubts: tuple[str, ...] = ()
    #: Each way to read the chain as several equations that have only blanks between them.
    separations: tuple[tuple[str, ...], ...] = ()
    #: Whether the formula is no chain of equations, but in the grammar of ``parsing.statements``.
    is_statement: bool = False


@dataclass(frozen=True)
class Prose:
    """A line, cut into formulas and the words around them."""

    line: FormulaLine
    passages: tuple[Passage, ...]
    skipped: tuple[str, ...] = ()
    #: Whether the line or its block is marked "Conjecture", "Empirical" or the like.
    is_conjecture: bool = False
    #: Why there is no passage, if there is none.
    reason: str = ""


@dataclass(frozen=True)
class Interpretation:
    """One fair reading of a passage, in SymPy.

    A sequence with a recurrence appears as its terms, and any other as the undefined function of its A-number.
    """

    kind: Kind
    #: For a generating function, each side claims to be that of the entry. For a statement, a Boolean and True.
    sides: tuple[sp.Expr, ...]
    #: The free symbols, which are all integers; or the one variable of a generating function.
    symbols: tuple[sp.Symbol, ...]
    #: Comparisons of the symbols, and equations such as ``Eq(Mod(n, 2), 1)``.
    conditions: tuple[sp.Basic, ...]
    #: The symbols that are said to run over all integers, the negative ones too.
    unbounded: frozenset[sp.Symbol]
    #: The entries whose sequences it holds, the line's own included.
    subjects: tuple[Subject, ...]
    notes: tuple[str, ...] = ()
    #: What it had to assume, such as that T(n, x) is Chebyshev's. With any, a failure makes it unread and not false.
    doubts: tuple[str, ...] = ()
