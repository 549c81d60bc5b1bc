"""What a subcommand gives back: its outcome, its formulas as text, and its certificates as files."""

from __future__ import annotations

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import sympy as sp

from ..errors import InvalidInputError, quote
from ..expressions.printing import TextPrinter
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
