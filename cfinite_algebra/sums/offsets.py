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
from ..domains import indices
from ..domains.indices import SumRange
from ..ring.normal_form import TermUse
from ..ring.ring import Ring
from ..ring.variables import Window


class AnswerTerm(TermUse):
    """A term that a kind of sum brings in. The summand does not hold it, so it need not have a value where that has."""


@dataclass(frozen=True)
class Offsets:
    #: The shift at which the sum meets each window: where a search for short forms should look.
    natural: Mapping[Window, int]
    _floors: Mapping[Window, int]
    #: Bounds, each at least 0, on the indices at which the answer is used. They give the other windows a floor.
    bounds: tuple[sp.Expr, ...] = ()

    @classmethod
    def of(cls, reached: Iterable[tuple[TermUse, SumRange]], bounds: tuple[sp.Expr, ...] = ()) -> Offsets:
        """The offsets for a sum that runs through these terms, each over its range, and is stated under ``bounds``."""
        natural: dict[Window, int] = {}
        floors: dict[Window, int] = {}
        lengths = []
        for use, sum_range in reached:
            if (
                sum_range.lower.is_Integer
                and not sum_range.is_infinite
                and not _edges(indices.split(sum_range.terms)[0], bounds)
            ):
                lengths.append(sum_range.terms - 1)
            for window, shift in _at_ends(use, sum_range):
                natural[window] = min(shift, natural.get(window, shift))
                if (least := window.sequence.least) is not None:
                    smallest = _smallest(window.form, sum_range)
                    floor = shift if smallest is None else min(shift, least - smallest)
                    if isinstance(use, AnswerTerm) and (lowest := _lowest(window.form, bounds)) < 0:
                        floor = max(floor, least - lowest)
                    floors[window] = min(floor, floors.get(window, floor))
        return cls(natural, floors, tuple(dict.fromkeys([*bounds, *lengths])))

    def floor(self, window: Window) -> int | None:
        """The least shift that an answer may use, or None if any will do."""
        least = window.sequence.least
        if least is None or window in self._floors:
            return self._floors.get(window, least)
        return least - _lowest(window.form, self.bounds)

    def plain(self, ring: Ring, value: Polynomial) -> Polynomial:
        """``value`` with each window at shift 0, or at its floor if that is higher."""
        floors = {window: floor for window in ring.variables.windows(value) if (floor := self.floor(window) or 0) > 0}
        return ring.rebase(value, floors)


def _lowest(form: sp.Expr, bounds: Iterable[sp.Expr]) -> int:
    """The least value of ``form`` under the ``bounds`` if they give a negative one, and else 0."""
    return 0 if form.is_nonnegative else min(0, max(_edges(form, bounds), default=0))


def _edges(form: sp.Expr, bounds: Iterable[sp.Expr]) -> list[int]:
    """The least value of ``form`` under each of the ``bounds`` that is on a positive multiple of it."""
    content, primitive = form.primitive()
    edges = []
    for bound in bounds:
        other, constant = indices.split(bound)
        multiple, other_primitive = other.primitive()
        if other_primitive == primitive and other != 0:
            edges.append(-int(constant * content // multiple))
    return edges


def _at_ends(use: TermUse, sum_range: SumRange) -> Iterator[tuple[Window, int]]:
    """The windows that a term gives at the ends of ``sum_range``, each with the shift at which the sum meets it."""
    stride = int(indices.slope(use.place, sum_range.variable) or 0)
    for end in (sum_range.lower, sum_range.upper + 1):
        if not end.is_infinite:
            form, shift = indices.split(indices.at(use.place, sum_range.variable, end))
            if form != 0:
                yield Window(use.sequence, form), shift + max(0, -stride)


def _smallest(form: sp.Expr, sum_range: SumRange) -> int | None:
    """A lower bound, at most 0, for ``form`` while the sum runs forwards; None if there is none."""
    if form.is_nonnegative:
        return 0
    if sum_range.is_infinite or not sum_range.lower.is_Integer:  # m..n is as likely to be reversed as not
        return None
    length, constant = indices.split(sum_range.upper - sum_range.lower)
    ratio = sp.cancel(form / length) if length != 0 else sp.S.Zero
    if not (ratio.is_Rational and ratio > 0):
        return None
    empty = int(constant < 0)  # in 0..n−1 the empty sum is an everyday case
    return min(0, int(-ratio * (constant + empty) // 1))
