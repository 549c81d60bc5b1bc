"""FLINT's polynomials modulo an integer and a monic polynomial, with their costs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from flint import fmpq, fmpz, fmpz_mod_poly_ctx, nmod_poly

from ..algebra import costs
from ..budget import charge

#: An ``nmod_poly`` if the modulus fits in a word, else an ``fmpz_mod_poly``.
Remainder = Any


def reduced(values: Iterable[fmpq], modulus: int) -> list[int]:
    """The residues of rationals whose denominators are prime to ``modulus``."""
    return [int(x.p) % modulus if x.q == 1 else int(x.p) * pow(int(x.q), -1, modulus) % modulus for x in values]


class Quotient:
    """The ring (ℤ/modulus)[t]/(χ), for a modulus above 1 and the coefficients of a monic χ, lowest first."""

    def __init__(self, coefficients: Sequence[int], modulus: int) -> None:
        self.modulus = modulus
        self.order = len(coefficients) - 1
        bits = modulus.bit_length()
        self._context = None
        #: The work of one product.
        self.work = 0.3 + 0.1 * self.order**1.25 * (1 + bits / 40)
        if bits > 64:
            charge(bits * costs.integers(bits, bits), "setting up a long modulus")  # FLINT tests it for primality
            self._context = fmpz_mod_poly_ctx(modulus)
            self.work = 1 + self.order**1.25 * (0.6 + 12 * costs.integers(bits, bits))
        self.characteristic = self.polynomial(coefficients)

    def polynomial(self, coefficients: Sequence[int] | Sequence[fmpz]) -> Remainder:
        if self._context is None:
            return nmod_poly(list(coefficients), self.modulus)
        return self._context(list(coefficients))

    def product(self, first: Remainder, second: Remainder) -> Remainder:
        charge(2 + self.work, "multiplying modular polynomials")
        return first * second % self.characteristic

    def power(self, exponent: int) -> Remainder:
        """t^exponent."""
        charge(5 + 1.5 * exponent.bit_length() * self.work, "a power of a modular polynomial")
        if exponent <= self.order:
            return self.polynomial([1]).left_shift(exponent) % self.characteristic
        return (self.polynomial([0, 1]) % self.characteristic).pow_mod(exponent, self.characteristic)
