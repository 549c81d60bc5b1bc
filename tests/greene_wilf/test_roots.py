"""Lemma 21, on solutions that are built from their roots."""

import pytest
import sympy as sp
from direct import n, x
from kernels import ROOT2, agree, converted, from_univariate, is_zero, t, to_univariate

from cfinite_algebra.algebra.field import Field
from cfinite_algebra.algebra.matrices import dot, identity
from cfinite_algebra.algebra.recurrence import Recurrence
from cfinite_algebra.sums.greene_wilf.roots import Spectrum

#: Each solution is Σ P(n)·rⁿ, and is given as {r: P}.
SOLUTIONS = {
    "simple": {2: 3, -1: 5},
    "repeated": {2: n**2 - 3 * n + 1, 1: 4},
    "conjugate": {1 + ROOT2: 3 + ROOT2, 1 - ROOT2: 3 - ROOT2, 3: 1},
    "repeated conjugate": {sp.I: 1 + 2 * n, -sp.I: 5 - sp.I * n},
    "parametric": {x: 2 + x * n, 1: 7},
    "algebraic": {ROOT2: n + 1, 3: 2, 1: -1},
}


@pytest.mark.parametrize("name", SOLUTIONS)
@pytest.mark.parametrize("split", [True, False])
def test_the_phi_functions_and_their_traces(name, split):
    field = Field()
    parts = {sp.sympify(root): sp.Poly(weight, n) for root, weight in SOLUTIONS[name].items()}
    characteristic = sp.prod((t - root) ** (weight.degree() + 1) for root, weight in parts.items())
    spectrum = Spectrum(Recurrence(to_univariate(field, characteristic)), split=split)
    term = sum(weight.as_expr() * root**n for root, weight in parts.items())
    place = 2
    window = converted(field, [term.subs(n, place + k) for k in range(spectrum.order)])
    traces = {}
    for roots in spectrum.classes:
        polynomial = from_univariate(field, roots.recurrence.characteristic)
        own = [root for root in parts if is_zero(polynomial.subs(t, root))]
        assert [parts[root].degree() + 1 for root in own] == [roots.multiplicity] * roots.degree
        for h in range(roots.multiplicity):
            phi = {root: parts[root].shift(place).nth(h) * root**place for root in own}
            amplitude = from_univariate(field, spectrum.amplitude(roots, h, window))
            assert all(is_zero(amplitude.subs(t, root) - phi[root]) for root in own)
            for u, column in enumerate(roots.columns(h)):
                traces[column] = sum(root**u * phi[root] for root in own)
    right = [traces[column] for column in range(spectrum.order)]
    assert agree(field, [dot(row, window) for row in spectrum.m0_inverse], right)
    assert [dot(row, converted(field, right)) for row in spectrum.m0] == window


def test_simple_roots_need_not_be_split():
    recurrence = Recurrence(to_univariate(Field(), (t - 2) * (t**2 - t - 1)))
    assert [roots.degree for roots in Spectrum(recurrence).classes] == [1, 2]
    assert Spectrum(recurrence, split=False).m0 == identity(3)
