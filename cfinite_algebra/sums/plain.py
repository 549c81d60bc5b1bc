"""The paper's own sums: a polynomial in windows, by the construction or by sampling."""

from __future__ import annotations

from ..algebra.polynomial import Polynomial
from ..budget import progress
from ..paper.construction import construct
from ..paper.sampling import sample
from ..windows.ring import Ring
from ..windows.span import Span
from . import steps
from .task import Summed


def plain_sum(ring: Ring, summand: Polynomial, span: Span, method: str, *, indefinite: bool = False) -> Summed:
    """Σ summand over ``span``. An infinite range needs the construction, and a series known to converge."""
    if method == "sampling":
        value, fits = sample(ring, summand, span)
        return Summed(value).after(steps.Sampled(ring, value, span, fits))
    found = construct(ring, summand, span.variable)
    progress.info("inserting the limits")
    at_lower = None if indefinite else found.steady_at(span.lower)
    at_upper = None if span.is_infinite else found.steady_at(span.upper + 1)
    resonant = Polynomial() if span.is_infinite else found.resonant_sum(span)
    value = Polynomial.sum([at_lower or Polynomial(), -(at_upper or Polynomial()), resonant])
    constructed = steps.Constructed(ring, found.steady, found)
    evaluated = steps.Evaluated(ring, value, found, span, at_lower, at_upper, resonant)
    return Summed(value, steps=(constructed, evaluated))
