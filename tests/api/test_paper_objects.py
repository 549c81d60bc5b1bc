"""Φ, M₀, B_s, the rows of Lemma 23 and the target monomials, as SymPy values."""

import pytest
import sympy as sp
from direct import LATE, F, G, K, N, W, j, n, same, value, x

from cfinite_algebra import CFinite, InvalidInputError, UnsupportedError, derive, eulerian_b

MULTIPLE = CFinite("H", [12, -57, 134, -156, 72], [1, 0, 2, 1, 3])  # (x − 2)³(x − 3)²


def test_the_illustration_of_lemma_21():
    """Greene and Wilf's matrix, for a triple root r and a double root s."""
    r, s = sp.symbols("r s")
    signature = [-c for c in sp.Poly((x - r) ** 3 * (x - s) ** 2, x).all_coeffs()[1:]]
    sequence = CFinite("a", signature)
    published = [
        [0, 0, 1, 0, 1],
        [r, r, r, s, s],
        [4 * r**2, 2 * r**2, r**2, 2 * s**2, s**2],
        [9 * r**3, 3 * r**3, r**3, 3 * s**3, s**3],
        [16 * r**4, 4 * r**4, r**4, 4 * s**4, s**4],
    ]
    columns = [(r, 2), (r, 1), (r, 0), (s, 1), (s, 0)]
    phi = sequence.phi(n)
    order = [list(phi).index(column) for column in columns]
    assert sequence.m0()[:, order] == sp.Matrix(published)
    rebuilt = sp.Matrix(published) * sp.Matrix([phi[column] for column in columns])
    assert [sp.cancel(entry) for entry in rebuilt] == [sequence(n + t) for t in range(5)]


@pytest.mark.parametrize("sequence", [MULTIPLE, K, G, LATE, CFinite("f", [1, 1], [2, 7])], ids=lambda s: s.name)
def test_the_phi_functions_rebuild_the_sequence(sequence):
    phi = {key: value(form, {n: 3}) for key, form in sequence.phi(n).items()}
    for t in (0, 1, 6):
        assert same(sum(form * t**h * root**t for (root, h), form in phi.items()), value(sequence(n), {n: 3 + t}))


def test_phi_is_refused_at_an_exceptional_term():
    with pytest.raises(InvalidInputError, match="n >= 3"):
        LATE.phi(1)


@pytest.mark.parametrize("s", range(6))
def test_eulerian_b_has_the_powers_as_its_series(s):
    assert sp.series(eulerian_b(s, x), x, 0, 6).removeO() == sum(q**s * x**q for q in range(6))


@pytest.mark.parametrize("arguments", [(-1, x), (sp.Rational(1, 2), x), (2, 1)], ids=str)
def test_eulerian_b_refuses(arguments):
    with pytest.raises(InvalidInputError):
        eulerian_b(*arguments)


@pytest.mark.parametrize("summand", [F(j) ** 4, j * MULTIPLE(j), K(j) ** 2, G(j) * F(n - j)], ids=str)
def test_the_expansion_gives_the_summand_and_its_sum(summand):
    rows = derive(summand, (j, 0, n)).expansion

    def at(expr, place):
        return value(expr, {j: place, n: 5})

    def steady(place):
        return sum(eulerian_b(row.s, row.theta) * at(row.coefficient, place) for row in rows if row.theta != 1)

    assert same(sum(at(row.coefficient, 1) * 2**row.s * row.theta**2 for row in rows), at(summand, 3))
    resonant = sum(at(row.coefficient, 1) for row in rows if row.theta == 1 and row.s == 0)
    assert same(steady(1) - steady(2) + resonant, at(summand, 1))


def test_the_targets_are_those_of_theorem_1():
    assert set(derive(W(j) ** 2, (j, 0, n - 1)).targets) == {W(n) ** 2, W(n) * W(n + 1), W(n + 1) ** 2, 1, n}


def test_a_binomial_sum_has_no_such_objects():
    derivation = derive(sp.binomial(N, j) * F(j), (j, 0, N))
    for name in ("expansion", "targets"):
        with pytest.raises(UnsupportedError, match="binomial"):
            getattr(derivation, name)
