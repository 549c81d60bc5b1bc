"""The ratios that the package aims at, from the results of run.py. One that lacks a right answer is NaN."""

import math
import statistics

from cases import LARGE_CASES, PEER_CASES, SOLVE_CASES

PEERS = ("Maxima", "Sage", "SymPy")
AT_LEAST, AT_MOST = "≥", "≤"


def worst(values):
    values = list(values)
    return math.nan if any(map(math.isnan, values)) else max(values)


def targets(results):
    """Rows of (name, relation, the ratio wanted, the ratio measured)."""

    def figure(tool, name, key="seconds"):
        result = results[tool][name]
        return result[key] if result.get("right") else math.nan

    def ratio(tool, other, name):
        return figure(tool, name) / figure(other, name)

    def pair(name):
        return figure("pair", name) / figure("pair", name, "base")

    def search(name):
        window = figure("window", name)
        return (figure("default", name) - window) / (3 * window + 0.05)

    rows, large = [case.name for case in PEER_CASES], [case.name for case in LARGE_CASES]

    powers = [ratio("Maxima", "window", name) for name in ("F^10", "F^30", "F^100")]
    yield "Maxima / window, geometric mean on F^10, F^30, F^100", AT_LEAST, 10, statistics.geometric_mean(powers)
    for name in ("tribonacci^5", "pentanacci^3"):
        yield f"Sage / window on {name}", AT_LEAST, 100, ratio("Sage", "window", name)
    yield "sampling / window on F^100", AT_LEAST, 10, ratio("sampling", "window", "F^100")

    margins = [ratio(peer, "default", name) for name in rows for peer in PEERS if results[peer][name].get("right")]
    yield "quickest peer / default call, on the worst sum of products", AT_LEAST, 1, min(margins, default=math.nan)
    general = "general order 2, power 2"
    yield f"default call / Maxima on {general}", AT_MOST, 1, ratio("default", "Maxima", general)
    slowdown = worst(ratio("default", "window", name) for name in rows)
    yield "default call / window, on the worst sum of products", AT_MOST, 4, slowdown

    for case in SOLVE_CASES:
        for tool in ("window", "default"):
            yield f"{tool} call / bare FLINT solve on {case.name}", AT_MOST, 3, ratio(tool, "solve", case.name)
    searching = worst(map(search, rows + large))
    yield "search for the short form / (3 × window + 50 ms), on the worst row", AT_MOST, 1, searching
    megabytes = worst(figure(tool, name, "megabytes") for name in large for tool in ("window", "default"))
    yield "peak memory in GB, on the worst large sum", AT_MOST, 1, megabytes / 1024

    yield "certificate and `verify` / default call on F^90", AT_MOST, 10, pair("verify")
    yield "`prove` of the answer / default call on F^90", AT_MOST, 10, pair("prove")
    yield "`check()` / default call on F^100", AT_MOST, 20, pair("check")
    yield "F(10⁷) through `CFinite` / FLINT's own Fibonacci number", AT_MOST, 1.5, pair("far term")
    yield "`from cfinite_algebra import summation` after SymPy / `import sympy`", AT_MOST, 1 / 3, pair("import")
    yield "`cfinite --help` / `import sympy`, as whole processes", AT_MOST, 1 / 3, pair("help")


def target_row(name, relation, wanted, measured):
    goal = f"{relation} {wanted:.3g}"
    if math.isnan(measured):
        return name, goal, "a tool is missing or failed", "not measured"
    met = measured >= wanted if relation == AT_LEAST else measured <= wanted
    return name, goal, f"{measured:.3g}", "met" if met else "**missed**"
