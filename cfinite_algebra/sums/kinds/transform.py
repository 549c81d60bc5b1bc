"""The sum over a whole row of Pascal's triangle: Σ C(N, j)·f(j) = (1 + σ)^N f at j = 0, where σ shifts j.

σ acts on the same finite space of monomials as Θ, so the sum is C-finite in N, with the roots
1 + θ and an order of at most that space's dimension. Proof: :doc:`/proofs/binomial`.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from math import comb
from typing import NamedTuple

import sympy as sp

from ...algebra.matrices import Vector, combination, dot
from ...algebra.polynomial import Polynomial
from ...algebra.products import root_products
from ...algebra.recurrence import Recurrence, shortest_recurrence
from ...algebra.scalars import ONE, Scalar, power
from ...algebra.solution import Solution
from ...algebra.univariate import Univariate
from ...budget import charge, require
from ...terms.exact import fresh_symbol
from ...terms.term import Definition, define, fresh_name
from ...windows import indices, order, sources
from ...windows.provisos import Provisos
from ...windows.reader import Use, read
from ...windows.ring import Ring
from ...windows.sequence import RingSequence
from ...windows.span import Span
from ..task import Solver, Summed


@dataclass(frozen=True)
class Transform:
    """The whole sum, with the facts that decided it."""

    summed: Summed
    rows: Rows
    order_bound: int
    #: The sums over the first 2·order_bound rows.
    values: Vector
    minimal: Univariate
    #: The entries of a new sequence's definition; their denominators need conditions too.
    hidden: Vector


class Rows(NamedTuple):
    """The rows stride·index + constant, of which ours is the one at index = ``argument``."""

    index: sp.Symbol
    stride: int
    constant: int
    argument: sp.Expr

    @property
    def first(self) -> int:
        """The least index whose row is not negative."""
        return -(self.constant // self.stride)


class _Candidate(NamedTuple):
    """n^degree·ratio^n·sequence(multiple·n + shift), or just the powers if ``sequence`` is None."""

    degree: int
    ratio: Scalar
    sequence: RingSequence | None
    multiple: int
    shift: int

    def at(self, n: int) -> Scalar:
        term = self.sequence.solution.tail(self.multiple * n + self.shift) if self.sequence else ONE
        return power(self.ratio, n) * power(ONE * n, self.degree) * term


def transform(solver: Solver, summand: Polynomial, variable: sp.Symbol, top: sp.Expr) -> Transform:
    """Σ_{j=0}^{top} binomial(top, j)·summand, in the summand's sequences if it can be, else as a new one."""
    ring = solver.ring
    rows = _rows(solver, summand, top)
    bound = order.order_bound(ring, summand, variable, rows.index)
    require("order", bound, "the order bound of a binomial sum")
    values = _first_sums(ring, summand, variable, rows, bound)
    minimal = shortest_recurrence(values, bound)
    assert minimal is not None, "the order bound is proved"
    solution = Solution(Recurrence(minimal).signature, values[: minimal.degree()], rows.first)
    whole_row = Span(variable, sp.S.Zero, top)
    weights = _recognised(ring, solution, summand, variable, rows.stride)
    if weights is not None:
        found = Summed(provisos=Provisos(bounds=(rows.argument - solution.valid_from,)))
        for candidate, weight in weights:
            found += _written(solver, candidate, weight, rows.argument, whole_row)
        return Transform(found, rows, bound, values, minimal, [])
    hidden = minimal.coeffs() + solution.initial
    sequence = sources.defined(ring, _new_definition(solver, minimal, solution))
    found = _term(ring, sequence, rows.argument, whole_row)
    bounds = (rows.argument - rows.first, *order.tail_bounds(ring, hidden))
    return Transform(found + Summed(provisos=Provisos(bounds=bounds)), rows, bound, values, minimal, hidden)


def _rows(solver: Solver, summand: Polynomial, top: sp.Expr) -> Rows:
    """The symbol in ``top`` runs through the rows if the summand is C-finite in it. Else a new one does."""
    ring = solver.ring
    form, constant = indices.split(top)
    stride, index = form.as_coeff_Mul()
    if index.is_Symbol and stride.is_Integer and stride > 0:
        slopes = [indices.slope(window.form, index) for window in ring.variables.windows(summand)]
        if all(slope is not None and slope.is_Integer for slope in slopes):
            return Rows(index, int(stride), constant, index)
    return Rows(sp.Dummy(fresh_symbol("NMnm", solver.source).name, integer=True), 1, 0, top)


def _first_sums(ring: Ring, summand: Polynomial, variable: sp.Symbol, rows: Rows, bound: int) -> Vector:
    """The sums over the first 2·bound rows, which determine the recurrence."""
    in_windows = any(window.form.has(rows.index) for window in ring.variables.windows(summand))
    moves = in_windows or ring.variables.number(rows.index) in summand.variables()
    sums: Vector = []
    terms: Vector = []
    for place in range(rows.first, rows.first + 2 * bound):
        size = rows.stride * place + rows.constant
        charge(size * (1 + size**2 / 10**5), "a row of Pascal's triangle")
        if moves:
            terms = []
        here = ring.at(summand, rows.index, place)
        terms += order.values(ring, here, variable, len(terms), size + 1 - len(terms))
        sums.append(dot([ONE * comb(size, i) for i in range(size + 1)], terms))
    return sums


