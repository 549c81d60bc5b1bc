"""The sum over a whole line of Pascal's triangle, as a C-finite sequence: :doc:`/proofs/binomial`.

Its order is at most the dimension of the summand's space of monomials, times the larger of the line's two
steps. So twice as many values determine it.
"""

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
from ....budget import afford, charge, require
from ....domains import indices
from ....errors import UnsupportedError, quote
from ....expressions.exact import fresh_symbol
from ....proof.claims import ConditionalValue
from ....ring import order
from ....ring.ring import Ring
from ...greene_wilf.construction import construct
from ...known_sequences import Hints
from ...task import Solver
from .line import Line
from .naming import name_solution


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
