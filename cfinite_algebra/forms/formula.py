"""Writing a reduced polynomial in the form that the caller chose."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from ..algebra.monomials import Variable
from ..algebra.polynomial import Polynomial
from ..algebra.scalars import Scalar
from ..budget import portion, progress
from ..errors import LimitError
from ..sums.offsets import Offsets
from ..windows.ring import Ring
from ..windows.writing import expression
from .binet import binet
from .linear import linear_form
from .moves import Means, Option
from .powers import powers_form
from .short import shortest

FORMS = ("short", "window", "powers", "linear", "binet")


@dataclass(frozen=True)
class Written:
    expr: sp.Expr
    #: Every coefficient that ``expr`` holds; their denominators are its conditions.
    coefficients: list[Scalar]
    #: The variables of the ring that ``expr`` holds.
    variables: list[Variable]
    #: What was used to get there, in words.
    means: tuple[str, ...]


def formula(ring: Ring, value: Polynomial, offsets: Offsets, form: str) -> Written:
    progress.info("writing the answer")
    if form == "binet":
        expr, coefficients = binet(ring, value)
        return Written(expr, coefficients, [], (Means.BINET.value,))
    if form == "linear":  # the search keeps a linear answer linear, and chooses its shifts
        option, expr = _shortened(ring, Option(linear_form(ring, value), (Means.LINEAR,)), offsets)
    elif form == "short":
        option, expr = _shortened(ring, Option(value), offsets)
    elif form == "powers":
        option, expr = _plain(ring, Option(powers_form(ring, value), (Means.ADDITION,)), offsets)
    else:
        option, expr = _plain(ring, Option(value), offsets)
    means = tuple(used.value for used in option.means)
    return Written(expr, list(option.value.terms.values()), option.value.variables(), means)


def _plain(ring: Ring, option: Option, offsets: Offsets) -> tuple[Option, sp.Expr]:
    value = offsets.plain(ring, option.value)
    return Option(value, option.means), expression(ring, value)


def _shortened(ring: Ring, option: Option, offsets: Offsets) -> tuple[Option, sp.Expr]:
    """A search that runs out of work leaves the answer as it was."""
    try:
        with portion(0.6, modest=True):
            best, expr = shortest(ring, option.value, offsets)
    except LimitError:
        return _plain(ring, option, offsets)
    return best.after(option.means), expr
