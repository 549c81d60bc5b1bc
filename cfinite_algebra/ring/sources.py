"""The sequence behind each term that is not a wave or a power: :doc:`/proofs/summands`."""

from __future__ import annotations

from collections.abc import Iterable

import sympy as sp

from ..algebra.field import Field
from ..algebra.recurrence import Recurrence
from ..algebra.scalars import is_rational
from ..algebra.solution import Solution
from ..algebra.univariate import monic, power_sums, univariate
from ..budget import require
from ..errors import quote
from ..expressions.root_sums import RootSum
from ..expressions.rounding import apply_rounding
from ..expressions.term import CFiniteTerm, Definition, definition_of
from ..functions import Function, rule_of
from .ring import Ring
from .sequence import RingSequence


def sequence_of_term(ring: Ring, term: sp.Expr) -> RingSequence:
    """The sequence of a term of a ``CFinite`` or of one of SymPy's sequences."""
    if isinstance(term, CFiniteTerm):
        return sequence_of_definition(ring, definition_of(term))
    return special(ring, term.func, *term.args[1:])


def sequence_of_definition(ring: Ring, definition: Definition) -> RingSequence:
    """The sequence of a definition. It is one-sided if it is late, or if a parameter can make it so."""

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
