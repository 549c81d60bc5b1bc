"""Terms as SymPy expressions."""

import copy
import pickle
from decimal import Decimal
from fractions import Fraction

import pytest
import sympy as sp
from direct import LATE, A, B, F, G, W, j, n, step, x

import cfinite_algebra
from cfinite_algebra import CFinite, CFiniteError, InvalidInputError, UndefinedTermError, summation


@pytest.mark.parametrize("start", [0, 4, -3])
def test_values_in_both_directions(start):
    signature, initial = [sp.Rational(1, 2), -3, 2], [sp.Integer(v) for v in (4, 0, -1)]
    a = CFinite("a", signature, initial, start)
    assert [a(start + t) for t in range(-9, 15)] == [step(signature, initial, t) for t in range(-9, 15)]


def test_far_index():
    assert CFinite("F", [1, 1], [0, 1])(10**5) == F(10**5)
    assert CFinite("a", [3, -3, 1], [0, 1, 4])(10**25) == 10**50


def test_symbolic_coefficients_and_generic_values():
    assert CFinite("a", [x, 1], [0, 1])(5) == x**4 + 3 * x**2 + 1
    assert W(2) == A * W(1) + B * W(0)
    assert sp.cancel(W(-1) - (W(1) - A * W(0)) / B) == 0
    assert not W(0).is_number


def test_substitution():
    assert G(2 * n - j).subs({n: 3, j: 2}) == 75
    assert W(n).subs({A: 1, B: 1}) == CFinite("W", [1, 1])(n)
    assert W(n).subs(A, 0.5).signature == (sp.Rational(1, 2), B)
    assert W(n).free_symbols == {A, B, n}


def test_substituting_a_number_leaves_the_definition_alone():
    assert G(n + 1).subs(1, 2) == G(n + 2)


def test_last_coefficient_set_to_zero_gives_a_late_start():
    a = CFinite("a", [A, B], [5, 1])(n).subs({A: 2, B: 0})
    assert [a.subs(n, t) for t in range(4)] == [5, 1, 2, 4]
    with pytest.raises(UndefinedTermError, match="starts at index 0"):
        a.subs(n, -1)


@pytest.mark.parametrize(
    "term", [G(n + 1), W(2 * n), W(0), LATE(j), CFinite("a", [(A + 1) ** 2, 1 / B], [sp.sqrt(2), 1])(n)]
)
def test_round_trips(term):
    assert pickle.loads(pickle.dumps(term)) == copy.deepcopy(term) == term.func(*term.args) == term
    assert eval(sp.srepr(term), vars(sp) | vars(cfinite_algebra) | {"Str": sp.core.symbol.Str}) == term
    assert sp.simplify(term) == sp.expand(term) == sp.factor(term) == term


def test_printing():
    assert str(G(n + 1) ** 2) == "G(n + 1)**2"
    assert sp.pretty(G(n + 1), use_unicode=False) == "G(n + 1)"
    assert sp.latex(G(n) ** 2) == r"G_{n}^{2}"
    assert r"\input" not in sp.latex(CFinite(r"\input{x}$%", [1], [1])(n))


def test_calculus_does_not_miss_a_parameter():
    assert sp.diff(x * G(n), x) == G(n)
    assert sp.diff(W(n), A) != 0


@pytest.mark.parametrize("module", [None, "math", "mpmath", "sympy"])
def test_lambdify(module):
    assert sp.lambdify(n, G(n) + G(-n), module)(4) == G(4) + G(-4)
    chebyshev = sp.lambdify((n, x), CFinite("T", [2 * x, -1], [1, x])(n), module)
    for index in (7, -7):
        assert float(chebyshev(index, 0.3)) == pytest.approx(float(sp.chebyshevt(7, 0.3)))


def test_lambdify_never_runs_a_name():
    assert sp.lambdify(n, CFinite("1/0); raise SystemExit #", [2], [1])(n))(5) == 32


def test_two_sequences_with_one_name_stay_apart():
    first, second = CFinite("a", [2], [1]), CFinite("a", [3], [1])
    assert first(n) != second(n)
    assert summation(first(j) - second(j), (j, 0, n)).subs(n, 4) == 31 - 121


@pytest.mark.parametrize("tenth", [0.1, sp.Float("0.1"), Decimal("0.1"), Fraction(1, 10)])
def test_floats_are_the_decimals_they_print_as(tenth):
    assert CFinite("a", [tenth], [1])(3) == sp.Rational(1, 1000)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("a", [1, 1], [1]), "too few initial values"),
        (("a", [1, 1], []), "too few initial values"),
        (("a", []), "empty"),
        (("a", "11"), "must be a list"),
        (("a", ["__import__('os')"], [1]), "not text"),
        (("a", [sp.oo], [1]), "not finite"),
        (("a", [float("nan")], [1]), "not finite"),
        (("", [1], [1]), "name"),
        (("a\nb", [1], [1]), "name"),
        (("a", [1], [1], 0.5), "must be an integer"),
    ],
)
def test_bad_definitions(arguments, cause):
    with pytest.raises(InvalidInputError, match=cause):
        CFinite(*arguments)


def test_bad_index():
    with pytest.raises(CFiniteError, match="not an integer"):
        G(sp.Rational(1, 2))
