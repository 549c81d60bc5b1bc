"""Plain text for expressions and definitions, in an order of our own and with integers of any length."""

from __future__ import annotations

import functools
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import ParamSpec, TypeAlias, TypeVar

import sympy as sp
from flint import fmpz
from sympy.core.exprtools import decompose_power
from sympy.printing.str import StrPrinter

from .exact import fresh_symbol
from .names import printable
from .term import Definition

# The order in which the terms of a sum are printed. It is our own, because SymPy's differs between its versions.


#: Sums and products as a user typed them: ``Add`` with its terms, or ``Mul`` with its factors other than fractions.
TypedOrders: TypeAlias = tuple[tuple[type, tuple[sp.Expr, ...]], ...]


def ordered_terms(total: sp.Expr) -> list[sp.Expr]:
    """By falling powers, and then by rising coefficients, as in x² + x + 1 + √2. But 1 − x is written so."""
    terms = list(sp.Add.make_args(total))
    if len(terms) == 2:
        for first, second in (terms, terms[::-1]):
            if _is_positive_number(first) and _is_negative_multiple(second):
                return [first, second]
    monomials = {term: _as_monomial(term) for term in terms}
    bases = sorted({base for _, exponents in monomials.values() for base in exponents}, key=sp.default_sort_key)

    def place(term: sp.Expr) -> tuple[list[int], bool, float, float]:
        coefficient, exponents = monomials[term]
        falling = [-exponents.get(base, 0) for base in bases]
        return falling, bool(coefficient.imag), coefficient.imag, coefficient.real

    return sorted(terms, key=place)


def _is_positive_number(term: sp.Expr) -> bool:
    return bool((term.is_Number or term.is_NumberSymbol) and term.is_positive)


def _is_negative_multiple(term: sp.Expr) -> bool:
    """Whether ``term`` is a negative number times one factor."""
    return bool(term.is_Mul and len(term.args) == 2 and term.args[0].is_Number and term.args[0].is_negative)


def _as_monomial(term: sp.Expr) -> tuple[complex, dict[sp.Expr, int]]:
    """The approximate product of the constant factors of ``term``, and the exponents of the others."""
    coefficient, exponents = complex(1), {}
    for factor in sp.Mul.make_args(term):
        if factor.is_number:
            with suppress(TypeError, ValueError):  # a constant without a numerical value counts as a variable
                coefficient *= complex(factor)
                continue
        base, exponent = decompose_power(factor)
        exponents[base] = exponent
    return coefficient, exponents


# Plain text for expressions and definitions, with no limit on the length of an integer.

#: An expression with more parts is printed in the order in which SymPy holds them, as sorting takes many seconds.
_MOST_SORTED = 60_000

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
#: Held while Python's limit on digits is lifted, so that two threads cannot restore each other's setting.
_LIFTING = threading.RLock()


def digits(number: int) -> str:
    """``str(number)``, which Python refuses beyond 4,300 digits and computes in quadratic time."""
    return str(fmpz(number))


def integer(text: str) -> int:
    """The inverse of :func:`digits`, for a string of ASCII digits."""
    return int(fmpz(text))


def with_long_integers(call: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Repeat a ``call`` that runs into Python's limit on digits, with the limit lifted until it returns.

    :func:`digits` does not suffice, because SymPy calls ``str`` on the base of a power in order to sort it.
    """

    @functools.wraps(call)
    def repeating(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Result:
        try:
            return call(*arguments, **options)
        except ValueError as error:
            if "set_int_max_str_digits" not in str(error):
                raise
        with _LIFTING:
            limit = sys.get_int_max_str_digits()
            sys.set_int_max_str_digits(0)
            try:
                return call(*arguments, **options)
            finally:
                sys.set_int_max_str_digits(limit)

    return repeating


def order_for(expr: object) -> str | None:
    """The setting ``order`` of SymPy's printers."""
    pending, count = [expr], 0
    while pending and count <= _MOST_SORTED:
        node = pending.pop()
        if isinstance(node, (sp.Add, sp.Mul, sp.Piecewise, sp.Tuple)):
            pending += node.args
            count += len(node.args)
    return "none" if count > _MOST_SORTED else None


def _is_power_of_symbol(factor: sp.Expr) -> bool:
    return bool(
        factor.is_Symbol or (factor.is_Pow and factor.base.is_Symbol and factor.exp.is_Integer and factor.exp.p > 0)
    )


class TextPrinter(StrPrinter):  # type: ignore[misc]
    """SymPy's text on one line, in which no name can steer a terminal."""

    @with_long_integers
    def doprint(self, expr: sp.Basic) -> str:
        self._settings["order"] = order_for(expr)
        return printable(super().doprint(expr))

    def _as_ordered_terms(self, total: sp.Add, order: object = None) -> list[sp.Expr]:
        return list(total.args) if self.order == "none" else ordered_terms(total)

    def _print_Mul(self, product: sp.Mul) -> str:
        """An unsorted monomial needs none of SymPy's care for signs, brackets and denominators."""
        number, factors = product.as_coeff_mul()
        if self.order != "none" or not factors or not all(map(_is_power_of_symbol, factors)):
            return str(super()._print_Mul(product))
        above = [self.integer(abs(number.p))] * (abs(number.p) != 1)
        for factor in factors:
            base, exponent = factor.as_base_exp()
            above.append(self._print(base) + (f"**{self.integer(exponent.p)}" if factor.is_Pow else ""))
        sign = "-" if number.p < 0 else ""
        return sign + "*".join(above) + (f"/{self.integer(number.q)}" if number.q != 1 else "")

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
        parts = sorted(both.args, key=sp.default_sort_key)
        return " and ".join(f"({self._print(p)})" if isinstance(p, sp.Or) else self._print(p) for p in parts)

    def _print_Or(self, either: sp.Or) -> str:
        return " or ".join(self._print(part) for part in sorted(either.args, key=sp.default_sort_key))


def text(expr: sp.Basic) -> str:
    return str(TextPrinter().doprint(expr))


def definition_text(definition: Definition) -> str:
    """A definition as ``--let`` and ``CFinite.from_text`` read it."""
    name = definition.name
    start = int(definition.start)
    n = fresh_symbol("nkmi", definition.signature, definition.initial, sp.Symbol(name))
    equation = f"{name}({n}) = {_right_side(definition, n)}"
    if _needs_range(definition):
        equation += f" for {n} >= {start + len(definition.first_terms())}"
    clauses = [equation]
    for index, value in enumerate(definition.initial, start):
        clauses.append(f"{name}({index})={text(value)}")
    written = ", ".join(clauses)
    if definition.evidence:
        written += f"  # guessed; confirmed by {definition.evidence} spare terms"
    return written


def _right_side(definition: Definition, n: sp.Symbol) -> str:
    """c₁·a(n−1) + c₂·a(n−2) + …, without the terms that are zero."""
    written = ""
    for lag, c in enumerate(definition.signature, 1):
        if c == 0:
            continue
        if c.could_extract_minus_sign() and not c.is_Add:
            written += " - " if written else "-"
            c = -c
        elif written:
            written += " + "
        if c.is_Add:
            written += f"({text(c)})*"
        elif c != 1:
            written += f"{text(c)}*"
        written += f"{definition.name}({n}-{lag})"
    return written or "0"


def _needs_range(definition: Definition) -> bool:
    """Whether the text must say from which index the recurrence holds."""
    has_extra_values = len(definition.initial) > len(definition.signature)
    has_hidden_order = definition.signature[-1] == 0
    has_hidden_start = definition.start != 0 and not definition.initial
    return has_extra_values or has_hidden_order or has_hidden_start
