"""Terms, sums and periods modulo m, against Python's own integers."""

import random
from fractions import Fraction

import pytest
import sympy as sp

from cfinite_algebra import (
    CFinite,
    InvalidInputError,
    LimitError,
    UndefinedTermError,
    UnsupportedError,
    derive,
    summation,
)
from cfinite_algebra.modular.terms import residues

j, k, x = sp.symbols("j k x")
F, L = sp.fibonacci, sp.lucas
N, PRIME = 10**18, 10**9 + 7
MODULI = [1, 2, 5, 12, 49, 1000, 998244353, 2**64, 10**100, 10**100 + 267]
FIBONACCI = CFinite("G", [1, 1], [0, 1])
LATE = CFinite("c", [2], [5, 1, 2])
EVEN = CFinite("J", [2, 2], [0, 1])


def fib(n, m):
    """By doubling."""
    a, b = 0, 1
    for bit in bin(n)[2:]:
        a, b = a * (2 * b - a) % m, (a * a + b * b) % m
        if bit == "1":
            a, b = b, (a + b) % m
    return a % m


def reduced(value, m):
    """None if there is no residue."""
    value = Fraction(int(value.numerator), int(value.denominator))
    return value.numerator * pow(value.denominator, -1, m) % m if sp.igcd(value.denominator, m) == 1 else None


def or_none(call, *arguments, **options):
    try:
        return call(*arguments, **options)
    except InvalidInputError as error:
        assert "no residue" in str(error)
        return None


def random_sequence(chance, count):
    """A sequence, which may be late, rational or of less than its order, and its first terms."""
    entries = [0, 1, 1, -1, 2, 3, -4, 6] + [Fraction(1, 2), Fraction(-2, 3), Fraction(5, 6)] * (chance.random() < 0.4)
    signature = [chance.choice(entries) for _ in range(chance.randint(1, 4))]
    initial = [chance.choice(entries) for _ in range(len(signature) + chance.choice([0, 0, 2]))]
    values = list(map(Fraction, initial))
    while len(values) < count:
        values.append(sum(c * v for c, v in zip(signature, reversed(values), strict=False)))
    return CFinite("a", signature, initial, start=chance.randint(-3, 3)), values


def test_random_terms():
    chance = random.Random(1)
    for _ in range(150):
        a, values = random_sequence(chance, 70)
        m, place = chance.choice(MODULI), chance.randrange(60)
        assert or_none(a.term, a.start + place, modulus=m) == reduced(values[place], m)
        run = [reduced(value, m) for value in values[place : place + 9]]
        assert or_none(residues, a._definition, a.start + place, 9, m) == (None if None in run else run)
        try:
            earlier = a(a.start - place)
        except UndefinedTermError:
            with pytest.raises(UndefinedTermError):
                a.term(a.start - place, modulus=m)
        else:
            assert or_none(a.term, a.start - place, modulus=m) == reduced(earlier, m)


@pytest.mark.parametrize("m", MODULI)
def test_far_terms_and_sums(m):
    assert FIBONACCI.term(10**200, modulus=m) == fib(10**200, m)
    assert FIBONACCI.term(-N, modulus=m) == -fib(N, m) % m
    assert summation(F(k) ** 2, (k, 0, N), modulus=m) == fib(N, m) * fib(N + 1, m) % m
    assert summation(sp.binomial(N, k) * F(k), (k, 0, N), modulus=m) == fib(2 * N, m)
    fivefold = N * (2 * fib(N + 1, 5 * m) - fib(N, 5 * m)) - fib(N, 5 * m)
    assert summation(F(k) * F(N - k), (k, 0, N), modulus=m) == fivefold // 5 % m
    r = m + 1  # the closed form divides by the modulus itself
    assert summation(r**k, (k, 1, N), modulus=m) == N % m


def test_a_contest_sum():
    assert summation(k**2 * F(k), (k, 1, N), modulus=PRIME) == 147212941
    assert summation(k**2 * F(k), (k, 1, N), modulus=PRIME, conds="separate") == (147212941, True)


