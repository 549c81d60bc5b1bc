"""The prover's grid, against terms that are stepped here."""

import itertools
import random
from fractions import Fraction

import pytest
import sympy as sp
from sympy import fibonacci, lucas

from cfinite_algebra import CFinite, LimitError, limits, prove
from cfinite_algebra.budget import metered
from cfinite_algebra.prover.vanishing import is_numeric, numeric_values
from cfinite_algebra.ring.normal_form import normal_form
from cfinite_algebra.ring.ring import Ring
from cfinite_algebra.ring.roles import Roles

k, n, r = sp.symbols("k n r", integer=True)


def in_ring(expr):
    ring = Ring()
    return ring, normal_form(ring, expr, Roles.of([k, n])).value


def stepped(signature, initial, index):
    window = list(initial)
    for _ in range(index):
        window = [*window[1:], sum(c * x for c, x in zip(signature, reversed(window), strict=True))]
    for _ in range(-index):
        rest = sum(c * x for c, x in zip(signature[:-1], reversed(window[:-1]), strict=True))
        window = [(window[-1] - rest) / signature[-1], *window[:-1]]
    return window[0]


@pytest.mark.parametrize("seed", range(12))
def test_numeric_values_are_the_true_ones(seed):
    rng = random.Random(seed)
    order = rng.randint(1, 4)
    signature = [Fraction(rng.choice([-3, -1, 1, 2]), rng.randint(1, 3)) for _ in range(order)]
    initial = [Fraction(rng.randint(1, 5), rng.randint(1, 2)) for _ in range(order)]
    a, b, shift = rng.choice([-3, -1, 2]), rng.randint(1, 5), rng.randint(-4, 4)
    g = CFinite("G", signature, initial)
    ring, value = in_ring(n**2 * g(a * n + shift) ** 2 - g(b * n) / 3)
    assert is_numeric(ring, value, n)
    for i, found in enumerate(itertools.islice(numeric_values(ring, value, n), 6)):
        right = i**2 * stepped(signature, initial, a * i + shift) ** 2 - stepped(signature, initial, b * i) / 3
        assert Fraction(int(found.p), int(found.q)) == right


@pytest.mark.parametrize(
    "expr",
    [k * fibonacci(n), fibonacci(n + k), sp.sqrt(2) * fibonacci(n), sp.Symbol("x") ** n, CFinite("W", [1, 1])(n)],
)
def test_other_symbols_and_irrationals_are_not_numeric(expr):
    assert not is_numeric(*in_ring(expr), n)


def test_numeric_values_are_metered():
    ring, value = in_ring(fibonacci(1000 * n) ** 9)
    with limits(work=100_000), pytest.raises(LimitError):
        metered(lambda: list(itertools.islice(numeric_values(ring, value, n), 10_000)))()


def test_a_difference_that_is_0_at_the_first_points_of_the_grid():
    left = fibonacci(k + n) * lucas(r + n)
    right = (fibonacci(k) * lucas(n) + lucas(k) * fibonacci(n)) * lucas(r + n) / 2
    assert prove(left, right)
    assert not prove(left, right + sp.prod(n - i for i in range(9)) * fibonacci(k) * fibonacci(r))
