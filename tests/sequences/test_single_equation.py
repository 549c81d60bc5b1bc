"""One equation with its first values, where the equation also names single terms."""

import pytest
import sympy as sp

from cfinite_algebra import CFinite, UnsupportedError

a, n = sp.Function("a"), sp.Symbol("n")


@pytest.mark.parametrize("right", [a(n - 1) + a(1), a(n - 1) + a(5), a(2) * a(n - 1)])
def test_a_term_that_the_equation_defines_is_no_parameter(right):
    with pytest.raises(UnsupportedError, match="both used and defined"):
        CFinite.from_recurrence(sp.Eq(a(n), right), [3])


def test_given_terms_and_those_before_the_start_are_constants():
    assert CFinite.from_recurrence(sp.Eq(a(n), a(0) * a(n - 1)), [3])[:3] == [3, 9, 27]
    assert CFinite.from_recurrence(sp.Eq(a(n), a(n - 1) + a(-1)), [3])[:3] == [3, 3 + a(-1), 3 + 2 * a(-1)]
