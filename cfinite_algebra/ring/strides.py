"""A sequence at a symbolic stride: i ↦ F(m·i + c) is C-finite in i, with the roots r^m.

Its coefficients are symmetric in the r^m of each class, so they are written with the power sums
Σ r^m, Σ r^(2m), … and the m-th power of the product of the roots. Proof: :doc:`/proofs/strides`.
"""

from __future__ import annotations

import sympy as sp

from ..algebra.matrices import Vector, combination
from ..algebra.recurrence import Recurrence
from ..algebra.scalars import ONE, poles
from ..algebra.solution import Solution
from ..algebra.univariate import Univariate, from_power_sums, power_sums, product, univariate
from ..domains import indices
from ..expressions.term import define, fresh_name
from .ring import Ring
from .sequence import RingSequence
from .sources import special


def subsequence(ring: Ring, sequence: RingSequence, stride: sp.Expr, offset: sp.Expr) -> RingSequence:
    """The sequence i ↦ sequence(stride·i + offset), for a sequence that is not late."""

    def term(i: sp.Expr) -> sp.Expr:
        return sequence.term(indices.expand(stride * i + offset))

    def make() -> RingSequence:
        classes = sequence.solution.minimal_recurrence().classes
        characteristic = product(_with_roots_raised(ring, sequence, p, stride) ** e for p, e in classes)
        recurrence = Recurrence(characteristic if classes else univariate([-1, 1]))
        first = 0
        if sequence.least is not None and offset.is_Integer and offset < sequence.least:
            first = 1  # the term at i = 0 would not evaluate
        places = range(first, first + recurrence.order)
        initial = [ring.field.convert(term(sp.Integer(i))) for i in places]
        least = None if sequence.least is None else first
        return RingSequence(Solution(recurrence.signature, initial, first), term, least)

    return ring.sequences.get((sequence, stride, offset), make)


def _with_roots_raised(ring: Ring, sequence: RingSequence, p: Univariate, stride: sp.Expr) -> Univariate:
    """Π (t − r^stride) over the roots r of ``p``."""
    field = ring.field
    degree = p.degree()

    def make() -> Univariate:
        mirrored = degree > 1 and p.coeffs() == p.coeffs()[::-1]  # then so is the result
        count = degree // 2 if mirrored else degree - 1
        multiples = (indices.expand(k * stride) for k in range(1, count + 1))
        sums = [field.atom(_power_sum(ring, sequence, p, index)) for index in multiples]
        upper = from_power_sums(sums).coeffs()
        if mirrored:
            return univariate(upper[::-1][: degree - count] + upper)
        sign = (-ONE) ** degree
        norm = field.to_expr(sign * p[0])
        return univariate([sign * field.convert(norm**stride), *upper])

    coefficients = tuple(map(field.to_expr, p.coeffs()))
    return ring.sequences.strided_roots((coefficients, stride), make)


def _power_sum(ring: Ring, sequence: RingSequence, p: Univariate, index: sp.Expr) -> sp.Expr:
    """Σ r^index over the roots of ``p``: in terms of ``sequence`` if that needs no division, else by a new name."""
    field = ring.field
    order = sequence.order
    if p == univariate([-1, -1, 1]):
        return special(ring, sp.lucas).term(index)
    values: Vector = sequence.solution.two_sided_terms(0, 2 * order)
    shifts = [values[t : t + order] for t in range(order)]
    weights = combination(shifts, power_sums(p, order))
    if weights is not None and not poles(weights):
        terms = [field.to_expr(w) * sequence.term(index + t) for t, w in enumerate(weights)]
        return sp.Add(*terms)
    name = fresh_name("VUYZ", sequence.term(index), *field.atoms)
    signature = map(field.to_expr, Recurrence(p).signature)
    initial = map(field.to_expr, power_sums(p, p.degree()))
    return define(name, signature, initial, 0)(index)
