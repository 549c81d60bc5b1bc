"""Induction, for sums and products that have no closed form."""

import os
import random

import pytest
import sympy as sp
from direct import LATE, A, B, F, L, N, W, j, k, m, n, x
from verdicts import assert_proved, assert_refuted, assert_right

from cfinite_algebra import CFinite, UndefinedTermError, UnsupportedError, prove
from cfinite_algebra.prover import signs
from cfinite_algebra.prover.prover import decide
from cfinite_algebra.prover.tactics.chain import is_regular

Sum, Product = sp.Sum, sp.Product
M = sp.Symbol("M", integer=True, positive=True)
P, U = CFinite("P", [2, 1], [0, 1]), CFinite("U", [A, B], [0, 1])
BALANCING = CFinite("b", [6, -1], [0, 1])
ODD = sp.Symbol("o", odd=True)


def reciprocals(upper):
    return Sum(1 / (F(k) * F(k + 2)), (k, 1, upper))


def closed(upper):
    return 1 - 1 / (F(upper + 1) * F(upper + 2))


def harmonic(upper):
    return Sum(1 / j, (j, 1, upper))


#: The denominator F(n + 1) − 5 is 0 at n = 4, and no term of the sum has a pole there.
PAST_A_POLE = (
    Sum(1 / (L(k) * L(k + 2)), (k, 1, n)),
    sp.S(1) / 3 - (F(n + 3) - F(n + 2) - 5) / ((F(n + 1) - 5) * L(n + 1) * L(n + 2)),
)
TRUE = {
    "alternating": (Sum((-1) ** (k - 1) / (P(k) * P(k + 1)), (k, 1, n)), P(n) / P(n + 1)),
    "both directions": (
        Sum(L(2 * k + 1) / (F(2 * k + 1) ** 2 + 1), (k, 1, n)),
        sp.S(3) / 2 - L(2 * n + 2) / (F(2 * n + 2) ** 2 + 1),
    ),
    "a product": (Product(1 + (-1) ** k / F(k) ** 2, (k, 2, n)), F(n + 1) / F(n)),
    "a product, downwards too": (Product(1 + L(k - 1) / L(k), (k, 1, n)), L(n + 1)),
    "three products": (Product(F(k), (k, 1, n)) * Product(L(k), (k, 1, n)), Product(F(2 * k), (k, 1, n))),
    "a product below the bar": (
        Sum(F(k) / Product(1 + F(j), (j, 1, k)), (k, 1, N)),
        1 - 1 / Product(1 + F(j), (j, 1, N)),
    ),
    "generic": (Sum((-B) ** k / (W(k) * W(k + 1)), (k, 1, N)), -B * U(N) / (W(1) * W(N + 1))),
    "a second integer": (Sum((-1) ** k / (L(k + m) * L(k + m + 1)), (k, 1, N)), -F(N) / (L(m + 1) * L(N + m + 1))),
    "two symbolic limits": (Sum(1 / (F(k) * F(k + 2)), (k, m, n)), closed(n) - closed(m - 1)),
    "a factor in front": (F(n + 1) * F(n + 2) * reciprocals(n), F(n + 1) * F(n + 2) - 1),
    "a factor that vanishes": ((n - 20) * reciprocals(n), (n - 20) * closed(n)),
    "past a pole": PAST_A_POLE,
    "odd limits": (reciprocals(ODD), closed(ODD)),
    "split by parity": (Sum(1 / F(k), (k, 1, 2 * n)), Sum(1 / F(2 * k), (k, 1, n)) + Sum(1 / F(2 * k - 1), (k, 1, n))),
    "reflected": (Sum(1 / F(n - k), (k, 0, n - 1)), Sum(1 / F(j), (j, 1, n))),
    "both limits move": (Sum((-1) ** (k + 1) / k, (k, 1, 2 * N)), Sum(1 / (N + k), (k, 1, N))),
    "nested": (Sum(harmonic(k), (k, 1, N)), (N + 1) * harmonic(N) - N),
    "the limit in the terms": (
        Sum(2 ** (n - k) * F(k + 1) / F(k), (k, 1, n)),
        2**n * (1 + Sum(2**-k * F(k - 1) / F(k), (k, 1, n))) - 1,
    ),
    "late": (Sum(LATE(k + 1) / (LATE(k + 2) * LATE(k + 3)), (k, 2, M + 1)), 1 / LATE(4) - 1 / LATE(M + 4)),
    "powers of two": (Sum(1 / F(2**k), (k, 0, M)), 3 - F(2**M - 1) / F(2**M)),
    "doubling": (F(m) * Product(L(m * 2**j), (j, 0, N - 1)), F(m * 2**N)),
    "tripling": (Product(L(2 * 3**j) - 1, (j, 0, N - 1)), F(3**N)),
    "a triangular exponent": (Product(x**k, (k, 1, n)), x ** (n * (n + 1) / 2)),
    "arctangents": (Sum(sp.atan(1 / F(2 * k + 1)), (k, 1, N)), sp.pi / 4 - sp.atan(1 / F(2 * N + 2))),
    "factorials": (Sum(k * sp.factorial(k), (k, 0, N)), sp.factorial(N + 1) - 1),
    "a variable with two roles": (Product(1 + 1 / n, (n, 1, n)), n + 1),
}
FALSE = {
    "the base case": (reciprocals(n), closed(n) + 1),
    "at one index": (reciprocals(N), closed(N) + sp.KroneckerDelta(N, 70)),
    "from far on": (reciprocals(N), closed(N) + sp.floor(N / 300)),
    "past a pole": (reciprocals(N), closed(N) + (sp.Abs(N - 40) / (N - 40) + 1)),
    "past each of many poles": (reciprocals(N), closed(N) + sp.floor(N / 2) / (1 + (-1) ** N)),
    "where a factor vanishes": ((1 + (-1) ** N) * reciprocals(N), (1 + (-1) ** N) * closed(N) + sp.Mod(N, 2)),
    "for negative n": (Sum(1 / L(k), (k, 1, n)), Sum(1 / L(k), (k, 1, sp.Abs(n)))),
    "only at 0": (Sum(1 / F(2**k), (k, 0, N)), 3 - F(2**N - 1) / F(2**N)),
    "before a factor 0": (Product(F(k) - 5, (k, 1, N)), 0),
    "a harmonic sum": (harmonic(n), F(n)),
}


