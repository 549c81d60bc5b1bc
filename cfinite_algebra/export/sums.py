"""The steps of a certificate for a sum, as a fold over its proof tree. Nothing is solved here.

The checker decides a finite sum by a recurrence and its first values, unless the summand divides by something that
varies. So the steps for a node need only turn the left side of its claim into sums of that kind.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import singledispatch

import sympy as sp

from ..domains.indices import SumRange, outermost
from ..errors import UnsupportedError
from ..expressions.binding import Renamed, outer_parts
from ..expressions.workarounds import held_sum
from ..proof.tree import Evaluation, Proof
from ..ring.quotients import is_reciprocal
from ..sums.rules.binomial.naming import Merging
from ..sums.rules.binomial.weighted import BinomialSum
from ..sums.rules.nested import InnerSum, Interchange
from ..sums.rules.plain import Construction, Sampling
from ..sums.rules.preperiod import SingleTerm, SingleTerms
from ..sums.rules.rational_telescoping.rule import RationalTelescoping
from ..sums.rules.series import Series
from ..sums.rules.taylor import TaylorSeries
from ..sums.task import ChangeOfVariable, Restatement, Termwise
from . import series
from .formulas import FEW_TERMS
from .steps import AsIndex, AsName, CheckerStep, replace_everywhere

#: A sum, with its steps.
_Part = tuple[sp.Sum, list[CheckerStep]]


@dataclass(frozen=True)
class Context:
    """What the fold knows from the nodes above."""

    #: The variables of the inner sums that earlier steps have replaced.
    replaced: frozenset[sp.Symbol] = frozenset()
    #: The summand obeys its recurrences where these are at least 0.
    bounds: tuple[sp.Expr, ...] = ()
    #: Whether the checker gets the antidifference of a sum even if that seems to need no step.
    telescopes: bool = False


def steps_for(expr: sp.Expr, proof: Proof) -> tuple[sp.Expr, list[CheckerStep]]:
    """The steps for those sums in ``expr`` that an ``InnerSum`` within ``proof`` evaluates.

    A step finds its sum by the variable. So ``expr`` comes back too, with a new variable for a sum that shares one.
    """
    images, steps = {}, []
    for total in _outermost_sums(expr):
        own = _inner_steps(total, proof)
        others = expr.atoms(sp.Sum) - total.atoms(sp.Sum)
        if any(step.variable in other.variables for step in own for other in others):
            images[total], own = _with_new_variables(total, own)
        steps += own
    return replace_everywhere(expr, images), steps


def checker_steps(node: Evaluation, context: Context | None = None) -> list[CheckerStep]:
    """The steps for the sum that ``node`` evaluates. Inner sums come first, as the checker compares no others."""
    context, steps = context or Context(), []
    for total in _outermost_sums(outermost(node.claim.left)[0]):
        variable = outer_parts(total)[1]
        if variable not in context.replaced and (own := _inner_steps(total, node)):
            context = replace(context, replaced=context.replaced | {variable})
            steps += own
    return steps + _own_steps(node, context)


def _inner_steps(total: sp.Sum, proof: Proof) -> list[CheckerStep]:
    """The steps for a sum within an expression, from the node below ``proof`` that evaluates it.

    A series may have been evaluated only in pieces, or at a few values of an outer variable. Its recurrence is then
    that of the piece with the highest order, from where that piece starts.
    """
    for inner in proof.find(InnerSum):
        if inner.claim.left == total:
            return checker_steps(inner.total)
    variable = outer_parts(total)[1]
    pieces = [node for node in proof.find(Series) if _range(node).variable == variable]
    pieces = [node for node in pieces if node.claim.left.free_symbols <= total.free_symbols]
    if not pieces:
        return []
    piece = max(pieces, key=lambda node: node.convergence.minimal.degree())
    return [series.decay_step(piece, [variable - _range(piece).lower])]


@singledispatch
def _own_steps(node: Evaluation, context: Context) -> list[CheckerStep]:
    """The steps for the outermost sum of ``node``."""
    raise UnsupportedError(f"certificates do not cover the rule {type(node).__name__}; use check() for such a sum")


# Rules that lead to other sums.


@_own_steps.register
def _termwise(node: Termwise, context: Context) -> list[CheckerStep]:
    bounds = [bound for lemma in node.lemmas for bound in lemma.side_conditions.bounds]
    return checker_steps(node.total, replace(context, bounds=tuple(bounds)))


@_own_steps.register
def _merging(node: Merging, context: Context) -> list[CheckerStep]:
    return checker_steps(node.total, context)


@_own_steps.register
def _restatement(node: Restatement, context: Context) -> list[CheckerStep]:
    parts = [(_left_side(part, context), checker_steps(part, context)) for part in node.parts]
    return _split(node, parts, context)


@_own_steps.register
def _single_terms(node: SingleTerms, context: Context) -> list[CheckerStep]:
    if node.rest is not None and (not node.terms or isinstance(node.rest, Series)):  # "decay" has its own start
        return checker_steps(node.rest, context)
    summand, (variable, _, _) = outermost(_left_side(node, context))
    parts = _at_places(summand, variable, node.terms)
    if node.rest is not None:
        parts.append((_left_side(node.rest, context), checker_steps(node.rest, context)))
    return _split(node, parts, context)


@_own_steps.register
def _change_of_variable(node: ChangeOfVariable, context: Context) -> list[CheckerStep]:
    (part,) = node.parts
    later = checker_steps(part, context)
    return [_shift(_range(node).variable, _range(part).variable, node.old), *later] if later else []


@_own_steps.register
def _interchange(node: Interchange, context: Context) -> list[CheckerStep]:
    """To sum by diagonals, the inner variable is shifted first."""
    inner, new = _inner_range(node).variable, _range(node.parts[0]).variable
    steps = [] if new == inner else [_shift(inner, new, new + inner - new.written)]
    ranges = [(_range(part), _inner_range(part)) for part in node.parts]
    limits = [[list(map(AsIndex, sum_range[1:])) for sum_range in pair] for pair in ranges]
    steps.append(CheckerStep("swap", _range(node).variable, {"parts": limits}))
    return steps + (checker_steps(node.parts[0], context) if len(node.parts) == 1 else [])


# Rules that give a closed form.


@_own_steps.register
def _construction(node: Construction, context: Context) -> list[CheckerStep]:
    """The summand may be written with denominators that cancel, as in an inner sum of j/k over j = 1..k."""
    if _needs_no_step(_left_side(node, context)) and not context.telescopes:
        return []
    antidifference = series.beyond_preperiods(node.ring, node.antidifference.telescoping())
    return [CheckerStep("telescoping", node.sum_range.variable, {"antidifference": antidifference, "limit": None})]


@_own_steps.register
def _sampling(node: Sampling, context: Context) -> list[CheckerStep]:
    return []


@_own_steps.register
def _rational_telescoping(node: RationalTelescoping, context: Context) -> list[CheckerStep]:
    if node.sum_range.terms.is_Integer and abs(node.sum_range.terms) <= FEW_TERMS:
        return []
    fields = {"antidifference": node.antidifference, "limit": node.limit}
    if (scale := node.scale) is not None:
        return [CheckerStep("scaled telescoping", node.sum_range.variable, fields | scale._asdict())]
    return [CheckerStep("telescoping", node.sum_range.variable, fields)]


@_own_steps.register
def _binomial_sum(node: BinomialSum, context: Context) -> list[CheckerStep]:
    """An infinite range is cut down to Pascal's triangle. A series is that of the recurrence, corrected at first."""
    summand, (variable, lower, upper) = outermost(_left_side(node, context))
    _, first, last = node.line.sum_range
    inside = SumRange(variable, first if lower.is_infinite else lower, last if upper.is_infinite else upper)
    if node.convergence is None:
        return _split(node, [(held_sum(summand, inside), [])], context)
    weight = node.line.weight
    factor = series.beyond_preperiods(node.ring, node.summand) if node.terms else summand / weight
    column = held_sum(weight * factor, inside), [series.column_step(node, factor)]
    return _split(node, [*_at_places(summand - weight * factor, variable, node.terms), column], context)


