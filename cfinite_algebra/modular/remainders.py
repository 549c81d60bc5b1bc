"""FLINT's polynomials modulo an integer and a monic polynomial, with their costs."""

from __future__ import annotations

from typing import Any

from flint import fmpq_poly, fmpz_mod_poly_ctx, nmod_poly

from ..algebra import costs
from ..budget import charge

#: An ``nmod_poly`` if the modulus fits in a word, else an ``fmpz_mod_poly``.
Remainder = Any


class RemainderRing:
    """The ring (ℤ/modulus)[t]/(χ), for a modulus above 1 and a monic χ whose coefficients have residues."""

    def __init__(self, characteristic: fmpq_poly, modulus: int) -> None:
        self.modulus = modulus
        self.order = characteristic.degree()
        bits = modulus.bit_length()
        self._context = None
        #: The work of one product.
        self.work = 0.3 + 0.1 * self.order**1.25 * (1 + bits / 40)
        if bits > 64:
            charge(bits * costs.integers(bits, bits), "setting up a long modulus")  # FLINT tests it for primality
            self._context = fmpz_mod_poly_ctx(modulus)
            self.work = 1 + self.order**1.25 * (0.6 + 12 * costs.integers(bits, bits))
        self.characteristic = self.polynomial(characteristic)

    def polynomial(self, exact: fmpq_poly) -> Remainder:
        """The residues of coefficients whose denominators are prime to the modulus."""
        whole = exact.numer() * pow(int(exact.denom()), -1, self.modulus)
        return nmod_poly(whole, self.modulus) if self._context is None else self._context(whole)

    def product(self, first: Remainder, second: Remainder) -> Remainder:
        charge(2 + self.work, "multiplying modular polynomials")
        return first * second % self.characteristic

    def power(self, exponent: int) -> Remainder:
        """t^exponent."""
        charge(5 + 1.5 * exponent.bit_length() * self.work, "a power of a modular polynomial")
        if exponent <= self.order:
            return self.polynomial(fmpq_poly([1])).left_shift(exponent) % self.characteristic
        return (self.polynomial(fmpq_poly([0, 1])) % self.characteristic).pow_mod(exponent, self.characteristic)
