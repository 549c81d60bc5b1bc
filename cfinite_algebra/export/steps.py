"""Which steps a statement of version 2 needs. A finite sum of terms with at most one binomial each needs none."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

import sympy as sp

from ..derivation.cases import Answer
from ..domains import indices
from ..domains.indices import SumRange, outermost
from ..errors import UnsupportedError
from ..expressions.binding import Renamed, held_sum, linear_parts, outer_parts, rename_variable, restore_names
from ..ring.quotients import is_reciprocal
from ..sums.rules.binomial.spellings import weights_in
from ..sums.rules.cases import Cut
from ..sums.rules.rational_telescoping.rule import RationalTelescoping, sum_quotient
from ..sums.rules.series import EulerFormula
from ..sums.solver import RuleSolver
from ..sums.task import Restatement, Task
from .moves import AsIndex, AsName, Move
from .quotients import telescoping_move
from .series import first_within, series_moves, taylor_steps

#: So many terms are simply added by the checker.
_FEW_TERMS = 50

#: A summand with its two limits.
_Portion = tuple[sp.Expr, ...]


def moves(record: Answer, sum_range: SumRange) -> list[Move]:
    """The steps for the summand of ``record`` over ``sum_range``."""
    return list(_Planner(record).plan(record.problem.summand, sum_range, ()))


class _Planner:
    """Takes its witnesses from the steps of the derivation, where they go by the variable of a sum."""

    def __init__(self, record: Answer) -> None:
        self._record = record
        self._steps = list(record.general.walk())
        self._opaque = record.general.formula.atoms(sp.Sum)

    def plan(self, summand: sp.Expr, sum_range: SumRange, around: tuple[sp.Symbol, ...]) -> Iterator[Move]:
        """The steps for one sum inside those over ``around``."""
        variable = sum_range.variable
        if (swapped := self._swap_sums(summand, sum_range)) is not None:
            yield from swapped
            return
        respelled = self._binomial_spelling(summand, sum_range)
        if respelled != summand and (_divides(summand, variable) or _has_factorial(summand, variable)):
            inner = list(map(AsName, _changed_variables(summand, respelled)))
            yield Move("termwise", variable, {"equal": held_sum(respelled, sum_range), "inner": inner})
            summand = respelled
        step = self._telescoping_step(summand, sum_range, around)
        if (parts := self._parts(summand, sum_range, step)) is not None:
            yield from self._split(parts, variable, around)
            return
        if sum_range.lower.is_infinite:
            new = Renamed(variable.name, -variable)
            yield Move("shift", variable, {"new": AsName(new), "old": AsIndex(-new)})
            yield from self.plan(
                rename_variable(summand, variable, -new), SumRange(new, -sum_range.upper, sp.oo), around
            )
            return
        if step is None and not sum_range.lower.is_number and taylor_steps(self._steps, variable):
            new = Renamed(variable.name, variable - sum_range.lower)  # the rules for 1/k! and 1/k start at a number
            yield Move("shift", variable, {"new": AsName(new), "old": AsIndex(new + sum_range.lower)})
            yield from self.plan(
                rename_variable(summand, variable, new + sum_range.lower), SumRange(new, sp.S.Zero, sp.oo), around
            )
            return
        for total in _inner_sums(summand):
            if restore_names(total) not in self._opaque:
                inner_summand, inner_range = outermost(total)
                yield from self.plan(inner_summand, inner_range, (*around, variable))
        if step is not None:
            yield telescoping_move(self._solver(sum_range, around), step)
        elif sum_range.is_infinite:
            yield from series_moves(self._solver(sum_range, around), self._steps, respelled, sum_range)

    def _split(self, parts: list[_Portion], variable: sp.Symbol, around: tuple[sp.Symbol, ...]) -> Iterator[Move]:
        """Each part gets a variable of its own, by which later steps can tell it from the others."""
        sums = []
        for summand, lower, upper in parts:
            own = Renamed(variable.name, variable)
            sums.append((rename_variable(summand, variable, own), SumRange(own, lower, upper)))
        equal = sp.Add(*(held_sum(*pair) for pair in sums), evaluate=False)
        yield Move("termwise", variable, {"equal": equal, "inner": []})
        for summand, sum_range in sums:
            yield from self.plan(summand, sum_range, around)

    def _restatements(self, variable: sp.Symbol) -> Iterator[tuple[sp.Sum, list[sp.Sum]]]:
        for step in self._steps:
            if (
                isinstance(step, Restatement)
                and not isinstance(step, (Cut, EulerFormula))
                and outer_parts(step.claim.left)[1] == variable
            ):
                yield step.claim.left, [part.claim.left for part in step.parts]

    def _binomial_spelling(self, summand: sp.Expr, sum_range: SumRange) -> sp.Expr:
        """The summand without factorials and denominators beside its binomials."""
        if not _has_weight(summand, sum_range.variable):
            return summand
        parts = [summand]
        for before, after in self._restatements(sum_range.variable):
            old = outermost(before)[0]
            keeps_range = all(outermost(total)[1] == outermost(before)[1] for total in after)
            if keeps_range and (len(parts) == 1 or old in parts):
                parts = [part for part in parts if len(parts) > 1 and part != old]
                parts += [outermost(total)[0] for total in after]
        return sp.Add(*parts)

    def _swap_sums(self, summand: sp.Expr, sum_range: SumRange) -> list[Move] | None:
        """The other order, if the derivation took one; and before it the shift, if that was by diagonals."""
        for _, after in self._restatements(sum_range.variable):
            if after and all(len(total.limits) > 1 and total.limits[-2][0] == sum_range.variable for total in after):
                inner, new = outermost(_inner_sums(summand)[0])[1].variable, after[0].limits[-1][0]
                parts = [[list(map(AsIndex, limits[1:])) for limits in total.limits[:-3:-1]] for total in after]
                swap = Move("swap", sum_range.variable, {"parts": parts})
                if new == inner:
                    return [swap]
                return [Move("shift", inner, {"new": AsName(new), "old": AsIndex(new + inner - new.written)}), swap]
        return None

    def _solver(self, sum_range: SumRange, around: tuple[sp.Symbol, ...]) -> RuleSolver:
        problem = self._record.problem
        solver = RuleSolver(problem.parts, problem.roles)
        for variable in (*around, sum_range.variable):
            solver = solver.inside(variable)
        return solver

    def _telescoping_step(
        self, summand: sp.Expr, sum_range: SumRange, around: tuple[sp.Symbol, ...]
    ) -> RationalTelescoping | None:
        """The step that sums a quotient. A series such as Σ 1/(k·(k + 1)) has one, even if it was done otherwise."""
        is_short = sum_range.terms.is_Integer and abs(sum_range.terms) <= _FEW_TERMS
        if is_short or sum_range.lower.is_infinite or not _divides(summand, sum_range.variable):
            return None
        steps = [
            step
            for step in self._steps
            if isinstance(step, RationalTelescoping) and step.sum_range.variable == sum_range.variable
        ]
        if len(steps) != 1 and not _has_factorial(summand, sum_range.variable):
            with suppress(UnsupportedError):
                found = sum_quotient(self._solver(sum_range, around), Task(summand, sum_range))
                steps = [
                    s
                    for s in (found.find(RationalTelescoping) if found else ())
                    if s.sum_range.variable == sum_range.variable
                ]
        return steps[0] if len(steps) == 1 else None

    def _parts(self, summand: sp.Expr, sum_range: SumRange, step: RationalTelescoping | None) -> list[_Portion] | None:
        """Summands with limits, whose sums add up to this one and each fit one rule. None if this one does."""
        variable, lower, upper = sum_range
        has_own_divisor = any(is_reciprocal(power, [variable]) for power in summand.atoms(sp.Pow))
        for cut in self._steps if has_own_divisor else ():
            if isinstance(cut, Cut) and outer_parts(cut.claim.left)[1] == variable:
                return [(piece, *ends[1:]) for piece, ends in (outermost(part.claim.left) for part in cut.parts)]
        if sum_range.is_infinite:
            if weights := weights_in(summand, variable) & weights_in(
                self._binomial_spelling(summand, sum_range), variable
            ):
                parts = linear_parts(summand, weights) or {}
                found = [
                    (part * (w or 1), *(_support(w, sum_range) if w else sum_range[1:])) for w, part in parts.items()
                ]
                return found if len(found) > 1 or found[0][1:] != sum_range[1:] else None
            if upper.is_infinite and lower.is_infinite:
                return [(summand, lower, sp.S.NegativeOne), (summand, sp.S.Zero, upper)]
        plain = sp.Add(*(term for term in sp.Add.make_args(summand) if not _divides(term, variable)))
        is_whole = step is not None and not all(_divides(term, variable) for term in sp.Add.make_args(step.summand))
        if plain not in (0, summand) and not is_whole and (step is not None or sum_range.is_infinite):
            return [(plain, lower, upper), (summand - plain, lower, upper)]
        if step is None:
            return None
        _, first, last = step.sum_range
        edges = [(lower, first - 1)] + ([] if sum_range.is_infinite else [(last + 1, upper)])
        edges = [(a, b) for a, b in edges if indices.expand(b - a + 1) != 0]
        if edges and all(indices.expand(b - a).is_Integer for a, b in edges):
            return [(summand, *ends) for ends in [*edges, (first, last)]]
        return None


def _support(weight: sp.Expr, sum_range: SumRange) -> tuple[sp.Expr, sp.Expr]:
    """The limits, with the end of the binomial's line in Pascal's triangle for one that is infinite."""
    variable, lower, upper = sum_range
    top, bottom = weight.args
    for side in map(indices.expand, (bottom, top - bottom)):
        slope = indices.slope(side, variable) or sp.S.Zero
        if slope.is_positive and lower.is_infinite:
            lower = first_within(side, variable)
        elif slope.is_negative and upper.is_infinite:
            upper = first_within(side, variable)
    return lower, upper


def _inner_sums(expr: sp.Basic) -> list[sp.Sum]:
    """The outermost sums in ``expr``."""
    if isinstance(expr, sp.Sum):
        return [expr]
    return list(dict.fromkeys(total for part in expr.args if part.has(sp.Sum) for total in _inner_sums(part)))


def _changed_variables(old: sp.Expr, new: sp.Expr) -> list[sp.Symbol]:
    """The variables of the inner sums, as far down as two spellings of a summand differ in them."""
    before, after = _inner_sums(old), _inner_sums(new)
    if len(before) != 1 or before == after or not after:
        return []
    (summand, sum_range), (other, _) = outermost(before[0]), outermost(after[0])
    return [sum_range.variable, *_changed_variables(summand, other)]


def _has_weight(summand: sp.Expr, variable: sp.Symbol) -> bool:
    return any(part.has(variable) for part in summand.atoms(sp.binomial, sp.factorial, sp.gamma))


def _has_factorial(summand: sp.Expr, variable: sp.Symbol) -> bool:
    return any(part.has(variable) for part in summand.atoms(sp.factorial, sp.gamma))


def _divides(summand: sp.Expr, variable: sp.Symbol) -> bool:
    """Whether it divides by something that varies, or holds a sum that may do so once it is done."""
    variables = [variable, *(own for total in summand.atoms(sp.Sum) for own in total.variables)]
    return any(is_reciprocal(power, variables) for power in summand.atoms(sp.Pow))
