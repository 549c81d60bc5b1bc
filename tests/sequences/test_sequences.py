"""The ways to a sequence, and operations on sequences."""

import pickle
from math import comb, factorial

import pytest
import sympy as sp
from direct import LATE, A, B, F, G, K, N, W, j, n, same, value, x
from sympy.series.sequences import RecursiveSeq

from cfinite_algebra import (
    CFinite,
    GuessError,
    InvalidInputError,
    UnsupportedError,
    catalogue,
    derive,
    guess,
    summation,
)

a = sp.Function("a")
FIBONACCI = CFinite("F", [1, 1], [0, 1])
GENERAL = CFinite("U", [A, B], [1, x])


def terms(sequence, count=9):
    return [value(sequence(n), {n: sequence.start + t}) for t in range(count)]


def agree(first, second):
    return all(same(u, v) for u, v in zip(first, second, strict=True))


def test_from_an_equation():
    forced = CFinite.from_recurrence(sp.Eq(a(n), 2 * a(n - 1) + 3 * n**2), {a(0): 1})
    assert forced.binet(n) == 19 * 2**n - 3 * n**2 - 12 * n - 18
    assert CFinite.from_recurrence(2 * a(n + 1) - a(n) - F(n), [4], start=2)[:6] == [
        4,
        *map(sp.Rational, ("5/2", "9/4", "21/8")),
    ]
    assert CFinite.from_recurrence(RecursiveSeq(a(n - 1) + a(n - 2), a(n), n, [0, 1], 1))[:7] == [0, 1, 1, 2, 3, 5]
    assert CFinite.from_recurrence(sp.Eq(a(n + 2), A * a(n + 1) + B * a(n))) == W.renamed("a")


@pytest.mark.parametrize(
    ("equation", "cause"),
    [
        (a(n) - a(n - 1) ** 2, "not linear"),
        (a(n) - a(2 * n), "index"),
        (a(n) - a(n - 1) / n, "depends on n"),
        (a(n) - a(n - 1) - 1 / (n + 1), "divides"),
    ],
    ids=str,
)
def test_equations_outside_the_class(equation, cause):
    with pytest.raises(UnsupportedError, match=cause):
        CFinite.from_recurrence(equation, [1])


@pytest.mark.parametrize(
    "function",
    [
        x / (1 - x - x**2),
        (1 + x**6) / (1 - 2 * x),
        1 + x**3,
        1 / (x - x**2),
        (1 - x**2) / (1 - x) ** 3,
        1 / (1 - A * x - x**2),
        sp.S.Zero,
    ],
    ids=str,
)
def test_generating_functions_both_ways(function):
    sequence = CFinite.from_generating_function(function, x)
    series = sp.expand(sp.series(function, x, 0, 9).removeO())
    assert agree(sequence[:9], [series.coeff(x, t) for t in range(sequence.start, 9)])
    assert sp.cancel(sequence.generating_function(x) - function) == 0


def test_a_far_coefficient():
    sequence = CFinite.from_generating_function(1 / (1 - x**1000), x)
    assert (sequence(10**18), sequence(10**18 + 1)) == (1, 0)


def test_a_generating_function_must_be_rational():
    with pytest.raises(InvalidInputError, match="not rational"):
        CFinite.from_generating_function(1 / sp.sqrt(1 - 4 * x), x)


@pytest.mark.parametrize(
    ("expr", "order"),
    [
        (F(n) ** 2, 3),
        (F(n + 1) * F(n - 1) - F(n) ** 2, 1),
        (n * 2**n + sp.floor(n / 2), 5),
        (LATE(2 * n), 2),
        (sp.cos(sp.pi * n / 3), 2),
        (F(j * n), 2),
    ],
    ids=str,
)
def test_from_an_expression(expr, order):
    sequence = CFinite.from_expression(expr, n)
    assert len(sequence.signature) == order
    assert agree([term.subs(j, 3) for term in sequence[:12]], [value(expr, {n: t, j: 3}) for t in range(12)])


@pytest.mark.parametrize("summand", [LATE(j) * LATE(N - j), j * x**j, sp.binomial(N, j) * G(j)], ids=str)
def test_any_result_is_a_sequence(summand):
    sequence = CFinite.from_expression(summation(summand, (j, 0, N)), N)
    assert [term.subs(x, 1) for term in sequence[:12]] == [
        value(sp.Sum(summand, (j, 0, N)), {N: t, x: 1}) for t in range(12)
    ]


@pytest.mark.parametrize("first", [G, LATE, GENERAL], ids=lambda s: s.name)
def test_operations(first):
    u, v = terms(first, 20), terms(K, 9)
    assert agree((first + K)[:9], map(sp.Add, u, v))
    assert agree((3 - first * K / 2)[:9], [3 - p * q / 2 for p, q in zip(u, v, strict=False)])
    assert agree((-(first**2))[:9], [-(p**2) for p in u[:9]])
    assert agree(first.convolve(K)[:9], [sum(u[i] * v[t - i] for i in range(t + 1)) for t in range(9)])
    assert agree(first.shift(2)[:9], u[2:11])
    assert agree(first.subsequence(2, 1)[:9], u[1:19:2])
    assert agree(first.interlace(K)[:18], [term for pair in zip(u, v, strict=False) for term in pair])
    assert agree(first.partial_sums()[:9], [sum(u[: t + 1]) for t in range(9)])
    assert agree(first.binomial_transform()[:9], [sum(comb(t, i) * u[i] for i in range(t + 1)) for t in range(9)])


