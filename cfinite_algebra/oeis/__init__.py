"""Judging the formulas of OEIS entries: :doc:`/docs/oeis`."""

from .batch import judge
from .judging import Judgement
from .reports import EntryReport

__all__ = ["EntryReport", "Judgement", "judge"]
