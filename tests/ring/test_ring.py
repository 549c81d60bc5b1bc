"""The ring's operations keep the value of a polynomial, by direct evaluation."""

import itertools

import pytest
import sympy as sp
from direct import LATE, A, B, F, G, W, j, m, n, same, value, x
from flint import fmpq

from cfinite_algebra.algebra.polynomial import CONSTANT, Polynomial
from cfinite_algebra.algebra.scalars import ONE
from cfinite_algebra.ring.normal_form import normal_form
from cfinite_algebra.ring.ring import Ring, expression
from cfinite_algebra.ring.roles import Roles
from cfinite_algebra.ring.sources import sequence_of_term
from cfinite_algebra.ring.variables import Window

PARAMETERS = {A: 2, B: 3, x: 5, W(0): 4, W(1): -1}
EXPRESSIONS = [F(j + 5) * G(n - j - 2), j**2 * F(2 * j + n) ** 2 + n, W(j - 2) * x**j, 2**j * 3 ** (n - j) * F(n)]
each_expression = pytest.mark.parametrize("expr", EXPRESSIONS, ids=str)


def polynomial_of(ring, expr):
    return normal_form(ring, expr, Roles.of([j, m, n])).value


def assert_denotes(ring, polynomial, expr):
    written = expression(ring, polynomial)
    for places in itertools.product((-2, 3), (1,), (0, 4)):
        point = PARAMETERS | dict(zip((j, m, n), places, strict=True))
        assert same(value(written, point), value(expr, point))


def shifts(ring, polynomial, window):
    return {slot.shift for slot in ring.variables.slots_in(polynomial).values() if slot.window == window}


@pytest.mark.parametrize("sequence", [F, G, W], ids=["F", "G", "W"])
@pytest.mark.parametrize("index", [j, j + 7, 2 * j - n - 4, sp.Integer(-3)], ids=str)
def test_a_term_is_reduced_to_its_window(sequence, index):
    ring = Ring()
    own = sequence_of_term(ring, sequence(j))
    term = ring.term(own, index)
    assert all(0 <= slot.shift < own.order for slot in ring.variables.slots_in(term).values())
    assert_denotes(ring, term, sequence(index))


def test_equal_terms_get_equal_variables():
    ring = Ring()
    assert sequence_of_term(ring, G(j)) is sequence_of_term(ring, G(n + 1))
    assert not polynomial_of(ring, F(j + 2) - F(j + 1) - F(j))
    assert polynomial_of(ring, F(2 * (j + 1))) == polynomial_of(ring, F(2 * j + 2)) != polynomial_of(ring, F(j + 2))


def test_a_late_sequence_stands_for_its_tail():
    ring = Ring()
    late = sequence_of_term(ring, LATE(j))  # 7, 3, 5, 1, 1, 2, whose tail goes back 1, 1, 0, 1, −1
    assert [ring.term(late, sp.Integer(i)).constant_term() for i in range(6)] == [-1, 1, 0, 1, 1, 2]
    assert ring.variables.preperiod_bounds(ring.term(late, j).variables()) == [j - 3]


@each_expression
@pytest.mark.parametrize("place", [0, -3, j + 1, n, 2 * n - m + 1], ids=str)
def test_a_symbol_is_replaced(expr, place):
    ring = Ring()
    assert_denotes(ring, ring.at(polynomial_of(ring, expr), j, place), expr.subs(j, place))


@pytest.mark.parametrize("offset", [-4, 0, 1, 6])
def test_rebasing_moves_one_window_and_keeps_the_value(offset):
    ring, expr = Ring(), G(j + 15) ** 2 * F(j + 3)
    before = polynomial_of(ring, expr)
    moved, other = Window(sequence_of_term(ring, G(j)), j), Window(sequence_of_term(ring, F(j)), j)
    after = ring.rebase(before, {moved: offset})
    assert (shifts(ring, after, moved), shifts(ring, after, other)) == ({offset, offset + 1, offset + 2}, {0, 1})
    assert_denotes(ring, after, expr)
    assert ring.rebase(after, {moved: 0}) == before


def test_one_window_is_evaluated_alone():
    ring = Ring()
    product = polynomial_of(ring, F(j + 1) * G(j) * j)
    assert_denotes(ring, ring.at_shift(product, Window(sequence_of_term(ring, F(j)), j), 6), 13 * G(j) * j)


def test_a_limit_as_a_polynomial():
    ring, limit = Ring(), (n + 1) ** 2 * m / 2 - sp.floor(j / 2)
    assert_denotes(ring, ring.polynomial(limit), limit)


@each_expression
def test_tidying_keeps_the_value(expr):
    ring = Ring()
    assert_denotes(ring, ring.normalise(polynomial_of(ring, expr)), expr)


def test_tidying_merges_powers():
    ring = Ring()
    two, three, six, half = (Polynomial({ring.power_of(r, n): ONE}) for r in (fmpq(2), fmpq(3), fmpq(6), fmpq(1, 2)))
    assert ring.normalise(two * three) == six
    assert ring.normalise(two * half) == Polynomial.constant(1)
    assert ring.power_of(ONE, n) == CONSTANT


def test_tidying_gives_a_symbol_one_role():
    ring = Ring()
    variable, atom = ring.polynomial(n), ring.field.convert(n)
    assert ring.normalise((variable**2).times(1 / atom)) == variable
    assert_denotes(ring, ring.normalise(variable.times(1 / (atom + 1))), n / (n + 1))


def test_generic_initial_values():
    ring = Ring()
    assert ring.generic_atoms(sequence_of_term(ring, W(j))) == {W(0), W(1)}
    assert not ring.is_generic(sequence_of_term(ring, sp.chebyshevt(j, x)))
