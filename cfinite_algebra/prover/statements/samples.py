"""What the first values of a statement suggest: where to split it, and which sequence to try. They prove nothing."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress

import sympy as sp

from ...algebra.expressions import rational_expr
from ...algebra.field import Field
from ...algebra.matrices import Vector
from ...algebra.recurrence import Recurrence, Solution, shortest_recurrence
from ...algebra.scalars import Scalar, all_rational, is_rational
from ...algebra.univariate import Univariate, univariate
from ...domains.intervals import IntegerInterval
from ...errors import UndefinedTermError, UnsupportedError, quote
from ...expressions.binding import replace_free
from ...proof.propositions import Proposition, Truth
from ...ring.points import parameter_points
from ...sequences.conversion import from_values
from .claims import Predicate, StatementProver, require_start, split_at, split_by_residue
from .sequences import explicit_formula
from .values import Integers

#: How many values of each variable are tried, by the number of variables.
_SIDES = (1, 48, 7, 4, 3)
#: Exceptions are set apart only if they lie within this share of the values tried.
_MARGIN = 0.7
_MAX_PERIOD = 12
#: The highest order of a guessed recurrence, and the places from which it is guessed.
MAX_ORDER, _OFFSETS = 20, (0, 160)
_PARAMETER_POINTS = 3
#: A sequence that is F or L with one of these shifts gets no name of its own.
_SHIFTS = range(-6, 7)


def grid(claim: Predicate) -> list[dict[sp.Symbol, int]]:
    """Points at the corner of the box of ``claim``."""
    side = _SIDES[min(len(claim.intervals), len(_SIDES) - 1)]
    axes = [first_values(interval, side) for interval in claim.intervals]
    return [dict(zip(claim.variables, values, strict=True)) for values in itertools.product(*axes)]


def first_values(interval: IntegerInterval, count: int) -> range:
    """Up to ``count`` consecutive values from the origin of ``interval`` on."""
    beyond = interval.origin + count
    return range(interval.origin, beyond if interval.most is None else min(beyond, interval.most + 1))


def instances(claim: Predicate, formula: Proposition) -> Iterator[Proposition]:
    """``formula`` at a few values of the parameters of ``claim``."""
    for values in parameter_points(claim.parameters, _PARAMETER_POINTS):
        yield replace_free(formula, values) if values else formula


def failures(prover: StatementProver, claim: Predicate, formula: Proposition) -> list[Integers]:
    """The points of the grid at which ``formula`` is not true."""
    formulas = list(instances(claim, formula))
    return [point for point in grid(claim) if not all(prover.evaluator.truth(own, point) for own in formulas)]


def split_beyond(claim: Predicate, points: Sequence[Integers]) -> Exception:
    """The split that sets apart some of the ``points`` of the grid, if all lie near its first faces; or a refusal."""
    side = _SIDES[min(len(claim.intervals), len(_SIDES) - 1)]
    corner = claim.corner
    nearest = [min(((own[name] - corner[name], i) for i, name in enumerate(corner)), default=None) for own in points]
    depth, position = max((pair for pair in nearest if pair is not None), default=(side, 0))
    if depth + 1 > _MARGIN * side:
        return UnsupportedError(f"the truth value of {quote(claim.formula)} follows no pattern that was found")
    interval = claim.intervals[position]
    return split_at(interval.name, require_start(interval) + depth + 1)


def sampled_truth(prover: StatementProver, claim: Predicate) -> bool:
    """The truth value of a formula all over the grid. Raises ``CaseSplit`` if it seems to have one on parts."""
    formula = next(instances(claim, claim.formula), claim.formula)

    def truth_at(point: Integers) -> Truth:
        return prover.evaluator.truth(formula, point)

    truth = truth_at(grid(claim)[-1])
    wanted = claim.formula if truth else Proposition("not", claim.formula)
    if not (points := failures(prover, claim, wanted)):
        return bool(truth)
    split_by_period(claim, truth_at)
    raise split_beyond(claim, points)


def split_by_period(claim: Predicate, value_at: Callable[[Integers], Hashable]) -> None:
    """Raise ``CaseSplit`` if the values seem to vary periodically along one variable."""
    inner = grid(claim)[-1] if len(claim.intervals) > 1 else {}
    for interval in claim.intervals:
        places = range(interval.origin + _MAX_PERIOD, interval.origin + 4 * _MAX_PERIOD)
        line = [value_at(inner | {interval.name: place}) for place in places]
        period = next((p for p in range(1, _MAX_PERIOD + 1) if line[p:] == line[:-p]), 1)
        if period > 1:
            raise split_by_residue(interval.name, period)


def rational_value(prover: StatementProver, expr: sp.Expr, point: Integers) -> sp.Expr | None:
    """The value of ``expr`` at ``point``, if it has one that is rational."""
    with suppress(UndefinedTermError):
        if is_rational(value := prover.evaluator.value(expr, point)):
            return rational_expr(value)
    return None


def guess_sequence(claim: Predicate, value_at: Callable[[int], Scalar]) -> sp.Expr | None:
    """A sequence of rationals that seems to have these values on the interval of ``claim``.

    Raises ``CaseSplit`` if it seems to have them only from a later place on.
    """
    interval = claim.interval
    for offset in _OFFSETS:
        first = interval.origin + offset
        values = sample_values(claim, value_at, first, 2 * MAX_ORDER + 8)
        recurrence = shortest_recurrence(values, MAX_ORDER) if all_rational(values) else None
        if recurrence is None:
            continue
        start = first + next(power for power, c in enumerate(recurrence.coeffs()) if c)
        if start == interval.origin:
            return write_sequence(claim, recurrence, values)
        if interval.most is None or start <= interval.most:
            require_start(interval)
            raise split_at(interval.name, start)
    return None


def sample_values(claim: Predicate, value_at: Callable[[int], Scalar], first: int, count: int) -> Vector:
    """``count`` values from ``first`` on. If one is undefined, the interval of ``claim`` is split after it."""
    values = []
    for place in range(first, first + count):
        try:
            values.append(value_at(place))
        except UndefinedTermError as error:
            if claim.interval.most is not None and place >= claim.interval.most:
                raise UnsupportedError(str(error)) from None
            split_by_period(claim, lambda point: _has_value(value_at, point[claim.interval.name]))
            if not _has_value(value_at, place + count):
                raise UnsupportedError(str(error)) from None
            raise split_at(claim.interval.name, place + 1) from None
    return values


def _has_value(value_at: Callable[[int], Scalar], place: int) -> bool:
    try:
        value_at(place)
    except UndefinedTermError:
        return False
    return True


def write_sequence(claim: Predicate, recurrence: Univariate, values: Vector) -> sp.Expr:
    """The solution of ``recurrence`` that has these rational ``values`` from the origin of the claim's interval on."""
    field, order, (n, origin) = Field(), recurrence.degree(), (claim.interval.name, claim.interval.origin)
    from_zero = Solution(Recurrence(recurrence).signature, values[:order], origin).two_sided_terms(0, order)
    if (formula := explicit_formula(field, recurrence, from_zero, n)) is not None:
        return formula
    if recurrence == univariate([-1, -1, 1]):
        for shift, function in itertools.product(_SHIFTS, (sp.fibonacci, sp.lucas)):
            if field.to_exprs(from_zero) == [function(shift), function(shift + 1)]:
                return function(n + shift)
    name = next(claim.new_symbols("qrsuvw")).name
    return from_values(name, field, recurrence, values[:order], origin, 0)(n)
