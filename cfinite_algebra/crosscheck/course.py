"""The way of one summation variable towards infinity, and expressions as sequences along it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple, NoReturn

import sympy as sp
from flint import fmpq

from ..errors import quote
from .intervals import Enclosed, Interval
from .outcomes import Undecided, UnknownTail

if TYPE_CHECKING:
    from .evaluator import Bindings, Evaluator

Variables = frozenset[sp.Symbol]


class LastingSign(NamedTuple):
    """A linear form has the ``sign`` from ``steps`` steps on."""

    sign: int
    steps: int
    #: What one step adds.
    slope: fmpq


@dataclass(frozen=True)
class Course:
    """``variable`` runs from ``first`` in ``direction``, which is 1 or −1. Other symbols are as in ``outer``."""

    evaluator: Evaluator
    outer: Bindings
    variable: sp.Symbol
    first: int
    direction: int
    #: If given, a ``trend`` need only hold for so many steps.
    length: int | None = None

    def after(self, steps: int) -> Course:
        length = None if self.length is None else self.length - steps
        return replace(self, first=self.first + self.direction * steps, length=length)

    @property
    def scope(self) -> Bindings:
        """All symbols at the first place."""
        return {**self.outer, self.variable: sp.Integer(self.first)}

    def value(self, expr: sp.Expr) -> Enclosed:
        """``expr`` at the first place."""
        return self.evaluator.value(expr, self.scope)

    def values(self, expr: sp.Expr, count: int) -> list[Enclosed]:
        return [self.after(step).value(expr) for step in range(count)]

    def total(self, expr: sp.Expr, count: int) -> Enclosed:
        """The sum of the first values."""
        result = fmpq(0)
        for term in self.values(expr, count):
            result = self.evaluator.arithmetic.limit_size(result + term)
        return result

    def trend(self, form: sp.Expr) -> LastingSign | None:
        """None unless ``form`` is linear, with rational coefficients."""
        try:
            slope = self.value(slopes_of(form, frozenset([self.variable])).get(self.variable, sp.S.Zero))
        except Undecided:
            return None
        value = self.value(form)
        if isinstance(slope, Interval) or isinstance(value, Interval):
            return None
        slope *= self.direction
        if slope == 0 or (self.length is not None and -value / slope >= self.length):
            return LastingSign(int(value > 0) - int(value < 0), 0, slope)
        return LastingSign(1 if slope > 0 else -1, max(0, int((-value / slope).floor()) + 1), slope)


def refuse(expr: sp.Expr) -> NoReturn:
    raise UnknownTail(f"there are too many terms to add, and the growth of {quote(expr)} is not known")


def slopes_of(form: sp.Expr, variables: Variables) -> dict[sp.Symbol, sp.Expr]:
    """The coefficients of the ``variables`` in a linear form."""
    slopes: dict[sp.Symbol, sp.Expr] = {}
    for term in sp.Add.make_args(sp.expand_mul(form)):
        if variables.isdisjoint(term.free_symbols):
            continue
        slope, variable = term.as_independent(*variables, as_Add=False)
        if variable not in variables:
            refuse(form)
        slopes[variable] = slopes.get(variable, sp.S.Zero) + slope
    return slopes


def without(roots: list[Enclosed], terms: list[Enclosed]) -> list[Enclosed]:
    """What is left of a sequence when t(j + 1) − r·t(j) is taken for each of the ``roots`` in turn."""
    for root in roots:
        terms = [later - root * earlier for earlier, later in pairwise(terms)]
    return terms


def differences(roots: list[Enclosed], terms: list[Enclosed]) -> list[Enclosed]:
    """The first term of each sequence that is left as the ``roots`` are taken out; the first is the sequence itself."""
    found = []
    for root in roots:
        found.append(terms[0])
        terms = without([root], terms)
    return found
