"""What the prover found, and why. The reasons are values, so that each format can tell them in its own way."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import sympy as sp

from ..algebra.polynomial import Polynomial
from ..domains.conditions import SideConditions
from ..expressions.printing import text
from ..proof.tree import Evaluation
from ..ring.normal_form import TermUse
from ..ring.order import order_bound
from ..ring.points import Point
from ..ring.ring import Ring
from ..ring.variables import RingSequence


class Sentence(NamedTuple):
    """Our own words as strings, and whatever came from the user as SymPy values."""

    parts: tuple[str | sp.Basic, ...]

    def __str__(self) -> str:
        return "".join(part if isinstance(part, str) else text(part) for part in self.parts)


def sentence(*parts: str | sp.Basic) -> Sentence:
    return Sentence(parts)


def obeys(variable: sp.Symbol, order: int, more: str) -> Sentence:
    return sentence("In ", variable, f" the difference obeys a recurrence of order at most {order}{more}")


@dataclass(frozen=True)
class ClosedForms:
    """The sums of an identity are evaluated by these ``proofs``."""

    proofs: tuple[Evaluation, ...]
    variables: tuple[sp.Symbol, ...]


@dataclass(frozen=True)
class Vanishing:
    """``difference`` holds the terms ``uses``.

    Under ``side_conditions`` it is ``value``, which is 0 for all ``variables``.
    """

    difference: sp.Expr
    uses: tuple[TermUse, ...]
    side_conditions: SideConditions
    ring: Ring
    value: Polynomial
    variables: tuple[sp.Symbol, ...]


@dataclass(frozen=True)
class Stated:
    """A sentence that leads to the equation of two ``sides``, which is meant under the conditions ``where``."""

    opening: Sentence
    sides: sp.Tuple
    where: tuple[sp.Basic, ...]


@dataclass(frozen=True)
class Lemma:
    """An identity that the proof needs, with its own ``reasons``."""

    statement: Stated
    reasons: tuple[Reason, ...]


@dataclass(frozen=True)
class Detail:
    """A sentence for the whole proof, which the brief verdict leaves out."""

    sentence: Sentence


@dataclass(frozen=True)
class Restriction:
    """The proof covers only the parameters that meet this ``condition``."""

    condition: sp.Basic


Reason: TypeAlias = Sentence | ClosedForms | Vanishing | Stated | Lemma | Detail | Restriction


def restrictions(reasons: Iterable[Reason]) -> Iterator[Restriction]:
    for reason in reasons:
        if isinstance(reason, Restriction):
            yield reason
        elif isinstance(reason, Lemma):
            yield from restrictions(reason.reasons)


def in_brief(reason: Reason) -> Iterator[Sentence]:
    """The ``reason`` without its formulas."""
    if isinstance(reason, Sentence):
        yield reason
    elif isinstance(reason, Restriction):
        yield sentence("Under that condition a known root dominates. Elsewhere the series may have another value.")
    elif isinstance(reason, (Stated, Detail)):
        return
    elif isinstance(reason, Lemma):
        for inner in reason.reasons:
            yield from in_brief(inner)
    elif isinstance(reason, ClosedForms):
        yield sentence("Each sum is replaced by its closed form, from the construction.")
    else:
        yield from _why_zero(reason)


def _why_zero(reason: Vanishing) -> Iterator[Sentence]:
    """The periods that were found, and then the order bound, or else what makes the sides identical."""
    sequences = [use.sequence for use in reason.uses]
    yield from dict.fromkeys(_period_in_brief(sequence) for sequence in sequences if sequence.period)
    if reason.value:
        for variable in reason.variables:
            order = order_bound(reason.ring, reason.value, variable)
            yield obeys(variable, order, f", and it is exactly 0 at {order} consecutive values.")
    elif any(not sequence.period and not sequence.exponential for sequence in sequences):
        yield sentence("The recurrences reduce each term to its window, and then the sides are identical.")
    elif any(sequence.period for sequence in sequences):
        yield sentence("With that, the sides are identical.")
    else:
        yield sentence("Multiplied out, the sides are identical.")


def _period_in_brief(sequence: RingSequence) -> Sentence:
    """Where the recurrence of a part with remainders or rounding comes from."""
    steps = "each step" if sequence.period == 1 else f"{sequence.period} steps"
    if sequence.step is not None:
        return sentence(f"A rounded argument grows by a fixed amount in {steps}, which gives its term a recurrence.")
    scope = " from some index on" if sequence.solution.has_preperiod else ""
    repeating = f"A part depends only on remainders, which repeat after {steps}{scope}."
    return sentence(repeating, " Its values were worked out over a period.")


@dataclass(frozen=True)
class Decision:
    """Truthy if the identity is proved. ``finding`` says where it holds, or how it fails at ``counterexample``."""

    lhs: sp.Expr
    rhs: sp.Expr
    counterexample: Point | None
    finding: Sentence
    reasons: tuple[Reason, ...] = ()

    def __bool__(self) -> bool:
        return self.counterexample is None

    def in_brief(self) -> tuple[str, ...]:
        sentences = [str(part) for reason in self.reasons for part in in_brief(reason)]
        return str(self.finding), *dict.fromkeys(sentences)


def commas(items: Iterable[tuple[str | sp.Basic, ...]]) -> list[str | sp.Basic]:
    """The parts of all ``items``, with a comma between two items."""
    return [part for item in items for part in (", ", *item)][1:]
