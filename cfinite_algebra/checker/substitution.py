"""Whether one polynomial is 0 at each of many points, whose coordinates are numbers or quotients."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz

from .arithmetic import FEW_TERMS, Arithmetic, Bounded, Quotient, monomial_count, words
from .meter import STEP, spend
from .values import Value

#: Values for the variables at some positions. They hold none of those variables.
Quotients = Mapping[int, Quotient]


@dataclass(frozen=True)
class _SubstitutedValue:
    """A value that is a polynomial over the rationals."""

    polynomial: fmpq_mpoly
    #: By how many bits a product with it can grow.
    bits: int
    #: The degrees that are not 0, by variable.
    degrees: Mapping[int, int]


class Assignment:
    """Puts values into ``polynomial``."""

    def __init__(self, polynomial: Bounded, arithmetic: Arithmetic) -> None:
        self._polynomial = polynomial
        self._arithmetic = arithmetic
        self._ring = fmpq_mpoly_ctx.get(("x", len(polynomial.degrees)), "lex")
        self._generators = self._ring.gens()
        self._over_rationals = fmpq_mpoly(polynomial.value, self._ring)
        self._arguments: dict[Quotient, _SubstitutedValue | None] = {}
        self._present = [position for position, degree in enumerate(polynomial.degrees) if degree]

    def is_zero_at(self, values: Mapping[int, Value]) -> bool:
        """Whether the polynomial becomes 0, with these values for the variables at some positions."""
        numbers = {position: value for position, value in values.items() if isinstance(value, fmpq)}
        if all(position in numbers for position in self._present):
            return self._is_zero_at_numbers(numbers)
        quotients = {position: value for position, value in values.items() if isinstance(value, Quotient)}
        quotients |= {position: self._arithmetic.number(value) for position, value in numbers.items()}
        return self._is_zero_at_quotients(quotients)

    def _is_zero_at_quotients(self, values: Quotients) -> bool:
        spend(STEP // 2 * len(self._polynomial.degrees))
        for value in values.values():
            if value not in self._arguments:
                self._arguments[value] = self._argument(value)
        arguments = {position: found for position, value in values.items() if (found := self._arguments[value])}
        if len(arguments) == len(values) and all(
            r is self._arithmetic.modulus for r in self._arithmetic.relations.values()
        ):
            degrees = self._degrees_at(arguments)
            if monomial_count(degrees) <= FEW_TERMS:
                return self._is_zero_at_once(arguments, degrees)
        return self._in_steps(values).is_zero()

    def _is_zero_at_numbers(self, values: Mapping[int, fmpq]) -> bool:
        """Whether the polynomial becomes 0, when each of its variables is given a number."""
        polynomial = self._polynomial
        spend(STEP // 4 * len(polynomial.degrees))
        growth = sum(polynomial.degrees[position] * value.height_bits() for position, value in values.items())
        self._admit(1, polynomial.bits + growth)
        row = [values[position] if degree else 0 for position, degree in enumerate(polynomial.degrees)]
        return not self._over_rationals(*row)

    def _admit(self, length: int, bits: int) -> None:
        """Account for one substitution, whose result has so many terms with such coefficients."""
        self._arithmetic.require_size(length, bits, 0)
        spend(len(self._polynomial) * (600 + length * words(bits)) // 600 + length * words(bits) // 4)

    def _argument(self, value: Quotient) -> _SubstitutedValue | None:
        """``value`` as a polynomial over the rationals, or None if it is none."""
        top, bottom = value.top, value.bottom
        if any(bottom.degrees):
            return None
        spend(STEP + len(top) * words(top.bits) + words(bottom.bits))
        polynomial = fmpq_mpoly(top.value, self._ring) / bottom.value.leading_coefficient()
        degrees = {variable: degree for variable, degree in enumerate(top.degrees) if degree}
        return _SubstitutedValue(polynomial, top.bits + bottom.bits + len(top).bit_length(), degrees)

    def _degrees_at(self, arguments: Mapping[int, _SubstitutedValue]) -> list[int]:
        """Bounds for the degrees of the result."""
        own = self._polynomial.degrees
        degrees = [0 if position in arguments else degree for position, degree in enumerate(own)]
        for position, argument in arguments.items():
            for variable, degree in argument.degrees.items():
                degrees[variable] += own[position] * degree
        return degrees

    def _is_zero_at_once(self, arguments: Mapping[int, _SubstitutedValue], degrees: list[int]) -> bool:
        """By one composition, whose result has at most these ``degrees``."""
        polynomial, modulus = self._polynomial, self._arithmetic.modulus
        bits = polynomial.bits + (0 if modulus is None else degrees[0] * modulus.bits)
        row = list(self._generators)
        for position, argument in arguments.items():
            row[position] = argument.polynomial
            bits += polynomial.degrees[position] * argument.bits
        self._admit(monomial_count(degrees), bits)
        result = self._over_rationals.compose(*row)
        if modulus is not None:
            result %= fmpq_mpoly(modulus.value, self._ring)
        return bool(result.is_zero())

    def _in_steps(self, values: Quotients) -> Quotient:
        """The result, one monomial in the replaced variables after another."""
        arithmetic, positions = self._arithmetic, list(values)
        powers: dict[tuple[int, int], Quotient] = {}
        parts = []
        for exponents, coefficient in self._collect(positions).items():
            factors = []
            for position, exponent in zip(positions, exponents, strict=True):
                if (position, exponent) not in powers:
                    powers[position, exponent] = arithmetic.power(values[position], exponent)
                if exponent:
                    factors.append(powers[position, exponent])
            parts.append(arithmetic.product(*factors, coefficient))
        return arithmetic.sum(parts)

    def _collect(self, positions: list[int]) -> dict[tuple[int, ...], Quotient]:
        """The coefficients of the polynomial in the variables at ``positions``, by their exponents."""
        polynomial, arithmetic = self._polynomial, self._arithmetic
        spend(len(polynomial) * (STEP // 2 + len(polynomial.degrees)))
        groups: dict[tuple[int, ...], dict[tuple[int, ...], fmpz]] = {}
        for monomial, coefficient in polynomial.value.terms():
            exponents = tuple(int(monomial[position]) for position in positions)
            rest = list(monomial)
            for position in positions:
                rest[position] = 0
            groups.setdefault(exponents, {})[tuple(rest)] = coefficient
        return {key: arithmetic.whole(arithmetic.ring.from_dict(group)) for key, group in groups.items()}
