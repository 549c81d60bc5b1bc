"""The rule of a recurrence with its first values: whether a formula is 0 at all integers.

With the other symbols fixed, the formula obeys a recurrence of a bounded order in one symbol, between any two
of its breakpoints. So it vanishes if it does at that many places on either side of each breakpoint.
Those instances have one symbol less. Proof: :doc:`/proofs/certificate`.
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from math import ceil, floor

from ..budget import portion
from ..errors import LimitError
from .breakpoints import NoRecurrence
from .indices import IndexForm
from .inequalities import Region, is_possible
from .meter import STEP, spend
from .nodes import ZERO, Node, descendants
from .order_bounds import RecurrenceBound, order_bound
from .rewriting import at, clear_denominators
from .values import Extension, Valuation
from .windows import is_in_windows, nonzero_point

#: A formula can be too long once it is expanded in windows, and yet be quick to evaluate. The rest is kept for that.
_SHARE_OF_WINDOWS = 0.8


def vanishes(formula: Node, nonzero: Iterable[Node], extension: Extension | None) -> bool:
    """Whether ``formula`` is 0 for general parameters, wherever it is defined and none of ``nonzero`` is 0.

    Those must include the bases and last coefficients that vary, and all that bases and definitions divide by.
    Raises ``NoRecurrence``, with the symbols that are left, if it has no recurrence in any of them.
    """
    with suppress(LimitError, ZeroDivisionError), portion(_SHARE_OF_WINDOWS):
        if (is_zero := _vanishes_in_windows(formula, (), extension)) is not None:
            return is_zero
    top = clear_denominators(at(formula, {}), {at(divisor, {}) for divisor in nonzero}).top
    return _is_zero(top, Valuation(formula, extension))


def _vanishes_in_windows(formula: Node, region: Region, extension: Extension | None) -> bool | None:
    """The quick way, for a formula in windows under some tests. None if it does not decide on ``region``."""
    if formula is ZERO or not is_possible(region):
        return True
    if formula.operator == "if":
        test, then, otherwise = formula.arguments
        first = _vanishes_in_windows(then, (*region, test), extension)
        return first and _vanishes_in_windows(otherwise, (*region, -test - 1), extension)
    if not is_in_windows(formula):
        return None
    if (point := nonzero_point(formula, extension)) is None:
        return True
    values = {symbol: IndexForm.of(value) for symbol, value in point.items()}
    at_point = tuple(bound.at(values) for bound in region)
    return False if all(bound.is_linear for bound in at_point) and is_possible(at_point) else None


def _is_zero(formula: Node, valuation: Valuation) -> bool:
    if not formula.symbols:
        return valuation.is_zero(valuation.value(formula, {}))
    symbol, found = _cheapest(formula)
    places = _places(symbol, found)
    if len(formula.symbols) == 1:
        valuation.forget()
        return all(valuation.is_zero(valuation.value(formula, {symbol: int(place.constant)})) for place in places)
    return all(_is_zero(clear_denominators(at(formula, {symbol: place}), None).top, valuation) for place in places)


def _cheapest(formula: Node) -> tuple[str, RecurrenceBound]:
    """The symbol that needs the fewest instances, among those with a recurrence."""
    bounds = {}
    definitions = [part.arguments[0] for part in descendants(formula) if part.operator in ("term", "power")]
    for symbol in formula.symbols:
        if not any(symbol in definition.symbols for definition in definitions):
            with suppress(NoRecurrence):
                bounds[symbol] = order_bound(formula, symbol)
    if not bounds:
        raise NoRecurrence(" or ".join(formula.symbols))
    return min(
        bounds.items(), key=lambda pair: pair[1].order * pair[1].period(pair[0]) * (1 + len(pair[1].breakpoints))
    )


def _places(symbol: str, found: RecurrenceBound) -> list[IndexForm]:
    """The values of ``symbol`` that decide, in terms of the other symbols."""
    reach = found.order * found.period(symbol)
    spend(STEP * reach)
    if not (reach and found.breakpoints):
        return list(map(IndexForm.of, range(reach)))
    steps: dict[IndexForm, set[int]] = {}
    for point in found.breakpoints:
        place = point.solved_for(symbol)
        offset = place.form.constant
        varying = place.form - offset
        first = ceil(offset - place.slack) - reach
        last = floor(offset + place.slack) + reach + (varying.denominator > 1)
        spend(STEP // 4 * (last - first))
        steps.setdefault(varying.floor(), set()).update(range(first, last + 1))
    return [origin + step for origin, near in steps.items() for step in sorted(near, key=abs)]