def test_operations_respect_the_start():
    late = CFinite("c", [2], [5, 1], start=3)
    assert (late.shift(-1).start, late.shift(-1)[:7]) == (4, [5, 1, 2])
    assert (late + FIBONACCI)[:6] == [7, 4, 7]
    assert (late.convolve(late).start, late.convolve(late)[:9]) == (6, [25, 10, 21])
    assert late.binomial_transform()[:6] == [5, 6, 9]


def test_slices():
    assert FIBONACCI[-3:4] == [2, -1, 1, 0, 1, 1, 2]
    assert (FIBONACCI[10], FIBONACCI[12:0:-4]) == (55, [144, 21, 3])
    with pytest.raises(InvalidInputError, match="needs an end"):
        FIBONACCI[3:]


def test_minimal_recurrence_and_equality():
    padded = CFinite("F", [3, -1, -2], [0, 1, 1])
    assert padded.minimal() == FIBONACCI != padded
    assert padded.equals(FIBONACCI)
    assert CFinite("a", [1, 1], [5, 8], start=5).equals(FIBONACCI)
    assert not CFinite("a", [1], [0] * 50 + [1]).equals(0 * FIBONACCI)
    assert not W.equals(GENERAL)


def test_roots():
    assert K.roots() == {1: 2, 2: 1}
    assert sp.factor(K.characteristic_polynomial(x)) == (x - 2) * (x - 1) ** 2
    assert set(FIBONACCI.roots()) == {(1 + sp.sqrt(5)) / 2, (1 - sp.sqrt(5)) / 2}
    assert set(G.roots()) == set(sp.Poly(x**3 - 3 * x**2 + 1).all_roots())
    assert CFinite("a", [2, 0], [1, 1]).roots() == {0: 1, 2: 1}


def test_binet_form_at_order_five():
    sequence = CFinite.from_text("a(n+5) = a(n) + a(n+1) - 6a(n+2), a(0)=a(1)=a(2)=a(3)=0, a(4)=1")
    assert sequence[5:11] == [0, 0, -6, 1, 1, 36]
    assert [sequence.binet(n).subs(n, t) for t in (3, 4, 7)] == [0, 1, -6]


def test_binet_form_of_a_late_sequence():
    assert agree([LATE.binet(n).subs(n, t) for t in range(8)], terms(LATE, 8))


@pytest.mark.parametrize(
    ("given", "signature", "following"),
    [
        ([1, 1, 2, 3, 5, 8, 13, 21], (1, 1), 34),
        ([0, 0, 0, 1, 1, 2, 3, 5, 8, 13, 21, 34], (1, 1), 55),
        ([9, 4, 7, 2, 6, 1, 1, 2, 3, 5, 8, 13, 21], (1, 1), 34),
        ([1, 0.5, 0.25, 0.125], (sp.S.Half,), sp.Rational(1, 16)),
        ([3, 1, 0, 0, 0, 0], (0,), 0),
        ([t**3 for t in range(10)], (4, -6, 4, -1), 1000),
        ([sp.chebyshevt(t, x) for t in range(6)], (2 * x, -1), sp.chebyshevt(6, x)),
    ],
)
def test_guess(given, signature, following):
    sequence = guess(given, start=2)
    assert (sequence.signature, sequence(2 + len(given))) == (signature, following)
    assert sequence[: 2 + len(given)] == [sp.nsimplify(term) for term in given]


@pytest.mark.parametrize(
    "given",
    [[factorial(t) for t in range(6)], [factorial(t) for t in range(400)], list(sp.primerange(100)), [1, 2, 4], []],
)
def test_guess_demands_evidence(given):
    with pytest.raises(GuessError, match="to spare"):
        guess(given)


def test_a_guess_stays_marked():
    guessed = guess([1, 1, 2, 3, 5, 8, 13, 21])
    for sequence in (
        guessed,
        guessed.partial_sums(),
        pickle.loads(pickle.dumps(guessed)),
        CFinite.from_text(str(guessed)),
    ):
        assert sequence.confirmed_by == 4
        assert "rests on this guess" in " ".join(derive(sequence(j), (j, 0, n)).explain().split())
    assert G.confirmed_by is None


@pytest.mark.parametrize(
    ("sequence", "published"),
    [
        (catalogue.pell, [0, 1, 2, 5, 12, 29, 70]),
        (catalogue.pell_lucas, [2, 2, 6, 14, 34, 82, 198]),
        (catalogue.jacobsthal, [0, 1, 1, 3, 5, 11, 21]),
        (catalogue.padovan, [1, 0, 0, 1, 0, 1, 1, 1, 2, 2, 3]),
        (catalogue.perrin, [3, 0, 2, 3, 2, 5, 5, 7, 10]),
        (catalogue.narayana, [1, 1, 1, 2, 3, 4, 6, 9, 13]),
        (catalogue.k_step_fibonacci(4), [0, 0, 0, 1, 1, 2, 4, 8, 15, 29]),
        (catalogue.lucas_u(3, 2), [0, 1, 3, 7, 15]),
        (catalogue.lucas_v(1, -1), [2, 1, 3, 4, 7, 11]),
        (catalogue.horadam(1, 4, 1, -1), [1, 4, 5, 9, 14]),
    ],
)
def test_catalogue(sequence, published):
    assert sequence[0 : len(published)] == published