@pytest.mark.parametrize("name", TRUE)
def test_true(name):
    assert_proved(TRUE[name], "by induction on")


@pytest.mark.parametrize("name", FALSE)
def test_false(name):
    assert_refuted(FALSE[name])


def test_a_proof_says_why_a_pole_does_no_harm():
    assert "a pole on the way does not break" in str(prove(*PAST_A_POLE))
    assert "pole" not in str(prove(reciprocals(n), closed(n)))


def test_a_step_that_holds_only_for_lack_of_values_proves_nothing():
    """The right side has no value at odd N, so that no step has one."""
    assert prove(reciprocals(N), closed(N) + sp.floor(N / 20) / (1 + (-1) ** N)).counterexample == {N: 20}
    with pytest.raises(UnsupportedError, match=r"may be 0 on the way, which would break the chain"):
        prove(Sum(1 / (k + 1), (k, 0, N - 1)), harmonic(N) + (F(N + 2) - F(N + 1) - F(N)) / (LATE(N) - 8))


def test_a_bounded_variable():
    sides = reciprocals(n), closed(n) + sp.floor(n / 10)
    assert decide(*sides, where=(n >= 0) & (n <= 9))
    assert decide(*sides, where=(n >= 0) & (n <= 10)).counterexample == {n: 10}


def test_undeclared_symbols():
    a, b = sp.symbols("a b")
    assert prove(Product(1 + (-1) ** a / F(a) ** 2, (a, 2, b)), F(b + 1) / F(b))
    assert prove(Product(1 + 1 / a, (a, 1, b)), b**2 + 1).counterexample == {b: 2}


