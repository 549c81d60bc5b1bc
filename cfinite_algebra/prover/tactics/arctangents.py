"""Sums of arctangents: a multiple of π by the addition formula, and 0 by its size. :doc:`/proofs/tactics`."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from ...algebra.enclosure import is_surely_nonzero, sign
from ...errors import UnsupportedError, quote
from ...expressions.binding import replace_free
from .. import signs
from ..claims import Goal, Identity, Plan, expand_indices
from ..reasons import Detail, sentence

#: The most arctangents in a claim, each counted as often as its coefficient says.
_MAX_ANGLES = 12


def plans(claim: Identity) -> Iterator[Plan]:
    if not claim.difference.has(sp.atan):
        return
    terms = [term.as_coeff_Mul() for term in sp.Add.make_args(claim.difference)]
    weights = {angle: weight for weight, angle in terms if isinstance(angle, sp.atan) and weight.is_Integer}
    quarters = 4 * (claim.difference - sp.Add(*(weight * angle for angle, weight in weights.items()))) / sp.pi
    if weights and quarters.is_Integer and sum(map(abs, weights.values())) <= _MAX_ANGLES:
        yield _by_tangent(claim, weights, int(quarters))


def _by_tangent(claim: Identity, weights: dict[sp.Expr, sp.Integer], quarters: int) -> Plan:
    slopes = [sp.sign(weight) * angle.args[0] for angle, weight in weights.items() for _ in range(abs(weight))]
    real, imaginary = [(1, 0), (1, 1), (0, 1), (-1, 1)][quarters % 4]
    for slope in slopes:
        real, imaginary = real - slope * imaginary, imaginary + slope * real
    yield sentence(
        "The sides differ by a multiple of ", sp.pi, ", by the addition formula, and by less than ", sp.pi, "."
    )
    opening = sentence("By that formula, the sine of their difference is 0 just when")
    yield Goal(opening, claim.about([imaginary, sp.S.Zero]))
    known, below, above = _extremes(claim, slopes, quarters * sp.pi / 4)
    if not (_is_under_pi(known, above) and _is_under_pi(-known, below)):
        raise UnsupportedError(
            f"cannot decide: {quote(claim.difference)} is a multiple of pi, "
            "but the signs of the arguments do not show which; assume where the variables start"
        )
    if not below and not above:
        yield Detail(sentence("The difference is a constant, and numerically it is less than ", sp.pi, " in size."))
        return
    words = ["An arctangent is less than ", sp.pi / 2, " in size, and has the sign of its argument. "]
    yield Detail(sentence(*words, "So the difference lies strictly between ", -sp.pi, " and ", sp.pi, ", and is 0."))


def _extremes(claim: Identity, slopes: list[sp.Expr], constant: sp.Expr) -> tuple[sp.Expr, int, int]:
    """``constant`` plus the arctangents of the numeric ``slopes``; and how many others may be negative, or positive."""
    below = above = 0
    for slope in slopes:
        here = expand_indices(replace_free(slope, claim.general_point))
        if not signs.is_real(here):
            raise UnsupportedError(f"cannot decide: the argument {quote(slope)} of an arctangent may not be real")
        if here.is_number:
            constant += sp.atan(here)
        else:
            below += not signs.is_nonnegative(here)
            above += not signs.is_nonnegative(-here)
    return constant, below, above


def _is_under_pi(constant: sp.Expr, count: int) -> bool:
    """Whether ``constant`` plus so many angles under π/2 is surely under π."""
    room = sp.pi - constant - count * sp.pi / 2
    return count > 0 if room == 0 else is_surely_nonzero(room) and sign(room) > 0
