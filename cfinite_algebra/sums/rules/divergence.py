"""When a series may be said to diverge: as a whole, and for general values of its symbols. :doc:`/proofs/infinite`."""

from __future__ import annotations

import random
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress

import sympy as sp

from ...domains.conditions import SideConditions
from ...errors import DivergenceError, UndefinedTermError, UnsupportedError, quote
from ...expressions.binding import replace_free, substitute
from ...proof.tree import Evaluation, rule
from ...ring.points import Point, admits, entry_values, generic_values, is_zero, parameter_points, parameters_of
from ..task import EqualSummand, Solver, Task

#: Away from 0, where a coefficient may vanish by chance. They meet every residue class up to the modulus 12.
_INTEGERS = [sp.Integer(sign * size) for size in range(7, 19) for sign in (1, -1)]
_PARAMETER_POINTS = 3


@rule
class Parity(EqualSummand):
    """The summand is simplified for a ``symbol`` that has this ``residue`` modulo 2."""

    page = "infinite"
    lemma = "parity"
    symbol: sp.Symbol
    residue: int


def divergence(task: Task, cause: str) -> DivergenceError:
    has_unknowns = task.summand.free_symbols - {task.sum_range.variable} or generic_values(task.summand)
    general = " for general values of its parameters" if has_unknowns else ""
    return DivergenceError(f"the sum of {quote(task.summand)} diverges{general}: {cause}")


def totals(solver: Solver, whole: Task, parts: Sequence[Task]) -> list[Evaluation]:
    """The sums of ``parts``, whose summands add up to that of ``whole``. Two that diverge may cancel."""
    found, divergent = [], []
    for part in parts:
        try:
            found.append(solver.evaluate(part))
        except DivergenceError:
            divergent.append(part)
    if not divergent:
        return found
    cause = f"its part {quote(divergent[0].summand)} diverges"
    if len(divergent) == 1 and not any(own.side_conditions.convergence or own.side_conditions.assumed for own in found):
        raise divergence(whole, f"{cause}, and the rest converges")
    raise UnsupportedError(
        f"cannot decide whether the sum of {quote(whole.summand)} converges: {cause}, but the rest may make up for that"
    )


def may_vanish_often(coefficient: sp.Expr, integers: Collection[sp.Symbol]) -> bool:
    """Whether it seems to be 0 on a residue class or a half-line, as 1 + (−1)ⁿ is. Those are no exceptional values."""
    names = sorted(coefficient.free_symbols & set(integers), key=sp.default_sort_key)
    for point in _integer_points(names) if names else ():
        with suppress(UndefinedTermError):
            if not _is_nonzero_somewhere(substitute(coefficient, point)):
                return True
    return False


def _integer_points(names: list[sp.Symbol]) -> Iterator[Point]:
    """Each symbol takes each of its values, and no two symbols have the same size."""
    chance = random.Random(0)
    columns = [chance.sample(_INTEGERS, len(_INTEGERS)) for _ in names]
    for values in zip(*columns, strict=True):
        point = {name: value if admits(name, value) else -value for name, value in zip(names, values, strict=True)}
        if len(set(map(abs, values))) == len(values) and all(admits(*pair) for pair in point.items()):
            yield point


def _is_nonzero_somewhere(expr: sp.Expr) -> bool:
    values = (substitute(expr, point) for point in parameter_points(parameters_of(expr), _PARAMETER_POINTS))
    return any(is_zero(substitute(value, entry_values(value))) is False for value in values)


def by_parity(solver: Solver, task: Task) -> Evaluation | None:
    """The sum for that parity of a symbol at which it converges. None if the summand shows no such parity."""
    names = (task.summand.free_symbols & solver.roles.integers) - {task.sum_range.variable}
    for name in sorted(names, key=sp.default_sort_key):
        nodes = [node for node in task.summand.atoms(sp.Pow, sp.Mod) if _shows_parity(node, name, solver)]
        if not nodes:
            continue
        for residue in (sp.S.One, sp.S.Zero):
            if (condition := sp.Eq(sp.Mod(name, 2), residue)) is sp.false:
                continue
            images = {node: replace_free(node, {name: residue}) for node in nodes}
            simpler = Task(replace_free(task.summand, images), task.sum_range)
            side_conditions = SideConditions(assumed=() if condition is sp.true else (condition,))
            with suppress(DivergenceError):
                part = solver.evaluate(simpler)
                return Parity.of(solver, task, [part], side_conditions, symbol=name, residue=int(residue))
        raise divergence(task, f"it does so whether {quote(name)} is even or odd")
    return None


def _shows_parity(node: sp.Expr, name: sp.Symbol, solver: Solver) -> bool:
    """Whether ``node`` is (−1)^p or Mod(p, 2), for a polynomial p in ``name`` and other integers."""
    form, fixed = node.args[::-1] if node.is_Pow else node.args
    if fixed != (-1 if node.is_Pow else 2) or not form.has(name) or not form.free_symbols <= solver.roles.integers:
        return False
    return bool(form.is_polynomial()) and all(atom.is_Symbol or atom.is_Integer for atom in form.atoms())
