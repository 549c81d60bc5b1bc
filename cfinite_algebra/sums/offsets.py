"""Where each window of an answer may start, so that the answer evaluates wherever the sum does.

``tribonacci(-1)`` raises, a late sequence has no term before its start, and x^(n−1) is infinite at
x = 0, n = 0. An index that the sum itself reaches is always safe; so is any index that stays at or
above the sequence's least one while the sum is not reversed.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import sympy as sp

from ..algebra.polynomial import Polynomial
from ..windows import indices
from ..windows.reader import Use
from ..windows.ring import Ring
from ..windows.span import Span
from ..windows.variables import Window


@dataclass(frozen=True)
class Offsets:
    #: The shift at which the sum meets each window: where a search for short forms should look.
    natural: Mapping[Window, int]
    _floors: Mapping[Window, int]

    @classmethod
    def of(cls, reached: Iterable[tuple[Use, Span]]) -> Offsets:
        """The offsets for a sum that runs through these terms, each over its range."""
        natural: dict[Window, int] = {}
        floors: dict[Window, int] = {}
        for use, span in reached:
            for window, shift in _at_ends(use, span):
                natural[window] = min(shift, natural.get(window, shift))
                if (least := window.sequence.least) is not None:
                    smallest = _smallest(window.form, span)
                    floor = shift if smallest is None else min(shift, least - smallest)
                    floors[window] = min(floor, floors.get(window, floor))
        return cls(natural, floors)

    def floor(self, window: Window) -> int | None:
        """The least shift that an answer may use, or None if any will do."""
        return self._floors.get(window, window.sequence.least)

    def plain(self, ring: Ring, value: Polynomial) -> Polynomial:
        """``value`` with each window at shift 0, or at its floor if that is higher."""
        floors = {window: floor for window in ring.variables.windows(value) if (floor := self.floor(window) or 0) > 0}
        return ring.rebased(value, floors)


def _at_ends(use: Use, span: Span) -> Iterator[tuple[Window, int]]:
    """The windows that a term gives at the ends of ``span``, each with the shift at which the sum meets it."""
    stride = int(indices.slope(use.place, span.variable) or 0)
    for end in (span.lower, span.upper + 1):
        if not end.is_infinite:
            form, shift = indices.split(indices.at(use.place, span.variable, end))
            if form != 0:
                yield Window(use.sequence, form), shift + max(0, -stride)


def _smallest(form: sp.Expr, span: Span) -> int | None:
    """A lower bound, at most 0, for ``form`` while the sum runs forwards; None if there is none."""
    if form.is_nonnegative:
        return 0
    if span.is_infinite or not span.lower.is_Integer:  # m..n is as likely to be reversed as not
        return None
    length, constant = indices.split(span.upper - span.lower)
    ratio = sp.cancel(form / length) if length != 0 else sp.S.Zero
    if not (ratio.is_Rational and ratio > 0):
        return None
    empty = int(constant < 0)  # in 0..n−1 the empty sum is an everyday case
    return min(0, int(-ratio * (constant + empty) // 1))
