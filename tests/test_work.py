"""Every kind of input ends within the meter's budget. What is counted is calls of functions, never time."""

import contextlib
import random
import sys

import pytest
import sympy as sp
from direct import F, assert_sums, j, n, x, y

from cfinite_algebra import CFinite, CFiniteError, LimitError, derive, limits, summation
from cfinite_algebra.algebra.enclosure import sign
from cfinite_algebra.algebra.field import Field
from cfinite_algebra.budget import charge, metered, once_per_call, work_spent

N = sp.Symbol("N", integer=True, nonnegative=True)

WORK = 40_000
#: A unit of work is about a microsecond, in which Python makes a few calls. SymPy's caches may be cold, too.
MOST_CALLS = 25 * WORK


class Overrun(BaseException):
    """No handler of the package catches it."""


@contextlib.contextmanager
def counted_calls(most):
    count = 0

    def count_call(frame, event, argument):
        nonlocal count
        count += 1
        if count > most:
            raise Overrun

    before = sys.gettrace()
    sys.settrace(count_call)
    try:
        yield
    finally:
        sys.settrace(before)


def binomial_with_poles(pick):
    top, bottom = pick.choice([(j, 2 * j), (n, j), (n - j, j), (j + 1, 2 * j), (n + j, 2 * j), (3 - j, j)])
    below = sp.Mul(*(pick.randint(1, 2) * j + pick.randint(1, 4) for _ in range(pick.randint(1, 3))))
    summand = sp.binomial(top, bottom) / below
    return lambda: summation(summand, (j, 0, n))


def sampled_sum(pick):
    summand = CFinite("W", [x, y, pick.randint(1, 3)])(j) ** pick.randint(1, 3) * sp.Mod(j, pick.randint(2, 90))
    return lambda: summation(summand, (j, 0, n), method="sampling")


def matrix_with_radicals(pick):
    entries = [0, 1, 1, x, *(sp.root(base, pick.randint(2, 3)) for base in (2, 3, 5))]
    size = pick.randint(2, 4)
    power = sp.MatPow(sp.ImmutableMatrix(size, size, pick.choices(entries, k=size**2)), j)
    return lambda: summation(power, (j, 0, n))


def sum_with_thresholds(pick):
    kinds = [sp.Abs, sp.sign, sp.Heaviside, lambda gap: sp.Piecewise((j, gap > 0), (1, True))]
    summand = sp.Add(*(pick.choice(kinds)(j - pick.randint(-99, 99)) for _ in range(pick.randint(2, 40))))
    return lambda: summation(summand, (j, 0, n))


def largest_of_lines(pick):
    summand = sp.Max(*(slope * j - pick.randint(0, 99) for slope in range(pick.randint(2, 9))))
    return lambda: summation(summand, (j, 0, n))


def checked_sum(pick):
    with limits(work=10**7):
        derivation = derive(j ** pick.randint(0, 2) * F(pick.randint(1, 9) * j) ** pick.randint(1, 7) * x**j, (j, 0, n))
    return derivation.check


def nested_sum(pick):
    i = sp.Symbol("i", integer=True)
    summand = sp.floor(i / pick.randint(2, 40)) * F(j - i) ** pick.randint(1, 5)
    return lambda: summation(summand, (i, 0, j), (j, 0, n))


def quotient_sum(pick):
    summand = F(j) ** pick.randint(0, 3) / sp.Mul(*(F(j + pick.randint(1, 9)) for _ in range(pick.randint(1, 4))))
    return lambda: summation(summand, (j, 1, n))


def series(pick):
    summand = F(j) ** pick.randint(1, 9) * x**j / pick.choice([1, sp.factorial(j), j + pick.randint(1, 30)])
    return lambda: summation(summand, (j, 0, sp.oo))


KINDS = [
    binomial_with_poles,
    sampled_sum,
    matrix_with_radicals,
    sum_with_thresholds,
    largest_of_lines,
    checked_sum,
    nested_sum,
    quotient_sum,
    series,
]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(4))
def test_random_input_ends_within_the_budget(kind, seed):
    call = kind(random.Random(seed))
    with limits(work=WORK), counted_calls(MOST_CALLS), contextlib.suppress(CFiniteError):
        call()


def test_the_count_stops_a_loop_that_charges_nothing():
    with pytest.raises(Overrun), counted_calls(1000):
        for _ in range(2000):
            work_spent()


def test_a_result_is_remembered_for_one_call_only():
    @once_per_call
    def square(number):
        charge(10, "squaring")
        return number**2

    @metered
    def call():
        return [square(3), square(4), square(3)], work_spent()

    assert call() == call() == ([9, 16, 9], 20)


