"""A shorter formula in terms that SymPy refuses at one index, which gets a branch: :doc:`/proofs/forms`.

``fibonacci(0, x)`` and ``tribonacci(-1)`` raise, so ``sums/offsets.py`` keeps an answer away from them.
"""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp

from ..algebra.scalars import poles
from ..budget import portion
from ..errors import LimitError
from ..ring.variables import Window
from ..sums.offsets import Offsets
from .formula import Rewritten, write_answer
from .lengths import expression_length
from .quotients import holds_quotients

#: The characters that a formula must save to be worth a branch.
_LEAST_SAVING = 6


class LowerForm(NamedTuple):
    """``written`` evaluates wherever the one before did, except at the ``lost`` value of a symbol, if there is one."""

    written: Rewritten
    lost: tuple[tuple[sp.Symbol, sp.Integer], ...]


def with_lower_terms(written: Rewritten) -> LowerForm | None:
    """The answer to a definite sum, with terms that start one index later; None unless that is worth it."""
    if written.form != "short":
        return None
    lowest = _lowest_shifts(written)
    names = {window.form.as_coeff_Mul()[1] for window in lowest}
    if len(names) != 1 or not all(map(_rises_with_a_symbol, lowest)) or holds_quotients(written.ring, written.value):
        return None
    (name,) = names
    first = _first_index(lowest)
    try:
        with portion(0.5, modest=True):
            lowered = _with_lower_shifts(written, lowest, first + 1)
    except LimitError:
        return None
    if lowered is None:
        return None
    saving = expression_length(written.formula) - expression_length(lowered.formula)
    if sp.Eq(name, first) is sp.false or _first_index(_lowest_shifts(lowered)) <= first:
        return LowerForm(lowered, ()) if saving > 0 else None
    return LowerForm(lowered, ((name, sp.Integer(first)),)) if saving >= _LEAST_SAVING else None


def _lowest_shifts(written: Rewritten) -> dict[Window, int]:
    """The lowest shift in each window of a sequence that has a least index."""
    lowest: dict[Window, int] = {}
    for window, shift in written.ring.variables.slots_in(written.final or written.value).values():
        if window.sequence.least is not None and not window.sequence.exponential:
            lowest[window] = min(shift, lowest.get(window, shift))
    return lowest


def _rises_with_a_symbol(window: Window) -> bool:
    """Whether the index is a positive multiple of a symbol, and the function is one that SymPy limits."""
    stride, name = window.form.as_coeff_Mul()
    is_sympys = isinstance(window.sequence.term(window.form), (sp.fibonacci, sp.tribonacci))
    return bool(is_sympys and name.is_Symbol and stride.is_Integer and stride > 0)


def _stride(window: Window) -> int:
    return int(window.form.as_coeff_Mul()[0])


def _first_index(lowest: dict[Window, int]) -> int:
    """The least value of the symbol at which all these terms evaluate."""
    return max(-((shift - (window.sequence.least or 0)) // _stride(window)) for window, shift in lowest.items())


def _with_lower_shifts(written: Rewritten, lowest: dict[Window, int], first: int) -> Rewritten | None:
    """The short form that evaluates from ``first`` on; None if it needs a new condition or another window."""
    ring = written.ring
    floors = {window: (window.sequence.least or 0) - _stride(window) * first for window in lowest}
    natural = {window: floor + 1 for window, floor in floors.items()}
    for window, shift in ring.variables.slots_in(written.final or written.value).values():
        if window not in lowest:  # the other windows may keep their places
            floors[window] = natural[window] = min(shift, floors.get(window, shift))
    limited = {window: floor for window, floor in floors.items() if window.sequence.least is not None}
    lowered = write_answer(ring, written.value, Offsets(natural, limited), "short")
    allowed = poles(written.coefficients)
    if _lowest_shifts(lowered).keys() != lowest.keys() or any(p not in allowed for p in poles(lowered.coefficients)):
        return None
    return lowered
