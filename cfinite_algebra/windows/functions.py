"""The recurrence of each SymPy function that is C-finite in its index: :doc:`/proofs/summands`."""

from __future__ import annotations

from collections.abc import Callable

import sympy as sp

from ..algebra.field import Field
from ..algebra.recurrence import Recurrence
from ..algebra.scalars import is_rational
from ..algebra.solution import Solution
from ..algebra.univariate import monic, power_sums, univariate
from ..budget import require
from ..errors import shown
from ..terms.term import CFiniteTerm, definition_of
from .ring import Ring
from .sequence import Sequence

NAMED = (CFiniteTerm, sp.fibonacci, sp.lucas, sp.tribonacci, sp.chebyshevt, sp.chebyshevu)
CIRCULAR = (sp.sin, sp.cos)
HYPERBOLIC = (sp.sinh, sp.cosh)
ROUNDING = (sp.floor, sp.ceiling, sp.frac)


def index_of(term: sp.Expr) -> sp.Expr:
    """The index of a term of one of the ``NAMED`` kinds."""
    return term.index if isinstance(term, CFiniteTerm) else term.args[0]


def named(ring: Ring, term: sp.Expr) -> Sequence:
    """The sequence that a term of one of the ``NAMED`` kinds belongs to."""
    if isinstance(term, CFiniteTerm):
        definition = definition_of(term)
        return ring.sequence(definition, lambda: _guarded(ring.field, definition.solution(ring.field), definition))
    return special(ring, term.func, *term.args[1:])


def special(ring: Ring, function: Callable[..., sp.Expr], *arguments: sp.Expr) -> Sequence:
    """One of SymPy's own sequences, with its argument x if it has one."""
    x = arguments[0] if arguments else sp.S.One
    signature, initial, least = {
        sp.fibonacci: ((x, 1), (0, 1), 1 if arguments else None),  # SymPy refuses the indices below `least`
        sp.lucas: ((1, 1), (2, 1), None),
        sp.tribonacci: ((x**2, x, 1), (0, 1, x**2), 0),
        sp.chebyshevt: ((2 * x, -1), (1, x), None),
        sp.chebyshevu: ((2 * x, -1), (1, 2 * x), None),
    }[function]
    return ring.sequence(
        (function, arguments),
        lambda: Sequence(_solution(ring.field, signature, initial), lambda i: function(i, *arguments), least),
    )


def _guarded(field: Field, solution: Solution, term: Callable[[sp.Expr], sp.Expr]) -> Sequence:
    """A sequence is one-sided if it is late, or if a parameter can make it so."""
    last = solution.recurrence.characteristic[0]
    may_vanish = not is_rational(last) and not field.to_expr(last).is_number
    return Sequence(solution, term, solution.valid_from if solution.late or may_vanish else None)


def _solution(field: Field, signature: tuple[object, ...], initial: tuple[object, ...]) -> Solution:
    first, second = ([field.convert(sp.sympify(v, strict=True)) for v in part] for part in (signature, initial))
    return Solution(first, second)


def wave(ring: Ring, function: Callable[[sp.Expr], sp.Expr], angle: sp.Expr, phase: sp.Expr) -> Sequence:
    """i ↦ function(angle·i + phase), for sin, cos, sinh or cosh."""

    def make() -> Sequence:
        cosine = sp.cos if function in CIRCULAR else sp.cosh
        solution = _solution(ring.field, (2 * cosine(angle), -1), (function(phase), function(angle + phase)))
        return Sequence(solution, lambda i: function(sp.expand_mul(angle * i + phase)))

    return ring.sequence((function, angle, phase), make)


def as_exponentials(expr: sp.Expr, kinds: tuple[type, ...] = (*CIRCULAR, *HYPERBOLIC)) -> sp.Expr:
    """Waves of these ``kinds`` as exponentials, in which their identities are plain algebra."""
    return expr.replace(lambda e: isinstance(e, kinds), lambda e: e.rewrite(sp.exp)) if expr.has(*kinds) else expr


def periodic(ring: Ring, function: Callable[..., sp.Expr], modulus: int) -> Sequence:
    """i ↦ Mod(i, modulus), or floor, ceiling or frac of i/modulus."""
    period = abs(modulus)
    require("order", period + 1, f"the order of {function.__name__} by {shown(modulus)}")

    def term(i: sp.Expr) -> sp.Expr:
        return sp.Mod(i, modulus) if function is sp.Mod else function(i / modulus)

    signature = [0] * (period - 1) + [1]
    if function in (sp.floor, sp.ceiling):  # (t^period − 1)(t − 1)
        signature = [a - b for a, b in zip([*signature, 0], [-1, *signature], strict=True)]
    initial = tuple(term(sp.Integer(i)) for i in range(len(signature)))
    return ring.sequence((function, modulus), lambda: Sequence(_solution(ring.field, tuple(signature), initial), term))


def root_powers(ring: Ring, polynomial: sp.Poly) -> Sequence:
    """i ↦ the sum of rⁱ over the roots of ``polynomial``."""

    def make() -> Sequence:
        p = monic(univariate(map(ring.field.convert, reversed(polynomial.all_coeffs()))))
        solution = Solution(Recurrence(p).signature, power_sums(p, p.degree()))
        r = sp.Dummy("r")
        return Sequence(solution, lambda i: sp.RootSum(polynomial, sp.Lambda(r, r**i)))

    return ring.sequence((sp.RootSum, polynomial), make)
