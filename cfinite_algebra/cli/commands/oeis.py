"""``cfinite oeis``. It prints each entry's report as soon as that is ready."""

from __future__ import annotations

import json
import os
import signal
import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from ...errors import CFiniteError
from ...oeis import EntryReport, Judgement
from ...oeis.batch import judge_all
from ...oeis.entries import Damage, entries_in_text
from ...oeis.judging import JudgedFormula
from ...oeis.sources import HeldEntries, Inventory
from .. import reading
from ..printing import Outcome
from ..progress import CLEAR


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


# The reports of ``cfinite oeis``, as text and as JSON.

_VERDICTS = ("proved", "false", "agrees", "unread")
_INDENT = " " * 6


def printable(text: str) -> str:
    """``text`` with escapes for what could steer a terminal, or reorder what it shows."""
    return "".join(c if c.isprintable() else " " if c.isspace() else ascii(c)[1:-1] for c in text)


def as_json(report: EntryReport) -> Iterator[str]:
    """One object for each line. It is ASCII, without control characters."""
    for line in report.lines:
        about_entry = {
            "settles_conjecture": line.settles_conjecture,
            "is_definition": line is report.defining_line,
            "basis": report.basis,
            "is_guess": report.is_guess,
            "file": report.source,
        }
        yield json.dumps(asdict(line) | about_entry)


def as_text(report: EntryReport) -> Iterator[str]:
    """A heading, and each line with what was found for it."""
    yield printable(f"{report.id}: {report.basis}")
    for line in report.lines:
        yield printable(f"  line {line.line}, {line.verdict}: {line.text}")
        for remark in _remarks(line, report):
            yield _INDENT + printable(remark)
    yield ""


def _remarks(line: Judgement, report: EntryReport) -> Iterator[str]:
    for formula in line.formulas:
        yield from _formula(formula, is_alone=len(line.formulas) == 1)
    if line.reason and not any(line.reason.rstrip(".").lower() in one.detail.lower() for one in line.formulas):
        yield line.reason
    if line.skipped and line.formulas:
        yield "skipped: " + " | ".join(line.skipped)
    if line is report.defining_line:
        yield "The sequence was taken from this line, so only the listed terms are evidence for it."
    if line.settles_conjecture:
        is_narrowed = any(formula.holds_from is not None for formula in line.formulas)
        extent = " but for its first indices" if is_narrowed else ""
        yield f"This conjecture is now proved{extent}, given {'; '.join(line.definitions)}."
    elif line.verdict in ("proved", "false"):
        cited = [one for one in line.definitions if report.is_guess or not one.startswith(line.id)]
        if cited:
            yield "given " + "; ".join(cited)


def _formula(formula: JudgedFormula, is_alone: bool) -> Iterator[str]:
    if formula.reading:
        yield f"read as {formula.reading}"
    elif not is_alone:
        yield f"not read: {formula.written}"
    if formula.detail:
        yield formula.detail if is_alone else f"  {formula.verdict}: {formula.detail}"


@dataclass
class Tally:
    """What a batch has found so far."""

    entries: int = 0
    damaged: int = 0
    settled: int = 0
    verdicts: Counter[str] = field(default_factory=Counter)

    def add(self, report: EntryReport) -> None:
        self.entries += report.error is None
        self.damaged += report.error is not None
        self.settled += sum(line.settles_conjecture for line in report.lines)
        self.verdicts.update(line.verdict for line in report.lines)

    @property
    def status(self) -> int:
        """The exit status. An internal error counts first, and a false line before a damaged file."""
        if self.verdicts["error"]:
            return 3
        return 1 if self.verdicts["false"] else 2 if self.damaged else 0

    def __str__(self) -> str:
        lines = _count_phrase(self.verdicts.total(), "line", "lines")
        verdicts = ", ".join(f"{self.verdicts[verdict]} {verdict}" for verdict in _VERDICTS)
        sentences = [f"{lines} in {_count_phrase(self.entries, 'entry', 'entries')}: {verdicts}."]
        if errors := self.verdicts["error"]:
            sentences.append(f"{_count_phrase(errors, 'line', 'lines')} met an internal error.")
        if self.settled:
            sentences.append(f"{_count_phrase(self.settled, 'conjecture is', 'conjectures are')} now proved.")
        if self.damaged:
            sentences.append(f"{_count_phrase(self.damaged, 'file or entry', 'files or entries')} could not be read.")
        return " ".join(sentences)


def _count_phrase(count: int, one: str, several: str) -> str:
    return f"{count} {one if count == 1 else several}"
