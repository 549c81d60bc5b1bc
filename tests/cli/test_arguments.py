"""The range of ``terms``, and the letters that ``prove`` takes for integers."""

import pytest


@pytest.mark.parametrize(
    ("arguments", "terms"),
    [
        ("F 4", "0, 1, 1, 2"),
        ("F 2^2..2*3", "3, 5, 8"),
        ("F -2..1", "-1, 1, 0, 1"),
        ("F n=10", "55"),
        ("k^2 'k = 2 .. 4'", "4, 9, 16"),
    ],
)
def test_ranges(cfinite, arguments, terms):
    assert cfinite(f"terms {arguments}")[:2] == (0, terms + "\n")


@pytest.mark.parametrize(
    ("written", "cause"),
    [("1..2..3", "as a range"), ("n>3", "as a range"), ("2=3", "as a range"), ("0..n", "integer"), ("3..1", "empty")],
)
def test_bad_ranges(cfinite, written, cause):
    status, _, message = cfinite("terms F", written)
    assert status == 2
    assert cause in message


def test_a_summation_variable_gets_no_note(cfinite):
    status, output, notes = cfinite("prove", "Sum_{k=0..n} binomial(n, k) F(k) = F(2n)")
    assert status == 0
    assert "k is an integer" not in output + notes
