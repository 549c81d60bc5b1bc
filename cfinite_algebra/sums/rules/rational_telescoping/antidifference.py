"""From a summand as it is written to a proved antidifference: :doc:`/proofs/quotients`."""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp

from ....algebra.scalars import poles
from ....domains import indices
from ....ring import order
from ....ring.relations import cassini
from ....ring.roles import Roles
from ....ring.variables import Window
from ...task import Solver
from .basis import Basis
from .factors import Factoriser
from .fractions import ReadQuotient, WindowQuotient, expression_at, ratio_of, read_quotient
from .search import antidifference


class Solved(NamedTuple):
    """The ``parts`` of an antidifference, or None if the search found none up to ``degree``."""

    parts: tuple[WindowQuotient, ...] | None
    degree: int


def find_antidifference(solver: Solver, expr: sp.Expr, read: ReadQuotient) -> Solved:
    """A symbolic offset, as in W(k + m), is moved out of the indices for the search."""
    ring, (variable,) = solver.ring, solver.roles.varying
    offset = _offset(solver, read, variable)
    if offset != 0:
        read = read_quotient(ring, expression_at(expr, variable, variable - offset), solver.roles)
    shifts = _least_shifts(read)
    summand = Factoriser(ring, variable, shifts).quotient(read.quotient)
    try:
        parts, degree = antidifference(Basis(ring, summand, variable, shifts), summand)
    except ZeroDivisionError:  # a denominator such as 1 + (−1)ᵏ
        return Solved(None, 0)
    if parts is not None and offset != 0:
        parts = tuple(part.at(ring, variable, variable + offset) for part in parts)
    return Solved(parts and tuple(_with_cassini(solver, part) for part in parts), degree)


def _with_cassini(solver: Solver, part: WindowQuotient) -> WindowQuotient:
    """A coefficient may divide by F(m + 1)² − F(m)·F(m + 1) − F(m)², which the search took for a parameter."""
    ring, numerator = solver.ring, part.numerator
    for prime in poles(numerator.terms.values()):
        value, side_conditions = order.lift_scalar(ring, prime, Roles.of((), solver.roles.integers))
        windows = [window for window in ring.variables.windows(value) if window.sequence.order == 2]
        if len(windows) == 1 and not side_conditions:
            form, constant = cassini(ring, windows[0])
            if (ratio := ratio_of(value, form)) is not None:
                numerator = numerator.times(prime / (ratio * order.scalar(ring, constant)))
    return WindowQuotient(numerator, part.below)


def _offset(solver: Solver, read: ReadQuotient, variable: sp.Symbol) -> sp.Expr:
    """The m for which the indices below the line are in variable + m alone; 0 if there is none."""
    windows = [window for divisor in read.divisors for window in solver.ring.variables.windows(divisor.value)]
    offsets = set()
    for sequence, form in windows:
        if not sequence.exponential:
            offsets.add(indices.expand(indices.at(form, variable, 0) / indices.slope(form, variable)))
    offset = offsets.pop() if len(offsets) == 1 else sp.S.Zero
    return offset if indices.is_integral(offset, solver.roles.integers) else sp.S.Zero


def _least_shifts(read: ReadQuotient) -> dict[Window, int]:
    """The first term that the summand holds of each sequence."""
    shifts: dict[Window, int] = {}
    for reading in read.readings:
        for sequence, place in reading.uses:
            form, shift = indices.split(place)
            if not sequence.exponential:
                shifts[Window(sequence, form)] = min(shift, shifts.get(Window(sequence, form), shift))
    return shifts
