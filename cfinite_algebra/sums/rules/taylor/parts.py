"""A weighted C-finite term as a sum of parts A(r)·rᵏ·g(k), over classes of roots r and basic weights g."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from math import factorial
from typing import NamedTuple

import sympy as sp

from ....algebra.matrices import Vector, dot
from ....algebra.recurrence import Recurrence
from ....algebra.scalars import ONE, ZERO, Scalar, power
from ....algebra.univariate import (
    T,
    Univariate,
    factor,
    inverse_modulo,
    padded_coefficients,
    power_sums,
    product,
    scalar_multiple,
    univariate,
)
from ....budget import require_number
from .weights import Progression, Weight

#: The polynomial of the root 1.
UNIT_ROOT = univariate([-1, 1])


class Family(Enum):
    """What Σ rᵏ·g(k) comes to."""

    #: g(k) = 1/(ak + b)!, which is 0 where ak + b < 0.
    EXPONENTIAL = auto()
    #: g(k) = 1/(ak + b).
    LOGARITHMIC = auto()
    #: g(k) = k^b.
    GEOMETRIC = auto()


class BasicWeight(NamedTuple):
    """The g of a ``family``, with a and b from ``form``."""

    family: Family
    form: Progression

    def at(self, place: sp.Expr) -> sp.Expr:
        if self.family is Family.GEOMETRIC:
            return place**self.form.shift
        return 1 / (sp.factorial(self.form.at(place)) if self.family is Family.EXPONENTIAL else self.form.at(place))

    def value(self, place: int) -> Scalar:
        """g at an integer that is not a pole."""
        argument = self.form.stride * place + self.form.shift
        if self.family is Family.GEOMETRIC:
            return power(ONE * place, self.form.shift)
        if self.family is Family.LOGARITHMIC:
            return ONE / argument
        require_number(argument * len(str(argument)), "a factorial")
        return ONE / factorial(argument) if argument >= 0 else ZERO

    @property
    def start(self) -> int:
        """Where the Taylor series starts: at the first k with ak + b ≥ 0, or ≥ 1 for the logarithm."""
        return -((self.form.shift - int(self.family is Family.LOGARITHMIC)) // self.form.stride)


@dataclass(frozen=True, eq=False)
class Mode:
    """Σ_r Σ_h amplitudes[h](r)·kʰ·rᵏ over the roots r of a squarefree ``polynomial``."""

    polynomial: Univariate
    amplitudes: tuple[Univariate, ...]


@dataclass(frozen=True, eq=False)
class SeriesPart:
    """Σ_r amplitude(r)·rᵏ·weight(k) over the roots r of a squarefree ``polynomial``."""

    polynomial: Univariate
    amplitude: Univariate
    weight: BasicWeight

    @property
    def is_harmonic(self) -> bool:
        """Whether it is a multiple of 1/(ak + b), and so diverges by itself."""
        return self.weight.family is Family.LOGARITHMIC and self.polynomial == UNIT_ROOT

    def terms(self, first: int, count: int) -> Vector:
        """Its values at k = first, first + 1, …."""
        recurrence = Recurrence(self.polynomial)
        order = recurrence.order
        shifted = padded_coefficients(self.amplitude * recurrence.remainder(first) % self.polynomial, order)
        traces = power_sums(self.polynomial, 2 * order - 1)
        window = [dot(shifted, traces[t:]) for t in range(order)]
        return [value * self.weight.value(first + t) for t, value in enumerate(recurrence.extend(window, count))]


def modes_of(minimal: Univariate, window: Vector) -> list[Mode]:
    """Binet's formula for the solution of ``minimal`` that starts with ``window``. The root 1 is a mode by itself."""
    order = minimal.degree()
    numerator = univariate((minimal * univariate(reversed(window))).coeffs()[order:])
    modes = []
    for whole, multiplicity in factor(minimal) if order else ():
        pieces = [whole] if whole.degree() == 1 or whole(ONE) else [UNIT_ROOT, whole // UNIT_ROOT]
        modes += [Mode(p, _amplitudes(numerator, minimal, p, multiplicity)) for p in pieces]
    return modes


def _amplitudes(numerator: Univariate, minimal: Univariate, p: Univariate, multiplicity: int) -> tuple[Univariate, ...]:
    """The residue of tᵏ·numerator/minimal at a root r of ``p``, by powers of k, without its factor rᵏ.

    With parameters and repeated roots, this measured far quicker than inverting M₀.
    """
    top = _around_root(numerator, p, multiplicity)
    leading, *bottom = _around_root(minimal, p, 2 * multiplicity)[multiplicity:]
    inverse = inverse_modulo(leading, p)
    laurent: list[Univariate] = []
    for coefficient in top:
        for earlier, later in zip(reversed(laurent), bottom, strict=False):
            coefficient -= earlier * later
        laurent.append(coefficient % p * inverse % p)
    amplitudes = [univariate([])] * multiplicity
    recurrence, binomial = Recurrence(p), univariate([1])
    for i, coefficient in enumerate(reversed(laurent)):  # it goes with binomial(k, i)·r^(k − i)
        term = coefficient * recurrence.remainder(-i) % p
        amplitudes = [amplitude + scalar_multiple(term, binomial[h]) for h, amplitude in enumerate(amplitudes)]
        binomial = scalar_multiple(binomial * univariate([-i, 1]), ONE / (i + 1))
    return tuple(amplitudes)


def _around_root(polynomial: Univariate, p: Univariate, count: int) -> list[Univariate]:
    """The first Taylor coefficients of ``polynomial`` at a root of ``p``."""
    found = []
    for i in range(1, count + 1):
        found.append(polynomial % p)
        polynomial = scalar_multiple(polynomial.derivative(), ONE / i)
    return found


def parts_of(mode: Mode, weight: Weight) -> list[SeriesPart]:
    """``mode`` times ``weight``, which is a factorial alone or has none."""
    amplitudes: dict[BasicWeight, Univariate] = {}
    for h, amplitude in enumerate(mode.amplitudes):
        for basic, coefficient in in_basic_weights(T**h, weight):
            amplitudes[basic] = amplitudes.get(basic, univariate([])) + scalar_multiple(amplitude, coefficient)
    return [SeriesPart(mode.polynomial, a, basic) for basic, a in amplitudes.items() if a.degree() >= 0]


def in_basic_weights(numerator: Univariate, weight: Weight) -> Iterator[tuple[BasicWeight, Scalar]]:
    """numerator(k)·weight(k) as a combination of basic weights."""
    return _by_factorials(numerator, weight.factorial) if weight.factorial else _by_fractions(numerator, weight)


def _by_factorials(numerator: Univariate, form: Progression) -> Iterator[tuple[BasicWeight, Scalar]]:
    """numerator(k)/m! as a combination of 1/m!, 1/(m − 1)!, …, where m is ``form``."""
    stride, shift = form
    while numerator.degree() >= 0:
        numerator, rest = divmod(numerator, univariate([shift, stride]))
        yield BasicWeight(Family.EXPONENTIAL, Progression(stride, shift)), rest[0]
        shift -= 1


def _by_fractions(numerator: Univariate, weight: Weight) -> Iterator[tuple[BasicWeight, Scalar]]:
    """numerator(k)·weight(k) in partial fractions."""
    factors = sorted(weight.factors)
    denominator = product(univariate([shift, stride]) for stride, shift in factors)
    for exponent, coefficient in enumerate((numerator // denominator).coeffs()):
        yield BasicWeight(Family.GEOMETRIC, Progression(1, exponent)), coefficient
    slope = denominator.derivative()
    for form in factors:
        pole = -ONE * form.shift / form.stride
        yield BasicWeight(Family.LOGARITHMIC, form), numerator(pole) * form.stride / slope(pole)
