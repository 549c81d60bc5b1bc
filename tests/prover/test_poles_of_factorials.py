"""A claim is not proved if a factorial in it has a pole at every allowed index."""

import pytest
import sympy as sp
from direct import F

from cfinite_algebra import UndefinedTermError, prove

n = sp.Symbol("n", integer=True, nonnegative=True)


@pytest.mark.parametrize("factor", [sp.factorial(-n - 1), sp.gamma(-2 * n), sp.harmonic(-n - 2)], ids=str)
def test_a_pole_at_every_index(factor):
    with pytest.raises(UndefinedTermError):
        prove(F(n) * factor, F(n) * factor)


@pytest.mark.parametrize("factor", [sp.factorial(-n), sp.gamma(1 - n), sp.gamma(-n - sp.S.Half)], ids=str)
def test_a_value_at_some_index(factor):
    assert prove(F(n) * factor, F(n) * factor)
