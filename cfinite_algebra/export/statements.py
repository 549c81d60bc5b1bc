"""The statements of a certificate for a sum, each with the domain on which the answer uses it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, cast

import sympy as sp

from ..algebra.polynomial import Polynomial
from ..checker.translation import in_version_3
from ..derivation.cases import Answer
from ..derivation.problem import Problem
from ..domains import indices
from ..domains.inequalities import relations
from ..domains.regions import regions
from ..errors import UnsupportedError
from ..expressions.binding import outer_parts, replace_free
from ..expressions.printing import text
from ..expressions.workarounds import held_sum
from ..functions import CASES
from ..ring.ring import Ring, expression
from ..simplify.formula import Rewritten
from ..sums.rules.nested import Normalisation
from ..sums.rules.plain import Construction
from ..sums.task import Termwise
from .angles import AngleForm, angle_forms
from .formulas import FormulaWriter
from .series import in_own_functions
from .steps import CheckerStep, replace_everywhere
from .sums import Context, checker_steps, steps_for

# A limit such as n·(n + 1)/2, in which no sum has a recurrence. The statement is made for any integer in its place.


def name_for(limit: sp.Expr, integers: frozenset[sp.Symbol]) -> sp.Symbol | None:
    """An integer symbol that is called as the limit is written, if that is a polynomial of a degree above 1."""
    polynomial = limit.args[0] if isinstance(limit, (sp.floor, sp.ceiling)) else limit
    if limit.is_number or not _is_polynomial(polynomial, integers) or sp.total_degree(polynomial) <= 1:
        return None
    return sp.Symbol(text(limit), integer=True)


def in_terms_of(name: sp.Symbol, limit: sp.Expr, expr: sp.Basic, integers: frozenset[sp.Symbol]) -> sp.Basic:
    """``expr`` with its polynomials reduced by ``limit`` = ``name``."""
    if not _is_polynomial(limit, integers):
        return expr.xreplace({limit: name})
    symbols = [*sorted(integers, key=sp.default_sort_key), name]

    def visit(part: sp.Basic) -> sp.Basic:
        if part.is_Atom or part.free_symbols.isdisjoint(limit.free_symbols):
            return part
        if _is_polynomial(part, integers):
            return sp.reduced(part, [indices.expand(limit) - name], *symbols, domain="QQ", order="grlex")[1]
        if part.is_Relational:  # SymPy would make n ≥ 0 true for a nonnegative n, which the checker must be told
            return part.func(*map(visit, part.args), evaluate=False)
        if part.is_Mul and (flat := sp.expand_mul(part, deep=False)) != part:
            return visit(flat)
        if part.is_Mul:
            polynomials, others = sp.sift(part.args, lambda factor: _is_polynomial(factor, integers), binary=True)
            return sp.Mul(visit(sp.Mul(*polynomials)), *map(visit, others))
        return part.func(*map(visit, part.args))

    return visit(expr)


def expression_with(ring: Ring, value: Polynomial, images: Mapping[sp.Basic, sp.Basic]) -> sp.Expr:
    """``value`` as an expression, with ``images`` for some parts of its integers and indices."""
    written = {}
    for variable in value.variables():
        if (slot := ring.variables.slot(variable)) is None:
            written[variable] = sp.sympify(ring.variables.symbol(variable)).xreplace(images)
        else:
            written[variable] = slot.window.sequence.term(slot.window.form.xreplace(images) + slot.shift)
    return expression(ring, value, written)


def _is_polynomial(expr: sp.Basic, integers: frozenset[sp.Symbol]) -> bool:
    """Whether it is one in the ``integers``, with rational coefficients."""
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer and expr.exp > 0):
        return all(_is_polynomial(part, integers) for part in expr.args)
    return bool(expr.is_Rational) or expr in integers


# The statements of a certificate for the general formula of an answer, with the domain on which it is used.

Statement = dict[str, Any]


def plain_candidates(answer: Answer) -> Iterator[list[Statement]]:
    """Ways to state the general formula in version 1. Raises ``UnsupportedError`` unless the construction gave it."""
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
    for angle_form in _angle_forms(answer):
        yield [FormulaWriter(problem.integers, whole, angle_form=angle_form, is_plain=True).statement(write)]


@dataclass(frozen=True)
class Draft:
    """A statement after version 1, while it is still in SymPy."""

    #: The sum or, if that is indefinite, its summand at ``argument``.
    left: sp.Expr
    closed: sp.Expr
    argument: sp.Symbol | None
    integers: frozenset[sp.Symbol]
    steps: list[CheckerStep]
    conditions: list[sp.Basic]
    version: int = 2

    def to_json(self, angle_form: AngleForm | None) -> Statement:
        """The statement in its version, or in version 3 if one of its rules came with that."""
        closed = in_own_functions(self.closed, self.steps)
        whole = sp.Tuple(self.left, closed, *(part for step in self.steps for part in step.expressions))
        summand, variable, *limits = outer_parts(self.left) if self.argument is None else (self.left, self.argument)

        def write(writer: FormulaWriter) -> Statement:
            for symbol in sorted(self.left.free_symbols | closed.free_symbols, key=sp.default_sort_key):
                writer.name(symbol)  # free symbols keep their names, and summation variables give way
            return {
                "variable": writer.name(variable),
                "summand": writer.tree(summand),
                "limits": list(map(writer.indices.limit, limits)) or None,
                "closed": writer.tree(closed),
                "steps": [step.to_json(writer) for step in self.steps],
                "domain": writer.indices.domain(self.conditions),
            }

        is_new = self.version == 3 or any(step.rule == "taylor" for step in self.steps)
        entry = FormulaWriter(self.integers, whole, closed.atoms(sp.Sum), angle_form, has_roots=is_new).statement(write)
        return cast("Statement", in_version_3(entry, 2)) if is_new else entry


def candidates(answer: Answer) -> Iterator[list[Statement]]:
    """Ways to state the general formula after version 1: once for each value of a limit such as Min(m, n)."""
    drafts = [_with_named_limits(draft) for draft in _drafts(answer, Context())]
    for angle_form in _angle_forms(answer):
        yield [draft.to_json(angle_form) for draft in drafts]


def detailed_candidates(answer: Answer) -> Iterator[list[Statement]]:
    """The same in version 3, with its roots, every antidifference, and a limit such as n(n + 1)/2 in one piece."""
    written = answer.general.written if answer.problem.argument is None else None
    drafts = [_with_named_limits(draft, written) for draft in _drafts(answer, Context(telescopes=True))]
    for angle_form in _angle_forms(answer):
        yield [replace(draft, version=3).to_json(angle_form) for draft in drafts]


def _angle_forms(answer: Answer) -> Iterator[AngleForm | None]:
    return angle_forms(sp.Tuple(answer.problem.summand, answer.general.formula), answer.problem.integers)


def _drafts(answer: Answer, context: Context) -> list[Draft]:
    problem, general = answer.problem, answer.general
    if sp.false in answer.conditions:
        return []
    integers = problem.integers - {problem.sum_range.variable}
    if problem.argument is None:
        left, closed = held_sum(problem.summand, problem.sum_range), general.formula
        steps = checker_steps(general.total, context)
    else:
        (left, steps), closed = steps_for(problem.summand, general), answer.unconditional
        integers |= {problem.argument}
    drafts = []
    for images, bounds in _cases_of_limits(problem):
        own_left, own_steps = replace_everywhere(left, images), [step.replace(images) for step in steps]
        conditions = [*_conditions(answer), *relations(bounds)]
        drafts.append(Draft(own_left, closed, problem.argument, integers, own_steps, conditions))
    return drafts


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


def _with_named_limits(draft: Draft, written: Rewritten | None = None) -> Draft:
    """``draft`` for any integer in place of each limit such as n(n + 1)/2.

    In a printed formula, the n² of that limit cannot be told from others. So the closed form may be taken from the
    polynomial that was ``written``, which has kept the limit in one piece.
    """
    ends = {end for total in draft.left.atoms(sp.Sum) for limits in total.limits for end in limits[1:]}
    names = {end: name for end in sorted(ends, key=str) if (name := name_for(end, draft.integers)) is not None}
    left, closed, conditions, integers = draft.left, draft.closed, draft.conditions, draft.integers
    for end, name in names.items():
        left, closed, *conditions = (in_terms_of(name, end, part, integers) for part in (left, closed, *conditions))
        integers |= {name}
    images = {sp.floor(indices.expand(end)): name for end, name in names.items()}  # as the proof tree has them
    if names and written is not None and written.final is not None:
        closed = expression_with(written.ring, written.final, images)
        conditions = [*conditions, *(name >= 0 for end, name in names.items() if end.is_nonnegative)]
    return Draft(left, closed, draft.argument, integers, [step.replace(images) for step in draft.steps], conditions)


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
