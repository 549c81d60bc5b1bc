"""The account of the work that checking one certificate takes."""

from __future__ import annotations

from ..budget import require

#: The work of one step in Python. The unit is about a fifth of a microsecond, or two machine words stored.
STEP = 40


class Meter:
    """Adds up estimates of work, so that the same certificate passes or fails on every machine."""

    def __init__(self) -> None:
        self._spent = 0

    def spend(self, work: int) -> None:
        """Account for ``work`` that is about to be done, or raise ``LimitError``."""
        self._spent += work
        require("digits", self._spent, "the work of checking the certificate")
