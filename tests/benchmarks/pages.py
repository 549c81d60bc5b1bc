"""The tables and the plot of docs/benchmarks.md, from the results of run.py: ``results[tool][case name]``."""

import cases
import kinds
from tables import table
from targets import PEERS, target_row, targets

#: Each family with the tool that measures its growth.
GROWTH = [
    *((family, "window", members) for family, members in cases.FAMILIES.items()),
    *((family, "default", members) for family, members in kinds.FAMILIES.items()),
]


def cell(result):
    if "failure" in result:
        return result["failure"]
    return f"{result['seconds']:.3g}" if result["right"] else "wrong"


def comparison(results, heading, members, tools):
    rows = [[case.name, *(cell(results[tool][case.name]) for tool in tools)] for case in members]
    return table([heading, *tools], rows)


def large_row(results, name):
    calls = [results[tool][name] for tool in ("window", "default")]
    solve = cell(results["solve"][name]) if name in results["solve"] else ""
    return name, *map(cell, calls), solve, round(max(call.get("megabytes", 0) for call in calls)) or ""


def growth_row(family, found):
    """``found`` has the results of a family by name, from the smallest on."""
    allowed = [name for name, result in found.items() if result.get("allowed")]
    row = [family, cell(next(iter(found.values())))]
    for name in (allowed[-1] if allowed else None, list(found)[-1]):
        row += [name, cell(found[name]), round(found[name].get("megabytes", 0)) or ""] if name else ["none", "", ""]
    return row


def plot(growth, path):
    import matplotlib

    matplotlib.use("svg")
    from matplotlib import pyplot

    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "cfinite"})
    figure, axes = pyplot.subplots(1, 2, figsize=(9, 3.8), layout="constrained")
    for axis, key, label in zip(axes, ("seconds", "megabytes"), ("seconds", "peak memory, MB"), strict=True):
        for family, found in growth.items():
            points = [result for result in found.values() if result.get("right")]
            axis.loglog([point["size"] for point in points], [point[key] for point in points], "o-", label=family)
        axis.set(xlabel="size of the answer, digits", ylabel=label)
        axis.grid(alpha=0.3)
    axes[1].legend(fontsize=8)
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def write(results, folder):
    growth = {family: {case.name: results[tool][case.name] for case in members} for family, tool, members in GROWTH}
    growth_header = ["family", "seconds at the usual size", "largest within the default limits", "seconds", "MB"]
    pages = {
        **results["text"],
        "peers": comparison(results, "sum", cases.PEER_CASES, ("window", "default", "sampling", *PEERS)),
        "kinds": comparison(results, "problem", kinds.PEER_CASES, ("default", *PEERS)),
        "large": table(
            ["sum", "window", "default", "bare FLINT solve", "peak MB"],
            [large_row(results, case.name) for case in cases.LARGE_CASES],
        ),
        "targets": table(["ratio", "target", "measured", ""], [target_row(*target) for target in targets(results)]),
        "growth": table(
            [*growth_header, "largest tried", "seconds", "MB"],
            [growth_row(family, found) for family, found in growth.items()],
        ),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in pages.items():
        (folder / f"{name}.md").write_text(content, encoding="utf-8")
        print(content)
    # A residue has the same size whatever the sum, so it has no curve.
    curves = {family: growth[family] for family, _, members in GROWTH if not isinstance(members[0], kinds.Residue)}
    plot(curves, folder / "scaling.svg")
