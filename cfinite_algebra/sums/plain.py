"""The paper's own sums: a polynomial in windows, by the construction or by sampling."""

from __future__ import annotations

from ..algebra.polynomial import Polynomial
from ..budget import progress
from ..domains.indices import SumRange
from ..ring.ring import Ring
from . import steps
from .greene_wilf.construction import construct
from .greene_wilf.sampling import sample
from .task import Summed


def plain_sum(ring: Ring, summand: Polynomial, sum_range: SumRange, method: str, *, indefinite: bool = False) -> Summed:
    """Σ summand over ``sum_range``. An infinite range needs the construction, and a series known to converge."""
    if method == "sampling":
        value, fits = sample(ring, summand, sum_range)
        return Summed(value).after(steps.Sampled(ring, value, sum_range, fits))
    found = construct(ring, summand, sum_range.variable)
    progress.info("inserting the limits")
    at_lower = None if indefinite else found.steady_at(sum_range.lower)
    at_upper = None if sum_range.is_infinite else found.steady_at(sum_range.upper + 1)
    resonant = Polynomial() if sum_range.is_infinite else found.resonant_sum(sum_range)
    value = Polynomial.sum([at_lower or Polynomial(), -(at_upper or Polynomial()), resonant])
    constructed = steps.Constructed(ring, found.steady, found)
    evaluated = steps.Evaluated(ring, value, found, sum_range, at_lower, at_upper, resonant)
    return Summed(value, steps=(constructed, evaluated))
