"""The work meter by itself. test_limits.py holds whole calls to the limits."""

import itertools
import math
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from cfinite_algebra import InvalidInputError, LimitError, limits
from cfinite_algebra.budget import afford, charge, limit_in_force, metered, multisets, portion, require, work_spent


def with_work(work, call):
    with limits(work=work):
        return metered(call)()


def assert_left(work):
    afford(work, "the rest")
    with pytest.raises(LimitError):
        afford(work + 1, "more than the rest")


def test_charges_add_up_and_a_refused_one_costs_nothing():
    def call():
        charge(60, "the first step")
        with pytest.raises(LimitError, match="the second step would take this call over the limit work=100;"):
            charge(41, "the second step")
        charge(40, "a smaller step")
        assert_left(0)
        return work_spent()

    assert with_work(100, call) == 100


def test_affording_spends_nothing():
    def call():
        afford(100, "everything")
        with pytest.raises(LimitError, match="too much"):
            afford(math.inf, "too much")
        assert_left(100)
        return work_spent()

    assert with_work(100, call) == 0


def test_outside_a_call_each_charge_stands_alone():
    with limits(work=100):
        charge(100, "a step")
        assert_left(100)
    assert work_spent() == 0


def test_an_inner_call_shares_the_meter_and_the_next_call_does_not():
    @metered
    def step(work):
        charge(work, "a step")
        return work_spent()

    assert with_work(100, lambda: [step(30), step(work=30)]) == [30, 60]
    with pytest.raises(LimitError):
        with_work(100, lambda: [step(60), step(60)])
    assert [step(60), step(60)] == [60, 60]


def test_a_portion_keeps_the_rest_in_reserve():
    def call():
        charge(200, "a step")
        with portion(0.5):
            assert_left(400)
            with pytest.raises(LimitError), portion(0.25):
                charge(70, "a step")
                charge(70, "one too many")
            assert_left(330)
        assert_left(730)
        return work_spent()

    assert with_work(1000, call) == 270


@pytest.mark.parametrize(("before", "granted"), [(0, 200), (50, 350), (600, 200)])
def test_a_modest_portion_grows_with_the_work_done(before, granted):
    def call():
        charge(before, "the result")
        with portion(0.5, modest=True):
            assert_left(granted)
        assert_left(1000 - before)

    with_work(1000, call)


def test_each_thread_has_its_own_limits_and_meter():
    together = threading.Barrier(3, timeout=60)

    def run(work):
        def call():
            together.wait()
            charge(work - 10, "a step")
            together.wait()
            assert_left(10)
            return work_spent(), limit_in_force("order")

        with limits(order=work):
            return with_work(work, call)

    before = limit_in_force("order")
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(run, [100, 200, 300])) == [(90, 100), (190, 200), (290, 300)]
    assert (work_spent(), limit_in_force("order")) == (0, before)


@pytest.mark.parametrize(
    ("amount", "times", "words"),
    [
        (11, 1, "is 11, over the limit order=10"),
        (31, 3, "is 31, over 3 times the limit order=10"),
        (10**400, 1, "is about 10^400, over the limit order=10"),
        (math.inf, 1, "is astronomical, over the limit order=10"),
    ],
    ids=["plain", "multiple", "huge", "infinite"],
)
def test_a_size_may_reach_its_limit_but_not_pass_it(amount, times, words):
    with limits(order=10):
        require("order", 10 * times, "the size", times=times)
        with pytest.raises(LimitError) as error:
            require("order", amount, "the size", times=times)
    assert error.value.cause == f"the size {words}"


@pytest.mark.parametrize("changes", [{"work": 0}, {"work": 1.5}, {"time": 1}], ids=str)
def test_bad_limits(changes):
    with pytest.raises(InvalidInputError, match=next(iter(changes))), limits(**changes):
        pass


def test_counting_monomials():
    for kinds, size in itertools.product(range(1, 6), range(6)):
        assert multisets(kinds, size) == len(list(itertools.combinations_with_replacement(range(kinds), size)))
    assert multisets(10**9, 10**9) == 10**100
