"""Series whose terms are C-finite but for 1/k! or 1/k, and their like: :doc:`/proofs/taylor`.

``weights`` finds what a term divides by, ``parts`` splits the term by its roots, ``disc`` decides convergence,
and ``values`` sums each part.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import sympy as sp

from ....algebra.field import Field
from ....algebra.polynomial import Polynomial
from ....algebra.scalars import ONE, Scalar, prime_factors
from ....algebra.univariate import Univariate
from ....asymptotics.unit_circle import RootProof
from ....budget import progress
from ....domains.conditions import SideConditions
from ....domains.indices import SumRange
from ....errors import UndefinedTermError, UnsupportedError, quote
from ....proof.claims import ConditionalValue
from ....proof.tree import Evaluation, rule
from ....ring import order
from ....ring.ring import Ring
from ....ring.trigonometric import as_exponentials
from ...greene_wilf.estimate import require_affordable
from ...task import ChangeOfVariable, Linearity, Solver, Task, Termwise, shift_variable
from ..divergence import by_parity, divergence, totals
from ..nested import normalise
from ..preperiod import SingleTerms, evaluate_terms, trim_range
from ..series import EulerFormula, has_all_roots, require_no_deciding_branch
from .disc import RootZone, convergence, zone_of
from .parts import Mode, SeriesPart, modes_of, parts_of
from .values import Multiple, RootGroup, extract_scale, root_groups, scale_argument, value_of
from .weights import Weight, merge_weights, split_by_weight


class SummedPart(NamedTuple):
    part: SeriesPart
    value: Polynomial


@rule
class TaylorSeries(Evaluation):
    """The summand is numerator·weight. The numerator is the sum of the ``modes``, and the series that of ``parts``."""

    page = "taylor"
    lemma = "series of exp and log"
    numerator: Polynomial
    weight: Weight
    sum_range: SumRange
    #: The minimal characteristic polynomial of the numerator.
    minimal: Univariate
    modes: tuple[Mode, ...]
    parts: tuple[SummedPart, ...]

    def root_groups(self, part: SeriesPart) -> list[RootGroup]:
        """The roots at which one of the parts with a factorial or a linear factor takes exp or log."""
        return root_groups(self.ring.field, part)

    #: Without a factorial: that the roots of the modes without parameters are small enough for convergence.
    root_tests: tuple[RootProof, ...]


def sum_taylor_series(solver: Solver, task: Task) -> Evaluation | None:
    """The rule for a series with a factorial or with linear factors in its denominator."""
    variable, lower, upper = task.sum_range
    if upper != sp.oo or task.value is not None:
        return None
    if not lower.is_Integer:
        return _sum_from_zero(solver, task)
    if (terms := split_by_weight(task.summand, variable)) is None:
        return None
    _require_no_pole(task, list(terms))
    terms = merge_weights(terms, variable)
    if len(terms) > 1:
        tasks = [Task(numerator * weight.at(variable), task.sum_range) for weight, numerator in terms.items()]
        return Linearity.of(solver, task, totals(solver, task, tasks))
    ((weight, written),) = terms.items()
    try:
        numerator = normalise(solver, written, task.sum_range)
    except UnsupportedError:  # as for a binomial, which another rule may know
        return None
    needed, bounds = numerator.claim.right.split_bounds(variable)
    middle, edges, conditions = trim_range(task.summand, task.sum_range, bounds)
    assert middle is not None, "the range is infinite"
    first_terms = evaluate_terms(solver, task, edges)
    rest = _series(solver, Task(task.summand, middle), needed, weight)
    return Termwise.of(task, [numerator], needed, SingleTerms.of(solver, task, first_terms, rest, conditions))


def _sum_from_zero(solver: Solver, task: Task) -> Evaluation | None:
    """A symbolic lower limit is of use if the weight moves with it, as 1/(k − m)! does."""
    lower = task.sum_range.lower
    if not task.summand.has(*lower.free_symbols):
        return None
    shifted, old = shift_variable(task, -lower)
    proof = sum_taylor_series(solver.inside(shifted.sum_range.variable), shifted)
    return None if proof is None else ChangeOfVariable.of(solver, task, [proof], old=old)


def _require_no_pole(task: Task, weights: list[Weight]) -> None:
    variable, lower, _ = task.sum_range
    for stride, shift in sorted(factor for weight in weights for factor in weight.factors):
        if stride == 1 and -shift >= lower:
            raise UndefinedTermError(
                f"{quote(task.summand)} divides by zero at {quote(variable)} = {-shift}, which is in the range"
            )


def _series(solver: Solver, task: Task, numerator: ConditionalValue, weight: Weight) -> Evaluation:
    """The sum of a ``numerator`` that obeys its recurrences on the whole range, times ``weight``."""
    ring, (variable, lower, _) = solver.ring, task.sum_range
    progress.info("summing by the series of exp and log")
    require_affordable(ring, numerator.value, variable)
    minimal = order.minimal(ring, numerator.value, variable)
    modes = modes_of(minimal, order.values(ring, numerator.value, variable, 0, minimal.degree()))
    found = ConditionalValue()
    tests: tuple[RootProof, ...] = ()
    if weight.factorial is None:
        conditions, culprit, tests = convergence(ring.field, modes, len(weight.factors))
        if culprit is not None:
            return _seemingly_divergent(solver, task, numerator.value, minimal, culprit)
        if _may_be_harmonic(ring.field, modes, len(weight.factors)) and (half := by_parity(solver, task)) is not None:
            return half
        found = _where_convergent(ring.field, numerator, modes, len(weight.factors), conditions)
    parts = [part for mode in modes for part in parts_of(mode, weight)]
    values = [_in_windows(solver, value_of(ring.field, part, int(lower))) for part in parts]
    found += ConditionalValue.total(values)
    summed = tuple(SummedPart(part, value.value) for part, value in zip(parts, values, strict=True))
    claim = task.equals(ring, found)
    return TaylorSeries(claim, numerator.value, weight, task.sum_range, minimal, tuple(modes), summed, tests)


def _may_be_harmonic(field: Field, modes: list[Mode], degree: int) -> bool:
    """Whether a part that falls just like 1/k has the root ±(−1)ⁿ, which is 1 for every other n."""
    slowest = (mode.polynomial for mode in modes if len(mode.amplitudes) == degree)
    roots = (field.to_expr(p[0]).as_coeff_Mul() for p in slowest if p.degree() == 1)
    return any(abs(number) == 1 and rest.is_Pow and rest.base == -1 for number, rest in roots)


def _where_convergent(
    field: Field, numerator: ConditionalValue, modes: list[Mode], degree: int, conditions: tuple[sp.Basic, ...]
) -> ConditionalValue:
    """On the circle, no root may be 1, and Binet's formula must hold: roots that meet make the terms grow."""
    nonzero: list[Scalar] = []
    divisors = []
    for mode in modes:
        zone, at_one = zone_of(mode, degree), mode.polynomial(ONE)
        if zone is RootZone.OPEN_DISC:
            divisors.append(at_one)
            continue
        scale, _ = extract_scale(field, mode.polynomial)
        nonzero += numerator.denominators(c for a in mode.amplitudes for c in scale_argument(a, scale).coeffs())
        if zone is RootZone.CLOSED_DISC:
            nonzero += [prime for prime, _ in prime_factors(at_one)]
    factors = tuple(dict.fromkeys(map(field.to_expr, nonzero)))
    return ConditionalValue(
        side_conditions=SideConditions(nonzero=factors, convergence=conditions), divisors=tuple(divisors)
    )