def test_sums_that_differ_by_a_few_terms():
    assert_proved(
        (L(n) * Sum(1 / F(k), (k, 1, n + 1)), L(n) * Sum(1 / F(j), (j, 1, n)) + L(n) / F(n + 1)), "a few terms"
    )


@pytest.mark.parametrize(
    ("expr", "expected"),
    [
        (F(n) - 5, True),
        (F(n + m) + (-1) ** n * F(n), True),
        (W(n) * n + 1, True),
        (F(n) + sp.sqrt(2) ** n, True),
        (1 + (-1) ** n, False),
        (F(n) + (-1) ** n * F(n + 1) - (-1) ** n * F(n - 1), False),
        (sp.Mod(n, 7) * F(n) + sp.Mod(n, 7), False),
        (sp.sqrt(2) ** n - (1 + sp.I) ** n, False),
        (x**n + (-x) ** n, False),
        ((-1) ** n + (-1) ** m, False),
        (LATE(n), False),
    ],
    ids=str,
)
def test_which_denominators_can_be_cancelled(expr, expected):
    assert is_regular(expr, [m, n]) == expected


@pytest.mark.parametrize("expr", [F(N + 1), L(N), BALANCING(N + 1), F(2**N), F(n) ** 2 + 1, harmonic(M)], ids=str)
def test_plainly_not_zero(expr):
    assert signs.is_nonzero(expr)


@pytest.mark.parametrize(
    "expr",
    [F(N), F(n + 1), F(5 - N), F(2**N - 1), L(N) - 1, W(N), CFinite("d", [2, -1], [50, 49])(N), harmonic(N)],
    ids=str,
)
def test_what_may_be_zero(expr):
    assert not signs.is_nonzero(expr)


def random_claim(chance):
    """A telescoping sum or product, in disguise; and a fault that may be added to its right side."""
    sequence = chance.choice([F, L, P, CFinite("a", [1, -1], [1, 3]), CFinite("c", [1, 2], [chance.randint(-9, 9), 2])])
    rule = getattr(sequence, "signature", (1, 1))
    shift, constant = chance.randint(-3, 3), chance.choice([0, 0, 1, -1, -3, -8])
    top = chance.choice([lambda i: 1, lambda i: (-1) ** i, lambda i: L(i), lambda i: i - 2])

    def quotient(i, disguised=False):
        term = (
            rule[0] * sequence(i + shift - 1) + rule[1] * sequence(i + shift - 2) if disguised else sequence(i + shift)
        )
        return top(i) / (term + constant)

    variable = chance.choice([n, n, N, M, sp.Symbol("q", integer=True, negative=True)])
    lower, upper = sp.Integer(chance.randint(-2, 3)), chance.choice([1, 1, 2, -1]) * variable + chance.randint(-1, 1)
    if sequence(lower - 1 + shift) + constant == 0 or top(lower - 1) == 0:
        return random_claim(chance)
    if chance.random() < 0.6:
        sides = Sum(quotient(k) - quotient(k - 1, True), (k, lower, upper)), quotient(upper, True) - quotient(lower - 1)
    else:
        sides = Product(quotient(k) / quotient(k - 1, True), (k, lower, upper)), quotient(upper) / quotient(lower - 1)
    factor, place = chance.choice([1, 1, F(variable), variable - 3]), chance.randint(-6, 6)
    faults = [
        sp.S.One,
        sp.KroneckerDelta(variable, place),
        sp.Abs(variable - place) / (variable - place) + 1,
        sp.Min(variable, 0),
        sp.floor(variable / 2) / (1 + (-1) ** variable),
    ]
    return factor * sides[0], factor * sides[1], chance.choice(faults)


def test_random_claims_against_direct_evaluation():
    count = int(os.environ.get("FUZZ_CASES", "12"))
    chance = random.Random(13)
    decided = 0
    for _ in range(count):
        left, right, fault = random_claim(chance)
        for added in (0, fault):
            try:
                verdict = prove(left, right + added)
            except (UnsupportedError, UndefinedTermError):
                continue
            assert verdict or added != 0
            assert_right(verdict, 9)
            decided += 1
    assert decided >= 1.4 * count
