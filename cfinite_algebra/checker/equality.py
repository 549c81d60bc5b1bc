"""Whether any finite formula is 0 on a region: unknowns replace what has no recurrence, and ``vanishing`` decides."""

from __future__ import annotations

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass

from .arctangents import (
    Separated,
    has_arctangent,
    in_lowest_terms,
    is_less_than_pi,
    separate_angle,
    sine_multiple,
)
from .breakpoints import NoRecurrence
from .fields import reject
from .generalisation import (
    is_open,
    with_factorials,
    with_unknown_arctangents,
    with_unknown_factorials,
    with_unknown_squares,
    with_unknown_totals,
    without_exponentials,
)
from .inequalities import Region
from .nodes import (
    Node,
    has_infinite_sum,
    occurrences,
    within,
)
from .reading import Statement
from .rewriting import at
from .vanishing import vanishes


@dataclass(frozen=True)
class ZeroTest:
    """The test within one statement."""

    claim: Statement
    #: The formulas in the free symbols that are known not to be 0.
    nonzero: Collection[Node]
    #: Assumes enough for a formula to have a value on a region.
    define: Callable[[Node, Region], None]

    def holds(self, formula: Node, region: Region) -> bool:
        """Whether ``formula`` is 0 in the domain and on ``region``, wherever it is defined."""
        if has_infinite_sum(formula):
            reject("an infinite sum is used before a step has shown that it converges")
        formula = self._generalise_totals(at(formula, {}), region, is_open)
        if not has_arctangent(formula):
            return self._holds_in_general(formula, region)
        with suppress(NoRecurrence):
            if self._holds_in_general(formula, region):
                return True
        return all(map(self._is_zero_angle, separate_angle(formula, region)))

    def _is_zero_angle(self, separated: Separated) -> bool:
        counts, region = in_lowest_terms(separated.angle), separated.region
        return (
            self._holds_in_general(separated.rest, region)
            and is_less_than_pi(counts, region, self.claim.extension)
            and self.holds(sine_multiple(counts), region)
        )

    def _holds_in_general(self, formula: Node, region: Region) -> bool:
        """With unknowns for as few of its parts as will leave a recurrence."""
        with suppress(NoRecurrence):
            return self._vanishes(formula, region)
        try:  # as for a factor binomial(n, m) on both sides
            return self._vanishes(with_factorials(formula), region)
        except NoRecurrence:
            general = self._generalise_totals(formula, region, lambda _: True)
            if self._vanishes(with_unknown_squares(with_factorials(general)), region):
                return True
            raise

    def _generalise_totals(self, formula: Node, region: Region, is_chosen: Callable[[Node], bool]) -> Node:
        """``formula`` with unknowns for the chosen sums and products, and with what that needs assumed."""
        if not formula.bound:
            return formula
        general, expansions = with_unknown_totals(formula, is_chosen)
        for part, where in occurrences(formula, region) if expansions else ():
            if part in expansions:
                self.define(expansions[part], where)
        return formula if general is formula else self._generalise_totals(general, region, is_chosen)

    def _vanishes(self, formula: Node, region: Region) -> bool:
        cases = without_exponentials(with_unknown_arctangents(formula), region)
        return all(self._case_vanishes(case, inner) for case, inner in cases)

    def _case_vanishes(self, formula: Node, region: Region) -> bool:
        """If the bounds spoil the recurrence, as k ≤ n does for F(n·k), it is tried on the whole domain."""
        restricted = with_unknown_factorials(at(self._restrict(formula, region), {}))
        try:
            return vanishes(restricted, self.nonzero, self.claim.extension)
        except NoRecurrence:
            if len(region) > len(self.claim.region) and self._case_vanishes(formula, self.claim.region):
                return True
            raise

    def _restrict(self, formula: Node, region: Region) -> Node:
        formula = within(region[len(self.claim.region) :], formula)
        for comparison in reversed(self.claim.domain):
            formula = comparison.choice(formula)
        return formula