def _new_definition(solver: Solver, minimal: Univariate, solution: Solution) -> Definition:
    ring = solver.ring
    labels = [definition.label for definition in ring.sequences.definitions()]
    signature = map(ring.field.to_expr, Recurrence(minimal).signature)
    initial = map(ring.field.to_expr, solution.initial)
    return define(fresh_name("HKMP", solver.source, *labels), signature, initial, solution.start)


def _term(ring: Ring, sequence: RingSequence, index: sp.Expr, row: Span) -> Summed:
    """A term of the answer. At a number it is the sequence's own; else its tail, under a bound if it is late."""
    index, solution = indices.expanded(index), sequence.solution
    if index.is_Integer and index >= solution.start:
        return Summed(Polynomial.constant(solution.value(int(index))))
    bounds = (index - solution.valid_from,) if solution.late else ()
    return Summed(ring.term(sequence, index), Provisos(bounds=bounds), reached=((Use(sequence, index), row),))


def _written(solver: Solver, candidate: _Candidate, weight: Scalar, n: sp.Expr, row: Span) -> Summed:
    """weight·candidate at ``n``, in windows. The ratio is factored, as in (x + 1)^(2n)."""
    ring = solver.ring
    coefficient, provisos = order.lifted(ring, weight, solver.roles)
    powers = read(ring, sp.factor(ring.field.to_expr(candidate.ratio)) ** n, solver.roles)
    outside = coefficient * powers.value * ring.polynomial(n) ** candidate.degree
    term = Summed(Polynomial.constant(ONE))
    if candidate.sequence:
        term = _term(ring, candidate.sequence, candidate.multiple * n + candidate.shift, row)
    provisos += Provisos(bounds=order.tail_bounds(ring, [candidate.ratio]))
    return term.times(outside) + Summed(provisos=provisos, reached=tuple((use, row) for use in powers.uses))


def _recognised(
    ring: Ring, solution: Solution, summand: Polynomial, variable: sp.Symbol, stride: int
) -> list[tuple[_Candidate, Scalar]] | None:
    """The tail of ``solution`` through powers and the summand's sequences at multiple indices, if it is such."""
    windows = ring.variables.windows(summand)
    sequences = list(dict.fromkeys(w.sequence for w in windows if not w.sequence.exponential))
    slopes = sum(abs(int(indices.slope(w.form, variable) or 0)) for w in windows)
    reach = min(6 + stride * (summand.degree() + slopes), 60)
    first = solution.valid_from
    candidates: list[_Candidate] = []
    for p, multiplicity in solution.recurrence.classes if solution.recurrence.order else ():
        match = (-p[0], None, 0) if p.degree() == 1 else next(_matches(p, sequences, reach), None)
        if match is None:
            return None
        ratio, sequence, multiple = match
        for degree in range(multiplicity):
            for shift in _shifts(sequence, multiple, first):
                candidates.append(_Candidate(degree, ratio, sequence, multiple, shift))
    count = solution.recurrence.order + sum(candidate.degree + 1 for candidate in candidates)
    columns = [[candidate.at(n) for n in range(first, first + count)] for candidate in candidates]
    weights = combination(columns, solution.tails(first, count))
    if weights is None:
        return None
    return [(candidate, weight) for candidate, weight in zip(candidates, weights, strict=True) if weight]


def _shifts(sequence: RingSequence | None, multiple: int, first: int) -> range:
    """A window of ``sequence`` that is defined at multiple·n for all n from ``first`` on."""
    if sequence is None:
        return range(1)
    start = 0 if sequence.least is None else sequence.least - multiple * min(first, 0)
    return range(start, start + sequence.order)


def _matches(p: Univariate, sequences: list[RingSequence], reach: int) -> Iterator[tuple[Scalar, RingSequence, int]]:
    """Triples (λ, F, k) such that the roots of ``p`` are λ·r^k for the roots r of a class of F."""
    directions = (1, -1) if p.degree() > 2 else (1,)
    for multiple in (k * direction for k in range(1, reach + 1) for direction in directions):
        for sequence in sequences:
            if multiple < 0 and sequence.least is not None:
                continue
            for q, _ in sequence.recurrence.classes:
                if q.degree() == p.degree() and (ratio := _scale(p, root_products([(q, multiple, 1)]))) is not None:
                    yield ratio, sequence, multiple


def _scale(p: Univariate, q: Univariate) -> Scalar | None:
    """λ such that the roots of ``p`` are λ times those of ``q``, if two adjacent coefficients show one."""
    degree = p.degree()
    k = next((k for k in range(degree) if p[k] and p[k + 1] and q[k] and q[k + 1]), None)
    if k is None:
        return None
    ratio = p[k] * q[k + 1] / (q[k] * p[k + 1])
    return ratio if all(p[i] == q[i] * power(ratio, degree - i) for i in range(degree)) else None
