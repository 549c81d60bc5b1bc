"""Guessing a quotient of polynomials in windows from its values, and its limit: :doc:`/proofs/tactics`."""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp

from ...algebra.matrices import nullspace
from ...algebra.polynomial import Polynomial
from ...algebra.scalars import ONE, common_denominator
from ...ring import order
from ...ring.ring import Ring
from ...ring.roles import Roles
from ...ring.writing import expression
from ...sums.rules.rational_telescoping.basis import Basis
from ...sums.rules.rational_telescoping.fractions import read_quotient
from ...sums.rules.rational_telescoping.limit import Tendency, tendency

#: How many values a guess must fit, and how many of them it must have to spare.
SAMPLES, _SPARE = 48, 6
_MAX_DEGREE = 4


class Sample(NamedTuple):
    """top/bottom, where the bottom may be 0."""

    top: sp.Expr
    bottom: sp.Expr


def guess_quotient(values: list[Sample], model: sp.Expr, k: sp.Symbol, start: int) -> sp.Expr | None:
    """A quotient in the terms of ``model`` and (−1)ᵏ with these ``values`` from k = ``start`` on. It is a guess."""
    if not all(part.is_Rational for value in values for part in value):
        return None
    ring = Ring()
    basis = Basis(ring, read_quotient(ring, model, Roles.of([k])).quotient, k, {})
    alternating = Polynomial({ring.power_of(-ONE, k): ONE})
    for degree in range(1, _MAX_DEGREE + 1):
        plain = [monomial.value for monomial in basis.plain(degree) or ()]
        for monomials in (plain, plain + [monomial * alternating for monomial in plain]):
            is_determined = 0 < 2 * len(monomials) <= len(values) - _SPARE
            if is_determined and (guess := _solve_for_coefficients(ring, monomials, values, k, start)) is not None:
                return guess
    return None


def _solve_for_coefficients(
    ring: Ring, monomials: list[Polynomial], values: list[Sample], k: sp.Symbol, start: int
) -> sp.Expr | None:
    """bottom·N = top·D is linear in the coefficients of N and D."""
    samples = list(zip(*(order.values(ring, monomial, k, start, len(values)) for monomial in monomials), strict=True))
    matrix = []
    for row, value in zip(samples, values, strict=True):
        top, bottom = map(ring.field.convert, value)
        matrix.append([*(bottom * x for x in row), *(-top * x for x in row)])
    for vector in nullspace(matrix).values():
        scale = common_denominator(vector)
        above, below = (
            Polynomial.sum(monomial.times(scale * c) for monomial, c in zip(monomials, half, strict=True))
            for half in (vector[: len(monomials)], vector[len(monomials) :])
        )
        if all(order.values(ring, below, k, start + len(values), 2)):
            return expression(ring, above) / expression(ring, below)
    return None


def limit_of(quotient: sp.Expr, k: sp.Symbol) -> sp.Expr | None:
    """The limit as k grows, if it is proved without conditions. The denominator is then not 0 from some k on."""
    ring = Ring()
    reading = read_quotient(ring, quotient, Roles.of([k]))
    found = tendency(ring, reading.quotient, k)
    return found.limit if isinstance(found, Tendency) and not found.side_conditions else None
