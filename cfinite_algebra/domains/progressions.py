"""A union of arithmetic progressions as a SymPy set, in few parts."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from math import inf, lcm
from typing import NamedTuple

import sympy as sp

from ..budget import charge

#: A part with at most so many members is listed.
_FEW = 8


class PeriodicSet(NamedTuple):
    """The integers from ``first`` to ``last``, which may be infinite, that have these ``residues``."""

    first: float
    last: float
    modulus: int = 1
    residues: frozenset[int] = frozenset([0])

    def continues_in(self, other: PeriodicSet) -> bool:
        """Whether its pattern is right on the interval of ``other`` too."""
        if other.first == other.last and self.first < self.last:
            return (other.first % self.modulus in self.residues) == bool(other.residues)
        return (self.modulus, self.residues) == (other.modulus, other.residues)


def least_period(cycle: Sequence[object]) -> int:
    """The least period of the sequence that repeats ``cycle`` for ever."""
    return next(int(p) for p in sp.divisors(len(cycle)) if cycle[p:] == cycle[: len(cycle) - p])


def union_of(parts: Sequence[PeriodicSet]) -> sp.Set:
    """The union as ranges, each as long as possible, and a finite set."""
    cuts = sorted({-inf, inf, *(part.first for part in parts), *(part.last + 1 for part in parts)})
    runs = [run for first, beyond in pairwise(cuts) for run in _runs(parts, first, beyond - 1)]
    joined = _join(reversed(_join(runs)))
    progressions = [own for run in reversed(joined) for own in _progressions(run)]
    listed = [own for own in progressions if own.is_finite_set and own.size <= _FEW]
    sets = [own for own in progressions if own not in listed]
    sets += [sp.FiniteSet(*(member for own in listed for member in own))] if listed else []
    return sp.Union(*sets, evaluate=len(sets) < 2)


def _runs(parts: Sequence[PeriodicSet], first: float, last: float) -> Iterator[PeriodicSet]:
    """The union on an interval in which no part begins or ends: by its least period, or point by point if short."""
    present = [part for part in parts if part.first <= first and last <= part.last]
    modulus = lcm(*(part.modulus for part in present))
    charge(20 + 3 * modulus * len(present), "joining progressions")
    pattern = [any(residue % part.modulus in part.residues for part in present) for residue in range(modulus)]
    period = least_period(pattern)
    if last - first < 2 * period:
        places = range(int(first), int(last) + 1)
        yield from (PeriodicSet(place, place, 1, frozenset([0] * pattern[place % period])) for place in places)
    else:
        yield PeriodicSet(first, last, period, frozenset(r for r in range(period) if pattern[r]))


def _join(runs: Iterable[PeriodicSet]) -> list[PeriodicSet]:
    """Each run takes in those after it in which its pattern goes on."""
    joined: list[PeriodicSet] = []
    for run in runs:
        if joined and joined[-1].continues_in(run):
            joined[-1] = joined[-1]._replace(
                first=min(joined[-1].first, run.first), last=max(joined[-1].last, run.last)
            )
        else:
            joined.append(run)
    return joined


def _progressions(run: PeriodicSet) -> Iterator[sp.Set]:
    step = run.modulus
    for residue in sorted(run.residues):
        charge(300, "joining progressions")
        if run.first > -inf:
            first = int(run.first) + (residue - int(run.first)) % step
            yield from [sp.Range(first, sp.oo if run.last == inf else int(run.last) + 1, step)] * (first <= run.last)
        elif run.last < inf:
            yield sp.Range(int(run.last) - (int(run.last) - residue) % step, -sp.oo, -step).reversed
        elif step == 1:
            yield sp.S.Integers
        else:
            yield from (sp.Range(residue - step, -sp.oo, -step).reversed, sp.Range(residue, sp.oo, step))
