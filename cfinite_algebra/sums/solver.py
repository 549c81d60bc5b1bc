"""Handing a sum to the first rule that applies.

The outcome is one formula for general parameters and large indices, with the conditions under which
it holds. ``derivation/cases.py`` covers the rest.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import sympy as sp

from ..domains import indices
from ..domains.indices import SumRange
from ..domains.rounding import is_whole
from ..errors import InvalidInputError, quote
from ..proof.tree import Evaluation
from ..ring.ring import Ring
from ..ring.roles import Roles
from .rules.binomial import sum_binomials, sum_binomials_over_all_integers
from .rules.cancelled_poles import sum_between_cancelled_poles
from .rules.cases import sum_by_cases
from .rules.downward import sum_from_minus_infinity
from .rules.few_terms import sum_few_terms
from .rules.nested import sum_normal_form
from .rules.plain import sum_plain
from .rules.preperiod import sum_with_preperiod
from .rules.rational_telescoping.rule import sum_quotient
from .rules.series import sum_series
from .rules.taylor import sum_taylor_series
from .task import Rule, Task

#: Tried in this order. ``sum_normal_form`` takes or refuses every summand that the rules before it have left as it is
#: written; the rules after it get that normal form.
RULES: tuple[Rule, ...] = (
    sum_few_terms,
    sum_by_cases,
    sum_binomials_over_all_integers,
    sum_from_minus_infinity,
    sum_between_cancelled_poles,
    sum_taylor_series,
    sum_binomials,
    sum_quotient,
    sum_normal_form,
    sum_with_preperiod,
    sum_series,
    sum_plain,
)


@dataclass(frozen=True)
class RuleSolver:
    """The ``Solver`` of one computation."""

    source: sp.Basic
    roles: Roles
    method: str = "construction"
    formal: bool = False
    ring: Ring = field(default_factory=Ring)

    def inside(self, variable: sp.Symbol) -> RuleSolver:
        return replace(self, roles=self.roles.inside(variable))

    def evaluate(self, task: Task) -> Evaluation:
        """A closed form of the sum, with its proof."""
        solver = self.inside(task.sum_range.variable)
        proof = solver.apply_rules(replace(task, sum_range=solver._check_range(task)))
        return proof.with_right_side(replace(proof.claim.right, value=self.ring.normalise(proof.value)))

    def apply_rules(self, task: Task) -> Evaluation:
        """The same for a sum whose variable and limits this solver has taken in already."""
        proofs = (apply(self, task) for apply in RULES)
        return next(proof for proof in proofs if proof is not None)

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
