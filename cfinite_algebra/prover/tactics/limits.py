"""Limits as an integer tends to ∞ or −∞, replaced by their values: :doc:`/proofs/growth`."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from ...asymptotics.growth import Asymptotics, Tendency, far_out, prove_growth, prove_limit, why_no_limit
from ...domains import indices
from ...domains.conditions import SideConditions
from ...domains.indices import outermost
from ...domains.sets import Domain
from ...errors import DivergenceError, InvalidInputError, UndefinedTermError, UnsupportedError, as_written, quote
from ...expressions.binding import RANGED, Renamed, depends_on, integer_symbols, replace_free, with_own_variables
from ...expressions.workarounds import held_over
from ...proof.tree import Proof, rule
from ...ring.points import Point, admits, holds, parameter_points, parameters_of
from ...ring.quotients import expression_at
from ...ring.roles import Roles
from ...sums.rules.nested import close_sums
from ...sums.solver import RuleSolver
from ..claims import Goal, Identity, IdentityProof, Plan, Prove, SameSides, variables_of
from ..clearing import ClosedForms, closed_forms
from ..counterexamples import Counterexample, Failure, Refuted
from ..instances import write_out_sums
from ..needs import unmet_needs
from .infinite import LimitOfParts, limit_of_parts, may_telescope

#: So many values of the parameters are searched for one that meets the conditions of a limit.
_PARAMETER_POINTS = 60
#: So many of those are tried for a counterexample.
_REFUTATIONS = 6
#: The powers of the golden ratio that a value is written in, if it is one.
_GOLDEN = (1 + sp.sqrt(5)) / 2
_EXPONENTS = range(-8, 9)


@rule
class LimitValue(Proof):
    """The left side is a limit, and the right side is its value, under the side conditions of the claim."""

    claim: Identity
    #: What the limit is taken of, as the integer ``variable`` grows. For a limit at −∞ that variable is negated.
    expr: sp.Expr
    variable: sp.Symbol

    @property
    def value(self) -> sp.Expr:
        return self.claim.sides[1]

    @property
    def restriction(self) -> sp.Basic:
        """What the other symbols must meet. Elsewhere the limit may have another value, or none."""
        return sp.And(*self.claim.side_conditions.as_relations())


@rule
class LimitOfClosedForm(LimitValue):
    """With the ``closed_forms`` for its sums, whose ``divisors`` are not 0 far out, the expression ``converges``."""

    page = "growth"
    lemma = "limits of closed forms"
    closed_forms: ClosedForms | None
    divisors: tuple[Asymptotics, ...]
    converges: Tendency


@rule
class PartialTotals(LimitValue):
    """The expression is a polynomial in the partial sums and products ``parts``, whose ``totals`` converge."""

    page = "growth"
    lemma = "partial sums"
    parts: tuple[sp.Expr, ...]
    totals: tuple[ClosedForms | LimitOfParts, ...]


@rule
class LimitValues(IdentityProof):
    """The ``rest`` proves the claim with the ``values`` of its limits put in."""

    page = "growth"
    lemma = "substituting a limit"
    values: tuple[LimitValue, ...]
    rest: Proof


# The value of one limit.


def evaluate_limit(limit: sp.Limit, prove: Prove | None = None) -> LimitValue:
    """The ``value`` of ``limit``, with its proof and its ``restriction``. Infinite products need ``prove``.

    Raises ``DivergenceError`` if there is provably no limit, and ``UnsupportedError`` if none is found.
    """
    written, variable, point, _ = limit.args
    if point not in (sp.oo, -sp.oo) or not (variable.is_integer or variable in integer_symbols(written)):
        raise UnsupportedError(f"a limit is taken only as an integer tends to oo or -oo, unlike {quote(limit)}")
    expr, k = towards_infinity(written, variable, point)
    with suppress(UnsupportedError, DivergenceError):
        return _by_series(limit, expr, k, prove)
    sums, divisors, closed, side_conditions = close_far_out(expr, k)
    try:
        converges = prove_limit(closed, k)
    except UnsupportedError as error:
        if side_conditions.as_relations() or (reason := why_no_limit(closed, k)) is None:
            raise UnsupportedError(f"cannot find the limit of {quote(written)}: {error}") from None
        subject = quote(expr) if point is sp.oo else f"{quote(written)}, with -{k} for {k},"
        raise DivergenceError(f"{subject} has no limit as {k} grows: {reason}") from None
    claim = _equation(limit, converges.claim.limit, far_out(side_conditions + converges.claim.side_conditions, k))
    return LimitOfClosedForm(claim, expr, k, sums, divisors, converges)


def towards_infinity(expr: sp.Expr, variable: sp.Symbol, point: sp.Expr) -> tuple[sp.Expr, sp.Symbol]:
    """``expr`` in an integer that grows as ``variable`` tends to the infinite ``point``, and that integer."""
    far = [sp.sign(point) * sp.Integer(place) for place in (1000, 1009)]
    if any(getattr(place, f"is_{fact}") != truth for fact, truth in variable.assumptions0.items() for place in far):
        raise UnsupportedError(f"the assumptions on {variable} leave out integers on the way to {point}")
    if expr.has(sp.Limit, sp.Integral, sp.Derivative, sp.Subs) or _has_infinity(expr):
        raise UnsupportedError(f"cannot take a limit of an infinity, a limit or an integral: {quote(expr)}")
    k = variable if variable.assumptions0 == sp.Dummy(integer=True).assumptions0 else Renamed(variable.name, variable)
    own = expr if k == variable and point is sp.oo else expression_at(expr, variable, sp.sign(point) * k)
    return with_own_variables(own, [k], RANGED), k


def _has_infinity(expr: sp.Basic) -> bool:
    """Whether it holds one, other than as the end of a range or in a limit."""
    if isinstance(expr, (*RANGED, sp.Limit)):
        return _has_infinity(expr.args[0])
    return expr in (sp.oo, -sp.oo) or any(map(_has_infinity, expr.args))


def close_far_out(
    expr: sp.Expr, k: sp.Symbol
) -> tuple[ClosedForms | None, tuple[Asymptotics, ...], sp.Expr, SideConditions]:
    """The proofs of the closed forms in ``expr`` and that their divisors are not 0 far out, its formula, and needs."""
    solver = RuleSolver(expr, Roles.of([k], integer_symbols(expr)))
    closed = close_sums(solver, write_out_sums(expr))
    if closed.expr.has(*RANGED):
        raise UnsupportedError(f"found no closed form for the sums and products in {quote(expr)}")
    needed = closed.needed.side_conditions
    factors = [*needed.nonzero, *map(solver.ring.field.to_expr, closed.needed.divisors)]
    divisors = tuple(prove_growth(own, k) for own in dict.fromkeys(factors) if depends_on(own, [k]))
    needed = replace(needed, nonzero=tuple(own for own in needed.nonzero if not depends_on(own, [k])))
    needed = sum((own.claim.side_conditions for own in divisors), needed)
    sums = replace(closed_forms(expr, closed, []), restriction=sp.true) if closed.proofs else None
    return sums, divisors, closed.expr, far_out(needed, k)


def _by_series(limit: sp.Limit, expr: sp.Expr, k: sp.Symbol, prove: Prove | None) -> PartialTotals:
    endless = {total: _as_endless(total, k) for total in expr.atoms(*RANGED) if k in total.free_symbols}
    unknowns = {total: sp.Dummy() for total in endless}
    outer = expr.xreplace(unknowns)
    if not endless or outer.has(k, *RANGED) or not outer.is_polynomial(*unknowns.values()):
        raise UnsupportedError(f"{quote(expr)} is no polynomial in partial sums")
    totals = {total: _evaluate_endless(endless[total], k, prove) for total in sp.ordered(endless)}
    value = outer.xreplace({unknowns[total]: own.claim.sides[1] for total, own in totals.items()})
    needed = sum((own.claim.side_conditions for own in totals.values()), SideConditions())
    claim = _equation(limit, value, far_out(needed, k))
    return PartialTotals(claim, expr, k, tuple(totals), tuple(totals.values()))


def _as_endless(total: sp.Expr, k: sp.Symbol) -> sp.Expr:
    """The series or infinite product of which ``total`` is a part that grows with ``k``."""
    body, (variable, lower, upper) = outermost(total)
    slope = indices.slope(upper, k)
    if body.has(k) or lower.has(k) or not (slope and slope.is_Integer and slope > 0):
        raise UnsupportedError(f"{quote(total)} is no partial sum")
    return held_over(total.func, body, (variable, lower, sp.oo))


def _evaluate_endless(total: sp.Expr, k: sp.Symbol, prove: Prove | None) -> ClosedForms | LimitOfParts:
    claim = _equation(total, sp.S.Zero, SideConditions())
    if prove is not None and not total.free_symbols and may_telescope(claim, total):
        body, (variable, lower, _) = outermost(total)
        if any(unmet_needs(body, {variable: lower + sp.Dummy(integer=True, nonnegative=True)})):
            raise UnsupportedError(f"cannot show that each term of {quote(total)} has a value")
        return limit_of_parts(claim, total, prove)
    sums, *_ = close_far_out(total, k)
    assert sums is not None, "a series that has no closed form is refused"
    return sums


def _equation(left: sp.Expr, value: sp.Expr, side_conditions: SideConditions) -> Identity:
    sides = sp.Tuple(left, value)
    return Identity(sides, Domain.of(variables_of(sides) & left.free_symbols)).under(side_conditions)


def in_golden_ratio(expr: sp.Expr) -> sp.Expr:
    """``expr`` with ``GoldenRatio`` for (1 + √5)/2, and with its small powers for their values."""
    powers = {sp.expand(sp.radsimp(_GOLDEN**exponent)): sp.GoldenRatio**exponent for exponent in _EXPONENTS if exponent}
    return expr.xreplace(powers)


# The tactic.


def plans(claim: Identity) -> Iterator[Plan]:
    """No other plan may follow this one: it would take a limit for a number, even one that does not exist."""
    if not claim.sides.has(sp.Limit):
        if any(side.is_infinite for side in claim.sides):
            raise InvalidInputError("a side is not finite, and only a limit can be compared with it")
        return
    errors: list[Exception] = []

    def plan(prove: Prove) -> Proof:
        try:
            return _by_values(claim, prove)
        except (UnsupportedError, UndefinedTermError, InvalidInputError, DivergenceError) as error:
            errors.append(error)
            raise

    yield plan
    raise errors[0]


def _by_values(claim: Identity, prove: Prove) -> Proof:
    limits = list(sp.ordered(claim.sides.atoms(sp.Limit)))
    if any(inner.has(sp.Limit) for inner in claim.sides.atoms(*RANGED, sp.Derivative, sp.Integral, sp.Piecewise)):
        raise UnsupportedError("cannot prove a claim with a limit inside a sum, a product, a derivative or a branch")
    values = tuple(_on_domain(evaluate_limit(limit, prove), claim) for limit in limits)
    sides = claim.sides.xreplace({limit: own.value for limit, own in zip(limits, values, strict=True)})
    infinite = {limit for limit, own in zip(limits, values, strict=True) if own.value.is_infinite}
    if any(_has_infinity(side) or side.has(*infinite) for side in claim.sides if side not in (*limits, sp.oo, -sp.oo)):
        raise UnsupportedError("an infinity or an infinite limit must be a whole side of the claim")
    if sides.has(sp.zoo, sp.nan):
        raise UndefinedTermError("with the values of its limits, a side is undefined")
    points, rest = _admissible_points(claim, values), claim.about(sides)
    is_infinite = any(side.is_infinite for side in sides)
    if is_infinite and sides[0] == sides[1]:
        return LimitValues(claim, values, SameSides(rest, is_written_out=False))
    if is_infinite:
        raise Refuted(_differ_by_infinity(claim, values, sides, points[0], prove))
    outcome = _attempt(rest, values, {}, prove)
    if not isinstance(outcome, Counterexample):
        return LimitValues(claim, values, outcome)
    first = {name: outcome.point.get(name, value) for name, value in points[0].items()}
    for point in [first, *points[:_REFUTATIONS]]:  # the sides may differ only where a limit has another value
        with suppress(UndefinedTermError):
            is_admissible = holds([own.restriction for own in values], point)
            if is_admissible and isinstance(outcome := _attempt(rest, values, point, prove), Counterexample):
                raise Refuted(outcome)
    raise UnsupportedError("cannot decide: the sides differ as formulas, but at no point tried that the limits allow")


def _attempt(rest: Identity, values: tuple[LimitValue, ...], parameters: Point, prove: Prove) -> Proof:
    """A proof of ``rest`` at these ``parameters``, or the counterexample that it gives to the claim with limits."""
    try:
        return prove(Goal(rest.at(parameters) if parameters else rest, equivalence=values[0]))
    except Refuted as refuted:
        found = refuted.counterexample
    if not all(admits(name, value) for name, value in found.point.items()):
        raise UnsupportedError("cannot decide: the sides differ at a point that the assumptions leave out")
    failure = Failure(found.claim.sides, found.point | parameters)
    return Counterexample(failure, found.left, found.right, (*values, *found.evaluations[1:]))


def _differ_by_infinity(
    claim: Identity, values: tuple[LimitValue, ...], sides: sp.Tuple, parameters: Point, prove: Prove
) -> Counterexample:
    """An infinity differs from anything else, so any point will do: that at which 0 = 1 is refuted."""
    found = _attempt(claim.about([sp.S.Zero, sp.S.One]), values, parameters, prove)
    assert isinstance(found, Counterexample)
    point = dict(zip(claim.variables, found.point.values(), strict=False)) | parameters
    if any(unmet_needs(sp.Tuple(*(side for side in sides if not side.is_infinite)), point)):
        raise UnsupportedError("cannot decide: one side is infinite, and the other may have no value")
    left, right = replace_free(sides, point)
    return replace(found, left=left, right=right)


def _on_domain(node: LimitValue, claim: Identity) -> LimitValue:
    """``node`` without the bounds that the domain implies, and in the golden ratio if the claim is."""
    needed = node.claim.side_conditions
    needed = replace(needed, bounds=tuple(bound for bound in needed.bounds if not claim.domain.implies(bound)))
    for relation in needed.as_relations():
        if depends_on(relation, claim.variables):
            raise UnsupportedError(f"{quote(node.claim.sides[0])} is known only where {quote(relation)}")
    value = in_golden_ratio(node.value) if claim.sides.has(sp.GoldenRatio) else node.value
    written = {own: as_written(own) for own in value.atoms(Renamed)}
    return replace(node, claim=claim.about([node.claim.sides[0], value.xreplace(written)]).under(needed))


def _admissible_points(claim: Identity, values: tuple[LimitValue, ...]) -> list[Point]:
    """Some values of the parameters at which the restrictions hold. Without any, the claim might say nothing."""
    restrictions = [own.restriction for own in values]
    points = parameter_points(parameters_of(claim.sides, claim.variables), _PARAMETER_POINTS)
    if not (found := [point for point in points if holds(restrictions, point)]):
        raise UnsupportedError(f"no values were found that meet {quote(sp.And(*restrictions))}, as the limit needs")
    return found
