"""Far terms of one sequence modulo an integer."""

from __future__ import annotations

from functools import cached_property, reduce
from operator import mul
from typing import Any

from flint import fmpq, fmpq_poly, fmpz, fmpz_mod_poly_ctx, nmod_poly

from ..algebra import costs
from ..algebra.field import Field
from ..algebra.recurrence import Solution
from ..algebra.scalars import Scalar, all_rational
from ..budget import afford, charge, metered, require
from ..errors import UndefinedTermError, UnsupportedError, quote
from ..expressions.term import Definition
from .adic import Adic, Digits, checked_modulus, multiplicity, require_coprime, residue

# FLINT's polynomials modulo an integer and a monic polynomial, with their costs.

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


# Far terms of one sequence, from a power of t modulo its characteristic polynomial: :doc:`/proofs/residues`.


class _OneSidedTerms:
    """The terms 0, 1, 2, … of the solution of a monic rational ``characteristic`` that starts with ``window``."""

    def __init__(self, characteristic: fmpq_poly, window: list[fmpq], digits: Digits) -> None:
        self._digits = digits
        #: The terms times its powers obey a recurrence that has residues.
        self._scale = fmpq(1)
        if characteristic.denom().gcd(digits.base) != 1:
            self._scale = fmpq(characteristic.denom())
            characteristic = characteristic(fmpq_poly([0, 1 / self._scale])) * self._scale ** len(window)
            window = [value * self._scale**i for i, value in enumerate(window)]
        self._ring = RemainderRing(characteristic, int(digits.base**digits.count))
        backwards = fmpq_poly(window[::-1])
        self._denominator = fmpq(backwards.denom())
        self._backwards = self._ring.polynomial(backwards * self._denominator)
        self._last: tuple[int, Remainder, Adic] | None = None

    def at(self, steps: int) -> Adic:
        remainder, content = self._power(steps)
        charge(10 + self._ring.work, "a modular term")
        total = int((remainder * self._backwards)[self._ring.order - 1])
        value = Adic.of(content.base, content.valuation, fmpz(total), content.digits)
        if self._scale == self._denominator == 1:
            return value
        return value * self._digits.of(1 / self._denominator) * self._digits.of(self._scale) ** -steps

    def _power(self, steps: int) -> tuple[Remainder, Adic]:
        """t^steps as a remainder times a power of the base, whose digits are those known of the remainder."""
        ring = self._ring
        content = self._digits.of(fmpq(1))
        if self._last is not None and 0 <= steps - self._last[0] <= ring.order:
            before, remainder, content = self._last
            remainder = ring.product(remainder, ring.power(steps - before))
        elif self._scale == 1:
            remainder = ring.power(steps)
        else:
            remainder = ring.power(0)
            for bit in bin(steps)[2:]:
                remainder = ring.product(remainder, remainder.left_shift(int(bit)))
                remainder, content = self._primitive(remainder, content * content)
        self._last = steps, remainder, content
        return remainder, content

    def _primitive(self, remainder: Remainder, content: Adic) -> tuple[Remainder, Adic]:
        """Move the powers of the base from ``remainder`` to ``content``, before squaring loses all digits to them."""
        base = content.base
        charge(10 + self._ring.order, "a modular term")
        coefficients = [fmpz(int(c)) for c in remainder.coeffs()]
        common = reduce(fmpz.gcd, coefficients, base**content.digits)
        zeros = multiplicity(base, common)
        require_coprime(common // base**zeros, base)
        divided = self._ring.polynomial(fmpq_poly([c // base**zeros for c in coefficients]))
        return divided, Adic.of(base, content.valuation, base**zeros, content.digits)


class RationalSequence:
    """A solution whose terms are rational, under the ``name`` that messages give it."""

    def __init__(self, solution: Solution, name: str) -> None:
        self.solution = solution
        self.name = quote(name)
        self._rays: dict[tuple[Digits, bool], tuple[int, _OneSidedTerms]] = {}
        self.initial = self._rationals(solution.initial)
        given = solution.recurrence.characteristic.rational
        self._given = self._minimal if given is None else given

    def _rationals(self, values: list[Scalar]) -> list[fmpq]:
        if not all_rational(values):
            raise UnsupportedError(f"residues need rational terms, and those of {self.name} are not known to be so")
        return values

    @classmethod
    def of(cls, definition: Definition) -> RationalSequence:
        return cls(definition.solution(Field()), definition.name)

    @cached_property
    def _minimal(self) -> fmpq_poly:
        return fmpq_poly(self._rationals(self.solution.minimal_recurrence().characteristic.coeffs()))

    def characteristic(self, modulus: int | fmpz) -> fmpq_poly:
        """The polynomial of a recurrence past the preperiod. If any has residues, this one has."""
        return self._given if self._given.denom().gcd(modulus) == 1 else self._minimal

    def is_integer_at(self, index: int) -> bool:
        """Whether the recurrence shows the term at ``index`` to be an integer."""
        is_reached = index >= self.solution.start or abs(self._minimal[0]) == 1
        return is_reached and self._minimal.denom() == 1 and all(value.q == 1 for value in self.initial)

    def at(self, index: int, digits: Digits) -> Adic:
        """The term at ``index``. Neighbours are quickest when asked for in the order away from the start."""
        solution = self.solution
        if 0 <= index - solution.start < len(solution.initial):
            return digits.of(self.initial[index - solution.start])
        is_forward = index >= solution.start
        if solution.has_preperiod and not is_forward:
            raise UndefinedTermError(
                f"{self.name}({quote(index)}) is undefined: the sequence starts at index {solution.start}, "
                "and its recurrence cannot be run backwards"
            )
        if (digits, is_forward) not in self._rays:
            self._rays[digits, is_forward] = self._ray(digits, is_forward)
        origin, ray = self._rays[digits, is_forward]
        return ray.at(abs(index - origin))

    def _ray(self, digits: Digits, is_forward: bool) -> tuple[int, _OneSidedTerms]:
        """The index at which the two-sided extension is entered in one direction, and its terms from there."""
        first = self.solution.valid_from
        characteristic = self.characteristic(digits.base)
        if not is_forward and characteristic[0].p.gcd(digits.base) != 1:
            characteristic = self._minimal
        order = characteristic.degree()
        if not order:
            return first, _OneSidedTerms(fmpq_poly([-1, 1]), [fmpq(0)], digits)
        window = self.initial[first - self.solution.start :][:order]
        if is_forward:
            return first, _OneSidedTerms(characteristic, window, digits)
        mirrored = fmpq_poly(characteristic.coeffs()[::-1]) / characteristic[0]
        return first + order - 1, _OneSidedTerms(mirrored, window[::-1], digits)

    def residue(self, index: int, modulus: int) -> int:
        return residue(lambda digits: self.at(index, digits), modulus, f"{self.name}({quote(index)})")


@metered
def residues(definition: Definition, first: int, count: int, modulus: object) -> list[int]:
    """The residues of ``count`` consecutive terms from the index ``first`` on, however far that is."""
    size = checked_modulus(modulus)
    require("digits", count * (1 + size.bit_length() * 3 // 10), "the size of the residues")
    afford(count, "listing the residues")
    sequence = RationalSequence.of(definition)
    characteristic = sequence.characteristic(size)
    if characteristic.denom().gcd(size) != 1:
        return [sequence.residue(first + t, size) for t in range(count)]
    order = characteristic.degree()
    exceptions = sequence.solution.valid_from - max(first, sequence.solution.start)
    found = [sequence.residue(first + t, size) for t in range(min(count, max(exceptions, 0) + order))]
    if len(found) < count:
        inverse = pow(int(characteristic.denom()), -1, size)
        weights = [-int(c) * inverse % size for c in characteristic.numer().coeffs()[:-1]]
        bits = size.bit_length()
        charge((count - len(found)) * (1 + order * (0.1 + bits**1.6 / 10**5)), "listing the residues")
        while len(found) < count:
            found.append(sum(map(mul, weights, found[len(found) - order :])) % size)
    return found
