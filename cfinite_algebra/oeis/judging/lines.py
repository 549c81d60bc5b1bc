"""The verdict on a line, from those on the readings of its formulas."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import sympy as sp

from ...budget import metered, portion
from ...errors import CFiniteError
from ...expressions.binding import RANGED, outer_parts
from ...expressions.workarounds import held_over, rebuild
from ...parsing.evaluator import with_sides
from ..notation import interpretations
from ..records import Interpretation, Lookup, Passage, Prose, Status, Subject
from .equations import Assessment
from .ranges import StatedRange
from .readings import assessments
from .results import JudgedFormula, Judgement

# The meanings that contributors give to a binomial coefficient whose top is negative.

Convention = Callable[[sp.Expr, sp.Expr], sp.Expr]


def _vanishing(top: sp.Expr, bottom: sp.Expr) -> sp.Expr:
    return sp.Piecewise((sp.binomial(top, bottom), top >= 0), (0, True))


def _symmetric(top: sp.Expr, bottom: sp.Expr) -> sp.Expr:
    return sp.Piecewise((sp.binomial(top, bottom), bottom >= 0), (sp.binomial(top, top - bottom), True))


_CONVENTIONS: dict[str, Convention] = {
    "binomial(p, q) is 0 for p < 0": _vanishing,
    "binomial(p, q) is binomial(p, p - q) for q < 0": _symmetric,
}


def other_conventions(reading: Interpretation) -> Iterator[Interpretation]:
    """``reading`` under each convention but SymPy's, which is 0 just for a negative bottom or 0 ≤ top < bottom."""
    for note, convention in _CONVENTIONS.items():
        sides = tuple(with_sides(side, partial(_under, convention)) for side in reading.sides)
        if sides != reading.sides:
            yield replace(reading, sides=sides, notes=(*reading.notes, note))


def _under(convention: Convention, expr: sp.Expr) -> sp.Expr:
    if not expr.has(sp.binomial):
        return expr
    if isinstance(expr, RANGED):
        body, *limits = outer_parts(expr)
        return held_over(expr.func, _under(convention, body), tuple(limits))
    arguments = [_under(convention, argument) for argument in expr.args]
    if isinstance(expr, sp.binomial) and not any(argument.has(sp.I) for argument in arguments):
        return convention(*arguments)
    return rebuild(expr, arguments)


# The verdict on a line, from those on the readings of its formulas: :doc:`/proofs/oeis`.

#: The share of the work that is left which one reading may take.
_SHARE = 0.8
#: Of several fair readings, the first in this order gives the verdict.
_KINDEST: tuple[Status, ...] = ("proved", "agrees", "unread", "false")


@dataclass(frozen=True)
class _Tried:
    """One reading of a passage, with the text and the assessment of each of its parts."""

    parts: tuple[tuple[str, Assessment], ...]
    subjects: tuple[Subject, ...] = ()
    #: Whether it speaks of infinitely many terms.
    is_general: bool = False

    @property
    def verdict(self) -> Status:
        return _joint([assessment for _, assessment in self.parts])


@metered
def judge_line(prose: Prose, subject: Subject, lookup: Lookup) -> Judgement:
    """The verdict on a line of the entry of ``subject``."""
    results = [result for passage in prose.passages for result in _whole_or_separated(passage, subject, lookup)]
    all_tried = [tried for _, tried in results]
    found = [assessment for tried in all_tried for _, assessment in tried.parts]
    verdict = _joint(found)
    if verdict == "proved" and _misses_the_point(all_tried):
        verdict = "unread"
    subjects = {known.id: known for tried in all_tried for known in tried.subjects if verdict != "unread"}
    formulas = (
        JudgedFormula(passage.formula, text, part.verdict, part.detail, part.holds_from, part.failure, part.repair)
        for passage, tried in results
        for text, part in tried.parts
    )
    return Judgement(
        id=subject.id,
        line=prose.line.number,
        text=prose.line.text,
        verdict=verdict,
        formulas=tuple(formulas),
        skipped=prose.skipped,
        reason=_reason(prose, found) if verdict == "unread" else "",
        is_conjecture=prose.is_conjecture,
        definitions=tuple(map(_definition, subjects.values())),
        rests_on_guess=any(known.is_guessed for known in subjects.values()),
    )


def _misses_the_point(all_tried: list[_Tried]) -> bool:
    """Whether a formula is unread, and what is proved beside it are mere initial values."""
    proved = [tried for tried in all_tried if tried.verdict == "proved"]
    return len(proved) < len(all_tried) and not any(tried.is_general for tried in proved)


