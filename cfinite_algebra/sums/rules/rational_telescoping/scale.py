"""A witness that a quotient with parameters tends to 0, which can be checked without comparing roots.

See "scaled telescoping" in :doc:`/proofs/certificate`.
"""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp

from ....algebra.matrices import dot
from ....algebra.polynomial import Polynomial
from ....algebra.scalars import ONE, all_rational
from ....algebra.univariate import Univariate, factor, lcm
from ....expressions.binding import replace_free
from ....ring import order
from ....ring.normal_form import normal_form
from ....ring.ring import Ring
from ....ring.roles import Roles


class Scale(NamedTuple):
    """The differences of order ``degree`` of ``scale`` tend to ``leading``, and those of scale·quotient to 0.

    What is left of either obeys the recurrence ``polynomial``, whose roots are to be inside the unit circle.
    """

    scale: sp.Expr
    degree: int
    leading: sp.Expr
    polynomial: list[sp.Expr]


def is_rational_sequence(ring: Ring, value: Polynomial) -> bool:
    """Whether ``value`` is made of rational numbers alone, so that its growth needs no witness."""
    numbers = list(value.terms.values())
    for window in ring.variables.windows(value):
        numbers += [*window.sequence.recurrence.signature, *window.sequence.solution.initial]
    return all_rational(numbers)


def find_scale(quotient: sp.Expr, roles: Roles) -> Scale | None:
    """The denominator over the powers of one of its roots, if that shows ``quotient`` to tend to 0."""
    ring, (variable,) = Ring(), roles.varying
    top, bottom = sp.together(quotient).as_numer_denom()
    for root in _explicit_roots(ring, _minimal_polynomial(ring, bottom, roles)):
        if (found := _compare_at_one(ring, top / root**variable, bottom / root**variable, roles)) is not None:
            return found
    return None


def _minimal_polynomial(ring: Ring, expr: sp.Expr, roles: Roles) -> Univariate:
    return order.minimal(ring, normal_form(ring, expr, roles).value, roles.varying[0])


def _explicit_roots(ring: Ring, polynomial: Univariate) -> list[sp.Expr]:
    """The roots that need no square root of a parameter, with larger numbers first."""
    roots = []
    for p, _ in factor(polynomial):
        coefficients = list(map(ring.field.to_expr, reversed(p.coeffs())))
        if p.degree() == 1 or (p.degree() == 2 and all(c.is_number for c in coefficients)):
            roots += sp.roots(sp.Poly(coefficients, sp.Dummy()))
    return sorted(roots, key=lambda root: -abs(complex(root)) if root.is_number else 0)


def _compare_at_one(ring: Ring, top: sp.Expr, scale: sp.Expr, roles: Roles) -> Scale | None:
    """The witness for top/scale, if the root 1 has a higher multiplicity in ``scale`` than in ``top``."""
    (variable,) = roles.varying

    def difference(expr: sp.Expr) -> sp.Expr:
        return replace_free(expr, {variable: variable + 1}) - expr

    degree, bottom = 0, scale
    while not (own := _minimal_polynomial(ring, difference(bottom), roles))(ONE):
        degree, bottom, top = degree + 1, difference(bottom), difference(top)
    other = _minimal_polynomial(ring, top, roles)
    if not other(ONE):
        return None
    p = lcm(own, other)
    values = order.values(ring, normal_form(ring, bottom, roles).value, variable, 0, p.degree() + 1)
    leading = ring.field.to_expr(dot(p.coeffs(), values) / p(ONE))
    return Scale(scale, degree, leading, list(map(ring.field.to_expr, p.coeffs())))
