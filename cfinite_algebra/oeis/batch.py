"""``judge``: from files to reports, by a pool of worker processes."""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from typing import Any

from ..budget import limits
from ..errors import InvalidInputError, quote
from .entries import Damage, entries_in_text
from .judging import Judgement
from .records import Entry
from .reports import EntryReport
from .sources import HeldEntries, Inventory, data_folder
from .worker import Grounds, WorkerSetup, unread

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
    return _reports_in_order(inventory, setup, max(1, min(jobs or _cores(), inventory.count)))


def _path(path: object) -> Path:
    if not isinstance(path, (str, os.PathLike)) or not os.fspath(path):
        raise InvalidInputError(f"expected the path of a file or a folder, not {quote(repr(path))}")
    if isinstance(path, str) and "\n" in path:
        raise InvalidInputError("a path has several lines; give the text of an entry as text=...")
    return Path(path)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


# The batch's side of the worker processes: starting them, replacing the dead, and keeping the results in order.

#: Not ``multiprocessing``, which either forks a process that may have threads, or runs the caller's script again.
#: The paths come first, so that no module is taken from the folder of the entries.
_PROGRAM = f"import sys; sys.path[:] = sys.argv[1:]; from {__package__}.worker import serve; serve()"
#: For each worker, how many entries may wait behind a slow one.
_AHEAD = 64
#: A process is replaced after so many entries, so that no cache in a library can grow without end.
_LIFETIME = 500

_Assignment = tuple[str, Entry, Future[EntryReport]]


class _WorkerLostError(Exception):
    """The process ended without an answer, for the reason in the message."""


class _Worker:
    """One process at a time, started when it is needed. One thread uses it, and another may dismiss it."""

    def __init__(self, setup: WorkerSetup) -> None:
        self._setup = setup
        self._process: subprocess.Popen[bytes] | None = None
        self._served = 0
        self._is_dismissed = False
        self._lock = threading.Lock()

    def report(self, source: str, entry: Entry) -> EntryReport:
        """A line that ends the process is unread, and a new process goes on from the next."""
        grounds = None
        lines: list[Judgement] = []
        while grounds is None or len(lines) < len(entry.lines):
            try:
                grounds = self._begin(entry, len(lines))
            except _WorkerLostError as error:
                reason = f"while the sequence was sought, {error}"
                grounds = grounds or Grounds(reason)
                lines += [unread(entry.id, line, reason) for line in entry.lines[len(lines) :]]
            try:
                while len(lines) < len(entry.lines):
                    lines.append(self._receive())
            except _WorkerLostError as error:
                lines.append(unread(entry.id, entry.lines[len(lines)], str(error)))
        return _report(source, entry, grounds, lines)

    def dismiss(self) -> None:
        """End the process at once, and start no other."""
        with self._lock:
            self._is_dismissed = True
            if self._process:
                self._process.kill()

    def stop(self) -> None:
        """End the process, and close its pipes."""
        with self._lock:
            process, self._process = self._process, None
        if process:
            process.kill()
            with suppress(OSError):
                process.communicate()

    def _begin(self, entry: Entry, first: int) -> Grounds:
        if self._process is None or self._process.poll() is not None or self._served >= _LIFETIME:
            self._start()
        self._served += 1
        self._send((entry, first))
        grounds: Grounds = self._receive()
        return grounds

    def _start(self) -> None:
        self.stop()
        with self._lock:
            if self._is_dismissed:
                raise _WorkerLostError("the batch was ended")
            command = [sys.executable, "-c", _PROGRAM, *map(os.fspath, sys.path)]
            try:
                self._process = subprocess.Popen(
                    command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
                )
            except OSError as error:
                raise _WorkerLostError(f"no process could be started ({error.strerror})") from None
        self._served = 0
        self._send(self._setup)

    def _send(self, message: object) -> None:
        assert self._process and self._process.stdin
        with suppress(OSError):  # a dead process shows when its answer is read
            pickle.dump(message, self._process.stdin)
            self._process.stdin.flush()

    def _receive(self) -> Any:
        assert self._process and self._process.stdout
        started = time.monotonic()
        try:
            return pickle.load(self._process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            self.stop()
        if time.monotonic() - started >= 0.9 * self._setup.seconds:
            raise _WorkerLostError(f"the time limit of {self._setup.seconds:g} s ran out")
        raise _WorkerLostError("the process that worked on it crashed")


def _report(source: str, entry: Entry, grounds: Grounds, judgements: list[Judgement]) -> EntryReport:
    """The report on ``entry``. Its name counts as a line only if it holds a formula, or met an internal error."""
    pairs = list(zip(entry.lines, judgements, strict=True))
    kept = tuple(found for line, found in pairs if found.formulas or found.verdict == "error" or not line.is_name)
    defining = next((found for line, found in pairs if line == grounds.defining_line), None)
    return EntryReport(source, entry.id, grounds.basis, grounds.is_guess, kept, defining)


def _work(worker: _Worker, tasks: SimpleQueue[_Assignment | None]) -> None:
    """The thread that waits for one worker."""
    while task := tasks.get():
        source, entry, future = task
        try:
            future.set_result(worker.report(source, entry))
        except Exception as error:  # raised again in the caller's thread
            future.set_exception(error)
    worker.stop()


def _reports_in_order(
    entries: Iterable[tuple[str, Entry | Damage]], setup: WorkerSetup, jobs: int
) -> Generator[EntryReport, None, None]:
    """The reports on the ``entries``, in their order. The processes end when the generator does."""
    tasks: SimpleQueue[_Assignment | None] = SimpleQueue()
    workers = [_Worker(setup) for _ in range(jobs)]
    # Unlike those of an executor, these threads do not keep a program alive that leaves the generator unfinished.
    threads = [threading.Thread(target=_work, args=(worker, tasks), daemon=True) for worker in workers]
    for thread in threads:
        thread.start()
    pending: deque[Future[EntryReport]] = deque()
    try:
        for source, entry in entries:
            pending.append(Future())
            if isinstance(entry, Damage):
                pending[-1].set_result(EntryReport(source, entry.id, error=entry.cause))
            else:
                tasks.put((source, entry, pending[-1]))
            while pending and (pending[0].done() or len(pending) > _AHEAD * jobs):
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        if not sys.is_finalizing():  # by then the threads are frozen, and the workers end with their pipes
            for worker in workers:
                worker.dismiss()
                tasks.put(None)
            for thread in threads:
                thread.join()
