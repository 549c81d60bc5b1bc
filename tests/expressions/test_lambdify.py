"""Terms under lambdify: exact integers, and NumPy's broadcasting."""

import pickle
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy as sp
from direct import LATE, j, n, step, x, y

from cfinite_algebra import CFinite, InvalidInputError, UndefinedTermError, limits, summation

FIB = CFinite("F", [1, 1], [0, 1])
U = CFinite("U", [1, x], [0, 1])
MODULES = ["numpy", "math", "mpmath"]


def fib(index):
    return int(sp.fibonacci(index))


@pytest.mark.parametrize("module", MODULES)
@pytest.mark.parametrize("kind", [np.int8, np.uint8, np.int64, np.array])
def test_fixed_width_inputs_do_not_overflow(module, kind):
    term = CFinite("a", [x**30, -x], [1, x**50])(3 * n)
    assert sp.lambdify((x, n), term, module)(kind(7), kind(50)) == step([7**30, -7], [1, 7**50], 150)


@pytest.mark.parametrize("module", MODULES)
def test_arithmetic_on_the_results_is_exact(module):
    indices = np.array([10, 50, 90])
    squares = sp.lambdify(n, summation(FIB(j) ** 2, (j, 0, n)), module)
    assert squares(indices).tolist() == [sum(fib(t) ** 2 for t in range(i + 1)) for i in indices]
    assert sp.lambdify(n, FIB(n + 1) * FIB(n - 1) - FIB(n) ** 2, module)(indices).tolist() == [1, 1, 1]
    assert sp.lambdify(n, n * FIB(n), module)(np.int64(90)) == 90 * fib(90)


def test_one_term_times_an_array():
    product = sp.lambdify((x, n), x * (FIB(n) * FIB(n + 1) + 1), "numpy")
    assert product(np.array([1, 10**9]), 40).tolist() == [c * (fib(40) * fib(41) + 1) for c in (1, 10**9)]


@pytest.mark.parametrize(
    "expr",
    [
        sp.sqrt(FIB(n) * FIB(n + 1)) + sp.log(FIB(n)),
        FIB(n + 1) / FIB(n),
        FIB(n) / 2 + FIB(-n) ** -2,
        sp.sqrt(sp.Piecewise((FIB(n) ** 2, n > 5), (FIB(n), True))),
        sp.Max(FIB(n), 7) + sp.Mod(FIB(n), 10) + sp.Abs(FIB(-n)),
        sp.Piecewise((1, FIB(n) > 100), (0, True)),
        FIB(sp.floor(n / 2)) + FIB(FIB(sp.Mod(n, 7))),
    ],
    ids=str,
)
def test_other_functions_of_terms(expr):
    function, indices = sp.lambdify(n, expr, "numpy"), [3, 20, 100]
    expected = [float(expr.subs(n, i)) for i in indices]
    assert np.allclose(function(np.array(indices)), expected)
    assert [float(function(i)) for i in indices] == pytest.approx(expected)


@pytest.mark.parametrize("module", MODULES)
@pytest.mark.parametrize("kind", [int, float])
def test_broadcasting(module, kind):
    function = sp.lambdify((x, n), U(n), module)
    assert function(np.array([1, 2], dtype=kind), np.array([5, 6])).tolist() == [5, 21]
    table = function(np.array([[1], [2]], dtype=kind), np.array([-1, 0, 7]))
    assert table.tolist() == [[1, 0, 13], [Fraction(1, 2), 0, 43]]
    assert function(np.array([1, 2], dtype=kind), 1).tolist() == [1, 1]
    assert function(np.array([1, 2], dtype=kind), -1).tolist() == [1, 0.5]
    assert function(np.array([], dtype=kind), 3).shape == (0,)
    with pytest.raises(ValueError, match="broadcast"):
        function(np.ones(2, dtype=kind), np.array([1, 2, 3]))


def test_the_type_follows_the_input():
    assert sp.lambdify((x, n), U(n), "numpy")(np.array([0.5, 2]), np.array([3, 4])).dtype == float
    assert type(sp.lambdify(n, FIB(n), "math")(5)) is int
    assert isinstance(sp.lambdify((x, n), U(n), "mpmath")(mpmath.mpf(2), 6), mpmath.mpf)
    values = sp.lambdify(n, FIB(n), "numpy")(np.arange(100))
    assert values.sum() == fib(101) - 1
    assert b"cfinite" not in pickle.dumps([values, values.sum()])


def test_functions_in_a_definition():
    cosines = sp.lambdify((x, n), CFinite("c", [2 * sp.cos(x), -1], [1, sp.cos(x)])(n), "numpy")
    assert np.allclose(cosines(np.array([1, 2]), np.array([5, -7])), np.cos([5, -14]))


def test_undefined_terms_and_bad_indices():
    with pytest.raises(UndefinedTermError, match="at -1 is undefined"):
        sp.lambdify(n, LATE(n), "numpy")(np.array([2, -1]))
    with pytest.raises(UndefinedTermError):
        sp.lambdify((x, n), U(n), "numpy")(np.array([1.0, 0.0]), -1)
    for index in (0.5, np.inf, np.nan):
        with pytest.raises(InvalidInputError, match="not an integer"):
            sp.lambdify(n, FIB(n), "numpy")(np.array([1, index]))


def test_rounding_does_not_make_an_extra_initial_value_an_exception():
    geometric = CFinite("g", [x / 10], [y, x * y / 10, x**2 * y / 100])
    assert sp.lambdify((x, y, n), geometric(n), "math")(1.0, 1.0, -2) == pytest.approx(100)


def test_a_sequence_made_under_a_raised_limit():
    term = CFinite("a", [0, 0, 1], [4, 5, 6])(n)
    with limits(order=2):
        assert sp.lambdify(n, term)(7) == 5
