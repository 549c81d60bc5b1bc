"""The terms of a sequence, by its recurrence, as values or as formulas."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Generic, Protocol, TypeVar

from flint import fmpq, fmpq_poly

from ..budget import require
from .arithmetic import product_work, words
from .meter import STEP, spend

_Item = TypeVar("_Item")

#: The most terms from one division. Their size has to be estimated, and more would make that too loose.
_BATCH = 128


class Operations(Protocol[_Item]):
    """The arithmetic that stepping needs."""

    def number(self, value: int) -> _Item: ...

    def is_zero(self, value: _Item) -> bool: ...

    def sum(self, values: Iterable[_Item]) -> _Item: ...

    def product(self, *factors: _Item) -> _Item: ...

    def power(self, base: _Item, exponent: int) -> _Item: ...


class TermTable(Generic[_Item]):
    """The terms of a sequence, stepped in either direction from consecutive ``values`` at ``start``."""

    def __init__(self, arithmetic: Operations[_Item], signature: list[_Item], values: list[_Item], start: int) -> None:
        self._arithmetic = arithmetic
        self._order = len(signature)
        self._coefficients = {lag: c for lag, c in enumerate(signature, 1) if not arithmetic.is_zero(c)}
        self._terms = dict(enumerate(values, start))
        self._lowest = start

    def term(self, index: int) -> _Item:
        if index in self._terms:
            return self._terms[index]
        highest = self._lowest + len(self._terms) - 1
        steps = max(index - highest, self._lowest - index)
        spend(STEP * steps * max(1, len(self._coefficients)))
        for place in range(highest + 1, index + 1):
            self._terms[place] = self._recurrence(place)
        for place in range(self._lowest - 1, index - 1, -1):
            self._terms[place] = self._backwards(place)
            self._lowest = place
        return self._terms[index]

    def _recurrence(self, place: int, left_out: int = 0) -> _Item:
        """The right side of the recurrence at ``place``, without the term whose lag is ``left_out``."""
        parts = []
        for lag, coefficient in self._coefficients.items():
            if lag != left_out:
                parts.append(self._arithmetic.product(coefficient, self._terms[place - lag]))
        return self._arithmetic.sum(parts)

    def _backwards(self, place: int) -> _Item:
        """The recurrence solved for its earliest term."""
        arithmetic, latest = self._arithmetic, place + self._order
        others = arithmetic.product(arithmetic.number(-1), self._recurrence(latest, left_out=self._order))
        difference = arithmetic.sum([self._terms[latest], others])
        last = self._coefficients.get(self._order, arithmetic.number(0))
        return arithmetic.product(difference, arithmetic.power(last, -1))


class RationalTable:
    """The terms of a sequence of rational numbers, many at a time. The last coefficient of ``signature`` is not 0.

    Let χ be the characteristic polynomial, and v₀, v₁, … a solution. Then P = χ·Σ vₖ t^(−k−1) is a polynomial, which
    the consecutive ``values`` at ``start`` fix. So the long division of P by χ gives one term after another.
    """

    def __init__(self, signature: list[fmpq], values: list[fmpq], start: int) -> None:
        coefficients = [fmpq(-1), *signature]
        self._start, self._last = start, start + len(values) - 1
        self._forwards = _OneDirection(coefficients[::-1], values)
        self._backwards = _OneDirection(coefficients, values[::-1])

    def term(self, index: int) -> fmpq:
        if index >= self._start:
            return self._forwards.term(index - self._start)
        return self._backwards.term(self._last - index)


class _OneDirection:
    """The terms from 0 on. The characteristic polynomial has these ``coefficients``, the lowest first."""

    def __init__(self, coefficients: list[fmpq], values: list[fmpq]) -> None:
        self._coefficients = coefficients
        self._order = len(values)
        self._terms = list(values)

    def term(self, place: int) -> fmpq:
        if place >= len(self._terms):
            spend(STEP // 4 * (place - len(self._terms)))
        while place >= len(self._terms):
            self._extend(min(_BATCH, len(self._terms)))
        return self._terms[place]

    def _extend(self, count: int) -> None:
        window = self._terms[-self._order :]
        self._admit(window, count)
        characteristic = fmpq_poly(self._coefficients)
        numerator = (characteristic * fmpq_poly(window[::-1])).right_shift(self._order)
        quotient = numerator.left_shift(self._order + count) // characteristic
        self._terms += [quotient[power] for power in reversed(range(count))]

    def _admit(self, window: list[fmpq], count: int) -> None:
        """Account for ``count`` more terms, which FLINT holds over one denominator."""
        steps = self._order + count
        growth, known = _common_bits(self._coefficients), _common_bits(window)
        bits = known + steps * growth
        require("digits", steps * bits * 3 // 10, "the estimated size of terms in the certificate")
        is_whole = abs(self._coefficients[-1]) == 1 and all(x.q == 1 for x in self._coefficients + window)
        cancelling = 0 if is_whole else product_work(bits, bits) // 40
        dividing = self._order * product_work(bits, growth) // 100
        spend(STEP * (2 + self._order) + steps * (words(bits) // 2 + dividing + cancelling))


def _common_bits(numbers: list[fmpq]) -> int:
    """A bound for the length of their sum, over a common denominator."""
    denominators = sum(q.bit_length() for q in {x.q for x in numbers})
    return max(x.p.bit_length() for x in numbers) + denominators + len(numbers).bit_length()
