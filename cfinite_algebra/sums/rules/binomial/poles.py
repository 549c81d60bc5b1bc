"""Denominators that a binomial weight absorbs, as in n/(n − j)·binomial(n − j, j): :doc:`/proofs/binomial`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

from ....budget import afford, charge, require
from ....domains import indices
from ....domains.conditions import SideConditions
from ....domains.indices import SumRange
from ....domains.rounding import trend
from ....errors import UndefinedTermError, UnsupportedError, quote
from ....expressions.binding import depends_on
from ....proof.tree import Evaluation, rule
from ...task import EqualSummand, Solver, Task
from .line import Ends, Line
from .weighted import is_short, sum_with_weight

#: Each neighbour is a binomial sum of its own.
_WORK_PER_NEIGHBOUR = 100_000
#: SymPy's work on the relation between two neighbours.
_WORK_PER_RELATION = 1_500

Sides = tuple[sp.Expr, sp.Expr]


@rule
class Absorption(EqualSummand):
    """The ``relations`` between neighbours give each of the ``quotients``. Both are pairs of equal sides."""

    page = "binomial"
    lemma = "absorption"
    relations: tuple[Sides, ...]
    quotients: tuple[Sides, ...]


class _Neighbour(NamedTuple):
    """own·binomial(top, bottom) = other·``line.weight`` at all integers."""

    own: sp.Expr
    other: sp.Expr
    line: Line


class _Combination(NamedTuple):
    """A combination of binomials, whose coefficients are free of the variable and divide by ``divisors``."""

    total: sp.Expr
    divisors: tuple[sp.Expr, ...] = ()
    relations: tuple[Sides, ...] = ()


def without_poles(solver: Solver, weight: sp.Expr, cofactor: sp.Expr, sum_range: SumRange) -> Evaluation | None:
    """Σ weight·cofactor, or None if no term of ``cofactor`` divides by a polynomial in the variable."""
    terms = [_split(term, sum_range.variable) for term in sp.Add.make_args(cofactor)]
    if not any(denominators for _, denominators in terms) or is_short(sum_range):
        return None
    ends = Ends(solver, Line.of(weight, sum_range.variable, solver.roles))
    try:
        return _by_absorbing(ends, weight, cofactor, terms, sum_range)
    except UnsupportedError:
        denominators = [denominator for _, own in terms for denominator in own]
        if not _has_few_terms(ends.line, denominators):
            raise
    bounds = [_away_from_pole(ends, denominator, sum_range) for denominator in denominators]
    side_conditions = SideConditions(bounds=tuple(bound for bound in bounds if bound != 0))
    proof = sum_with_weight(solver, weight, cofactor, sum_range)
    return proof.with_right_side(proof.claim.right.under(side_conditions))


def _has_few_terms(line: Line, denominators: list[sp.Expr]) -> bool:
    """Whether ``line`` meets the triangle in a few fixed places, and the zeros of ``denominators`` are easily found."""
    slopes = [indices.slope(denominator, line.variable) for denominator in denominators]
    is_linear = all(slope is not None and slope.is_Integer for slope in slopes)
    return bool(is_linear and line.level.is_Integer and line.level >= 0 and is_short(line.sum_range))


def _by_absorbing(
    ends: Ends, weight: sp.Expr, cofactor: sp.Expr, terms: list[tuple[sp.Expr, list[sp.Expr]]], sum_range: SumRange
) -> Evaluation:
    """Σ weight·cofactor, over neighbouring weights without denominators. The ``terms`` are those of ``cofactor``."""
    solver = ends.solver
    parts, bounds, quotients = [], [], []
    relations: list[Sides] = []
    for numerator, denominators in terms:
        found = _partial_fractions(ends.line, denominators)
        parts += [numerator * part for part in sp.Add.make_args(found.total)]
        bounds += [_away_from_pole(ends, denominator, sum_range) for denominator in denominators]
        bounds += [_nonzero(ends, divisor) for divisor in found.divisors]
        relations += found.relations
        quotients += [(weight / sp.Mul(*denominators), found.total)] if denominators else []
    after, side_conditions = Task(sp.Add(*parts), sum_range), SideConditions(bounds=tuple(b for b in bounds if b != 0))
    task, witnesses = Task(weight * cofactor, sum_range), {"relations": tuple(relations), "quotients": tuple(quotients)}
    return Absorption.of(solver, task, [solver.evaluate(after)], side_conditions, **witnesses)


def _split(term: sp.Expr, variable: sp.Symbol) -> tuple[sp.Expr, list[sp.Expr]]:
    """``term`` as a numerator over irreducible polynomials in ``variable``."""
    above, below = [], []
    for factor in sp.Mul.make_args(term):
        base, exponent = factor.as_base_exp()
        if not (exponent.is_Integer and exponent < 0 and depends_on(base, [variable]) and base.is_polynomial()):
            above.append(factor)
            continue
        require("order", -exponent * sp.total_degree(base), f"the degree of {quote(1 / factor)}")
        content, primes = sp.factor_list(base)
        above.append(content**exponent)
        for prime, multiplicity in primes:
            if prime.has(variable):
                below += [prime] * (-exponent * multiplicity)
            else:
                above.append(prime ** (exponent * multiplicity))
    return sp.Mul(*above), below


def _partial_fractions(line: Line, denominators: list[sp.Expr]) -> _Combination:
    """The weight over the product of ``denominators``."""
    if not denominators:
        return _Combination(line.weight)
    parts, divisors = [], []
    relations: list[Sides] = []
    for position, denominator in enumerate(denominators):
        found = _absorb_denominator(line, denominator)
        root = _root(line, denominator)
        others = [line.at(other, root) for other in denominators[:position] + denominators[position + 1 :]]
        if 0 in others:
            raise _not_absorbed(line, denominator**2)
        parts += [part / sp.Mul(*others) for part in sp.Add.make_args(found.total)]
        divisors += [*found.divisors, *others]
        relations += found.relations
    return _Combination(sp.Add(*parts), tuple(divisors), tuple(relations))


def _absorb_denominator(line: Line, denominator: sp.Expr) -> _Combination:
    """The weight over a linear ``denominator``. Each step to a neighbour brings that closer to cancelling."""
    direction = _direction(line, denominator)
    root, slope = _root(line, denominator), line.slope(denominator)
    parts, divisors, relations = [], [], []
    scale = sp.S.One
    weight = line.weight
    while scale != 0:
        charge(_WORK_PER_RELATION, f"absorbing the denominator {quote(denominator)}")
        own, other, neighbour = list(_neighbours(line))[direction]
        relations.append((own * line.weight, other * neighbour.weight))
        divisors.append(line.at(own, root))
        if divisors[-1] == 0:
            raise UnsupportedError(f"{quote(weight)} lies too near the tip of Pascal's triangle for its denominator")
        scale /= divisors[-1]
        parts += [-scale * line.slope(own) / slope * line.weight, scale * line.slope(other) / slope * neighbour.weight]
        scale *= line.at(other, root)
        line = neighbour
    return _Combination(sp.Add(*parts), tuple(divisors), tuple(relations))


def _neighbours(line: Line) -> Iterator[_Neighbour]:
    variable, top, bottom = line.variable, line.top, line.bottom
    yield _Neighbour(top - bottom, bottom + 1, Line(variable, top, bottom + 1))
    yield _Neighbour(bottom, top - bottom + 1, Line(variable, top, bottom - 1))
    yield _Neighbour(top - bottom, top, Line(variable, top - 1, bottom))


def _direction(line: Line, denominator: sp.Expr) -> int:
    """Which of the neighbours leads to a linear factor that vanishes with ``denominator``."""
    slope = indices.slope(denominator, line.variable)
    if slope is not None and slope.is_Integer and line.fall:
        for direction, (_, other, neighbour) in enumerate(_neighbours(line)):
            rest = line.at(other, _root(line, denominator))
            steps = rest if neighbour.top != line.top else -rest
            if line.slope(other) and steps.is_Integer and steps >= 0:
                afford(_WORK_PER_NEIGHBOUR * int(steps), f"absorbing the denominator {quote(denominator)}")
                return direction
    raise _not_absorbed(line, denominator)


def _not_absorbed(line: Line, denominator: sp.Expr) -> UnsupportedError:
    return UnsupportedError(
        f"{quote(line.weight)} does not absorb the denominator {quote(denominator)}, and no other way is known"
    )


def _root(line: Line, denominator: sp.Expr) -> sp.Expr:
    return indices.expand(-line.at(denominator, 0) / line.slope(denominator))


def _away_from_pole(ends: Ends, denominator: sp.Expr, sum_range: SumRange) -> sp.Expr:
    """A bound under which ``denominator`` is not 0 in ``sum_range``."""
    line, integers = ends.line, ends.solver.roles.integers
    root = _root(line, denominator)
    constant, form = root.as_coeff_Add()
    if not constant.is_Integer and indices.is_integral(form, integers):
        return sp.S.Zero
    slope = line.slope(denominator)
    distances = (slope * (sum_range.lower - root), slope * (root - sum_range.upper))
    distances = tuple(sp.sign(slope) * indices.expand(distance) for distance in distances)
    for distance in distances:
        if not distance.is_infinite and (bound := ends.bound(distance - 1)) is not None:
            return bound
    place = f"at {quote(sum_range.variable)} = {quote(root)}"
    if indices.is_integral(root, integers) and all(ends.bound(-distance) is not None for distance in distances):
        raise UndefinedTermError(f"the summand divides by zero {place}, which lies in the range")
    raise UnsupportedError(f"the summand divides by zero {place}, which may lie in the range")


def _nonzero(ends: Ends, divisor: sp.Expr) -> sp.Expr:
    """A bound under which ``divisor``, which is linear in the level, is not 0."""
    if divisor.is_number:
        return sp.S.Zero
    level = trend(ends.line.level).form
    whole = indices.expand(divisor.as_numer_denom()[0])
    return indices.expand(whole * sp.sign(sp.cancel(trend(whole).form / level)) - 1)
