"""Sparse polynomials, against SymPy's."""

import operator
import random

import pytest
import sympy as sp
from direct import x
from kernels import GENERATORS, ROOT2, coefficient, from_polynomial, is_zero

from cfinite_algebra import LimitError, limits
from cfinite_algebra.algebra.field import Field
from cfinite_algebra.algebra.polynomial import CONSTANT, MAX_DEGREE, Polynomial, mask, product_of, unit
from cfinite_algebra.algebra.scalars import ONE, ZERO

u, v, w = sp.symbols("u v w")
SYMBOLS = {0: u, 1: v, 40: w}
NUMBERS = {symbol: number for number, symbol in SYMBOLS.items()}
U, V = Polynomial.variable(0), Polynomial.variable(1)
SAMPLE = u**5 * v / 3 + x * u**2 * v**2 * w - u * v**3 / (x + 1) + u**3 * v + ROOT2 * w**2 + v - u + 7


def built(field, expr):
    terms = {}
    for exponents, c in sp.Poly(expr, u, v, w, domain=sp.EX).terms():
        monomial = product_of(unit(number) * e for number, e in zip(SYMBOLS, exponents, strict=True))
        terms[monomial] = field.convert(c)
    return Polynomial(terms)


def random_expression(chance, kind):
    shapes = chance.sample([1, u, v, w, u * v, u**2, v**2 * w], chance.randint(0, 3))
    return sp.Add(*(coefficient(chance, kind) * shape for shape in shapes))


@pytest.mark.parametrize("kind", GENERATORS)
def test_arithmetic_agrees_with_sympy(kind):
    chance, field = random.Random(1), Field()
    for _ in range(6):
        a, b = random_expression(chance, kind), random_expression(chance, kind)
        exponent = chance.randint(0, 3)
        p, q = built(field, a), built(field, b)
        for ours, right in [(p + q, a + b), (p - q, a - b), (p * q, a * b), (p**exponent, a**exponent)]:
            assert is_zero(from_polynomial(field, ours, SYMBOLS) - right)
            assert all(ours.terms.values())


def test_questions():
    p = built(Field(), SAMPLE)
    assert (len(p), p.degree(), p.variables(), p.constant_term()) == (8, 6, [0, 1, 40], 7)
    assert (p.coefficient(unit(0)), p.coefficient(unit(2))) == (-1, 0)
    assert p - p == Polynomial({unit(0): ZERO}) == Polynomial.sum([])
    assert not p - p


def test_a_polynomial_cannot_be_changed():
    source = {unit(0): ONE, CONSTANT: ONE}
    p = Polynomial(source)
    source.clear()
    with pytest.raises(TypeError):
        p.terms[CONSTANT] = ZERO
    with pytest.raises(AttributeError):
        p.terms = {}
    for operation in (operator.iadd, operator.isub, operator.imul):
        operation(p, U + V)
    Polynomial.sum([p, p, V])
    p.substitute({0: U + V})
    assert p.terms == {unit(0): 1, CONSTANT: 1}


IMAGES = {
    "nothing": {},
    "a swap": {u: v, v: u},
    "names that merge": {u: v},
    "monomials": {u: v**2 * w, v: 1},
    "numbers": {u: sp.Rational(2, 3), v: -1},
    "zero": {u: 0},
    "irrational numbers": {u: ROOT2, v: 1 / x, w: 0},
    "multiples of monomials": {u: 2 * v, v: -u},
    "linear forms": {u: u + v, v: u - v},
    "polynomials, zero and a number": {u: x * w**2 + 1, v: 0, w: 3},
}


@pytest.mark.parametrize("name", IMAGES)
def test_substitution_is_simultaneous(name):
    field = Field()
    images = {NUMBERS[symbol]: built(field, image) for symbol, image in IMAGES[name].items()}
    result = built(field, SAMPLE).substitute(images)
    assert is_zero(from_polynomial(field, result, SYMBOLS) - SAMPLE.xreplace(IMAGES[name]))
    assert all(result.terms.values())
    assert not Polynomial().substitute(images)


def test_split():
    field = Field()
    p = built(field, SAMPLE)
    parts = p.split(mask([0]))
    assert set(parts) == {unit(0) * k for k in (0, 1, 2, 3, 5)}
    for k in (0, 1, 2, 3, 5):
        assert is_zero(from_polynomial(field, parts[unit(0) * k], SYMBOLS) - SAMPLE.coeff(u, k))
    assert p.by_cofactor([1, 40]) == parts
    assert p.split(mask([])) == {CONSTANT: p}
    assert Polynomial().split(mask([0])) == {}


def test_oversized_powers_are_refused():
    assert (U**MAX_DEGREE).degree() == MAX_DEGREE
    with pytest.raises(LimitError, match="degree above"):
        U ** (MAX_DEGREE + 1)
    with limits(monomials=10):
        assert len((U + V) ** 9) == 10
        with pytest.raises(LimitError, match="monomials=10"):
            (U + V) ** 10
