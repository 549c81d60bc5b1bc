"""Elements of the coefficient field: its laws, and values that never change."""

import operator
import random

import pytest
import sympy as sp
from direct import x, y
from flint import fmpq
from kernels import GENERATORS, ROOT2, agree, coefficient, converted, is_zero

from cfinite_algebra import InvalidInputError, LimitError
from cfinite_algebra.algebra import scalars
from cfinite_algebra.algebra.field import Field
from cfinite_algebra.algebra.scalars import ONE, PRIME, ZERO, is_rational, power, residue

OPERATIONS = [operator.add, operator.sub, operator.mul, operator.truediv]
each_kind = pytest.mark.parametrize("kind", GENERATORS)


def quotients(chance, kind, count):
    return [coefficient(chance, kind) / coefficient(chance, kind) for _ in range(count)]


@each_kind
def test_the_laws_of_a_field(kind):
    chance, field = random.Random(1), Field()
    for _ in range(25):
        a, b, c = converted(field, quotients(chance, kind, 3))
        assert (a + b, a * b) == (b + a, b * a)
        assert (a + b) + c == a + (b + c)
        assert (a * b) * c == a * (b * c)
        assert a * (b + c) == a * b + a * c
        assert (a + 0, a * 1, a * 0, a - a, a / a) == (a, a, ZERO, ZERO, ONE)
        assert (a**3, a**-2 * a * a, a**0) == (a * a * a, ONE, ONE)
        assert a + 1 != a


@each_kind
@pytest.mark.parametrize("operation", OPERATIONS)
def test_arithmetic_agrees_with_sympy(kind, operation):
    chance, field = random.Random(2), Field()
    for _ in range(4):
        u, v = quotients(chance, kind, 2)
        a, b = converted(field, [u, v])
        ours = [operation(a, b), operation(a, 3), operation(fmpq(2, 3), b)]
        assert agree(field, ours, [operation(u, v), operation(u, 3), operation(sp.Rational(2, 3), v)])


def test_a_rational_result_is_a_rational():
    a, root = converted(Field(), [x, ROOT2])
    results = [root * root, (a + 3) - a, (2 * a + 2) / (a + 1), (a * a - 2) / (a - root) - a - root]
    assert all(map(is_rational, results))
    assert results == [2, 3, 2, 0]
    with pytest.raises(TypeError, match="rational"):
        scalars.rational(a)


def test_division_by_zero():
    field = Field()
    with pytest.raises(ZeroDivisionError):
        field.convert(x) / ZERO
    with pytest.raises(InvalidInputError, match="divides by zero"):
        field.convert(1 / ((1 + ROOT2) ** 2 - 3 - 2 * ROOT2))


@pytest.mark.parametrize("name", ["top", "bottom", "level", "other"])
def test_an_element_takes_no_assignment(name):
    with pytest.raises(AttributeError):
        setattr(Field().convert(x), name, None)


def test_operations_leave_their_operands_alone():
    field = Field()
    a, b = converted(field, [x / (x + 1), y + ROOT2])
    before = [(e.extension, str(e.top), str(e.bottom)) for e in (a, b)]
    field.convert(sp.sqrt(3) + sp.sqrt(x))
    for operation in (operator.iadd, operator.isub, operator.imul, operator.itruediv, operator.eq):
        operation(a, b)
    assert [(e.extension, str(e.top), str(e.bottom)) for e in (a, b)] == before


@pytest.mark.parametrize("operation", [*OPERATIONS, operator.eq, operator.ne])
@pytest.mark.parametrize("pair", [(x, x), (x, y), (ROOT2, ROOT2), (ROOT2, x)], ids=str)
def test_elements_of_two_fields_do_not_mix(operation, pair):
    a, b = (Field().convert(expr) for expr in pair)
    with pytest.raises(TypeError, match="different fields"):
        operation(a, b)


GROWTH = {"atoms": [y, sp.cos(y)], "numbers": [sp.sqrt(3), sp.I], "roots": [sp.sqrt(x), sp.cbrt(x)]}
GROWTH["all"] = [y, sp.sqrt(x), sp.sqrt(3), sp.cos(y), sp.cbrt(x)]


@pytest.mark.parametrize("growth", GROWTH)
@pytest.mark.parametrize("used_meanwhile", [False, True])
def test_values_outlive_the_growth_of_their_field(growth, used_meanwhile):
    field = Field()
    expressions = [(x + ROOT2) / (x**2 + 1)]
    elements = converted(field, expressions)
    for expr in GROWTH[growth]:
        expressions.append(expr + x)
        elements.append(field.convert(expr + x))
        if used_meanwhile:
            assert agree(field, elements, expressions)
    assert elements == converted(field, expressions)
    assert agree(field, elements, expressions)
    assert agree(field, [elements[0] * e for e in elements], [expressions[0] * e for e in expressions])


def test_old_and_new_generators_keep_their_relations():
    a, root2, root_a, root3, cube_root_a, root6 = converted(
        Field(), [x, ROOT2, sp.sqrt(x), sp.sqrt(3), sp.cbrt(x), sp.sqrt(6)]
    )
    assert root_a**2 == cube_root_a**3 == a
    assert root2 * root3 == root6


def test_denominators_and_their_factors():
    field = Field()
    values = converted(field, [sp.Rational(1, 4), y / (3 * (x + 1) ** 2), 1 / (x**2 - 1), ROOT2 / 5])
    assert agree(field, [scalars.common_denominator(values)], [60 * (x + 1) ** 2 * (x - 1)])
    assert {field.to_expr(pole) for pole in scalars.poles(values)} == {x + 1, x - 1}
    below = scalars.prime_factors(values[1], below=True)
    assert [(field.to_expr(prime), exponent) for prime, exponent in below] == [(x + 1, 2)]
    assert is_zero(field.to_expr(scalars.shared_denominator(values[:2])) - 12 * (x + 1) ** 2)


def test_large_unrelated_denominators_are_not_shared():
    assert scalars.shared_denominator([fmpq(1, 6), fmpq(1, 10)]) == 30
    assert scalars.shared_denominator([fmpq(1, prime) for prime in sp.primerange(200)]) == 1


def test_residues_are_a_homomorphism():
    chance, field = random.Random(3), Field()
    for _ in range(20):
        a, b = converted(field, quotients(chance, "parametric", 2))
        assert residue(a + b) == (residue(a) + residue(b)) % PRIME
        assert residue(a * b) == residue(a) * residue(b) % PRIME
    assert residue(fmpq(-2, 3)) * 3 % PRIME == PRIME - 2


def test_a_pole_has_no_residue():
    a = Field().convert(x)
    for pole in (fmpq(1, PRIME), a / PRIME, 1 / (a - residue(a))):
        with pytest.raises(ZeroDivisionError):
            residue(pole)


def test_powers():
    huge = 10**20
    assert [power(-ONE, huge), power(-ONE, huge + 1), power(ONE, -huge)] == [1, -1, 1]
    assert [power(ZERO, 0), power(ZERO, 5), power(fmpq(2, 3), -9000)] == [1, 0, fmpq(3**9000, 2**9000)]
    for base in converted(Field(), [2, x + 1, 1 + ROOT2]):
        with pytest.raises(LimitError, match="size of a power"):
            power(base, huge)
