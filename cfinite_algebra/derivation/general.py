"""The formula for general parameters and large indices, with what it needs in order to hold."""

from __future__ import annotations

from functools import cached_property

import sympy as sp

from ..algebra.scalars import ONE
from ..domains import indices
from ..domains.conditions import SideConditions
from ..errors import UnsupportedError, quote
from ..proof.claims import Equality
from ..proof.tree import Evaluation, Proof, rule
from ..simplify.formula import Rewritten, with_products, write_answer
from ..simplify.products import Setting
from ..sums.offsets import Offsets
from ..sums.solver import RuleSolver
from ..sums.task import Task
from .conditions import follows_from, may_vanish
from .problem import Problem


@rule
class GeneralFormula(Proof):
    """The closed form that ``total`` proves is ``written`` in the chosen form, whose denominators become conditions."""

    page = "forms"
    lemma = "the general formula"
    total: Evaluation
    written: Rewritten
    #: The factors that must not be 0.
    nonzero: tuple[sp.Expr, ...]
    #: The other things that the formula divides by, each proved nonzero.
    constants: tuple[sp.Expr, ...]
    #: Linear expressions that must be at least 0, the strongest one for each linear form.
    bounds: tuple[sp.Expr, ...]
    others: tuple[sp.Basic, ...]

    @property
    def formula(self) -> sp.Expr:
        return self.written.formula

    @cached_property
    def claim(self) -> Equality:  # type: ignore[override]
        conditions = SideConditions(self.bounds, self.nonzero, self.others).as_relations()
        return Equality(self.total.claim.left, self.formula, conditions, self.total.claim.is_indefinite)


def solve_general(problem: Problem) -> GeneralFormula:
    """Every denominator of the formula becomes a condition: :doc:`/proofs/parameters`."""
    reduction = RuleSolver(problem.parts, problem.roles, problem.method)
    ring = reduction.ring
    for atom, sign in problem.signs:
        ring.field.assign(atom, ONE * sign)
    is_indefinite = problem.argument is not None
    total = reduction.evaluate(Task(problem.summand, problem.sum_range, indefinite=is_indefinite, may_be_added=True))
    found = total.claim.right
    side_conditions = found.side_conditions
    offsets = Offsets.of(found.reached, side_conditions.bounds)
    written = write_answer(ring, found.value, offsets, problem.form, universal=is_indefinite)
    setting = Setting(problem.parts, problem.integers, dict(problem.signs))
    written = with_products(written, setting, universal=is_indefinite)
    unequal = [test for test in side_conditions.assumed if isinstance(test, sp.Ne) and len(test.free_symbols) <= 1]
    factors = [*side_conditions.nonzero, *(indices.expand(relation.lhs - relation.rhs) for relation in unequal)]
    implied = list(map(ring.field.to_expr, found.divisors)) if side_conditions.convergence else []
    denominators = map(ring.field.to_expr, found.denominators(written.coefficients))
    factors += [factor for factor in denominators if not follows_from(factor, implied)]
    is_open = {factor: may_vanish(factor) for factor in factors}
    others = [relation for relation in side_conditions.assumed if relation not in unequal]
    return GeneralFormula(
        total=total,
        written=written,
        nonzero=tuple(factor for factor in is_open if is_open[factor]),
        constants=tuple(factor for factor in is_open if not is_open[factor]),
        bounds=_strongest(
            [
                *side_conditions.bounds,
                *ring.variables.preperiod_bounds(written.final.variables() if written.final else ()),
            ]
        ),
        others=tuple(dict.fromkeys([*others, *side_conditions.convergence])),
    )


def _strongest(bounds: list[sp.Expr]) -> tuple[sp.Expr, ...]:
    constants: dict[sp.Expr, int] = {}
    for bound in bounds:
        form, constant = indices.split(bound)
        content, form = form.primitive()
        if form != 0 and content.is_Integer:
            constant //= int(content)
        else:
            form *= content
        constants[form] = min(constant, constants.get(form, constant))
    if clashing := [form + c for form, c in constants.items() if c + constants.get(-form, -c) < 0]:
        needed = " and ".join(f"{quote(bound)} ≥ 0" for bound in clashing)
        raise UnsupportedError(
            f"no formula holds for general limits: it would need {needed}, which cannot hold, as when the sum stays "
            "among the exceptional first terms of a sequence; give the limits as numbers"
        )
    return tuple(form + c for form, c in constants.items() if form != 0 and not (form + c).is_nonnegative)
