"""No range, first term or condition gets lost on the way to a sequence or from it."""

import pickle

import pytest
import sympy as sp
from direct import LATE, A, B, N, j, n, x, y

from cfinite_algebra import (
    CFinite,
    UndefinedTermError,
    UnsupportedError,
    summation,
)

Sum, Piecewise = sp.Sum, sp.Piecewise


def test_operations_keep_the_terms_below_their_start():
    late = CFinite("c", [2], [1, 1])
    shifted = late.shift(3)
    assert (shifted.signature, shifted.start, shifted[:3]) == ((2,), 0, [4, 8, 16])
    assert shifted.generating_function(x) == 4 / (1 - 2 * x)
    for sequence in (shifted, pickle.loads(pickle.dumps(shifted)), shifted.renamed("s"), shifted * 1):
        assert (sequence.start, [sequence(i) for i in range(-3, 1)]) == (0, [1, 1, 2, 4])
        with pytest.raises(UndefinedTermError):
            sequence(-4)
    assert (late + CFinite("d", [1], [1], start=1))(0) == 2
    assert late.subsequence(2, 4)(-2) == 1


def test_a_shift_that_is_still_late_keeps_its_first_terms():
    assert [LATE.shift(2)(i) for i in range(-2, 2)] == [7, 3, 5, 1]
    assert LATE.shift(2).shift(-2)(0) == 7


def test_from_expression_keeps_every_branch():
    assert CFinite.from_expression(Sum(Piecewise((1, sp.Eq(n, 3)), (0, True)), (j, 0, n)), n)[:6] == [0, 0, 0, 4, 0, 0]
    assert CFinite.from_expression(Piecewise((5, n < -1), (2**n, True)), n)[-2:1] == [5, sp.S.Half, 1]
    assert CFinite.from_expression(summation(x**j, (j, 0, n)), n)(2) == x**2 + x + 1
    for expr in (Piecewise((n, sp.Eq(x, 3)), (1, True)), LATE(N + 5) * 2**n):
        with pytest.raises(UnsupportedError, match="only under the condition"):
            CFinite.from_expression(expr, n)


def test_binet_has_conditions():
    f = sp.Function("f")
    loan = CFinite.from_recurrence(sp.Eq(f(n + 1), (1 + x) * f(n) - y), {f(0): 100})
    assert sp.expand(loan.binet(n).subs(x, 0).subs(n, 3)) == 100 - 3 * y
    formula, condition = loan.binet(n, conds="separate")
    assert (formula, condition) == (loan.binet(n, conds="none"), sp.Ne(x, 0))
    assert CFinite("U", [A, B], [0, 1]).binet(n).subs({A: 2, B: -1}).subs(n, 7) == 7
