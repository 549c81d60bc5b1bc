"""The factors of a numerator that stay bounded, such as sin(kx) for a real x: :doc:`/proofs/quotients`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

from ....algebra.polynomial import Polynomial, mask, powers
from ....domains import indices
from ....ring.ring import Ring, write_variable


class BoundedPart(NamedTuple):
    """``factor`` times ``cofactor``, of which the first is bounded under the ``conditions``."""

    factor: sp.Expr
    cofactor: Polynomial
    conditions: tuple[sp.Basic, ...]


def bounded_parts(ring: Ring, value: Polynomial, variable: sp.Symbol) -> Iterator[BoundedPart]:
    """Parts that add up to ``value``, one for each product of sines, cosines and imaginary exponentials."""
    terms = {slot: write_variable(ring, slot) for slot in ring.variables.slots_in(value)}
    conditions = {slot: _bounded_if(term, variable) for slot, term in terms.items()}
    bounded = [slot for slot in terms if conditions[slot] is not sp.false]
    for monomial, cofactor in value.split(mask(bounded)).items():
        factor = sp.Mul(*(terms[slot] ** exponent for slot, exponent in powers(monomial)))
        needed = [conditions[slot] for slot, _ in powers(monomial) if conditions[slot] is not sp.true]
        yield BoundedPart(factor, cofactor, tuple(dict.fromkeys(needed)))


def _bounded_if(term: sp.Expr, variable: sp.Symbol) -> sp.Basic:
    """A condition that suffices: the angle grows by a real amount. False for a term of any other kind."""
    _, trig_term = term.as_coeff_Mul()
    if not isinstance(trig_term, (sp.sin, sp.cos, sp.exp)):
        return sp.false
    slope = indices.slope(trig_term.args[0], variable)
    if not slope:
        return sp.false
    growth = sp.re(slope) if isinstance(trig_term, sp.exp) else sp.im(slope)
    if growth == 0:
        return sp.true
    return sp.false if growth.is_number else sp.Eq(growth, 0)
