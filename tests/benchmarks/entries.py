"""Entries per second and peak memory of ``cfinite oeis``, on made-up entries of eight formula lines each.

``python tests/benchmarks/entries.py [COUNT ...] [--jobs N]`` writes that table of docs/benchmarks.md.
It needs a POSIX system.
"""

import argparse
import json
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from tables import MEASURED, table


def entry(number, rng):
    """An entry for u*p^n + v*q^n, whose last formula but one is false. One in four has no signature."""
    (p, q), (u, v) = rng.sample(range(2, 40), 2), rng.sample(range(1, 40), 2)
    rows = [
        "%S " + ",".join(str(u * p**n + v * q**n) for n in range(20)),
        f"%N a(n) = {u}*{p}^n + {v}*{q}^n.",
        f"%H Index entries for linear recurrences, signature ({p + q},{-p * q})." if number % 4 else "%C None.",
        f"%F G.f.: ({u + v} - {u * q + v * p}*x)/((1 - {p}*x)*(1 - {q}*x)).",
        f"%F E.g.f.: {u}*exp({p}*x) + {v}*exp({q}*x).",
        f"%F a(n) = {p + q}*a(n-1) - {p * q}*a(n-2) for n > 1.",
        f"%F Conjecture: a(n+1)*a(n-1) - a(n)^2 = {u * v * (p - q) ** 2}*{p * q}^(n-1) for n > 0.",
        f"%F Sum_{{k=0..n}} a(k) = {u}*({p}^(n+1) - 1)/{p - 1} + {v}*({q}^(n+1) - 1)/{q - 1}.",
        f"%F a(n) = {u}*{p}^(n+1) + {v}*{q}^(n+1).",
        "%F See the links for other formulas.",
        "%O 0,1",
    ]
    return "".join(f"{row[:2]} A{number}{row[2:]}\n" for row in rows)


def measure(count, jobs):
    """A row of the table. The memory is the peak over all calls so far, so the counts must rise."""
    rng = random.Random(0)
    with tempfile.TemporaryDirectory() as folder:
        for number in range(900_000, 900_000 + count):
            Path(folder, f"A{number}.seq").write_text(entry(number, rng))
        options = ["--jobs", jobs] if jobs else []
        command = [sys.executable, "-m", "cfinite_algebra", "oeis", "--json", folder, *options]
        started = time.perf_counter()
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            verdicts = Counter(json.loads(row)["verdict"] for row in process.stdout)
        seconds = time.perf_counter() - started
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    tally = ", ".join(f"{lines} {verdict}" for verdict, lines in verdicts.most_common())
    return count, f"{count / seconds:.1f}", round(peak), tally


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("counts", nargs="*", type=int, default=[100, 1000])
    parser.add_argument("--jobs")
    options = parser.parse_args()
    rows = [measure(count, options.jobs) for count in sorted(options.counts)]
    content = table(["entries", "entries per second", "peak MB of the largest process", "verdicts"], rows)
    (MEASURED / "entries.md").write_text(content, encoding="utf-8")
    print(content)


if __name__ == "__main__":
    main()
