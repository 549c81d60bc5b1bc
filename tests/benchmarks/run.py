"""Time cfinite_algebra and its peers side by side, and write the tables and the plot of docs/benchmarks.md.

Each result is saved as it comes. With --resume only what the saved results lack is measured, so after a whole
run that writes the pages again at once. It needs a POSIX system.
"""

import argparse
import json
import os
import platform
import sys
import time
from functools import partial
from importlib.metadata import version
from pathlib import Path

import cases
import kinds
import pages
import peers
import residues
import startup
from pairs import PAIRS
from processes import measured, script
from tables import MEASURED
from targets import PEERS


def machine(limit):
    software = ", ".join(f"{name} {version(name)}" for name in ("sympy", "python-flint"))
    return (
        f"Measured on {os.cpu_count()} {platform.machine()} cores, with Python {platform.python_version()}, "
        f"{software}. A peer gets {limit} s for each spelling of a problem, not counting start-up and the check.\n"
    )


def ours(tool, case):
    return tool, case.name, partial(measured, script("worker.py", tool, case.name))


def theirs(case, options):
    yield "Maxima", case.name, partial(peers.maxima, case, options.timeout)
    yield "Sage", case.name, partial(peers.sage, case, options.timeout, options.sage)
    yield "SymPy", case.name, partial(peers.sympy, case, options.timeout)


def plan(options):
    """Every measurement, as (tool, name, the function that takes it). One that is listed twice is taken once."""
    yield "text", "machine", partial(machine, options.timeout)
    for name in PAIRS:
        yield "pair", name, partial(measured, script("pairs.py", name))
    yield "pair", "import", startup.import_time
    yield "pair", "help", startup.help_time
    yield "text", "residues", residues.page
    for case in cases.PEER_CASES:
        yield from (ours(tool, case) for tool in ("window", "default", "sampling"))
        yield from theirs(case, options)
    for case in kinds.PEER_CASES:
        yield ours("default", case)
        yield from theirs(case, options)
    for case in cases.LARGE_CASES:
        yield from (ours(tool, case) for tool in ("window", "default"))
    yield from (ours("solve", case) for case in cases.SOLVE_CASES)
    for _, tool, members in pages.GROWTH:
        yield from (ours(tool, case) for case in members)


def measure(options):
    results = json.loads(options.results.read_text(encoding="utf-8")) if options.resume else {}
    options.results.parent.mkdir(parents=True, exist_ok=True)
    for tool, name, take in plan(options):
        if name in results.setdefault(tool, {}):
            continue
        started = time.perf_counter()
        results[tool][name] = take()
        options.results.write_text(json.dumps(results, indent=1), encoding="utf-8")
        print(f"{time.perf_counter() - started:5.1f} s  {tool}: {name}", file=sys.stderr)
    return results


def faults(results):
    """The measurements of the package itself that failed or were wrong."""
    for tool in results.keys() - {"text", *PEERS}:
        for name, result in results[tool].items():
            if not result.get("right"):
                yield f"{tool} on {name}: {pages.cell(result)}"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--sage", metavar="PYTHON", help="an interpreter that has the passagemath wheels")
    parser.add_argument("--timeout", type=int, default=15, help="seconds allowed to a peer on one spelling")
    parser.add_argument("--output", type=Path, default=MEASURED, help="the folder for the pages")
    parser.add_argument("--results", type=Path, default=MEASURED.parents[1] / "build" / "benchmarks.json")
    parser.add_argument("--resume", action="store_true", help="keep the saved results")
    options = parser.parse_args()
    results = measure(options)
    pages.write(results, options.output)
    sys.exit("\n".join(faults(results)) or None)


if __name__ == "__main__":
    main()
