"""Where the search for a short form looks for each window, and how low it may go."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from ..algebra.polynomial import Polynomial
from ..ring.ring import Ring
from ..ring.variables import RingSequence, Window
from ..sums.offsets import Offsets


@dataclass(frozen=True)
class Placement:
    ring: Ring
    offsets: Offsets
    #: For a sequence that was moved to its minimal recurrence, the one that the user declared.
    declared: Mapping[RingSequence, RingSequence]
    #: Whether the answer must hold for every solution of the recurrences, so that only they may be used.
    universal: bool

    def _as_declared(self, window: Window) -> Window:
        return Window(self.declared.get(window.sequence, window.sequence), window.form)

    def admissible(self, window: Window, shift: int) -> int:
        """``shift``, or the floor of the window if that is higher."""
        floor = self.offsets.floor(self._as_declared(window))
        return shift if floor is None else max(shift, floor)

    def admits(self, window: Window, shift: int) -> bool:
        return shift == self.admissible(window, shift)

    def at_lowest_shifts(self, value: Polynomial) -> Polynomial:
        """``value`` with each window as near to shift 0 as it may be."""
        shifts = {window: self.admissible(window, 0) for window in self.ring.variables.windows(value)}
        return self.ring.rebase(value, shifts)

    def centre(self, window: Window) -> int:
        """The shift near which the sum meets this window, or a multiple of it."""
        declared = self._as_declared(window)
        if declared in self.offsets.natural:
            return self.offsets.natural[declared]
        multiple, form = window.form.as_coeff_Mul()
        for other, shift in self.offsets.natural.items():
            other_multiple, other_form = other.form.as_coeff_Mul()
            if other_form == form and other.sequence.order == declared.sequence.order:
                middle = (2 * shift - other_multiple) / (2 * other_multiple)  # sums are symmetric half a step back
                return int(multiple * middle)
        return 0


def term_windows(ring: Ring, value: Polynomial) -> list[Window]:
    """The windows of ``value`` that are not plain powers."""
    return [window for window in ring.variables.windows(value) if not window.sequence.exponential]
