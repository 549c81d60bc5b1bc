"""A polynomial in one variable as a SymPy expression, and its roots in radicals if its degree is 1 or 2."""

from __future__ import annotations

from math import isqrt

import sympy as sp

from .field import Field
from .scalars import ONE, Scalar, power, prime_factors
from .univariate import Univariate

#: A large square is looked for beside the factors below this.
_SMALL = 100


def polynomial_expr(field: Field, p: Univariate, x: sp.Expr) -> sp.Expr:
    """p(x) as a SymPy expression."""
    return sp.Add(*(field.to_expr(c) * x**k for k, c in enumerate(p.coeffs())))


def radicals(field: Field, p: Univariate, *, extract_squares: bool = False) -> list[sp.Expr]:
    """The roots of a monic polynomial of degree 1 or 2: their mean plus and minus :func:`half_gap`."""
    if p.degree() == 1:
        return [field.to_expr(-p[0])]
    middle = field.to_expr(-p[1] / 2)
    radical = half_gap(field, p, extract_squares=extract_squares)
    return [middle + radical, middle - radical]


def half_gap(field: Field, p: Univariate, *, extract_squares: bool = False) -> sp.Expr:
    """Half a square root of the discriminant of a monic quadratic.

    It is the principal one, unless ``extract_squares`` takes squares of parameters out of the radical.
    """
    discriminant = p[1] * p[1] - 4 * p[0]
    outside: Scalar = ONE
    if extract_squares:
        for is_below, direction in ((False, 1), (True, -1)):
            for prime, count in prime_factors(discriminant, below=is_below):
                outside *= power(prime, direction * count // 2)
        discriminant /= outside**2
    content, rest = field.to_expr(discriminant).as_content_primitive()
    return _square_root(content) / 2 * field.to_expr(outside) * sp.sqrt(rest)


def _square_root(number: sp.Rational) -> sp.Expr:
    """SymPy may fail to factor a small multiple of a large square, such as 5·F(200)², so the square is taken out."""
    radicand = abs(number.p) * number.q
    for small in range(1, _SMALL) if radicand.bit_length() > 64 else ():
        if radicand % small == 0 and (root := isqrt(radicand // small)) ** 2 * small == radicand:
            return sp.sqrt(sp.sign(number) * small) * root / number.q
    return sp.sqrt(number)
