"""The rule that takes exp or log at the roots of a polynomial out of a series."""

import pytest
import sympy as sp
from direct import F, k, x
from documents import changed
from sympy import oo

from cfinite_algebra import CertificateError, derive, verify

STEP = ("statements", 0, "steps", 0)


def test_only_the_new_rule_needs_version_3():
    assert derive(x**k / sp.factorial(k), (k, 0, oo)).certificate()["version"] == 2
    assert derive(x**k / k, (k, 1, oo)).certificate()["version"] == 2
    assert derive(F(k) / 2**k / k, (k, 1, oo)).certificate()["version"] == 3


def test_the_series_of_leibniz():
    statement = verify(derive((-1) ** k / (2 * k + 1), (k, 0, oo)).certificate())
    assert statement.splitlines()[0].endswith(" = atan(1)")


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        (("parts", 0, 1), ["1", "1/2"], "terms between"),
        (("parts", 0, 1), ["1"], "an amplitude for each"),
        (("parts", 0, 2, 0), "atanh", "the gap"),
        (("parts", 0, 2, 1), "1/3", "the gap"),
        (("parts", 0, 0, 0), "4", "unit circle"),
        (("parts", 0, 0, 2), "2", "not monic"),
        (("parts", 0), [], "damaged"),
        (("function",), "sin", "damaged"),
    ],
    ids=str,
)
def test_a_wrong_witness_is_rejected(path, value, cause):
    certificate = derive(sp.Rational(-1, 4) ** k / (2 * k + 1), (k, 0, oo)).certificate()
    with pytest.raises(CertificateError, match=cause):
        verify(changed(certificate, (*STEP, *path), value))


@pytest.mark.parametrize(
    "call",
    [["atanh", "1"], ["logsum", "0", "-1"], ["expsum", "2", "1", "1"], ["expsum", "0"], ["atanh", "0", "0"]],
    ids=str,
)
def test_a_function_without_a_value_is_rejected(call):
    certificate = derive(F(k) / 2**k / k, (k, 1, oo)).certificate()
    right = ["+", certificate["statements"][0]["right"], ["*", "0", call]]
    with pytest.raises(CertificateError, match=r"damaged|by zero"):
        verify(changed(certificate, ("statements", 0, "right"), right))
