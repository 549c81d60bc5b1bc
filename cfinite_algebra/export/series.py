"""The steps for a series that does not telescope."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import sympy as sp

from ..algebra.field import Field
from ..algebra.recurrence import Recurrence
from ..algebra.univariate import Univariate, product
from ..domains import indices
from ..domains.indices import SumRange
from ..errors import UnsupportedError, quote
from ..expressions.binding import linear_parts
from ..functions import TRIGONOMETRIC
from ..proof.tree import Proof
from ..ring import order
from ..sums.rules.binomial.spellings import weights_in
from ..sums.rules.nested import normalise
from ..sums.rules.taylor import TaylorSeries, sum_taylor_series
from ..sums.rules.taylor.parts import Family, SeriesPart
from ..sums.task import Solver, Task
from .guarded import EXP, LOG
from .moves import AsIndex, Move


def series_moves(solver: Solver, steps: Sequence[Proof], summand: sp.Expr, sum_range: SumRange) -> Iterator[Move]:
    """Those for Σ summand from a finite limit to infinity, given the ``steps`` of its derivation."""
    variable = sum_range.variable
    if known := taylor_steps(steps, variable) or taylor_steps(_afresh(solver, summand, sum_range), variable):
        yield from _taylor_moves(known, summand, variable)
    elif weights := weights_in(summand, variable):
        ((weight, factor),) = (linear_parts(summand, weights) or {}).items()
        yield _column(solver, weight, factor, sum_range)
    else:
        polynomial, starts = _recurrence(solver, summand, sum_range)
        yield Move("decay", variable, {"polynomial": polynomial, "from": list(map(AsIndex, starts))})


def taylor_steps(steps: Sequence[Proof], variable: sp.Symbol) -> list[TaylorSeries]:
    """Those that sum a series over ``variable`` with 1/k! or 1/k."""
    return [step for step in steps if isinstance(step, TaylorSeries) and step.sum_range.variable == variable]


def _afresh(solver: Solver, summand: sp.Expr, sum_range: SumRange) -> Sequence[Proof]:
    """A part that was split off has a variable of its own, of which the derivation knows nothing."""
    proof = sum_taylor_series(solver, Task(summand, sum_range))
    return list(proof.walk()) if proof else []


def _not_covered(summand: sp.Expr) -> UnsupportedError:
    return UnsupportedError(f"certificates do not cover the series of {quote(summand)}; use check() for it")


def _coefficients(field: Field, polynomial: Univariate) -> list[sp.Expr]:
    return list(map(field.to_expr, polynomial.coeffs()))


def _recurrence(solver: Solver, summand: sp.Expr, sum_range: SumRange) -> tuple[list[sp.Expr], list[sp.Expr]]:
    """The minimal polynomial of the terms, and the places from which they obey it."""
    try:
        reading = normalise(solver, summand, sum_range)
    except UnsupportedError as error:
        raise _not_covered(summand) from error
    minimal = order.minimal(solver.ring, reading.value, sum_range.variable)
    bounds = [bound for bound in reading.side_conditions.bounds if bound.has(sum_range.variable)]
    starts = dict.fromkeys(first_within(bound, sum_range.variable) for bound in bounds)
    return _coefficients(solver.ring.field, minimal), list(starts)


def first_within(bound: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """Where a linear ``bound`` reaches 0, rounded to the side on which it is not negative."""
    slope = indices.slope(bound, variable)
    if not slope or not slope.is_Integer:
        raise UnsupportedError(f"certificates do not cover the condition {quote(bound)} >= 0; use check() for it")
    root = indices.expand(-indices.at(bound, variable, 0) / slope)
    return root if abs(slope) == 1 else sp.ceiling(root) if slope > 0 else sp.floor(root)


def _column(solver: Solver, weight: sp.Expr, factor: sp.Expr, sum_range: SumRange) -> Move:
    """A binomial whose line in Pascal's triangle has no end, so that one of its two sides is fixed."""
    variable, (top, bottom) = sum_range.variable, weight.args
    level, bottom = sorted(map(indices.expand, (bottom, top - bottom)), key=lambda side: side.has(variable))
    places = {"start": first_within(bottom, variable), "bottom": bottom, "level": level}
    fields = {"polynomial": _recurrence(solver, factor, sum_range)[0], "factor": factor}
    return Move("column", variable, fields | {key: AsIndex(place) for key, place in places.items()})


