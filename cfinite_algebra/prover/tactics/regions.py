"""Abs, Min, Max and the like of linear forms, by regions in which each has one formula: :doc:`/proofs/tactics`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import sympy as sp

from ...budget import charge
from ...domains import indices
from ...domains.intervals import Interval
from ...domains.regions import regions
from ...domains.sets import EVERYWHERE
from ...errors import UnsupportedError, quote
from ...expressions.binding import integer_symbols, replace_free, substitute
from ...functions import CASES, Kind, functions_of
from ...proof.tree import Proof, rule
from ...ring.points import Point
from ..claims import Case, Goal, Identity, IdentityProof, Plan, Prove, expand_indices, undefined_case
from ..instances import is_undefined_at
from ..open_sums import outer_ranges

_MAX_REGIONS = 120
_FUNCTIONS = functions_of(Kind.CASES)


@rule
class Regions(IdentityProof):
    """With its sums cut where a condition changes, the claim has these ``sides``. The ``cases`` cover its domain.

    The values of each case hold symbols that run over the ``intervals`` in the same place.
    """

    sides: sp.Tuple
    cases: tuple[Case, ...]
    intervals: tuple[tuple[Interval, ...], ...]


class _Switch(NamedTuple):
    """``node`` is ``below``, ``on`` or ``above``, by the sign of ``form``. If ``on`` is None, either other will do."""

    node: sp.Basic
    form: sp.Expr
    below: sp.Basic
    on: sp.Basic | None
    above: sp.Basic


@dataclass(frozen=True)
class _Cell:
    """The ``sides`` of a claim where its variables are as in ``origin``, whose symbols run over ``intervals``."""

    sides: sp.Tuple
    origin: Point
    intervals: dict[sp.Symbol, Interval]

    def within(self, interval: Interval) -> _Cell:
        if interval.least is not None and interval.least == interval.most:
            return self.at(interval.name, sp.Integer(interval.least))
        return replace(self, intervals=self.intervals | {interval.name: interval})

    def at(self, variable: sp.Symbol, value: sp.Expr, *added: Interval) -> _Cell:
        values = {variable: indices.expand(value)}
        sides = self.sides_at(values)
        origin = {name: indices.expand(image.xreplace(values)) for name, image in self.origin.items()}
        intervals = {d.name: d for d in (*self.intervals.values(), *added) if d.name != variable}
        return _Cell(sides, origin, intervals)

    def sides_at(self, values: Point) -> sp.Tuple:
        return sp.Tuple(sp.nan, sp.nan) if is_undefined_at(self.sides, values) else substitute(self.sides, values)

    def extremes(self, form: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        """The least and the greatest value of a linear ``form``."""
        low = high = form.xreplace(dict.fromkeys(self.intervals, sp.S.Zero))
        for name in form.free_symbols:
            least, most = self.intervals[name].least, self.intervals[name].most
            ends = [
                form.coeff(name) * end for end in (-sp.oo if least is None else least, sp.oo if most is None else most)
            ]
            low, high = low + min(ends), high + max(ends)
        return low, high

    def __str__(self) -> str:
        """The region, for an error message."""
        equations = [f"{quote(name)} = {quote(image)}" for name, image in self.origin.items() if name != image]
        bounded = [
            "".join(map(quote, interval.phrase())) for interval in self.intervals.values() if interval.conditions()
        ]
        return ", ".join([*equations, *bounded]) or "the variables are any integers"


def for_functions(claim: Identity) -> Iterator[Plan]:
    if claim.sides.has(*_FUNCTIONS):
        yield from _plans(claim)


def for_branches(claim: Identity) -> Iterator[Plan]:
    if not claim.sides.has(*_FUNCTIONS):
        yield from _plans(claim)


def _plans(claim: Identity) -> Iterator[Plan]:
    totals = [total for total in outer_ranges(claim.sides) if isinstance(total, sp.Sum) and total.function.has(*CASES)]
    sides = replace_free(claim.sides, {total: _cut_at_thresholds(total, claim) for total in totals})
    whole = _Cell(sides, {name: name for name in claim.variables}, {d.name: d for d in claim.intervals})
    if _switch(whole) is not None:
        yield partial(_by_regions, claim, whole)


def _cut_at_thresholds(total: sp.Sum, claim: Identity) -> sp.Expr:
    """``total`` as a Piecewise of sums whose terms have no linear condition."""
    known = [test.gts - test.lts for interval in claim.intervals for test in interval.conditions()]
    try:
        *first, last = regions(total, integer_symbols(claim.sides), EVERYWHERE.with_bounds(*known))
    except UnsupportedError:
        return total
    return sp.Piecewise(*((part.value, sp.And(*part.domain.relations())) for part in first), (last.value, True))


def _by_regions(claim: Identity, whole: _Cell, prove: Prove) -> Proof:
    cells = _regions(claim, whole)
    cases = tuple(_prove_region(claim, region, prove) for region in cells)
    return Regions(claim, whole.sides, cases, tuple(tuple(region.intervals.values()) for region in cells))


def _prove_region(claim: Identity, region: _Cell, prove: Prove) -> Case:
    part = claim.about(expand_indices(region.sides), region.intervals.values())
    if is_undefined_at(part.sides, part.general_point):
        return undefined_case(claim, region.origin, region.intervals.values())
    unused = {name: sp.Integer(d.origin) for name, d in region.intervals.items() if d not in part.intervals}
    origin = {name: image.xreplace(unused) for name, image in region.origin.items()}
    return Case(region.origin, prove(Goal(part, origin, f"where {region}")))


def _regions(claim: Identity, whole: _Cell) -> list[_Cell]:
    """Regions that cover ``whole``, and have no switch left."""
    pending, found = [whole], []
    while pending:
        region = pending.pop()
        charge(10_000, "splitting the integers into regions")
        if (switch := _switch(region)) is None:
            found.append(region)
        elif (outcome := _outcome(switch, region)) is not None:
            pending.append(replace(region, sides=region.sides_at({switch.node: outcome})))
        elif len(found) + len(pending) >= _MAX_REGIONS:
            raise UnsupportedError(f"cannot decide: the comparisons make over {_MAX_REGIONS} regions")
        else:
            used = {name.name for name in region.intervals}
            fresh = next(s for s in claim.new_symbols("kjiltuvw", integer=True) if s.name not in used)
            pending += reversed(_split(region, switch.form, fresh))
    return found


def _switch(region: _Cell) -> _Switch | None:
    """A comparison of linear forms in the variables; if there is one whose outcome is settled, that."""
    found = []
    for node in sorted(region.sides.atoms(sp.Rel, *_FUNCTIONS), key=sp.default_sort_key):
        switch = _as_switch(node)
        pairs = [term.as_coeff_Mul() for term in sp.Add.make_args(switch.form)]
        if all(weight.is_Rational and (rest == 1 or rest in region.intervals) for weight, rest in pairs):
            found.append(switch)
    return min(
        found, key=lambda switch: (_outcome(switch, region) is None, len(switch.form.free_symbols)), default=None
    )


def _as_switch(node: sp.Basic) -> _Switch:
    first, *others = node.args
    zero, one = sp.S.Zero, sp.S.One
    if isinstance(node, sp.Abs):
        return _Switch(node, indices.expand(first), -first, None, first)
    if isinstance(node, sp.sign):
        return _Switch(node, indices.expand(first), -one, zero, one)
    if isinstance(node, sp.Heaviside):
        return _Switch(node, indices.expand(first), zero, others[0], one)
    if not all(isinstance(side, sp.Expr) for side in (first, others[0])):  # an equation of truth values
        return _Switch(node, sp.nan, node, node, node)
    gap = indices.expand(first - others[0])
    if isinstance(node, sp.KroneckerDelta):
        return _Switch(node, gap if len(others) == 1 else sp.nan, zero, one, zero)
    if isinstance(node, sp.Rel):
        return _Switch(node, gap, node.func(-1, 0), node.func(0, 0), node.func(1, 0))
    with_first, with_second = node.func(first, *others[1:]), node.func(*others)
    if isinstance(node, sp.Min):
        return _Switch(node, gap, with_first, None, with_second)
    return _Switch(node, gap, with_second, None, with_first)


def _outcome(switch: _Switch, region: _Cell) -> sp.Basic | None:
    """The value of the switch, if it is the same throughout ``region``."""
    low, high = region.extremes(switch.form)
    possible = [(low < 0, switch.below), (low <= 0 <= high, switch.on), (high > 0, switch.above)]
    values = {value for occurs, value in possible if occurs and value is not None} or {switch.above}
    return values.pop() if len(values) == 1 else None


def _split(region: _Cell, form: sp.Expr, fresh: sp.Symbol) -> list[_Cell]:
    """Regions that cover ``region``, in each of which the sign of ``form`` is closer to being settled."""
    intervals = [interval for name, interval in region.intervals.items() if form.has(name)]
    if len(intervals) == 1:
        return _at_root(region, form, intervals[0])
    for interval in intervals:
        if (values := interval.values()) is not None:
            return _cut(region, interval, values[0]) if values[1:] else [region.within(interval)]
        if interval.step != 1:
            halved = Interval(fresh, 0 if interval.conditions() else None, None, 1)
            return [region.at(interval.name, interval.origin + _direction(interval) * fresh, halved)]
    free = [interval for interval in intervals if not interval.conditions()]
    linear = form.as_coeff_Add()[1].primitive()[1]
    for interval in free:
        if (slope := linear.coeff(interval.name)) in (1, -1):
            return [region.at(interval.name, interval.name + slope * (fresh - linear), Interval(fresh, None, None, 1))]
    if free:
        return _cut(region, free[0], -1)
    by_pull = sorted(intervals, key=lambda interval: form.coeff(interval.name) * _direction(interval))
    lowering, raising = by_pull[0], by_pull[-1]
    if form.coeff(lowering.name) * _direction(lowering) * form.coeff(raising.name) * _direction(raising) > 0:
        return _cut(region, raising, raising.origin - (raising.least is None))
    return [_ahead(region, raising, lowering, fresh, 0), _ahead(region, lowering, raising, fresh, 1)]


def _direction(interval: Interval) -> int:
    """The step that leads away from the end of ``interval``."""
    return interval.step if interval.most is None else -interval.step


def _ahead(region: _Cell, first: Interval, second: Interval, fresh: sp.Symbol, lead: int) -> _Cell:
    """Where ``first`` is at least ``lead`` steps further from its end than ``second`` is from its own."""
    steps = (second.name - second.origin) / _direction(second) + fresh
    return region.at(first.name, first.origin + _direction(first) * steps, Interval(fresh, lead, None, 1))


def _at_root(region: _Cell, form: sp.Expr, interval: Interval) -> list[_Cell]:
    root = -form.xreplace({interval.name: 0}) / form.coeff(interval.name)
    below = interval.origin + interval.step * (int(sp.ceiling((root - interval.origin) / interval.step)) - 1)
    return _cut(region, interval, below if below in interval else below + interval.step)


def _cut(region: _Cell, interval: Interval, last: int) -> list[_Cell]:
    """The values up to ``last``, and those after it."""
    parts = [replace(interval, most=last), replace(interval, least=last + interval.step)]
    return [region.within(part) for part in (parts if interval.least is not None else reversed(parts))]
