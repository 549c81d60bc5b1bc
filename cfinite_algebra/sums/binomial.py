"""Sums with a binomial weight: Σ C(N, j)·f(j) = (1 + σ)^N f at j = 0, where σ shifts j.

σ acts on the same finite space of monomials as Θ, so the sum is C-finite in N, with the roots
1 + θ and an order of at most that space's dimension. Proof: :doc:`/proofs/binomial`.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from math import comb

import sympy as sp

from ..algebra.linear import Vector, combination, dot
from ..algebra.polynomial import Polynomial
from ..algebra.products import root_products
from ..algebra.recurrence import Recurrence, shortest_recurrence
from ..algebra.scalars import ONE, Scalar, is_rational, power
from ..algebra.solution import Solution
from ..algebra.univariate import Univariate
from ..budget import require
from ..errors import UnsupportedError, shown
from ..terms.linear import linear_parts
from ..terms.term import define, fresh_name
from ..windows import indices, order
from ..windows.ring import Ring
from ..windows.sequence import Sequence


@dataclass(frozen=True)
class Transform:
    """The whole sum as ``formula``, which holds where ``bound`` ≥ 0, with the facts that decided it."""

    formula: sp.Expr
    bound: sp.Expr
    order_bound: int
    minimal: Univariate
    #: The entries of a new sequence's definition; their denominators need conditions too.
    hidden: Vector


def split_weights(summand: sp.Expr, variable: sp.Symbol) -> dict[sp.Expr | None, sp.Expr]:
    """``summand`` as Σ weight·cofactor, where the weights are binomials with ``variable`` below, or None."""
    summand = summand.replace(lambda e: isinstance(e, sp.Sum) and e.has(sp.binomial), _with_constants_outside)
    inside = {b for inner in summand.atoms(sp.Sum) for b in inner.atoms(sp.binomial)}
    parts = linear_parts(summand, {b for b in summand.atoms(sp.binomial) - inside if b.args[1].has(variable)})
    if parts is None:
        raise UnsupportedError(f"{shown(summand)} is not linear in its binomial weights; one to a term is supported")
    return parts


def _with_constants_outside(inner: sp.Sum) -> sp.Expr:
    """In a multiple sum, the outer weight is written inside the inner one."""
    constant, rest = inner.function.as_independent(*inner.variables, as_Add=False)
    return constant * sp.Sum(rest, *inner.limits)


def transform(ring: Ring, summand: Polynomial, variable: sp.Symbol, top: sp.Expr, taken: sp.Basic) -> Transform:
    """Σ_{j=0}^{top} binomial(top, j)·summand. A new sequence gets a name that ``taken`` does not use."""
    form, constant = indices.split(top)
    stride, index = form.as_coeff_Mul()
    argument = index
    if not (index.is_Symbol and stride.is_Integer and stride > 0):  # then the row itself is the index
        stride, index, constant, argument = 1, sp.Dummy(integer=True), 0, top
    stride = int(stride)
    first, bound = -(constant // stride), order.order_bound(ring, summand, variable, index)
    require("order", 8 * bound, "the work on a binomial sum, 8 times its order bound,")
    values: Vector = []
    terms: Vector = []
    moves = ring.number(index) in summand.variables() or any(w.form.has(index) for w in ring.windows(summand))
    for place in range(first, first + 2 * bound):
        size = stride * place + constant
        require("monomials", size, "the number of terms in a sampled binomial sum")
        terms = [] if moves else terms
        terms += order.values(ring, ring.at(summand, index, place), variable, len(terms), size + 1 - len(terms))
        if not all(map(is_rational, terms)):
            require("order", 80 * bound, "the work on a binomial sum with parameters, 80 times its order bound,")
        values.append(dot([ONE * comb(size, i) for i in range(size + 1)], terms))
    minimal = shortest_recurrence(values, bound)
    assert minimal is not None, "the order bound is proved"
    solution = Solution(Recurrence(minimal).signature, values[: minimal.degree()], first)
    sequences = [w.sequence for w in ring.windows(summand) if not w.sequence.exponential]
    reach = 6 + stride * (
        summand.degree() + sum(abs(indices.slope(w.form, variable) or 0) for w in ring.windows(summand))
    )
    formula = _recognised(ring, solution, list(dict.fromkeys(sequences)), min(int(reach), 60), argument)
    if formula is not None:
        return Transform(formula, argument - solution.valid_from, bound, minimal, [])
    signature, initial = (map(ring.field.to_expr, part) for part in (Recurrence(minimal).signature, solution.initial))
    new = define(fresh_name("HKMP", taken), signature, initial, first)
    return Transform(new(argument), argument - first, bound, minimal, minimal.coeffs() + solution.initial)


def _recognised(ring: Ring, solution: Solution, sequences: list[Sequence], reach: int, n: sp.Expr) -> sp.Expr | None:
    """The tail of ``solution`` through powers and the given sequences at multiples of ``n``, if it is such."""
    field, first = ring.field, solution.valid_from
    guesses: list[tuple[Scalar, Sequence | None, int, int]] = []
    for p, multiplicity in solution.recurrence.classes if solution.recurrence.order else ():
        match = (-p[0], None, 0) if p.degree() == 1 else next(_matches(p, sequences, reach), None)
        if match is None:
            return None
        guesses += [(match[0], match[1], match[2], h) for h in range(multiplicity)]
    count = solution.recurrence.order + sum(s.order * (h + 1) if s else h + 1 for _, s, _, h in guesses)
    columns: list[Vector] = []
    written = []
    for ratio, sequence, multiple, h in guesses:
        start = 0 if sequence is None or sequence.least is None else sequence.least - multiple * min(first, 0)
        for shift in range(start, start + sequence.order) if sequence else [0]:
            places = range(first, first + count)
            terms = [sequence.solution.tail(multiple * i + shift) if sequence else ONE for i in places]
            columns.append([power(ratio, i) * i**h * term for i, term in zip(places, terms, strict=True)])
            term = sequence.term(indices.expanded(multiple * n + shift)) if sequence else 1
            written.append(sp.factor(field.to_expr(ratio)) ** n * n**h * term)
    weights = combination(columns, solution.tails(first, count))
    if weights is None:
        return None
    return sp.Add(*(field.to_expr(w) * term for w, term in zip(weights, written, strict=True)))


def _matches(p: Univariate, sequences: list[Sequence], reach: int) -> Iterator[tuple[Scalar, Sequence, int]]:
    """Triples (λ, F, k) such that the roots of ``p`` are λ·r^k for the roots r of a class of F."""
    degree = p.degree()
    for multiple in (k * direction for k in range(1, reach + 1) for direction in ((1, -1) if degree > 2 else (1,))):
        for sequence in sequences:
            for q, _ in sequence.recurrence.classes:
                if q.degree() != degree or (multiple < 0 and sequence.least is not None):
                    continue
                q = root_products([(q, multiple, 1)])
                k = next((k for k in range(degree) if p[k] and p[k + 1] and q[k] and q[k + 1]), None)
                if k is not None:
                    ratio = p[k] * q[k + 1] / (q[k] * p[k + 1])
                    if all(p[i] == q[i] * power(ratio, degree - i) for i in range(degree)):
                        yield ratio, sequence, multiple
