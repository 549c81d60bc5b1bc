"""``judge``: from files to reports."""

from __future__ import annotations

import os
from collections.abc import Generator, Iterator
from pathlib import Path

from ..budget import limits
from ..errors import InvalidInputError, quote
from .entries import entries_in_text
from .pool import reports
from .reports import EntryReport
from .sources import HeldEntries, Inventory, data_folder
from .worker import WorkerSetup

#: The time limit of a line grows with the ``work`` limit, from that of the default to about a week.
_SECONDS_PER_WORK = 2e-6
_LEAST_SECONDS, _MOST_SECONDS = 30, 600_000


def judge(
    *paths: str | os.PathLike[str],
    text: str | None = None,
    data: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
) -> Iterator[EntryReport]:
    """Judge each formula of some OEIS entries, as ``cfinite oeis`` does. See :doc:`/docs/oeis`.

    The work is done in other processes, under the :func:`~cfinite_algebra.limits` in force at the call.
    Nothing uses the network, and no text is run as code.

    Parameters
    ----------
    *paths : str or path
        Files of entries, in the internal format, in JSON or as the text of their pages; or folders of such files.
    text : str, optional
        Entries in one of those formats, which come after the files.
    data : str or path, optional
        Where to look up the entries that are cited but not given: a flat folder, or a clone of oeisdata.
    jobs : int, optional
        The number of processes. The default is one for each core.

    Returns
    -------
    iterator of EntryReport
        One for each entry, in the order given, as soon as it is ready. A file or an entry that cannot be read gets
        a report with an ``error``, and the others are still judged. A line that meets a bug in this package gets
        the verdict ``"error"``, and costs no other line its verdict.

    Raises
    ------
    InvalidInputError
        If an argument has the wrong type, ``data`` is not a folder, or ``jobs`` is not positive.

    Examples
    --------
    >>> from cfinite_algebra.oeis import judge
    >>> entry = '''
    ... %S A999001 0,1,3,7,15,31,63,127
    ... %H A999001 Index entries for linear recurrences, signature (3,-2).
    ... %F A999001 a(n) = 2^n - 1.
    ... %F A999001 G.f.: 1/((1-x)*(1-2*x)).
    ... %O A999001 0,3'''
    >>> [(line.line, line.verdict) for report in judge(text=entry) for line in report.lines]
    [(4, 'proved'), (5, 'false')]
    """
    sources: list[Path | HeldEntries] = [_path(path) for path in paths]
    if text is not None:
        if not isinstance(text, str):
            raise InvalidInputError(f"the text of an entry must be a string, not {quote(repr(text))}")
        sources.append(HeldEntries("<text>", entries_in_text(text)))
    return judge_all(Inventory.of(sources), None if data is None else _path(data), jobs)


def judge_all(inventory: Inventory, data: Path | None, jobs: int | None) -> Generator[EntryReport, None, None]:
    """The reports on an ``inventory``. The arguments are checked at once, and the work waits for the first report."""
    if jobs is not None and (not isinstance(jobs, int) or jobs < 1):
        raise InvalidInputError(f"the number of jobs must be a positive integer, not {quote(repr(jobs))}")
    folders = inventory.folders if data is None else [*inventory.folders, data_folder(data)]
    with limits() as in_force:
        seconds = min(max(in_force.work * _SECONDS_PER_WORK, _LEAST_SECONDS), _MOST_SECONDS)
    setup = WorkerSetup(folders, inventory.given, in_force, seconds)
    return reports(inventory, setup, max(1, min(jobs or _cores(), inventory.count)))


def _path(path: object) -> Path:
    if not isinstance(path, (str, os.PathLike)) or not os.fspath(path):
        raise InvalidInputError(f"expected the path of a file or a folder, not {quote(repr(path))}")
    if isinstance(path, str) and "\n" in path:
        raise InvalidInputError("a path has several lines; give the text of an entry as text=...")
    return Path(path)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
