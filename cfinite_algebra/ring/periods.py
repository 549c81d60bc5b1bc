"""How a part of a summand repeats, by a period or by a constant step in each period: :doc:`/proofs/summands`."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from math import factorial, gcd, lcm, prod
from typing import NamedTuple

import sympy as sp
from flint import fmpq
from sympy.logic.boolalg import BooleanFunction

from ..algebra.recurrence import Solution
from ..algebra.scalars import Scalar, is_rational
from ..budget import charge, require
from ..domains import indices
from ..expressions.binding import depends_on, index_of
from ..expressions.term import CFiniteTerm
from ..functions import SEQUENCES
from . import sources
from .ring import Ring

#: What is worked out from the values of its arguments alone.
_POINTWISE = (sp.Mul, sp.Pow, sp.Function, sp.Min, sp.Max, BooleanFunction, sp.Tuple, CFiniteTerm)


class NoPeriod(Exception):
    """None was found, which does not show that there is none."""


class Period(NamedTuple):
    """A shift by ``length`` changes nothing, or adds a known ``step``, while all ``bounds`` are at least 0."""

    length: int = 1
    bounds: tuple[sp.Expr, ...] = ()
    step: sp.Expr = sp.S.Zero


def common(periods: Iterable[Period]) -> Period:
    """The period of a sum."""
    parts = list(periods)
    length = lcm(*(part.length for part in parts))
    require("order", length, "the period")
    bounds = tuple(bound for part in parts for bound in part.bounds)
    return Period(length, bounds, sp.Add(*(part.step * (length // part.length) for part in parts)))


@dataclass(frozen=True)
class Periods:
    """Periods in one integer ``variable``. Each method raises ``NoPeriod`` where it finds none."""

    variable: sp.Symbol
    integers: Collection[sp.Symbol]
    ring: Ring = field(default_factory=Ring)

    def _varies(self, expr: sp.Basic) -> bool:
        return depends_on(expr, [self.variable])

    def of(self, expr: sp.Basic) -> Period:
        """A period of ``expr`` itself."""
        charge(40, "looking for a period")
        if not self._varies(expr):
            return Period()
        if isinstance(expr, sp.Mod) and expr.args[1].is_Rational:
            return self._of_turns(expr.args[0] / expr.args[1])
        if isinstance(expr, sp.frac):
            return self._of_turns(expr.args[0])
        if isinstance(expr, (sp.sin, sp.cos)) and expr.has(sp.pi):
            return self._of_turns(sp.expand_mul(expr.args[0] / (2 * sp.pi), deep=False))
        if isinstance(expr, sp.exp) and expr.has(sp.pi):
            return self._of_turns(sp.expand_mul(expr.exp / (2 * sp.pi * sp.I), deep=False))
        if expr.is_Pow and expr.base in (-1, sp.I, -sp.I):
            return self._of_turns(expr.exp / (2 if expr.base == -1 else 4))
        if expr.is_Add or expr.is_Relational:
            period = self.of_steps(expr if expr.is_Add else expr.lhs - expr.rhs)
            if period.step != 0:
                raise NoPeriod
            return period
        if not isinstance(expr, _POINTWISE):
            raise NoPeriod
        return common(map(self.of, expr.args))

    def _of_turns(self, turns: sp.Expr) -> Period:
        """A period over which ``turns`` changes by an integer."""
        return common(self.modulo(term, 1) for term in sp.Add.make_args(turns) if self._varies(term))

    def of_steps(self, expr: sp.Expr) -> Period:
        """A period over which ``expr`` grows by a constant step, as floor(i/2) does by 1 in 2."""
        slope = indices.slope(expr, self.variable)
        if slope is not None:
            return Period(step=slope)
        if expr.is_Add:
            return common(map(self.of_steps, expr.args))
        constant, rest = expr.as_independent(self.variable, as_Add=False)
        if constant != 1:
            period = self.of_steps(rest)
            return period._replace(step=constant * period.step)
        if isinstance(expr, (sp.floor, sp.ceiling)):
            period = self.of_steps(expr.args[0])
            if period.step.is_Rational:
                return common([period, Period(period.length * period.step.q)])
        return self.of(expr)

    def modulo(self, expr: sp.Expr, modulus: int) -> Period:
        """A period over which the rational number ``expr`` changes by a multiple of ``modulus``."""
        charge(40, "looking for a period")
        if expr.is_Add:
            return common(self.modulo(term, modulus) for term in expr.args)
        if expr == self.variable:
            return common([Period(modulus)])
        if expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer and expr.exp > 0):
            finer = modulus * self._denominator(expr)
            return common(self.modulo(factor, finer) for factor in (expr.args if expr.is_Mul else [expr.base]))
        if isinstance(expr, sp.binomial) and expr.args[1].is_Integer and expr.args[1] >= 0:
            return self.modulo(expr.args[0], modulus * self._binomial_period_factor(expr, modulus))
        if (solution := self._solution(expr)) is not None:
            return self._of_term(solution, expr.exp if expr.is_Pow else index_of(expr), modulus)
        if isinstance(expr, (sp.floor, sp.ceiling)):
            return self.modulo(expr.args[0], modulus)
        return self.of(expr)

    def _binomial_period_factor(self, weight: sp.binomial, modulus: int) -> int:
        """A factor f such that ``weight`` = binomial(u, c) repeats modulo ``modulus`` when u does modulo f times that.

        For an integer u, it is the product of the highest powers up to c of the primes of the modulus.
        """
        count = int(weight.args[1])
        require("order", count, "the degree of a polynomial with a period")
        if not self._is_integer(weight.args[0]):
            return self._denominator(weight)
        return gcd(lcm(*range(1, count + 1)), modulus ** count.bit_length())

    def _denominator(self, expr: sp.Expr) -> int:
        """A positive integer that makes ``expr`` an integer, wherever the bounds of its period hold."""
        if expr.is_Rational:
            return int(expr.q)
        if expr.is_Add:
            return lcm(*map(self._denominator, expr.args))
        if expr.is_Mul:
            return prod(map(self._denominator, expr.args))
        if expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
            require("order", int(expr.exp), "the degree of a polynomial with a period")
            return int(self._denominator(expr.base) ** int(expr.exp))
        if isinstance(expr, sp.binomial) and expr.args[1].is_Integer and expr.args[1] >= 0:
            require("order", count := int(expr.args[1]), "the degree of a polynomial with a period")
            below = self._denominator(expr.args[0])
            return 1 if below == 1 else int(factorial(count) * below**count)
        if isinstance(expr, (sp.Mod, sp.frac)):
            return lcm(*map(self._denominator, expr.args))
        if (solution := self._solution(expr)) is not None:
            return _common_denominator(solution)
        if isinstance(expr, (sp.floor, sp.ceiling)) and self._denominator(expr.args[0]):
            return 1
        if indices.is_integral(expr, self.integers):
            return 1
        raise NoPeriod

    def _solution(self, expr: sp.Expr) -> Solution | None:
        """The sequence of which ``expr`` is a term, if it has an integer recurrence and rational values."""
        if expr.is_Pow and expr.base.is_Integer:
            solution = self.ring.sequences.exponential(expr.base).solution
        elif isinstance(expr, (CFiniteTerm, *SEQUENCES)):
            solution = sources.sequence_of_term(self.ring, expr).solution
        else:
            return None
        signature = solution.recurrence.signature
        if not all(map(is_rational, [*signature, *solution.initial])) or any(c.q != 1 for c in _fractions(signature)):
            raise NoPeriod
        return solution

    def _of_term(self, solution: Solution, index: sp.Expr, modulus: int) -> Period:
        """A period of the term at ``index`` modulo ``modulus``: one of the index, modulo the length of the cycle."""
        if not self._is_integer(index):
            raise NoPeriod
        first, length = _cycle(solution, modulus)
        is_two_sided = not solution.has_preperiod and solution.recurrence.signature[-1] in (1, -1)
        is_reached = is_two_sided or (index - first).is_nonnegative
        return common([self.modulo(index, length), Period(bounds=() if is_reached else (index - first,))])

    def _is_integer(self, expr: sp.Expr) -> bool:
        return indices.is_integral(expr, self.integers) or self._denominator(expr) == 1


def _fractions(values: Iterable[Scalar]) -> list[fmpq]:
    return [value for value in values if isinstance(value, fmpq)]


def _common_denominator(solution: Solution) -> int:
    return lcm(*(int(value.q) for value in _fractions(solution.initial)))


def _cycle(solution: Solution, modulus: int) -> tuple[int, int]:
    """The index from which the terms repeat modulo ``modulus``, and after how many."""
    scale, order = _common_denominator(solution), solution.recurrence.order
    weights = [int(c.p) for c in reversed(_fractions(solution.recurrence.signature))]
    values = _fractions(solution.two_sided_terms(solution.valid_from, order))
    window = tuple(int((scale * value).p) % (scale * modulus) for value in values)
    seen: dict[tuple[int, ...], int] = {}
    sought = f"the period of a sequence modulo {modulus}" if modulus < 10**9 else "the period"
    while window not in seen:
        require("order", len(seen), f"a lower bound for {sought}")
        charge(3 + order / 4, "looking for a period")
        seen[window] = len(seen)
        following = sum(weight * value for weight, value in zip(weights, window, strict=True))
        window = (*window, following % (scale * modulus))[1:]
    return solution.valid_from + seen[window], len(seen) - seen[window]
