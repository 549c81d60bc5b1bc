"""The sums of sections 3 and 8 of Greene and Wilf, against the published formulas."""

import pytest
import sympy as sp
from direct import A, B, F, G, K, W, assert_sums, j, n, p, x

from cfinite_algebra import CFinite, derive, prove, summation

BELOW_N = (j, 0, n - 1)
both_methods = pytest.mark.parametrize("method", ["construction", "sampling"])


def window(summand, method="construction", form="window"):
    return summation(summand, BELOW_N, form=form, method=method, conds="none")


def identical(a, b):
    """Equal as polynomials in the terms, not merely in value."""
    names = {term: sp.Dummy() for term in (a - b).atoms(sp.fibonacci, type(G(n)))}
    return sp.cancel(sp.expand((a - b).xreplace(names))) == 0


@both_methods
def test_3_1(method):
    a, b = F(n), F(n + 1)
    cubic = a**2 * b - a * b**2 + b**3
    assert window(F(j) ** 2 * F(2 * n - j), method) == sp.expand((F(2 * n) + cubic - F(2 * n + 1)) / 2)
    assert window(F(j) ** 2 * F(2 * n - j), method, "powers") == sp.expand((2 * a * b - 2 * a**2 - b**2 + cubic) / 2)


@both_methods
def test_3_2(method):
    words = CFinite("G", [A, 0, -1], [1, A, A**2])
    a, b, c = (words(n + t) for t in range(3))
    top = 1 - (A - 1) ** 2 * (a**2 + b**2) - 2 * a * b + 2 * a * c + 2 * (A - 1) * b * c - c**2
    assert identical(window(words(j) ** 2, method), top / (A * (A - 2)))
    answer = summation(words(j) ** 2, BELOW_N, method=method)
    assert_sums(answer, words(j) ** 2, BELOW_N, A=(0, 1, 2, 3))
    a, b, c = (term.subs(A, 2) for term in (a, b, c))
    assert prove(answer.subs(A, 2), n + 2 * a**2 + 7 * a * b - 5 * a * c - 5 * b * c + 3 * b**2 + 2 * c**2)


TABLE = {  # the coefficients of F(n)^i F(n+1)^(p-i), then of n and 1
    1: "1 0 0 -1",
    2: "0 1 -1 0 0",
    3: "-1/2 3/2 0 -3/2 0 1/2",
    4: "0 2/25 -3/25 14/25 -19/25 6/25 0",
    5: "7/22 -5/22 -15/11 10/11 15/11 -15/22 0 -7/22",
    6: "0 1/2 -5/4 0 5/4 1/2 -1 0 0",
    7: "-139/638 763/638 -945/638 -350/319 105/58 357/319 -105/319 -777/638 0 139/638",
}


@both_methods
@pytest.mark.parametrize("power", TABLE)
def test_3_3(power, method):
    *weights, linear, constant = map(sp.Rational, TABLE[power].split())
    published = sum(c * F(n) ** i * F(n + 1) ** (power - i) for i, c in enumerate(weights)) + linear * n + constant
    answer = window(F(j) ** power, method)
    assert prove(answer, published) if power == 4 else answer == published


@both_methods
def test_3_4(method):
    def form(t):
        return (1 - B - A**2 * (1 + B)) * W(t) ** 2 + 2 * A * B * W(t) * W(t + 1) + (1 - B) * W(t + 1) ** 2

    assert identical(window(W(j) ** 2, method), (form(n) - form(0)) / ((A**2 - (B - 1) ** 2) * (B + 1)))


@both_methods
def test_8_1_holds_with_the_upper_limit_n_minus_1(method):
    published = 18 * G(n + 1) - (9 * G(n) + 5 * G(n + 2) + 3 * F(n) + n * F(n) + n * F(n + 1))
    assert window(j * F(j) * G(n - j), method) == published
    assert prove(sp.Sum(j * F(j) * G(n - j), (j, 0, n)), published).counterexample == {n: 1}


@both_methods
def test_8_2(method):
    H = CFinite("H", [1, 1], [p, 1])
    a, b = H(n), H(n + 1)
    assert identical(window(H(j) ** 3, method), (1 - 3 * p + 3 * p**3 - 3 * a**3 + 3 * a * b**2 - b**3) / 2)
    polynomial = -19 + 36 * p + 22 * p**2 - 52 * p**3 + 6 * (p**2 + p - 1) ** 2 * n
    assert prove(
        window(H(j) ** 4, method), (polynomial + 52 * a**3 * b - 22 * a**2 * b**2 - 36 * a * b**3 + 19 * b**4) / 25
    )


@both_methods
def test_8_3(method):
    a, b = F(n), F(n + 1)
    assert identical(window(F(j) * x**j, method), (x - x**n * ((1 - x) * a + x * b)) / (1 - x - x**2))
    rest = (1 - 2 * x - x**2) * a**2 + 2 * x**2 * a * b + x * (1 - x) * b**2
    assert identical(window(F(j) ** 2 * x**j, method), (x * (1 - x) - x**n * rest) / (1 - 2 * x - 2 * x**2 + x**3))


@both_methods
def test_8_4_reaches_the_degree_bound(method):
    cubes = CFinite("c", [4, -6, 4, -1], [0, 1, 8, 27])
    assert prove(window(cubes(j), method), n**2 * (n - 1) ** 2 / 4)
    assert window(j**3, method) == sp.expand(n**2 * (n - 1) ** 2 / 4)


@both_methods
def test_8_5(method):
    p5 = CFinite.from_generating_function(1 / sp.prod(1 - x**i for i in range(1, 6)), x)
    assert p5[:12] == [1, 1, 2, 3, 5, 7, 10, 13, 18, 23, 30, 37]
    assert_sums(window(p5(j), method), p5(j), BELOW_N, n=(0, 1, 7, 40))
    assert not derive(p5(j), BELOW_N).is_unique


@both_methods
def test_counterexample_to_theorem_2(method):
    answer = window(K(j) * K(2 * n), method, "powers")
    assert {term.index for term in answer.atoms(type(K(n)))} <= {n, n + 1, n + 2}
    assert_sums(answer, K(j) * K(2 * n), BELOW_N)
