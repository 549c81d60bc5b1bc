"""The process that judges entries for a batch. It reads pickles from its standard input, and answers with pickles.

It is a process of its own so that it can die: of a line that outlasts its time, or of a fault in a library.
"""

from __future__ import annotations

import faulthandler
import os
import pickle
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from ..budget import Limits, limits, metered, portion
from ..errors import CFiniteError, quote
from .judging import Judgement, judge_line
from .prose import read_prose
from .records import Entry, FormulaLine, Lookup, Prose, Subject
from .sources import Library

#: The part of the ``work`` limit that one line may use.
_SHARE = 1 / 3
_MEMORY_BYTES = 4 * 2**30


@dataclass(frozen=True)
class WorkerSetup:
    """The first message to a worker. Each later one is an entry, and the place of the first line to judge."""

    folders: list[Path]
    given: dict[str, Entry | Path]
    limits: Limits
    #: The time after which a worker that has not answered ends itself.
    seconds: float


@dataclass(frozen=True)
class Grounds:
    """The first answer for an entry. A ``Judgement`` for each line follows."""

    basis: str
    is_guess: bool = False
    defining_line: FormulaLine | None = None


def unread(entry_id: str, line: FormulaLine, reason: str) -> Judgement:
    """The verdict on a line that could not be judged."""
    return Judgement(entry_id, line.number, line.text, "unread", reason=reason)


def answers(entry: Entry, first: int, library: Library) -> Iterator[Grounds | Judgement]:
    """The grounds of ``entry``, and the verdicts on its lines from the place ``first`` on."""
    try:
        subject = library.subject(entry)
        lines = list(read_prose(entry.lines))
    except Exception as error:
        yield Grounds(_refusal(error) or "an internal error occurred while the sequence was sought")
        yield from (_failure(entry.id, line, error) for line in entry.lines[first:])
        return

    def lookup(number: str) -> Subject:
        return subject if number == entry.id else library.lookup(number)

    yield Grounds(subject.basis, subject.is_guessed, subject.defining_line)
    for prose in lines[first:]:
        yield _judge_within_share(prose, subject, lookup)


@metered
def _judge_within_share(prose: Prose, subject: Subject, lookup: Lookup) -> Judgement:
    """The verdict on one line, with its share of the work. No exception costs the other lines theirs."""
    try:
        with portion(_SHARE):
            return judge_line(prose, subject, lookup)
    except Exception as error:
        return _failure(subject.id, prose.line, error)


def _failure(entry_id: str, line: FormulaLine, error: Exception) -> Judgement:
    """The verdict on a line that raised ``error``: "unread" for a refusal, and "error" for a bug."""
    if reason := _refusal(error):
        return unread(entry_id, line, reason)
    reason = f"internal error at line {line.number} of {entry_id} ({type(error).__name__}: {quote(error)})"
    return Judgement(entry_id, line.number, line.text, "error", reason=reason)


def _refusal(error: Exception) -> str | None:
    """Why the input is refused, if ``error`` is one that input may cause."""
    if isinstance(error, CFiniteError):
        return str(error)
    if isinstance(error, (MemoryError, RecursionError)):
        return f"it is too large for this machine ({type(error).__name__})"
    return None


def _limit_memory() -> None:
    """Where the system allows it, a runaway line fails before it starves the other processes."""
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_BYTES, _MEMORY_BYTES))


def serve() -> None:
    """Answer until the batch closes the pipe."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # FLINT prints its last words to standard output
    sys.set_int_max_str_digits(0)
    setup: WorkerSetup = pickle.load(sys.stdin.buffer)
    if setup.limits == Limits():
        _limit_memory()
    with limits(**asdict(setup.limits)), suppress(EOFError):
        library = Library(setup.folders, setup.given)
        while True:
            entry, first = pickle.load(sys.stdin.buffer)
            # This watchdog needs no lock of the interpreter, so it also ends a long call into FLINT.
            faulthandler.dump_traceback_later(setup.seconds, exit=True)
            for answer in answers(entry, first, library):
                pickle.dump(answer, replies)
                replies.flush()
                faulthandler.dump_traceback_later(setup.seconds, exit=True)
            faulthandler.cancel_dump_traceback_later()
