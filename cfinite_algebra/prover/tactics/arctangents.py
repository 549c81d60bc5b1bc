"""Sums of arctangents: a multiple of π by the addition formula, and 0 by its size. :doc:`/proofs/tactics`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import sympy as sp

from ...algebra.enclosure import is_surely_nonzero, sign
from ...domains.terms import expand_indices
from ...errors import UnsupportedError, quote
from ...expressions.binding import replace_free
from ...proof.tree import Proof, rule
from .. import signs
from ..claims import Goal, Identity, IdentityProof, Plan, Prove

#: The most arctangents in a claim, each counted as often as its coefficient says.
_MAX_ANGLES = 12


@rule
class AdditionOfAngles(IdentityProof):
    """The difference is ``quarters``·π/4 plus the arctangents of the ``slopes``. Its ``sine`` is 0, and it is under π.

    Of the slopes that are not numbers, so many may be ``below`` 0, and so many ``above``.
    """

    page = "tactics"
    lemma = "arctangents"
    slopes: tuple[sp.Expr, ...]
    quarters: int
    sine: Proof
    below: int
    above: int


def plans(claim: Identity) -> Iterator[Plan]:
    if not claim.difference.has(sp.atan):
        return
    terms = [term.as_coeff_Mul() for term in sp.Add.make_args(claim.difference)]
    weights = {angle: weight for weight, angle in terms if isinstance(angle, sp.atan) and weight.is_Integer}
    quarters = 4 * (claim.difference - sp.Add(*(weight * angle for angle, weight in weights.items()))) / sp.pi
    if weights and quarters.is_Integer and sum(map(abs, weights.values())) <= _MAX_ANGLES:
        yield partial(_by_tangent, claim, weights, int(quarters))


def _by_tangent(claim: Identity, weights: dict[sp.Expr, sp.Integer], quarters: int, prove: Prove) -> Proof:
    slopes = [sp.sign(weight) * angle.args[0] for angle, weight in weights.items() for _ in range(abs(weight))]
    real, imaginary = [(1, 0), (1, 1), (0, 1), (-1, 1)][quarters % 4]
    for slope in slopes:
        real, imaginary = real - slope * imaginary, imaginary + slope * real
    sine = prove(Goal(claim.about([imaginary, sp.S.Zero])))
    known, below, above = _extremes(claim, slopes, quarters * sp.pi / 4)
    if not (_is_under_pi(known, above) and _is_under_pi(-known, below)):
        raise UnsupportedError(
            f"cannot decide: {quote(claim.difference)} is a multiple of pi, "
            "but the signs of the arguments do not show which; assume where the variables start"
        )
    return AdditionOfAngles(claim, tuple(slopes), quarters, sine, below, above)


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
