"""Limits and dominant terms, against direct evaluation far out."""

import random
from fractions import Fraction

import pytest
import sympy as sp
from direct import F, k, n, x
from sympy import GoldenRatio, Limit, Product, Sum, log, oo, sqrt

from cfinite_algebra import CFinite, DivergenceError, InvalidInputError, UnsupportedError, doit, dominant_term
from cfinite_algebra.evaluation.limits import limit_value

L, HALF = sp.lucas, sp.S.Half
j, A, B = sp.Symbol("j", integer=True), *sp.symbols("A B")
T = CFinite("T", [1, 1, 1], [0, 1, 1])
NINE = CFinite("N", [1] * 9, [0] * 8 + [1])
LATE = CFinite("b", [1, 1], [7, 3, 5, 1, 1])
SPIRAL = CFinite("c", [2, -5], [1, 1])
U = CFinite("U", [A, B], [0, 1])


def value_at(expr, place):
    """``expr`` at n = ``place``, with its sums and products written out."""

    def written_out(total):
        ((variable, lower, upper),) = total.limits
        terms = [total.function.subs(variable, own) for own in range(lower, upper + 1)]
        return sp.Add(*terms) if isinstance(total, Sum) else sp.Mul(*terms)

    here = expr.xreplace({n: sp.Integer(place)})
    return sp.N(here.replace(lambda part: isinstance(part, (Sum, Product)), written_out), 30, maxn=500)


@pytest.mark.parametrize(
    "expr",
    [
        L(n) / F(n),
        T(n + 1) / T(n),
        T(n) / sp.TribonacciConstant**n,
        NINE(n + 2) / NINE(n),
        LATE(n - 3) / LATE(n),
        SPIRAL(n) / 3**n,
        F(n + 1) - GoldenRatio * F(n),
        1 / (F(n) + 1 / F(n)) * L(n),
        sqrt(F(2 * n)) / F(n),
        sqrt(5 * F(n) ** 2 + 4) / F(n),
        sp.Abs(F(n + 1) / F(n) - GoldenRatio) * F(n) ** 2,
        sp.atan(F(n + 1) / F(n)) + log(L(n) / F(n)),
        Sum(F(j), (j, 0, n)) / F(n),
        Sum(1 / (F(j) * F(j + 2)), (j, 1, n)) * F(n + 1) / F(n),
        Sum(F(j) / sp.factorial(j), (j, 0, n)) ** 2 + 1,
        Product(1 + (-1) ** j / F(j) ** 2, (j, 2, n)),
    ],
    ids=str,
)
def test_a_limit_is_near_the_terms_far_out(expr):
    value = sp.N(limit_value(Limit(expr, n, oo)), 30)
    assert all(abs(value_at(expr, place) - value) < 1e-12 for place in (120, 121))


@pytest.mark.parametrize(
    ("expr", "point", "right"),
    [
        (F(n) ** (1 / n), oo, GoldenRatio),
        (log(F(n)) / n, oo, log(GoldenRatio)),
        (F(n + k) / F(n), oo, GoldenRatio**k),
        (F(n) / GoldenRatio**n, oo, sqrt(5) / 5),
        (F(n + 1) / F(n), -oo, (1 - sqrt(5)) / 2),
        ((F(n) ** 200 + 1) / F(n) ** 200, oo, 1),
        (T(n) * CFinite("p", [0, 1, 1], [1, 1, 1])(n) / (NINE(n) + 1), oo, oo),
        (F(2 * n), -oo, -oo),
        (n**9 - F(n), oo, -oo),
        ((2 + (-1) ** n) * F(n), oo, oo),
        (sp.tribonacci(n) / F(n), oo, oo),
        (Sum(F(j), (j, 0, n)), oo, oo),
        (CFinite("u", [HALF, HALF], [A, B])(n), oo, A / 3 + 2 * B / 3),
    ],
    ids=str,
)
def test_known_limits(expr, point, right):
    assert doit(Limit(expr, n, point)) == right


def test_the_powers_of_a_markov_matrix():
    matrix = sp.ImmutableMatrix([[2, 1, 1], [2, 0, 2], [1, 1, 2]]) / 4
    assert (doit(Limit(sp.MatPow(matrix, n), n, oo)) - matrix**60).norm() < 1e-20


def test_a_denominator_that_is_always_zero():
    limit = Limit(1 / (F(n + 2) - F(n + 1) - F(n)), n, oo)
    assert doit(limit) == limit


def test_conditions_on_parameters():
    ratio = U(n + 1) / U(n)
    answer = doit(Limit(ratio, n, oo))
    assert answer.subs({A: 2, B: 3}) == 3
    assert isinstance(answer.subs({A: -2, B: 3}), Limit)  # there it is −3
    assert doit(Limit(x**n * F(n), n, oo)).subs(x, HALF) == 0
    assert doit(Limit(x**n, n, oo)).subs(x, HALF) == 0
    assert limit_value(Limit(x ** (1 / n), n, oo)).subs(x, 0) != 1