def test_far_strides():
    """Modulo 1000 the Fibonacci numbers repeat after 1500."""
    a, b = 10**17 + 7, 12345678901234
    cycle = [fib(a * i + b, 1000) ** 2 for i in range(1500)]
    expected = (N // 1500 * sum(cycle) + sum(cycle[: N % 1500])) % 1000
    assert summation(F(a * k + b) ** 2, (k, 0, N - 1), modulus=1000) == expected
    geometric = (pow(2, a * N, PRIME) - 1) * pow(pow(2, a, PRIME) - 1, -1, PRIME)
    assert summation(LATE(a * k), (k, 0, N - 1), modulus=PRIME) == (5 + (geometric - 1) * pow(2, -1, PRIME)) % PRIME
    a = 4 * 10**9  # 1 + φ^a is L(a/2)·φ^(a/2)
    lucas = fib(a // 2 - 1, PRIME) + fib(a // 2 + 1, PRIME)
    expected = pow(lucas, N, PRIME) * fib(a // 2 * N + b, PRIME) % PRIME
    assert summation(sp.binomial(N, k) * F(a * k + b), (k, 0, N), modulus=PRIME) == expected


SUMS = [
    (k * (k + 1) / 2 * L(k), (k, 1, 301)),
    (F(k) ** 5, (k, -250, 333)),
    (F(k), (k, 700, 250)),
    (F(k), (k, 701, 700)),
    (F(301 * k + 777), (k, 0, 20)),
    (EVEN(211 * k), (k, 1, 7)),
    (LATE(300 * k) ** 2, (k, 0, 9)),
    (LATE(2700 - 300 * k), (k, 10, 2)),
    (sp.binomial(9, k) * EVEN(301 * k + 2), (k, 0, 9)),
    (3 ** (256 * k), (k, 0, 9)),
    (sp.tribonacci(k) ** 2, (k, 0, 260)),
    (2**-k * k, (k, 0, 300)),
    (2 ** (700 - k) * F(k), (k, 0, 300)),
    (EVEN(k), (k, -230, 5)),
    (LATE(k) * LATE(260 - k), (k, 0, 260)),
    (LATE(k) * EVEN(777 - k), (k, 0, 260)),
    (sp.binomial(261, k) * k * EVEN(k), (k, 0, 260)),
    (sp.floor(k / 3) * F(k), (k, 0, 302)),
    (F(sp.floor(k / 2)), (k, 0, 303)),
    (sp.Mod(F(k), 3) + sp.floor(F(k) / 2), (k, 0, 303)),
    (sp.Abs(k - 250) * F(k), (k, 0, 520)),
    (sp.Piecewise((2**k, k < 777), (k, True)), (k, 0, 333)),
    (1 / (F(k) * F(k + 2)), (k, 1, 222)),
    (k * sp.cos(sp.pi * k / 3), (k, 0, 251)),
    (sp.sqrt(3) * sp.sin(sp.pi * k / 3) * 2**k, (k, 0, 251)),
    ((1 + sp.sqrt(2)) ** k + (1 - sp.sqrt(2)) ** k, (k, 210, 215)),
]


@pytest.mark.parametrize(("summand", "span"), SUMS, ids=str)
def test_sums_against_their_terms(summand, span):
    _, lower, upper = span
    places, sign = (range(lower, upper + 1), 1) if lower <= upper else (range(upper + 1, lower), -1)
    total = sp.expand(sign * sp.Add(*(summand.xreplace({k: sp.Integer(i)}) for i in places)))
    for m in (2**64 * 3**5 * 125, 7**3):
        assert or_none(summation, summand, span, modulus=m) == reduced(total, m)


def test_random_sums():
    chance = random.Random(2)
    for _ in range(25):
        a, values = random_sequence(chance, 700)
        last, ratio, degree, stride = chance.randint(205, 300), *(chance.randint(1, 2) for _ in range(3))
        total = sum(i**degree * ratio**i * values[stride * i] for i in range(last + 1))
        m = chance.choice(MODULI)
        summand = k**degree * ratio**k * a(stride * k + a.start)
        assert or_none(summation, summand, (k, 0, last), modulus=m) == reduced(total, m)


def test_nested_sums_and_far_lower_limits():
    assert summation(F(j), (j, 0, k), (k, 0, N), modulus=1000) == (fib(N + 4, 1000) - N - 3) % 1000
    assert summation(F(k), (k, 3**30, N), modulus=PRIME) == (fib(N + 2, PRIME) - fib(3**30 + 1, PRIME)) % PRIME
    root = sp.sqrt(5)
    binet = (((1 + root) / 2) ** k - ((1 - root) / 2) ** k) / root
    assert summation(binet, (k, 3**30, N), modulus=1000) == (fib(N + 2, 1000) - fib(3**30 + 1, 1000)) % 1000


def test_chebyshev_polynomials():
    values = [1, 2]
    while len(values) <= 300:
        values.append(4 * values[-1] - values[-2])
    assert summation(sp.chebyshevt(k, 2), (k, 0, 300), modulus=1000) == sum(values) % 1000


def test_integer_terms_of_a_rational_recurrence():
    powers = CFinite("a", [sp.Rational(7, 2), -sp.Rational(3, 2)], [1, 3])
    assert powers.term(N, modulus=1024) == pow(3, N, 1024)
    assert summation(2 * powers(k), (k, 0, N - 1), modulus=1024) == pow(3, N, 1024) - 1
    assert powers.period(16) == (0, 4)
    halves = CFinite("h", [0, sp.Rational(1, 2)], [1, 0])
    assert halves.term(-N, modulus=6) == pow(2, N // 2, 6)


def test_random_periods():
    chance = random.Random(3)
    for _ in range(200):
        a, values = random_sequence(chance, 60)
        m = chance.choice([1, 2, 3, 4, 5, 7, 8, 9, 10, 12, 16, 27])
        if None in [reduced(value, m) for value in values]:
            with pytest.raises(InvalidInputError, match="no residue"):
                a.period(m)
        elif all(sp.igcd(c.q, m) == 1 for c in a.signature):
            weights = [reduced(c, m) for c in a.signature]
            state, seen = tuple(reduced(value, m) for value in a.initial), {}
            while state not in seen:
                seen[state] = len(seen)
                state = (*state[1:], sum(c * v for c, v in zip(weights, reversed(state), strict=False)) % m)
            assert a.period(m) == (seen[state], len(seen) - seen[state])


def test_long_periods():
    assert FIBONACCI.period(10**100) == (0, 15 * 10**99)
    assert FIBONACCI.period(2**64) == (0, 3 * 2**63)
    before, length = FIBONACCI.period(PRIME)
    assert (before, fib(length, PRIME), fib(length + 1, PRIME)) == (0, 0, 1)
    assert all((fib(length // p, PRIME), fib(length // p + 1, PRIME)) != (0, 1) for p in sp.primefactors(length))
    assert CFinite("a", [0] * 100 + [1], [1] + [0] * 100).period(PRIME) == (0, 101)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: summation(2**-k, (k, 0, N), modulus=1000), InvalidInputError, "no residue.*multiple of 2"),
        (lambda: EVEN.term(-N, modulus=10), InvalidInputError, "no residue.*multiple of 2"),
        (lambda: summation(x**k, (k, 0, N), modulus=7), InvalidInputError, "depends on x"),
        (lambda: summation(2**-k, (k, 0, sp.oo), modulus=7), InvalidInputError, "finite limits"),
        (lambda: summation(k, (k, 0, 5), modulus=0), InvalidInputError, "positive integer"),
        (lambda: FIBONACCI.period(2.5), InvalidInputError, "must be an integer"),
        (lambda: FIBONACCI.term(k, modulus=7), InvalidInputError, "must be an integer"),
        (lambda: summation(sp.sqrt(2) ** k, (k, 0, N), modulus=7), UnsupportedError, "rational"),
        (lambda: summation(sp.pi * k, (k, 0, N), modulus=1), UnsupportedError, "rational"),
        (lambda: CFinite("W", [1, 1]).term(N, modulus=7), UnsupportedError, "rational"),
        (lambda: summation(F(k**2), (k, 0, N), modulus=7), UnsupportedError, "not linear"),
        (lambda: summation(LATE(k), (k, -N, N), modulus=7), UndefinedTermError, "start"),
        (lambda: FIBONACCI.period((2**107 - 1) * (2**127 - 1)), LimitError, "factoring"),
        (lambda: FIBONACCI(N), LimitError, "modulus=.*--mod"),
        (lambda: summation(F(k), (k, 0, N)), LimitError, "modulus=.*--mod"),
        (lambda: derive(2**k, (k, 0, N)), LimitError, "modulus=.*--mod"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()
