"""Recurrences for direct evaluation: running one, and finding the shortest one of given terms."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from math import lcm
from typing import Any, NamedTuple

import sympy as sp
from flint import fmpq, fmpq_mat, fmpq_poly

from ..expressions.term import CFiniteTerm
from .intervals import Budget

# The shortest recurrence of rational terms, and their period modulo an integer. Only FLINT is used.


def shortest_polynomial(terms: list[fmpq], bound: int, budget: Budget) -> fmpq_poly:
    """The minimal characteristic polynomial of a sequence of order at most ``bound``, from 2·bound terms."""
    if not bound:
        return fmpq_poly([1])
    budget.spend(bound**3 // 10 + bound**2)
    echelon, rank = fmpq_mat([terms[row : row + bound + 1] for row in range(bound)]).rref()
    return fmpq_poly([*(-echelon[row, rank] for row in range(rank)), fmpq(1)])


def cycle(terms: list[fmpq], polynomial: fmpq_poly, modulus: fmpq, most: int) -> tuple[int, int] | None:
    """(start, period) of the sequence modulo ``modulus``, if its recurrence is integral and both add up to ``most``."""
    if polynomial.denom() != 1:
        return None
    *lower, _ = (int(c.p) for c in polynomial.coeffs())
    scale = lcm(int(modulus.q), *(int(term.q) for term in terms))
    size = abs(int((modulus * scale).p))
    state = tuple(int((term * scale).p) % size for term in terms[: len(lower)])
    seen: dict[tuple[int, ...], int] = {}
    while state not in seen and len(seen) < most:
        seen[state] = len(seen)
        following = -sum(c * value for c, value in zip(lower, state, strict=True))
        state = (*state, following % size)[1:]
    return (seen[state], len(seen) - seen[state]) if state in seen else None


# Running a recurrence for direct evaluation, from nothing but its coefficients and first values.

SEQUENCES = (CFiniteTerm, sp.fibonacci, sp.lucas, sp.tribonacci, sp.chebyshevt, sp.chebyshevu)

#: A term further than this from those at hand is reached by squaring.
_MAX_STEPS = 500


class Stepping(NamedTuple):
    """a(i) = signature[0]·a(i − 1) + signature[1]·a(i − 2) + …, after ``initial`` values from index ``start`` on."""

    signature: tuple[sp.Expr, ...]
    initial: tuple[sp.Expr, ...]
    start: int

    def defects(self) -> list[sp.Expr]:
        """By how much each spare initial value breaks the recurrence."""
        found = []
        for place in range(len(self.signature), len(self.initial)):
            terms = [c * self.initial[place - lag] for lag, c in enumerate(self.signature, 1)]
            found.append(self.initial[place] - sp.Add(*terms))
        return found


@lru_cache(maxsize=256)
def rule_and_index(term: sp.Expr) -> tuple[Stepping, sp.Expr]:
    """The definition and the index of a term of one of the ``SEQUENCES``.

    They are written out here, apart from the reader's table, so that a fault in either one shows.
    """
    if isinstance(term, CFiniteTerm):
        return Stepping(term.signature, term.initial, term.start), term.index
    index, *rest = term.args
    x = rest[0] if rest else sp.S.One
    signature, initial = {
        sp.fibonacci: ((x, 1), (0, 1)),
        sp.lucas: ((1, 1), (2, 1)),
        sp.tribonacci: ((x**2, x, 1), (0, 1, x**2)),
        sp.chebyshevt: ((2 * x, -1), (1, x)),
        sp.chebyshevu: ((2 * x, -1), (1, 2 * x)),
    }[term.func]
    return Stepping(sp.Tuple(*signature).args, sp.Tuple(*initial).args, 0), index


class Stepper:
    """The terms that follow ``initial``, in any kind of number; ``tidy`` keeps each new one small.

    Each product takes ``cost`` from the budget.
    """

    def __init__(
        self, signature: Sequence[Any], initial: Sequence[Any], tidy: Callable[[Any], Any], budget: Budget, cost: int
    ) -> None:
        self._order = len(signature)
        self._lags = [(lag, c) for lag, c in enumerate(signature, 1) if c != 0]
        self._terms = list(initial)
        self._tidy = tidy
        self._budget = budget
        self._cost = cost
        self._zero = initial[0] * 0

    def term(self, offset: int) -> Any:
        """The term ``offset`` ≥ 0 places after the first."""
        missing = offset + 1 - len(self._terms)
        if missing > _MAX_STEPS + 20 * self._order:
            return self._leap(missing + self._order - 1)
        self._budget.spend(self._cost * max(missing, 0) * (len(self._lags) + 1))
        for _ in range(missing):
            products = [c * self._terms[-lag] for lag, c in self._lags]
            self._terms.append(self._tidy(sum(products, self._zero)))
        return self._terms[offset]

    def _leap(self, steps: int) -> Any:
        """The term ``steps`` places into the last window, from t^steps modulo the characteristic polynomial."""
        self._budget.spend(2 * self._cost * self._order**2 * steps.bit_length())
        remainder: list[Any] = [1]
        for bit in map(int, f"{steps:b}"):
            square = [self._zero] * (2 * len(remainder) - 1 + bit)
            for i, a in enumerate(remainder):
                for k, b in enumerate(remainder):
                    square[i + k + bit] += a * b
            while len(square) > self._order:
                top = square.pop()
                for lag, c in self._lags:
                    square[-lag] += top * c
            remainder = [self._tidy(c) for c in square]
        products = [c * term for c, term in zip(remainder, self._terms[-self._order :], strict=False)]
        return self._tidy(sum(products, self._zero))
