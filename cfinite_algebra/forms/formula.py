"""Writing a reduced polynomial in the form that the caller chose."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from ..algebra.polynomial import Polynomial
from ..algebra.scalars import Scalar
from ..budget import progress
from ..sums.offsets import Offsets
from ..windows.ring import Ring
from .binet import binet
from .linear import linear_form
from .powers import powers_form
from .short import shortest

FORMS = ("short", "window", "powers", "linear", "binet")


@dataclass(frozen=True)
class Written:
    expr: sp.Expr
    #: Every coefficient that ``expr`` holds; their denominators are its conditions.
    coefficients: list[Scalar]
    #: The variables of the ring that ``expr`` holds.
    variables: list[int]
    #: What was used to get there, in words.
    means: tuple[str, ...]


def formula(ring: Ring, value: Polynomial, offsets: Offsets, form: str) -> Written:
    progress.info("writing the answer")
    if form == "binet":
        expr, coefficients = binet(ring, value)
        return Written(expr, coefficients, [], ("Binet's formula",))
    if form == "short":
        value, expr, means = shortest(ring, value, offsets)
    elif form == "linear":  # the search keeps a linear answer linear, and chooses its shifts
        value, expr, means = shortest(ring, linear_form(ring, value), offsets)
        means = ("products traded for multiple indices", *means)
    else:
        means = ()
        if form == "powers":
            value, means = powers_form(ring, value), ("the addition formula, to reach windows at single symbols",)
        value = offsets.plain(ring, value)
        expr = ring.to_expr(value)
    return Written(expr, list(value.terms.values()), value.variables(), means)
