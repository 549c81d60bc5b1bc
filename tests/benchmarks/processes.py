"""Running one measurement in a fresh process. A result has ``seconds`` and ``right``, or a ``failure``."""

import json
import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from threading import Timer

#: Seconds for what is off the clock, such as start-up and checking. It only ends a process that hangs.
PATIENCE = 300
#: Seconds by which the repeats of a measurement may outlast a single run.
REPEATS = 2


def measured(command, limit=PATIENCE):
    """The JSON object that ``command`` prints. ``limit`` bounds the time between its lines START and STOP."""
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, text=True, errors="replace", process_group=0, **pipes) as process:

        def stop():
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)

        clock, guard = Timer(limit, stop), Timer(PATIENCE, stop)
        guard.start()
        try:
            for line in map(str.strip, process.stdout):
                if line == "START":
                    clock.start()
                elif line == "STOP":
                    clock.cancel()
                    limit = None
                elif line.startswith("{"):
                    return json.loads(line)
                elif line.startswith("Is "):  # Maxima would repeat its question for ever
                    return {"failure": "asks a question"}
            timed_out = limit and process.wait() == -signal.SIGKILL and clock.ident
            return {"failure": f"over {limit:g} s" if timed_out else "error"}
        finally:
            clock.cancel()
            guard.cancel()
            stop()


def script(name, *arguments):
    """The command that runs a script of this folder."""
    return [sys.executable, Path(__file__).with_name(name), *map(str, arguments)]


def quickest(commands, limit):
    """The best result of several spellings of a problem. One is stopped once it can no longer be the quickest."""
    results = []
    for command in commands:
        result = measured(command, limit)
        results.append(result)
        if result.get("right"):
            limit = min(limit, result["seconds"] + REPEATS)
    return min(results, key=lambda result: (not result.get("right"), result.get("seconds", float("inf"))))