@_own_steps.register
def _series(node: Series, context: Context) -> list[CheckerStep]:
    return [series.decay_step(node, context.bounds)]


@_own_steps.register
def _taylor_series(node: TaylorSeries, context: Context) -> list[CheckerStep]:
    """The parts like 1/k, which diverge one by one, telescope together."""
    steps = series.taylor_steps(node)
    if (harmonic := series.harmonic_part(node)) is None:
        return steps
    terms, telescoping = harmonic
    others = outermost(_left_side(node, context))[0] - terms
    parts = [(held_sum(terms, node.sum_range), [telescoping]), (held_sum(others, node.sum_range), steps)]
    return _split(node, parts, context)


# What the rules share.


def _split(node: Evaluation, parts: Sequence[_Part], context: Context) -> list[CheckerStep]:
    """The steps for a sum that is term by term the total of the ``parts``, each of which comes with its steps."""
    left = _left_side(node, context)
    if [total for total, _ in parts] == [left]:
        return parts[0][1]
    if _needs_no_step(left) and not any(steps for _, steps in parts):
        return []
    inner = _rewritten_inner_sums(left, [total for total, _ in parts])
    parts = [_with_new_variables(total, steps) for total, steps in parts]
    equal = sp.Add(*(total for total, _ in parts), evaluate=False)
    termwise = CheckerStep("termwise", _range(node).variable, {"equal": equal, "inner": list(map(AsName, inner))})
    return [termwise, *(step for _, steps in parts for step in steps)]


