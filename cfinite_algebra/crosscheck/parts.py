"""Sums of parts p(j)·θʲ, known only by their θ and the degrees of their p, and how such sums combine."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable

import sympy as sp

from .outcomes import UnknownTail

#: A product of powers base^(exponent·variable), as the set of ((the base's label, variable), exponent).
RootProduct = frozenset[tuple[tuple[Hashable, sp.Symbol], int]]
#: The degree of the polynomial beside each product.
Parts = dict[RootProduct, int]

MAX_ORDER = 100
NO_ROOT: RootProduct = frozenset()


def collect_powers(powers: Iterable[tuple[tuple[Hashable, sp.Symbol], int]]) -> RootProduct:
    """A label that is a number is a root of unity of that order."""
    exponents: Counter[tuple[Hashable, sp.Symbol]] = Counter()
    for key, exponent in powers:
        exponents[key] += exponent
        if isinstance(key[0], int):
            exponents[key] %= key[0]
    return frozenset(power for power in exponents.items() if power[1])


def raise_product(product: RootProduct, power: int) -> RootProduct:
    return collect_powers((key, exponent * power) for key, exponent in product)


def at_form(product: RootProduct, variable: sp.Symbol, slopes: dict[sp.Symbol, int]) -> RootProduct:
    """``product`` with a linear form, given by its ``slopes``, in place of ``variable``."""
    powers = []
    for (label, own), exponent in product:
        for outer, slope in slopes.items() if own == variable else [(own, 1)]:
            powers.append(((label, outer), exponent * slope))
    return collect_powers(powers)


def parts_of_sum(terms: Iterable[Parts]) -> Parts:
    """The parts of a sum of ``terms``."""
    found: Parts = {}
    for parts in terms:
        for product, degree in parts.items():
            found[product] = max(degree, found.get(product, 0))
        if len(found) + sum(found.values()) > MAX_ORDER:
            raise UnknownTail("there are too many terms to add, and their recurrence is too long")
    return found


def parts_of_product(factors: Iterable[Parts]) -> Parts:
    """The parts of a product of ``factors``."""
    found: Parts = {NO_ROOT: 0}
    for parts in factors:
        terms = []
        for left, degree in found.items():
            terms += [{collect_powers([*left, *right]): degree + more} for right, more in parts.items()]
        found = parts_of_sum(terms)
    return found
