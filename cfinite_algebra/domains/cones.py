"""The integer solutions of linear inequalities, as disjoint images of boxes: :doc:`/proofs/prover`.

This is the kernel of :meth:`.sets.Domain.cones`, on plain integers. Each unknown is an affine form in *parameters*.
One inequality after another is made to hold throughout, by changing the parameters and splitting their ranges.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import gcd

from ..budget import charge

#: An affine form: the weight of each parameter, and last the constant.
Row = tuple[int, ...]
#: The least and the greatest value, where None means no end.
Ends = tuple[int | None, int | None]

_FREE: Ends = (None, None)
_NATURAL: Ends = (0, None)


@dataclass(frozen=True)
class Parametrisation:
    """The points ``images``, for all parameters within their ``ends`` at which the ``bounds`` are at least 0.

    A parameter runs over all integers, or upwards from 0. Different parameters give different points.
    """

    images: tuple[Row, ...]
    bounds: tuple[Row, ...]
    ends: tuple[Ends, ...]

    def substitute(self, place: int, weights: dict[int, int], constant: int, ends: Ends) -> Parametrisation:
        """Put constant + Σ weight·parameter for the parameter at ``place``, whose successor has the new ``ends``."""
        image = [*(weights.get(other, 0) for other in range(len(self.ends))), constant]
        image[place] -= 1

        def rewrite(rows: tuple[Row, ...]) -> tuple[Row, ...]:
            return tuple(tuple(a + row[place] * b for a, b in zip(row, image, strict=True)) for row in rows)

        all_ends = (*self.ends[:place], ends, *self.ends[place + 1 :])
        return Parametrisation(rewrite(self.images), rewrite(self.bounds), all_ends)

    def restrict(self, place: int, least: int | None, most: int | None) -> list[Parametrisation]:
        """The part, if there is one, where a parameter is from ``least`` to ``most``. One of them must be given."""
        own_least, own_most = self.ends[place]
        least = max((end for end in (least, own_least) if end is not None), default=None)
        most = min((end for end in (most, own_most) if end is not None), default=None)
        if least is None:
            assert most is not None
            return [self.substitute(place, {place: -1}, most, _NATURAL)]
        if most is None:
            return [self.substitute(place, {place: 1}, least, _NATURAL)]
        if least > most:
            return []
        return [self.substitute(place, {place: int(least < most)}, least, (0, most - least))]

    def least_value(self, row: Row) -> int | None:
        """The minimum of ``row`` within the ends, or None if it has none."""
        total = row[-1]
        for weight, (least, most) in zip(row[:-1], self.ends, strict=True):
            if weight:
                end = least if weight > 0 else most
                if end is None:
                    return None
                total += weight * end
        return total


def solutions(size: int, bounds: Sequence[Row]) -> Iterator[Parametrisation]:
    """Disjoint parametrisations, without bounds, of all points in ``size`` integers that meet the ``bounds``."""
    identity = tuple(tuple(int(i == j) for j in range(size + 1)) for i in range(size))
    pending = [_with_easiest_first(Parametrisation(identity, tuple(bounds), (_FREE,) * size))]
    while pending:
        part = pending.pop()
        charge(5 + size * (size + len(bounds)), "splitting a domain into cones")
        if not part.bounds:
            yield part
        elif any(_is_negative(part, bound) for bound in part.bounds):
            continue
        elif (least := part.least_value(part.bounds[0])) is not None and least >= 0:
            pending.append(_with_easiest_first(replace(part, bounds=part.bounds[1:])))
        else:
            pending += reversed(_split(part, part.bounds[0]))


def _negative(row: Row) -> Row:
    return tuple(-entry for entry in row)


def _is_negative(part: Parametrisation, row: Row) -> bool:
    least = part.least_value(_negative(row))
    return least is not None and least > 0


def _with_easiest_first(part: Parametrisation) -> Parametrisation:
    """Equations come first, as they remove a parameter. Bounds that make a range finite come last."""

    def difficulty(bound: Row) -> tuple[bool, bool, int]:
        least_of_negative = part.least_value(_negative(bound))
        is_equation = least_of_negative == 0 or _negative(bound) in part.bounds
        return not is_equation, least_of_negative is not None, sum(map(bool, bound[:-1]))

    return replace(part, bounds=tuple(sorted(part.bounds, key=difficulty)))


def _split(part: Parametrisation, bound: Row) -> list[Parametrisation]:
    """Disjoint parts that hold all points at which ``bound`` ≥ 0. In each, its sign is closer to being settled."""
    used = [place for place, weight in enumerate(bound[:-1]) if weight]
    used.sort(key=lambda place: (abs(bound[place]), bound[place] < 0))  # so n ≥ m gives n = m + k, not m = n − k
    if len(used) == 1:
        (place,) = used
        reach = bound[-1] // abs(bound[place])
        return part.restrict(place, -reach, None) if bound[place] > 0 else part.restrict(place, None, reach)
    if free := [place for place in used if part.ends[place] == _FREE]:
        others = free[1:] or [place for place in used if place not in free]
        return _absorb(part, bound, free[0], others[0])
    if finite := [(most, place) for place in used if (most := part.ends[place][1]) is not None]:
        most, place = min(finite)
        return _cut(part, place, most // 2)
    rising = max(used, key=lambda place: bound[place])
    falling = min(used, key=lambda place: bound[place])
    if bound[rising] > 0 > bound[falling]:  # Elliott's reduction: one of the two parameters is the greater
        return [
            part.substitute(rising, {rising: 1, falling: 1}, 0, _NATURAL),
            part.substitute(falling, {rising: 1, falling: 1}, 1, _NATURAL),
        ]
    steepest = used[-1]
    distance = bound[-1] if bound[steepest] < 0 else -bound[-1] - 1
    return _cut(part, steepest, distance // abs(bound[steepest]))


def _cut(part: Parametrisation, place: int, last: int) -> list[Parametrisation]:
    """The values of a parameter up to ``last``, and those after it."""
    return [*part.restrict(place, None, last), *part.restrict(place, last + 1, None)]


def _absorb(part: Parametrisation, bound: Row, free: int, other: int) -> list[Parametrisation]:
    """Take the ``other`` parameter out of ``bound`` by shifting the ``free`` one, or come closer to that."""
    quotient, remainder = divmod(bound[other], bound[free])
    if not remainder or part.ends[other] == _FREE:  # a step of Euclid's algorithm
        return [part.substitute(free, {free: 1, other: -quotient}, 0, _FREE)]
    modulus = abs(bound[free]) // gcd(bound[free], bound[other])
    most = part.ends[other][1]
    count = modulus if most is None else min(modulus, most + 1)
    charge(20 * count, "splitting a domain into residue classes")
    classes = []
    for residue in range(count):
        last = None if most is None else (most - residue) // modulus
        classes.append(part.substitute(other, {other: 0 if last == 0 else modulus}, residue, (0, last)))
    return classes
