"""Writing a solution of a recurrence in known sequences: powers, trigonometric terms, and terms such as F(k·n).

Binomial sums, matrix powers and closed terms all use it. Proof: :doc:`/proofs/binomial`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import sympy as sp

from ..algebra.matrices import combination
from ..algebra.polynomial import Polynomial
from ..algebra.recurrence import Solution, root_products
from ..algebra.scalars import ONE, ZERO, Scalar, is_rational, power
from ..algebra.univariate import Univariate, discriminant
from ..domains import indices
from ..domains.conditions import SideConditions
from ..domains.indices import SumRange
from ..expressions.term import CFiniteTerm
from ..proof.claims import ConditionalValue
from ..ring import order, sources, trigonometric
from ..ring.normal_form import normal_form
from ..ring.ring import Ring
from ..ring.variables import RingSequence
from .offsets import AnswerTerm
from .task import Solver


class Hints(NamedTuple):
    """The ``sequences`` of a summand, and the largest multiple of an index at which they may turn up."""

    sequences: list[RingSequence]
    reach: int


class Candidate(NamedTuple):
    """n^degree·ratio^n·sequence(multiple·n + shift), or just the powers if ``sequence`` is None."""

    degree: int
    ratio: Scalar
    sequence: RingSequence | None
    multiple: int
    shift: int
    #: If 0 or 1, it is 0 unless n has this parity, and ``ratio`` counts only every other step.
    parity: int | None = None

    def at(self, n: int) -> Scalar:
        if self.parity is not None and n % 2 != self.parity:
            return ZERO
        term = self.sequence.solution.two_sided_term(self.multiple * n + self.shift) if self.sequence else ONE
        return power(self.ratio, n if self.parity is None else n // 2) * power(ONE * n, self.degree) * term


#: Candidates with their weights.
Combination = list[tuple[Candidate, Scalar]]


def in_known_sequences(solver: Solver, solution: Solution, hints: Hints, n: sp.Symbol) -> Polynomial | None:
    """The two-sided extension of ``solution`` at ``n``, if known sequences suffice for it."""
    weights = fit_known_sequences(solver.ring, solution, hints)
    if weights is None:
        return None
    return Polynomial.sum(
        write_candidate(solver, candidate, weight, n, SumRange(n, n, n)).value for candidate, weight in weights
    )


def term_of(ring: Ring, sequence: RingSequence, index: sp.Expr, row: SumRange) -> ConditionalValue:
    """A term of the answer. A symbolic ``index`` needs a bound if the sequence has a preperiod."""
    index, solution = indices.expand(index), sequence.solution
    if index.is_Integer and index >= solution.start:
        return ConditionalValue(Polynomial.constant(solution.value(int(index))))
    bounds = (index - solution.valid_from,) if solution.has_preperiod else ()
    return ConditionalValue(
        ring.term(sequence, index), SideConditions(bounds=bounds), reached=((AnswerTerm(sequence, index), row),)
    )


def write_candidate(
    solver: Solver, candidate: Candidate, weight: Scalar, n: sp.Expr, row: SumRange
) -> ConditionalValue:
    """weight·candidate at ``n``, in windows. The ratio is factored, as in (x + 1)^(2n)."""
    ring = solver.ring
    coefficient, side_conditions = order.lift_scalar(ring, weight, solver.roles)
    ratio = sp.factor(ring.field.to_expr(candidate.ratio))
    if candidate.parity is None:
        powers = normal_form(ring, ratio**n, solver.roles)
    else:
        is_own = (1 + sp.S.NegativeOne ** (n + candidate.parity)) / 2
        powers = normal_form(ring, ratio ** sp.floor(n / 2) * is_own, solver.roles)
    outside = coefficient * powers.value * ring.polynomial(n) ** candidate.degree
    term = ConditionalValue(Polynomial.constant(ONE))
    if candidate.sequence:
        term = term_of(ring, candidate.sequence, candidate.multiple * n + candidate.shift, row)
    side_conditions += SideConditions(bounds=order.preperiod_bounds_of_coefficients(ring, [candidate.ratio]))
    return term.times(outside) + ConditionalValue(
        side_conditions=side_conditions, reached=tuple((AnswerTerm(*use), row) for use in powers.uses)
    )


def fit_known_sequences(ring: Ring, solution: Solution, hints: Hints) -> Combination | None:
    """``solution`` in powers and known sequences at multiple indices, if they suffice."""
    return fit_bases(solution, lambda p: known_basis(ring, p, hints, solution.valid_from))


def fit_bases(solution: Solution, basis_of: Callable[[Univariate], list[Candidate]]) -> Combination | None:
    """``solution`` in the bases of the irreducible factors of its recurrence; None if a basis is empty."""
    candidates: list[Candidate] = []
    for p, multiplicity in solution.recurrence.classes if solution.recurrence.order else ():
        basis = basis_of(p)
        if not basis:
            return None
        candidates += [candidate._replace(degree=degree) for degree in range(multiplicity) for candidate in basis]
    return fit_candidates(solution, candidates)


def fit_candidates(solution: Solution, candidates: list[Candidate]) -> Combination | None:
    """``solution`` past its preperiod as a combination of ``candidates``, from enough values to prove it."""
    first = solution.valid_from
    count = solution.recurrence.order + sum(candidate.degree + 1 for candidate in candidates)
    columns = [[candidate.at(n) for n in range(first, first + count)] for candidate in candidates]
    weights = combination(columns, solution.two_sided_terms(first, count))
    if weights is None:
        return None
    return [(candidate, weight) for candidate, weight in zip(candidates, weights, strict=True) if weight]


def known_basis(ring: Ring, p: Univariate, hints: Hints, first: int) -> list[Candidate]:
    """Known solutions of the irreducible recurrence ``p`` that span them all, or none."""
    if p.degree() == 1:
        return [Candidate(0, -p[0], None, 0, 0)]
    for sequences in (hints.sequences, _fibonacci_for(ring, p)):
        for ratio, sequence, multiple in _matches(p, sequences, hints.reach):
            return [Candidate(0, ratio, sequence, multiple, shift) for shift in _shifts(sequence, multiple, first)]
    return _trigonometric_candidates(ring, p) or _chebyshev(ring, p) or _by_parity(ring, p, hints, first)


def _by_parity(ring: Ring, p: Univariate, hints: Hints, first: int) -> list[Candidate]:
    """Candidates for the even and the odd terms, if the squares of the roots of a rational quadratic are known."""
    if p.degree() != 2 or p.rational is None or not p[1]:
        return []
    squares = root_products([(p, 2, 1)])
    for ratio, sequence, multiple in _matches(squares, hints.sequences + _fibonacci_for(ring, p), 2 * hints.reach):
        if multiple % 2 == 0 and is_rational(ratio):
            shifts = _shifts(sequence, multiple // 2, first)
            return [Candidate(0, ratio, sequence, multiple // 2, t, parity) for parity in (0, 1) for t in shifts]
    return []


def _chebyshev(ring: Ring, p: Univariate) -> list[Candidate]:
    """Chebyshev's U(n, x) and U(n − 1, x), for t² − 2xt + 1 with an x in the parameters alone."""
    x = ring.field.to_expr(-p[1] / 2)
    if p.degree() != 2 or p[0] != 1 or x.is_number or not x.is_polynomial() or x.has(CFiniteTerm, sp.Function):
        return []
    sequence = sources.special(ring, sp.chebyshevu, x)
    return [Candidate(0, ONE, sequence, 1, shift) for shift in (0, -1)]


