"""Denominators that can be cancelled, since they vanish on no whole residue class: :doc:`/proofs/induction`."""

from __future__ import annotations

import itertools
from math import lcm, prod

import sympy as sp

from ...algebra.polynomial import Polynomial
from ...algebra.products import root_products
from ...algebra.scalars import involves_alpha
from ...algebra.univariate import factor, gcd, product, univariate
from ...budget import charge, require
from ...errors import UndefinedTermError, UnsupportedError
from ...expressions.binding import depends_on
from ...expressions.term import CFiniteTerm
from ...ring.normal_form import normal_form
from ...ring.order import annihilator, order_bound
from ...ring.ring import Ring
from ...ring.roles import Roles
from ..clearing import clear_sums_and_denominators

#: M/φ(M) is less than this for every M below 200 million.
_TOTIENT_RATIO = 6


def is_rational_in_windows(expr: sp.Expr, variables: list[sp.Symbol]) -> bool:
    """Whether ``expr`` is, at all integers, one quotient of windows whose denominator can be cancelled."""
    divisors = [power.base for power in expr.atoms(sp.Pow) if power.exp.is_Integer and power.exp < 0]
    bound = [variable for total in expr.atoms(sp.Sum) for variable in total.variables]
    if any(not divisor.free_symbols.isdisjoint(bound) for divisor in divisors):
        return False
    ring = Ring()
    if _numerator(ring, expr, variables) is None or not all(_is_smooth(atom) for atom in ring.field.atoms):
        return False
    return all(is_regular(divisor, variables) for divisor in divisors)


def is_regular(expr: sp.Expr, variables: list[sp.Symbol]) -> bool:
    """Whether the numerator of ``expr`` is C-finite at all integers, and vanishes on no whole residue class."""
    if expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer):
        return all(is_regular(part, variables) for part in (expr.args if expr.is_Mul else [expr.base]))
    ring = Ring()
    value = _numerator(ring, expr, variables)
    if not value or not all(map(_is_free, ring.field.atoms)):
        return False
    if ring.field.atoms and ring.field.extension.minimal is not None:
        return False  # with both, the ratios of the roots can take minutes to factor
    moving = [variable for variable in variables if depends_on(expr, [variable])]
    periods = [_period(ring, value, variable) for variable in moving]
    require("order", prod(periods), "the number of residue classes")
    for residues in itertools.product(*map(range, periods)):
        if _vanishes_on(ring, value, list(zip(moving, periods, residues, strict=True))):
            return False
    return True


def _numerator(ring: Ring, expr: sp.Expr, variables: list[sp.Symbol]) -> Polynomial | None:
    """None unless one formula gives ``expr`` everywhere."""
    try:
        plain = clear_sums_and_denominators(sp.Tuple(expr), expr, variables)
        plain.require_no_poles(variables)
        reading = normal_form(ring, plain.numerator, Roles.of(variables))
    except (UnsupportedError, UndefinedTermError):
        return None
    side_conditions = plain.side_conditions + reading.side_conditions
    return None if side_conditions.bounds or side_conditions.assumed or side_conditions.convergence else reading.value


def _is_smooth(atom: sp.Expr) -> bool:
    return bool(atom.is_number) or _is_free(atom)


def _is_free(atom: sp.Expr) -> bool:
    """Whether ``atom`` is a true indeterminate: a symbol, a generic initial value, or exp(c·x) with c² rational."""
    if isinstance(atom, sp.exp):
        coefficient, atom = atom.exp.as_independent(sp.Symbol, as_Add=False)
        return bool((coefficient.is_Rational or (coefficient / sp.I).is_Rational) and atom.is_Symbol and _is_free(atom))
    if isinstance(atom, CFiniteTerm):
        return bool(atom.index.is_Integer)
    return bool(atom.is_Symbol and not atom.is_zero)


def _period(ring: Ring, value: Polynomial, variable: sp.Symbol) -> int:
    """The least M such that each root of unity among the ratios of the roots of ``value`` is an M-th root."""
    roots = product(p for p, _ in factor(annihilator(ring, value, variable)))
    if roots.degree() < 2:
        return 1
    minimal = ring.field.extension.minimal
    period = 1
    for ratios, _ in factor(root_products([(roots, 1, 1), (roots, -1, 1)])):
        is_algebraic = any(map(involves_alpha, ratios.coeffs()))
        if ratios.rational is None and not is_algebraic:
            continue  # irreducible, and with a parameter
        degree = ratios.degree() * (minimal.degree() if is_algebraic and minimal is not None else 1)
        power = one = univariate([1])
        for order in range(1, _TOTIENT_RATIO * degree + 1):
            charge(20, "looking for roots of unity")
            power = power * univariate([0, 1]) % ratios
            if (common := gcd(ratios, power - one)).degree() > 0:
                period, ratios = lcm(period, order), ratios // common
            if ratios.degree() < 1:
                break
    return period


def _vanishes_on(ring: Ring, value: Polynomial, classes: list[tuple[sp.Symbol, int, int]]) -> bool:
    """Whether ``value`` is 0 wherever each variable has its residue modulo its period."""
    if not value or not classes:
        return not value
    (variable, period, residue), *others = classes
    places = range(residue, residue + period * order_bound(ring, value, variable), period)
    return all(_vanishes_on(ring, ring.at(value, variable, place), others) for place in places)
