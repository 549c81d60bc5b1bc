"""A formula under its conditions is the very Piecewise that SymPy would build."""

import random

import sympy as sp

from cfinite_algebra.derivation.conditions import guard_formula, nonzero_conditions


def test_random_conditions():
    chance = random.Random(1)
    a, b, formula, otherwise = sp.symbols("a b formula otherwise")
    monomials = [1, a, b, a * b, a**2, b**3, sp.Symbol("p", positive=True), sp.exp(a)]
    for _ in range(60):
        factors = [sum(chance.choice([-2, -1, 1, 3]) * m for m in chance.sample(monomials, 2)) for _ in range(2)]
        conditions = list(nonzero_conditions(factors).values())
        expected = sp.Piecewise((formula, sp.And(*conditions)), (otherwise, True))
        assert guard_formula(formula, conditions, otherwise) == expected
