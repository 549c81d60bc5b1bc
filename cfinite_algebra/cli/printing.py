"""What a subcommand gives back: its outcome, its formulas as text, and its certificates as files."""

from __future__ import annotations

import itertools
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import sympy as sp

from ..errors import InvalidInputError, quote
from ..expressions.printing import TextPrinter, text
from ..functions import SUPPORTED
from ..parsing.parser import Scope
from ..sequences.named import predefined_sequences


class Outcome(NamedTuple):
    output: str
    status: int = 0
    #: For standard error.
    message: str = ""
    #: For standard error too: how the input was read, where that may be a surprise.
    notes: Sequence[str] = ()


class Companions(TextPrinter):
    """Prints as F and L those of SymPy's Fibonacci and Lucas numbers that an answer brings in."""

    def __init__(self, sequences: Scope, summand: sp.Expr) -> None:
        super().__init__()
        pairs = [(entry.function, entry.letter) for entry in SUPPORTED.values() if entry.is_companion]
        self.names = {
            f: name for f, name in pairs if sequences[name] == predefined_sequences()[name] and not summand.has(f)
        }

    def _print_Function(self, term: sp.Expr) -> str:
        return f"{self.names.get(term.func, term.func.__name__)}({self.stringify(term.args, ', ')})"


def write_certificate(path: str, certificate: dict[str, Any]) -> None:
    """Save ``certificate`` as one line of JSON."""
    content = json.dumps(certificate) + "\n"
    try:
        Path(path).write_text(content, encoding="utf-8")
    except (OSError, ValueError) as error:
        raise InvalidInputError(f"cannot write {quote(path)}: {getattr(error, 'strerror', None) or error}") from None


# A set of integers, as ``indices_where`` gives it.

#: A run with more elements is shown with dots.
_MOST_LISTED = 6


def runs_of(indices: sp.Set) -> list[sp.Range]:
    """A union of finite sets and ranges as rising ranges, in the order of their least elements."""
    runs = []
    for part in indices.args if isinstance(indices, sp.Union) else [indices]:
        if part is sp.S.Integers:
            runs.append(sp.Range(-sp.oo, 0))
            runs.append(sp.Range(0, sp.oo))
        elif part in (sp.S.Naturals, sp.S.Naturals0):
            runs.append(sp.Range(part.inf, sp.oo))
        elif isinstance(part, sp.Range):
            runs.append(part if part.step > 0 else part.reversed)
        else:
            runs += [sp.Range(index, index + 1) for index in part]
    return sorted(runs, key=lambda run: (run.inf, run.sup))


def integers_text(indices: sp.Set, index: sp.Symbol) -> list[str]:
    """Lines such as "n = 0, 2" and "n = 5, 7, 9, ...": one for each long run, and one for the elements between two."""
    if indices is sp.S.Integers:
        return [f"all integers {text(index)}"]
    lines = []
    for is_short, runs in itertools.groupby(runs_of(indices), lambda run: bool(run.size <= _MOST_LISTED)):
        if is_short:
            lines.append(", ".join(map(text, sorted(element for run in runs for element in run))))
        else:
            lines += map(_run_text, runs)
    return [f"{text(index)} = {line}" for line in lines] or [f"no {text(index)}"]


def _run_text(run: sp.Range) -> str:
    if not run.inf.is_finite:
        return ", ".join(["...", *(text(run.sup - steps * run.step) for steps in (2, 1, 0))])
    first = [text(run.inf + steps * run.step) for steps in range(3)]
    return ", ".join([*first, "...", *([text(run.sup)] if run.sup.is_finite else [])])
