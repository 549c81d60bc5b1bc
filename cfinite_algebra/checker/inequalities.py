"""Bounds that follow from inequalities between integers, by Fourier-Motzkin elimination.

A product of symbols counts as an unknown of its own. So a bound may be too high, but is never too low.
"""

from __future__ import annotations

from fractions import Fraction
from math import gcd, inf

from .indices import Factors, Floor, IndexForm, Ratio
from .meter import STEP, spend

#: Indices that are all at least 0.
Region = tuple[IndexForm, ...]

#: Stands for the value that is to be bounded. It is the only unknown that need not be an integer.
_GOAL: Factors = (-1,)


def is_possible(region: Region) -> bool:
    """False only if no integers lie in ``region``."""
    return _project(list(region)) is not None


def highest(region: Region, form: IndexForm) -> Ratio | float:
    """An upper bound for ``form`` on ``region``. It is ``inf`` if none is found, and ``-inf`` for an empty region."""
    rows = _project([*region, form - IndexForm([(_GOAL, 1)])])
    if rows is None:
        return -inf
    return min((Fraction(row.constant) / -row.terms[_GOAL] for row in rows if _GOAL in row.terms), default=inf)


def _project(rows: list[IndexForm]) -> list[IndexForm] | None:
    """What ``rows`` imply for the goal alone, or None if they contradict each other."""
    powers = [IndexForm([((power,), 1)]) for row in rows for power in row.exponentials]
    rows = _strongest([*rows, *_floor_bounds(rows), *powers])
    while unknowns := [factors for row in rows for factors in row.terms if factors not in ((), _GOAL)]:
        rows = _strongest(_without(min(unknowns, key=unknowns.count), rows))
    return None if any(_GOAL not in row.terms and row.constant < 0 for row in rows) else rows


def _floor_bounds(rows: list[IndexForm]) -> list[IndexForm]:
    """0 ≤ top − divisor·floor < divisor, for each floor in ``rows``."""
    bounds = []
    for floor in dict.fromkeys(f for row in rows for factors in row.terms for f in factors if isinstance(f, Floor)):
        remainder = floor.top - IndexForm([((floor,), floor.divisor)])
        bounds += [remainder, -remainder + (floor.divisor - 1), *_floor_bounds([floor.top])]
    return bounds


def _without(unknown: Factors, rows: list[IndexForm]) -> list[IndexForm]:
    """What ``rows`` imply for the other unknowns."""
    spend(STEP * len(rows) ** 2 // 8)
    below = [row for row in rows if row.terms.get(unknown, 0) > 0]
    above = [row for row in rows if row.terms.get(unknown, 0) < 0]
    combined = [low * -high.terms[unknown] + high * low.terms[unknown] for low in below for high in above]
    return [row for row in rows if unknown not in row.terms] + combined


def _strongest(rows: list[IndexForm]) -> list[IndexForm]:
    """The rows in lowest terms, rounded where they are between integers, and without those that a parallel implies."""
    constants: dict[IndexForm, Ratio] = {}
    for row in rows:
        spend(STEP)
        denominator = row.denominator
        whole = {factors: int(weight * denominator) for factors, weight in row.terms.items()}
        offset = whole.pop((), 0)
        unit = gcd(*whole.values()) or 1
        direction = IndexForm((factors, weight // unit) for factors, weight in whole.items())
        constant = Fraction(offset, unit) if _GOAL in whole else offset // unit
        constants[direction] = min(constant, constants.get(direction, constant))
    return [direction + constant for direction, constant in constants.items()]
