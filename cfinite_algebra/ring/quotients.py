"""Quotients of polynomials in windows, and reading a summand as one: :doc:`/proofs/quotients`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import sympy as sp

from ..algebra.polynomial import Polynomial
from ..algebra.scalars import ONE, Scalar
from ..domains import indices
from ..errors import UndefinedTermError, quote
from ..expressions.binding import depends_on, index_of, replace_free
from ..expressions.term import CFiniteTerm
from ..functions import SEQUENCES
from . import order, trigonometric
from .normal_form import NormalForm, normal_form
from .periods import NoPeriod, Periods
from .relations import with_one_power
from .ring import Ring, expression, write_variable
from .roles import Roles


@dataclass(frozen=True, eq=False)
class Divisor:
    """A factor of a denominator, as it is ``written`` and as a reduced polynomial."""

    written: sp.Expr
    value: Polynomial

    def at(self, ring: Ring, variable: sp.Symbol, place: sp.Expr) -> Divisor:
        return Divisor(expression_at(self.written, variable, place), ring.at(self.value, variable, place))

    def written_at(self, ring: Ring, variable: sp.Symbol, place: sp.Expr) -> sp.Expr:
        """At a number the recurrence is used, since SymPy has no value for fibonacci(0, x)."""
        value = ring.at(self.value, variable, place)
        return expression_at(self.written, variable, place) if value.variables() else expression(ring, value)


@dataclass(frozen=True, eq=False)
class WindowQuotient:
    """``numerator`` over a product of divisors, each with its exponent."""

    numerator: Polynomial
    below: tuple[tuple[Divisor, int], ...] = ()

    @property
    def denominator(self) -> Polynomial:
        return Polynomial.product(divisor.value**exponent for divisor, exponent in self.below)

    def at(self, ring: Ring, variable: sp.Symbol, place: sp.Expr) -> WindowQuotient:
        below = tuple((divisor.at(ring, variable, place), exponent) for divisor, exponent in self.below)
        return WindowQuotient(ring.at(self.numerator, variable, place), below)

    def __neg__(self) -> WindowQuotient:
        return WindowQuotient(-self.numerator, self.below)

    def expr(self, ring: Ring) -> sp.Expr:
        return sp.Mul(expression(ring, self.numerator), *(d.written**-exponent for d, exponent in self.below))


class ReadQuotient(NamedTuple):
    """A summand as one quotient."""

    quotient: WindowQuotient
    #: All that it divides by as it is written. The quotient may have lost some, as 1/(a + 1/a) loses a.
    divisors: tuple[Divisor, ...]
    readings: tuple[NormalForm, ...]


def is_reciprocal(expr: sp.Basic, variables: Iterable[sp.Symbol]) -> bool:
    """Whether ``expr`` is a negative integer power of something that varies."""
    return bool(expr.is_Pow and expr.exp.is_Integer and expr.exp < 0 and depends_on(expr.base, tuple(variables)))


def divides(expr: sp.Expr, variable: sp.Symbol, roles: Roles) -> bool:
    """Whether the arithmetic of ``expr`` divides by something that varies, and is not periodic like 2 + (−1)ᵏ."""
    if is_reciprocal(expr, [variable]):
        try:
            Periods(variable, roles.integers).of(expr)
        except NoPeriod:
            return True
        return False
    is_arithmetic = expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer)
    return bool(is_arithmetic) and any(divides(argument, variable, roles) for argument in expr.args)


def read_quotient(ring: Ring, expr: sp.Expr, roles: Roles) -> ReadQuotient:
    """``expr`` over one denominator. Its numerator and each of its divisors must be C-finite."""
    (variable,) = roles.varying
    top, below, met = _over_one_denominator(expr, roles)
    angles = trigonometric.base_angles(expr, roles.varying)
    roles = replace(roles, even_strides=_has_even_strides(expr, variable))
    readings = {part: normal_form(ring, part, roles, angles=angles) for part in dict.fromkeys([top, *met])}
    values = {part: _in_variable(ring, reading.value, variable) for part, reading in readings.items()}
    divisors = {part: Divisor(part, values[part]) for part in met}
    for divisor in divisors.values():
        if not divisor.value and not readings[divisor.written].side_conditions:
            raise UndefinedTermError(f"{quote(expr)} divides by {quote(divisor.written)}, which is always 0")
    quotient = WindowQuotient(values[top], tuple((divisors[part], count) for part, count in below.items()))
    return ReadQuotient(quotient, tuple(divisors.values()), tuple(readings.values()))


def _has_even_strides(expr: sp.Expr, variable: sp.Symbol) -> bool:
    """Whether all indices are like 2m·k + 4m, so that they can be read with the step 2m."""
    places = [indices.expand(index_of(term)) for term in expr.atoms(CFiniteTerm, *SEQUENCES) if term.has(variable)]
    return all(indices.primitive(place.as_coeff_Add()[1])[0] % 2 == 0 for place in places)


def _in_variable(ring: Ring, value: Polynomial, variable: sp.Symbol) -> Polynomial:
    """``value`` with all that does not vary, such as F(m) or the 2ᵐ of 2ᵏ⁺ᵐ, moved into its coefficients."""
    value = with_one_power(ring, value, variable)
    constants = [own for own in value.variables() if not write_variable(ring, own).has(variable)]
    return value.substitute({c: Polynomial.constant(order.scalar(ring, Polynomial.variable(c))) for c in constants})


class _Split(NamedTuple):
    """``top`` over the product of ``below``, and all the divisors that were ``met`` on the way."""

    top: sp.Expr
    below: Counter[sp.Expr]
    met: tuple[sp.Expr, ...]


def _over_one_denominator(expr: sp.Expr, roles: Roles) -> _Split:
    (variable,) = roles.varying
    if not divides(expr, variable, roles):
        return _Split(expr, Counter(), ())
    if expr.is_Pow:
        base = _over_one_denominator(expr.base, roles)
        top, below, met = base if expr.exp > 0 else _invert(base, variable)
        count = abs(int(expr.exp))
        return _Split(top**count, Counter({part: count * own for part, own in below.items()}), met)
    parts = [_over_one_denominator(argument, roles) for argument in expr.args]
    met = tuple(divisor for part in parts for divisor in part.met)
    if expr.is_Mul:
        return _Split(sp.Mul(*(part.top for part in parts)), sum((part.below for part in parts), Counter()), met)
    common: Counter[sp.Expr] = Counter()
    for part in parts:
        common |= part.below
    return _Split(sp.Add(*(part.top * _product(common - part.below) for part in parts)), common, met)


def _invert(cleared: _Split, variable: sp.Symbol) -> _Split:
    """Constants and powers such as 2^k stay above the line, since their reciprocals are C-finite."""
    top = _product(cleared.below)
    below: Counter[sp.Expr] = Counter()
    for factor in sp.Mul.make_args(cleared.top):
        base, exponent = factor.as_base_exp()
        if not depends_on(base, [variable]):
            top /= factor
        elif exponent.is_Integer:
            below[base] += int(exponent)
        else:
            below[factor] += 1
    return _Split(top, below, (*cleared.met, *below))


def _product(factors: Counter[sp.Expr]) -> sp.Expr:
    return sp.Mul(*(factor**count for factor, count in factors.items()))


def expression_at(expr: sp.Expr, variable: sp.Symbol, place: sp.Expr) -> sp.Expr:
    """``expr`` at ``place``, with F(m·(n + 1)) as F(m·n + m)."""
    return replace_free(expr, {variable: place}).replace(_is_bracketed, indices.expand)


def _is_bracketed(node: sp.Basic) -> bool:
    return bool(node.is_Mul and node.has(sp.Add) and not node.has(sp.Pow, sp.Function, CFiniteTerm))


def ratio_of(value: Polynomial, other: Polynomial) -> Scalar | None:
    """The scalar c with value = c·other, if there is one."""
    if not other or value.terms.keys() != other.terms.keys():
        return None
    monomial = next(iter(other.terms))
    ratio = value.terms[monomial] / other.terms[monomial]
    return ratio if other.times(ratio) == value else None


def add_quotients(parts: Iterable[WindowQuotient]) -> WindowQuotient:
    """The sum of ``parts`` as one quotient. Those that cancel leave no divisor behind."""
    total = Polynomial()
    common: Counter[Divisor] = Counter()
    for factors, numerator in _by_denominator(parts).items():
        if numerator:
            below = Counter(dict(factors))
            total = total * _multiply(below - common) + numerator * _multiply(common - below)
            common |= below
    return WindowQuotient(total, tuple(common.items()))


def _multiply(factors: Counter[Divisor]) -> Polynomial:
    return Polynomial.product(divisor.value**exponent for divisor, exponent in factors.items())


def _by_denominator(parts: Iterable[WindowQuotient]) -> dict[tuple[tuple[Divisor, int], ...], Polynomial]:
    """The numerators over each denominator. Divisors that differ by a constant factor count as one."""
    known: list[Divisor] = []
    numerators: dict[tuple[tuple[Divisor, int], ...], Polynomial] = {}
    for part in parts:
        numerator = part.numerator
        below: Counter[Divisor] = Counter()
        for divisor, exponent in part.below:
            same, ratio = _among(known, divisor)
            known += [] if same in known else [same]
            numerator = numerator.times(ONE / ratio**exponent)
            below[same] += exponent
        factors = tuple(sorted(below.items(), key=lambda pair: known.index(pair[0])))
        numerators[factors] = numerators.get(factors, Polynomial()) + numerator
    return numerators


def _among(known: list[Divisor], divisor: Divisor) -> tuple[Divisor, Scalar]:
    """One of ``known`` of which ``divisor`` is a multiple, or else itself; and the factor."""
    for other in known:
        if (ratio := ratio_of(divisor.value, other.value)) is not None:
            return other, ratio
    return divisor, ONE
