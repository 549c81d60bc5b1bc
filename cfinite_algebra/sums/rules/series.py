"""An upper limit ∞: :doc:`/proofs/infinite`."""

from __future__ import annotations

import sympy as sp

from ...algebra.matrices import determinant, dot
from ...algebra.polynomial import Polynomial
from ...algebra.recurrence import Recurrence
from ...algebra.scalars import ONE, involves_alpha
from ...algebra.univariate import Univariate, factor
from ...asymptotics.unit_circle import RootsByFactors, inside_unit_circle
from ...budget import progress
from ...domains.conditions import SideConditions
from ...domains.indices import SumRange
from ...errors import UnsupportedError, quote
from ...expressions.exact import fresh_symbol
from ...expressions.term import define, fresh_name
from ...proof.claims import ConditionalValue, Convergent
from ...proof.tree import Evaluation, Proof, rule
from ...ring import order, sources
from ...ring.points import surely_independent
from ...ring.ring import Ring, expression
from ...ring.trigonometric import as_exponentials
from ..greene_wilf.estimate import require_affordable
from ..task import EqualSummand, Solver, Task
from .divergence import by_parity, divergence, may_vanish_often
from .plain import sum_by_construction, sum_by_sampling


@rule
class RootTest(Proof):
    """The ``summand`` has the minimal polynomial ``minimal``, whose ``roots`` lie inside the unit circle."""

    page = "infinite"
    lemma = "convergence"
    claim: Convergent
    ring: Ring
    summand: Polynomial
    minimal: Univariate
    roots: RootsByFactors

    @property
    def conditions_of_value(self) -> ConditionalValue:
        """The conditions that a value of the series inherits. Under them, 1 is no root."""
        divisors = () if any(map(involves_alpha, self.minimal.coeffs())) else (self.minimal(ONE),)
        return ConditionalValue(side_conditions=SideConditions(convergence=self.claim.conditions), divisors=divisors)


@rule
class Series(Evaluation):
    """A convergent series is the part of its partial sums that does not tend to 0. Those are 0 if ``total`` is None."""

    page = "infinite"
    lemma = "the value of a series"
    convergence: RootTest
    total: Evaluation | None


class EulerFormula(EqualSummand):
    """The trigonometric and hyperbolic functions of the summand are written in exponentials."""

    page = "summands"
    lemma = "Euler's formula"


def sum_series(solver: Solver, task: Task) -> Evaluation | None:
    """The rule for the upper limit ∞. The value is S(lower), as S holds only roots of the summand and so tends to 0."""
    ring, summand, sum_range = solver.ring, task.value, task.sum_range
    if summand is None or not sum_range.is_infinite:
        return None
    progress.info("deciding convergence")
    require_affordable(ring, summand, sum_range.variable)
    minimal = order.minimal(ring, summand, sum_range.variable)
    roots = inside_unit_circle(ring.field, minimal)
    if roots is None:
        return _seemingly_divergent(solver, task, summand, minimal)
    convergence = RootTest(Convergent(task.as_sum, roots.claim.conditions), ring, summand, minimal, roots)
    if solver.method == "sampling":
        return _sum_from_partial_sums(solver, task, convergence)
    total = sum_by_construction(ring, task, summand)
    return Series(task.equals(ring, convergence.conditions_of_value + total.claim.right), convergence, total)


def _seemingly_divergent(solver: Solver, task: Task, summand: Polynomial, minimal: Univariate) -> Evaluation:
    """A root that is too large may owe its presence to a hidden zero, as e does in cosh j − sinh j."""
    source, variable = task.summand, task.sum_range.variable
    require_no_deciding_branch(source, variable)
    large = (p for p, _ in factor(minimal) if inside_unit_circle(solver.ring.field, p) is None)
    if any(has_all_roots(solver, summand, minimal, p, variable) for p in large):
        raise divergence(task, "its terms do not tend to 0")
    if (found := by_parity(solver, task)) is not None:
        return found
    exponentials = as_exponentials(source)
    if exponentials == source:
        raise UnsupportedError(
            f"cannot decide whether the sum of {quote(source)} converges: "
            "it has a part that does not tend to 0, whose coefficient may be zero"
        )
    return EulerFormula.of(solver, task, [solver.evaluate(Task(exponentials, task.sum_range))])


def require_no_deciding_branch(source: sp.Expr, variable: sp.Symbol) -> None:
    """A series that diverges on the branch that was read may converge on another."""
    for test in source.atoms(sp.Lt, sp.Le, sp.Gt, sp.Ge):
        if not test.has(variable) and test.free_symbols <= source.free_symbols:
            raise UnsupportedError(
                f"whether the sum of {quote(source)} converges may depend on {quote(test)}; sum each branch by itself"
            )


def has_all_roots(solver: Solver, summand: Polynomial, minimal: Univariate, p: Univariate, variable: sp.Symbol) -> bool:
    """Whether a combination of shifts of the summand provably has all the roots of the factor ``p`` of ``minimal``."""
    ring, degree = solver.ring, p.degree()
    values = order.values(ring, summand, variable, 0, minimal.degree() + degree - 1)
    weights = (minimal // p).coeffs()
    isolated = [dot(weights, values[t:]) for t in range(2 * degree - 1)]
    hankel = [isolated[t : t + degree] for t in range(degree)]
    if not surely_independent(ring.field, hankel, solver.roles.integers):
        return False
    atoms = {atom for entry in isolated for atom in ring.field.atoms_of(entry)}
    if all(atom.is_Symbol or not atom.free_symbols & solver.roles.integers for atom in atoms):
        return True
    return not may_vanish_often(ring.field.to_expr(determinant(hankel)), solver.roles.integers)


def _sum_from_partial_sums(solver: Solver, task: Task, convergence: RootTest) -> Series:
    """The constant in the partial sums of the summand, taken as one sequence with its minimal recurrence."""
    ring, (variable, lower, _) = solver.ring, task.sum_range
    summand, minimal = convergence.summand, convergence.minimal
    if minimal.degree() == 0:
        return Series(task.equals(ring, convergence.conditions_of_value), convergence, None)
    first = [expression(ring, ring.at(summand, variable, lower + t)) for t in range(minimal.degree())]
    signature = ring.field.to_exprs(Recurrence(minimal).signature)
    definition = define(fresh_name("fghw", solver.source), signature, first, 0)
    term = ring.term(sources.sequence_of_definition(ring, definition), variable)
    last = sp.Dummy(fresh_symbol("nmNM", solver.source).name, integer=True)
    partial_sum = sum_by_sampling(ring, Task(definition(variable), SumRange(variable, sp.S.Zero, last)), term)
    constant = ConditionalValue(*order.lift_scalar(ring, partial_sum.value.constant_term(), solver.roles))
    return Series(task.equals(ring, convergence.conditions_of_value + constant), convergence, partial_sum)
