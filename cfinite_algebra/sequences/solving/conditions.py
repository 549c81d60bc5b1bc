"""What linear conditions leave of a family of solutions, also at symbolic indices."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import sympy as sp
from sympy.core.symbol import Str

from ...algebra.field import Field
from ...algebra.matrices import Matrix, Vector, echelon, identity, nullspace, transpose
from ...algebra.scalars import ONE, ZERO, Scalar, poles
from ...budget import charge
from ...errors import InvalidInputError, UndefinedTermError, UnsupportedError, quote
from ...expressions.binding import substitute
from ...expressions.exact import unused_name
from ...expressions.term import Definition
from ...ring import sources
from ...ring.ring import Ring
from ...simplify.binet import binet
from ..systems import LinearCondition, Sought, TermAt
from .transforms import ZTransform, superpose

# Affine families of solutions, and what linear conditions leave of them.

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


# Conditions at symbolic indices, such as f(N) = 1: :doc:`/proofs/solving`.

#: How many values of the far ends are tried, to show that elimination divided by nothing that is always 0.
_SAMPLES = 12


def far_rows(
    field: Field, members: list[dict[Sought, Definition]], conditions: Sequence[LinearCondition], used: Collection[str]
) -> Matrix:
    """The rows of ``conditions`` on the ``members`` of a set of solutions. New sequences avoid the names ``used``."""
    named: dict[Definition, Definition] = {}

    def term(definition: Definition, index: sp.Expr) -> sp.Expr:
        explicit = definition(index) if index.is_Integer else _in_powers(definition, index)
        if explicit is not None:
            return explicit
        if definition not in named:
            name = unused_name("UVW", {*used, *(other.name for other in named.values())})
            named[definition] = replace(definition, label=Str(name))
        return named[definition](index)

    entries = []
    for condition in conditions:
        weights = condition.weights.items()
        row = [sp.Add(*(weight * term(member[t.func], t.args[0]) for t, weight in weights)) for member in members]
        entries.append([*row[:-1], row[-1] - condition.value])
    rows = [[field.convert(entry) for entry in row] for row in entries]
    definitions = [definition for member in members for definition in member.values()]
    beyond = max(0, *(int(definition.start) + len(definition.initial) for definition in definitions))
    if not _has_pivots_somewhere(entries, echelon(rows)[1], _far_symbols(conditions), beyond):
        listed = quote(", ".join(map(str, conditions)))
        raise UnsupportedError(
            f"cannot tell whether {listed} can be solved at a symbolic index; give it an integer value"
        )
    return rows


def _in_powers(definition: Definition, index: sp.Expr) -> sp.Expr | None:
    """The term as a sum of powers, if that needs no radical and is right for all parameters."""
    if not any(definition.initial):
        return sp.S.Zero
    ring = Ring()
    sequence = sources.sequence_of_definition(ring, definition)
    if sequence.solution.has_preperiod or any(p.degree() > 1 for p, _ in sequence.recurrence.classes):
        return None
    k = sp.Dummy("k", integer=True)
    formula, coefficients = binet(ring, ring.term(sequence, k))
    own = poles(sequence.recurrence.signature + sequence.solution.initial)
    return formula.xreplace({k: index}) if all(p in own for p in poles(coefficients)) else None


def _far_symbols(conditions: Sequence[LinearCondition]) -> list[sp.Symbol]:
    terms = [term for condition in conditions for term in condition.weights]
    return sorted(sp.Tuple(*terms).free_symbols, key=sp.default_sort_key)


def _has_pivots_somewhere(entries: list[list[sp.Expr]], pivots: list[int], ends: list[sp.Symbol], beyond: int) -> bool:
    """Whether the matrix has these ``pivots`` at some integer values of the ``ends``, too.

    Elimination takes U(N) and U(N + 1) for unrelated, and this shows that no relation between them misled it.
    """
    for trial in range(_SAMPLES):
        point = {end: sp.Integer(beyond + trial + place * (trial + 2)) for place, end in enumerate(ends)}
        field = Field()
        try:
            rows = [[field.convert(substitute(entry, point)) for entry in row] for row in entries]
        except (UndefinedTermError, InvalidInputError):
            continue
        if echelon(rows)[1] == pivots:
            return True
    return False
