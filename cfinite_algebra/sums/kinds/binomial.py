"""Sums with a weight binomial(N, j + c), as a whole row of Pascal's triangle less the terms left out.

Proof: :doc:`/proofs/binomial`.
"""

from __future__ import annotations

from dataclasses import dataclass
from math import factorial

import sympy as sp

from ...algebra.polynomial import Polynomial
from ...algebra.scalars import ONE
from ...budget import afford, allowed
from ...errors import UnsupportedError, shown
from ...functions import WAVES
from ...terms.binding import Renamed, depends_on, held_sum, renamed
from ...terms.splitting import linear_parts
from ...windows import indices
from ...windows.provisos import Provisos
from ...windows.ring import Ring
from ...windows.span import Span
from ..steps import Step
from ..task import Solver, Summed, Task, bounds_apart, joined, restated
from .late import one_by_one, places_of, trimmed
from .nested import read_summand
from .transform import Transform, transform

#: A row of Pascal's triangle up to this one is simply added up.
_DIRECT_TERMS = 60


@dataclass(frozen=True, repr=False)
class Weighted(Step):
    """``value`` is Σ binomial(top, j)·summand over the whole row, which ``whole`` found."""

    title = "Apply the binomial theorem to the shift"
    proof = "binomial"
    extension = "a binomial weight"
    summand: Polynomial
    variable: sp.Symbol
    top: sp.Expr
    whole: Transform
    #: Pairs of a place and what it adds to the sum that was asked for: a weight times a term, of either sign.
    corrections: tuple[tuple[sp.Expr, Polynomial, Polynomial], ...]


def reduce(solver: Solver, task: Task) -> Summed | None:
    if task.value is not None or not task.summand.has(sp.binomial):
        return None
    parts = _by_weight(task.summand, task.span.variable)
    if list(parts) == [None]:
        return None
    found = []
    if len(parts) > 1:
        pieces = [
            Task(cofactor if weight is None else weight * cofactor, task.span) for weight, cofactor in parts.items()
        ]
        found.append(restated(solver, "Each binomial weight is summed by itself", task, pieces))
    for weight, cofactor in parts.items():
        if weight is None:
            found.append(solver.total(Task(cofactor, task.span, task.indefinite)))
        else:
            found.append(_weighted(solver, weight, cofactor, task.span))
    return joined(solver, found)


def _by_weight(summand: sp.Expr, variable: sp.Symbol) -> dict[sp.Expr | None, sp.Expr]:
    """``summand`` as Σ weight·cofactor, where the weights are binomials with ``variable`` below, or None."""
    exposed = _with_constants_outside(summand)
    weights = {b for b in _outside_sums(exposed) if depends_on(b.args[1], [variable])}
    parts = linear_parts(exposed, weights)
    if parts is None:
        raise UnsupportedError(f"{shown(summand)} is not linear in its binomial weights; one to a term is supported")
    return parts


def _with_constants_outside(expr: sp.Expr) -> sp.Expr:
    """In a multiple sum, the outer weight is written inside the inner one."""
    if isinstance(expr, sp.Sum) and expr.has(sp.binomial):
        constant, rest = _with_constants_outside(expr.function).as_independent(*expr.variables, as_Add=False)
        return constant * held_sum(rest, *expr.limits)
    if (expr.is_Add or expr.is_Mul) and expr.has(sp.Sum):
        return expr.func(*map(_with_constants_outside, expr.args))
    return expr


def _outside_sums(expr: sp.Expr) -> set[sp.binomial]:
    inside = {b for inner in expr.atoms(sp.Sum) for b in inner.atoms(sp.binomial)}
    return set(expr.atoms(sp.binomial) - inside)


