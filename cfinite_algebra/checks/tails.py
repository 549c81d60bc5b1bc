"""Sums too long to add: the first terms are added, and a recurrence that all the terms obey gives the tail.

The recurrence has the roots that ``growth.py`` finds. No series is cut off where its terms look small,
so a value comes with a bound on its error, and divergence is claimed only when it is proved.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING

import sympy as sp
from flint import fmpq

from .growth import Growth
from .intervals import Enclosed, Interval, is_nonnegative, is_nonzero, is_positive
from .outcomes import Divergent, Undecided

if TYPE_CHECKING:
    from .evaluator import Bindings, Evaluator

#: The recurrence is tested on this many terms beyond those that it needs.
_SPARE = 3
_MAX_HEAD = 500


def series(
    evaluator: Evaluator, summand: sp.Expr, limits: Sequence[sp.Tuple], scope: Bindings, first: int, direction: int
) -> Enclosed:
    """The sum as the last of ``limits`` runs from ``first`` to infinity in ``direction``."""
    roots, head, terms = _beginning(evaluator, summand, limits, scope, first, direction)
    inside = [root for root in roots if is_positive(1 - abs(root))]
    unsure = [root for root in roots if not is_positive(1 - abs(root)) and not is_nonnegative(abs(root) - 1)]
    if any(map(is_nonzero, _without(inside + unsure, terms))):
        raise Divergent("a part of its terms does not tend to 0")
    rest = _without(inside, terms)
    if len(inside) < len(roots) and any(isinstance(term, Interval) or term != 0 for term in rest):
        raise Undecided("the series converges only if some parts of its terms cancel, or shrink very slowly")
    # Taking out the root r leaves a series whose sum, with the first term added, is 1 − r times as large.
    scale, total = fmpq(1), sum(head, fmpq(0))
    for root in inside:
        scale *= 1 / (1 - root)
        total += scale * terms[0]
        terms = _without([root], terms)
    return total


def long_sum(
    evaluator: Evaluator, summand: sp.Expr, limits: Sequence[sp.Tuple], scope: Bindings, first: int, count: int
) -> Enclosed:
    """The sum of ``count`` terms from ``first`` on. The partial sums have the roots of the terms, and 1."""
    roots, head, terms = _beginning(evaluator, summand, limits, scope, first, 1, count)
    polynomial = [fmpq(1)]
    for root in [*roots, fmpq(1)]:
        polynomial = [a - root * b for a, b in zip([*polynomial, fmpq(0)], [fmpq(0), *polynomial], strict=True)]
    partial_sums = list(accumulate([*head, *terms], initial=fmpq(0)))
    signature = [-c for c in polynomial[1:]]
    return evaluator.numeric_stepper(signature, partial_sums).term(count)


def _beginning(
    evaluator: Evaluator,
    summand: sp.Expr,
    limits: Sequence[sp.Tuple],
    scope: Bindings,
    first: int,
    direction: int,
    count: int | None = None,
) -> tuple[list[Enclosed], list[Enclosed], list[Enclosed]]:
    """The roots of the recurrence, the exceptional first terms, and enough of the others to fix them all."""
    *inner, (variable, _, _) = limits
    roots, head = Growth(evaluator, scope, variable, first, direction).roots(summand, inner)
    needed = head + len(roots) + _SPARE
    if head > _MAX_HEAD or (count is not None and needed > count):
        raise Undecided("there are too many exceptional terms to add")
    evaluator.budget.spend(2 * evaluator.arithmetic.cost * len(roots) ** 2)
    terms = []
    for step in range(needed):
        terms.append(evaluator.total(summand, inner, {**scope, variable: sp.Integer(first + direction * step)}))
    if any(map(is_nonzero, _without(roots, terms[head:]))):
        raise Undecided("there are too many terms to add, and no recurrence was found for them")
    return roots, terms[:head], terms[head:]


def _without(roots: list[Enclosed], terms: list[Enclosed]) -> list[Enclosed]:
    """What is left of a sequence when t(j + 1) − r·t(j) is taken for each of the ``roots`` in turn."""
    for root in roots:
        terms = [later - root * earlier for earlier, later in pairwise(terms)]
    return terms