@pytest.mark.parametrize(
    ("expr", "reason"),
    [
        (F(n + 1) * F(n - 1) - F(n) ** 2, "to 1 where n is 0 modulo 2, and to -1"),
        (F(-n), "to -oo where n is 0 modulo 2, and to oo"),
        (Sum((-1) ** j, (j, 0, n)), "to 1 where n is 0 modulo 2, and to 0"),
        (sp.Mod(F(n), 3), "stays bounded"),
        (SPIRAL(n), "keeps changing sign"),
    ],
    ids=str,
)
def test_no_limit(expr, reason):
    limit = Limit(expr, n, oo)
    with pytest.raises(DivergenceError, match=reason):
        limit_value(limit)
    with pytest.warns(UserWarning, match=reason):
        assert isinstance(doit(limit), Limit)


@pytest.mark.parametrize(
    "limit",
    [
        Limit(sp.sin(sp.pi * x), x, oo),
        Limit(F(n), n, 3),
        Limit(x * F(n), n, oo),
        Limit(LATE(-n), n, oo),
        Limit(2**n * (3 + sp.cos(n)), n, oo),
        Limit(sqrt(-1 + sp.I * (-HALF) ** n), n, oo),
        Limit(F(sp.Symbol("e", even=True)), sp.Symbol("e", even=True), oo),
    ],
    ids=str,
)
def test_what_is_refused(limit):
    with pytest.raises(UnsupportedError):
        limit_value(limit)


@pytest.mark.parametrize(
    ("expr", "tolerance"),
    [
        (F(n), 1e-20),
        (F(-n), 1e-20),
        (T(2 * n + 1), 1e-20),
        (NINE(n), 1e-20),
        (sqrt(F(n)), 1e-20),
        (1 / F(n) + 1 / L(n), 1e-20),
        (F(n + 1) / F(n) - GoldenRatio, 1e-20),
        (n * (-1) ** n + 1, 0.01),
        (Sum(j**2 * F(j), (j, 0, n)), 0.03),
        (log(F(n)), 0.02),
    ],
    ids=str,
)
def test_dominant_terms(expr, tolerance):
    term = dominant_term(expr, n)
    assert all(abs(value_at(expr, place) / value_at(term, place) - 1) < tolerance for place in (150, 151))


def test_a_dominant_term_with_parameters():
    point = {A: 2, B: 3}
    assert sp.simplify(dominant_term(U(n), n).subs(point) - 3**n / 4) == 0
    assert dominant_term(U(n), n).subs({A: -2, B: 3}) == U(n).subs({A: -2, B: 3})


@pytest.mark.parametrize(
    ("expr", "error", "reason"),
    [
        (SPIRAL(n), DivergenceError, "complex conjugates"),
        (2**n + (-2) ** n, DivergenceError, "is 1 modulo 2"),
        (3 * 2**n + (-2) ** n, DivergenceError, "no one term"),
        (F(n + 2) - F(n + 1) - F(n), UnsupportedError, "is 0"),
        (sp.factorial(n), UnsupportedError, "not C-finite"),
        ("F(n)", InvalidInputError, "not text"),
    ],
    ids=str,
)
def test_no_dominant_term(expr, error, reason):
    with pytest.raises(error, match=reason):
        dominant_term(expr, n)


def random_sequence(chance, name):
    """A term, and its first 1,300 values."""
    order = chance.randint(1, 3)
    signature = [*(chance.randint(-2, 3) for _ in range(order - 1)), chance.choice([-2, -1, 1, 1, 2])]
    values = [chance.randint(-3, 4) for _ in range(order)]
    sequence = CFinite(name, signature, list(values))
    while len(values) < 1300:
        values.append(sum(c * value for c, value in zip(signature, reversed(values), strict=False)))
    return sequence, values


@pytest.mark.parametrize("seed", range(6))
def test_random_limits(seed):
    chance, answered = random.Random(seed), 0
    for _ in range(8):
        (a, first), (b, second) = (random_sequence(chance, name) for name in "ab")
        if chance.random() < 0.5:
            b, second = a, first
        shift, weight, constant = chance.randint(0, 3), chance.randint(-2, 2), chance.randint(1, 3)
        expr = (a(n + shift) + weight * b(n)) / (2 * b(n) + 2 * constant - 1)
        near, far = (
            [Fraction(first[i + shift] + weight * second[i], 2 * second[i] + 2 * constant - 1) for i in places]
            for places in (range(300, 324), range(1200, 1224))
        )
        try:
            value = limit_value(Limit(expr, n, oo))
        except UnsupportedError:
            continue
        except DivergenceError:
            assert max(far) - min(far) > Fraction(1, 100) * max(map(abs, far)), expr
        else:
            if value.is_infinite:
                assert min(own * int(sp.sign(value)) for own in far) > 2 * min(map(abs, near)), expr
            else:
                assert all(abs(float(own) - float(value)) < 0.02 * (1 + abs(float(value))) for own in far), expr
        answered += 1
    assert answered >= 4
