"""The answers for disjoint regions as one Piecewise, with few branches and short conditions: :doc:`/proofs/cases`."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import sympy as sp

from ..algebra.field import Field
from ..budget import charge, once_per_call
from ..domains import indices
from ..domains.inequalities import essential, implies, is_empty, relations
from ..errors import LimitError, UndefinedTermError
from ..expressions.binding import substitute

Bounds = tuple[sp.Expr, ...]


class RegionAnswer(NamedTuple):
    """``value`` is right where all ``bounds`` are at least 0."""

    bounds: Bounds
    value: sp.Expr


@dataclass(frozen=True)
class _Shared:
    """Regions that one formula serves."""

    value: sp.Expr
    regions: tuple[Bounds, ...]


def by_region(
    answers: Sequence[RegionAnswer], unsolved: Sequence[Bounds], fallback: sp.Expr, integers: Collection[sp.Symbol]
) -> sp.Expr:
    """One expression for all regions. Those that are ``unsolved`` get the ``fallback``."""
    groups = _group_answers(answers, integers)
    if unsolved:
        groups.append(_Shared(fallback, tuple(unsolved)))
    else:  # the last branch needs no condition, so it goes to the one whose condition would be longest
        groups.append(groups.pop(max(range(len(groups)), key=lambda i: (i > 0, len(groups[i].regions), i))))
    branches = []
    for place, group in enumerate(groups[:-1]):
        later = [region for other in groups[place + 1 :] for region in other.regions]
        branches.append((group.value, _condition(group.regions, later, integers)))
    return sp.Piecewise(*branches, (groups[-1].value, True))


def flatten_piecewise(answer: sp.Expr) -> list[tuple[sp.Expr, sp.Basic]]:
    """The formulas of a nested Piecewise with their conditions, of which the first that holds counts."""
    if not isinstance(answer, sp.Piecewise):
        return [(answer, sp.true)]
    return [
        (formula, sp.And(outer, inner)) for value, outer in answer.args for formula, inner in flatten_piecewise(value)
    ]


def _group_answers(answers: Sequence[RegionAnswer], integers: Collection[sp.Symbol]) -> list[_Shared]:
    groups: list[_Shared] = []
    for answer in answers:
        same_first = sorted(range(len(groups)), key=lambda i: groups[i].value != answer.value)
        place = next((i for i in same_first if _serves(groups[i].value, answer, integers)), None)
        if place is None:
            groups.append(_Shared(answer.value, (answer.bounds,)))
        else:
            groups[place] = _Shared(groups[place].value, (*groups[place].regions, answer.bounds))
    return groups


def _serves(formula: sp.Expr, answer: RegionAnswer, integers: Collection[sp.Symbol]) -> bool:
    """Whether ``formula`` is plainly ``answer``, at least once each symbol that its region fixes is put in."""
    if formula == answer.value:
        return True
    if formula.has(sp.Piecewise, sp.Sum) or answer.value.has(sp.Piecewise, sp.Sum):
        return False
    try:
        charge(60, "comparing the formulas of two regions")
        ours, theirs = formula, answer.value
        for name, value in _fixed_symbols(answer.bounds, frozenset(integers)):
            ours, theirs = substitute(ours, {name: value}), substitute(theirs, {name: value})
        return _poles(ours) <= _poles(theirs) and not Field().convert(ours - theirs)
    except (UndefinedTermError, LimitError):
        return False


def _poles(expr: sp.Expr) -> set[sp.Expr]:
    """What ``expr`` may divide by."""
    powers = [power for power in expr.atoms(sp.Pow) if not power.exp.is_nonnegative]
    return {power.base for power in powers if not power.base.is_number}


@once_per_call
def _fixed_symbols(bounds: Bounds, integers: frozenset[sp.Symbol]) -> tuple[tuple[sp.Symbol, sp.Expr], ...]:
    """The symbols that ``bounds`` fix, with their values, in the order in which to put them in."""
    found = []
    while fixed := _fixed_symbol(bounds, integers):
        found.append(fixed)
        bounds = tuple(indices.at(bound, *fixed) for bound in bounds)
    return tuple(found)


def _fixed_symbol(bounds: Bounds, integers: Collection[sp.Symbol]) -> tuple[sp.Symbol, sp.Expr] | None:
    """A symbol and its value, if one of the bounds is 0 throughout."""
    for bound in bounds:
        for name in sorted(bound.free_symbols, key=sp.default_sort_key):
            slope = indices.slope(bound, name)
            if slope in (1, -1) and implies(bounds, -bound, integers):
                return name, -slope * indices.at(bound, name, 0)
    return None


def _condition(own: Sequence[Bounds], later: Sequence[Bounds], integers: Collection[sp.Symbol]) -> sp.Basic:
    """A condition that holds in the ``own`` regions and in none of the ``later`` ones."""

    def avoids(bounds: Sequence[sp.Expr]) -> bool:
        return all(is_empty([*bounds, *other], integers) for other in later)

    candidates = dict.fromkeys(bound for region in own for bound in region)
    shared = [bound for bound in candidates if all(implies(region, bound, integers) for region in own)]
    widened: list[Bounds] = []
    for region in [essential(shared, integers)] if avoids(shared) else own:
        for bound in region:
            if avoids(wider := tuple(other for other in region if other != bound)):
                region = wider
        widened.append(region)
    return sp.Or(*(sp.And(*relations(region)) for region in widened))
