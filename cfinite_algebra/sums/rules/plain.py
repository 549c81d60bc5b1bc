"""The sums of Greene and Wilf: a polynomial in windows, by the construction or by sampling."""

from __future__ import annotations

from ...algebra.polynomial import Monomial, Polynomial
from ...budget import progress
from ...domains.indices import SumRange
from ...proof.claims import ConditionalValue
from ...proof.tree import Evaluation, rule
from ...ring.ring import Ring
from ..greene_wilf.construction import Antidifference, construct
from ..greene_wilf.sampling import Fit, sample
from ..task import Solver, Task


@rule
class Construction(Evaluation):
    """The sum is at_lower − at_upper + resonant, by the ``antidifference``. An end that does not count is None."""

    page = "closed-form"
    lemma = "inserting the limits"
    antidifference: Antidifference
    sum_range: SumRange
    at_lower: Polynomial | None
    at_upper: Polynomial | None
    resonant: Polynomial


@rule
class Sampling(Evaluation):
    """The sum is found by one fit for each constant factor of the summand."""

    page = "samples"
    lemma = "undetermined coefficients"
    sum_range: SumRange
    fits: tuple[Fit, ...]

    @property
    def targets(self) -> list[Monomial]:
        return [target + fit.cofactor for fit in self.fits for target in fit.targets]


def sum_plain(solver: Solver, task: Task) -> Evaluation | None:
    """The rule for a summand in normal form, on a finite range where that form holds."""
    if task.value is None:
        return None
    method = sum_by_sampling if solver.method == "sampling" else sum_by_construction
    return method(solver.ring, task, task.value)


def sum_by_construction(ring: Ring, task: Task, summand: Polynomial) -> Construction:
    """The sum by Lemma 23, given the normal form of its ``summand``. A series must be known to converge."""
    sum_range = task.sum_range
    found = construct(ring, summand, sum_range.variable)
    progress.info("inserting the limits")
    at_lower = None if task.indefinite else found.steady_at(sum_range.lower)
    at_upper = None if sum_range.is_infinite else found.steady_at(sum_range.upper + 1)
    resonant = Polynomial() if sum_range.is_infinite else found.resonant_sum(sum_range)
    value = Polynomial.sum([at_lower or Polynomial(), -(at_upper or Polynomial()), resonant])
    claim = task.equals(ring, ConditionalValue(value))
    return Construction(claim, found, sum_range, at_lower, at_upper, resonant)


def sum_by_sampling(ring: Ring, task: Task, summand: Polynomial) -> Sampling:
    """The finite sum by Corollary 19, given the normal form of its ``summand``."""
    value, fits = sample(ring, summand, task.sum_range)
    return Sampling(task.equals(ring, ConditionalValue(value)), task.sum_range, fits)
