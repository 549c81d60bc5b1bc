"""Confirming a failure on the user's own two sides, or on sides that are proved equal to them."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from dataclasses import dataclass

import sympy as sp

from ..algebra.field import Field
from ..domains.sets import Domain
from ..errors import DivergenceError, InvalidInputError, UndefinedTermError, UnsupportedError
from ..expressions.binding import substitute
from ..proof.claims import Claim
from ..proof.tree import Proof, rule
from ..ring.points import Point, admits, entry_values, holds, is_zero, parameter_points, parameters_of
from ..ring.roles import Roles
from ..ring.trigonometric import as_exponentials
from ..sums.rules.nested import close_sums
from ..sums.solver import RuleSolver
from .instances import has_nonzero_divisors, is_undefined_at, substitute_exactly, write_out_sums

_PARAMETER_POINTS = 40
#: Sides that agree to full precision at so many points are most likely equal, and each such point is costly.
_TIES = 2


@dataclass(frozen=True)
class Failure(Claim):
    """The two ``sides`` have values at ``point``, and differ there."""

    sides: sp.Tuple
    point: Point

    @property
    def statement(self) -> sp.Basic:
        return sp.Ne(*self.sides, evaluate=False)

    @property
    def hypotheses(self) -> tuple[sp.Basic, ...]:
        return tuple(sp.Eq(name, value, evaluate=False) for name, value in self.point.items())


@rule
class Counterexample(Proof):
    """At the point of the claim, the sides have the unequal values ``left`` and ``right``."""

    page = "prover"
    lemma = "counterexamples"
    claim: Failure
    left: sp.Expr
    right: sp.Expr
    #: What gives the values of the sums and products that are too long to write out.
    evaluations: tuple[Proof, ...]

    @property
    def point(self) -> Point:
        return self.claim.point


class Refuted(Exception):
    """Ends a search for a proof, from any depth, with a ``counterexample`` to the claim that it started from."""

    def __init__(self, counterexample: Counterexample) -> None:
        self.counterexample = counterexample


def confirm_failure(sides: sp.Tuple, domain: Domain, given: Point) -> Counterexample | None:
    """A point that extends ``given``, meets all assumptions, and at which the sides are defined and provably differ."""
    if given not in domain or not all(admits(name, value) for name, value in given.items()):
        return None
    try:
        written_out = write_out_sums(substitute_exactly(sides, given))
        written_out = written_out.replace(sp.Derivative, sp.diff)
        (left, right), sums, needed = close_sums(RuleSolver(sides, Roles()), written_out)  # long sums and series
    except (UndefinedTermError, DivergenceError):
        return None
    if written_out.has(sp.Derivative) or _are_plainly_equal(left, right) or is_undefined_at(sides, given):
        return None
    side_conditions = needed.side_conditions
    conditions = [*side_conditions.assumed, *side_conditions.convergence]
    conditions += [sp.Ne(factor, 0) for factor in side_conditions.nonzero]
    conditions += [bound >= 0 for bound in side_conditions.bounds]
    ties, is_first = 0, True
    for point in parameter_points(parameters_of(sides, given), _PARAMETER_POINTS):
        try:
            values = substitute_exactly(sp.Tuple(left, right), point)
            point |= entry_values(values)
            values = substitute(values, point)
            if not holds(conditions, point):
                continue
            are_equal = is_zero(values[0] - values[1])
            if are_equal is False and has_nonzero_divisors(sides, given | point):
                return Counterexample(Failure(sides, given | point), sp.expand(values[0]), sp.expand(values[1]), sums)
        except UndefinedTermError:
            continue
        ties += are_equal is None
        if ties == _TIES or (is_first and are_equal and _are_plainly_equal(*map(as_exponentials, (left, right)))):
            break
        is_first = False
    return None


def _are_plainly_equal(left: sp.Expr, right: sp.Expr) -> bool:
    """Then no value of the parameters need be tried."""
    try:
        return not Field().convert(left - right)
    except InvalidInputError:
        return False


def find_failure(sides: sp.Tuple, domain: Domain, points: Iterable[Point]) -> Counterexample | None:
    """The same, at the first of the ``points`` that gives one."""
    for point in points:
        try:
            if (found := confirm_failure(sides, domain, point)) is not None:
                return found
        except UnsupportedError:  # a sum at this point is too long to add up, and has no closed form
            continue
    return None


def find_failure_near(sides: sp.Tuple, domain: Domain, centre: Point, count: int) -> Counterexample | None:
    """The same, at one of about ``count`` points around ``centre``, nearest first."""
    intervals = domain.intervals
    radius = max(1, round(count ** (1 / max(len(intervals), 1)) / 2))
    offsets = itertools.islice(itertools.product(range(-radius, radius + 1), repeat=len(intervals)), 10 * count)
    points = (
        {own.name: centre[own.name] + own.step * steps for own, steps in zip(intervals, offset, strict=True)}
        for offset in sorted(offsets, key=lambda steps: (sum(map(abs, steps)), -sum(steps)))
    )
    return find_failure(sides, domain, points)
