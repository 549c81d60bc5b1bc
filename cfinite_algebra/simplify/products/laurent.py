"""Polynomials in the powers r^ℓ of one root, for integer forms ℓ: :doc:`/proofs/products`.

The other root enters as r̄^ℓ = (r·r̄)^ℓ·r^(−ℓ). So all relations among the terms of one recurrence of order 2 are
plain algebra here.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import sympy as sp

from ...algebra.quadratic import QuadraticRoots, Surd
from ...algebra.scalars import ONE, ZERO, Scalar, all_rational, involves_alpha, sample
from ...budget import charge
from ...domains import indices
from ...errors import UnsupportedError

#: A form has coefficients that are multiples of 1/_FINENESS, and each takes _WIDTH bits of one integer.
_FINENESS, _WIDTH = 5040, 64
_LARGEST = 10**9


class Key(NamedTuple):
    """r^ℓ times some signs (−1)^u. Keys compare by ℓ first, in an order that addition respects."""

    form: int = 0
    signs: int = 0


#: No coefficient is 0.
Laurent = Mapping[Key, Surd]


class Forms:
    """Numbers the unknowns of forms, such as n and m·n, as they appear."""

    def __init__(self) -> None:
        self._unknowns: list[sp.Expr] = []
        self._signs: list[sp.Expr] = []

    def pack(self, form: sp.Expr) -> int:
        total = 0
        for term in sp.Add.make_args(form):
            weight, unknown = term.as_coeff_Mul(rational=True)
            if _FINENESS % weight.q or abs(weight) > _LARGEST:
                raise UnsupportedError("a coefficient is too fine or too large")
            if weight:
                total += int(weight * _FINENESS) << _WIDTH * _position(self._unknowns, unknown)
        return total

    def unpack(self, packed: int) -> sp.Expr:
        half, terms = 1 << _WIDTH - 1, []
        for unknown in self._unknowns:
            packed, digit = divmod(packed + half, 1 << _WIDTH)
            terms.append(sp.Rational(digit - half, _FINENESS) * unknown)
        return sp.Add(*terms)

    def sign_bit(self, unknown: sp.Expr) -> int:
        return 1 << _position(self._signs, unknown)

    def sign(self, bits: int) -> sp.Expr:
        exponent = sp.Add(*(unknown for place, unknown in enumerate(self._signs) if bits >> place & 1))
        return sp.S.NegativeOne ** indices.expand(exponent)


def _position(items: list[sp.Expr], item: sp.Expr) -> int:
    if item not in items:
        items.append(item)
    return items.index(item)


def constant(value: Scalar) -> Laurent:
    return {Key(): Surd(value)} if value else {}


def add_all(parts: Iterable[Laurent]) -> Laurent:
    total: dict[Key, Surd] = {}
    for part in parts:
        charge(2 * len(part), "looking for a product")
        for key, c in part.items():
            total[key] = total[key].plus(c) if key in total else c
    return {key: c for key, c in total.items() if not c.is_zero}


def negate(value: Laurent) -> Laurent:
    return {key: c.scale(-ONE) for key, c in value.items()}


def _sample(value: Laurent) -> Laurent:
    return {key: Surd(sample(c.x), sample(c.y)) for key, c in value.items()}


class LaurentRing(QuadraticRoots):
    """Arithmetic in K[r], extended to the polynomials in the powers r^ℓ."""

    def root_power(self, exponent: int) -> Surd:
        """r^exponent."""
        charge(5 * abs(exponent), "looking for a product")
        step = Surd(ZERO, ONE) if exponent > 0 else self.inverse(Surd(ZERO, ONE))
        result = Surd(ONE)
        for _ in range(abs(exponent)):
            result = self.times(result, step)
        return result

    def product(self, *factors: Laurent) -> Laurent:
        result = factors[0] if factors else constant(ONE)
        for factor in factors[1:]:
            charge(6 * len(result) * len(factor), "looking for a product")
            result = add_all(self._shift_exponents(result, key, c) for key, c in factor.items())
        return result

    def _shift_exponents(self, value: Laurent, by: Key, factor: Surd) -> Laurent:
        return {Key(key.form + by.form, key.signs ^ by.signs): self.times(c, factor) for key, c in value.items()}

    def quotient(self, dividend: Laurent, divisor: Laurent) -> Laurent | None:
        """The exact quotient, or None if long division finds no short one."""
        return self._long_division(dividend, divisor) if self._may_divide(dividend, divisor) else None

    def _may_divide(self, dividend: Laurent, divisor: Laurent) -> bool:
        """False if the division fails with numbers for the parameters. There its fractions are cheap."""
        scalars = [self.a, self.b, *(x for c in (*dividend.values(), *divisor.values()) for x in c)]
        if all_rational(scalars) or any(map(involves_alpha, scalars)):
            return True
        try:
            at_point = LaurentRing(sample(self.a), sample(self.b))
            return at_point._long_division(_sample(dividend), _sample(divisor)) is not None
        except ZeroDivisionError:  # the point is a pole
            return True

    def _long_division(self, dividend: Laurent, divisor: Laurent) -> Laurent | None:
        lead = max(divisor)
        if sum(key.form == lead.form for key in divisor) > 1:
            return None
        inverse = self.inverse(divisor[lead])
        least = min(dividend, default=Key()).form - min(divisor).form
        quotient: dict[Key, Surd] = {}
        for _ in range(2 * len(dividend) + 8):
            if not dividend:
                return quotient
            top = max(dividend)
            key = Key(top.form - lead.form, top.signs ^ lead.signs)
            if key.form < least:
                break
            charge(6 * len(divisor), "looking for a product")
            quotient[key] = self.times(dividend[top], inverse)
            dividend = add_all([dividend, self._shift_exponents(divisor, key, quotient[key].scale(-ONE))])
        return None
