"""The checker's estimates of its work, in a unit that keeps them whole numbers."""

from __future__ import annotations

from ..budget import charge

#: The work of one step in Python. The unit is about two machine words stored, a fifth of that of ``work``.
STEP = 40


def spend(work: int) -> None:
    """Account for ``work`` that is about to be done, or raise ``LimitError``."""
    charge(min(work, 10**100) / 5, "checking the certificate")
