"""How long an answer will print, estimated without building or printing it."""

from __future__ import annotations

import sympy as sp
from flint import fmpz

from ..algebra.monomials import CONSTANT, Monomial, Variable, powers
from ..algebra.polynomial import Polynomial
from ..algebra.scalars import Irrational, Scalar, is_rational, shared_denominator
from ..budget import charge
from ..windows.ring import Ring
from ..windows.variables import Window
from ..windows.writing import written


class Lengths:
    """Lengths in characters of ``str``, without spaces, and with every name taken as one letter."""

    def __init__(self, ring: Ring) -> None:
        self.ring = ring
        self._monomials: dict[Monomial, int] = {CONSTANT: 0}
        self._windows: dict[Window, int] = {}

    def _window(self, window: Window) -> int:
        if window not in self._windows:
            weights = [term.as_coeff_Mul()[0] for term in sp.Add.make_args(window.form)]
            length = sum(2 + text_length(self.ring.field.convert(w)) for w in weights) - 1
            if window.sequence.exponential:
                ratio = window.sequence.ratio
                length += text_length(ratio) + (5 if is_rational(ratio) and ratio < 0 else 1) + 2 * (length > 1)
            else:
                length += 3
            self._windows[window] = length
        return self._windows[window]

    def variable(self, variable: Variable) -> int:
        slot = self.ring.variables.slot(variable)
        if not slot:
            return 1 if written(self.ring, variable).is_Atom else 5
        free = not slot.shift or slot.window.sequence.exponential  # x**(n + 1) is how people write x*x**n
        return self._window(slot.window) + (0 if free else 1 + len(str(abs(slot.shift))))

    def monomial(self, monomial: Monomial) -> int:
        """With the sign or the ``*`` before each factor."""
        if monomial not in self._monomials:
            parts = (self.variable(v) + 1 + (0 if e == 1 else 2 + len(str(e))) for v, e in powers(monomial))
            self._monomials[monomial] = sum(parts)
        return self._monomials[monomial]

    def term(self, monomial: Monomial, coefficient: Scalar) -> int:
        lone_one = not monomial and is_rational(coefficient) and abs(coefficient.p) == 1
        return self.monomial(monomial) + text_length(coefficient) + 2 * lone_one

    def polynomial(self, value: Polynomial) -> int:
        charge(2 + 5 * len(value), "looking for a short form")
        return sum(self.term(m, c) for m, c in value.terms.items())

    def over_denominator(self, value: Polynomial) -> int:
        """The length of the numerator, once ``value`` is over one denominator."""
        return self.polynomial(value.times(shared_denominator(value.terms.values())))


def text_length(x: Scalar) -> int:
    """About how many characters ``x`` adds as the coefficient of a term, its sign aside."""
    if not isinstance(x, Irrational):
        return sum(_decimal_length(part) + 1 for part in (abs(x.p), x.q) if part != 1)
    charge(5 + 2 * (len(x.top) + len(x.bottom)), "looking for a short form")
    length = 0
    for part in (x.top, x.bottom):
        if not part.is_one():
            length += (2 + int(part.total_degree())) * len(part) + sum(map(text_length, part.coeffs())) + 1
    return length


def _decimal_length(number: fmpz) -> int:
    bits = number.bit_length()
    return len(str(number)) if bits < 64 else bits * 30103 // 100000 + 1
