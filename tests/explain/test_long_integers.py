"""Integers beyond Python's 4,300 digits are printed everywhere, and Python's limit stays as it was."""

import json
import sys

import pytest
import sympy as sp
from direct import F, j, n
from flint import fmpz
from pencil import STYLES

from cfinite_algebra import UnsupportedError, derive, prove, summation, verify
from cfinite_algebra.options import FORMATS

LONG = sp.Integer(10**4400 + 5)
DIGITS = "1" + "0" * 4399 + "5"


@pytest.fixture(autouse=True)
def default_limit():
    before = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(4300)
    yield
    after = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(before)
    assert after == 4300


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("format", FORMATS)
def test_a_long_value(format, style):
    expected = str(fmpz.fib_ui(21002) - 1)
    explanation = derive(F(j), (j, 0, 21000)).explain(format, style=style)
    assert expected[:8] in explanation
    assert str(len(expected)) in explanation


@pytest.mark.parametrize("format", FORMATS)
def test_a_long_base(format):
    assert "4401" in derive(LONG**j, (j, 0, n)).explain(format)


def test_a_long_limit():
    assert "10000000...(4401 digits)" in derive(j, (j, LONG, n)).explain()


def test_a_certificate():
    certificate = json.dumps(derive(LONG**j, (j, 0, n)).certificate())
    assert DIGITS in certificate
    assert verify(certificate)


def test_verdicts():
    refuted = prove(LONG**n + 1, 2**n + 1)
    assert not refuted
    assert DIGITS in str(refuted)
    proved = prove(LONG**n * F(n + 2), LONG**n * (F(n) + F(n + 1)))
    assert proved
    assert all("4401" in proved.explain(format) for format in FORMATS)


def test_a_verdict_on_a_sum():
    assert prove(sp.Sum(LONG * j, (j, 0, n)), LONG * n * (n + 1) / 2)


def test_a_message_keeps_the_rest_of_its_formula():
    with pytest.raises(UnsupportedError, match=r"10000000\.\.\.\(4401 digits\)\*j\*\*2"):
        summation(F(LONG * j**2), (j, 0, n))
