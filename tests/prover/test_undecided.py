"""Each way in which the prover gives up. A verdict in its place would be a guess."""

import pytest
import sympy as sp
from direct import LATE, F, N, j, m, n, x

from cfinite_algebra import UnsupportedError, prove
from cfinite_algebra.domains.conditions import SideConditions
from cfinite_algebra.prover.clearing import Cleared, clear_sums_and_denominators

Sum, Piecewise = sp.Sum, sp.Piecewise
HIDDEN_TRUTH = sp.Eq(sp.log(6), sp.log(2) + sp.log(3), evaluate=False)

UNDECIDED = {
    "ever smaller angles": (
        (sp.Product(sp.cos(x / 2**j), (j, 1, N)), sp.sin(x) / (2**N * sp.sin(x / 2**N))),
        "in the step of an induction",
    ),
    "a condition between constants": (
        (Piecewise((1, HIDDEN_TRUTH), (0, True)) * F(n), F(n)),
        "cannot follow the condition .*log",
    ),
    "a hidden zero": ((F(n) * sp.log(6), F(n) * (sp.log(2) + sp.log(3))), "differ as formulas"),
    "different only where undefined": (
        (Piecewise((LATE(N - 1), x > 0), (1, True)), Piecewise((LATE(N - 1) + 0**N, x > 0), (1, True))),
        "at no point tried were both defined",
    ),
    "a bound that no variable solves": (
        (LATE(2 * m + 3 * n + 5), LATE(2 * m + 3 * n + 4) + LATE(2 * m + 3 * n + 3)),
        r"where 2\*m \+ 3\*n < 0; assume",
    ),
    "not C-finite beyond a bound": (
        (Piecewise((0, n > -100), (sp.catalan(-n) - sp.catalan(-n - 1) * (4 * n + 2) / (n - 1), True)), 0),
        "where n <= -100: catalan",
    ),
    "a pole of a closed form": (
        (Sum(n**j, (j, 0, n)) * (n - 1), n ** (n + 1) - 1),
        "divides by n - 1, which may vanish",
    ),
    "no variable in which it is C-finite": ((F(m * n) * sp.factorial(m + n), 0), "factorial"),
    "each variable bounded from above": ((F(m * n) * LATE(5 - n) * LATE(5 - m), 0), "index is not linear"),
}


@pytest.mark.parametrize("name", UNDECIDED)
def test_it_gives_up_and_says_why(name):
    sides, cause = UNDECIDED[name]
    with pytest.raises(UnsupportedError, match=cause):
        prove(*sides)


def test_a_closed_form_may_have_a_pole_only_in_parameters():
    def dividing_by(factor):
        return Cleared(F(n), sp.S.One, SideConditions(nonzero=(factor,)))

    for harmless in (x - 1, 2**n):
        dividing_by(harmless).require_no_poles([n])
    for factor in (n - 1, F(n), x**n):
        with pytest.raises(UnsupportedError, match="may vanish"):
            dividing_by(factor).require_no_poles([n])


def order_bound_in_n(difference):
    return clear_sums_and_denominators(sp.Tuple(difference, 0), difference, [m, n], formal=True).recurrence_in(
        n, [m, n]
    )


def test_an_order_bound_in_one_variable():
    assert order_bound_in_n(F(m * n) / F(m))[:2] == (2, 0)
    assert order_bound_in_n(F(m * n) + LATE(n))[:2] == (4, 3)  # LATE equals its tail from index 3 on


@pytest.mark.parametrize(
    "difference",
    [F(m * n) / n, F(m * n**2), LATE(5 - n), LATE(n + m), Piecewise((F(n), x > 0), (0, True))],
    ids=str,
)
def test_no_order_bound_unless_the_recurrence_holds_from_a_fixed_index_on(difference):
    assert order_bound_in_n(difference) is None
