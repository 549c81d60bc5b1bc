"""Dominant roots that depend on parameters: one root is chosen, and its dominance becomes a condition.

Proof: :doc:`/proofs/signs`.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import sympy as sp

from ..algebra.enclosure import sign
from ..algebra.field import Field
from ..algebra.polynomial import unit
from ..algebra.radicals import radicals
from ..algebra.scalars import Scalar, is_rational, prime_factors
from ..algebra.univariate import Univariate, factor
from ..budget import charge
from ..domains.conditions import SideConditions
from ..errors import UndefinedTermError, UnsupportedError, quote
from ..expressions.binding import substitute
from ..ring import order
from ..ring.points import Point, admits, parameters_of
from ..ring.quotients import Divisor
from ..ring.ring import Ring

#: The root is chosen that dominates at one of these points, the first if possible. So xᵏ − 1 gets |x| < 1.
_TRIALS = ("1/2 1/3 1/5 1/7 3 5 -1/2 -3", "7 2 3 5 -7", "2 7 3 5 -2")
#: How far before a range to look for an index at which the two parts of a divisor have equal moduli.
_BEFORE = 8
_WORK_PER_ROOT = 5000
#: The size of a condition whose powers are still multiplied out.
_MAX_COMPARED = 40


class NamedRoot(NamedTuple):
    """A root, and the monic factor of degree 1 or 2 that it belongs to."""

    value: sp.Expr
    factor: Univariate


def named_roots(field: Field, polynomial: Univariate) -> list[NamedRoot] | None:
    """The distinct roots, or None if one has a degree above 2."""
    factors = [p for p, _ in factor(polynomial)]
    if any(p.degree() > 2 for p in factors):
        return None
    charge(_WORK_PER_ROOT * polynomial.degree(), "comparing roots with parameters")
    return [NamedRoot(root, p) for p in factors for root in radicals(field, p, extract_squares=True)]


def choose_root(roots: list[NamedRoot]) -> NamedRoot | None:
    """A root that dominates for some parameters. The choice decides only where an answer applies."""
    for point in _trial_points(sp.Tuple(*(root.value for root in roots))):
        try:
            moduli = [abs(substitute(root.value, point).evalf(15)) for root in roots]
        except UndefinedTermError:
            continue
        if all(modulus.is_Number for modulus in moduli):
            largest = [root for root, modulus in zip(roots, moduli, strict=True) if modulus > 0.999 * max(moduli)]
            if len(largest) == 1:
                return largest[0]
    return None


def _trial_points(expr: sp.Basic) -> Iterator[Point]:
    for trial in _TRIALS:
        values = [sp.Rational(value) for value in trial.split()]
        point = {}
        for position, name in enumerate(parameters_of(expr)):
            is_index = any(term.args[0].has(name) for term in expr.atoms(sp.fibonacci, sp.lucas))
            offered = itertools.islice(itertools.cycle(values), position, position + len(values))
            point[name] = next((v for v in offered if admits(name, v) and (v.is_Integer or not is_index)), name)
        yield point


def dominates_if(field: Field, large: NamedRoot, roots: list[NamedRoot]) -> list[sp.Basic]:
    """Conditions under which all the other ``roots`` are smaller in modulus. ``roots`` holds the conjugate too."""
    conditions = []
    for root in roots:
        if root.value != large.value and not _is_smaller(field, root, large):
            conditions.append(_smaller(root.value, large.value))
    return [condition for condition in conditions if condition is not sp.true]


def _smaller(small: sp.Expr, large: sp.Expr) -> sp.Basic:
    """|small| < |large|. SymPy would compare constants in floating point."""
    if small.is_number and large.is_number:
        return sp.S(sign(sp.Abs(large, evaluate=False) - sp.Abs(small, evaluate=False)) > 0)
    return sp.Abs(small) < sp.Abs(large)


def without_powers(conditions: Iterable[sp.Basic]) -> tuple[sp.Basic, ...]:
    """|a²| < |b²| says no more than |a| < |b|."""
    distinct = [condition for condition in dict.fromkeys(conditions) if condition is not sp.true]
    return tuple(own for own in distinct if not any(_is_power_of(own, other) for other in distinct))


def _is_power_of(condition: sp.Basic, other: sp.Basic) -> bool:
    inequalities = [own for own in (condition, other) if isinstance(own, (sp.Lt, sp.Gt))]
    sides = [side for own in inequalities for side in (own.lts, own.gts) if isinstance(side, sp.Abs)]
    if len(sides) < 4 or condition == other or sp.count_ops(other) > _MAX_COMPARED:
        return False
    small, large, root_of_small, root_of_large = (side.args[0] for side in sides)
    charge(_WORK_PER_ROOT, "comparing roots with parameters")
    pairs = (small, root_of_small), (large, root_of_large)
    return any(all(sp.expand(root**d - power) == 0 for power, root in pairs) for d in (2, 3, 4))


def _is_smaller(field: Field, root: NamedRoot, large: NamedRoot) -> bool:
    """True only if the assumptions show it, or if it follows once ``large`` exceeds its own conjugate."""
    if root.factor == large.factor:
        middle = field.to_expr(-large.factor[1] / 2)
        return bool((middle * (large.value - middle)).is_positive)
    if large.factor.degree() == 2 and root.factor.degree() == 1:  # |large|² exceeds the product of the conjugates
        ratio = root.factor[0] ** 2 / large.factor[0]
        return is_rational(ratio) and abs(ratio) <= 1
    return False


def never_zero_if(ring: Ring, divisor: Divisor, variable: sp.Symbol, lower: sp.Expr) -> SideConditions:
    """Conditions that suffice for ``divisor`` to have no zero from ``lower`` on."""
    field, value = ring.field, divisor.value
    own = ring.variables.number(variable)
    if value.variables() == [own] and value.degree() == 1:
        slope = value.coefficient(unit(own))
        first = lower + field.to_expr(value.constant_term() / slope)
        if not first.is_number:
            return SideConditions(nonzero=_factors(field, slope), convergence=(sp.re(first) > 0,))
    minimal = order.minimal(ring, value, variable)
    roots = named_roots(field, minimal) if minimal.degree() == 2 else None
    large = choose_root(roots) if roots and len(roots) == 2 else None
    found = SideConditions(convergence=(sp.false,))
    if roots is not None and large is not None:
        found = SideConditions(convergence=tuple(dominates_if(field, large, roots)))
        balance = _balanced_term(ring, divisor, variable, int(lower), minimal) if lower.is_Integer else None
        if balance is None:
            first, second = (divisor.written_at(ring, variable, lower + t) for t in (0, 1))
            (small,) = (root.value for root in roots if root.value != large.value)
            found += SideConditions(convergence=(_smaller(second - large.value * first, second - small * first),))
        else:
            found += SideConditions(nonzero=_factors(field, balance))
    if sp.false in found.convergence:
        raise UnsupportedError(f"cannot tell whether {quote(divisor.written)} is 0 somewhere in the infinite range")
    return found


def _factors(field: Field, value: Scalar) -> tuple[sp.Expr, ...]:
    return tuple(field.to_expr(prime) for prime, _ in prime_factors(value))


def _balanced_term(ring: Ring, divisor: Divisor, variable: sp.Symbol, lower: int, minimal: Univariate) -> Scalar | None:
    """If the two parts are opposite before ``lower``, or equal up to there: a term that is 0 only if they are."""
    values = order.values(ring, divisor.value, variable, lower - _BEFORE, _BEFORE + 2)
    for steps, (first, second) in enumerate(itertools.pairwise(values)):
        if not first and steps < _BEFORE:
            return second
        if not 2 * second + first * minimal[1]:
            return first
    return None
