"""The rule for sums of quotients, finite and infinite."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple, NoReturn

import sympy as sp

from ....algebra.enclosure import is_surely_nonzero
from ....algebra.polynomial import Polynomial
from ....asymptotics.limits import LimitProof, NoLimit, find_limit
from ....asymptotics.parametric import without_powers
from ....budget import portion, progress
from ....domains import indices
from ....domains.conditions import SideConditions
from ....domains.indices import SumRange
from ....errors import DivergenceError, LimitError, UndefinedTermError, UnsupportedError, quote
from ....expressions.binding import depends_on, index_of
from ....expressions.term import CFiniteTerm
from ....functions import SEQUENCES
from ....proof.claims import ConditionalValue
from ....proof.tree import Evaluation, rule
from ....ring.normal_form import TermUse, refusal
from ....ring.quotients import ReadQuotient, WindowQuotient, divides, is_reciprocal, read_quotient
from ....ring.roles import Roles
from ...task import EmptySum, Linearity, Solver, Task, Termwise, reverse_sum
from ..divergence import divergence
from ..nested import close_sums
from ..preperiod import SingleTerms, evaluate_terms, trim_range
from . import poles
from .antidifference import find_antidifference, needs, value_at
from .scale import Scale, find_scale, is_rational_sequence

# Sums of quotients that come to simpler ones: by their range, or by their terms.


def may_divide(summand: sp.Expr, variable: sp.Symbol) -> bool:
    """An inner sum of quotients may leave one in the outer variable."""
    variables = [variable, *(own for total in summand.atoms(sp.Sum) for own in total.variables)]
    return any(is_reciprocal(power, variables) for power in summand.atoms(sp.Pow))


def _sum_without_forward_range(solver: Solver, task: Task) -> Evaluation | None:
    """A range of known length that is empty or reversed."""
    count = task.sum_range.terms
    if count == 0:
        return EmptySum.of(solver, task, [])
    return reverse_sum(solver, task) if count.is_Integer and count < 0 else None


def by_terms(solver: Solver, task: Task) -> Evaluation | None:
    """None also where a part diverges or has no closed form, since the whole may do better."""
    variable, terms = task.sum_range.variable, sp.Add.make_args(task.summand)
    others = sp.Add(*(term for term in terms if not _is_quotient(term, variable)))
    if others not in (0, task.summand):
        with suppress(DivergenceError):
            return _apart(solver, task, [others, task.summand - others])
        return None
    groups: dict[frozenset[object], sp.Expr] = {}
    for term in terms:
        below = _sequences_below(term, variable)
        groups[below] = groups.get(below, sp.S.Zero) + term
    if len(groups) > 1:
        with suppress(DivergenceError, UnsupportedError):
            return _apart(solver, task, groups.values())
    return None


def _apart(solver: Solver, task: Task, summands: Iterable[sp.Expr]) -> Linearity:
    return Linearity.of(solver, task, [solver.evaluate(replace(task, summand=summand)) for summand in summands])


def _is_quotient(term: sp.Expr, variable: sp.Symbol) -> bool:
    """Factorials below the line belong to other kinds of sum."""
    return may_divide(term, variable) and not any(own.has(variable) for own in term.atoms(sp.factorial, sp.binomial))


def _sequences_below(term: sp.Expr, variable: sp.Symbol) -> frozenset[object]:
    """Each by its name, with the symbols of its index."""
    divisors = sp.Tuple(*(power.base for power in term.atoms(sp.Pow) if is_reciprocal(power, [variable])))
    held = [own for own in divisors.atoms(CFiniteTerm, *SEQUENCES) if own.has(variable)]
    return frozenset((getattr(own, "name", own.func), frozenset(index_of(own).free_symbols)) for own in held)


# Quotients of terms that telescope, finite and infinite: :doc:`/proofs/quotients`.
#
# The steps of the method are in ``sums/rules/rational_telescoping/``. A value stays a polynomial: the reciprocal of
# a term such as
# F(n + 1) is an atom of the field, which ``simplify/quotients.py`` writes below the line again.


@rule
class RationalTelescoping(Evaluation):
    """The sum is T(upper + 1) − T(lower), where T is the sum of the ``parts`` and T(k + 1) − T(k) = ``summand``."""

    page = "quotients"
    lemma = "telescoping"
    summand: sp.Expr
    sum_range: SumRange
    #: The summand over one denominator.
    quotient: WindowQuotient
    parts: tuple[WindowQuotient, ...]
    #: None for an indefinite sum, whose value is T(upper + 1).
    poles: poles.Poles | None
    #: For an infinite sum, the limits that add up to that of T.
    tendencies: tuple[LimitProof, ...]
    #: The terms that the summand holds, and the bounds on k within which late ones obey their recurrences.
    uses: tuple[TermUse, ...]
    late: tuple[sp.Expr, ...]
    roles: Roles

    @property
    def antidifference(self) -> sp.Expr:
        return sp.Add(*(part.expr(self.ring) for part in self.parts))

    @property
    def divisors(self) -> tuple[sp.Expr, ...]:
        """What the summand divides by."""
        return tuple(dict.fromkeys(p.base for p in self.summand.atoms(sp.Pow) if is_reciprocal(p, self.sum_range[:1])))

    @property
    def denominators(self) -> tuple[sp.Expr, ...]:
        """What T divides by."""
        return tuple(dict.fromkeys(divisor.written for part in self.parts for divisor, _ in part.below))

    @property
    def limit(self) -> sp.Expr | None:
        return sp.Add(*(own.claim.limit for own in self.tendencies)) if self.sum_range.is_infinite else None

    @cached_property
    def scale(self) -> Scale | None:
        """A witness that T tends to its limit, if its denominators hold more than rational numbers.

        Only a certificate needs it, so it is found on first use.
        """
        below = (divisor.value for part in self.parts for divisor, _ in part.below)
        if self.limit is None or all(is_rational_sequence(self.ring, value) for value in below):
            return None
        return find_scale(self.antidifference - self.limit, self.roles)


class _Posed(NamedTuple):
    """A task whose summand, with its inner sums done, is ``expr``."""

    task: Task
    expr: sp.Expr
    read: ReadQuotient
    #: Bounds on the variable, within which that reading is right.
    late: tuple[sp.Expr, ...]
    #: Whether it is right only for one branch of a Piecewise, which may not be the one that diverges.
    is_branch: bool


def sum_quotient(solver: Solver, task: Task) -> Evaluation | None:
    """The rule for a summand that divides by terms, or by a polynomial in the variable."""
    variable = task.sum_range.variable
    if task.value is not None or not may_divide(task.summand, variable):
        return None
    expr, inner_sums, inner = close_sums(solver, task.summand)
    if not divides(expr, variable, solver.roles):
        return None
    if (simpler := _sum_without_forward_range(solver, task) or by_terms(solver, task)) is not None:
        return simpler
    _require_steady(inner.side_conditions, variable)
    progress.info("searching for a quotient that telescopes")
    read = read_quotient(solver.ring, expr, solver.roles)
    readings = [ConditionalValue.of(reading, task.sum_range).without_value() for reading in read.readings]
    known, late = ConditionalValue.total([inner, *readings]).split_bounds(variable)
    posed = _Posed(task, expr, read, late, bool(known.side_conditions.assumed))
    found = find_antidifference(solver, expr, read)
    if found.parts is None:
        if all(divisor.written.is_polynomial(variable) for divisor in posed.read.divisors):
            return None  # harmonic numbers and their kin, which the reader names as outside the class
        _refuse(solver, posed, found.degree)
    return Termwise.of(task, inner_sums, known, _sum_between_poles(solver, posed, found.parts))


def _require_steady(side_conditions: SideConditions, variable: sp.Symbol) -> None:
    for condition in side_conditions.nonzero + side_conditions.assumed + side_conditions.convergence:
        if depends_on(condition, [variable]):
            raise UnsupportedError(f"a quotient's inner sum needs a condition that varies: {quote(condition)}")


def _sum_between_poles(solver: Solver, posed: _Posed, parts: tuple[WindowQuotient, ...]) -> Evaluation:
    """The range is cut to where the recurrences hold and nothing has a pole. The terms cut off are added."""
    ring, task, late = solver.ring, posed.task, posed.late
    if task.indefinite and not late:
        return _telescope(solver, posed, parts, task.sum_range, None, SideConditions())
    denominators = dict.fromkeys(divisor for part in parts for divisor, _ in part.below)
    regular = trim_range(task.summand, task.sum_range, late).middle or task.sum_range
    own_poles = tuple(poles.locate_zeros(solver, divisor, regular) for divisor in denominators)
    located = poles.Poles(_poles_of_summand(solver, posed, regular), own_poles)
    middle, edges, side_conditions = trim_range(task.summand, task.sum_range, late + poles.bounds(located, regular))
    side_conditions = replace(side_conditions, bounds=_strongest(side_conditions.bounds))
    terms = evaluate_terms(solver, task, edges)
    rest = None
    if middle is not None:
        without_poles = side_conditions + poles.conditions(ring, located, middle)
        rest = _telescope(solver, posed, parts, middle, located, without_poles)
    return SingleTerms.of(solver, task, terms, rest, side_conditions)


def _strongest(bounds: tuple[sp.Expr, ...]) -> tuple[sp.Expr, ...]:
    """Without those that another implies, as m ≥ 0 does m + n ≥ 0 for a nonnegative n."""
    distinct = list(dict.fromkeys(bounds))
    if any(bound.is_negative for bound in distinct):
        raise UnsupportedError("a pole is too near the limits for a general formula; give them as numbers")
    return tuple(b for b in distinct if not any(b != other and (b - other).is_nonnegative for other in distinct))


def _poles_of_summand(solver: Solver, posed: _Posed, sum_range: SumRange) -> tuple[poles.DivisorZeros, ...]:
    located = tuple(poles.locate_zeros(solver, divisor, sum_range) for divisor in posed.read.divisors)
    poles.require_no_pole(posed.task.summand, posed.task.sum_range, located, posed.late)
    return located


def _telescope(
    solver: Solver,
    posed: _Posed,
    parts: tuple[WindowQuotient, ...],
    sum_range: SumRange,
    located: poles.Poles | None,
    side_conditions: SideConditions,
) -> Evaluation:
    ring, (variable, lower, upper) = solver.ring, sum_range
    limits = _limits(solver, posed, parts) if sum_range.is_infinite else ()
    if sum_range.is_infinite:
        claims = [own.claim for own in limits]
        ends = [ConditionalValue(Polynomial.constant(ring.field.convert(c.limit)), c.side_conditions) for c in claims]
    else:
        ends = [value_at(ring, parts, variable, indices.expand(upper + 1))]
    if located is not None:
        ends.append(-value_at(ring, parts, variable, lower))
    total = ConditionalValue(side_conditions=side_conditions) + ConditionalValue.total(ends)
    total += ConditionalValue(side_conditions=needs(ring, parts, variable, total))
    total = replace(
        total,
        side_conditions=replace(total.side_conditions, convergence=without_powers(total.side_conditions.convergence)),
    )
    uses = tuple(use for reading in posed.read.readings for use in reading.uses)
    claim = Task(posed.expr, sum_range, indefinite=located is None).equals(ring, total)
    witnesses = posed.read.quotient, parts, located, limits, uses, posed.late, solver.roles
    return RationalTelescoping(claim, posed.expr, sum_range, *witnesses)


def _limits(solver: Solver, posed: _Posed, parts: Sequence[WindowQuotient]) -> tuple[LimitProof, ...]:
    """The partial sums differ from T by a constant."""
    progress.info("finding the limit")
    found = find_limit(solver.ring, parts, posed.task.sum_range.variable)
    if found is NoLimit.PROVED and not posed.is_branch:
        raise divergence(posed.task, "its partial sums have no finite limit")
    if isinstance(found, NoLimit):
        raise UnsupportedError(
            f"cannot decide whether the sum of {quote(posed.task.summand)} converges: its partial sums have a closed "
            "form, but no dominant root was found that settles their limit"
        )
    return found


def _refuse(solver: Solver, posed: _Posed, degree: int) -> NoReturn:
    """Without a closed form, a pole or divergence may still be plain."""
    task = posed.task
    causes = [f"no closed form was found for the sum of {quote(task.summand)}"]
    if degree:
        causes.append(f"the search tried quotients of polynomials in its terms up to degree {degree}")
    for factor in sp.Mul.make_args(task.summand):
        if is_reciprocal(factor, task.sum_range[:1]):
            causes.append(str(refusal(factor, task.sum_range[:1], "it divides by an expression that varies")))
            break
    try:
        with portion(0.1):
            if not task.indefinite:
                _poles_of_summand(solver, posed, task.sum_range)
            if task.sum_range.is_infinite and not posed.is_branch and _stays_large(solver, posed):
                raise divergence(task, "its terms do not tend to 0")
    except UndefinedTermError as pole:
        causes.append(str(pole))
    except (LimitError, UnsupportedError):
        pass
    raise UnsupportedError("; ".join(causes))


def _stays_large(solver: Solver, posed: _Posed) -> bool:
    """True only if the terms do not tend to 0."""
    terms = find_limit(solver.ring, [posed.read.quotient], posed.task.sum_range.variable)
    if isinstance(terms, NoLimit):
        return terms is NoLimit.PROVED
    is_conditional = any(own.claim.side_conditions for own in terms)
    return not is_conditional and is_surely_nonzero(sp.Add(*(own.claim.limit for own in terms)))
