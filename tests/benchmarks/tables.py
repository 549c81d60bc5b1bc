"""Markdown tables, and the folder from which docs/benchmarks.md includes them."""

from pathlib import Path

MEASURED = Path(__file__).parents[2] / "docs" / "measured"


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)
