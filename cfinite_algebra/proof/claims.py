"""What a node of the proof tree can claim."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import sympy as sp

from ..algebra.polynomial import Polynomial
from ..algebra.scalars import Scalar, poles, prime_factors
from ..domains.conditions import SideConditions
from ..domains.indices import SumRange
from ..ring.normal_form import NormalForm, TermUse
from ..ring.ring import Ring, expression


class Claim(ABC):
    """A statement about free symbols, with the hypotheses under which it is made."""

    @property
    @abstractmethod
    def statement(self) -> sp.Basic:
        """What is claimed, as a relation that SymPy has not evaluated."""

    @property
    @abstractmethod
    def hypotheses(self) -> tuple[sp.Basic, ...]:
        """The relations under which it is claimed."""


@dataclass(frozen=True)
class ConditionalValue:
    """A polynomial in windows, with the conditions under which it is right. Adding two joins their conditions."""

    value: Polynomial = field(default_factory=Polynomial)
    side_conditions: SideConditions = field(default_factory=SideConditions)
    #: Nonzero wherever the sum has a value, so that no condition on them is needed.
    divisors: tuple[Scalar, ...] = ()
    #: The terms that the sum runs through, each with its range. They tell which indices an answer may use.
    reached: tuple[tuple[TermUse, SumRange], ...] = ()

    @classmethod
    def of(cls, form: NormalForm, sum_range: SumRange | None = None) -> ConditionalValue:
        """A normal form as a value. Give ``sum_range`` if it is a summand over that range."""
        reached = () if sum_range is None else tuple((use, sum_range) for use in form.uses)
        return cls(form.value, form.side_conditions, form.divisors, reached)

    @classmethod
    def total(cls, parts: Sequence[ConditionalValue]) -> ConditionalValue:
        """The sum of ``parts``, under all their conditions."""
        return cls(
            Polynomial.sum(part.value for part in parts),
            sum((part.side_conditions for part in parts), SideConditions()),
            tuple(divisor for part in parts for divisor in part.divisors),
            tuple(pair for part in parts for pair in part.reached),
        )

    def __add__(self, other: ConditionalValue) -> ConditionalValue:
        return ConditionalValue.total((self, other))

    def __neg__(self) -> ConditionalValue:
        return replace(self, value=-self.value)

    def times(self, factor: Polynomial) -> ConditionalValue:
        return replace(self, value=self.value * factor)

    def under(self, side_conditions: SideConditions) -> ConditionalValue:
        """The same value, with these conditions before its own."""
        return replace(self, side_conditions=side_conditions + self.side_conditions)

    def without_value(self) -> ConditionalValue:
        """The conditions alone, for a value that has gone into another sum."""
        return replace(self, value=Polynomial())

    def split_bounds(self, variable: sp.Symbol) -> tuple[ConditionalValue, tuple[sp.Expr, ...]]:
        """This value without its bounds on ``variable``, and those bounds."""
        own = tuple(bound for bound in self.side_conditions.bounds if bound.has(variable))
        others = tuple(bound for bound in self.side_conditions.bounds if bound not in own)
        return replace(self, side_conditions=replace(self.side_conditions, bounds=others)), own

    def denominators(self, coefficients: Iterable[Scalar]) -> list[Scalar]:
        """The factors of the denominators of ``coefficients`` that the sum does not already need to be nonzero."""
        implied = [prime for divisor in self.divisors for prime, _ in prime_factors(divisor)]
        return [prime for prime in poles(coefficients) if prime not in implied]


@dataclass(frozen=True)
class ClosedForm(Claim):
    """``left`` equals ``right``, which stays in its ``ring`` until someone asks for the formula."""

    left: sp.Expr
    ring: Ring
    right: ConditionalValue
    #: Whether ``left`` is a sum that is meant only up to a constant.
    is_indefinite: bool = False

    @property
    def formula(self) -> sp.Expr:
        """The right side as a SymPy expression."""
        return expression(self.ring, self.right.value)

    @property
    def statement(self) -> sp.Basic:
        return sp.Eq(self.left, self.formula, evaluate=False)

    @property
    def hypotheses(self) -> tuple[sp.Basic, ...]:
        preperiods = self.ring.variables.preperiod_bounds(self.right.value.variables())
        return (self.right.side_conditions + SideConditions(bounds=tuple(preperiods))).as_relations()


@dataclass(frozen=True)
class Equality(Claim):
    """``left`` equals ``right`` under the ``conditions``."""

    left: sp.Expr
    right: sp.Expr
    conditions: tuple[sp.Basic, ...] = ()
    #: Whether ``left`` is a sum that is meant only up to a constant.
    is_indefinite: bool = False

    @property
    def statement(self) -> sp.Basic:
        return sp.Eq(self.left, self.right, evaluate=False)

    @property
    def hypotheses(self) -> tuple[sp.Basic, ...]:
        return self.conditions


@dataclass(frozen=True)
class Convergent(Claim):
    """The ``series`` converges under the ``conditions``."""

    series: sp.Sum
    conditions: tuple[sp.Basic, ...]

    @property
    def statement(self) -> sp.Basic:
        return sp.Lt(sp.Abs(self.series, evaluate=False), sp.oo, evaluate=False)

    @property
    def hypotheses(self) -> tuple[sp.Basic, ...]:
        return self.conditions
