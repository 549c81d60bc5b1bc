"""A C-finite expression in n as one sequence, with its minimal recurrence: :doc:`/proofs/sequences`."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from ..algebra.field import Field
from ..algebra.matrices import Vector
from ..algebra.recurrence import Recurrence, Solution, minimal_polynomial
from ..algebra.scalars import ZERO
from ..algebra.univariate import T, Univariate, lcm, spread, univariate
from ..budget import require
from ..domains import indices
from ..domains.conditions import SideConditions, is_never_zero
from ..errors import InvalidInputError, UndefinedTermError, UnsupportedError, quote
from ..expressions.binding import (
    Renamed,
    integer_symbols,
    rename_variable,
    replace_free,
    substitute,
    with_own_variables,
)
from ..expressions.term import Definition, define, definitions_in
from ..proof.claims import ConditionalValue
from ..ring import order
from ..ring.normal_form import normal_form
from ..ring.points import admits
from ..ring.ring import Ring
from ..ring.roles import Roles
from ..sums.empty_ranges import beyond_poles
from ..sums.greene_wilf.estimate import require_affordable
from ..sums.rules.nested import close_sums
from ..sums.solver import RuleSolver

#: How many indices below a threshold are compared with the recurrence, beyond the sequences' own first terms.
_LOOK_BACK = 3


def from_values(
    name: str, field: Field, polynomial: Univariate, values: Vector, start: int, evidence: int
) -> Definition:
    """The sequence that starts with ``values`` and obeys ``polynomial``, in which t^e allows e exceptions."""
    signature = list(Recurrence(polynomial).signature)
    while signature and not signature[-1]:
        signature.pop()
    signature, values = signature or [ZERO], values or [ZERO]
    solution = Solution(signature, values)
    kept = values[: max(len(signature), solution.valid_from + solution.recurrence.order)]
    return define(name, field.to_exprs(signature), field.to_exprs(kept), start, evidence)


def evidence_in(*exprs: sp.Basic) -> int:
    """The weakest evidence among the guessed sequences in ``exprs``; 0 if none is guessed."""
    return _weakest_evidence(definitions_in(*exprs))


def _weakest_evidence(definitions: list[Definition]) -> int:
    return min((int(d.evidence) for d in definitions if d.evidence), default=0)


def from_expression(expr: sp.Expr, n: sp.Symbol, name: str, start: int) -> Definition:
    """The sequence of the values of ``expr`` at n = start, start + 1, …."""
    index = Renamed(n.name, n)
    return _from_branches(rename_variable(with_own_variables(expr, [n]), n, index), index, name, start)


def with_earlier_terms(expr: sp.Expr, n: sp.Symbol, name: str, start: int) -> Definition:
    """As :func:`from_expression`, but from an earlier index if running backwards would contradict ``expr``."""
    definition = from_expression(expr, n, name, start)
    if expr.has(sp.Sum):
        return definition
    bounds = normal_form(Ring(), expr, Roles.of([n], integer_symbols(expr))).side_conditions.bounds
    thresholds = [t for bound in bounds if (t := _threshold(bound, n, expr)) is not None]
    if not thresholds:
        return definition
    lowest = min(start, max(thresholds))
    deepest = lowest - sum(len(d.first_terms()) for d in definitions_in(expr)) - _LOOK_BACK
    while lowest > deepest and _has_value(expr, n, lowest - 1):
        lowest -= 1
    if lowest == start or (lowest == deepest and definition.solution(Field()).has_preperiod):
        return definition
    longer = from_expression(expr, n, name, lowest)
    if longer.solution(Field()).has_preperiod:
        return longer
    if lowest > deepest:
        return definition
    values = [longer(sp.Integer(lowest + i)) for i in range(len(longer.signature) + 1)]
    return define(name, [*longer.signature, 0], values, lowest, int(longer.evidence))  # nothing is known further down


def _has_value(expr: sp.Expr, n: sp.Symbol, index: int) -> bool:
    try:
        substitute(expr, {n: sp.Integer(index)})
    except UndefinedTermError:
        return False
    return admits(n, sp.Integer(index))


def _from_branches(expr: sp.Expr, n: sp.Symbol, name: str, start: int) -> Definition:
    """The sequence of the general branch of each Piecewise in parameters, if the other branches agree with it."""
    parameters = expr.free_symbols - {n}
    tests = sorted((test for test in expr.atoms(sp.Rel) if test.free_symbols <= parameters), key=sp.default_sort_key)
    if not tests:
        return _from_formula(expr, n, name, start)
    test = tests[0].negated if isinstance(tests[0], sp.Eq) else tests[0]
    general = _from_branches(replace_free(expr, {test: sp.true, test.negated: sp.false}), n, name, start)
    gap = general(n) - replace_free(expr, {test: sp.false, test.negated: sp.true})
    try:
        if isinstance(test, sp.Ne) and isinstance(test.lhs, sp.Symbol):
            gap = substitute(gap, {test.lhs: test.rhs})
    except UndefinedTermError:  # then the sequence has no value there either
        return general
    if any(_from_branches(gap, n, name, start).initial):
        raise UnsupportedError(f"{quote(expr)} is one sequence only under the condition {quote(test)}")
    return general


def _from_formula(expr: sp.Expr, n: sp.Symbol, name: str, start: int) -> Definition:
    solver = RuleSolver(expr, Roles.of([n], integer_symbols(expr)))
    ring = solver.ring
    general = _read(solver, expr).under(beyond_poles(expr, n, start))
    require_affordable(ring, general.value, n)
    thresholds = [t for bound in general.side_conditions.bounds if (t := _threshold(bound, n, expr)) is not None]
    threshold = max([start, *thresholds])
    require("order", threshold - start, "the number of exceptional terms")
    exceptional = [_read(solver, substitute(expr, {n: sp.Integer(i)})) for i in range(start, threshold)]
    values = [order.scalar(ring, term.value) for term in exceptional]
    bound = order.annihilator(ring, general.value, n)
    regular = order.values(ring, general.value, n, threshold, bound.degree())
    minimal = minimal_polynomial(bound, regular)
    values += regular[: minimal.degree()]
    side_conditions = sum((term.side_conditions for term in exceptional), replace(general.side_conditions, bounds=()))
    _require_unconditional(
        expr, n, side_conditions + SideConditions(bounds=order.preperiod_bounds_of_coefficients(ring, values))
    )
    return from_values(name, ring.field, minimal, values, start, evidence_in(expr))


def _read(solver: RuleSolver, expr: sp.Expr) -> ConditionalValue:
    closed = close_sums(solver, expr)
    return closed.needed + ConditionalValue.of(normal_form(solver.ring, closed.expr, solver.roles))


def _require_unconditional(expr: sp.Expr, n: sp.Symbol, side_conditions: SideConditions) -> None:
    """Refuse side conditions, which a sequence cannot carry. A denominator free of n cancels or stays in sight."""
    conditions = [*side_conditions.assumed, *side_conditions.convergence]
    conditions += [bound >= 0 for bound in side_conditions.bounds if not bound.is_nonnegative]
    conditions += [
        sp.Ne(factor, 0) for factor in side_conditions.nonzero if factor.has(n) and not is_never_zero(factor)
    ]
    if conditions:
        raise UnsupportedError(f"{quote(expr)} is one sequence only under the condition {quote(conditions[0])}")


def _threshold(bound: sp.Expr, n: sp.Symbol, source: sp.Expr) -> int | None:
    """The least n with ``bound`` ≥ 0."""
    stride, constant = indices.slope(bound, n), indices.at(bound, n, 0)
    if stride == 0 and bound.is_nonnegative:
        return None
    if stride is None or not (stride.is_Integer and stride > 0 and constant.is_Integer):
        raise UnsupportedError(f"{quote(source)} obeys a recurrence only where {quote(bound)} ≥ 0")
    return int(-(constant // stride))


def interlace(parts: list[Definition], name: str) -> Definition:
    """The first term of each part, then the second of each, and so on."""
    field = Field()
    solutions = [part.solution(field) for part in parts]
    common = univariate([1])
    for solution in solutions:
        common = lcm(common, solution.recurrence.characteristic * T ** (solution.valid_from - solution.start))
    require("order", common.degree() * len(parts), "the order of the interlaced sequence")
    values = [solution.value(solution.start + i) for i in range(common.degree()) for solution in solutions]
    evidence = _weakest_evidence(parts)
    return from_values(
        name, field, minimal_polynomial(spread(common, len(parts)), values), values, int(parts[0].start), evidence
    )


def require_symbol_is_free(n: sp.Symbol, definition: Definition) -> None:
    if sp.Tuple(*definition.parts).has(n):
        raise InvalidInputError(f"{quote(n)} is a parameter of {quote(definition.name)}; choose another symbol")
