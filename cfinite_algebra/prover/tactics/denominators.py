"""Denominators that the order bound cannot take as they are: :doc:`/proofs/tactics`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import sympy as sp

from ...expressions.binding import depends_on
from ...proof.tree import Proof, rule
from ..claims import Goal, Identity, IdentityProof, Plan, Prove
from ..clearing import as_fraction


@rule
class CommonDenominator(IdentityProof):
    """The ``rest`` proves that the difference of the sides, times ``denominator``, is 0."""

    page = "tactics"
    lemma = "common denominators"
    denominator: sp.Expr
    rest: Proof


def plans(claim: Identity) -> Iterator[Plan]:
    """With a product of variables in an index, the order bound needs a variable that is in no denominator."""
    numerator, denominator = as_fraction(claim.difference)
    if len(claim.intervals) > 1 and depends_on(denominator, claim.variables):
        yield partial(_by_numerator, claim, numerator, denominator)


def _by_numerator(claim: Identity, numerator: sp.Expr, denominator: sp.Expr, prove: Prove) -> Proof:
    return CommonDenominator(claim, denominator, prove(Goal(claim.about([numerator, sp.S.Zero]))))
