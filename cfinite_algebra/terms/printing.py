"""Plain text for expressions and definitions, with no limit on the length of an integer."""

from __future__ import annotations

import sympy as sp
from flint import fmpz
from sympy.printing.str import StrPrinter

from .exact import fresh_symbol
from .names import printable
from .term import Definition


def digits(number: int) -> str:
    """``str(number)``, which Python refuses beyond 4,300 digits and computes in quadratic time."""
    return str(fmpz(number))


def integer(text: str) -> int:
    """The inverse of :func:`digits`, for a string of ASCII digits."""
    return int(fmpz(text))


class TextPrinter(StrPrinter):  # type: ignore[misc]
    """SymPy's text on one line, in which no name can steer a terminal."""

    def doprint(self, expr: sp.Basic) -> str:
        return printable(super().doprint(expr))

    def _print_MatrixBase(self, matrix: sp.MatrixBase) -> str:
        return f"Matrix({self._print(matrix.tolist())})"

    def integer(self, number: int) -> str:
        return digits(number)

    def _print_Rational(self, number: sp.Rational) -> str:
        return self.integer(number.p) + ("" if number.q == 1 else f"/{self.integer(number.q)}")

    _print_Integer = _print_Rational

    def _print_Dummy(self, symbol: sp.Dummy) -> str:
        return str(symbol.name)

    def _print_Relational(self, relation: sp.Basic) -> str:
        sign = "=" if relation.rel_op == "==" else relation.rel_op
        return f"{self._print(relation.lhs)} {sign} {self._print(relation.rhs)}"

    def _print_And(self, both: sp.And) -> str:
        return " and ".join(self._print(part) for part in sorted(both.args, key=sp.default_sort_key))


def text(expr: sp.Basic) -> str:
    return str(TextPrinter().doprint(expr))


def definition_text(definition: Definition) -> str:
    """A definition as ``--let`` and ``CFinite.from_text`` read it."""
    name, start = definition.name, int(definition.start)
    n = fresh_symbol("nkmi", definition.signature, definition.initial, sp.Symbol(name))
    right = ""
    for lag, c in enumerate(definition.signature, 1):
        if c != 0:
            sign, c = (" - ", -c) if c.could_extract_minus_sign() and not c.is_Add else (" + ", c)
            factor = "" if c == 1 else f"({text(c)})*" if c.is_Add else f"{text(c)}*"
            right += f"{sign}{factor}{name}({n}-{lag})"
    right = right or " + 0"
    clauses = [f"{name}({n}) = {right[3:] if right[1] == '+' else '-' + right[3:]}"]
    if (
        len(definition.initial) > len(definition.signature)
        or definition.signature[-1] == 0
        or (start and not definition.initial)
    ):
        clauses[0] += f" for {n} >= {start + len(definition.first_terms())}"
    clauses += [f"{name}({start + i})={text(value)}" for i, value in enumerate(definition.initial)]
    note = f"  # guessed; confirmed by {definition.evidence} spare terms" if definition.evidence else ""
    return ", ".join(clauses) + note
