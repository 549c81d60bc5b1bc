"""Exponential generating functions, both ways, against derivatives at 0."""

import random

import pytest
import sympy as sp
from direct import LATE, A, G, K, same, x

from cfinite_algebra import CFinite, InvalidInputError, LimitError, catalogue

from_function = CFinite.from_exponential_generating_function


def derivatives(function, count):
    found = []
    for _ in range(count):
        found.append(function.subs(x, 0))
        function = sp.expand(function.diff(x))
    return found


@pytest.mark.parametrize(
    "function",
    [
        sp.S.Zero,
        x**3 + 2,
        (sp.exp(x) - 1) ** 3 / 6,
        x * sp.cosh(x) + 1,
        sp.sin(x) ** 2 * sp.exp(-x),
        sp.cos(2 * x + 1),
        sp.sinh(A * x) * x,
        2**x,
        sp.exp(x / 2) * sp.sinh(sp.sqrt(5) * x / 2),
    ],
    ids=str,
)
def test_the_terms_are_the_derivatives(function):
    sequence = from_function(function, x, name="e")
    assert all(map(same, sequence[:10], derivatives(function, 10)))
    assert sequence.name == "e"
    assert not sp.Tuple(*sequence.signature, *sequence.initial).has(sp.I)


@pytest.mark.parametrize("sequence", [catalogue.pell, K, LATE, catalogue.pell.shift(-3)], ids=str)
def test_the_derivatives_are_the_terms(sequence):
    assert all(map(same, derivatives(sequence.exponential_generating_function(x), 8), sequence[0:8]))


def test_a_cubic_gives_a_root_sum():
    function = G.exponential_generating_function(x)
    added = sum(term / sp.factorial(place) / 2**place for place, term in enumerate(G[:40]))
    assert abs(sp.N(function.subs(x, sp.S.Half) - added, 30)) < 1e-25


def test_a_sequence_that_starts_late_has_no_earlier_terms():
    assert CFinite("c", [1], [1], start=2).exponential_generating_function(x) == sp.exp(x) - x - 1


def test_there_and_back():
    chance = random.Random(4)
    for _ in range(12):
        sequence = CFinite("c", [chance.randint(-3, 3) for _ in range(2)], [chance.randint(-3, 3) for _ in range(3)])
        assert from_function(sequence.exponential_generating_function(x), x)[:9] == sequence[:9]


@pytest.mark.parametrize(
    ("function", "culprit"),
    [(sp.exp(x**2), "exp(x**2)"), ((sp.exp(x) - 1) / x, "1/x"), (1 + sp.tan(x), "tan(x)"), (sp.sqrt(x), "sqrt(x)")],
)
def test_other_functions_are_refused_by_name(function, culprit):
    with pytest.raises(InvalidInputError) as error:
        from_function(function, x)
    assert f"holds {culprit};" in str(error.value)


def test_bad_variables_and_sizes():
    with pytest.raises(InvalidInputError, match="parameter"):
        CFinite("c", [x], [1]).exponential_generating_function(x)
    with pytest.raises(LimitError):
        from_function((1 + sp.exp(x)) ** 10**6, x)
