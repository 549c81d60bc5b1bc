"""Affine families of solutions, and what linear conditions leave of them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from ...algebra.matrices import Matrix, Vector, echelon, identity, nullspace, transpose
from ...algebra.scalars import ONE, ZERO, Scalar
from ...budget import charge
from .reading import Sought, TermAt
from .transforms import ZTransform, superpose

#: A value for each unknown sequence.
Member: TypeAlias = dict[Sought, ZTransform]


@dataclass(frozen=True)
class SolutionSet:
    """``particular`` plus any combination of the ``basis``.

    A *row* is a linear condition on it: its value on each of the ``members``, where the last includes the constant.
    """

    basis: list[Member]
    particular: Member

    @property
    def members(self) -> list[Member]:
        return [*self.basis, self.particular]

    def row(self, place: TermAt) -> Vector:
        """The condition that the term at ``place`` is 0."""
        charge(5 * len(self.members), "finding the terms in the conditions")
        return [member[place.sequence][place.at] for member in self.members]

    def combine(self, weights: Sequence[Scalar]) -> Member:
        """The sum of the ``members`` with these weights."""
        members = self.members
        charge(len(members) * len(self.particular), "combining solutions")
        return {s: superpose(weights, (member[s] for member in members)) for s in self.particular}

    def restrict(self, rows: Matrix) -> SolutionSet | None:
        """The part that meets the conditions; None if none does."""
        if not rows:
            return self
        kernel = nullspace(rows)
        if len(self.basis) not in kernel:
            return None
        *basis, particular = map(self.combine, kernel.values())
        return SolutionSet(basis, particular)

    def normalise(self, places: Sequence[TermAt]) -> SolutionSet:
        """The same set, whose coordinates are the earliest free terms among ``places``, which determine a member."""
        if not self.basis:
            return self
        *values, own = transpose([self.row(place) for place in places])
        rows, pivots = echelon([row + unit for row, unit in zip(values, identity(len(values)), strict=True)])
        basis = [self.combine([*row[len(places) :], ZERO]) for row in rows]
        particular = SolutionSet(basis, self.particular).combine([*(-own[pivot] for pivot in pivots), ONE])
        return SolutionSet(basis, particular)


def conflict(rows: Matrix) -> tuple[list[int], Scalar]:
    """A minimal choice of the unsolvable ``rows`` that is unsolvable too, and the constant that it equates to 0."""
    *coefficients, constants = transpose(rows)
    for weights in nullspace(coefficients or [[ZERO] * len(rows)]).values():
        gap = sum((w * c for w, c in zip(weights, constants, strict=True)), ZERO)
        if gap:
            return [i for i, weight in enumerate(weights) if weight], gap
    raise AssertionError("the rows have a solution")
