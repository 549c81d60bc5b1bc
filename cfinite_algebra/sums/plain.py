"""The paper's own sums: a polynomial in windows, by the construction or by sampling."""

from __future__ import annotations

from ..algebra.polynomial import Polynomial
from ..budget import progress
from ..windows.ring import Ring
from . import steps
from .construction import construct
from .limit import Limit
from .sampling import sample
from .task import Summed


def plain_sum(ring: Ring, summand: Polynomial, limit: Limit, method: str, *, indefinite: bool = False) -> Summed:
    """Σ summand over ``limit``. An infinite range needs the construction, and a series known to converge."""
    if method == "sampling":
        value, targets = sample(ring, summand, limit)
        return Summed(value).after(steps.Sampled(ring, value, limit, targets))
    found = construct(ring, summand, limit.variable)
    progress.info("inserting the limits")
    at_lower = None if indefinite else found.steady_at(limit.lower)
    at_upper = None if limit.is_infinite else found.steady_at(limit.upper + 1)
    resonant = Polynomial() if limit.is_infinite else found.resonant_sum(limit)
    value = Polynomial.sum([at_lower or Polynomial(), -(at_upper or Polynomial()), resonant])
    constructed = steps.Constructed(ring, found.steady, found)
    evaluated = steps.Evaluated(ring, value, found, limit, at_lower, at_upper, resonant)
    return Summed(value, steps=(constructed, evaluated))
