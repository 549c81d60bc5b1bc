"""The verdicts on one reading of a formula: one for each link of a chain, or each generating function."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from ...domains.sets import Domain
from ...expressions.printing import text
from ..records import Interpretation, Subject
from .coefficients import NAME, as_listing, as_sequence
from .equations import Assessment, assertion_text, assess_assertion
from .ranges import StatedRange
from .surveys import FEW, Assertion
from .values import Listing

#: No more coefficients than this are worked out of a function that gives no recurrence.
_MAX_COEFFICIENTS = 120


def assessments(reading: Interpretation, subject: Subject) -> Iterator[tuple[str, Assessment]]:
    """How each part was read, and what was found for it. Each side of a chain is compared with the first."""
    subjects = (subject, *reading.subjects)
    listings = {known.id: _listing(known) for known in subjects}
    if reading.kind != "equation":
        for function in reading.sides:
            yield _of_function(reading, function, subject, listings)
        return
    whole = StatedRange.of(reading, subject.offset)
    few = FEW + max(map(_exceptions, subjects))
    for side in reading.sides[1:]:
        assertion = Assertion(sp.Tuple(reading.sides[0], side), whole, listings, few)
        yield assertion_text(assertion), assess_assertion(assertion)


def _listing(subject: Subject) -> Listing:
    return Listing(subject.offset, subject.terms, subject.is_guessed)


def _exceptions(subject: Subject) -> int:
    """How many first terms its recurrence does not account for."""
    sequence = subject.sequence
    return 0 if sequence is None else len(sequence.initial) - len(sequence.signature)


def _of_function(
    reading: Interpretation, function: sp.Expr, subject: Subject, listings: dict[str, Listing]
) -> tuple[str, Assessment]:
    """A generating function says that its coefficients are the terms, from the offset on."""
    (x,) = reading.symbols
    n = sp.Symbol("n")
    coefficients = as_sequence(reading.kind, function, x, subject.offset)
    if coefficients is None:
        count = min(max(subject.offset, 0) + len(subject.terms), _MAX_COEFFICIENTS)
        listings = listings | {NAME: as_listing(reading.kind, function, x, count)}
    term = sp.Function(subject.id) if subject.sequence is None else subject.sequence
    coefficient = sp.Function(NAME) if coefficients is None else coefficients
    whole = StatedRange(Domain.of([n], n >= subject.offset), unstated=frozenset({n}))
    assertion = Assertion(sp.Tuple(term(n), coefficient(n)), whole, listings, FEW + _exceptions(subject))
    assessment = assess_assertion(assertion)
    if coefficients is not None and assessment.verdict == "proved":
        before = range(coefficients.start, min(subject.offset, _MAX_COEFFICIENTS))
        if any(coefficients(index) != 0 for index in before):
            assessment = replace(
                assessment, detail=f"{assessment.detail} The function also has terms before the offset."
            )
    power = f"{x}**n" if reading.kind == "ogf" else f"{x}**n/n!"
    return f"{assertion_text(assertion)}, where {NAME}(n) is the coefficient of {power} in {text(function)}", assessment
