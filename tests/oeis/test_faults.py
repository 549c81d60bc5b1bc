"""A formula without a value is refused, and a fault of the package is never taken for that."""

import pytest

from cfinite_algebra import InvalidInputError
from cfinite_algebra.oeis.notation import interpretations, passages
from cfinite_algebra.oeis.records import Passage, Subject


def read(formula):
    return interpretations(Passage("equation", formula), Subject("A999001", 0, (1,), None, ""), None)


@pytest.mark.parametrize("side", ["[n + I < 1]", "max(n + I, 1)", "mod(1, sin(Pi*n))"])
def test_what_has_no_value_at_integers_is_refused(side):
    with pytest.raises(InvalidInputError, match="cannot build"):
        read(f"a(n) = {side}")


def test_a_wrong_call_of_sympy_is_no_refusal(monkeypatch):
    monkeypatch.setattr(passages, "_only_variable", lambda sides, _: sides[0].subs(1, 2, 3))
    with pytest.raises(TypeError, match="subs"):
        interpretations(Passage("ogf", "1/(1-x)"), Subject("A999001", 0, (1,), None, ""), None)