def _fibonacci_for(ring: Ring, p: Univariate) -> list[RingSequence]:
    """The Fibonacci numbers, if the roots of ``p`` lie in the field of theirs."""
    if p.degree() != 2 or p.rational is None or not sp.sqrt(ring.field.to_expr(5 * discriminant(p))).is_Rational:
        return []
    return [sources.special(ring, sp.fibonacci)]


def _trigonometric_candidates(ring: Ring, p: Univariate) -> list[Candidate]:
    """rⁿ·cos(nθ) and rⁿ·sin(nθ), if ``p`` is a rational quadratic whose roots have a rational angle θ/π."""
    if p.degree() != 2 or p.rational is None or p[1] * p[1] / p[0] not in (0, 1, 2, 3):
        return []
    radius = sp.sqrt(ring.field.to_expr(p[0]))
    if not radius.is_positive:
        return []
    angle = sp.acos(-ring.field.to_expr(p[1]) / (2 * radius))
    sequences = [
        trigonometric.trigonometric_sequence(ring, function, angle, sp.S.Zero) for function in (sp.cos, sp.sin)
    ]
    return [Candidate(0, ring.field.convert(radius), sequence, 1, 0) for sequence in sequences]


def _shifts(sequence: RingSequence, multiple: int, first: int) -> range:
    """A window of ``sequence`` that is defined at multiple·n for all n from ``first`` on."""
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
