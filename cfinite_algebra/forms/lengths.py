"""How long an answer will print, estimated without building or printing it."""

from __future__ import annotations

import sympy as sp

from ..algebra.polynomial import Polynomial, powers
from ..algebra.scalars import Scalar, is_rational, text_length
from ..windows.ring import Ring, Window


class Lengths:
    """Lengths in characters of ``str``, without spaces, and with every name taken as one letter."""

    def __init__(self, ring: Ring) -> None:
        self.ring = ring
        self._monomials: dict[int, int] = {0: 0}
        self._windows: dict[Window, int] = {}

    def _window(self, window: Window) -> int:
        if window not in self._windows:
            weights = [term.as_coeff_Mul()[0] for term in sp.Add.make_args(window.form)]
            length = sum(2 + text_length(self.ring.field.convert(w)) for w in weights) - 1
            if window.sequence.exponential:
                ratio = window.sequence.recurrence.signature[0]
                length += text_length(ratio) + (5 if is_rational(ratio) and ratio < 0 else 1) + 2 * (length > 1)
            else:
                length += 3
            self._windows[window] = length
        return self._windows[window]

    def variable(self, variable: int) -> int:
        slot = self.ring.slot(variable)
        if not slot:
            return 1 if self.ring.written(variable).is_Atom else 5
        free = not slot.shift or slot.window.sequence.exponential  # x**(n + 1) is how people write x*x**n
        return self._window(slot.window) + (0 if free else 1 + len(str(abs(slot.shift))))

    def monomial(self, monomial: int) -> int:
        """With the sign or the ``*`` before each factor."""
        if monomial not in self._monomials:
            parts = (self.variable(v) + 1 + (0 if e == 1 else 2 + len(str(e))) for v, e in powers(monomial))
            self._monomials[monomial] = sum(parts)
        return self._monomials[monomial]

    def term(self, monomial: int, coefficient: Scalar) -> int:
        lone_one = not monomial and is_rational(coefficient) and abs(coefficient.p) == 1
        return self.monomial(monomial) + text_length(coefficient) + 2 * lone_one

    def polynomial(self, value: Polynomial) -> int:
        return sum(self.term(m, c) for m, c in value.terms.items())
