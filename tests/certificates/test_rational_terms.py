"""Terms by long division must obey the recurrence that they came from."""

import random

import pytest
from flint import fmpq

from cfinite_algebra import LimitError
from cfinite_algebra.budget import metered
from cfinite_algebra.checker.stepping import RationalTable


@pytest.mark.parametrize("seed", range(20))
def test_terms_obey_the_recurrence_in_both_directions(seed):
    rng = random.Random(seed)
    order, start = rng.randint(1, 5), rng.randint(-3, 3)
    signature = [fmpq(rng.randint(-2, 2), rng.randint(1, 3)) for _ in range(order - 1)]
    signature.append(fmpq(rng.choice([-2, -1, 1, 3]), rng.randint(1, 2)))
    values = [fmpq(rng.randint(-1, 1), rng.randint(1, 3)) for _ in range(order)]
    table = RationalTable(signature, values, start)
    assert [table.term(start + i) for i in range(order)] == values
    for index in range(-300, 300):
        assert table.term(index) == sum(c * table.term(index - lag) for lag, c in enumerate(signature, 1))


@pytest.mark.parametrize("index", [10**20, -(10**20), 10**6])
def test_a_far_term_is_refused(index):
    table = RationalTable([fmpq(10**500, 7), fmpq(3)], [fmpq(0), fmpq(1)], 0)
    with pytest.raises(LimitError):
        metered(table.term)(index)
