"""The quick ways to build and walk expressions give just what SymPy's own do."""

import random

import sympy as sp
from direct import n, x

from cfinite_algebra import CFinite, CFiniteTerm
from cfinite_algebra.algebra.expressions import nodes_of, sum_of

W = CFinite("W", [x, 1])
BRACKET = sp.Mul(3, x + W(n), evaluate=False)
PIECES = [sp.S.One, x, x**n, 2**n, (-1) ** n * W(n), W(n) * W(0), sp.sqrt(5), sp.floor(n / 2), x * (n + 1), x + n]


def test_sums_with_and_without_like_terms():
    chance = random.Random(1)
    for _ in range(200):
        parts = [sp.Rational(chance.randint(-3, 3), 2) * chance.choice(PIECES) for _ in range(chance.randint(1, 4))]
        parts += [BRACKET] * chance.randint(0, 1)
        assert sum_of(parts) == sp.Add(*parts)


def test_nodes_are_the_atoms():
    expr = sp.Add(*PIECES) * W(sp.floor(n / 3)) ** 2
    for kinds in ([CFiniteTerm], [sp.Pow, sp.floor], [sp.Symbol]):
        assert nodes_of(expr, *kinds) == expr.atoms(*kinds)
