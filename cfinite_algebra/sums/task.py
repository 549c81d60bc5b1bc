"""What every rule of summation is given, and the ways to restate a sum that several of them share."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, Protocol, Self

import sympy as sp

from ..algebra.polynomial import Polynomial
from ..domains import indices
from ..domains.conditions import SideConditions
from ..domains.indices import SumRange
from ..expressions.binding import Renamed, rename_variable
from ..expressions.workarounds import held_sum
from ..proof.claims import ClosedForm, ConditionalValue
from ..proof.tree import Evaluation, rule
from ..ring.ring import Ring
from ..ring.roles import Roles


@dataclass(frozen=True)
class Task:
    """Σ summand over ``sum_range``."""

    summand: sp.Expr
    sum_range: SumRange
    #: Whether the answer may be off by a constant.
    indefinite: bool = False
    #: The normal form of the summand, once it is known. That is right where all ``bounds`` are at least 0.
    value: Polynomial | None = None
    bounds: tuple[sp.Expr, ...] = ()
    #: Whether adding the terms one by one is still to be considered.
    may_be_added: bool = False

    @property
    def as_sum(self) -> sp.Sum:
        return held_sum(self.summand, self.sum_range)

    def equals(self, ring: Ring, right: ConditionalValue) -> ClosedForm:
        """The claim that this sum is ``right``."""
        return ClosedForm(self.as_sum, ring, right, self.indefinite)


class Solver(Protocol):
    """What a rule may use: the ring, the roles of the symbols, and the solver itself for simpler sums."""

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

    def evaluate(self, task: Task) -> Evaluation:
        """A closed form of the sum, with its proof."""

    def apply_rules(self, task: Task) -> Evaluation:
        """The same for a sum whose variable and limits this solver has taken in already."""


#: Returns None for a sum that is not of its kind. Any other it evaluates, with the solver's help for simpler ones.
Rule = Callable[[Solver, Task], Evaluation | None]


@rule
class Restatement(Evaluation):
    """Under ``conditions`` the sum is the total of other sums, which the ``parts`` evaluate. A subclass says why."""

    parts: tuple[Evaluation, ...]
    conditions: SideConditions

    @classmethod
    def of(
        cls,
        solver: Solver,
        task: Task,
        parts: Iterable[Evaluation],
        conditions: SideConditions | None = None,
        **witnesses: Any,
    ) -> Self:
        """The proof that the sum ``task`` is the total of the closed forms of the ``parts``."""
        parts, conditions = tuple(parts), conditions or SideConditions()
        total = ConditionalValue.total([part.claim.right for part in parts]).under(conditions)
        return cls(task.equals(solver.ring, total), parts, conditions, **witnesses)

    @property
    def other_sums(self) -> sp.Expr:
        """The total of the other sums, unevaluated."""
        return sp.Add(*(part.claim.left for part in self.parts), evaluate=False)


class Linearity(Restatement):
    """The summands of the parts add up to the summand."""

    page = "closed-form"
    lemma = "linearity"


class EqualSummand(Restatement):
    """The one part has the same range, and a summand that is equal there."""


class EmptySum(Restatement):
    """The range is empty, so there are no parts."""

    page = "closed-form"
    lemma = "empty sums"


class Reversal(Restatement):
    """A reversed sum is minus the sum over the integers between its limits."""

    page = "closed-form"
    lemma = "reversed limits"


@rule
class ChangeOfVariable(Restatement):
    """The one part has a new variable. The old one is ``old``, which is ± the new one plus an integer."""

    page = "closed-form"
    lemma = "changes of variable"
    old: sp.Expr


@rule
class Termwise(Evaluation):
    """The ``lemmas`` give closed forms for the summand or for parts of it, and ``total`` sums what they give."""

    page = "closed-form"
    lemma = "equal summands"
    lemmas: tuple[Evaluation, ...]
    total: Evaluation

    @classmethod
    def of(cls, task: Task, lemmas: Iterable[Evaluation], needed: ConditionalValue, total: Evaluation) -> Termwise:
        """``needed`` holds the conditions of the ``lemmas`` that ``total`` has not dealt with."""
        right = needed.without_value() + total.claim.right
        return cls(task.equals(total.ring, right), tuple(lemmas), total)


def reverse_sum(solver: Solver, task: Task) -> Reversal:
    """A sum whose number of terms is a negative integer."""
    variable, lower, upper = task.sum_range
    value = None if task.value is None else -task.value
    forwards = replace(task, summand=-task.summand, sum_range=SumRange(variable, upper + 1, lower - 1), value=value)
    return Reversal.of(solver, task, [solver.evaluate(forwards)])


def shift_variable(task: Task, shift: sp.Expr) -> tuple[Task, sp.Expr]:
    """The same sum over a new variable that is the old one plus ``shift``, and the old one in terms of the new."""
    old, lower, upper = task.sum_range
    new = Renamed(old.name, old + shift)
    sum_range = SumRange(new, indices.expand(lower + shift), indices.expand(upper + shift))
    return Task(rename_variable(task.summand, old, new - shift), sum_range), new - shift
