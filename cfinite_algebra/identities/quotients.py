"""Denominators that the order bound cannot take as they are: :doc:`/proofs/tactics`."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

import sympy as sp

from ..budget import portion
from ..errors import LimitError, UndefinedTermError, UnsupportedError, shown
from ..terms.binding import depends_on
from .bounded import by_order_bound
from .claims import Claim, Goal, Plan
from .clearing import as_fraction
from .counterexamples import Counterexample
from .needs import Want, unmet
from .reasons import sentence
from .undefined import is_undefined_at


def plans(claim: Claim) -> Iterator[Plan]:
    """With a product of variables in an index, the order bound needs a variable that is in no denominator."""
    numerator, denominator = as_fraction(claim.difference)
    if len(claim.domains) > 1 and depends_on(denominator, claim.variables):
        opening = sentence("Multiplied by ", denominator, ", the difference of the sides gives the claim")
        yield [sentence("Denominators are cleared."), Goal(opening, claim.about([numerator, sp.S.Zero]))]


def require_a_value(claim: Claim) -> None:
    """A claim that holds only because it is defined nowhere is a mistake of its author's."""
    if is_undefined_at(claim.sides, claim.general_point):
        raise UndefinedTermError("a side has no value at any integers that the assumptions allow")
    wanted = unmet(claim.sides, claim.general_point)
    denominator = sp.Mul(*(need.subject for need in wanted if need.want is Want.NONZERO))
    if not depends_on(denominator, claim.variables):
        return
    with suppress(UnsupportedError, LimitError), portion(0.5, modest=True):
        if not isinstance(by_order_bound(claim.about([denominator, sp.S.Zero])), Counterexample):
            raise UndefinedTermError(
                f"the sides are defined nowhere: they divide by {shown(denominator)}, which is always 0"
            )
