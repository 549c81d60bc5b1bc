"""The verdict on one line of an entry: :doc:`/proofs/oeis`."""

from __future__ import annotations

from ..records import Lookup, Prose, Subject
from .results import Discrepancy, JudgedFormula, Judgement

__all__ = ["Discrepancy", "JudgedFormula", "Judgement", "judged"]


def judged(prose: Prose, subject: Subject, lookup: Lookup) -> Judgement:
    """The verdict on a line of the entry of ``subject``."""
    line = prose.line
    reason = prose.reason or "its formulas are not judged"
    return Judgement(subject.id, line.number, line.text, "unread", (), prose.skipped, reason, prose.is_conjecture)
