"""Time cfinite_algebra and its peers side by side, and write the tables and the plot of docs/benchmarks.md.

python tests/benchmarks/run.py [--sage PYTHON] [--timeout SECONDS] [--output FOLDER]
"""

import argparse
import os
import platform
import statistics
import sys
from importlib.metadata import version
from pathlib import Path

import peers
import residues
from cases import FAMILIES, LARGE_CASES, PEER_CASES, SOLVE_CASES, j, n

from cfinite_algebra import derive

CLOSED_FORM_PEERS = ("Maxima", "Sage", "SymPy")


def cell(result):
    if "failure" in result:
        return result["failure"]
    return f"{result['seconds']:.3g}" if result["right"] else "wrong"


def seconds(result):
    return result["seconds"] if result.get("right") else None


def table(header, rows):
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in [header, ["---"] * len(header), *rows]) + "\n"


def ours(tool, case, family=""):
    print(f"{tool}: {case.name}", file=sys.stderr)
    result = peers.python_tool(tool, f"{family}/{case.name}", 900)
    if not result.get("right"):
        sys.exit(f"{tool} on {case.name}: {cell(result)}")
    return result


def against_peers(options):
    found = {}
    for case in PEER_CASES:
        order = 0 if case.point else derive(case.summand(), (j, 0, n - 1), form="window").order_bounds().order
        found[case.name] = {tool: ours(tool, case) for tool in ("window", "default", "sampling")} | {
            "Maxima": peers.maxima(case, options.timeout),
            "Sage": peers.sage(options.sage, case, order, options.timeout),
            "SymPy": peers.python_tool("sympy", f"/{case.name}", options.timeout),
        }
    return found


def ratio(found, name, peer, tool="window"):
    theirs = seconds(found[name][peer])
    return theirs and theirs / found[name][tool]["seconds"]


def targets(found, large, solves, imports):
    """Rows of (target, measured ratio, the ratio wanted, whether more is better)."""
    powers = [ratio(found, name, "Maxima") for name in ("F^10", "F^30", "F^100")]
    yield (
        "Maxima / window, geometric mean on F^10, F^30, F^100",
        all(powers) and statistics.geometric_mean(powers),
        10,
        True,
    )
    for name in ("tribonacci^5", "pentanacci^3"):
        yield f"Sage / window on {name}", ratio(found, name, "Sage"), 100, True
    yield "sampling / window on F^100", ratio(found, "F^100", "sampling"), 10, True
    margins = [r for name in found for peer in CLOSED_FORM_PEERS if (r := ratio(found, name, peer, "default"))]
    yield "quickest peer / default call, on the worst row", min(margins, default=None), 1, True
    for name, solve in solves.items():
        for tool in ("window", "default"):
            yield f"{tool} call / bare FLINT solve on {name}", large[name][tool]["seconds"] / solve["seconds"], 3, False
    searches = [
        (r["default"]["seconds"] - r["window"]["seconds"]) / (3 * r["window"]["seconds"] + 0.05)
        for r in (found | large).values()
    ]
    yield "search for the short form / (3 × window + 50 ms), on the worst row", max(searches), 1, False
    yield (
        "peak memory in GB, on the worst large sum",
        max(r["megabytes"] for row in large.values() for r in row.values()) / 1024,
        1,
        False,
    )
    yield "`import cfinite_algebra` / `import sympy`", imports[1] / imports[0], 1 / 3, False


def target_row(name, measured, wanted, more):
    goal = f"{'≥' if more else '≤'} {wanted:.3g}"
    if not measured:
        return name, goal, "peer missing or failed", "not measured"
    return name, goal, f"{measured:.3g}", "met" if (measured >= wanted) == more else "**missed**"


def plot(growth, path):
    import matplotlib

    matplotlib.use("svg")
    from matplotlib import pyplot

    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "cfinite"})
    figure, axes = pyplot.subplots(1, 2, figsize=(9, 3.8), layout="constrained")
    for axis, key, label in zip(axes, ("seconds", "megabytes"), ("seconds", "peak memory, MB"), strict=True):
        for family, results in growth.items():
            axis.loglog([r["size"] for r in results.values()], [r[key] for r in results.values()], "o-", label=family)
        axis.set(xlabel="size of the answer, digits", ylabel=label)
        axis.grid(alpha=0.3)
    axes[1].legend(fontsize=8)
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--sage", metavar="PYTHON", help="an interpreter that has the passagemath wheels")
    parser.add_argument("--timeout", type=int, default=30, help="seconds allowed to a peer on one sum")
    parser.add_argument("--output", type=Path, default=Path(__file__).parents[2] / "docs" / "measured")
    options = parser.parse_args()

    found = against_peers(options)
    large = {case.name: {tool: ours(tool, case) for tool in ("window", "default")} for case in LARGE_CASES}
    solves = {case.name: ours("solve", case) for case in SOLVE_CASES}
    growth = {family: {case.name: ours("window", case, family) for case in cases} for family, cases in FAMILIES.items()}

    tools = ("window", "default", "sampling", *CLOSED_FORM_PEERS)
    software = ", ".join(f"{name} {version(name)}" for name in ("sympy", "python-flint"))
    pages = {
        "machine": f"Measured on {os.cpu_count()} {platform.machine()} cores, "
        f"with Python {platform.python_version()}, {software}.\n",
        "peers": table(["sum", *tools], [[name, *(cell(row[tool]) for tool in tools)] for name, row in found.items()]),
        "large": table(
            ["sum", "window", "default", "bare FLINT solve", "peak MB"],
            [
                [
                    name,
                    *map(cell, row.values()),
                    cell(solves[name]) if name in solves else "",
                    round(max(r["megabytes"] for r in row.values())),
                ]
                for name, row in large.items()
            ],
        ),
        "targets": table(
            ["ratio", "target", "measured", ""],
            [target_row(*t) for t in targets(found, large, solves, peers.import_times())],
        ),
        "residues": residues.page(),
        "growth": table(
            ["family", "largest within the default limits", "seconds", "MB", "largest tried", "seconds", "MB"],
            [
                [
                    family,
                    *(
                        entry
                        for name in ([k for k, r in results.items() if r["allowed"]][-1], list(results)[-1])
                        for entry in (name, cell(results[name]), round(results[name]["megabytes"]))
                    ),
                ]
                for family, results in growth.items()
            ],
        ),
    }
    options.output.mkdir(parents=True, exist_ok=True)
    for name, content in pages.items():
        (options.output / f"{name}.md").write_text(content, encoding="utf-8")
        print(content)
    plot(growth, options.output / "scaling.svg")


if __name__ == "__main__":
    main()
