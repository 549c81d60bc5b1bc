"""The public result for one line. It holds only strings and integers."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from ..records import Status


@dataclass(frozen=True)
class Discrepancy:
    """The first place at which a formula fails, and the exact values of its two sides there."""

    #: Each index with its value, as in ``(("n", 3),)``. Empty for a formula without an index.
    at: tuple[tuple[str, int], ...]
    #: For a generating function, the term of the entry. For a statement, "False".
    left: str
    #: For a generating function, the term that it gives. For a statement, "True".
    right: str


@dataclass(frozen=True)
class JudgedFormula:
    """What was found for one formula of a line, or for one link of a chain."""

    #: As the line has it.
    written: str
    #: How it was read, with the range that it was judged on. Empty if it was not read.
    reading: str
    verdict: Status
    #: What was found, in whole sentences. They tell of the three fields below too.
    detail: str
    #: For a proved formula that states no range and fails at the first indices, the index from which it holds.
    holds_from: int | None = None
    failure: Discrepancy | None = None
    #: For a false formula, a proved one that differs by a shift of the index or by a sign.
    repair: str | None = None


@dataclass(frozen=True)
class Judgement:
    """The verdict on one line of an OEIS entry. See :doc:`/proofs/oeis`.

    Attributes
    ----------
    id : str
        The A-number of the entry.
    line : int
        The number of the line in its file, from 1.
    text : str
        The line, without its tag and A-number.
    verdict : str
        ``"proved"``, ``"false"``, ``"agrees"`` or ``"unread"``. It is ``"error"`` if a bug in this package kept the
        line from being judged.
    formulas : tuple
        One record for each formula, or link of a chain. It has the formula as ``written``, its ``reading``, its own
        ``verdict`` and the ``detail`` in words. Where they apply, it has the index that it ``holds_from``, the first
        ``failure`` (``at``, ``left``, ``right``) and a proved ``repair``; otherwise these are None.
    skipped : tuple of str
        The words that were passed over.
    reason : str
        Why the line is unread, if it is; or the internal error.
    is_conjecture : bool
        Whether the line is marked "Conjecture", "Empirical" or the like.
    definitions : tuple of str
        For each sequence that the verdict rests on, its A-number and what defines it.
    rests_on_guess : bool
        Whether the recurrence of one of those is only guessed from its terms.

    Examples
    --------
    >>> from cfinite_algebra.oeis import Judgement
    >>> Judgement("A999001", 5, "See the link.", "unread", reason="it holds no formula").settles_conjecture
    False
    """

    id: str
    line: int
    text: str
    verdict: Status | Literal["error"]
    formulas: tuple[JudgedFormula, ...] = ()
    skipped: tuple[str, ...] = ()
    reason: str = ""
    is_conjecture: bool = False
    definitions: tuple[str, ...] = ()
    rests_on_guess: bool = False

    @property
    def settles_conjecture(self) -> bool:
        """Whether the line is a conjecture whose formulas all follow from ``definitions`` that are no guesses."""
        is_whole = all(formula.verdict == "proved" for formula in self.formulas)
        return self.is_conjecture and self.verdict == "proved" and is_whole and not self.rests_on_guess
