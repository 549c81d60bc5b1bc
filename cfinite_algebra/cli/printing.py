"""Formulas as the command prints them."""

from __future__ import annotations

import sympy as sp

from ..expressions.printing import TextPrinter
from ..functions import SUPPORTED
from ..parsing.parser import Scope
from ..sequences.named import predefined_sequences


class Companions(TextPrinter):
    """Answers may bring in SymPy's Fibonacci and Lucas numbers, which the command knows as F and L."""

    def __init__(self, sequences: Scope, summand: sp.Expr) -> None:
        super().__init__()
        pairs = [(entry.function, entry.letter) for entry in SUPPORTED.values() if entry.is_companion]
        self.names = {
            f: name for f, name in pairs if sequences[name] == predefined_sequences()[name] and not summand.has(f)
        }

    def _print_Function(self, term: sp.Expr) -> str:
        return f"{self.names.get(term.func, term.func.__name__)}({self.stringify(term.args, ', ')})"
