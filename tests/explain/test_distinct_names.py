"""Different things never print alike in an explanation."""

import re

import pytest
import sympy as sp
from sympy import fibonacci as F

from cfinite_algebra import CFinite, derive, explain_recurrence, prove

j, n = sp.symbols("j n", integer=True)
x = sp.Symbol("x")
G, H = CFinite("a", [1, 1], [1, 3]), CFinite("a", [2], [1])
FORMATS = ["text", "markdown", "latex"]


def words(explanation):
    return " ".join(explanation.split())


def test_each_sequence_is_defined_under_its_own_name():
    told = prove(G(n), H(n)).explain()
    assert "Let a(n) = 2*a(n - 1), with a(0) = 1." in told
    assert "Let b(n) = b(n - 1) + b(n - 2), with b(0) = 1 and b(1) = 3." in told
    assert "False: b(n) = a(n)" in told


@pytest.mark.parametrize("output", FORMATS)
@pytest.mark.parametrize("style", ["proof", "construction"])
def test_results_of_operations_differ(output, style):
    told = derive(G.partial_sums()(j) * (G**2)(j), (j, 0, n)).explain(style=style, format=output)
    assert ("a(j)*b(j)" if output == "text" else "a_{j} b_{j}") in told


@pytest.mark.parametrize("output", FORMATS)
def test_the_unknown_of_a_recurrence_keeps_its_name(output):
    a = sp.Function("a")
    told = explain_recurrence(sp.Eq(a(n), 3 * a(n - 1) + H(n)), {a(0): 1}, format=output)
    assert ("a(n) = b(n) + 3*a(n - 1)" if output == "text" else "b_{n - 1}") in told


def test_a_new_name_is_unused():
    b, c1 = sp.symbols("b c1")
    assert "is written d." in prove(b * G(n), c1 * H(n)).explain()


def test_a_special_case_keeps_the_new_name():
    told = derive(CFinite("a", [x], [1])(j) + H(j), (j, 0, n)).explain(style="proof")
    assert "Let b(n) = x*b(n - 1)" in told
    assert "Case x = 1. Then the summand is b(j) + a(j)." in told


@pytest.mark.parametrize("style", ["proof", "construction"])
def test_what_is_unambiguous_keeps_its_name(style):
    k, m = sp.symbols("k n")
    told = derive(sp.Symbol("pi") * CFinite("a", [x, 1], [1, 2])(k), (k, 0, m)).explain(style=style)
    assert not re.search("We write . for the symbol|Different sequences", told)


def test_a_plain_index_of_a_recurrence_keeps_its_name():
    a, m = sp.Function("a"), sp.Symbol("n")
    assert "for the symbol" not in explain_recurrence(sp.Eq(a(m), 3 * a(m - 1) + F(m) + m), {a(0): 1})


@pytest.mark.parametrize("output", ["markdown", "latex"])
def test_subscripts_are_set_as_typed(output):
    told = prove(sp.Symbol("a1") * F(n), sp.Symbol("a_1") * F(n)).explain(format=output)
    assert r"\mathrm{a1} \, F_{n} = \mathrm{a\_1} \, F_{n}" in told


def test_the_symbol_e_differs_from_the_exponential_function():
    derivation = derive(sp.Symbol("e") ** j + sp.exp(j), (j, 0, 1))
    told = derivation.explain(style="proof", format="markdown")
    assert "We write $b$ for the symbol $e$" in told
    assert "b^{j} + e^{j}" in told
    assert "We write" not in derivation.explain(style="proof")


@pytest.mark.parametrize("constant", [sp.pi, sp.I, sp.E])
def test_a_symbol_differs_from_the_constant(constant):
    told = prove(sp.Symbol(str(constant)) * F(n), constant * F(n)).explain()
    assert f"We write b for the symbol {constant}, to tell it from the constant" in told
    assert f"False: b*F(n) = {constant}*F(n)" in told


def test_symbols_differ_by_their_assumptions():
    told = words(prove(F(n), F(sp.Symbol("n"))).explain())
    assert "We write b for the symbol n that is not assumed to be an integer" in told
    assert "False: F(n) = F(b)" in told
