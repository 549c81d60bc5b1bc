"""The terms of a sequence, by its recurrence, as values or as formulas."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Generic, Protocol, TypeVar

from .meter import STEP, spend

_Item = TypeVar("_Item")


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
        return arithmetic.product(difference, arithmetic.power(self._coefficients[self._order], -1))
