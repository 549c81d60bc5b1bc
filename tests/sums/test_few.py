"""A sum of a few terms is added up when its closed form is out of reach."""

import pytest
from direct import F, j

from cfinite_algebra import LimitError, limits, summation


def test_a_closed_form_that_is_too_large_gives_way_to_the_terms():
    assert summation(F(j) ** 5000, (j, 0, 4)) == 2 + 2**5000 + 3**5000


def test_if_the_terms_are_too_large_as_well_the_limit_is_reported():
    with limits(digits=1000), pytest.raises(LimitError, match="digits=1000"):
        summation(F(j) ** 5000, (j, 0, 20))
