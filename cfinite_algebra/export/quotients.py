"""The step for a quotient that telescopes. A limit with parameters in the denominator needs a witness."""

from __future__ import annotations

from typing import Any

import sympy as sp

from ..algebra.matrices import dot
from ..algebra.scalars import ONE, all_rational
from ..algebra.univariate import Univariate, factor, lcm
from ..expressions.binding import replace_free
from ..ring import order
from ..ring.normal_form import normal_form
from ..sums.rules.rational_telescoping.rule import RationalTelescoping
from ..sums.task import Solver
from .moves import Move


def telescoping_move(solver: Solver, step: RationalTelescoping) -> Move:
    variable = step.sum_range.variable
    fields = {"antidifference": step.antidifference, "limit": step.limit}
    if step.limit is not None and not all(_is_rational(solver, below) for below in step.denominators):
        top, bottom = sp.together(step.antidifference - step.limit).as_numer_denom()
        for root in _roots(solver, bottom, variable):
            if (witness := _scale_witness(solver, top / root**variable, bottom / root**variable, variable)) is not None:
                return Move("scaled telescoping", variable, fields | witness)
    return Move("telescoping", variable, fields)


def _is_rational(solver: Solver, below: sp.Expr) -> bool:
    """Whether it is a sequence of rational numbers, whose growth the checker finds by itself."""
    value = normal_form(solver.ring, below, solver.roles).value
    numbers = list(value.terms.values())
    for window in solver.ring.variables.windows(value):
        numbers += [*window.sequence.recurrence.signature, *window.sequence.solution.initial]
    return all_rational(numbers)


def _roots(solver: Solver, bottom: sp.Expr, variable: sp.Symbol) -> list[sp.Expr]:
    """Those of the recurrence of ``bottom`` that need no square root of a parameter."""
    ring, unknown = solver.ring, sp.Dummy()
    roots = []
    for p, _ in factor(order.minimal(ring, normal_form(ring, bottom, solver.roles).value, variable)):
        coefficients = list(map(ring.field.to_expr, reversed(p.coeffs())))
        if p.degree() == 1 or (p.degree() == 2 and all(c.is_number for c in coefficients)):
            roots += sp.roots(sp.Poly(coefficients, unknown))
    return sorted(roots, key=lambda root: -abs(complex(root)) if root.is_number else 0)


def _scale_witness(solver: Solver, top: sp.Expr, scale: sp.Expr, variable: sp.Symbol) -> dict[str, Any] | None:
    """The witness that top/scale tends to 0, if the root 1 is more often one of the scale than of the top."""
    ring = solver.ring

    def minimal(expr: sp.Expr) -> Univariate:
        return order.minimal(ring, normal_form(ring, expr, solver.roles).value, variable)

    def change(expr: sp.Expr) -> sp.Expr:
        return replace_free(expr, {variable: variable + 1}) - expr

    degree, steady = 0, scale
    while not minimal(change(steady))(ONE):
        degree, steady, top = degree + 1, change(steady), change(top)
    own, other = minimal(change(steady)), minimal(top)
    if not other(ONE):
        return None
    p = lcm(own, other)
    values = order.values(ring, normal_form(ring, steady, solver.roles).value, variable, 0, p.degree() + 1)
    leading = ring.field.to_expr(dot(p.coeffs(), values) / p(ONE))
    return {
        "scale": scale,
        "degree": degree,
        "leading": leading,
        "polynomial": list(map(ring.field.to_expr, p.coeffs())),
    }
