"""Certificates of factored answers are about the formula that is printed."""

import math

import pytest
import sympy as sp
from direct import F, N, j, m, n, x
from sympy import binomial, cos, cosh, sin, sinh

from cfinite_algebra import CFinite, UnsupportedError, derive, verify
from cfinite_algebra.export import certificate as writer

A, B = sp.symbols("A B")
U = CFinite("U", [A, B], [0, 1])
V = CFinite("V", [A, B], [2, A])
POINT = {x: sp.Rational(3, 7), A: sp.Rational(2, 5), B: sp.Rational(5, 4)}


def meaning(tree, statement, place):
    """A formula of version 1 as a number, where each name is read as the formula that it spells."""
    if isinstance(tree, str):
        return complex(sp.Rational(tree))
    operator, first, *others = tree
    if operator == "symbol":
        return place if first in "jn" else 1j if first == "alpha" else complex(sp.sympify(first).subs(POINT))
    if operator == "^":
        return meaning(first, statement, place) ** others[0]
    if operator == "term":
        definition = statement["sequences"][first]
        (p, q), terms = ([meaning(c, statement, place) for c in definition[key]] for key in ("signature", "initial"))
        index = round(meaning(others[0], statement, place).real)
        for _ in range(-index):
            terms.insert(0, (terms[1] - p * terms[0]) / q)
        while len(terms) <= index:
            terms.append(p * terms[-1] + q * terms[-2])
        return terms[max(index, 0)]
    parts = [meaning(part, statement, place) for part in (first, *others)]
    return parts[0] ** parts[1] if operator == "power" else complex((sp.Add if operator == "+" else sp.Mul)(*parts))


@pytest.fixture
def as_printed(monkeypatch):
    monkeypatch.setattr(writer, "_before_factoring", lambda record: None)


@pytest.mark.usefixtures("as_printed")
@pytest.mark.parametrize(
    "summand",
    [
        sin(j * x),
        cos(j * x),
        sin(j),
        sin(2 * A * j + B),
        sinh(j * x),
        cosh(j * x + B),
        (-1) ** j * cos(j * x),
        cos((2 * j + 1) * x),
        sin(j * x) ** 3,
    ],
    ids=str,
)
def test_waves_stay_in_version_1_and_their_names_are_true(summand):
    certificate = derive(summand, (j, 0, n)).certificate()
    statement = certificate["statements"][0]
    terms = [complex(summand.subs(POINT).subs(j, place)) for place in range(6)]
    assert certificate["version"] == 1
    assert [meaning(statement["summand"], statement, place) for place in range(6)] == pytest.approx(terms)
    assert meaning(statement["closed"], statement, 5) == pytest.approx(sum(terms))


@pytest.mark.usefixtures("as_printed")
@pytest.mark.parametrize(
    ("summand", "part"),
    [
        (binomial(N, j) * sin(j * x), "(2*{cos(x/2)})^N"),
        (binomial(N, j) * sin(j * x) ** 2, "{exp(I*x)}"),
        (sin(m * j * x), "{i -> sin(i*x/2)}(m)^(-1)"),
        (binomial(N, j) * F(m) ** j * F(m - 1) ** (N - j) * F(j), "(N*m)"),
        (binomial(N, j) * F(2 * j), "if(N == 2*floor(N/2), "),
        (binomial(N, 2 * j) * (x**2 - 1) ** j * x ** (N - 2 * j), "chebyshevt"),
        ((-B) ** (N - j) * U(2 * j + 1), "U(N + 1)^2"),
        ((-B) ** (N - j) * V(2 * j), "U(N + 1)"),
    ],
    ids=str,
)
def test_the_closed_form_is_the_printed_one(summand, part):
    equation = verify(derive(summand, (j, 0, N)).certificate()).splitlines()[0]
    assert part in equation.partition(" = ")[2]


@pytest.mark.usefixtures("as_printed")
def test_a_long_range_is_certified_in_powers():
    statement = derive(sin(j * x), (j, 1, 2000)).certificate()["statements"][0]
    total = sum(math.sin(place * float(POINT[x])) for place in range(1, 2001))
    assert not statement["sequences"]
    assert meaning(statement["closed"], statement, 0) == pytest.approx(total)


def test_the_last_resort_is_the_formula_before_factoring(monkeypatch):
    derivation, write = derive(sin(j * x), (j, 0, n)), writer._certificate

    def failing_as_printed(record):
        if record is derivation._record:
            raise UnsupportedError("not this one")
        return write(record)

    monkeypatch.setattr(writer, "_certificate", failing_as_printed)
    statement = derivation.certificate()["statements"][0]
    assert "x/2" not in str(statement["closed"])
    assert meaning(statement["closed"], statement, 2) == pytest.approx(complex((sin(x) + sin(2 * x)).subs(POINT)))


@pytest.mark.parametrize(("summand", "part"), [(x**j / sp.factorial(j - m), "exp("), (x**j / (j - m + 1), "log(")])
def test_a_taylor_series_may_start_at_a_symbol(summand, part):
    assert part in verify(derive(summand, (j, m, sp.oo)).certificate()).partition("j=m..oo) = ")[2]
