"""The record of a derivation. Each step holds the value that the next one starts from.

The steps of the wider kinds of sum are in their own modules.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import sympy as sp

from ..algebra.polynomial import Monomial, Polynomial
from ..domains.conditions import SideConditions
from ..domains.indices import SumRange
from ..expressions.binding import restore_names
from ..ring.normal_form import TermUse
from ..ring.ring import Ring, expression
from .greene_wilf.construction import Antidifference
from .greene_wilf.sampling import Fit


@dataclass(frozen=True, repr=False)
class Step:
    """One step: ``title`` says what it does, ``proof`` names its page, ``result`` is what it yields."""

    title: ClassVar[str]
    proof: ClassVar[str]
    #: For a step that goes beyond the paper, what made it necessary, such as "a nested sum".
    extension: ClassVar[str | None] = None
    ring: Ring
    value: Polynomial

    @property
    def result(self) -> sp.Expr:
        return expression(self.ring, self.value)

    def __repr__(self) -> str:
        return f"<{self.title}>"


@dataclass(frozen=True, repr=False)
class Read(Step):
    """``value`` is ``summand`` as a polynomial in windows, under ``side_conditions``. It holds the terms ``uses``."""

    title = "Write the summand in windows"
    proof = "summands"
    summand: sp.Expr
    sum_range: SumRange
    uses: tuple[TermUse, ...]
    side_conditions: SideConditions


@dataclass(frozen=True, repr=False)
class Constructed(Step):
    """``value`` is S(j)."""

    title = "Construct the indefinite sum"
    proof = "indefinite-sum"
    antidifference: Antidifference


@dataclass(frozen=True, repr=False)
class Evaluated(Step):
    """``value`` is at_lower − at_upper + resonant. An end that does not count is None."""

    title = "Insert the limits"
    proof = "closed-form"
    antidifference: Antidifference
    sum_range: SumRange
    at_lower: Polynomial | None
    at_upper: Polynomial | None
    resonant: Polynomial


@dataclass(frozen=True, repr=False)
class Sampled(Step):
    """``value`` is the sum over ``sum_range``, from one fit for each constant factor of the summand."""

    title = "Fit the target monomials to values of the sum"
    proof = "samples"
    sum_range: SumRange
    fits: tuple[Fit, ...]

    @property
    def targets(self) -> list[Monomial]:
        return [target + fit.cofactor for fit in self.fits for target in fit.targets]


@dataclass(frozen=True, repr=False)
class Joined(Step):
    """``value`` is the sum of the ``parts`` that earlier steps found."""

    title = "Add the parts"
    proof = "closed-form"
    parts: tuple[Polynomial, ...]


@dataclass(frozen=True, repr=False)
class Restated(Step):
    """The sum ``before`` equals the sum ``after``, for the ``reason`` given, under ``side_conditions``."""

    title = "Restate the sum"
    proof = "closed-form"
    reason: str
    before: sp.Expr
    after: sp.Expr
    side_conditions: SideConditions

    @property
    def result(self) -> sp.Expr:
        return restore_names(self.after)
