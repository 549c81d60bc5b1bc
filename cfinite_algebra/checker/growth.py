"""How sequences of numbers behave at infinity. Recurrences are found exactly; their roots are enclosed in balls."""

from __future__ import annotations

from collections.abc import Sequence
from math import ceil, lcm
from typing import NamedTuple, cast

from flint import acb, acb_poly, arb, fmpq, fmpq_poly, fmpz_poly

from .balls import nearest_root, precision, roots_of
from .meter import STEP, spend
from .nodes import Node
from .order_bounds import order_bound
from .values import Valuation, Value


class _LargestRoot(NamedTuple):
    """The one root of the largest modulus, which is a root of ``factor``."""

    modulus: arb
    factor: fmpz_poly
    multiplicity: int


def roots_are_inside(coefficients: Sequence[Value], valuation: Valuation, radius: arb | None = None) -> bool | None:
    """Whether all roots are surely within ``radius``, or 1, by the Schur-Cohn test. None unless all is numeric."""
    quotients = [quotient for value in coefficients if (quotient := valuation.in_root(value)) is not None]
    is_rational = all(isinstance(value, fmpq) for value in coefficients)
    extension = None if is_rational else valuation.extension
    if len(quotients) < len(coefficients) or (extension and extension.near is None):
        return None
    bits = max(c.height_bits() for quotient in quotients for part in quotient for c in part.coeffs())
    extra = extension.minimal if extension else fmpz_poly([1])
    with precision(
        len(coefficients) + extra.degree(), bits + extra.height_bits(), len(quotients) ** 2 + extra.degree() ** 3
    ):
        root = nearest_root(extension.minimal, extension.near) if extension and extension.near else acb(0)
        scale = arb(1) if radius is None else radius
        p = [acb_poly(top)(root) / acb_poly(bottom)(root) * scale**i for i, (top, bottom) in enumerate(quotients)]
        while len(p) > 1:
            p = [c / p[-1] for c in p]
            if not abs(p[0]) < 1:
                return False
            p = [a - p[0] * b.conjugate() for a, b in zip(p[1:], p[-2::-1], strict=True)]
    return True


def shortest_recurrence(values: Sequence[Value], field: Valuation) -> list[Value]:
    """The monic minimal polynomial, lowest coefficient first, of a sequence whose order is at most half its length."""
    current: list[Value] = [fmpq(1)]
    previous, length = current, 0
    for count in range(len(values)):  # Berlekamp-Massey; ``previous`` is kept shifted, and divided by its miss
        previous = [fmpq(0), *previous]
        miss = field.sum([field.product(c, values[count - lag]) for lag, c in enumerate(current[: length + 1])])
        if field.is_zero(miss):
            continue
        size = max(len(current), len(previous))
        own, other = ([*row, *[fmpq(0)] * (size - len(row))] for row in (current, previous))
        if 2 * length <= count:
            inverse = field.power(miss, -1)
            previous, length = [field.product(c, inverse) for c in current], count + 1 - length
        current = [field.sum([a, field.product(fmpq(-1), miss, b)]) for a, b in zip(own, other, strict=True)]
    return [*current, *[fmpq(0)] * length][length::-1]


def _dominant(values: Sequence[Value], valuation: Valuation) -> _LargestRoot | None:
    """That of a sequence of rational numbers, if it has one."""
    numbers = [value for value in values if isinstance(value, fmpq)]
    if len(numbers) < len(values):
        return None
    minimal = fmpq_poly(cast("list[fmpq]", shortest_recurrence(numbers, valuation))).numer()
    if minimal.degree() < 1 or not minimal[0]:
        return None
    with precision(minimal.degree(), minimal.height_bits(), minimal.degree() ** 3):
        roots = [(root, p, count) for p, count in minimal.factor()[1] for root in roots_of(p)]
        roots.sort(key=lambda entry: -abs(entry[0]).mid())
        (largest, factor, multiplicity), *others = roots
        if not all(abs(root) < abs(largest) for root, _, _ in others):
            return None
        return _LargestRoot(abs(largest), factor, multiplicity)


def residue_classes(formulas: Sequence[Node], symbol: str, modulus: int = 1) -> tuple[int, int, int]:
    """A start, a stride and an order: from there on, each class of each formula obeys a recurrence of that order."""
    bounds = [order_bound(formula, symbol) for formula in formulas]
    stride = lcm(2, modulus, *(found.period(symbol) for found in bounds))  # even, so that the roots r and −r become one
    order = max(found.order for found in bounds)
    places = [point.solved_for(symbol) for found in bounds for point in found.breakpoints]
    spend(STEP * stride * (1 + order))
    return max((ceil(place.form.constant + place.slack) + 1 for place in places), default=0), stride, order


def sample_values(formula: Node, symbol: str, first: int, stride: int, count: int, valuation: Valuation) -> list[Value]:
    spend(STEP // 8 * count)
    return [valuation.value(formula, {symbol: first + stride * t}) for t in range(count)]


def is_negligible(top: Node, bottom: Node, symbol: str, valuation: Valuation) -> bool:
    """Whether top/bottom is shown to tend to 0. Neither has a divisor, or any other symbol."""
    start, stride, order = residue_classes([top, bottom], symbol)
    for first in range(start, start + stride):
        dominant = _dominant(sample_values(bottom, symbol, first, stride, 2 * order, valuation), valuation)
        if dominant is None:
            return False
        slower = list(map(fmpq, (dominant.factor ** (dominant.multiplicity - 1)).coeffs()))
        values = sample_values(top, symbol, first, stride, 2 * order + len(slower), valuation)
        rest = [valuation.sum(map(valuation.product, slower, values[t:])) for t in range(2 * order)]
        if not roots_are_inside(shortest_recurrence(rest, valuation), valuation, dominant.modulus):
            return False
    return True
