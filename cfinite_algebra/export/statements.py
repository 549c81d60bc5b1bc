"""Statements of version 2: one for each formula in an answer, with the domain on which the answer uses it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import sympy as sp

from ..checker.fields import Tree
from ..derivation.cases import Answer
from ..derivation.problem import Problem
from ..domains import indices
from ..domains.indices import SumRange
from ..domains.inequalities import relations
from ..domains.regions import regions
from ..expressions.binding import held_sum, outer_parts, replace_free
from .guarded import GuardedWriter
from .moves import Move
from .nonlinear import in_terms_of, name_for
from .series import in_own_functions
from .steps import moves
from .ties import Tie


def statements(record: Answer, tie: Tie | None) -> list[dict[str, Any]]:
    """Those of the general formula."""
    if sp.false in record.conditions:
        return []
    return [_statement(record, sum_range, bounds, tie) for sum_range, bounds in _sum_ranges(record.problem)]


def _sum_ranges(problem: Problem) -> Iterator[tuple[SumRange, tuple[sp.Expr, ...]]]:
    """The range, once for each way in which a limit such as Min(m, n) comes out, with the bounds for that."""
    variable, lower, upper = problem.sum_range
    integers = problem.integers
    for first in regions(lower, integers, problem.domain, integers):
        for last in regions(upper, integers, problem.domain.with_bounds(*first.domain.bounds), integers):
            yield SumRange(variable, first.value, last.value), (*first.domain.bounds, *last.domain.bounds)


def _statement(record: Answer, sum_range: SumRange, bounds: tuple[sp.Expr, ...], tie: Tie | None) -> dict[str, Any]:
    problem = record.problem
    if problem.argument is None:
        left, closed, plan = held_sum(problem.summand, sum_range), record.general.formula, moves(record, sum_range)
        integers = problem.integers - {problem.sum_range.variable}
    else:
        left, closed = (
            replace_free(problem.summand, {problem.sum_range.variable: problem.argument}),
            record.unconditional,
        )
        plan, integers = [], problem.integers - {problem.sum_range.variable} | {problem.argument}
    closed = in_own_functions(closed, plan)
    conditions = [*_conditions(record), *relations(bounds)]
    for end in sorted({end for total in left.atoms(sp.Sum) for limit in total.limits for end in limit[1:]}, key=str):
        if (name := name_for(end, integers)) is not None:
            left, closed, *conditions = (in_terms_of(name, end, part, integers) for part in (left, closed, *conditions))
            integers |= {name}
    draft = _Draft(left, closed, problem.argument, plan, conditions)
    whole = sp.Tuple(left, closed, *(part for move in plan for part in move.expressions))
    writer = GuardedWriter(integers, whole, closed.atoms(sp.Sum), tie)
    draft.to_json(writer)  # settles the algebraic number before anything is written with it
    writer.forget()
    entry = draft.to_json(writer)
    names = sorted([*map(writer.name, sorted(integers, key=sp.default_sort_key)), *writer.stand_ins.values()])
    return {"sequences": writer.sequences, "algebraic": writer.algebraic(), "integers": names} | entry


class _Draft(NamedTuple):
    """A statement, still in SymPy."""

    #: The sum; or its summand, if it is an indefinite one in ``argument``.
    left: sp.Expr
    closed: sp.Expr
    argument: sp.Symbol | None
    plan: list[Move]
    conditions: list[sp.Basic]

    def to_json(self, writer: GuardedWriter) -> dict[str, Any]:
        for symbol in sorted(self.left.free_symbols | self.closed.free_symbols, key=sp.default_sort_key):
            writer.name(symbol)  # free symbols keep their names, and summation variables give way
        summand, variable, *ends = outer_parts(self.left) if self.argument is None else (self.left, self.argument)
        return {
            "variable": writer.name(variable),
            "summand": writer.tree(summand),
            "limits": list(map(writer.limit, ends)) or None,
            "closed": writer.tree(self.closed),
            "steps": [move.to_json(writer) for move in self.plan],
            "domain": self._domain(writer),
        }

    def _domain(self, writer: GuardedWriter) -> list[Tree]:
        """The conditions on integers, and on the branches that were taken. The checker finds the others itself."""
        domain: list[Tree] = []
        for condition in self.conditions:
            if condition.is_Relational and (comparison := writer.comparison(condition)) and comparison not in domain:
                domain.append(comparison)
        return domain + [writer.truth(owner) for owner in list(writer.stand_ins) if owner.is_Relational]


def _conditions(record: Answer) -> list[sp.Basic]:
    """Where the answer uses its general formula."""
    problem = record.problem
    conditions = [c for symbol in sorted(problem.integers, key=sp.default_sort_key) for c in _assumptions_of(symbol)]
    conditions += [sp.Eq(sp.Mod(sign.exp, 2), int(value < 0), evaluate=False) for sign, value in problem.signs]
    conditions += [part for condition in record.conditions for part in sp.And.make_args(condition)]
    conditions = [condition for condition in conditions if not _is_divisor(condition)]
    if problem.argument is None:
        return _tighten_bounds(conditions, [_outside(case) for case, _ in record.small])
    later = [c for c in conditions if not (c.is_Relational and c.rel_op == ">=" and c.lhs == problem.argument)]
    return conditions + [replace_free(condition, {problem.argument: problem.argument + 1}) for condition in later]


def _tighten_bounds(conditions: list[sp.Basic], exclusions: list[sp.Basic]) -> list[sp.Basic]:
    """All of them, with n ≥ 2 in place of n ≥ 0, n ≠ 0 and n ≠ 1."""
    left, tightened = dict.fromkeys(exclusions), []
    for condition in conditions:
        while isinstance(condition, sp.Ge) and (edge := sp.Ne(*condition.args, evaluate=False)) in left:
            del left[edge]
            condition = sp.Ge(condition.lhs, condition.rhs + 1, evaluate=False)
        tightened.append(condition)
    return [*tightened, *left]


def _is_divisor(condition: sp.Basic) -> bool:
    """A condition such as n² + n ≠ 1 has no place in a domain. The checker finds it in the closed form."""
    unknowns = indices.unknowns(condition.lhs - condition.rhs) if isinstance(condition, sp.Ne) else ()
    return any(unknown.is_polynomial() and not unknown.is_Symbol for unknown in unknowns)


def _outside(case: sp.Basic) -> sp.Basic:
    """A small case is an equation, perhaps together with the region that the general formula has too."""
    equations = [part for part in sp.And.make_args(case) if isinstance(part, sp.Eq)]
    return sp.Ne(*equations[0].args, evaluate=False) if equations else sp.true


def _assumptions_of(symbol: sp.Symbol) -> Iterator[sp.Basic]:
    """SymPy may have used these to simplify the answer."""
    if symbol.is_nonnegative:
        yield sp.Ge(symbol, int(bool(symbol.is_positive)), evaluate=False)
    elif symbol.is_nonpositive:
        yield sp.Le(symbol, -int(bool(symbol.is_negative)), evaluate=False)
    elif symbol.is_nonzero and not symbol.is_odd:
        yield sp.Ne(symbol, 0, evaluate=False)
    if symbol.is_even is not None:
        yield sp.Eq(sp.Mod(symbol, 2, evaluate=False), int(not symbol.is_even), evaluate=False)
