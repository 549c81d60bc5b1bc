"""The sequence of a ring that stands behind a term, also at a symbolic stride."""

from __future__ import annotations

from collections.abc import Iterable

import sympy as sp

from ..algebra.field import Field
from ..algebra.matrices import Vector, combination
from ..algebra.recurrence import Recurrence, Solution
from ..algebra.scalars import ONE, is_rational, poles
from ..algebra.univariate import Univariate, from_power_sums, monic, power_sums, product, univariate
from ..budget import require
from ..domains import indices
from ..errors import quote
from ..expressions.root_sums import RootSum
from ..expressions.term import CFiniteTerm, Definition, define, definition_of, fresh_name
from ..expressions.workarounds import apply_rounding
from ..functions import Function, rule_of
from .ring import Ring
from .variables import RingSequence

# The sequence behind each term that is neither trigonometric nor a power: :doc:`/proofs/summands`.


def sequence_of_term(ring: Ring, term: sp.Expr) -> RingSequence:
    """The sequence of a term of a ``CFinite`` or of one of SymPy's sequences."""
    if isinstance(term, CFiniteTerm):
        return sequence_of_definition(ring, definition_of(term))
    return special(ring, term.func, *term.args[1:])


def sequence_of_definition(ring: Ring, definition: Definition) -> RingSequence:
    """The sequence of a definition. It is one-sided if it has a preperiod, or if a parameter can give it one."""

    def make() -> RingSequence:
        solution = definition.solution(ring.field)
        last = solution.recurrence.characteristic[0]
        may_vanish = not is_rational(last) and not ring.field.to_expr(last).is_number
        least = solution.valid_from if solution.has_preperiod or may_vanish else None
        return RingSequence(solution, definition, least)

    return ring.sequences.get(definition, make)


def special(ring: Ring, function: Function, *arguments: sp.Expr) -> RingSequence:
    """One of SymPy's own sequences, with its argument x if it has one."""

    def make() -> RingSequence:
        rule = rule_of(function, *arguments)
        solution = solution_of(ring.field, rule.signature, rule.initial)
        return RingSequence(solution, lambda i: function(i, *arguments), rule.least)

    return ring.sequences.get((function, arguments), make)


def companions(
    ring: Ring,
    pair: tuple[Function, Function],
    arguments: tuple[sp.Expr, ...],
    given: list[RingSequence],
    others: Iterable[RingSequence] = (),
) -> list[RingSequence]:
    """What ``given`` and ``others`` lack of a ``pair`` of SymPy's sequences, if ``given`` holds one of the two.

    A sequence of the user's counts as one of them if it has the same recurrence and the same values.
    """
    first, second = (special(ring, function, *arguments) for function in pair)

    def is_among(companion: RingSequence, sequences: Iterable[RingSequence]) -> bool:
        alike = (s for s in sequences if s.recurrence.signature == companion.recurrence.signature)
        return any(s.solution.two_sided_terms(0, 2) == companion.solution.initial for s in alike)

    if not (is_among(first, given) or is_among(second, given)):
        return []
    written = [*given, *others]
    return [companion for companion in (first, second) if not is_among(companion, written)]


def solution_of(field: Field, signature: Iterable[sp.Expr | int], initial: Iterable[sp.Expr | int]) -> Solution:
    coefficients = [field.convert(sp.sympify(c, strict=True)) for c in signature]
    values = [field.convert(sp.sympify(v, strict=True)) for v in initial]
    return Solution(coefficients, values)


def periodic(ring: Ring, function: Function, modulus: int) -> RingSequence:
    """i ↦ Mod(i, modulus), or floor, ceiling or frac of i/modulus."""
    period = abs(modulus)
    require("order", period + 1, f"the order of {function.__name__} by {quote(modulus)}")

    def term(i: sp.Expr) -> sp.Expr:
        return (
            apply_rounding(sp.Mod, i, sp.Integer(modulus))
            if function is sp.Mod
            else apply_rounding(function, i / modulus)
        )

    def make() -> RingSequence:
        signature = [0] * (period - 1) + [1]
        if function in (sp.floor, sp.ceiling):  # (t^period − 1)(t − 1)
            signature = [a - b for a, b in zip([*signature, 0], [-1, *signature], strict=True)]
        initial = [term(sp.Integer(i)) for i in range(len(signature))]
        return RingSequence(solution_of(ring.field, signature, initial), term)

    return ring.sequences.get((function, modulus), make)


def root_powers(ring: Ring, polynomial: sp.Poly) -> RingSequence:
    """i ↦ the sum of rⁱ over the roots of ``polynomial``."""

    def make() -> RingSequence:
        p = monic(univariate(map(ring.field.convert, reversed(polynomial.all_coeffs()))))
        solution = Solution(Recurrence(p).signature, power_sums(p, p.degree()))
        r = sp.Dummy("r")
        return RingSequence(solution, lambda i: RootSum(polynomial, sp.Lambda(r, r**i)))

    return ring.sequences.get((sp.RootSum, polynomial), make)


# A sequence at a symbolic stride: i ↦ F(m·i + c) is C-finite in i, with the roots r^m.
#
# Its coefficients are symmetric in the r^m of each class, so they are written with the power sums
# Σ r^m, Σ r^(2m), … and the m-th power of the product of the roots. Proof: :doc:`/proofs/strides`.


def subsequence(ring: Ring, sequence: RingSequence, stride: sp.Expr, offset: sp.Expr) -> RingSequence:
    """The sequence i ↦ sequence(stride·i + offset), for a sequence without a preperiod."""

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

    coefficients = tuple(field.to_exprs(p.coeffs()))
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
    signature = field.to_exprs(Recurrence(p).signature)
    initial = field.to_exprs(power_sums(p, p.degree()))
    return define(name, signature, initial, 0)(index)
