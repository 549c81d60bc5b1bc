"""Work that happens inside SymPy is charged before it is done."""

import pytest
import sympy as sp
from direct import k, m, n

from cfinite_algebra import LimitError, limits, summation


def test_a_remainder_of_a_high_power_is_charged_before_sympy_expands_it():
    j = sp.Symbol("j", integer=True)
    with limits(work=1_000_000), pytest.raises(LimitError, match="writing a remainder"):
        summation(sp.floor((k + m + j) ** 40 / 3), (k, 0, n))
