"""One induction: its step, and why no pole breaks it."""

from __future__ import annotations

import itertools
from dataclasses import dataclass, replace
from functools import cached_property
from math import lcm, prod

import sympy as sp

from ...algebra.polynomial import Polynomial
from ...algebra.recurrence import root_products
from ...algebra.scalars import involves_alpha
from ...algebra.univariate import factor, gcd, product, univariate
from ...budget import charge, require
from ...domains import indices
from ...domains.indices import outermost
from ...domains.intervals import IntegerInterval
from ...domains.terms import expand_indices
from ...errors import UndefinedTermError, UnsupportedError
from ...expressions.binding import RANGED, depends_on, replace_free, substitute
from ...expressions.term import CFiniteTerm
from ...ring.normal_form import normal_form
from ...ring.order import annihilator, order_bound
from ...ring.ring import Ring
from ...ring.roles import Roles
from ..claims import Identity
from ..clearing import clear_sums_and_denominators
from ..instances import write_out_sums
from ..needs import Need, Want, needs, unmet_needs
from ..open_sums import combine_parts, increment_of, is_few, is_plainly_open, outer_ranges

# Denominators that can be cancelled, since they vanish on no whole residue class: :doc:`/proofs/induction`.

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


# One induction: the solved claim, its step, and why no pole breaks it. :doc:`/proofs/induction`.

#: How many steps back the terms of a sum are asked to vouch for a denominator.
_RECENT = 4


@dataclass(frozen=True)
class Chain:
    """Where ``divisor`` is not 0, ``claim`` follows from ``weight``·``pivot`` = ``value``.

    The ``weight`` is free of ``variable``. The ``totals`` are the open sums and products that move with it.
    """

    claim: Identity
    variable: sp.Symbol
    totals: tuple[sp.Expr, ...]
    pivot: sp.Expr
    weight: sp.Expr
    value: sp.Expr
    divisor: sp.Expr

    @cached_property
    def solved_claim(self) -> Identity:
        solved = self.claim.about([self.weight * self.pivot, self.value])
        return replace(solved, domain=self.claim.domain)

    def shift(self, expr: sp.Expr, by: int) -> sp.Expr:
        return expand_indices(substitute(expr, {self.variable: self.variable + by}))

    def gain(self, total: sp.Expr, by: int) -> sp.Expr:
        """What ``total`` gains when the variable moves so far."""
        _, lower, upper = outermost(total)[1]
        return increment_of(total, *(indices.at(end, self.variable, self.variable + by) for end in (lower, upper)))

    def step(self, by: int, symbols: dict[sp.Expr, sp.Expr]) -> tuple[sp.Expr, sp.Expr]:
        """The two sides of the step, with ``symbols`` for the other totals."""
        value = replace_free(self.value, symbols)
        later = {symbol: combine_parts(total, symbol, self.gain(total, by)) for total, symbol in symbols.items()}
        gain = self.gain(self.pivot, by)
        before = value + self.weight * gain if isinstance(self.pivot, sp.Sum) else value * gain
        return before, replace_free(self.shift(value, by), later)

    def count(self, total: sp.Expr, place: int) -> sp.Expr:
        """The number of terms of ``total`` where the variable is ``place``; negative for reversed limits."""
        return indices.at(outermost(total)[1].terms, self.variable, place)

    def gap(self, half: IntegerInterval, by: int) -> Need | None:
        """What may be undefined on ``half`` between its origin and an index at which the claim is defined."""
        region = self.claim.within(half).general_point
        granted = {need for need in needs(self.claim.sides) if not need.subject.has(self.variable)}
        gains = []
        for total in self.totals:
            if self._grows(total, half.origin, by, region):
                granted |= {Need(Want.VALUE, total), *self._recent_needs(total, half.origin, by, region)}
            else:
                gains.append(self.gain(total, by))
        wanted = sp.Tuple(*self.totals, self.weight, self.value, 1 / self.divisor, *gains)
        return next(
            unmet_needs(
                expand_indices(wanted),
                region,
                {need._replace(subject=expand_indices(need.subject)) for need in granted},
            ),
            None,
        )

    def _grows(self, total: sp.Expr, start: int, by: int, region: dict[sp.Expr, sp.Expr]) -> bool:
        """Whether each range of ``total`` from ``start`` on lies within the next one."""
        _, lower, upper = outermost(total)[1]
        moves = [by * end.diff(self.variable) for end in (-lower, upper)]
        count = indices.expand(replace_free(self.count(total, start), region))
        return bool((count.is_nonnegative and min(moves) >= 0) or (count.is_nonpositive and max(moves) <= 0))

    def _recent_needs(self, total: sp.Expr, start: int, by: int, region: dict[sp.Expr, sp.Expr]) -> list[Need]:
        """The needs of the terms that ``total`` gained in the last few steps, as far back as it was growing."""
        found: list[Need] = []
        for back in range(1, _RECENT + 1):
            if not self._grows(total, start - back * by, by, region):
                break
            found += needs(self.shift(self.gain(total, by), -back * by))
        return found

    def holds_formally(self, base: int, by: int) -> bool:
        """Whether the step and the case ``base`` are identities of quotients whose denominators can be cancelled."""
        if any(interval.values() for interval in self.claim.intervals if interval.name != self.variable):
            return False
        region = self.claim.general_point
        variables = self.claim.coordinates
        if any(need.want is Want.NONNEGATIVE for need in unmet_needs(self.claim.sides, region)):
            return False
        for total in self.totals:
            sum_range = outermost(total)[1]
            if not is_few(self.count(total, base)) or (
                sum_range.lower.has(self.variable) and sum_range.upper.has(self.variable)
            ):
                return False
        symbols = {total: sp.Dummy() for total in self.totals}
        value = replace_free(self.value, symbols)
        if not value.is_polynomial(*symbols.values()) or self.divisor.has(*RANGED):
            return False
        if any(map(is_plainly_open, outer_ranges(sp.Tuple(*self.step(by, symbols))))):
            return False
        at_base = {self.variable: sp.Integer(base)}
        try:
            firsts = [write_out_sums(substitute(total, at_base)) for total in self.totals]
            moving = [self.weight, value, 1 / self.divisor, *(self.gain(total, by) for total in self.totals)]
            parts = [*moving, *firsts, substitute(value, at_base)]
        except UndefinedTermError:
            return False
        pairs = [
            (first, self.gain(t, by)) for t, first in zip(self.totals, firsts, strict=True) if t.func is sp.Product
        ]
        factors = [factor for pair in pairs for factor in pair]
        if any(need.want is Want.NONNEGATIVE for need in unmet_needs(sp.Tuple(*parts), region)):
            return False
        return all(is_rational_in_windows(replace_free(part, region), variables) for part in parts) and all(
            is_regular(replace_free(factor, region), variables) for factor in factors
        )
