"""The formula for general parameters and large indices, with what it needs in order to hold."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from ..algebra.enclosure import is_surely_nonzero
from ..algebra.scalars import ONE
from ..errors import UnsupportedError, shown
from ..forms.formula import formula
from ..sums.reduction import Context, Reduction
from ..sums.steps import Rewritten, Step
from ..windows import indices
from ..windows.branches import is_never_zero
from .problem import Problem


@dataclass(frozen=True)
class General:
    steps: tuple[Step, ...]
    nonzero: tuple[sp.Expr, ...]
    #: The other things that the formula divides by, each proved nonzero.
    constants: tuple[sp.Expr, ...]
    #: Linear expressions that must be at least 0, the strongest one for each linear form.
    bounds: tuple[sp.Expr, ...]
    others: tuple[sp.Basic, ...]

    @property
    def formula(self) -> sp.Expr:
        return self.steps[-1].result


def solve_general(problem: Problem) -> General:
    """Every denominator of the formula becomes a condition: :doc:`/proofs/parameters`."""
    reduction, context = Reduction(problem.parts, problem.integers, problem.method), Context()
    ring, provisos = reduction.ring, context.provisos
    for atom, sign in problem.signs:
        ring.field.assign(atom, ONE * sign)
    value = reduction.total(problem.summand, problem.limit, context, indefinite=problem.argument is not None)
    written = formula(ring, value, context.offsets, problem.form)
    for variable in written.variables:
        slot = ring.slot(variable)
        if slot and (solution := slot.window.sequence.solution).late:
            provisos.bounds.append(slot.window.form + slot.shift - solution.valid_from)
    nonzero = [*provisos.nonzero, *map(ring.field.to_expr, reduction.conditions(written.coefficients))]
    is_open = {factor: _is_open(factor) for factor in dict.fromkeys(nonzero)}
    return General(
        (*reduction.steps, Rewritten(ring, value, problem.form, written.means, written.expr)),
        tuple(factor for factor in is_open if is_open[factor]),
        tuple(factor for factor in is_open if not is_open[factor]),
        _strongest(provisos.bounds),
        tuple(dict.fromkeys(provisos.others)),
    )


def _is_open(factor: sp.Expr) -> bool:
    """Whether ``factor`` ≠ 0 is a real condition. A constant must be provably nonzero."""
    if factor.is_number and not is_surely_nonzero(factor):
        raise UnsupportedError(f"the answer divides by the constant {shown(factor)}, which may be zero")
    return not (factor.is_number or is_never_zero(factor))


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
    if any(c + constants.get(-form, -c) < 0 for form, c in constants.items()):
        raise UnsupportedError(
            "no formula holds for general limits: the sum stays among the exceptional first terms of a sequence, "
            "or runs past its start; give the limits as numbers"
        )
    return tuple(form + c for form, c in constants.items() if form != 0 and not (form + c).is_nonnegative)
