"""A binomial weight times a C-finite summand: the sum along a line of Pascal's triangle, corrected at its ends."""

from __future__ import annotations

from dataclasses import dataclass
from math import comb, factorial, gcd
from typing import NamedTuple

import sympy as sp

from ....algebra.matrices import Vector, dot
from ....algebra.polynomial import Polynomial
from ....algebra.recurrence import Recurrence, Solution, shortest_recurrence
from ....algebra.scalars import ONE, Scalar
from ....algebra.univariate import Univariate
from ....budget import afford, charge, limit_in_force, require
from ....domains import indices
from ....domains.conditions import SideConditions
from ....domains.indices import Place, SumRange
from ....errors import DivergenceError, UnsupportedError, quote
from ....expressions.binding import rename_variable
from ....expressions.exact import fresh_symbol
from ....functions import TRIGONOMETRIC
from ....proof.claims import ConditionalValue
from ....proof.tree import Evaluation, rule
from ....ring import order
from ....ring.ring import Ring
from ...greene_wilf.construction import construct
from ...known_sequences import Hints
from ...task import ChangeOfVariable, Restatement, Solver, Task, Termwise, shift_variable
from ..nested import normalise
from ..preperiod import SingleTerm, evaluate_terms, places_of, sum_term_by_term, trim_range
from ..series import RootTest, Series, sum_series
from .line import Clipped, Ends, Line
from .naming import name_solution

# The sum over a whole line of Pascal's triangle, as a C-finite sequence: :doc:`/proofs/binomial`.
#
# Its order is at most the dimension of the summand's space of monomials, times the larger of the line's two
# steps. So twice as many values determine it.


