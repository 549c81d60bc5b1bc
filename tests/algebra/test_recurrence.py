"""Far terms and shortest recurrences, against terms stepped by hand."""

import itertools
import random

import pytest
import sympy as sp
from direct import step, x
from flint import fmpq
from kernels import GENERATORS, ROOT2, agree, coefficient, converted, t, to_univariate

from cfinite_algebra import LimitError, limits
from cfinite_algebra.algebra.field import Field
from cfinite_algebra.algebra.matrices import dot
from cfinite_algebra.algebra.recurrence import Recurrence, Solution, minimal_polynomial, shortest_recurrence
from cfinite_algebra.algebra.univariate import univariate

#: The primes that the search for a recurrence takes, in its order.
PRIMES = [sp.nextprime(2**62, ith) for ith in range(1, 5)]
each_ratio = pytest.mark.parametrize("ratio", [sp.Rational(3, 2), x, ROOT2], ids=str)


@pytest.mark.parametrize("kind", GENERATORS)
@pytest.mark.parametrize("order", [1, 2, 3])
def test_shifts_in_any_order(kind, order):
    chance, field = random.Random(order), Field()
    signature = [coefficient(chance, kind) for _ in range(order)]
    initial = [sp.Integer(chance.randint(1, 5)) for _ in range(order)]
    recurrence, window = Recurrence.from_signature(converted(field, signature)), converted(field, initial)
    offsets = [4, 5, 3, -2, -1, -3, 0]  # afresh, and from either neighbour
    terms = [dot(recurrence.shift(offset), window) for offset in offsets]
    assert agree(field, terms, [step(signature, initial, offset) for offset in offsets])
    assert agree(field, recurrence.extend(window, 5), [step(signature, initial, offset) for offset in range(5)])
    assert recurrence.extend(window, 1) == window[:1]


def test_lone_terms_of_order_two():
    chance = random.Random(2)
    numbers = [sp.Rational(p, q) for p in range(-3, 4) for q in (1, 2)]
    for a, b in itertools.product(numbers, [-1, 1, 2, sp.Rational(-1, 4)]):
        field, initial = Field(), chance.choices(numbers, k=2)
        solution = Solution(converted(field, [a, sp.S(b)]), converted(field, initial))
        for index in (-1, 2, 3, chance.randint(-40, -2), chance.randint(4, 70)):
            assert field.to_expr(solution.lone_value(index)) == step([a, sp.S(b)], initial, index)


def test_far_lone_terms():
    window = [fmpq(0), fmpq(1)]
    fibonacci = Recurrence(univariate([-1, -1, 1]))
    for index in (50_001, -5000):
        assert fibonacci.term(window, index) == int(sp.fibonacci(index))
    assert Recurrence(univariate([1, -2, 1])).term(window, 10**25) == 10**25
    for recurrence in (fibonacci, Recurrence(univariate([-2, 0, 1]))):
        with pytest.raises(LimitError, match="size of a term"):
            recurrence.term(window, 10**12)


def test_far_terms():
    fibonacci = Recurrence(univariate([-1, -1, 1]))
    for index in (5000, -5000):
        assert fibonacci.shift(index) == [int(sp.fibonacci(index - 1)), int(sp.fibonacci(index))]
    assert Recurrence(univariate([1, -2, 1])).shift(10**25) == [1 - 10**25, 10**25]
    with pytest.raises(LimitError, match="size of a term"):
        fibonacci.shift(10**12)
    with limits(digits=1000), pytest.raises(LimitError, match="size of the terms"):
        fibonacci.extend([fmpq(0), fmpq(1)], 1000)


@each_ratio
def test_the_minimal_polynomial_has_only_the_roots_that_occur(ratio):
    field = Field()
    annihilator = to_univariate(field, (t - ratio) ** 3 * (t - 2) * (t + 1))
    values = converted(field, [k * ratio**k + 2**k for k in range(5)])
    assert minimal_polynomial(annihilator, values) == to_univariate(field, (t - ratio) ** 2 * (t - 2))
    assert minimal_polynomial(annihilator, converted(field, [0] * 5)) == univariate([1])


@each_ratio
def test_the_shortest_recurrence(ratio):
    field = Field()
    values = converted(field, [k * ratio**k + 2**k for k in range(10)])
    characteristic = (t - ratio) ** 2 * (t - 2)
    assert shortest_recurrence(values, 3) == shortest_recurrence(values, 5) == to_univariate(field, characteristic)
    assert shortest_recurrence(values, 2) is None
    assert shortest_recurrence([values[0] + 1, *values[1:]], 5) == to_univariate(field, t * characteristic)
    assert shortest_recurrence([*values[:-1], values[-1] + 1], 5) is None


@pytest.mark.parametrize("count", [1, 2, 3, 4])
def test_unlucky_primes_do_not_shorten_a_recurrence(count):
    hidden = int(sp.prod(PRIMES[:count]))
    for weight, ratio in [(hidden, 3), (1, 2 + hidden), (fmpq(1, hidden), 3)]:
        values = [fmpq(2**k) + weight * ratio**k for k in range(8)]
        assert shortest_recurrence(values, 4) == univariate([2 * ratio, -2 - ratio, 1])
        assert shortest_recurrence(values, 1) is None
    assert shortest_recurrence([fmpq(hidden * 2**k) for k in range(4)], 2) == univariate([-2, 1])


def test_an_unlucky_prime_does_not_lengthen_a_recurrence():
    values = [fmpq(PRIMES[0] ** (3 - k)) for k in range(4)]  # 0, 0, 0, 1 modulo the prime
    assert shortest_recurrence(values, 2) == univariate([fmpq(-1, PRIMES[0]), 1])


def test_a_late_solution_and_its_tail():
    field = Field()
    late = Solution(converted(field, [1, 1]), converted(field, [7, 3, 5, 1, 6, 7]), start=1)
    assert (late.has_preperiod, late.valid_from) == (True, 3)
    assert [late.value(index) for index in range(1, 9)] == [7, 3, 5, 1, 6, 7, 13, 20]
    assert late.two_sided_terms(1, 4) == [9, -4, 5, 1]
    assert not Solution(converted(field, [1, 1]), converted(field, [0, 1, 1, 2])).has_preperiod


def least_order(values):
    """The least L for which the linear system for a recurrence of order L can be solved."""
    for order in range(len(values) + 1):
        system = sp.Matrix([values[k : k + order + 1] for k in range(len(values) - order)])
        if system[:, :order].rank() == system.rank():
            return order


@pytest.mark.parametrize("scale", [1, x], ids=["rational", "parametric"])
def test_every_short_list_of_bits(scale):
    field = Field()
    for bits in itertools.product([0, 1], repeat=6):
        values, order = converted(field, [bit * scale for bit in bits]), least_order(bits)
        found = shortest_recurrence(values, 3)
        if order > 3:
            assert found is None
        else:
            assert found.degree() == order
            assert not any(dot(found.coeffs(), values[k:]) for k in range(6 - order))
