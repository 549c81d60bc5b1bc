"""The answers for disjoint regions as one Piecewise, with few branches and short conditions: :doc:`/proofs/cases`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import sympy as sp

from ..algebra.field import Field
from ..budget import charge, once_per_call
from ..domains import indices
from ..domains.sets import Domain
from ..errors import LimitError, UndefinedTermError
from ..expressions.binding import substitute


class RegionAnswer(NamedTuple):
    """``value`` is right on the ``domain``."""

    domain: Domain
    value: sp.Expr


@dataclass(frozen=True)
class _Shared:
    """Regions that one formula serves."""

    value: sp.Expr
    regions: tuple[Domain, ...]


def by_region(answers: Sequence[RegionAnswer], unsolved: Sequence[Domain], fallback: sp.Expr) -> sp.Expr:
    """One expression for all regions. Those that are ``unsolved`` get the ``fallback``."""
    groups = _group_answers(answers)
    if unsolved:
        groups.append(_Shared(fallback, tuple(unsolved)))
    else:  # the last branch needs no condition, so it goes to the one whose condition would be longest
        groups.append(groups.pop(max(range(len(groups)), key=lambda i: (i > 0, len(groups[i].regions), i))))
    branches = []
    for place, group in enumerate(groups[:-1]):
        later = [region for other in groups[place + 1 :] for region in other.regions]
        branches.append((group.value, _condition(group.regions, later)))
    return sp.Piecewise(*branches, (groups[-1].value, True))


def flatten_piecewise(answer: sp.Expr) -> list[tuple[sp.Expr, sp.Basic]]:
    """The formulas of a nested Piecewise with their conditions, of which the first that holds counts."""
    if not isinstance(answer, sp.Piecewise):
        return [(answer, sp.true)]
    return [
        (formula, sp.And(outer, inner)) for value, outer in answer.args for formula, inner in flatten_piecewise(value)
    ]


def _group_answers(answers: Sequence[RegionAnswer]) -> list[_Shared]:
    groups: list[_Shared] = []
    for answer in answers:
        same_first = sorted(range(len(groups)), key=lambda i: groups[i].value != answer.value)
        place = next((i for i in same_first if _serves(groups[i].value, answer)), None)
        if place is None:
            groups.append(_Shared(answer.value, (answer.domain,)))
        else:
            groups[place] = _Shared(groups[place].value, (*groups[place].regions, answer.domain))
    return groups


def _serves(formula: sp.Expr, answer: RegionAnswer) -> bool:
    """Whether ``formula`` is plainly ``answer``, at least once each symbol that its region fixes is put in."""
    if formula == answer.value:
        return True
    if formula.has(sp.Piecewise, sp.Sum) or answer.value.has(sp.Piecewise, sp.Sum):
        return False
    try:
        charge(60, "comparing the formulas of two regions")
        ours, theirs = formula, answer.value
        for name, value in _fixed_symbols(answer.domain):
            ours, theirs = substitute(ours, {name: value}), substitute(theirs, {name: value})
        return _poles(ours) <= _poles(theirs) and not Field().convert(ours - theirs)
    except (UndefinedTermError, LimitError):
        return False


def _poles(expr: sp.Expr) -> set[sp.Expr]:
    """What ``expr`` may divide by."""
    powers = [power for power in expr.atoms(sp.Pow) if not power.exp.is_nonnegative]
    return {power.base for power in powers if not power.base.is_number}


@once_per_call
def _fixed_symbols(domain: Domain) -> tuple[tuple[sp.Symbol, sp.Expr], ...]:
    """The symbols that ``domain`` fixes, with their values, in the order in which to put them in."""
    found = []
    while fixed := _fixed_symbol(domain):
        found.append(fixed)
        domain = domain.substitute(dict([fixed]))
    return tuple(found)


def _fixed_symbol(domain: Domain) -> tuple[sp.Symbol, sp.Expr] | None:
    """A symbol and its value, if one of the bounds is 0 throughout."""
    for bound in domain.bounds:
        for name in sorted(bound.free_symbols, key=sp.default_sort_key):
            slope = indices.slope(bound, name)
            if slope in (1, -1) and domain.implies(-bound):
                return name, -slope * indices.at(bound, name, 0)
    return None


def _condition(own: Sequence[Domain], later: Sequence[Domain]) -> sp.Basic:
    """A condition that holds in the ``own`` regions and in none of the ``later`` ones."""

    def avoids(region: Domain) -> bool:
        return all(region.with_bounds(*other.bounds).is_plainly_empty() for other in later)

    candidates = dict.fromkeys(bound for region in own for bound in region.bounds)
    shared = tuple(bound for bound in candidates if all(region.implies(bound) for region in own))
    hull = replace(own[0], bounds=shared)
    widened = []
    for region in [hull.without_redundant_bounds()] if avoids(hull) else own:
        for bound in region.bounds:
            wider = replace(region, bounds=tuple(other for other in region.bounds if other != bound))
            if avoids(wider):
                region = wider
        widened.append(region)
    return sp.Or(*(sp.And(*region.relations()) for region in widened))
