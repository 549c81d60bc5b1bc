"""The size of a sum's answer, estimated before any work is done."""

from __future__ import annotations

import math

import sympy as sp

from ...algebra.polynomial import Polynomial
from ...algebra.scalars import DIGITS_PER_TERM, degrees, height
from ...budget import multisets, require
from ...domains import indices
from ...ring.order import Shape, dimension, shapes
from ...ring.ring import Ring


def require_affordable(ring: Ring, summand: Polynomial, variable: sp.Symbol) -> None:
    """Raise ``LimitError`` if the space of monomials or the answer would be too large."""
    found = shapes(ring, summand, variable)
    count = sum(dimension(shape) * (degree + 1) for shape, degree in found.items())
    require("monomials", count, "the number of monomials")
    digits = sum(_digits(shape, degree, variable) for shape, degree in found.items())
    require("digits", digits, "the estimated size of the answer")


def _digits(shape: Shape, degree: int, variable: sp.Symbol) -> float:
    """An estimate of the digits of the answer, whose coefficients are quotients of determinants of 1 − Θ."""
    growth = 0.0  # the digits that one root product adds to a determinant
    parameter_degree = 0.0  # and the degree in the parameters that it adds
    highest = degree  # the degree in the variable, with what repeated roots add
    block = 1  # the number of root products
    parameters: set[int] = set()
    for window, count in shape:
        recurrence = window.sequence.recurrence
        stride = abs(int(indices.slope(window.form, variable) or 0))
        weight = min(count * stride, 10**100) / recurrence.order
        highest += count * (recurrence.multiplicity - 1)
        distinct_roots = sum(p.degree() for p, _ in recurrence.classes)
        block *= multisets(distinct_roots, count)
        for p, _ in recurrence.classes:
            coefficients = [c for c in p.coeffs() if c]
            largest = max(map(height, coefficients))
            growth += weight * (largest + math.log10(len(coefficients) - 1) * 0.8)
            parameter_degree += weight * max(sum(degrees(c).values()) for c in coefficients)
            parameters.update(*map(degrees, coefficients))
    poles = (highest + 1) * block
    each = poles * growth + highest * math.log10(highest + 2)
    if parameters:
        terms = multisets(len(parameters) + 1, math.ceil(poles * parameter_degree))
        each = (each + DIGITS_PER_TERM) * terms
    table = highest**3 / 5  # the digits of all the B_s
    return dimension(shape) * (degree + 1) * each + table