class Parallels(NamedTuple):
    """``line`` holds the symbol ``index``, and is ours at index = ``argument``."""

    line: Line
    index: sp.Symbol
    argument: sp.Expr

    @property
    def first(self) -> int:
        """The least index whose level is not negative."""
        constant, form = self.line.level.as_coeff_Add()
        return -(int(constant) // int(form / self.index))

    def at(self, place: sp.Expr | int) -> Line:
        line = self.line
        return Line(line.variable, *(indices.at(part, self.index, place) for part in (line.top, line.bottom)))


@dataclass(frozen=True)
class Transform:
    """The whole sum, with the facts that decided it."""

    summed: ConditionalValue
    parallels: Parallels
    order_bound: int
    #: The sums over the first 2·order_bound parallels.
    values: Vector
    minimal: Univariate
    #: The entries of a new sequence's definition; their denominators need conditions too.
    hidden: Vector


def transform(solver: Solver, summand: Polynomial, line: Line) -> Transform:
    """Σ weight·summand over the whole of a centred ``line``."""
    ring = solver.ring
    parallels = _parallels(solver, summand, line)
    bound = order.order_bound(ring, summand, line.variable, parallels.index) * max(line.rise, line.fall)
    require("order", bound, "the order bound of a binomial sum")
    values = _first_sums(ring, summand, parallels, 2 * bound)
    minimal = shortest_recurrence(values, bound)
    assert minimal is not None, "the order bound is proved"
    solution = Solution(Recurrence(minimal).signature, values[: minimal.degree()], parallels.first)
    found, hidden = name_solution(
        solver, minimal, solution, _hints(ring, summand, parallels), parallels.argument, line.sum_range
    )
    return Transform(found, parallels, bound, values, minimal, hidden)


def centre(line: Line) -> sp.Expr:
    """What to add to the variable so that, where it is 0, u and v depend on one linear form alone."""
    u, v = line.at(line.u, 0), line.at(line.v, 0)
    shifts = [_quotient(u, line.rise)] + ([-_quotient(v, line.fall)] if line.fall else [])
    for shift in shifts:
        if _common_form(line.at(line.u, -shift), line.at(line.v, -shift)) is not None:
            return shift
    raise UnsupportedError(
        f"{quote(line.weight)} is not a supported weight: its sum depends on two of its symbols apart; "
        "give one of them a value"
    )


def _quotient(expr: sp.Expr, divisor: int) -> sp.Expr:
    """``expr`` over ``divisor``, with each coefficient rounded down."""
    return sp.Add(
        indices.split(expr)[1] // divisor, *(c // divisor * atom for atom, c in indices.unknowns(expr).items())
    )


def _common_form(u: sp.Expr, v: sp.Expr) -> sp.Expr | None:
    """The largest form of which ``u`` and ``v`` are integer multiples, apart from constants; 0 if they are numbers."""
    forms = [indices.primitive(form)[1] for part in (u, v) if (form := indices.split(part)[0]) != 0]
    return None if len(set(forms)) > 1 else next(iter(forms), sp.S.Zero)


def _parallels(solver: Solver, summand: Polynomial, line: Line) -> Parallels:
    """The line's own symbol numbers its parallels if the summand is C-finite in it. Else a new one does."""
    u, v = line.at(line.u, 0), line.at(line.v, 0)
    form = _common_form(u, v)
    assert form is not None, "the line is centred"
    rises = form != 0 and sp.cancel(indices.split(line.level)[0] / form) > 0
    if form.is_Symbol and rises:
        slopes = [indices.slope(window.form, form) for window in solver.ring.variables.windows(summand)]
        if all(slope is not None and slope.is_Integer for slope in slopes):
            return Parallels(line, form, form)
    index = sp.Dummy(fresh_symbol("NMnm", solver.source).name, integer=True)
    if u.is_Integer and (line.fall or not v.is_Integer):
        return Parallels(line.through(u, index), index, v)
    if line.level.is_Integer and (form != 0 or not line.fall):
        raise UnsupportedError(
            f"{quote(line.weight)} is not a supported weight: its line does not move with its symbols"
        )
    if v.is_Integer:
        return Parallels(line.through(index, v), index, u)
    form = form if rises else -form
    u, v = (sp.cancel(part / form) * index + constant for part, constant in map(indices.split, (u, v)))
    return Parallels(line.through(u, v), index, form)


def _hints(ring: Ring, summand: Polynomial, parallels: Parallels) -> Hints:
    line = parallels.line
    windows = ring.variables.windows(summand)
    sequences = list(dict.fromkeys(w.sequence for w in windows if not w.sequence.exponential))
    slopes = sum(abs(line.slope(w.form)) for w in windows)
    stride = int(indices.slope(line.level, parallels.index) or 0) // gcd(line.rise, line.fall)
    return Hints(sequences, min(6 + stride * (summand.degree() + slopes + 1), 60))


def _first_sums(ring: Ring, summand: Polynomial, parallels: Parallels, count: int) -> Vector:
    """The sums over the first ``count`` parallels."""
    index, variable = parallels.index, parallels.line.variable
    in_windows = any(window.form.has(index) for window in ring.variables.windows(summand))
    moves = in_windows or ring.variables.number(index) in summand.variables()
    sums: Vector = []
    terms: dict[int, Scalar] = {}
    for place in range(parallels.first, parallels.first + count):
        line, here = parallels.at(place), ring.at(summand, index, place)
        if not line.fall:
            sums.append(_series(ring, here, line))
            continue
        weights = _weights(line)
        if moves:
            terms = {}
        terms |= {k: order.scalar(ring, ring.at(here, variable, k)) for k in weights if k not in terms}
        sums.append(dot(list(weights.values()), [terms[k] for k in weights]))
    return sums


def _weights(line: Line) -> dict[int, Scalar]:
    """The entries of the triangle on a line without symbols, by place."""
    u, v = int(line.at(line.u, 0)), int(line.at(line.v, 0))
    rise, fall = line.rise, line.fall
    places = range(-(u // rise), v // fall + 1)
    size = int(line.level) // min(rise, fall)
    afford(size, "a line of Pascal's triangle")
    charge(len(places) * (1 + size**2 / 10**5), "a line of Pascal's triangle")
    return {k: ONE * comb(u + v + (rise - fall) * k, u + rise * k) for k in places}


def _series(ring: Ring, summand: Polynomial, line: Line) -> Scalar:
    """The sum over a line without symbols and without end, where the weight is a polynomial."""
    degree = int(line.v)
    weight = Polynomial.product(ring.polynomial(line.top - i) for i in range(degree)).times(ONE / factorial(degree))
    term = weight * summand
    return order.scalar(ring, construct(ring, term, line.variable).steady_at(line.sum_range.lower))


# One weight times a C-finite summand: the sum over a whole line of Pascal's triangle, corrected at its ends.

#: Up to this many terms are simply added.
_DIRECT_TERMS = 61


class Correction(NamedTuple):
    """What one place adds to the sum over the whole line: a weight times a term, of either sign."""

    place: sp.Expr
    weight: Polynomial
    term: Polynomial


@rule
class BinomialSum(Evaluation):
    """The sum is that of weight·``summand`` along the ``whole`` of its ``line``, plus the ``corrections``."""

    page = "binomial"
    lemma = "binomial sums"
    #: For a series, why it converges.
    convergence: RootTest | None
    #: The terms that the corrections put in.
    terms: tuple[SingleTerm, ...]
    line: Line
    summand: Polynomial
    whole: Transform
    corrections: tuple[Correction, ...]


class Support(Restatement):
    """The one part leaves out the places outside Pascal's triangle, where the weight is 0."""

    page = "binomial"
    lemma = "the support"


def is_short(sum_range: SumRange, most: int = _DIRECT_TERMS) -> bool:
    """Whether ``sum_range`` has a fixed number of terms, and few enough to be simply added."""
    return bool(sum_range.terms.is_Integer and abs(sum_range.terms) <= most)


def sum_with_weight(solver: Solver, weight: sp.Expr, summand: sp.Expr, sum_range: SumRange) -> Evaluation:
    """Σ weight·summand over ``sum_range``."""
    task, variable = Task(weight * summand, sum_range), sum_range.variable
    most = limit_in_force("order") if summand.has(*TRIGONOMETRIC) else _DIRECT_TERMS  # sin(100x) is best left as it is
    if is_short(sum_range, most if weight.free_symbols <= {variable} else _DIRECT_TERMS):
        return sum_term_by_term(solver, task, places_of(sum_range))
    line = Line.of(weight, variable, solver.roles)
    if line.level.is_negative and sum_range.terms.is_Integer:
        return sum_term_by_term(solver, task, places_of(sum_range))
    if (shift := centre(line)) == 0:
        return _sum_along_line(solver, line, summand, sum_range, most)
    shifted, old = shift_variable(Task(summand, sum_range), shift)
    inside = solver.inside(shifted.sum_range.variable)
    line = Line.of(rename_variable(weight, variable, old), shifted.sum_range.variable, inside.roles)
    part = _sum_along_line(inside, line, shifted.summand, shifted.sum_range, most)
    return ChangeOfVariable.of(solver, task, [part], old=old)


def _sum_along_line(solver: Solver, line: Line, summand: sp.Expr, sum_range: SumRange, most: int) -> Evaluation:
    task = Task(line.weight * summand, sum_range)
    ends = Ends(solver, line)
    clipped = ends.clip(sum_range)
    conditions = SideConditions(bounds=clipped.bounds)
    if is_short(clipped.sum_range, most) and line.level.is_nonnegative and not clipped.strays:
        inside = sum_term_by_term(solver, Task(task.summand, clipped.sum_range), places_of(clipped.sum_range))
        return Support.of(solver, task, [inside], conditions)
    normal = normalise(solver, summand, clipped.sum_range)
    needed, bounds = normal.claim.right.split_bounds(line.variable)
    middle, edges, trimming = trim_range(summand, clipped.sum_range, bounds)
    needed = needed.under(conditions).without_value()
    needed += ConditionalValue(
        side_conditions=SideConditions(bounds=tuple(map(ends.sufficient_bound, trimming.bounds)))
    )
    if middle is None:
        total: Evaluation = sum_term_by_term(solver, task, (*edges, *(Place(1, stray) for stray in clipped.strays)))
    else:
        total = _sum_by_whole_line(ends, task, Task(summand, middle, value=normal.value), clipped, needed)
        needed = ConditionalValue()
    return Termwise.of(task, [normal], needed, total)


def _sum_by_whole_line(
    ends: Ends, task: Task, cofactor: Task, clipped: Clipped, found: ConditionalValue
) -> BinomialSum:
    """``cofactor`` is the summand without its weight, on the range where its normal form holds.

    ``found`` has the conditions so far.
    """
    solver, line, ring = ends.solver, ends.line, ends.solver.ring
    assert cofactor.value is not None, "it is in normal form"
    convergence = _prove_convergence(solver, line, cofactor) if clipped.sum_range.is_infinite else None
    if convergence is not None:
        found += convergence.conditions_of_value
    corrections, terms, needed = _corrections(ends, cofactor, cofactor.value, clipped)
    whole = transform(solver, cofactor.value, line)
    hidden = tuple(map(ring.field.to_expr, found.denominators(whole.hidden)))
    correction = Polynomial.sum(weight * term for _, weight, term in corrections)
    found += needed + whole.summed + ConditionalValue(correction, SideConditions(nonzero=hidden))
    return BinomialSum(task.equals(ring, found), convergence, terms, line, cofactor.value, whole, corrections)


def _corrections(
    ends: Ends, cofactor: Task, form: Polynomial, clipped: Clipped
) -> tuple[tuple[Correction, ...], tuple[SingleTerm, ...], ConditionalValue]:
    """Outside the range of ``cofactor``, its normal ``form`` is taken out of the whole sum, and true terms are put in.

    Gives the corrections, those terms, and the conditions of all that.
    """
    solver, whole, middle = ends.solver, clipped.sum_range, cofactor.sum_range
    weights = {}
    for direction, edge in ((-1, whole._replace(upper=middle.lower - 1)), (1, whole._replace(lower=middle.upper + 1))):
        for place in () if edge.is_infinite else edge.places():
            weights[place] = ends.weight_near_edge(direction, place.at)
    weights |= {Place(1, stray): ends.stray_weight(stray) for stray in clipped.strays}
    terms = evaluate_terms(solver, cofactor, tuple(weights))
    products = [(term.place.at, weights[term.place], term.contribution) for term in terms]
    for direction, at in ends.omitted_places(middle):
        taken_out = ConditionalValue(-solver.ring.at(form, whole.variable, at))
        products.append((at, ends.weight_near_edge(direction, at), taken_out))
    corrections = [Correction(at, weight.value, term.value) for at, weight, term in products]
    needed = ConditionalValue.total([factor.without_value() for _, *factors in products for factor in factors])
    return tuple(own for own in corrections if own.weight and own.term), terms, needed


def _prove_convergence(solver: Solver, line: Line, task: Task) -> RootTest:
    """On a line without end the weight is a polynomial, which does not affect convergence."""
    try:
        found = sum_series(solver, task)
    except DivergenceError:
        cause = f"the terms of the sum of {quote(line.weight * task.summand)} do not tend to 0"
        general = " for general values of its parameters" * bool(task.summand.free_symbols - {line.variable})
        if line.v.is_nonnegative:
            raise DivergenceError(f"{cause}{general}, so it diverges") from None
        raise UnsupportedError(f"where {quote(line.v)} ≥ 0, {cause}{general}") from None
    if not isinstance(found, Series):
        raise UnsupportedError(f"cannot decide whether the sum of {quote(line.weight * task.summand)} converges")
    return found.convergence
