"""Showing the current stage on a terminal, once a command has run for a second.

A thread cannot do it, since FLINT keeps the interpreter's lock during a long solve. So this file is
also a small program of its own, which reads stages from a pipe. It uses the standard library only.
"""

from __future__ import annotations

import logging
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

QUIET_SECONDS = 1.0
CLEAR = "\r\x1b[K"


@contextmanager
def stages_on_terminal() -> Iterator[None]:
    if not sys.stderr.isatty():
        yield
        return
    logger = logging.getLogger("cfinite_algebra")
    with subprocess.Popen([sys.executable, "-I", "-S", __file__], stdin=subprocess.PIPE, text=True) as display:
        handler, level = logging.StreamHandler(display.stdin), logger.level
        logger.addHandler(handler)
        logger.setLevel(logging.INFO)
        try:
            yield
        finally:
            logger.removeHandler(handler)
            logger.setLevel(level)


def _display() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the pipe closes when the command dies
    stages: queue.SimpleQueue[str | None] = queue.SimpleQueue()

    def listen() -> None:
        for line in sys.stdin:
            stages.put(line.strip())
        stages.put(None)

    threading.Thread(target=listen, daemon=True).start()
    stage: str | None = "reading the input"
    started, visible = time.monotonic(), False
    while stage is not None:
        if (elapsed := time.monotonic() - started) >= QUIET_SECONDS:
            print(f"{CLEAR}cfinite: {stage} ({elapsed:.0f} s)", end="", file=sys.stderr, flush=True)
            visible = True
        with suppress(queue.Empty):
            stage = stages.get(timeout=0.1)
    if visible:
        print(CLEAR, end="", file=sys.stderr, flush=True)


if __name__ == "__main__":
    _display()