def _joint(found: list[Assessment]) -> Status:
    """The verdict on several formulas that are all asserted."""
    verdicts = {assessment.verdict for assessment in found}
    if "false" in verdicts:
        return "false"
    if any(assessment.is_suspect for assessment in found):
        return "unread"
    if "agrees" in verdicts:
        return "agrees"
    return "proved" if "proved" in verdicts else "unread"


def _reason(prose: Prose, found: list[Assessment]) -> str:
    unread = [assessment for assessment in found if assessment.verdict == "unread"]
    return max(unread, key=lambda assessment: assessment.is_suspect).detail if unread else prose.reason


def _definition(subject: Subject) -> str:
    if subject.sequence is None:
        return f"{subject.id}: its {len(subject.terms)} listed terms"
    return f"{subject.id}: {subject.basis}"


def _whole_or_separated(passage: Passage, subject: Subject, lookup: Lookup) -> list[tuple[Passage, _Tried]]:
    """A passage as one chain, or as the equations that stand side by side in it. Either is taken only if it holds."""
    whole = _kindest(passage, subject, lookup)
    if not passage.separations or whole.verdict in ("proved", "agrees"):
        return [(passage, whole)]
    for formulas in passage.separations:
        results = []
        for formula in formulas:
            part = replace(passage, formula=formula, separations=())
            tried = _kindest(part, subject, lookup)
            if tried.verdict not in ("proved", "agrees"):
                break
            results.append((part, tried))
        else:
            return results
    if whole.verdict == "unread" and not any(assessment.is_suspect for _, assessment in whole.parts):
        return [(passage, whole)]
    reason = "a blank between two equals signs may be a product or the end of a formula, and no reading was confirmed"
    return [(passage, _Tried((("", Assessment("unread", reason, is_suspect=True)),)))]


def _kindest(passage: Passage, subject: Subject, lookup: Lookup) -> _Tried:
    """The reading that fares best. So a passage is false only if all its readings are."""
    try:
        with portion(_SHARE):
            readings = interpretations(passage, subject, lookup)
    except CFiniteError as error:
        return _unread(error)
    all_tried = []
    for reading in readings:
        all_tried.append(_under_a_convention(reading, passage, subject))
        if all_tried[-1].verdict == "proved":
            break
    best = min(all_tried, key=lambda tried: _KINDEST.index(tried.verdict))
    if best.verdict == "unread" and any(tried.verdict == "false" for tried in all_tried):
        return replace(
            best, parts=tuple((text, replace(assessment, is_suspect=True)) for text, assessment in best.parts)
        )
    return best


def _under_a_convention(reading: Interpretation, passage: Passage, subject: Subject) -> _Tried:
    """A reading that fails gets another chance with each other meaning of its binomial coefficients."""
    first = _try_reading(reading, passage, subject)
    if first.verdict in ("proved", "agrees"):
        return first
    others = (_try_reading(other, passage, subject) for other in other_conventions(reading))
    return next((tried for tried in others if tried.verdict in ("proved", "agrees")), first)


def _unread(error: CFiniteError) -> _Tried:
    return _Tried((("", Assessment("unread", str(error))),))


def _try_reading(reading: Interpretation, passage: Passage, subject: Subject) -> _Tried:
    doubts = (*passage.doubts, *reading.doubts)
    notes = "".join(f"; {note}" for note in reading.notes)
    is_numeric = all(side.is_Rational for side in reading.sides)  # a(1) = 1 is 8 = 1 by now, which says too little
    parts = []
    try:
        with portion(_SHARE):
            for text, assessment in assessments(reading, subject):
                parts.append(((passage.formula if is_numeric else text) + notes, _weigh_doubts(assessment, doubts)))
    except CFiniteError as error:
        parts += _unread(error).parts
    has_limit = any(side.has(sp.Limit) for side in reading.sides)
    is_general = reading.kind != "equation" or has_limit or StatedRange.of(reading, subject.offset).size is None
    subjects = reading.subjects if reading.kind == "equation" else (subject, *reading.subjects)
    return _Tried(tuple(parts), subjects, is_general)


def _weigh_doubts(assessment: Assessment, doubts: tuple[str, ...]) -> Assessment:
    """Words that were not understood may excuse a failure, or may state the range that rules it out."""
    if assessment.is_narrowed and doubts:
        detail = f"{assessment.detail} Skipped words may claim those indices too ({'; '.join(doubts)})."
        return Assessment("unread", detail, is_suspect=True)
    if assessment.verdict != "false" or not doubts:
        return assessment
    detail = f"It fails as it was read, but that reading is in doubt ({'; '.join(doubts)}). {assessment.detail}"
    return Assessment("unread", detail, is_suspect=True)
