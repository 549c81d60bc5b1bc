"""Handing a sum to its kind, until only the paper's own sums are left.

The outcome is one formula for general parameters and large indices, with the provisos under which
it holds. ``derivation/cases.py`` covers the rest.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import sympy as sp

from ..budget import progress
from ..domains import indices
from ..domains.indices import SumRange
from ..domains.rounding import is_whole
from ..errors import InvalidInputError, quote
from ..ring.normal_form import normal_form
from ..ring.ring import Ring
from ..ring.roles import Roles
from .plain import plain_sum
from .rules import binomial, cases, downward, few_terms, nested, preperiod, series, taylor
from .rules.rational_telescoping import rule
from .task import Extension, Summed, Task, bounds_apart

#: Asked in this order. The last two look at the summand in windows, the others at it as it is written.
EXTENSIONS: tuple[Extension, ...] = (
    few_terms.reduce,
    cases.reduce,
    binomial.reduce_downwards,
    downward.reduce,
    taylor.reduce,
    binomial.reduce,
    rule.reduce,
    nested.reduce,
    preperiod.reduce,
    series.reduce,
)


@dataclass(frozen=True)
class Reduction:
    """The ``Solver`` of one computation."""

    source: sp.Basic
    roles: Roles
    method: str = "construction"
    formal: bool = False
    ring: Ring = field(default_factory=Ring)

    def inside(self, variable: sp.Symbol) -> Reduction:
        return replace(self, roles=self.roles.inside(variable))

    def total(self, task: Task) -> Summed:
        """The sum, as a reduced polynomial."""
        solver = self.inside(task.sum_range.variable)
        found = solver._apply_rules(replace(task, sum_range=solver._check_range(task)))
        return replace(found, value=self.ring.normalise(found.value))

    def total_of_read(self, task: Task, summand: Summed) -> Summed:
        """The sum, given its summand in windows."""
        summand, bounds = bounds_apart(
            summand.as_read(self.ring, task.summand, task.sum_range), task.sum_range.variable
        )
        return summand.without_value() + self._apply_rules(replace(task, value=summand.value, bounds=bounds))

    def _apply_rules(self, task: Task) -> Summed:
        for kind in EXTENSIONS:
            if (found := kind(self, task)) is not None:
                return found
        if task.value is not None:
            return plain_sum(self.ring, task.value, task.sum_range, self.method, indefinite=task.indefinite)
        progress.info("reading the summand")
        reading = normal_form(self.ring, task.summand, self.roles, restart=True)
        return self.total_of_read(task, Summed.of(reading, task.sum_range))

    def _check_range(self, task: Task) -> SumRange:
        variable, lower, upper = task.sum_range
        return SumRange(variable, self._limit(task, lower, -sp.oo), self._limit(task, upper, sp.oo))

    def _limit(self, task: Task, end: sp.Expr, infinity: sp.Expr) -> sp.Expr:
        """``end`` as a sum of integers. A floor holds the halves of n(n + 1)/2 together until the answer is written."""
        if end == infinity:
            return end
        flat, integers = indices.expand(end), self.roles.integers
        if not end.has(sp.oo, -sp.oo):
            if indices.is_integral(end, integers):
                return flat
            if is_whole(flat, integers):
                return sp.floor(flat)
        raise InvalidInputError(f"the limit {quote(end)} of the sum of {quote(task.summand)} is not an integer")
