"""Random recurrences with repeated and resonant roots: construction, sampling and direct summation agree."""

import sympy as sp
from direct import assert_sums, j, m, n
from hypothesis import given, settings
from hypothesis import strategies as st

from cfinite_algebra import CFinite, derive, prove, summation, verify

t = sp.Symbol("t")
# Products of these roots often equal 1, and drawing with replacement repeats them.
FACTORS = [t - 1, t + 1, t - 2, 2 * t - 1, t**2 - t - 1, t**2 + 1, t**2 - 3 * t + 1, t**3 - t - 1]


@st.composite
def sequences(draw, exceptions=0):
    polynomial = sp.Poly(sp.prod(draw(st.lists(st.sampled_from(FACTORS), min_size=1, max_size=3))), t).monic()
    if polynomial.degree() > 4:
        polynomial = sp.Poly((t**2 - t - 1) ** 2, t)
    count = polynomial.degree() + draw(st.integers(0, exceptions))
    initial = draw(st.lists(st.integers(-3, 3), min_size=count, max_size=count))
    return CFinite("a", [-c for c in polynomial.all_coeffs()[1:]], initial)


@st.composite
def summands(draw, highest_power=2):
    small = st.integers(-2, 2)
    factors = [
        draw(sequences())(draw(small) * j + draw(st.integers(0, 2)) * n + draw(small))
        for _ in range(draw(st.integers(1, 2)))
    ]
    return factors[0] ** draw(st.integers(1, highest_power)) * sp.Mul(*factors[1:]) * j ** draw(st.integers(0, 1))


LIMITS = st.sampled_from([(j, 0, n - 1), (j, 1, 2 * n), (j, n, 3), (j, -n, n), (j, 6, 2)])


@settings(max_examples=60)
@given(summands(), LIMITS)
def test_construction_sampling_and_direct_summation_agree(summand, limits):
    constructed = summation(summand, limits, form="window")
    assert_sums(constructed, summand, limits, n=(-2, 0, 1, 5))
    assert prove(constructed, summation(summand, limits, form="window", method="sampling"))


@settings(max_examples=60)
@given(summands(highest_power=1), LIMITS | st.just((j, m, n)), st.sampled_from(["short", "short", "linear"]))
def test_rewritten_forms_are_right_and_certified(summand, limits, form):
    derivation = derive(summand, limits, form=form)
    assert_sums(derivation.result, summand, limits, n=(-2, 0, 1, 5), m=(-1, 2))
    assert verify(derivation.certificate()).startswith("sum(")


@settings(max_examples=30)
@given(sequences(exceptions=3), sequences(exceptions=3), st.sampled_from([1, j, sp.binomial(n, j)]))
def test_late_convolutions_are_right_from_the_first_index(a, b, weight):
    summand = weight * a(j) * b(n - j)
    assert_sums(summation(summand, (j, 0, n)), summand, (j, 0, n), n=range(9))
