"""What every kind of sum is given, and what it returns."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Protocol

import sympy as sp

from ..algebra.polynomial import Polynomial
from ..algebra.scalars import Scalar, poles, prime_factors
from ..domains.conditions import SideConditions
from ..domains.indices import SumRange
from ..expressions.binding import held_sum
from ..ring.normal_form import NormalForm, TermUse
from ..ring.ring import Ring
from ..ring.roles import Roles
from .steps import Joined, Read, Restated, Step


@dataclass(frozen=True)
class Task:
    """Σ summand over ``sum_range``."""

    summand: sp.Expr
    sum_range: SumRange
    #: Whether the answer may be off by a constant.
    indefinite: bool = False
    #: The summand in windows, once it has been read. That is right where all ``bounds`` are at least 0.
    value: Polynomial | None = None
    bounds: tuple[sp.Expr, ...] = ()
    #: Whether adding the terms one by one is still to be considered.
    may_be_added: bool = False


@dataclass(frozen=True)
class Summed:
    """A value, with its conditions and the steps that led to it. Adding two adds the values and joins the rest."""

    value: Polynomial = field(default_factory=Polynomial)
    side_conditions: SideConditions = field(default_factory=SideConditions)
    steps: tuple[Step, ...] = ()
    #: Nonzero wherever the sum has a value, so that no condition on them is needed.
    divisors: tuple[Scalar, ...] = ()
    #: The terms that the sum runs through, each with its range. They tell which indices an answer may use.
    reached: tuple[tuple[TermUse, SumRange], ...] = ()

    @classmethod
    def of(cls, reading: NormalForm, sum_range: SumRange | None = None) -> Summed:
        """A reading as a value. Give ``sum_range`` if it is a summand over that range."""
        reached = () if sum_range is None else tuple((use, sum_range) for use in reading.uses)
        return cls(reading.value, reading.side_conditions, (), reading.divisors, reached)

    @classmethod
    def total(cls, parts: Sequence[Summed]) -> Summed:
        return cls(
            Polynomial.sum(part.value for part in parts),
            sum((part.side_conditions for part in parts), SideConditions()),
            tuple(step for part in parts for step in part.steps),
            tuple(divisor for part in parts for divisor in part.divisors),
            tuple(pair for part in parts for pair in part.reached),
        )

    def __add__(self, other: Summed) -> Summed:
        return Summed.total((self, other))

    def times(self, factor: Polynomial) -> Summed:
        return replace(self, value=self.value * factor)

    def __neg__(self) -> Summed:
        return replace(self, value=-self.value)

    def without_value(self) -> Summed:
        """The conditions and steps alone, for work whose value has gone into another task."""
        return replace(self, value=Polynomial())

    def after(self, step: Step) -> Summed:
        return replace(self, steps=(*self.steps, step))

    def as_read(self, ring: Ring, summand: sp.Expr, sum_range: SumRange) -> Summed:
        """With the step which says that the value is ``summand`` in windows."""
        uses = tuple(use for use, _ in self.reached)
        return self.after(Read(ring, self.value, summand, sum_range, uses, self.side_conditions))

    def denominators(self, coefficients: Iterable[Scalar]) -> list[Scalar]:
        """The factors of the denominators of ``coefficients`` that the sum does not already need to be nonzero."""
        implied = [prime for divisor in self.divisors for prime, _ in prime_factors(divisor)]
        return [prime for prime in poles(coefficients) if prime not in implied]


class Solver(Protocol):
    """What a kind of sum may use: the ring, the roles of the symbols, and the solver itself for simpler sums."""

    @property
    def ring(self) -> Ring: ...

    @property
    def roles(self) -> Roles: ...

    @property
    def method(self) -> str: ...

    @property
    def formal(self) -> bool:
        """Whether closed forms get unknown functions of their parameters as coefficients, as the prover may want."""

    @property
    def source(self) -> sp.Basic:
        """The whole input, whose names a new sequence must avoid."""

    def inside(self, variable: sp.Symbol) -> Solver:
        """The solver for the summand of a sum over ``variable``."""

    def total(self, task: Task) -> Summed:
        """The sum, as a reduced polynomial."""

    def total_of_read(self, task: Task, summand: Summed) -> Summed:
        """The same, given the summand in windows."""


#: Returns None for a sum that is not of its kind. Any other it reduces to simpler ones, which go to the solver.
Extension = Callable[[Solver, Task], Summed | None]


def join_parts(solver: Solver, parts: Sequence[Summed]) -> Summed:
    """The total of ``parts``, with a step for it if there are several."""
    whole = Summed.total(parts)
    values = tuple(part.value for part in parts if part.value)
    return whole.after(Joined(solver.ring, whole.value, values)) if len(values) > 1 else whole


def restate_sum(
    solver: Solver, reason: str, before: Task, after: Iterable[Task], side_conditions: SideConditions | None = None
) -> Summed:
    """The step which says that the sum ``before`` is the total of the sums ``after``."""
    parts = sp.Add(*(held_sum(task.summand, task.sum_range) for task in after), evaluate=False)
    whole = held_sum(before.summand, before.sum_range)
    return Summed().after(
        Restated(solver.ring, Polynomial(), reason, whole, parts, side_conditions or SideConditions())
    )


def bounds_apart(found: Summed, variable: sp.Symbol) -> tuple[Summed, tuple[sp.Expr, ...]]:
    """``found`` without its bounds on ``variable``, and those bounds."""
    own = tuple(bound for bound in found.side_conditions.bounds if bound.has(variable))
    others = tuple(bound for bound in found.side_conditions.bounds if bound not in own)
    return replace(found, side_conditions=replace(found.side_conditions, bounds=others)), own
