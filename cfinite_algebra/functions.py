"""The one table of SymPy functions whose argument may vary. The reader, the parser and the printers all use it.

A function that is not here is refused unless it is constant. The recurrences are proved in
:doc:`/proofs/summands`.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple, TypeAlias

import sympy as sp

#: A SymPy function such as ``sin``.
Function: TypeAlias = sp.FunctionClass


class Kind(Enum):
    """How a function is C-finite in its first argument."""

    SEQUENCE = auto()
    CIRCULAR = auto()
    HYPERBOLIC = auto()
    PERIODIC = auto()
    EXPONENTIAL = auto()
    BINOMIAL = auto()
    #: It has one formula on each side of a threshold.
    CASES = auto()


class RecurrenceData(NamedTuple):
    """The recurrence of one of SymPy's sequences, with its terms from index 0."""

    signature: tuple[sp.Expr | int, ...]
    initial: tuple[sp.Expr | int, ...]
    #: SymPy refuses the indices below this one.
    least: int | None = None


@dataclass(frozen=True)
class SupportedFunction:
    """One function, with what the reader, the parser and the printers need to know of it."""

    function: Function
    kind: Kind
    #: The numbers of arguments that it takes.
    arities: tuple[int, ...] = (1,)
    #: Its names in text, besides SymPy's own.
    aliases: tuple[str, ...] = ()
    #: For a sequence: its recurrence, from the arguments after the index.
    rule: Callable[..., RecurrenceData] | None = None
    #: For a sequence: its letter in print.
    letter: str = ""
    #: Whether an answer may bring it in by itself. The command then knows it by its letter.
    is_companion: bool = False

    @property
    def spellings(self) -> tuple[str, ...]:
        return (self.function.__name__, *self.aliases)


def _fibonacci(x: sp.Expr | None = None) -> RecurrenceData:
    return RecurrenceData((1, 1), (0, 1)) if x is None else RecurrenceData((x, 1), (0, 1), least=1)


def _tribonacci(x: sp.Expr | int = 1) -> RecurrenceData:
    return RecurrenceData((x**2, x, 1), (0, 1, x**2), least=0)


SUPPORTED = {
    entry.function: entry
    for entry in (
        SupportedFunction(sp.lucas, Kind.SEQUENCE, (1,), ("Lucas",), lambda: RecurrenceData((1, 1), (2, 1)), "L", True),
        SupportedFunction(sp.fibonacci, Kind.SEQUENCE, (1, 2), ("Fibonacci",), _fibonacci, "F", True),
        SupportedFunction(sp.tribonacci, Kind.SEQUENCE, (1, 2), rule=_tribonacci, letter="T"),
        SupportedFunction(
            sp.chebyshevt, Kind.SEQUENCE, (2,), rule=lambda x: RecurrenceData((2 * x, -1), (1, x)), letter="T"
        ),
        SupportedFunction(
            sp.chebyshevu, Kind.SEQUENCE, (2,), rule=lambda x: RecurrenceData((2 * x, -1), (1, 2 * x)), letter="U"
        ),
        SupportedFunction(sp.sin, Kind.CIRCULAR),
        SupportedFunction(sp.cos, Kind.CIRCULAR),
        SupportedFunction(sp.sinh, Kind.HYPERBOLIC),
        SupportedFunction(sp.cosh, Kind.HYPERBOLIC),
        SupportedFunction(sp.floor, Kind.PERIODIC),
        SupportedFunction(sp.ceiling, Kind.PERIODIC, aliases=("ceil",)),
        SupportedFunction(sp.frac, Kind.PERIODIC),
        SupportedFunction(sp.Mod, Kind.PERIODIC, (2,), ("mod",)),
        SupportedFunction(sp.exp, Kind.EXPONENTIAL),
        SupportedFunction(sp.binomial, Kind.BINOMIAL, (2,), ("C",)),
        SupportedFunction(sp.Abs, Kind.CASES, aliases=("abs",)),
        SupportedFunction(sp.sign, Kind.CASES, aliases=("sgn",)),
        SupportedFunction(sp.Heaviside, Kind.CASES, (1, 2), ("heaviside",)),
        SupportedFunction(sp.KroneckerDelta, Kind.CASES, (2,), ("kronecker_delta",)),
        SupportedFunction(sp.Min, Kind.CASES, (2, 3, 4), ("min",)),
        SupportedFunction(sp.Max, Kind.CASES, (2, 3, 4), ("max",)),
    )
}


def functions_of(*kinds: Kind) -> tuple[Function, ...]:
    """The functions of these kinds, for ``isinstance`` and ``atoms``."""
    return tuple(function for function, entry in SUPPORTED.items() if entry.kind in kinds)


def rule_of(function: Function, *arguments: sp.Expr) -> RecurrenceData:
    """The recurrence of one of SymPy's sequences, given the arguments after its index."""
    rule = SUPPORTED[function].rule
    assert rule is not None, "only sequences have a rule"
    return rule(*arguments)


SEQUENCES = functions_of(Kind.SEQUENCE)
TRIGONOMETRIC = functions_of(Kind.CIRCULAR, Kind.HYPERBOLIC)
CASES = (sp.Piecewise, *functions_of(Kind.CASES))
