"""The command as a process: its output, its exit status and its signals."""

from __future__ import annotations

import io
import signal
import sys
from collections.abc import Sequence
from typing import NoReturn, TextIO

from .arguments import UsageError, parse_arguments
from .outcome import Outcome


def _outcome(arguments: Sequence[str]) -> Outcome:
    """The commands import SymPy, so they are loaded only once ``--help`` and ``--version`` have had their turn."""
    try:
        options = parse_arguments(arguments)
    except UsageError as error:
        from .commands import usage_error

        return usage_error(*error.args)
    from .commands import run

    return run(options)


def main(arguments: Sequence[str]) -> int:
    """Run the command. The status is 0, or 1 for a claim that is false, or 2 or 3 for an error."""
    outcome = _outcome(arguments)
    for note in dict.fromkeys(outcome.notes):
        print(f"cfinite: note: {note}", file=sys.stderr)
    if outcome.output:
        print(outcome.output.rstrip("\n"))
    if outcome.message:
        print(f"cfinite: {outcome.message}", file=sys.stderr)
    return outcome.status


def _keep_every_letter(stream: TextIO) -> None:
    """Files and pipes get UTF-8, whatever the code page. A terminal gets the name of a letter that it cannot show."""
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="namereplace")


def run() -> NoReturn:
    """The entry point."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Python's own handler would wait for FLINT to return
    if hasattr(signal, "SIGPIPE"):
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    sys.set_int_max_str_digits(0)
    for stream in (sys.stdout, sys.stderr):
        _keep_every_letter(stream)
    sys.exit(main(sys.argv[1:]))
