"""Roots as a reader would write them: a common scale apart, squares out of radicals, conjugates in real pairs."""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp
from flint import fmpz

from ....algebra.field import Field
from ....algebra.scalars import ONE, Scalar, power, prime_factors, size
from ....algebra.univariate import T, Univariate, factor, univariate
from ....budget import charge

_SMALL_PRIMES = 1000
#: A quartic with more digits is not split, since SymPy is slow with nested radicals of long numbers.
_SHORT = 40


class SplitRoot(NamedTuple):
    """A root of some order, as ``outside`` times the principal root of ``inside``."""

    outside: Scalar
    inside: Scalar


class RootPair(NamedTuple):
    """The roots middle ± d of a quadratic, with d = outside·√inside, times i if the pair is ``circular``."""

    middle: Scalar
    #: d², in the terms of the quadratic.
    square: Scalar
    outside: Scalar
    inside: Scalar
    circular: bool

    def half_gap(self, field: Field) -> sp.Expr:
        """d, without its factor i."""
        return field.to_expr(self.outside) * sp.sqrt(field.to_expr(self.inside))

    def roots(self, field: Field) -> list[sp.Expr]:
        gap = self.half_gap(field) * (sp.I if self.circular else 1)
        return [field.to_expr(self.middle) + gap, field.to_expr(self.middle) - gap]


def _exponents(value: Scalar) -> list[tuple[Scalar, int]]:
    """The irreducible factors, with negative exponents for those of the denominator."""
    return prime_factors(value) + [(prime, -exponent) for prime, exponent in prime_factors(value, below=True)]


def _is_written_negative(field: Field, value: Scalar) -> bool:
    expr = field.to_expr(value)
    return bool(expr.could_extract_minus_sign() if expr.is_negative is None else expr.is_negative)


def radical(field: Field, value: Scalar, order: int) -> SplitRoot:
    """One root of ``value``, with whole powers taken out. It need not be the principal one."""
    if order == 1:
        return SplitRoot(value, ONE)
    outside: Scalar = ONE
    for prime, exponent in _exponents(value):
        outside *= power(prime, int(exponent / order))
    content = field.to_expr(value / power(outside, order)).as_content_primitive()[0]
    outside *= _whole_root(content.p, order) / _whole_root(content.q, order)
    return SplitRoot(outside, value / power(outside, order))


def _whole_root(number: int, order: int) -> Scalar:
    """A number whose power divides ``number``. SymPy's own search for one fails on some large squares."""
    charge(100 + number.bit_length() ** 2 / 100, "simplifying a radical")
    root, rest = fmpz(1), fmpz(number)
    for divisor in sp.primerange(_SMALL_PRIMES):
        count = 0
        while rest % divisor == 0:
            rest, count = rest // divisor, count + 1
        root *= fmpz(divisor) ** (count // order)
    large = rest.root(order)
    return ONE * (root * large if large**order == rest else root)


def extract_scale(field: Field, p: Univariate) -> tuple[Scalar, Univariate]:
    """(λ, q) such that the roots of ``p`` are λ times those of q, and q is as plain as can be."""
    degree = p.degree()
    if degree == 1:
        sign = -1 if _is_written_negative(field, -p[0]) else 1
        return -p[0] * sign, univariate([-sign, 1])
    coefficients = [(lag, _exponents(p[degree - lag])) for lag in range(1, degree + 1) if p[degree - lag]]
    scale: Scalar = ONE
    for prime, _ in _exponents(p[0]):
        shares = [sum(e for other, e in exponents if other == prime) // lag for lag, exponents in coefficients]
        scale *= power(prime, min(shares))
    return scale, univariate(c / power(scale, degree - k) for k, c in enumerate(p.coeffs()))


def scale_argument(p: Univariate, scale: Scalar) -> Univariate:
    """p(scale·t)."""
    return univariate(c * power(scale, k) for k, c in enumerate(p.coeffs()))


def root_pair(field: Field, quadratic: Univariate) -> RootPair:
    """The roots of a monic quadratic. A wave has cos² u − 1 under its radical, which is −sin² u."""
    middle = -quadratic[1] / 2
    square = middle * middle - quadratic[0]
    outside, inside = radical(field, square, 2)
    for atom in field.atoms_of(inside):
        if isinstance(atom, (sp.cos, sp.cosh)):
            rest = inside / (field.convert(atom) ** 2 - 1)
            if atom not in field.atoms_of(rest):
                is_cosine = isinstance(atom, sp.cos)
                outside *= field.convert((sp.sin if is_cosine else sp.sinh)(*atom.args))
                inside = -rest if is_cosine else rest
    circular = _is_written_negative(field, inside)
    return RootPair(middle, square, outside, -inside if circular else inside, circular)


def real_factors(field: Field, p: Univariate) -> list[Univariate]:
    """Factors of a squarefree ``p``. Opposite roots stay together, and an even quartic splits over the reals."""
    factors = [q for q, _ in factor(p)]
    found = []
    while factors:
        q = factors.pop(0)
        if q.degree() == 1 and (opposite := univariate([-q[0], 1])) in factors:
            factors.remove(opposite)
            found.append(q * opposite)
        elif _is_plain_even_quartic(q):
            found += _halves(field, q)
        else:
            found.append(q)
    return found


def _is_plain_even_quartic(q: Univariate) -> bool:
    return q.degree() == 4 and q.rational is not None and not (q[1] or q[3]) and size(q[0]) + size(q[2]) < _SHORT


def _halves(field: Field, quartic: Univariate) -> list[Univariate]:
    """t⁴ + bt² + c as a product of two real quadratics."""
    b, c = field.to_expr(quartic[2]), field.to_expr(quartic[0])
    if b**2 > 4 * c:
        gap = field.convert(sp.sqrt(b**2 - 4 * c))
        return [T**2 + univariate([(quartic[2] + sign * gap) / 2]) for sign in (-1, 1)]
    constant, slope = field.convert(sp.sqrt(c)), field.convert(sp.sqrt(2 * sp.sqrt(c) - b))
    return [univariate([constant, sign * slope, ONE]) for sign in (-1, 1)]
