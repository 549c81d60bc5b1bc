"""The factors of a denominator, sorted into families of shifts: :doc:`/proofs/quotients`."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import sympy as sp

from ....ring.ring import Ring
from .fractions import Divisor, ratio_of
from .residues import Modular, Row

#: Two factors further apart than this are not seen to be related.
MAX_DISTANCE = 80


@dataclass(frozen=True)
class Shifts:
    """The factors first(k + s), each with its exponent. The least s is 0."""

    first: Divisor
    exponents: dict[int, int]

    @property
    def length(self) -> int:
        return max(self.exponents)

    def between(self) -> dict[int, int]:
        """The exponents that an antidifference can have: a pole of it must show in the summand on both sides."""
        found = {}
        for shift in range(self.length):
            before = max(e for s, e in self.exponents.items() if s <= shift)
            after = max(e for s, e in self.exponents.items() if s > shift)
            found[shift] = min(before, after)
        return found


def families(
    ring: Ring, factors: Iterable[tuple[Divisor, int]], variable: sp.Symbol, residues: Modular
) -> list[Shifts]:
    """The samples suggest which factors are shifts of each other, up to a constant. Exact arithmetic confirms it."""
    groups: list[tuple[Row, list[tuple[int, Divisor, int]]]] = []
    for divisor, exponent in factors:
        samples = residues.of(divisor.value)
        for first_samples, members in groups:
            shift = _distance(residues, first_samples, samples)
            if shift is not None:
                moved = ring.at(members[0][1].value, variable, variable + shift)
                if ratio_of(divisor.value, moved) is not None:
                    members.append((shift, divisor, exponent))
                    break
        else:
            groups.append((samples, [(0, divisor, exponent)]))
    return [_family(members) for _, members in groups]


def _family(members: list[tuple[int, Divisor, int]]) -> Shifts:
    least, first, _ = min(members, key=lambda member: member[0])
    exponents: dict[int, int] = {}
    for shift, _, exponent in members:
        exponents[shift - least] = exponents.get(shift - least, 0) + exponent
    return Shifts(first, exponents)


def _distance(residues: Modular, first: Row, second: Row) -> int | None:
    """The s for which second(k) seems to be a multiple of first(k + s)."""
    own = second[MAX_DISTANCE : MAX_DISTANCE + 4]
    for shift in sorted(range(-MAX_DISTANCE, MAX_DISTANCE + 1), key=abs):
        other = first[MAX_DISTANCE + shift : MAX_DISTANCE + shift + 4]
        if all((a * other[0] - b * own[0]) % residues.prime == 0 for a, b in zip(own, other, strict=True)):
            return shift
    return None
