"""Polynomials in one variable over each kind of field, against SymPy or against the roots they were built from."""

import itertools
import random

import pytest
import sympy as sp
from direct import x
from kernels import GENERATORS, ROOT2, agree, coefficient, converted, from_univariate, is_zero, t, to_univariate

from cfinite_algebra.algebra.field import Field
from cfinite_algebra.algebra.univariate import (
    T,
    discriminant,
    factor,
    from_power_sums,
    gcd,
    inverse_modulo,
    lcm,
    padded_coefficients,
    power_sums,
    spread,
    squarefree_factors,
    univariate,
)

ROOTS = {
    "rational": [sp.Integer(2), sp.Rational(-1, 3), sp.Integer(5)],
    "parametric": [x, 1 / x, sp.Rational(1, 2)],
    "algebraic": [ROOT2, 1 - ROOT2, sp.Integer(3)],
    "mixed": [ROOT2 * x, x + 1, ROOT2],
}
each_kind = pytest.mark.parametrize("kind", GENERATORS)


def random_expression(chance, kind, degree):
    return sp.Add(*(coefficient(chance, kind) * t**k for k in range(degree + 1)))


@each_kind
def test_arithmetic_agrees_with_sympy(kind):
    chance, field = random.Random(1), Field()
    for degree, other_kind in [(0, kind), (2, kind), (2, "rational")]:
        a, b = random_expression(chance, kind, degree), random_expression(chance, other_kind, 1)
        p, q = to_univariate(field, a), to_univariate(field, b)
        pairs = [(p + q, a + b), (p - q, a - b), (p * q, a * b), (q**3, b**3), (p**0, 1)]
        pairs += [(p.derivative(), a.diff(t)), (spread(p, 3), a.subs(t, t**3))]
        assert all(is_zero(from_univariate(field, ours) - right) for ours, right in pairs)
        assert agree(field, [p(q[0])], [a.subs(t, b.subs(t, 0))])


@each_kind
def test_division(kind):
    chance, field = random.Random(2), Field()
    for degree in (1, 2, 3):
        quotient, divisor, rest = (random_expression(chance, kind, d) for d in (3 - degree, degree, degree - 1))
        p, d, q, r = (to_univariate(field, e) for e in (quotient * divisor + rest, divisor, quotient, rest))
        assert divmod(p, d) == (p // d, p % d) == (q, r)
        assert divmod(r, d) == (univariate([]), r)


def test_one_polynomial_has_one_form():
    a = Field().convert(x)
    p = univariate([1, a, 0, 0])
    assert (p.degree(), p[5], padded_coefficients(p, 3)) == (1, 0, [1, a, 0])
    assert p - univariate([0, a - 1]) == T + univariate([1])
    assert (p - p).degree() == (p * univariate([])).degree() == -1
    assert p != T


def test_the_coefficients_are_a_copy():
    for p in (univariate([1, 2]), univariate([1, Field().convert(x)])):
        p.coeffs()[0] = 9
        assert p[0] == 1


@each_kind
def test_gcd_lcm_and_inverse(kind):
    field = Field()
    a, b, c = (t - root for root in ROOTS[kind])
    p, q = to_univariate(field, a**2 * b), to_univariate(field, a * c)
    assert gcd(p * univariate([3]), q) == to_univariate(field, a)
    assert gcd(p, univariate([])) == p
    assert lcm(p, q) == to_univariate(field, a**2 * b * c)
    modulus = to_univariate(field, b * c)
    inverse = from_univariate(field, inverse_modulo(to_univariate(field, a**3), modulus))
    assert all(is_zero((inverse * a**3).subs(t, root) - 1) for root in ROOTS[kind][1:])


@each_kind
def test_factors(kind):
    field = Field()
    a, b, c = (t - root for root in ROOTS[kind])
    p = to_univariate(field, 2 * a**3 * b * c)
    first, second, third, pair = (to_univariate(field, e) for e in (a, b, c, b * c))
    assert squarefree_factors(p) == [(pair, 1), (first, 3)]
    found = factor(p)
    assert found[0] == (first, 3)
    if kind in ("rational", "parametric"):
        assert found[1:] in ([(second, 1), (third, 1)], [(third, 1), (second, 1)])
    else:
        assert found[1:] == [(pair, 1)]


@each_kind
def test_symmetric_functions_of_the_roots(kind):
    field, roots = Field(), ROOTS[kind]
    p = to_univariate(field, sp.prod(t - root for root in roots))
    sums = [sum(root**k for root in roots) for k in range(6)]
    assert agree(field, power_sums(p, 6), sums)
    assert from_power_sums(converted(field, sums[1:4])) == p
    assert agree(field, [discriminant(p)], [sp.prod((r - s) ** 2 for r, s in itertools.combinations(roots, 2))])
    linear = to_univariate(field, t - roots[0])
    assert (discriminant(p * linear), discriminant(linear)) == (0, 1)
