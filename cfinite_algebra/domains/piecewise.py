"""Abs, sign, Min, Max, Heaviside and KroneckerDelta, each as the branches of a Piecewise: :doc:`/proofs/cases`."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

import sympy as sp

from ..budget import charge
from ..functions import CASES
from . import indices


class Alternative(NamedTuple):
    """``value`` is taken if ``condition`` holds and no earlier one does."""

    value: sp.Expr
    condition: sp.Basic


def alternatives(node: sp.Expr, integers: Collection[sp.Symbol]) -> list[Alternative] | None:
    """The branches of one of the ``CASES``; None if it compares something that may not be real."""
    if isinstance(node, sp.Piecewise):
        return [Alternative(*pair) for pair in node.args]
    if isinstance(node, sp.KroneckerDelta):
        return [Alternative(sp.S.One, _test(sp.Eq, *node.args[:2])), Alternative(sp.S.Zero, sp.true)]
    if isinstance(node, (sp.Min, sp.Max)):
        return _extreme(node)
    argument = node.args[0]
    if not isinstance(node, sp.Heaviside) and not indices.is_real(argument, integers):
        return None
    if isinstance(node, sp.Abs):
        return [Alternative(argument, _test(sp.Ge, argument)), Alternative(-argument, sp.true)]
    below, at_zero = (sp.S.Zero, node.args[1]) if isinstance(node, sp.Heaviside) else (sp.S.NegativeOne, sp.S.Zero)
    found = [Alternative(sp.S.One, _test(sp.Ge if at_zero == 1 else sp.Gt, argument))]
    if at_zero not in (1, below):
        found.append(Alternative(at_zero, _test(sp.Ge, argument)))
    return [*found, Alternative(below, sp.true)]


def _extreme(node: sp.Min | sp.Max) -> list[Alternative]:
    relation = sp.Le if isinstance(node, sp.Min) else sp.Ge
    found = []
    for place, value in enumerate(node.args):
        charge(400 * (len(node.args) - place), "comparing thresholds")
        tests = [_test(relation, value, later) for later in node.args[place + 1 :]]
        found.append(Alternative(value, sp.And(*tests)))
    return found


def _test(relation: type[sp.Rel], left: sp.Expr, right: sp.Expr = sp.S.Zero) -> sp.Basic:
    return relation(left, right, evaluate=(left - right).is_number)


def as_piecewise(expr: sp.Basic, integers: Collection[sp.Symbol]) -> sp.Basic:
    """``expr`` with a Piecewise for each of those functions that holds one of the ``integers``, outside all sums."""
    if not expr.has(*CASES) or hasattr(expr, "bound_symbols"):
        return expr
    rebuilt = expr.func(*(as_piecewise(argument, integers) for argument in expr.args))
    if isinstance(rebuilt, CASES) and not rebuilt.free_symbols.isdisjoint(integers):
        branches = alternatives(rebuilt, integers)
        return rebuilt if branches is None else sp.Piecewise(*map(tuple, branches))
    return rebuilt
