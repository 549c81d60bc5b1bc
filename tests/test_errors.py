"""What the errors of all packages say."""

import pickle

import pytest
import sympy as sp
from direct import F, j, n, x

from cfinite_algebra import (
    CFinite,
    DivergenceError,
    LimitError,
    UnsupportedError,
    derive,
    indefinite_sum,
    prove,
    summation,
    verify,
)
from cfinite_algebra.budget import require

C, oo, Piecewise = sp.binomial, sp.oo, sp.Piecewise
a = sp.IndexedBase("a")
P = sp.Symbol("P", integer=True, positive=True)


@pytest.mark.parametrize(
    ("action", "quote"),
    [
        (lambda: indefinite_sum(1 / F(j), j), r"1/fibonacci\(j\) is not C-finite in j"),
        (lambda: summation(1 / F(j + 1), (j, -oo, 0)), r"1/fibonacci\(j \+ 1\) is not C-finite in j"),
        (lambda: summation(3**-j, (j, -oo, 0)), r"the sum of 3\*\*\(-j\) diverges"),
        (lambda: summation(C(n, j + 1) / F(j), (j, -1, n)), r"1/fibonacci\(j\) "),
        (lambda: prove(sp.factorial(P), F(P)), r"factorial\(P\) is not C-finite in P"),
        (lambda: prove(sp.sin(n**2), 0), r"sin\(n\*\*2\)"),
        (lambda: CFinite.from_text("a(n+1) = a(n) + 1/n, a(1) = 1"), r"^1/n is not"),
    ],
)
def test_messages_quote_what_was_written(action, quote):
    with pytest.raises((UnsupportedError, DivergenceError), match=quote):
        action()


def test_entries_of_an_array_are_not_independent_symbols():
    for action in (
        lambda: prove(a[n * (n + 1)], a[n**2 + n]),
        lambda: summation((a[n * (n + 1)] - a[n**2 + n]) * 2**j, (j, 0, oo)),
        lambda: summation(Piecewise((F(j), x > 0), (2**-j, True)), (j, 0, oo)),
    ):
        with pytest.raises(UnsupportedError):
            action()
    assert set(prove(a[0], a[1]).counterexample) == {a[0], a[1]}
    assert "a[n]" in verify(derive(a[n] * F(j), (j, 0, n)).certificate())


def test_a_limit_error_keeps_its_cause():
    assert LimitError("too large").cause == "too large"
    with pytest.raises(LimitError, match="raise it with") as caught:
        require("nesting", 51, "the depth")
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (str(copy), copy.cause) == (str(caught.value), "the depth is 51, over the limit nesting=50")