def _taylor_moves(steps: list[TaylorSeries], summand: sp.Expr, variable: sp.Symbol) -> Iterator[Move]:
    """Each exponential or logarithm is taken out of the series. What is left is C-finite from some place on."""
    field, geometric = steps[0].ring.field, []
    for part, _ in (pair for step in steps for pair in step.parts):
        family, form = part.weight
        if family is Family.GEOMETRIC:
            geometric.append(part.polynomial ** (form.shift + 1))
            continue
        take_out = _exponentials if family is Family.EXPONENTIAL else _logarithms
        if (found := take_out(field, part)) is None:
            raise _not_covered(summand)
        rule = "exponential" if family is Family.EXPONENTIAL else "logarithm"
        yield from (Move(rule, variable, fields | {"place": AsIndex(form.at(variable))}) for fields in found)
    starts = [AsIndex(max(step.sum_range.lower for step in steps))]
    yield Move("decay", variable, {"polynomial": _coefficients(field, product(geometric)), "from": starts})


def _exponentials(field: Field, part: SeriesPart) -> list[dict[str, object]] | None:
    """One for each root, if the roots are square roots of numbers times the parameters."""
    stride, shift = part.weight.form
    if stride > 2 or part.polynomial.degree() > 2:
        return None
    unknown = sp.Dummy()
    polynomial, amplitude = (sp.Poly(_coefficients(field, p)[::-1], unknown) for p in (part.polynomial, part.amplitude))
    found: list[dict[str, object]] = []
    for root in sp.roots(polynomial):
        base = sp.powdenest(sp.root(sp.factor(root), stride), force=True)
        found.append({"coefficient": amplitude.as_expr().xreplace({unknown: root}) / base**shift, "base": base})
    return found


def _logarithms(field: Field, part: SeriesPart) -> list[dict[str, object]] | None:
    """One for both roots, if they have the same coefficient."""
    stride, shift = part.weight.form
    amplitude = part.amplitude * Recurrence(part.polynomial).remainder(-shift) % part.polynomial
    if stride > 1 or part.polynomial.degree() > 2 or amplitude.degree() > 0:
        return None
    return [{"coefficient": field.to_expr(amplitude[0]), "polynomial": _coefficients(field, part.polynomial)}]


def in_own_functions(closed: sp.Expr, plan: Sequence[Move]) -> sp.Expr:
    """``closed`` with the exponentials and logarithms that the steps bring in. sinh and the like are written out."""
    bases = [move.fields["base"] for move in plan if move.rule == "exponential"]
    arguments = [sp.Add(*move.fields["polynomial"]) for move in plan if move.rule == "logarithm"]
    if bases:
        trig_terms = {trig_term: trig_term.rewrite(sp.exp, deep=False) for trig_term in closed.atoms(*TRIGONOMETRIC)}
        terms = sp.Add.make_args(sp.expand(closed.xreplace(trig_terms), power_exp=False, power_base=False, log=False))
        closed = sp.Add(*(_with_one_exponential(term, bases) for term in terms))
    logarithms = {}
    for argument in arguments:
        multiple, whole = sp.expand_log(sp.log(argument)).as_coeff_Mul() if argument.is_Rational else (1, None)
        for found in closed.atoms(sp.log):
            if found == whole or sp.expand(found.args[0] - argument) == 0:
                logarithms[found] = LOG(argument) / multiple
    return closed.xreplace(logarithms)


def _with_one_exponential(term: sp.Expr, bases: list[sp.Expr]) -> sp.Expr:
    """The factors of ``term`` that are powers of e, as one, if that is at a base or at its negative."""
    powers, others = sp.sift(sp.Mul.make_args(term), lambda factor: factor.as_base_exp()[0] is sp.E, binary=True)
    exponent = sp.Add(*(power.as_base_exp()[1] for power in powers))
    for base in [*bases, *(-own for own in bases)]:
        if sp.expand(exponent - base) == 0:
            return sp.Mul(*others, EXP(base))
    return term