def _at_places(summand: sp.Expr, variable: sp.Symbol, terms: Iterable[SingleTerm]) -> list[_Part]:
    """A sum of one term for each of the places of ``terms``."""
    return [(held_sum(sign * summand, (variable, at, at)), []) for (sign, at), _ in terms]


def _shift(variable: sp.Symbol, new: sp.Symbol, old: sp.Expr) -> CheckerStep:
    return CheckerStep("shift", variable, {"new": AsName(new), "old": AsIndex(old)})


def _with_new_variables(total: sp.Sum, steps: list[CheckerStep]) -> _Part:
    """``total`` and its ``steps``, with a variable that no other sum has for each one that the steps name."""
    images = {own: Renamed(own.name, own) for step in steps if (own := step.variable) is not None}
    return replace_everywhere(total, images), [step.replace(images) for step in steps]


def _left_side(node: Evaluation, context: Context) -> sp.Sum:
    """The sum of ``node``, with closed forms for the inner sums that steps have replaced."""
    inner_sums = (inner for inner in node.find(InnerSum) if _range(inner).variable in context.replaced)
    return replace_everywhere(node.claim.left, {inner.claim.left: inner.claim.formula for inner in inner_sums})


def _range(node: Evaluation) -> SumRange:
    return outermost(node.claim.left)[1]


def _inner_range(node: Evaluation) -> SumRange:
    """The range of the inner one of a double sum."""
    return outermost(_outermost_sums(outermost(node.claim.left)[0])[0])[1]


def _needs_no_step(total: sp.Sum) -> bool:
    """Whether it has a fixed number of terms, or is finite and has no denominator or factorial that varies."""
    summand, sum_range = outermost(total)
    variable = sum_range.variable
    divides = any(is_reciprocal(power, [variable]) for power in summand.atoms(sp.Pow))
    has_factorial = any(part.has(variable) for part in summand.atoms(sp.factorial, sp.gamma))
    return bool(sum_range.terms.is_Integer) or not (sum_range.is_infinite or divides or has_factorial)


def _outermost_sums(expr: sp.Basic) -> list[sp.Sum]:
    if isinstance(expr, sp.Sum):
        return [expr]
    return list(dict.fromkeys(total for part in expr.args if part.has(sp.Sum) for total in _outermost_sums(part)))


def _rewritten_inner_sums(total: sp.Sum, parts: Iterable[sp.Sum]) -> list[sp.Symbol]:
    """The variables of the inner sums of ``total``, as far down as the ``parts`` write them differently."""
    before = _outermost_sums(outermost(total)[0])
    after = [inner for part in parts for inner in _outermost_sums(outermost(part)[0])]
    if len(before) != 1 or not after or before[0] in after:
        return []
    return [outer_parts(before[0])[1], *_rewritten_inner_sums(before[0], after)]
