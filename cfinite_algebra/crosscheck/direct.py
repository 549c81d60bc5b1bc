"""The check by direct summation: the user's own sum against the whole answer, with its conditions and branches.

A failure is never a matter of tolerance. It needs two rationals that differ, two intervals that lie apart,
a proved division by zero, or a proved divergence. A series whose tail has no bound can only agree, or be undecided.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from enum import Enum, auto
from functools import cache
from typing import NamedTuple

import sympy as sp
from flint import fmpq

from ..derivation.cases import Answer
from ..errors import UnsupportedError
from ..expressions.printing import text
from ..ring.points import Point
from .evaluator import Evaluator
from .intervals import (
    Budget,
    Divergent,
    Enclosed,
    Exhausted,
    Imprecise,
    Interval,
    Intervals,
    NoValue,
    Undecided,
    Undefined,
    UnknownTail,
    is_nonzero,
    is_positive,
)
from .probes import Points

_PRECISIONS = (60, 250, 1000)
_DIGITS = 30
#: The steps for comparing at all points, and again for finding them. A step takes a few microseconds.
_STEPS = 200_000
#: The longest range that is always added term by term.
_PATIENCE = 60


class Agreement(Enum):
    """What a point showed."""

    EQUAL = auto()
    #: Equal to ``_DIGITS`` digits.
    CLOSE = auto()
    #: The same, but a series was cut off where its terms looked small.
    NUMERICAL = auto()
    #: The two differ after such a cut, which proves nothing.
    DOUBTFUL = auto()
    WRONG = auto()
    #: The sum has no value there, or the answer keeps it unevaluated.
    NO_CLAIM = auto()
    #: The answer keeps a series unevaluated, although its general formula is right there.
    NARROW = auto()
    UNDECIDED = auto()


class Finding(NamedTuple):
    kind: Agreement
    reason: str = ""


def by_adding(answer: Answer) -> tuple[bool, str]:
    """Whether the answer is the value of the sum at every point tried, and what was found."""
    budget, patience = Budget(_STEPS), _patience(answer.problem.as_sum)
    arithmetic = cache(Intervals)
    evaluators = cache(lambda digits: Evaluator(arithmetic(digits), budget, patience))
    scout = Evaluator(arithmetic(_PRECISIONS[0]), Budget(_STEPS), _PATIENCE)
    guesser = Evaluator(arithmetic(_PRECISIONS[0]), Budget(_STEPS), patience, may_guess=True)
    findings = []
    for point in Points(answer, scout):
        finding = _compare_at_enough_digits(answer, point, evaluators, guesser)
        if finding.kind is Agreement.WRONG:
            return False, finding.reason + _describe_point(point)
        findings.append((point, finding))
    return True, _summary(findings)


def _patience(total: sp.Expr) -> int:
    """How many terms are added one by one. A sum without symbols is tested just once, so it gets more."""
    if total.free_symbols:
        return _PATIENCE
    return max(_PATIENCE, _STEPS // (20 * (1 + int(sp.count_ops(total)))))


def _compare_at_enough_digits(
    answer: Answer, point: Point, evaluators: Callable[[int], Evaluator], guesser: Evaluator
) -> Finding:
    """Compare at one point, with more digits for as long as they may help."""
    for digits in _PRECISIONS:
        try:
            return _compare(answer, point, evaluators(digits))
        except Imprecise:
            continue
        except UnknownTail as error:
            return _guess(answer, point, guesser) or Finding(Agreement.UNDECIDED, str(error))
        except (Undecided, Exhausted) as error:
            return Finding(Agreement.UNDECIDED, str(error))
    return Finding(Agreement.UNDECIDED, str(Imprecise()))


def _guess(answer: Answer, point: Point, guesser: Evaluator) -> Finding | None:
    """Compare with series that are cut off, if they look convergent."""
    try:
        kind = _compare(answer, point, guesser).kind
    except NoValue:
        return None
    if kind is Agreement.WRONG:
        return Finding(
            Agreement.DOUBTFUL, f"the first terms suggest another value{_describe_point(point)}, but prove nothing"
        )
    return Finding(Agreement.NUMERICAL) if kind in (Agreement.EQUAL, Agreement.CLOSE) else None


def _describe_point(point: Point) -> str:
    values = ", ".join(f"{text(name)}: {text(value)}" for name, value in sorted(point.items(), key=str))
    return f" at {{{values}}}" if point else ""


def _summary(findings: list[tuple[Point, Finding]]) -> str:
    """The detail of a check that passed; raises ``UnsupportedError`` if nothing was compared."""
    counts = Counter(finding.kind for _, finding in findings)
    compared = counts[Agreement.EQUAL] + counts[Agreement.CLOSE] + counts[Agreement.NUMERICAL]
    reasons = [finding.reason for _, finding in findings if finding.kind is Agreement.UNDECIDED]
    for _, finding in findings:
        if finding.kind is Agreement.DOUBTFUL:
            raise UnsupportedError(finding.reason)
    if not compared:
        raise UnsupportedError(reasons[0] if reasons else "no point was found at which both have a value")
    detail = "equal" if compared == counts[Agreement.EQUAL] else f"equal to {_DIGITS} digits"
    if findings[0][0]:
        detail += f" at {compared} {'point' if compared == 1 else 'points'}"
    if guessed := counts[Agreement.NUMERICAL]:
        where = "" if guessed == compared else f" at {guessed} of them"
        detail += f"; only numerical{where}, since the tail has no bound"
    if reasons:
        detail += f"; undecided at {len(reasons)} more"
    narrow = [point for point, finding in findings if finding.kind is Agreement.NARROW]
    if narrow:
        detail += f"; the conditions are narrower than needed: the formula also holds{_describe_point(narrow[0])}"
    return detail


def _compare(answer: Answer, point: Point, evaluator: Evaluator) -> Finding:
    """The answer against the sum at one point. An indefinite sum is compared by its difference."""
    points = [point]
    if (argument := answer.problem.argument) is not None:
        points.insert(0, point | {argument: point[argument] + 1})
    try:
        branches = [_choose_branch(answer.result, own, evaluator) for own in points]
    except (Undefined, Divergent):
        return Finding(Agreement.UNDECIDED, "a condition of the answer has no value")
    if answer.problem.as_sum in branches:
        return Finding(Agreement.NARROW if _is_needlessly_open(answer, point, evaluator) else Agreement.NO_CLAIM)
    try:
        direct = _direct_value(answer, point, evaluator)
    except Undefined:
        return Finding(Agreement.NO_CLAIM)
    except Divergent:
        if any(branch.has(sp.Sum) for branch in branches):
            return Finding(Agreement.NO_CLAIM)
        return Finding(Agreement.WRONG, "the answer gives a formula although the sum diverges")
    try:
        claimed = _difference(branches, points, evaluator)
    except (Undefined, Divergent):
        if _is_degenerate(answer, points[-1], evaluator) or _is_own_pole(answer, branches, points, evaluator):
            return Finding(Agreement.NO_CLAIM)
        return Finding(Agreement.WRONG, "the sum has a value but the answer has none")
    if is_nonzero(direct - claimed):
        return Finding(Agreement.WRONG, "adding the terms gives another value")
    return Finding(_agreement(direct, claimed))


def _direct_value(answer: Answer, point: Point, evaluator: Evaluator) -> Enclosed:
    """The value of the sum; for an indefinite one, its term at the argument."""
    total, argument = answer.problem.as_sum, answer.problem.argument
    if argument is None:
        return evaluator.value(total, point)
    *inner, (variable, _, _) = total.limits
    return evaluator.total(total.function, [*inner, sp.Tuple(variable, argument, argument)], point)


def _choose_branch(answer: sp.Expr, point: Point, evaluator: Evaluator) -> sp.Expr:
    while isinstance(answer, sp.Piecewise):
        answer = evaluator.branch(answer, point)
    return answer


def _difference(exprs: list[sp.Expr], points: list[Point], evaluator: Evaluator) -> Enclosed:
    """The value of the first expression at its point, less that of the second if there is one."""
    first, *others = map(evaluator.value, exprs, points)
    return first - others[0] if others else first


def _agreement(direct: Enclosed, answer: Enclosed) -> Agreement:
    """How well two numbers agree that are not known to differ. Around 0, digits count from the decimal point."""
    gap = direct - answer
    if not isinstance(gap, Interval):
        return Agreement.EQUAL
    size = abs(direct) if is_nonzero(direct) else fmpq(1)
    if not is_positive(size * fmpq(1, 10**_DIGITS) - abs(gap)):
        raise Imprecise
    return Agreement.CLOSE


def _is_degenerate(answer: Answer, point: Point, evaluator: Evaluator) -> bool:
    """Whether the sum has a value only because it has no terms, or because it never reaches a pole of its own."""
    total = answer.problem.as_sum
    _, lower, upper = total.limits[-1]
    if not (lower.is_infinite or upper.is_infinite) and evaluator.extent(lower, upper, point)[2] == 0:
        return True
    for part in total.atoms(sp.Pow, sp.Function):
        try:
            if part.free_symbols <= set(point):
                evaluator.value(part, point)
        except Undefined:
            return True
    return False


def _is_own_pole(answer: Answer, branches: list[sp.Expr], points: list[Point], evaluator: Evaluator) -> bool:
    """Whether an indefinite sum divides by a term that vanishes here. It claims nothing at such an index."""
    argument = answer.problem.argument
    for branch, point in zip(branches, points, strict=True):
        for power in branch.atoms(sp.Pow) if argument is not None else ():
            if power.exp.is_negative and power.base.has(argument):
                with suppress(Undefined):
                    if evaluator.vanishes(power.base, point):
                        return True
    return False


def _is_needlessly_open(answer: Answer, point: Point, evaluator: Evaluator) -> bool:
    """Whether only inequalities on parameters keep the general formula of a series from a point where it is right.

    That is no fault: conditions for convergence are sufficient, and at special values a root may drop out.
    """
    total = answer.problem.as_sum
    if not total.has(sp.oo, -sp.oo) or total.has(sp.Piecewise) or answer.problem.argument is not None:
        return False
    try:
        broken = [condition for condition in answer.conditions if not evaluator.holds(condition, point)]
        if any(isinstance(c, (sp.Eq, sp.Ne)) or c.free_symbols <= answer.problem.integers for c in broken):
            return False
        direct = evaluator.value(total, point)
        formula = evaluator.value(answer.general.formula, point)
        return is_nonzero(direct) and not is_nonzero(direct - formula) and bool(_agreement(direct, formula))
    except NoValue:
        return False
