"""The statements of a certificate for the general formula of an answer, with the domain on which it is used."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import sympy as sp

from ..derivation.cases import Answer
from ..derivation.problem import Problem
from ..domains import indices
from ..domains.inequalities import relations
from ..domains.regions import regions
from ..errors import UnsupportedError
from ..expressions.binding import held_sum, outer_parts, replace_free
from ..functions import CASES
from ..ring.ring import expression
from ..sums.rules.nested import Normalisation
from ..sums.rules.plain import Construction
from ..sums.task import Termwise
from .angles import AngleForm
from .formulas import FormulaWriter
from .nonlinear import in_terms_of, name_for
from .steps import Step, replace_everywhere
from .sums import steps_for, steps_of
from .taylor import in_own_functions

Statement = dict[str, Any]


def plain_statements(answer: Answer, angle_form: AngleForm | None) -> list[Statement]:
    """The one statement of version 1. Raises ``UnsupportedError`` unless the construction alone gave the formula."""
    problem, general = answer.problem, answer.general
    is_plain = all(isinstance(node, (Termwise, Normalisation, Construction)) for node in general.total.walk())
    has_domain = general.bounds or general.others or problem.domain.bounds
    if not is_plain or has_domain or general.total.ring.sequences.has_strides:
        raise UnsupportedError("version 1 holds only the paper's own sums")
    (construction,) = general.total.find(Construction)
    antidifference = expression(construction.ring, construction.antidifference.telescoping())
    variable, *limits = problem.sum_range
    closed = general.formula if problem.argument is None else general.formula.xreplace({problem.argument: variable})

    def write(writer: FormulaWriter) -> Statement:
        return {
            "variable": writer.name(variable),
            "summand": writer.tree(problem.summand),
            "limits": list(map(writer.index, limits)) if problem.argument is None else None,
            "closed": writer.tree(closed),
            "antidifference": writer.tree(antidifference),
            "nonzero": list(map(writer.constant, general.nonzero + general.constants)),
        }

    whole = sp.Tuple(held_sum(problem.summand, problem.sum_range), closed, antidifference)
    return [FormulaWriter(problem.integers, whole, angle_form=angle_form, is_plain=True).statement(write)]


def statements(answer: Answer, angle_form: AngleForm | None) -> list[Statement]:
    """The statements of version 2: one for each way in which a limit such as Min(m, n) comes out."""
    problem, general = answer.problem, answer.general
    if sp.false in answer.conditions:
        return []
    if problem.argument is None:
        left, steps, closed = held_sum(problem.summand, problem.sum_range), steps_of(general.total), general.formula
    else:
        (left, steps), closed = steps_for(problem.summand, general), answer.unconditional
    found = []
    for images, bounds in _cases_of_limits(problem):
        own_steps = [step.replace(images) for step in steps]
        conditions = [*_conditions(answer), *relations(bounds)]
        found.append(_statement(problem, replace_everywhere(left, images), closed, own_steps, conditions, angle_form))
    return found


def _cases_of_limits(problem: Problem) -> list[tuple[dict[sp.Basic, sp.Basic], tuple[sp.Expr, ...]]]:
    """The values of the functions with cases in the limits, each time with the bounds under which they have them."""
    variable, lower, upper = problem.sum_range
    integers = problem.integers
    cases: list[tuple[dict[sp.Basic, sp.Basic], tuple[sp.Expr, ...]]] = [({}, ())]
    for function in sp.ordered(sp.Tuple(lower, upper).atoms(*CASES)):
        cases = [
            (images | {function: region.value}, (*bounds, *region.domain.bounds))
            for images, bounds in cases
            for region in regions(function, integers, problem.domain.with_bounds(*bounds), integers)
        ]
    if problem.argument is not None:
        return [(images | {variable: problem.argument}, bounds) for images, bounds in cases]
    return cases


def _statement(
    problem: Problem,
    left: sp.Expr,
    closed: sp.Expr,
    steps: list[Step],
    conditions: list[sp.Basic],
    angle_form: AngleForm | None,
) -> Statement:
    """``left`` is the sum or, if that is indefinite, its summand at the argument."""
    integers = problem.integers - {problem.sum_range.variable}
    if problem.argument is not None:
        integers |= {problem.argument}
    closed = in_own_functions(closed, steps)
    for end in sorted({end for total in left.atoms(sp.Sum) for limit in total.limits for end in limit[1:]}, key=str):
        if (name := name_for(end, integers)) is not None:
            left, closed, *conditions = (in_terms_of(name, end, part, integers) for part in (left, closed, *conditions))
            integers |= {name}
    summand, variable, *limits = outer_parts(left) if problem.argument is None else (left, problem.argument)

    def write(writer: FormulaWriter) -> Statement:
        for symbol in sorted(left.free_symbols | closed.free_symbols, key=sp.default_sort_key):
            writer.name(symbol)  # free symbols keep their names, and summation variables give way
        return {
            "variable": writer.name(variable),
            "summand": writer.tree(summand),
            "limits": list(map(writer.indices.limit, limits)) or None,
            "closed": writer.tree(closed),
            "steps": [step.to_json(writer) for step in steps],
            "domain": writer.indices.domain(conditions),
        }

    whole = sp.Tuple(left, closed, *(part for step in steps for part in step.expressions))
    return FormulaWriter(integers, whole, closed.atoms(sp.Sum), angle_form).statement(write)


def _conditions(answer: Answer) -> list[sp.Basic]:
    """Where the answer uses its general formula."""
    problem = answer.problem
    conditions = [c for symbol in sorted(problem.integers, key=sp.default_sort_key) for c in _assumptions_of(symbol)]
    conditions += [sp.Eq(sp.Mod(sign.exp, 2), int(value < 0), evaluate=False) for sign, value in problem.signs]
    conditions += [part for condition in answer.conditions for part in sp.And.make_args(condition)]
    conditions = [condition for condition in conditions if not _is_divisor(condition)]
    if problem.argument is None:
        return _tighten_bounds(conditions, [_outside(case) for case, _ in answer.small])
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
