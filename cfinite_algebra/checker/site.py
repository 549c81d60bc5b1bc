"""What a rule is given: a sum in its place, and the means to check and to assume."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from .fields import reject
from .hypotheses import Hypotheses
from .inequalities import Region, is_possible
from .nodes import INFINITIES, Node, difference, has_infinite_sum
from .reading import FormulaReader, Statement


@dataclass(frozen=True)
class Site:
    """A sum that a step replaces, and the ``fields`` of that step."""

    total: Node
    regions: list[Region]
    #: The free symbols of the claim, and the variables of the sums around this one.
    scope: frozenset[str]
    fields: Mapping[str, Any]
    claim: Statement
    reader: FormulaReader
    hypotheses: Hypotheses
    #: How many steps lie around this one.
    depth: int = 0

    def require(self, formula: Node, bounds: Region, otherwise: str) -> None:
        """Reject unless ``formula`` is 0 within ``bounds``, wherever the sum is evaluated."""
        for region in self.regions:
            if is_possible(region + bounds) and not self.hypotheses.holds(formula, region + bounds):
                reject(otherwise)

    def require_equal(self, left: Node, right: Node, otherwise: str) -> None:
        """Reject unless two formulas are equal wherever the sum is evaluated. Series must have been replaced."""
        if left is right and left in INFINITIES.values():
            return
        if has_infinite_sum(left) or has_infinite_sum(right):
            reject("an infinite sum is used before a step has shown that it converges")
        self.require(difference(left, right), (), otherwise)

    def define(self, formula: Node, bounds: Region = ()) -> None:
        """Assume enough for a formula of the step to have a value within ``bounds``."""
        for region in self.regions:
            if is_possible(region + bounds):
                self.hypotheses.define(formula, region + bounds)
