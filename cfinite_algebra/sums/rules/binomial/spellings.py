"""Binomial weights in other spellings: with a negative top, as polynomials in disguise, and as factorials."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import sympy as sp

from ....budget import require
from ....domains import indices
from ....domains.conditions import SideConditions
from ....domains.indices import SumRange
from ....errors import UnsupportedError, quote
from ....expressions.binding import depends_on, outer_parts, replace_free
from ....expressions.workarounds import held_sum
from ....proof.tree import Evaluation
from ...task import EqualSummand, Solver, Task
from .line import Ends, Line


class UpperNegation(EqualSummand):
    """A binomial coefficient with a negative top is a sign times one with a positive top."""

    page = "binomial"
    lemma = "upper negation"


class BinomialPolynomial(EqualSummand):
    """A binomial coefficient at a fixed distance from an edge of the triangle is a polynomial."""

    page = "binomial"
    lemma = "symmetry"


class FactorialQuotient(EqualSummand):
    """A quotient of factorials is a binomial coefficient times a rational function."""

    page = "binomial"
    lemma = "quotients of factorials"


class _Respelled(NamedTuple):
    """Another summand, which is equal by that ``rule`` where all ``bounds`` are at least 0."""

    rule: type[EqualSummand]
    summand: sp.Expr
    bounds: tuple[sp.Expr, ...] = ()


class _Spelled(NamedTuple):
    """A term with a binomial ``weight`` for its factorials. It is defined just where ``above`` ≥ 0."""

    term: sp.Expr
    weight: sp.Expr | None = None
    above: sp.Expr | None = None


def sum_by_respelling(solver: Solver, task: Task) -> Evaluation | None:
    """The sum by way of another spelling of its summand, if it needs one."""
    respellings = (_with_negated_top, _with_polynomials) if weights_in(task.summand, task.sum_range.variable) else ()
    for respell in (*respellings, _with_binomials):
        if (found := respell(solver, task)) is not None and found.summand != task.summand:
            part = solver.evaluate(replace(task, summand=found.summand))
            return found.rule.of(solver, task, [part], SideConditions(bounds=found.bounds))
    return None


def weights_in(expr: sp.Expr, variable: sp.Symbol) -> set[sp.Expr]:
    """The binomials outside inner sums that vary, and that are not polynomials by a number at their bottom."""
    inside = {b for inner in expr.atoms(sp.Sum) for b in inner.atoms(sp.binomial)}
    return {b for b in expr.atoms(sp.binomial) - inside if depends_on(b, [variable]) and not b.args[1].is_Integer}


def with_constants_outside(expr: sp.Expr) -> sp.Expr:
    """In a multiple sum, the outer weight is written inside the inner one."""
    if isinstance(expr, sp.Sum) and expr.has(sp.binomial, sp.factorial):
        summand, variable, lower, upper = outer_parts(expr)
        constant, rest = with_constants_outside(summand).as_independent(variable, as_Add=False)
        return constant * held_sum(rest, (variable, lower, upper))
    if (expr.is_Add or expr.is_Mul) and expr.has(sp.Sum):
        return expr.func(*map(with_constants_outside, expr.args))
    return expr


def _with_negated_top(solver: Solver, task: Task) -> _Respelled:
    """binomial(−n, j) = (−1)^j·binomial(n + j − 1, j), for a top that is negative or is written so."""
    images = {}
    for weight in weights_in(task.summand, task.sum_range.variable):
        top, bottom = map(indices.expand, weight.args)
        is_integral = all(indices.is_integral(argument, solver.roles.integers) for argument in weight.args)
        if is_integral and _has_negative_top(top, bottom, task.sum_range):
            images[weight] = (-1) ** bottom * sp.binomial(bottom - top - 1, bottom)
    return _Respelled(UpperNegation, replace_free(task.summand, images))


def _has_negative_top(top: sp.Expr, bottom: sp.Expr, sum_range: SumRange) -> bool:
    """Whether the top is negative wherever the weight is not 0, as in binomial(j − 4, j), or a series writes it so."""
    if top.has(sum_range.variable):
        distance = indices.expand(top - bottom)
        return bool(distance.is_negative and not distance.has(sum_range.variable))
    signs = {multiple > 0 for multiple in indices.unknowns(top).values()}
    return bool(top.is_negative or (signs == {False} and sum_range.is_infinite and not top.is_nonnegative))


def _with_polynomials(solver: Solver, task: Task) -> _Respelled:
    """binomial(j + 2, j) is binomial(j + 2, 2) for j ≥ 0."""
    images = {}
    for weight in weights_in(task.summand, task.sum_range.variable):
        top, bottom = map(indices.expand, weight.args)
        distance = indices.expand(top - bottom)
        if distance.is_Integer and distance >= 0 and indices.is_integral(top, solver.roles.integers):
            images[weight] = sp.Piecewise((sp.binomial(top, distance), bottom >= 0), (0, True))
    return _Respelled(BinomialPolynomial, replace_free(task.summand, images))


def _with_binomials(solver: Solver, task: Task) -> _Respelled | None:
    terms = [_with_binomial(term, task.sum_range.variable) for term in sp.Add.make_args(task.summand)]
    if all(term.weight is None for term in terms):
        return None
    bounds = tuple(bound for term in terms for bound in _where_defined(solver, task, term) if bound != 0)
    return _Respelled(FactorialQuotient, sp.Add(*(term.term for term in terms)), bounds)


def _with_binomial(term: sp.Expr, variable: sp.Symbol) -> _Spelled:
    """t!/(u!·v!) is binomial(u + v, u) times a rational function, if t − u − v is a number. t or v may be constant."""
    if term.has(sp.Sum):
        term = _with_inner_binomials(term)
    above, below, others = _factorials(sp.Mul.make_args(term), variable)
    if (len(above), len(below)) == (1, 1):  # t!/u! = (t − u)!·t!/(u!·(t − u)!)
        missing = indices.expand(above[0] - below[0])
        if depends_on(missing, [variable]) or missing.is_negative:
            return _Spelled(term)
        below.append(missing)
        others.append(sp.factorial(missing))
    if len(below) != 2 or len(above) > 1:
        return _Spelled(term)
    top = indices.expand(sp.Add(*below))
    excess = indices.expand(above[0] - top) if above else None
    if depends_on(top, [variable]) if excess is None else not excess.is_Integer:
        return _Spelled(term)
    bottom = max(below, key=lambda argument: (argument.is_Integer, not argument.could_extract_minus_sign()))
    weight = sp.binomial(top, bottom)
    if excess is None:
        return _Spelled(sp.Mul(weight, *others) / sp.factorial(top), weight)
    require("order", abs(excess), "the distance between the factorials")
    factors = [top + i for i in range(1, excess + 1)] + [1 / (top - i) for i in range(-excess)]
    return _Spelled(sp.Mul(weight, *factors, *others), weight, above[0])


def _with_inner_binomials(term: sp.Expr) -> sp.Expr:
    """In n!/(i!·j!·(n − i − j)!), the weight in j leaves a factorial to the weight in i."""
    factors = []
    for factor in sp.Mul.make_args(term):
        if isinstance(factor, sp.Sum):
            summand, variable, lower, upper = outer_parts(factor)
            inner = _with_binomial(summand, variable)
            if inner.above is None:
                factor = with_constants_outside(held_sum(inner.term, (variable, lower, upper)))
        factors.append(factor)
    return sp.Mul(*factors)


def _factorials(factors: Iterable[sp.Expr], variable: sp.Symbol) -> tuple[list[sp.Expr], ...]:
    """The arguments of the varying factorials above and below the line, and the other factors."""
    above: list[sp.Expr] = []
    below: list[sp.Expr] = []
    others = []
    for factor in factors:
        base, exponent = factor.as_base_exp()
        if isinstance(base, sp.gamma):
            base = sp.factorial(base.args[0] - 1)
        if isinstance(base, sp.factorial) and exponent in (1, -1):
            if depends_on(base, [variable]):
                (above if exponent == 1 else below).append(indices.expand(base.args[0]))
                continue
            factor = base**exponent
        others.append(factor)
    return above, below, others


def _where_defined(solver: Solver, task: Task, spelled: _Spelled) -> list[sp.Expr]:
    """Bounds under which the factorial above the line has no pole in the range."""
    if spelled.above is None:
        return []
    variable, lower, upper = task.sum_range
    slope = indices.slope(spelled.above, variable)
    if slope is None or not slope.is_Integer or not indices.is_integral(spelled.above, solver.roles.integers):
        raise UnsupportedError(f"{quote(sp.factorial(spelled.above))} needs an integer linear argument")
    end = lower if slope > 0 else upper
    least = -sp.oo if end.is_infinite else indices.at(spelled.above, variable, end)
    bound = None if least.is_extended_negative else least
    if bound is not None and weights_in(spelled.weight, variable):
        bound = Ends(solver, Line.of(spelled.weight, variable, solver.roles)).bound(least)
    if bound is None and not (task.sum_range.terms.is_Integer and task.sum_range.terms <= 0):
        raise UnsupportedError(f"{quote(sp.factorial(spelled.above))} can have a negative argument in this range")
    return [] if bound is None else [bound]
