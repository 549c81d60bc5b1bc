"""Denominators that the order bound cannot take as they are: :doc:`/proofs/tactics`."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from ...expressions.binding import depends_on
from ..claims import Goal, Identity, Plan
from ..clearing import as_fraction
from ..reasons import sentence


def plans(claim: Identity) -> Iterator[Plan]:
    """With a product of variables in an index, the order bound needs a variable that is in no denominator."""
    numerator, denominator = as_fraction(claim.difference)
    if len(claim.domains) > 1 and depends_on(denominator, claim.variables):
        opening = sentence("Multiplied by ", denominator, ", the difference of the sides gives the claim")
        yield [sentence("Denominators are cleared."), Goal(opening, claim.about([numerator, sp.S.Zero]))]
