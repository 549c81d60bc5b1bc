"""A proved antidifference of a quotient, and its values at the limits."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp

from ....algebra.field import Field
from ....algebra.polynomial import Polynomial
from ....algebra.scalars import ONE, Scalar, poles, power
from ....domains import indices
from ....domains.conditions import SideConditions
from ....errors import UnsupportedError, quote
from ....proof.claims import ConditionalValue
from ....ring import order
from ....ring.order import preperiod_bounds_of_coefficients
from ....ring.quotients import ReadQuotient, WindowQuotient, expression_at, ratio_of, read_quotient
from ....ring.relations import by_ratio, cassini
from ....ring.ring import Ring
from ....ring.roles import Roles
from ....ring.variables import Window
from ...task import Solver
from .basis import Basis
from .factors import Factoriser
from .search import antidifference

# From a summand as it is written to a proved antidifference: :doc:`/proofs/quotients`.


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


# An antidifference at a limit of the sum, as a polynomial whose coefficients hold reciprocals as atoms.

#: More fractions in the parameters than this are not brought to one denominator, which would be far longer.
_MAX_ADDED = 4


def is_reciprocal_atom(atom: sp.Expr) -> bool:
    """No other atom looks so, since the field takes any other 1/x for a fraction."""
    return bool(atom.is_Pow and atom.exp == -1)


def value_at(ring: Ring, parts: Sequence[WindowQuotient], variable: sp.Symbol, place: sp.Expr) -> ConditionalValue:
    """The sum of ``parts`` at ``place``, where the caller has excluded a pole."""
    terms, divisors = [], []
    for part in parts:
        scale: Scalar = ONE
        for divisor, exponent in part.below:
            value = ring.normalise(ring.at(divisor.value, variable, place))
            if not value:
                raise UnsupportedError(f"the closed form divides by {quote(divisor.written)}, which is 0 at a limit")
            if value.variables():
                scale *= power(_reciprocal(ring.field, expression_at(divisor.written, variable, place)), exponent)
                continue
            constant = value.constant_term()
            divisors.append(constant)
            if len(parts) > _MAX_ADDED and (own := ring.field.to_expr(constant)).is_Add:
                scale *= power(_reciprocal(ring.field, own), exponent)
            else:
                scale *= power(constant, -exponent)
        terms.append(ring.at(part.numerator, variable, place).times(scale))
    return ConditionalValue(Polynomial.sum(terms), divisors=tuple(divisors))


def needs(ring: Ring, parts: Sequence[WindowQuotient], variable: sp.Symbol, total: ConditionalValue) -> SideConditions:
    """What ``parts`` and their ``total`` need if coefficients hold late terms, or powers are like (1/x)ᵏ."""
    ratios = [ratio for part in parts for ratio, _ in by_ratio(ring, part.numerator, variable)]
    coefficients = [c for part in parts for c in part.numerator.terms.values()]
    coefficients += total.value.terms.values()
    coefficients += (ring.field.convert(own) for own in total.side_conditions.nonzero if not own.has(sp.Product))
    nonzero = tuple(map(ring.field.to_expr, poles(ratios)))
    return SideConditions(bounds=preperiod_bounds_of_coefficients(ring, coefficients), nonzero=nonzero)


def _reciprocal(field: Field, expr: sp.Expr) -> Scalar:
    product: Scalar = ONE
    for factor in sp.Mul.make_args(1 / expr):
        product *= field.atom(factor) if is_reciprocal_atom(factor) and factor.free_symbols else field.convert(factor)
    return product
