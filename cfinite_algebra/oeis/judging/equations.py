"""The verdict on one equation: direct evaluation first, and then a proof. :doc:`/proofs/oeis`."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import permutations

import sympy as sp

from ...expressions.printing import text
from ..records import Status
from .proving import is_proved
from .ranges import StatedRange
from .repairs import repair_assertion
from .results import Discrepancy
from .surveys import Assertion, Survey, survey_assertion
from .values import EntryEvaluator, Point, PointCheck

#: The points and the steps of the survey before a proof, and of the one that takes its place.
_FIRST_POINTS, _FIRST_STEPS = 24, 40_000
_LAST_POINTS, _LAST_STEPS = 250, 150_000
#: Agreement at fewer points means nothing.
_TELLING = 6
#: A proof says nothing where a side has no value, so both must have one at so many points.
_WITNESSES = 3


@dataclass(frozen=True)
class Assessment:
    """What was found for an assertion."""

    verdict: Status
    detail: str
    holds_from: int | None = None
    failure: Discrepancy | None = None
    repair: str | None = None
    #: Whether it is unread although it fails as it was read. Its line is then not proved.
    is_suspect: bool = False
    #: Whether it fails at first indices, which were left out because the line states no range.
    is_narrowed: bool = False


def assertion_text(assertion: Assertion) -> str:
    """As in "a(n) = 2**n for n >= 0"."""
    return " = ".join(map(text, assertion.sides)) + assertion.range.phrase()


def assess_assertion(assertion: Assertion) -> Assessment:
    """Only a counterexample by direct evaluation makes it false."""
    survey = survey_assertion(assertion, _FIRST_POINTS + 2 * assertion.few, _FIRST_STEPS)
    part = _part_that_may_hold(assertion, survey)
    if part is not None and _has_witnesses(assertion, survey) and is_proved(part):
        return _holding("proved", "It holds", assertion, part, survey)
    if part is not None or not survey.failures:
        listed = max((len(listing.terms) for listing in assertion.listings.values()), default=0)
        survey = survey_assertion(assertion, max(listed, _LAST_POINTS), _LAST_STEPS)
        part = _part_that_may_hold(assertion, survey)
    if part is not None:
        return _agreeing(assertion, part, survey)
    if survey.failures:
        return _failing(assertion, survey)
    return _failing_off_the_list(assertion, survey)


def _has_witnesses(assertion: Assertion, survey: Survey) -> bool:
    if not assertion.range.starts:
        return all(found.likeness != "undefined" for found in survey.comparisons) and bool(survey.comparisons)
    return len(survey.with_values) >= (_WITNESSES if assertion.range.size is None else 1)


def _part_that_may_hold(assertion: Assertion, survey: Survey) -> Assertion | None:
    """The assertion without the first few points, if those are all that fail and it may leave them out."""
    whole = assertion.range
    if not survey.differences:
        return assertion
    if whole.half_line is None:
        for steps in (1, 2):
            for symbols in (*([symbol] for symbol in whole.starts if symbol in whole.unstated), whole.unstated):
                if _avoids(part := whole.without_first_values(symbols, steps), survey):
                    return assertion.on(part)
        return None
    symbol, start = whole.half_line
    if survey.failures and not whole.unstated:
        return None
    last = survey.differences[-1].point[symbol]
    before = [found for found in survey.binding if found.point[symbol] <= last]
    after = [found for found in survey.with_values if found.point[symbol] > last]
    is_guessed = any(found.is_guessed and not found.is_early for found in survey.differences)
    needed = _TELLING if survey.failures or whole.size is None else 1
    if is_guessed or len(before) > assertion.few or len(after) < needed:
        return None
    return assertion.on(whole.without_first_values([symbol], last + 1 - start))


def _is_within(point: Point, part: StatedRange) -> bool:
    return all(start is None or point[symbol] >= start for symbol, start in part.starts.items())


def _avoids(part: StatedRange, survey: Survey) -> bool:
    """Whether the survey reached well into ``part``, and found no difference there."""
    inside = [found for found in survey.with_values if _is_within(found.point, part)]
    return len(inside) >= 3 * _TELLING and all(found.likeness != "different" for found in inside)


def _where(point: Point) -> str:
    return ", ".join(f"{symbol} = {value}" for symbol, value in point.items())


def _discrepancy(assertion: Assertion, found: PointCheck) -> Discrepancy:
    evaluator = EntryEvaluator(assertion.listings, 3 * _LAST_STEPS)
    left, right = (evaluator.value_text(side, found.point) for side in assertion.sides)
    return Discrepancy(tuple((symbol.name, value) for symbol, value in found.point.items()), left, right)


def _describe_finding(assertion: Assertion, found: PointCheck) -> str:
    values = _discrepancy(assertion, found)
    opening = f"At {_where(found.point)} the" if found.point else "The"
    return f"{opening} left side is {values.left} and the right side is {values.right}."


def _holding(verdict: Status, opening: str, assertion: Assertion, part: Assertion, survey: Survey) -> Assessment:
    """The assessment for an assertion of which ``part`` holds, or agrees."""
    inside = [found for found in survey.comparisons if _is_within(found.point, part.range)]
    has_gaps = verdict == "proved" and any(found.likeness in ("undefined", "unknown") for found in inside)
    sentences = [f"{opening}{part.range.phrase()}{', wherever both sides have a value' if has_gaps else ''}."]
    if any(found.is_early for found in inside):
        sentences.append("Terms before an offset come from running the recurrence backwards.")
    if not survey.failures:
        return Assessment(verdict, " ".join(sentences))
    sentences.append(_describe_finding(assertion, survey.failures[0]))
    holds_from = None if part.range.half_line is None else part.range.half_line[1]
    return Assessment(verdict, " ".join(sentences), holds_from, is_narrowed=True)


def _agreeing(assertion: Assertion, part: Assertion, survey: Survey) -> Assessment:
    inside = [found for found in survey.with_values if _is_within(found.point, part.range)]
    if not assertion.range.starts and inside:
        return Assessment("agrees", "No proof was found. The two sides agree to 30 decimal places.")
    if len(inside) < _TELLING:
        causes = [found.cause for found in reversed(survey.comparisons) if found.cause]
        cause = causes[0] if causes else "its range is too short, or its values are too much work"
        return Assessment("unread", f"No proof was found, and too few values could be compared: {cause}.")
    how = "exactly" if all(found.likeness == "equal" for found in inside) else "to 30 decimal places"
    opening = f"No proof was found. The sides agree {how} at {len(inside)} points, up to {_where(inside[-1].point)},"
    return _holding("agrees", opening, assertion, part, survey)


def _failing(assertion: Assertion, survey: Survey) -> Assessment:
    """The assessment for an assertion with a counterexample."""
    first = survey.failures[0]
    told = _describe_finding(assertion, first)
    if (order := _order_that_may_be_meant(assertion)) is not None:
        return Assessment("unread", f"{told} It may be meant only for {order}, which is not stated.", is_suspect=True)
    repair = repair_assertion(assertion)
    if repair is None:
        return Assessment("false", told, failure=_discrepancy(assertion, first))
    mended = assertion_text(repair)
    return Assessment(
        "false", f"{told} This is proved instead: {mended}.", None, _discrepancy(assertion, first), mended
    )


def _order_that_may_be_meant(assertion: Assertion) -> sp.Basic | None:
    """An order of two indices under which no failure is found, if the line leaves their ranges open."""
    whole = assertion.range
    for smaller, larger in permutations(whole.starts, 2):
        if smaller in whole.unstated or larger in whole.unstated:
            ordered = whole.without_first_values(whole.unstated, 1).under(larger > smaller)
            survey = survey_assertion(assertion.on(ordered), _FIRST_POINTS, _FIRST_STEPS, failures=1)
            if not survey.failures and len(survey.binding) >= _TELLING:
                return larger > smaller
    return None


def _failing_off_the_list(assertion: Assertion, survey: Survey) -> Assessment:
    """The assessment where the sides differ only at terms that no entry vouches for."""
    first = survey.differences[0]
    source = "running a recurrence backwards from its offset" if first.is_early else "a guessed recurrence"
    caveat = f"{_describe_finding(assertion, first)} That takes a term which is not listed, and comes from {source}."
    count = len(survey.binding)
    if count < _TELLING:
        return Assessment("unread", caveat, is_suspect=True)
    how = "exactly" if all(found.likeness == "equal" for found in survey.binding) else "to 30 decimal places"
    return Assessment("agrees", f"The sides agree {how} at {count} points. {caveat}")