@pytest.mark.parametrize(
    "summand",
    [
        sp.binomial(j, 2 * j) / ((2 * j + 1) * (2 * j + 2)),
        sp.binomial(j + 1, 2 * j) * F(j + 3) / (j + 3),
        sp.binomial(j + 3, 2 * j) / (j + 5) ** 2,
    ],
    ids=str,
)
def test_denominators_near_the_tip_of_the_triangle(summand):
    assert_sums(summation(summand, (j, 0, n)), summand, (j, 0, n), n=range(3, 8))


def test_a_pole_is_seen_where_the_weight_is_zero():
    answer = summation(sp.binomial(j, 2 * j) / ((2 * j + 2) * (j - 3)), (j, 0, n))
    assert answer.subs(n, 2) == sp.Rational(-1, 6)
    assert answer.subs(n, 3).has(sp.Sum)


@pytest.mark.parametrize(
    "summand",
    [
        sp.Add(*(sp.Abs(j - q) for q in range(30))),
        F(j) * sp.Add(*(sp.Min(j, 3 * q) for q in range(-3, 7))),
        sp.Add(*(q * sp.Max(2 * j, 5 * q) for q in range(-3, 7))),
        sp.Add(*(sp.Heaviside(j - 2 * q) + sp.KroneckerDelta(j, 3 * q) for q in range(-2, 5))),
        sp.Piecewise(*((q * j, j < 3 * q) for q in range(-2, 9)), (1, True)),
    ],
    ids=["Abs", "Min", "Max", "Heaviside", "Piecewise"],
)
def test_many_fixed_thresholds(summand):
    with limits(work=4_000_000):
        answer = summation(summand, (j, 0, n))
    terms = {place: summand.subs(j, place) for place in range(-12, 41)}
    for end in range(-13, 41):
        direct = sum(terms[place] for place in range(end + 1)) - sum(terms[place] for place in range(end + 1, 0))
        assert answer.subs(n, end) == direct


def test_fixed_thresholds_in_other_ranges():
    summand = sp.Add(*(sp.Abs(j - 2 * q) for q in range(9)))
    assert_sums(summation(summand, (j, N, 11)), summand, (j, N, 11), N=range(22))
    assert_sums(summation(summand, (j, -4, 300)), summand, (j, -4, 300))
    # From 16 on the summand is 9j − 72, and the sum of that over 2ʲ is 81/2¹⁵.
    first = sum(summand.subs(j, place) / 2**place for place in range(16))
    assert summation(summand / 2**j, (j, 0, sp.oo)) == first + sp.Rational(81, 2**15)


@pytest.mark.parametrize(
    "element",
    [
        1 + sp.cbrt(2) + sp.sqrt(3),
        x + y * sp.cbrt(2) + sp.sqrt(3),
        x * sp.cos(sp.pi / 7) + 1,
        sp.sqrt(2**61 - 1) + sp.I,
    ],
    ids=str,
)
def test_inverses_of_algebraic_elements(element):
    field = Field()
    inverse = field.to_expr(1 / field.convert(element))
    assert abs((inverse * element).subs({x: 3, y: 5}).evalf(40) - 1) < 1e-30


@pytest.mark.parametrize(
    ("zero", "degree"),
    [
        (sp.sqrt(2) + sp.sqrt(3) - sp.sqrt(5 + 2 * sp.sqrt(6)), 4),
        (sp.sqrt(3) - sp.sqrt(2) - sp.sqrt(5 - 2 * sp.sqrt(6)), 4),
        (sp.cos(sp.pi / 7) - sp.cos(2 * sp.pi / 7) + sp.cos(3 * sp.pi / 7) - sp.S.Half, 3),
        (sp.cbrt(2 + sp.sqrt(5)) - (1 + sp.sqrt(5)) / 2, 2),
        (sp.Add(*(sp.CRootOf(x**3 - x - 1, place) for place in range(3))), 6),
    ],
    ids=str,
)
def test_relations_among_algebraic_numbers_are_found(zero, degree):
    field = Field()
    assert not field.convert(zero)
    assert field.extension.minimal.degree() == degree


def test_each_complex_root_is_told_from_the_others():
    roots = sp.Poly(x**5 - x - 1).all_roots()
    for root in roots[1:]:
        near = sp.nsimplify(root.eval_approx(12), rational=True)
        distances = [sp.Abs(other - near, evaluate=False) for other in roots]
        assert [sign(distance - sp.Rational(1, 10**9)) < 0 for distance in distances] == [r == root for r in roots]


def test_the_matrix_of_a_large_field_is_refused_by_the_meter():
    matrix = sp.Matrix([[sp.cbrt(2), 1, 0], [1, sp.cbrt(3), 1], [0, 1, sp.cbrt(5)]])
    with limits(work=300_000), pytest.raises(LimitError, match="work=300000"):
        summation(sp.MatPow(matrix, j), (j, 0, n))
