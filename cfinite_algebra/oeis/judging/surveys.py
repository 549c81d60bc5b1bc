"""What direct evaluation shows about a formula on the first points of its range."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import sympy as sp

from ...crosscheck.intervals import Exhausted
from .ranges import StatedRange
from .values import EntryEvaluator, Listing, PointCheck

#: A survey ends at so many failures that count.
_ENOUGH_FAILURES = 12
#: So many first indices may fail where no range is stated, beside those at which the recurrence itself does.
FEW = 8


@dataclass(frozen=True)
class Assertion:
    """The two ``sides`` are equal on the ``range``. Those of a statement are its claim and True."""

    sides: sp.Tuple
    range: StatedRange
    listings: Mapping[str, Listing]
    #: How many of the first indices count as few.
    few: int = FEW

    @property
    def is_statement(self) -> bool:
        return self.sides[1] is sp.true

    def on(self, other: StatedRange) -> Assertion:
        return replace(self, range=other)


@dataclass(frozen=True)
class Survey:
    """The comparisons at the first points of a range, in order."""

    comparisons: tuple[PointCheck, ...]
    #: Whether terms before an offset count, as they do where the line speaks of all integers.
    counts_early: bool

    @property
    def with_values(self) -> list[PointCheck]:
        """Those at which both sides have a value."""
        return [found for found in self.comparisons if found.likeness in ("equal", "close", "different")]

    @property
    def differences(self) -> list[PointCheck]:
        return [found for found in self.comparisons if found.likeness == "different"]

    @property
    def binding(self) -> list[PointCheck]:
        """Those that rest only on terms that the entries vouch for."""
        return [found for found in self.with_values if self.binds(found)]

    @property
    def failures(self) -> list[PointCheck]:
        """The counterexamples."""
        return [found for found in self.differences if self.binds(found)]

    def binds(self, found: PointCheck) -> bool:
        return not found.is_guessed and (self.counts_early or not found.is_early)


def survey_assertion(assertion: Assertion, count: int, steps: int, *, failures: int | None = None) -> Survey:
    """Compare the sides at ``count`` points, or until the ``steps`` are spent or there are enough ``failures``."""
    evaluator = EntryEvaluator(assertion.listings, steps)
    survey = Survey((), assertion.range.is_two_sided)
    left = failures or _ENOUGH_FAILURES + assertion.few
    comparisons = []
    with suppress(Exhausted):
        for point in assertion.range.points(count):
            found = evaluator.compare(assertion.sides, point)
            comparisons.append(found)
            left -= found.likeness == "different" and survey.binds(found)
            if not left:
                break
    return replace(survey, comparisons=tuple(comparisons))


def holds_exactly(assertion: Assertion, steps: int) -> bool:
    """Whether on a finite range the sides are shown equal wherever both have a value."""
    size = assertion.range.size
    if size is None or size > steps // 100:
        return False
    evaluator = EntryEvaluator(assertion.listings, steps)
    try:
        found = (evaluator.compare(assertion.sides, point, exactly=True) for point in assertion.range.points(size))
        return all(comparison.likeness in ("equal", "undefined") for comparison in found)
    except Exhausted:
        return False