def _weighted(solver: Solver, weight: sp.Expr, summand: sp.Expr, span: Span) -> Summed:
    """Σ weight·summand, after a shift of the variable that makes the weight binomial(top, j)."""
    variable = span.variable
    top, bottom = map(indices.expanded, weight.args)
    direction = indices.slope(bottom, variable)
    integral = all(indices.is_integral(part, solver.roles.integers) for part in (top, bottom))
    if top.has(variable) or direction not in (1, -1) or not integral:
        raise UnsupportedError(
            f"{shown(weight)} is not a supported weight: write it as binomial(N, {shown(variable)} + c)"
        )
    if top.is_Integer and top < 0 and span.terms.is_Integer:
        return one_by_one(solver, weight * summand, span, places_of(span))
    asked = Task(weight * summand, span)
    shift = indices.at(bottom if direction == 1 else top - bottom, variable, 0)
    if shift != 0:
        variable = Renamed(variable.name, variable + shift)
        summand = renamed(summand, span.variable, variable - shift)
        solver = solver.inside(variable)
    shifted = Span(variable, indices.expanded(span.lower + shift), indices.expanded(span.upper + shift))
    row, provisos = _within_row(solver, weight, top, shifted)
    most = allowed("order") - 1 if summand.has(*WAVES) else _DIRECT_TERMS  # a far wave is best left as it is
    if top.is_Integer and 0 <= top <= most:
        found = one_by_one(solver, sp.binomial(top, variable) * summand, row, places_of(row))
    else:
        found = _row(solver, top, summand, row)
    plain = Task(sp.binomial(top, variable) * summand, row)
    if plain != asked:
        reason = "The weight is symmetric, and is 0 outside its row. With a shift of the variable where needed"
        found = restated(solver, reason, asked, [plain], provisos + Provisos(bounds=(top,))) + found
    return found + Summed(provisos=provisos)


def _within_row(solver: Solver, weight: sp.Expr, top: sp.Expr, span: Span) -> tuple[Span, Provisos]:
    """``span`` without the places beyond 0..top, where the weight is 0."""
    variable, lower, upper = span
    bounds = []
    if lower.is_nonpositive or _rises_with_outer_sums(solver, -lower):
        bounds.append(-lower)
        lower = sp.S.Zero
    excess = indices.expanded(upper - top)
    if excess.is_extended_nonnegative or _rises_with_outer_sums(solver, excess):
        bounds.append(excess)
        upper = top
    if not (lower.is_Integer and (top - upper).is_Integer):
        raise UnsupportedError(
            f"the sum with {shown(weight)} must cover 0..{shown(top)}, up to a fixed number of terms; "
            "a partial binomial sum is not C-finite"
        )
    return Span(variable, lower, upper), Provisos(bounds=tuple(b for b in bounds if not b.is_extended_nonnegative))


def _rises_with_outer_sums(solver: Solver, expr: sp.Expr) -> bool:
    """Whether ``expr`` ≥ 0 once the variables of the outer sums are large, so that it can be left to them."""
    outer = [v for v in solver.roles.enclosing if expr.has(v)]
    if not outer or not all((indices.slope(expr, v) or sp.S.Zero).is_positive for v in outer):
        return False
    rest = indices.split(expr.xreplace(dict.fromkeys(outer, sp.S.Zero)))[0]
    return bool(rest.is_nonnegative)


def _row(solver: Solver, top: sp.Expr, summand: sp.Expr, row: Span) -> Summed:
    """Σ binomial(top, j)·summand over ``row``, which lacks a fixed number of places at each end."""
    ring, variable = solver.ring, row.variable
    reading, bounds = bounds_apart(read_summand(solver, summand, row).as_read(ring, summand, row), variable)
    middle, edges, provisos = trimmed(summand, row, bounds)
    found = reading.without_value() + Summed(provisos=provisos)
    if middle is None:
        return found + one_by_one(solver, sp.binomial(top, variable) * summand, row, edges)
    corrections = []
    for edge in edges:
        term = one_by_one(solver, summand, row, (edge,))
        found += term.without_value()
        corrections.append((edge.at, _weight_at(ring, top, edge.at), term.value))
    before, beyond = int(middle.lower), int(top - middle.upper)
    afford((before + beyond) ** 3, "the terms that a binomial sum leaves out")
    for place in [*map(sp.Integer, range(before)), *(top - i for i in range(beyond))]:
        corrections.append((place, _weight_at(ring, top, place), -ring.at(reading.value, variable, place)))
    whole = transform(solver, reading.value, variable, top)
    hidden = tuple(map(ring.field.to_expr, found.denominators(whole.hidden)))
    found += whole.summed + Summed(provisos=Provisos(nonzero=hidden))
    found = found.after(Weighted(ring, whole.summed.value, reading.value, variable, top, whole, tuple(corrections)))
    return joined(solver, [found, *(Summed(weight * term) for _, weight, term in corrections)])


def _weight_at(ring: Ring, top: sp.Expr, place: sp.Expr) -> Polynomial:
    """binomial(top, place) for a place at a fixed distance from one end of the row."""
    distance = place if place.is_Integer else indices.expanded(top - place)
    if distance < 0:
        return Polynomial()
    falling = Polynomial.product(ring.polynomial(top - i) for i in range(distance))
    return falling.times(ONE / factorial(int(distance)))
