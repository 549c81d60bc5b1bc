"""Indices: polynomials in integer symbols, in floors of other indices, and in powers such as 2^n."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import lcm

from ..budget import require
from .fields import reject
from .meter import STEP, spend

Ratio = int | Fraction


@dataclass(frozen=True)
class Floor:
    """The floor of top/divisor. The top has integer coefficients, and the divisor is positive."""

    top: IndexForm
    divisor: int


@dataclass(frozen=True)
class Exponential:
    """A power of an integer above 1. Where its exponent is negative it counts as 0, and must not be evaluated."""

    base: int
    exponent: IndexForm

    def value(self, exponent: int) -> int:
        if exponent < 0:
            reject("a power in an index has a negative exponent")
        require("digits", exponent * self.base.bit_length(), "the length of an index")
        spend((exponent * self.base.bit_length() // 64) ** 2)
        return int(self.base**exponent)


#: A symbol, a floor, a power, or the number of a root, whose logarithm is a factor in an exponent.
Factor = str | Floor | Exponential | int
Factors = tuple[Factor, ...]


def symbols_of(factor: Factor) -> frozenset[str]:
    if isinstance(factor, Floor):
        return factor.top.symbols
    if isinstance(factor, Exponential):
        return factor.exponent.symbols
    return frozenset([factor] if isinstance(factor, str) else [])


class IndexForm:
    """A sum of products of factors, with rational coefficients. Those of a certificate's own indices are integers."""

    def __init__(self, terms: Iterable[tuple[Factors, Ratio]]) -> None:
        collected: dict[Factors, Ratio] = {}
        for factors, weight in terms:
            collected[factors] = collected.get(factors, 0) + weight
        self.terms = {factors: weight for factors, weight in collected.items() if weight}
        spend(STEP // 4 * (1 + len(collected)))

    @staticmethod
    def of(value: IndexForm | Ratio | str) -> IndexForm:
        """A number or a symbol as a form."""
        if isinstance(value, IndexForm):
            return value
        return IndexForm([((value,), 1)] if isinstance(value, str) else [((), value)])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, IndexForm) and self.terms == other.terms

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash(frozenset(self.terms.items()))

    def __repr__(self) -> str:
        spend(STEP * len(self.terms))
        return repr(sorted(f"{factors}{w.numerator:x}/{w.denominator:x}" for factors, w in self.terms.items()))

    def __add__(self, other: IndexForm | Ratio) -> IndexForm:
        added = other.terms.items() if isinstance(other, IndexForm) else [((), other)]
        return IndexForm([*self.terms.items(), *added])

    def __neg__(self) -> IndexForm:
        return self * -1

    def __sub__(self, other: IndexForm | Ratio) -> IndexForm:
        return self + -other

    def __mul__(self, other: IndexForm | Ratio) -> IndexForm:
        if not isinstance(other, IndexForm):
            spend(self._size * (1 + other.numerator.bit_length() // 64) * STEP // 8)
            return IndexForm([(factors, weight * other) for factors, weight in self.terms.items()])
        spend(self._size * other._size * STEP // 8)
        pairs = ((a + b, v * w) for a, v in self.terms.items() for b, w in other.terms.items())
        return IndexForm((tuple(sorted(factors, key=repr)), weight) for factors, weight in pairs)

    @cached_property
    def _size(self) -> int:
        return sum(1 + len(factors) + weight.numerator.bit_length() // 64 for factors, weight in self.terms.items())

    @cached_property
    def symbols(self) -> frozenset[str]:
        return frozenset(name for factors in self.terms for factor in factors for name in symbols_of(factor))

    @cached_property
    def exponentials(self) -> list[Exponential]:
        """The powers in it, those in floors and in exponents included."""
        found = []
        for factor in (factor for factors in self.terms for factor in factors):
            if isinstance(factor, Exponential):
                found += [factor, *factor.exponent.exponentials]
            elif isinstance(factor, Floor):
                found += factor.top.exponentials
        return found

    @property
    def constant(self) -> Ratio:
        return self.terms.get((), 0)

    @property
    def is_linear(self) -> bool:
        """Whether it is a combination of symbols and a number."""
        return all(len(factors) == 1 and isinstance(factors[0], str) for factors in self.terms if factors)

    @property
    def denominator(self) -> int:
        return lcm(*(weight.denominator for weight in self.terms.values()))

    def floor(self) -> IndexForm:
        """The greatest integer that is at most this."""
        varying = self - self.constant
        if varying.denominator == 1:
            return varying + self.constant // 1
        divisor = self.denominator
        top = IndexForm((factors, int(weight * divisor)) for factors, weight in self.terms.items())
        return IndexForm([((Floor(top, divisor),), 1)])

    def part_with(self, names: Collection[str]) -> IndexForm:
        """The terms that have one of these symbols as a factor."""
        return IndexForm(term for term in self.terms.items() if any(factor in names for factor in term[0]))

    def at(self, values: Mapping[str, IndexForm]) -> IndexForm:
        """This form with ``values`` in place of those symbols."""
        if self.symbols.isdisjoint(values):
            return self
        terms: list[tuple[Factors, Ratio]] = []
        for factors, weight in self.terms.items():
            changing = [factor for factor in factors if not symbols_of(factor).isdisjoint(values)]
            product = IndexForm([(tuple(factor for factor in factors if factor not in changing), weight)])
            for factor in changing:
                product *= _factor_at(factor, values)
            terms += product.terms.items()
        return IndexForm(terms)

    def map_monomials(self, change: Callable[[Factors], IndexForm]) -> IndexForm:
        """This form with ``change`` applied to each product of symbols and powers, also inside floors."""
        terms: list[tuple[Factors, Ratio]] = []
        for factors, weight in self.terms.items():
            product = change(tuple(factor for factor in factors if not isinstance(factor, Floor))) * weight
            for floor in (factor for factor in factors if isinstance(factor, Floor)):
                product *= (floor.top.map_monomials(change) * Fraction(1, floor.divisor)).floor()
            terms += product.terms.items()
        return IndexForm(terms)

    def value(self, point: Mapping[str, int]) -> int:
        """An index with integer coefficients, at integers."""
        total = 0
        for factors, weight in self.terms.items():
            product = int(weight)
            for factor in factors:
                product *= point[factor] if isinstance(factor, str) else _factor_value(factor, point)
            total += product
        spend(4 * len(self.terms) + (total.bit_length() // 64) ** 2)
        return total


def _factor_at(factor: Factor, values: Mapping[str, IndexForm]) -> IndexForm:
    if isinstance(factor, Floor):
        return (factor.top.at(values) * Fraction(1, factor.divisor)).floor()
    if not isinstance(factor, Exponential):
        return values[str(factor)]
    if (exponent := factor.exponent.at(values)).symbols:
        return IndexForm([((Exponential(factor.base, exponent),), 1)])
    return IndexForm.of(factor.value(int(exponent.constant)))


def _factor_value(factor: Factor, point: Mapping[str, int]) -> int:
    if isinstance(factor, Floor):
        return factor.top.value(point) // factor.divisor
    assert isinstance(factor, Exponential), "only the exponent of a mode holds a root"
    return factor.value(factor.exponent.value(point))


def new_symbol(word: str, count: int) -> str:
    """A name that no certificate can use, since it is not printable."""
    return f"{word}\N{NO-BREAK SPACE}{count}"