def _in_windows(solver: Solver, multiples: list[Multiple]) -> ConditionalValue:
    """The sum of ``multiples``, with the terms in their coefficients as variables again."""
    terms = []
    for coefficient, function in multiples:
        if coefficient:
            value, side_conditions = order.lift_scalar(solver.ring, coefficient, solver.roles)
            terms.append(ConditionalValue(value * _as_variables(solver.ring, function), side_conditions))
    return ConditionalValue.total(terms)


def _as_variables(ring: Ring, function: sp.Expr) -> Polynomial:
    """Each product of function values becomes one variable, so that the answer is collected by them."""
    terms = []
    for term in sp.Add.make_args(function):
        number, rest = term.as_coeff_Mul()
        if not rest.has(sp.Function) and rest.is_rational_function():
            terms.append(Polynomial.constant(ring.field.convert(term)))
        else:
            terms.append(Polynomial.variable(ring.variables.number(rest)).times(ring.field.convert(number)))
    return Polynomial.sum(terms)


def _seemingly_divergent(
    solver: Solver, task: Task, numerator: Polynomial, minimal: Univariate, culprit: Mode
) -> Evaluation:
    """A root counts against convergence only once it is shown to be present, as in ``series.py``."""
    source, variable = task.summand, task.sum_range.variable
    require_no_deciding_branch(source, variable)
    if has_all_roots(solver, numerator, minimal, culprit.polynomial, variable):
        raise divergence(task, "its terms do not tend to 0, or a part of them is like the harmonic series")
    if (found := by_parity(solver, task)) is not None:
        return found
    exponentials = as_exponentials(source)
    if exponentials == source:
        raise UnsupportedError(
            f"cannot decide whether the sum of {quote(source)} converges: "
            "it has a part that diverges, whose coefficient may be zero"
        )
    return EulerFormula.of(solver, task, [solver.evaluate(replace(task, summand=exponentials))])
