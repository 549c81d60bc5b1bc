"""``cfinite oeis``. It prints each entry's report as soon as that is ready."""

from __future__ import annotations

import os
import signal
import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from ...errors import CFiniteError
from ...oeis import EntryReport
from ...oeis.batch import judge_all
from ...oeis.entries import Damage, entries_in_text
from ...oeis.sources import HeldEntries, Inventory
from .. import reading
from ..outcome import Outcome
from ..progress import CLEAR
from ..verdicts import Tally, as_json, as_text, printable


def run(options: Namespace) -> Outcome:
    with _orderly_end():
        _show("reading the files")
        inventory = Inventory.of(list(map(_source, [options.file, *options.more])))
        data = None if options.data is None else Path(options.data)
        with closing(judge_all(inventory, data, options.jobs)) as reports:
            tally = _print_all(reports, inventory.count, options.json)
    return Outcome(str(tally) if tally.entries and not options.json else "", tally.status)


def _source(path: str) -> Path | HeldEntries:
    if path != "-":
        return Path(path or " ")  # the empty path would be the current folder
    try:
        return HeldEntries("<stdin>", entries_in_text(reading.file_text(path)))
    except CFiniteError as error:
        return HeldEntries("<stdin>", [Damage(str(error))])


def _print_all(reports: Iterable[EntryReport], count: int, is_json: bool) -> Tally:
    tally = Tally()
    _show(f"0 of {count} entries")
    for done, report in enumerate(reports, 1):
        tally.add(report)
        _show("")
        if report.error is not None:
            print(printable(f"cfinite: {report.source}: {report.error}"), file=sys.stderr)
        else:
            rows = as_json(report) if is_json else as_text(report)
            print("".join(f"{row}\n" for row in rows), end="", flush=True)
        for line in report.lines:
            if line.verdict == "error":
                print(printable(f"cfinite: {report.source}: {line.reason}"), file=sys.stderr)
        _show(f"{done} of {max(count, done)} entries, {tally.verdicts['false']} false so far")
    return tally


def _show(stage: str) -> None:
    """Replace the line of progress, on a terminal."""
    if sys.stderr.isatty():
        print(CLEAR + (stage and f"cfinite: {stage}"), end="", file=sys.stderr, flush=True)


@contextmanager
def _orderly_end() -> Iterator[None]:
    """Where Ctrl-C or a closed pipe would end the command at once, end the workers and clear the progress first.

    A worker's death then closes a pipe without ending the command, too.
    """
    pipe = getattr(signal, "SIGPIPE", None)
    handlers: dict[int | None, Any] = {signal.SIGINT: signal.default_int_handler, pipe: signal.SIG_IGN}
    fatal = [number for number in handlers if number and signal.getsignal(number) == signal.SIG_DFL]
    for number in fatal:
        signal.signal(number, handlers[number])
    received = None
    try:
        yield
    except (KeyboardInterrupt, BrokenPipeError) as error:
        received = signal.SIGINT if isinstance(error, KeyboardInterrupt) else pipe
        if received not in fatal:
            raise
    finally:
        for number in fatal:
            signal.signal(number, signal.SIG_DFL)
        _show("")
    if received:
        os.kill(os.getpid(), received)
