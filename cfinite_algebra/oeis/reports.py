"""The public result for one entry. Stored pickles name this module."""

from __future__ import annotations

from dataclasses import dataclass

from .judging import Judgement


@dataclass(frozen=True)
class EntryReport:
    """The verdicts on one entry, or the reason why it could not be read. :func:`judge` yields these.

    Attributes
    ----------
    source : str
        The path of its file, or ``"<text>"``.
    id : str or None
        Its A-number. None if the file is too damaged to tell.
    basis : str
        What defines its sequence, such as ``"the signature (1, 1)"``; or why nothing does.
    is_guess : bool
        Whether that definition rests on a guess.
    lines : tuple of Judgement
        The verdicts on its formula lines, and on its name if that contains a formula.
    defining_line : Judgement or None
        The one of those that the definition was taken from, if any. Its proof is no evidence for it.
    error : str or None
        What is wrong with the file or the entry, if it could not be read. It then has no ``lines``.

    Examples
    --------
    >>> from cfinite_algebra.oeis import judge
    >>> [report.error for report in judge(text="%S A999001 1,2,4,8")]
    ['A999001: it has no offset; the entry may be cut short']
    """

    source: str
    id: str | None
    basis: str = ""
    is_guess: bool = False
    lines: tuple[Judgement, ...] = ()
    defining_line: Judgement | None = None
    error: str | None = None
