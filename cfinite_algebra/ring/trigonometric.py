"""sin, cos, sinh and cosh as sequences of order 2, such that related ones share their constants."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from functools import reduce

import sympy as sp

from ..domains import indices
from ..expressions.binding import depends_on, replace_free
from ..functions import SUPPORTED, TRIGONOMETRIC, Function, Kind, functions_of
from .ring import Ring
from .sources import solution_of
from .variables import RingSequence


def trigonometric_sequence(ring: Ring, function: Function, angle: sp.Expr, phase: sp.Expr) -> RingSequence:
    """i ↦ function(angle·i + phase)."""

    def term(i: sp.Expr) -> sp.Expr:
        return _apply_at_angle(function, sp.expand_mul(angle * i + phase))

    def restarted(steps: int) -> RingSequence:
        return trigonometric_sequence(ring, function, angle, sp.expand_mul(phase + steps * angle))

    def make() -> RingSequence:
        cosine = sp.cos(angle) if SUPPORTED[function].kind is Kind.CIRCULAR else sp.cosh(angle)
        solution = solution_of(ring.field, (2 * cosine, -1), (function(phase), function(angle + phase)))
        grows = bool(ring.field.atoms_of(solution.recurrence.signature[0]))
        return RingSequence(solution, term, restarted=restarted if grows else None)

    return ring.sequences.get((function, angle, phase), make)


def _apply_at_angle(function: Function, angle: sp.Expr) -> sp.Expr:
    """function(angle), without the whole turns that SymPy leaves in cos(2πN/(N + 1)) and in cos(2π − 2π/N)."""
    fractions = [term for term in sp.Add.make_args(angle) if term.has(sp.pi) and sp.denom(term).free_symbols]
    if not fractions:
        return function(angle)
    part = sp.Add(*fractions)
    top, bottom = sp.together(part / sp.pi).as_numer_denom()
    others = angle - part
    if bottom.is_Add and top.is_polynomial() and bottom.is_polynomial():
        whole, rest = sp.div(top, bottom)
        if whole.is_integer:
            others, part = others + sp.pi * whole, sp.pi * rest / bottom
    hidden = sp.Dummy()
    return function(others + hidden).xreplace({hidden: part})


def index_in_trigonometric_sequence(sequence: RingSequence, constant: sp.Expr) -> sp.Integer | None:
    """An index past the first window at which ``sequence``, if it is trigonometric, has the term ±``constant``."""
    i = sp.Dummy(integer=True)
    if sequence.restarted is None:
        return None
    for node in sequence.term(i).atoms(constant.func):
        angle, phase = node.args[0].diff(i), node.args[0].xreplace({i: sp.S.Zero})
        for argument in (constant.args[0], -constant.args[0]) if angle != 0 else ():
            place = sp.cancel((argument - phase) / angle)
            if place.is_Integer and place not in (0, 1) and sequence.term(place) in (constant, -constant):
                return place
    return None


def base_angles(expr: sp.Expr, variables: Collection[sp.Symbol]) -> dict[sp.Expr, sp.Rational]:
    """For each unit u, the largest rational r such that all strides of angles in that unit are multiples of r·u."""
    multiples: dict[sp.Expr, list[sp.Rational]] = {}
    for node in expr.atoms(*TRIGONOMETRIC):
        for variable in variables:
            if stride := indices.slope(node.args[0], variable):
                count, unit = indices.primitive(stride)
                fraction, unit = unit.primitive()
                multiples.setdefault(unit, []).append(abs(count) * fraction)
    return {unit: reduce(sp.gcd, found) for unit, found in multiples.items()}


def angle_of(stride: sp.Expr, bases: Mapping[sp.Expr, sp.Rational]) -> sp.Expr:
    """The angle of the sequence in which a term with this stride is read. Multiples of π are algebraic anyway."""
    count, angle = indices.primitive(stride)
    unit = angle.primitive()[1]
    if unit != sp.pi and unit in bases:
        return bases[unit] * unit
    return abs(count) * angle


def beside_exponentials(expr: sp.Expr, variables: Collection[sp.Symbol]) -> sp.Expr:
    """``expr`` with its trigonometric terms as exponentials, if it has others that they could resonate with."""
    if not any(depends_on(node, variables) for node in expr.atoms(*TRIGONOMETRIC)):
        return expr
    exponents = [node.exp for node in expr.atoms(sp.exp) if depends_on(node, variables)]
    if not exponents:
        return expr
    imaginary = any(exponent.has(sp.I) for exponent in exponents)
    return as_exponentials(expr, variables, TRIGONOMETRIC if imaginary else functions_of(Kind.HYPERBOLIC))


def as_exponentials(
    expr: sp.Expr, variables: Collection[sp.Symbol] = (), functions: tuple[type, ...] = TRIGONOMETRIC
) -> sp.Expr:
    """``expr`` with trigonometric terms as exponentials, in which their identities are plain algebra.

    One that is not linear in the ``variables`` stays, so that its refusal quotes it as it was written.
    """
    images = {}
    for node in expr.atoms(*functions):
        if all(indices.slope(node.args[0], variable) is not None for variable in variables):
            images[node] = node.rewrite(functions, sp.exp)
    return replace_free(expr, images) if images else expr
