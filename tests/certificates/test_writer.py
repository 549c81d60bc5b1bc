"""What the writer of certificates keeps and refuses."""

import pytest
import sympy as sp
from direct import F, j, m, n, x

from cfinite_algebra import (
    UnsupportedError,
    derive,
    verify,
)
from cfinite_algebra.certificates.writing.trees import TreeWriter


@pytest.mark.parametrize(
    "atom", [sp.IndexedBase("a")[j], sp.Function("f")(j, m), sp.Integral(sp.exp(j**3), j)], ids=str
)
def test_the_writer_refuses_a_parameter_that_hides_the_variable(atom):
    with pytest.raises(UnsupportedError):
        TreeWriter({j, m}, [j], [], ()).constant(atom)


def test_the_writer_keeps_a_parameter_that_is_constant_in_the_sum():
    statement = verify(derive(F(j) / F(n), (j, 0, n)).certificate())
    assert "if {fibonacci(n)} != 0" in [line.strip() for line in statement.splitlines()]
    assert "{Integral(" in verify(derive(j * sp.Integral(sp.exp(j**3), (j, 0, 1)), (j, 0, n)).certificate())


@pytest.mark.parametrize(("condition", "test"), [(m > 0, "m >= 1"), (x > 0, "{x > 0} >= 1")], ids=str)
def test_the_writer_does_not_drop_a_branch(condition, test):
    statement = verify(derive(sp.Piecewise((1, condition), (2, True)) * F(j), (j, 0, n)).certificate())
    assert f"if({test}, " in statement
    assert f"\n  if {test}\n" in statement
    assert statement.count("sum(") == 2
