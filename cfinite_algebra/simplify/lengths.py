"""How long an answer will print, estimated without building or printing it."""

from __future__ import annotations

import sympy as sp
from flint import fmpq, fmpz

from ..algebra.polynomial import CONSTANT, Monomial, Polynomial, Variable, powers
from ..algebra.scalars import FieldElement, Scalar, is_rational, shared_denominator
from ..budget import charge
from ..expressions.term import CFiniteTerm
from ..functions import SEQUENCES
from ..ring.ring import Ring, write_variable
from ..ring.variables import Window


class Lengths:
    """Lengths in characters of ``str``, without spaces, and with every name taken as one letter."""

    def __init__(self, ring: Ring) -> None:
        self.ring = ring
        self._monomials: dict[Monomial, int] = {CONSTANT: 0}
        self._windows: dict[Window, int] = {}
        self._symbols: dict[Variable, int] = {}

    def _window(self, window: Window) -> int:
        """The length of F(ℓ), or of ratio**ℓ."""
        if window not in self._windows:
            length = self._index(window.form)
            if window.sequence.exponential:
                if length > 1:
                    length += len("()")
                ratio = window.sequence.ratio
                is_negative = is_rational(ratio) and ratio < 0
                length += text_length(ratio) + (5 if is_negative else 1)
            else:
                length += len("F()")
            self._windows[window] = length
        return self._windows[window]

    def _index(self, form: sp.Expr) -> int:
        """The length of an index with no constant term."""
        length = -1  # the first term has no sign
        for term in sp.Add.make_args(form):
            weight, _ = term.as_coeff_Mul()
            length += len("+n") + text_length(self.ring.field.convert(weight))
        return length

    def variable(self, variable: Variable) -> int:
        """The length of a term, or of a symbol."""
        slot = self.ring.variables.slot(variable)
        if not slot:
            if variable not in self._symbols:
                self._symbols[variable] = 1 if write_variable(self.ring, variable).is_Atom else 5
            return self._symbols[variable]
        length = self._window(slot.window)
        # The shift of a power is free: x**(n + 1) is how people write x*x**n.
        if slot.shift and not slot.window.sequence.exponential:
            length += len(f"{slot.shift:+}")
        return length

    def monomial(self, monomial: Monomial) -> int:
        """The length of ``monomial``, with the sign or the ``*`` before each factor."""
        if monomial not in self._monomials:
            length = 0
            for variable, exponent in powers(monomial):
                length += 1 + self.variable(variable)
                if exponent != 1:
                    length += len(f"**{exponent}")
            self._monomials[monomial] = length
        return self._monomials[monomial]

    def term(self, monomial: Monomial, coefficient: Scalar) -> int:
        """The length of coefficient·monomial, with its sign."""
        length = self.monomial(monomial) + text_length(coefficient)
        if not monomial and is_rational(coefficient) and abs(coefficient.p) == 1:
            length += len("+1")  # only a constant term shows the numerator 1
        return length

    def polynomial(self, value: Polynomial) -> int:
        """The length of ``value`` multiplied out."""
        charge(2 + 5 * len(value), "looking for a short form")
        return sum(self.term(m, c) for m, c in value.terms.items())

    def over_denominator(self, value: Polynomial) -> int:
        """The length of the numerator, once ``value`` is over one denominator."""
        return self.polynomial(value.times(shared_denominator(value.terms.values())))


def expression_length(expr: sp.Expr) -> int:
    """About the length of ``expr`` in print, counted in the same way."""
    charge(3, "looking for a short form")
    if expr.is_Rational:
        return len(str(fmpq(expr.p, expr.q))) if abs(expr.p * expr.q) < 10**18 else text_length(fmpq(expr.p, expr.q))
    if isinstance(expr, CFiniteTerm):
        return len("F()") + expression_length(expr.index)
    if expr.is_Add:
        return sum(1 + expression_length(term) - _has_minus_sign(term) for term in expr.args) - 1
    if expr.is_Mul:
        return sum(1 if factor == -1 else 1 + _length_in_brackets(factor) for factor in expr.args) - 1
    if expr.is_Pow:
        exponent = -expr.exp if expr.exp.is_Integer and expr.exp < 0 else expr.exp
        is_signed = expr.base.is_Mul or expr.base.is_negative
        return (
            _length_in_brackets(expr.base)
            + 2 * bool(is_signed)
            + bool(exponent != 1) * (2 + _length_in_brackets(exponent))
        )
    name = 1 if not expr.args or isinstance(expr, SEQUENCES) else len(type(expr).__name__)
    return name + bool(expr.args) + sum(1 + expression_length(argument) for argument in expr.args)


def _has_minus_sign(term: sp.Expr) -> bool:
    """Whether ``term`` starts with a negative number. SymPy's own test is far slower."""
    number = term.args[0] if term.is_Mul else term
    return bool(number.is_Rational and number.p < 0)


def _length_in_brackets(expr: sp.Expr) -> int:
    return expression_length(expr) + 2 * bool(expr.is_Add)


def text_length(x: Scalar) -> int:
    """About how many characters ``x`` adds as the coefficient of a term, its sign aside."""
    if not isinstance(x, FieldElement):
        return _factor_length(abs(x.p)) + _factor_length(x.q)
    charge(5 + 2 * (len(x.top) + len(x.bottom)), "looking for a short form")
    length = 0
    for part in (x.top, x.bottom):
        if not part.is_one():
            letters = (2 + int(part.total_degree())) * len(part)
            numbers = sum(map(text_length, part.coeffs()))
            length += letters + numbers + 1
    return length


def _factor_length(number: fmpz) -> int:
    """The digits and one operator, or nothing for 1. It is exact for a short number, and within one for a long one."""
    bits = number.bit_length()
    if bits >= 64:
        return bits * 30103 // 100000 + 2
    return 0 if bits == 1 else len(str(int(number))) + 1
