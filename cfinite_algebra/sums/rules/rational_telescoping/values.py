"""An antidifference at a limit of the sum, as a polynomial whose coefficients hold reciprocals as atoms."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from ....algebra.field import Field
from ....algebra.polynomial import Polynomial
from ....algebra.scalars import ONE, Scalar, poles, power
from ....domains.conditions import SideConditions
from ....errors import UnsupportedError, quote
from ....ring.order import preperiod_bounds_of_coefficients
from ....ring.relations import by_ratio
from ....ring.ring import Ring
from ...task import Summed
from .fractions import WindowQuotient, expression_at

#: More fractions in the parameters than this are not brought to one denominator, which would be far longer.
_MAX_ADDED = 4


def is_reciprocal_atom(atom: sp.Expr) -> bool:
    """No other atom looks so, since the field takes any other 1/x for a fraction."""
    return bool(atom.is_Pow and atom.exp == -1)


def value_at(ring: Ring, parts: Sequence[WindowQuotient], variable: sp.Symbol, place: sp.Expr) -> Summed:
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
    return Summed(Polynomial.sum(terms), divisors=tuple(divisors))


def needs(ring: Ring, parts: Sequence[WindowQuotient], variable: sp.Symbol, total: Summed) -> SideConditions:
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
