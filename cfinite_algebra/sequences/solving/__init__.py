"""Systems of linear recurrences with linear conditions: :doc:`/docs/solving` and :doc:`/proofs/solving`.

../systems.py brings the problem to linear form, and ranges.py settles where it holds. general.py finds all solutions,
as generating functions. The conditions then cut that set down: first those at integers, then those at symbolic indices.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count, islice

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.symbol import Str

from ...algebra.field import Field
from ...algebra.matrices import Matrix, Vector, dot, transpose
from ...algebra.scalars import ONE
from ...errors import InvalidInputError, UnsupportedError, quote
from ...expressions.term import CFiniteTerm, Definition
from ..conversion import evidence_in
from ..systems import LinearCondition, LinearSystem, Sought, StatedEquation, read_system
from .conditions import Member, SolutionSet, conflict, far_rows
from .general import Ranges, describe_system, determining_places, general_solution, ranges_of, transform_equation

__all__ = ["SolvedSystem", "StatedEquation", "solve_system"]

#: How many conditions a message lists.
_LISTED = 6


@dataclass(frozen=True)
class SolvedSystem:
    """The solution of a system, and how the system was read."""

    definitions: dict[Sought, Definition]
    system: LinearSystem
    ranges: Ranges
    #: The free constants. Each is the value of one early term.
    constants: tuple[sp.Symbol, ...]

    @property
    def index(self) -> sp.Symbol:
        """The index symbol of the equations."""
        return self.system.n.written

    @property
    def firsts(self) -> tuple[int, ...]:
        """For each equation, the value of the index from which it holds."""
        return self.ranges.firsts

    @property
    def notes(self) -> tuple[str, ...]:
        """What the user should be told: which given values were taken as exceptions."""
        return self.ranges.notes


def solve_system(equations: Sequence[StatedEquation], conditions: Sequence[sp.Expr]) -> SolvedSystem:
    """The general solution of the ``equations`` for which each of the ``conditions`` is 0."""
    system = read_system(equations, conditions)
    ranges = ranges_of(system)
    field = Field()
    pairs = zip(system.equations, ranges.firsts, strict=True)
    transforms = [transform_equation(field, system.n, equation, ranges.starts, first) for equation, first in pairs]
    sources = sp.Tuple(*(equation.expr for equation in equations), *conditions)
    names = {atom.name for atom in sources.atoms(sp.Symbol, Str, AppliedUndef)}
    evidence = evidence_in(sources)
    one_sided = any(equation.switches for equation in transforms)

    def defined(member: Member) -> dict[Sought, Definition]:
        starts = ranges.starts
        return {s: own.definition(s.name, field, starts[s], evidence, one_sided=one_sided) for s, own in member.items()}

    near = [condition for condition in system.conditions if not condition.is_far]
    far = [condition for condition in system.conditions if condition.is_far]
    against = describe_system(system, ranges)
    places = determining_places(system, ranges)
    found = general_solution(system, ranges, transforms)
    found = _impose_conditions(field, found, [_row(field, found, c) for c in near], near, [], against).normalise(places)
    if far:
        rows = far_rows(field, [defined(member) for member in found.members], far, names)
        found = _impose_conditions(field, found, rows, far, near, against).normalise(places)
    constants = _constants(len(found.basis), names)
    answer = found.combine([*map(field.convert, constants), ONE])
    if not all(e.is_met_by(answer) for e in transforms) or any(
        _row(field, SolutionSet([], answer), c)[0] for c in near
    ):
        raise AssertionError("the solution that was found fails its own equations or conditions")
    return SolvedSystem(defined(answer), system, ranges, constants)


def _row(field: Field, solutions: SolutionSet, condition: LinearCondition) -> Vector:
    """The row of a condition whose indices are integers."""
    weights = [field.convert(weight) for weight in condition.weights.values()]
    row = [dot(weights, terms) for terms in transpose([solutions.row(place) for place in condition.places])]
    row[-1] -= field.convert(condition.value)
    return row


def _impose_conditions(
    field: Field,
    solutions: SolutionSet,
    rows: Matrix,
    conditions: list[LinearCondition],
    earlier: list[LinearCondition],
    against: str,
) -> SolutionSet:
    """The ``solutions`` that meet the ``rows`` of the ``conditions``. They already meet the ``earlier`` ones."""
    found = solutions.restrict(rows)
    if found is not None:
        return found
    chosen, gap = conflict(rows)
    *others, last = [*earlier, *(conditions[i] for i in chosen)]
    subject = f"the condition {last} contradicts"
    if others:
        listed = ", ".join(map(str, others[:_LISTED])) + ", ..." * (len(others) > _LISTED)
        subject = f"the conditions {listed} and {last} contradict each other under"
    need = field.to_expr(gap)
    if _may_be_zero(field.atoms_of(gap), need):
        listed = quote(", ".join(map(str, [*others, last])))
        raise UnsupportedError(f"cannot tell whether {listed} can hold under {against}: that needs {quote(need)} = 0")
    if not (need.free_symbols or need.has(AppliedUndef, CFiniteTerm)):
        raise InvalidInputError(f"{subject} {against}")
    detail = "" if need.has(CFiniteTerm) else f": that would need {quote(need)} = 0"
    raise InvalidInputError(f"for general parameters, {subject} {against}{detail}; parameters are not solved for")


def _may_be_zero(atoms: list[sp.Expr], value: sp.Expr) -> bool:
    """Whether ``value`` may be 0 by a relation between its ``atoms``, such as sin 2 = 2 sin 1 cos 1."""
    if value.is_number and not value.has(AppliedUndef, CFiniteTerm):
        return value.is_zero is not False
    return any(atom.is_Function and not isinstance(atom, (AppliedUndef, CFiniteTerm)) for atom in atoms)


def _constants(number: int, used: set[str]) -> tuple[sp.Symbol, ...]:
    """The first of C0, C1, … whose names are not ``used``."""
    names = (f"C{i}" for i in count())
    return tuple(map(sp.Symbol, islice((name for name in names if name not in used), number)))
