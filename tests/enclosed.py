"""The evaluator of the check by direct summation, on its own."""

import sympy as sp
from flint import fmpq

from cfinite_algebra.crosscheck.evaluator import Evaluator
from cfinite_algebra.crosscheck.intervals import Budget, Intervals, is_nonzero, is_positive


def evaluated(expr, scope=None, patience=60):
    return Evaluator(Intervals(60), Budget(10**6), patience).value(expr, scope or {})


def assert_encloses(number, expected):
    gap = number - evaluated(sp.sympify(expected))
    assert not is_nonzero(gap)
    assert is_positive((1 + abs(number)) * fmpq(1, 10**30) - abs(gap))
