"""What callers' values become: floats, noncommutative things, and names in print."""

import math
import warnings

import pytest
import sympy as sp
from direct import G, j, n, x

from cfinite_algebra import CFinite, InvalidInputError, derive, doit, prove, summation
from cfinite_algebra.expressions.exact import exact


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda: CFinite("a", [1 / 6, 1 / 7], [1 / 3, 1]), r"0\.16666666666666666 .* Rational\(1, 6\)"),
        (lambda: summation((1 / 6) ** j + x / 3.0, (j, 0, n)), r"Rational\(1, 6\)"),
        (lambda: doit(sp.Sum(j * (-22 / 7), (j, 0, n)) + sp.Sum(j / 3.0, (j, 1, n))), r"Rational\("),
        (lambda: prove(x * (1 / 101), x * (2 / 101)), r"Rational\(1, 101\)"),
        (lambda: CFinite("a", [x], [1])(n).subs(x, 5 / 13), r"Rational\(5, 13\)"),
        (lambda: CFinite("a", [0.1 + 0.2], [1]), r"Rational\(3, 10\)"),
        (lambda: CFinite("a", [math.pi], [1]), "give the exact value with Rational"),
    ],
)
def test_a_rounded_float_warns_once_at_the_callers_line(call, advice):
    with pytest.warns(UserWarning, match=advice) as caught:
        call()
    assert [(w.filename, w.lineno) for w in caught] == [(__file__, call.__code__.co_firstlineno)]


def test_each_call_warns_and_the_value_is_the_decimal():
    with pytest.warns(UserWarning) as caught:
        values = [CFinite("a", [1 / 6], [1])(1) for _ in range(2)]
    assert len(caught) == 2
    assert values[0] == sp.Rational("0.16666666666666666")


@pytest.mark.parametrize("number", [0.5, 0.1, 1.05, 0.0, 1e-30, 1e22, 2.0**-23, 1234567890.12, 0.3333, 1e15 + 1])
def test_a_float_that_looks_meant_is_quiet(number):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert exact(number, "it") == sp.Rational(repr(number))
        if number < 1e15 and number != 2.0**-23:  # SymPy keeps 15 digits
            assert exact(number * x, "it") == sp.Rational(repr(number)) * x


f = sp.Function("f", commutative=False)
M = sp.MatrixSymbol("M", 2, 2)


@pytest.mark.parametrize(
    "value", [f(1) * f(2), sp.Abs(f(x)), sp.Symbol("a", commutative=False) + 1, sp.Quaternion(1, 2, 3, 4)], ids=str
)
def test_nothing_noncommutative_gets_in(value):
    with pytest.raises(InvalidInputError, match="noncommutative"):
        exact(value, "it")


@pytest.mark.parametrize("value", [M[0, 1], sp.Trace(M * M), sp.Determinant(M)], ids=str)
def test_scalars_made_from_matrices_commute(value):
    assert exact(value, "it") == value


@pytest.mark.parametrize("name", ["f%", "%s", "\x1b[2J", "a\u202eb", "a\nb", "\x9b"], ids=ascii)
@pytest.mark.parametrize("output", ["text", "markdown", "latex"])
def test_names_stay_text(name, output):
    symbol, function = sp.Symbol(name), sp.Function(name)
    summand = function(x) ** j + sp.sin(x) ** symbol * G(j) + function(symbol) ** 2
    printed = derive(summand, (j, 0, n)).explain(output)
    assert printed.replace("\n", "").isprintable()
    assert "a\nb" not in printed
    assert output == "text" or "%" not in printed.replace(r"\%", "")


def test_a_control_character_prints_as_its_escape():
    symbol = sp.Symbol("\x1b[2J")
    assert repr(CFinite("a", [symbol], [1])) == r"CFinite('a', [\x1b[2J], [1])"
    assert r"False: \x1b[2J = 1" in prove(symbol, 1).explain()
