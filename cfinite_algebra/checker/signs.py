"""The signs that a formula can take on a region, at the points where it has a value: :doc:`/proofs/certificate`."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from functools import reduce
from math import ceil, floor, inf

from flint import fmpq

from ..budget import once_per_call
from .balls import enclosure, has_real_root, sign_of_real
from .breakpoints import NoRecurrence
from .generalisation import without_exponentials
from .indices import IndexForm, Ratio
from .inequalities import Region, highest, is_possible
from .nodes import ONE, Node, is_division, ranges
from .reading import as_polynomial
from .rewriting import at, clear_denominators, factors, recentre
from .thresholds import deciding_places
from .values import Extension, Valuation, indeterminates

#: Some of −1, 0 and 1. For a formula that need not be real, it only tells whether 0 is among the values.
Signs = frozenset[int]
_ANY, _NOT_ZERO, _POSITIVE = frozenset([-1, 0, 1]), frozenset([-1, 1]), frozenset([1])


@once_per_call
def possible_signs(formula: Node, region: Region, extension: Extension | None) -> Signs:
    """A set that holds each sign of ``formula`` on ``region``."""
    signs = _POSITIVE
    for factor, count in factors(formula).items():
        own = _of_factor(factor, region, extension)
        signs = product_of_signs(signs, own if count % 2 else frozenset(map(abs, own)))
    return signs


def product_of_signs(first: Signs, second: Signs) -> Signs:
    return frozenset(a * b for a in first for b in second)


def sum_of_signs(first: Signs, second: Signs) -> Signs:
    """For real numbers."""
    return _ANY if {-1, 1} <= first | second else frozenset(a or b for a in first for b in second)


def _of_factor(factor: Node, region: Region, extension: Extension | None) -> Signs:
    if factor is ONE:
        return _POSITIVE
    if factor.operator == "power" or is_division(factor):
        base = possible_signs(factor.arguments[0], region, extension) - ({0} if is_division(factor) else set())
        return base if is_division(factor) and factor.arguments[1] % 2 else base | _POSITIVE
    if factor.operator == "product" and None not in factor.arguments:
        variable, lower, upper, term = factor.arguments
        regions = [region + bounds for _, bounds in ranges(variable, lower, upper) if is_possible(region + bounds)]
        return _POSITIVE.union(*(possible_signs(term, inner, extension) for inner in regions))
    if indeterminates(factor, extension):
        ball = enclosure(factor, extension)
        return _NOT_ZERO if ball is not None and abs(ball) > 0 else _ANY
    if not factor.symbols:
        return _of_value(factor, {}, Valuation(factor, extension))
    signs = _ANY
    if (form := as_polynomial(factor)) is not None:
        whole = form * form.denominator
        tests = {-1: (-whole - 1,), 0: (whole, -whole), 1: (whole - 1,)}
        signs = frozenset(sign for sign, bounds in tests.items() if is_possible(region + bounds))
    if 0 in signs and factor.operator in ("+", "sum") and has_real_root(extension):
        signs &= _of_terms(factor, region, extension)
    if 0 in signs:
        with suppress(NoRecurrence):
            cases = without_exponentials(factor, region)
            signs &= frozenset().union(*(signs_of_sequence(case, inner, extension) for case, inner in cases))
    return signs


def _of_terms(total: Node, region: Region, extension: Extension | None) -> Signs:
    """The signs of a sum of real numbers, if those of its terms are plain to see."""
    if total.operator == "+":
        return reduce(sum_of_signs, (_by_form(term, region, extension) for term in total.parts))
    variable, lower, upper, term = total.arguments
    if lower is None or upper is None or is_possible((*region, lower - upper - 2)):
        return _ANY
    signs = possible_signs(term, region + ranges(variable, lower, upper)[0][1], extension)
    return sum_of_signs(signs, signs) | ({0} if is_possible((*region, lower - upper - 1)) else set())


def _by_form(term: Node, region: Region, extension: Extension | None) -> Signs:
    """The signs of a number or a sum; of a square, without a look at its base; and any for the rest."""
    signs = _POSITIVE
    for factor, count in factors(term).items():
        is_plain = not factor.symbols or factor.operator == "sum"
        own = _of_factor(factor, region, extension) if is_plain else _ANY
        signs = product_of_signs(signs, own if count % 2 else frozenset(map(abs, own)))
    return signs


def _of_value(formula: Node, point: Mapping[str, int], valuation: Valuation) -> Signs:
    value = valuation.value(formula, point)
    is_real = isinstance(value, fmpq) or (valuation.in_root(value) is not None and has_real_root(valuation.extension))
    return frozenset([sign_of_real(value, valuation)]) if is_real else _NOT_ZERO


def signs_of_sequence(formula: Node, region: Region, extension: Extension | None, modulus: int = 1) -> Signs:
    """For numbers in one index, on the classes of ``modulus``. A range without a lower end is also taken backwards."""
    if not formula.symbols:
        return possible_signs(formula, region, extension)
    symbol = formula.symbols[0]
    centred, place = recentre(formula, symbol)
    least, most = -highest(region, -place), highest(region, place)
    if centred.symbols != (symbol,) or least > most:
        return _ANY
    quotient, valuation = clear_denominators(centred, ()), Valuation(centred, extension)
    signs = _between(quotient.top, symbol, (least, most), valuation, modulus)
    if quotient.divisors:
        signs = product_of_signs(signs, _between(quotient.bottom, symbol, (least, most), valuation, modulus) - {0})
    return signs


def _between(
    formula: Node, symbol: str, ends: tuple[float | Ratio, float | Ratio], valuation: Valuation, modulus: int
) -> Signs:
    """The signs of a formula in one symbol, without divisors, between two ``ends`` that may be infinite."""
    least, most = ends
    if least == -inf:
        mirrored = at(formula, {symbol: -IndexForm.of(symbol)})
        if most != inf:
            return _between(mirrored, symbol, (-most, inf), valuation, modulus)
        ahead, behind = (_between(own, symbol, (0, inf), valuation, modulus) for own in (formula, mirrored))
        return ahead | behind
    places = deciding_places(formula, symbol, ceil(least), valuation, modulus)
    if most != inf:
        beyond = floor(most) + 1
        places = range(ceil(least), beyond if places is None else min(places.stop, beyond))
    if places is None:
        return _ANY
    signs: Signs = frozenset()
    for place in places:
        signs |= _of_value(formula, {symbol: place}, valuation)
        if signs == _ANY:
            break
    return signs
