"""The inputs of the record: sums and identities of every kind, some written out and some drawn from the grammar."""

import sympy as sp
from grammar import Grammar
from sympy import (
    Abs,
    Derivative,
    Heaviside,
    I,
    KroneckerDelta,
    Max,
    Min,
    Mod,
    Piecewise,
    Product,
    Rational,
    Sum,
    atan,
    binomial,
    ceiling,
    chebyshevt,
    chebyshevu,
    cos,
    cosh,
    exp,
    factorial,
    floor,
    harmonic,
    log,
    oo,
    pi,
    sin,
    sinh,
    sqrt,
    tribonacci,
)

from cfinite_algebra import CFinite

F, L = sp.fibonacci, sp.lucas
i, j, k, m, n = sp.symbols("i j k m n", integer=True)
M, N = sp.symbols("M N", integer=True, nonnegative=True)
P = sp.Symbol("P", integer=True, positive=True)
odd = sp.Symbol("q", odd=True)
A, B, x, y = sp.symbols("A B x y")
half, phi = Rational(1, 2), sp.GoldenRatio
G = CFinite("G", [1, 1])
W = CFinite("W", [A, B])
U = CFinite("U", [A, B], [0, 1])
K = CFinite("K", [4, -5, 2], [1, 3, 6])
pell = CFinite("Pell", [2, 1], [0, 1])
padovan = CFinite("Pad", [0, 1, 1], [1, 0, 0])
late = CFinite("b", [1, 1], [7, 3, 5, 1, 1])
doubling = CFinite("c", [2], [5, 1])

#: Each of these is summed from 0 to n, and indefinitely.
SUMMANDS = [
    *(F(j) ** power for power in (1, 2, 3, 4, 7)),
    *(j**power * F(j) for power in (1, 3)),
    j * F(j) ** 2,
    (-1) ** j * F(j) * L(j + 1),
    F(3 * j + 1),
    F(j + m) * x**j,
    F(m * j),
    G(j) ** 2,
    W(j),
    W(j) ** 2,
    j * U(j),
    K(j) ** 2,
    pell(j) * F(j),
    j * padovan(j),
    tribonacci(j) ** 2,
    chebyshevt(j, x),
    chebyshevu(j, x) ** 2,
    F(j, x),
    j**5,
    j * x**j,
    sqrt(2) ** j * F(j),
    I**j * L(j),
    sin(j * x),
    cos(j) ** 2,
    j * cos(pi * j / 3),
    cosh(j * x),
    floor(j / 2) * F(j),
    Mod(j, 3) * 2**j,
    Mod(F(j), 3),
    F(floor(j / 2)),
    late(j) ** 2,
    x**j * doubling(j),
    Abs(j - 3) * F(j),
    1 / ((j + 1) * (j + 3)),
    1 / (F(j + 1) * F(j + 3)),
]

#: The arguments of ``derive``.
SUMS = [
    (F(j) * F(n - j), (j, 0, n)),
    (F(j) ** 2 * F(2 * n - j), (j, 0, n - 1)),
    (K(j) * K(2 * n), (j, 0, n - 1)),
    (tribonacci(j) * F(n - j), (j, 0, N)),
    (late(j) * late(N - j), (j, 0, N)),
    (F(j), (j, m, n)),
    (F(j), (j, 5, 2)),
    (late(j), (j, 6, 1)),
    (F(j) ** 2, (j, 0, 100)),
    (F(j), (j, 0, floor(n / 2))),
    (F(j), (j, 0, n * (n + 1) / 2)),
    (F(j), (j, 0, Min(M, N))),
    (floor(j / 3000), (j, 0, 10)),
    (cos(2 * pi * j / P), (j, 0, P - 1)),
    (F(i), (i, 0, j), (j, 0, n)),
    (F(i) * L(j), (i, 0, j), (j, 0, n)),
    (F(i + j + k), (i, 0, j), (j, 0, k), (k, 0, n)),
    (x**i * y**j, (i, 0, j), (j, 0, n)),
    (Sum(F(i), (i, 0, j)) ** 2, (j, 0, n)),
    (binomial(i + j, j), (j, 0, N - i), (i, 0, N)),
    (binomial(j, i) * F(i), (i, 0, j), (j, 0, N)),
    (Min(i, j), (i, 0, N), (j, 0, N)),
    (1 / (i * (i + 1)), (i, 1, j), (j, 1, 5)),
    *((weight, (k, 0, N)) for weight in (binomial(N - k, k), binomial(N + k, 2 * k), binomial(N, 3 * k))),
    (binomial(n, k) * F(k), (k, 0, n)),
    (binomial(N, k) * F(k) ** 2, (k, 0, N)),
    (binomial(N, k) * G(k + m), (k, 0, N)),
    (binomial(N, k) * x**k * k, (k, 0, N)),
    (binomial(N, k) * late(k), (k, 0, N)),
    (binomial(N, k) * F(k), (k, 1, N - 1)),
    (binomial(N, k) * F(k), (k, -oo, oo)),
    (binomial(N, k) * F(k), (k, 0, oo)),
    (binomial(N, k + m) * 2**k, (k, -m, N - m)),
    (binomial(N, k) / (k + 1), (k, 0, N)),
    (binomial(N, k) * F(k) + F(k), (k, 0, N)),
    (binomial(N - k, k) * 3**k + binomial(N - k + 1, k) * 3**k, (k, 0, N + 1)),
    (binomial(P - k, k) * P / (P - k), (k, 0, floor(P / 2))),
    (binomial(k + 2, k) * F(k), (k, 0, N)),
    (binomial(6, k) * F(k + n), (k, 0, 6)),
    (F(k) / factorial(k) / factorial(N - k), (k, 0, N)),
    (binomial(N + k, k) * F(k) / 4**k, (k, 0, oo)),
    (binomial(k, N) / 3**k, (k, 0, oo)),
    (binomial(-P, k) / 3**k, (k, 0, oo)),
    (1 / (F(k) * F(k + 2)), (k, 1, n)),
    (1 / (F(k) * F(k + 2)), (k, 1, oo)),
    (1 / (F(k) * F(k + 2)), (k, 9, 3)),
    ((-1) ** k / (F(k) * F(k + 1)), (k, 1, N)),
    ((-1) ** k / (F(k) * F(k + 1)), (k, 1, oo)),
    ((-1) ** k / (L(k) * L(k + 1)), (k, m, oo)),
    ((-B) ** k / (U(k) * U(k + 1)), (k, 1, N)),
    ((-1) ** k / (F(k, x) * F(k + 1, x)), (k, 1, oo)),
    (F(k) + 1 / (k * (k + 1)), (k, 1, N)),
    (1 / (F(k) * F(k + 2)) + 1 / (pell(k) * pell(k + 2)), (k, 1, N)),
    (1 / (F(k) * F(k + 2)) + F(k) / 2**k, (k, 1, oo)),
    (late(k + 1) / (late(k) * late(k + 2)), (k, 0, N)),
    (Heaviside(k - 3, 1) / (k * (k + 1)), (k, 1, N)),
    (1 / (k * (k + 1)), (k, 1, oo)),
    (1 / (k * (k + 1)), (k, -oo, -2)),
    (1 / F(k), (k, 1, n)),
    (Abs(k - m) * F(k), (k, 0, N)),
    (Max(k, M), (k, 0, N)),
    (KroneckerDelta(k, m) * F(k), (k, 0, n)),
    (Piecewise((F(k), k < 4), (L(k), True)), (k, 0, N)),
    (Piecewise((F(k), x > 0), (L(k), True)), (k, 0, N)),
    (Piecewise((F(k), sp.Eq(Mod(k, 2), 0)), (0, True)), (k, 0, N)),
    (Min(k, M) / 2**k, (k, 0, oo)),
    (F(k) / 2**k, (k, 0, oo)),
    (F(k) * x**k, (k, 0, oo)),
    (k * F(k) ** 2 / 3**k, (k, m, oo)),
    (W(k) * x**k, (k, 0, oo)),
    (late(k) / 3**k, (k, 0, oo)),
    (tribonacci(k) / 2**k, (k, 0, oo)),
    (F(k) * 3**k, (k, -oo, 0)),
    (half ** Abs(k), (k, -oo, oo)),
    (cos(k) / 2**k, (k, 0, oo)),
    (F(k), (k, 0, oo)),
    ((1 + (-1) ** n) * 2**k + half**k, (k, 0, oo)),
    (F(i) / 2**j / 2**i, (i, 0, j), (j, 0, oo)),
    (F(i) / 2**j / 2**i, (i, j, oo), (j, 0, oo)),
    (F(k) / factorial(k), (k, 0, oo)),
    (L(k) * x**k / factorial(k), (k, 2, oo)),
    (1 / factorial(2 * k + 1), (k, 0, oo)),
    (1 / factorial(k - M), (k, M, oo)),
    (tribonacci(k) / factorial(k), (k, 0, oo)),
    (late(k) / factorial(k), (k, 0, oo)),
    (L(k) / (k * 2**k), (k, 1, oo)),
    (F(k) / (k * 2**k), (k, 1, oo)),
    (x**k / k, (k, 1, oo)),
    ((-1) ** k / (2 * k + 1), (k, 0, oo)),
    (1 / (k * (k + 1) * (2 * k + 1)), (k, 1, oo)),
    (1 / factorial(k) + half**k / (k + 1), (k, 0, oo)),
    (F(k**2), (k, 0, n)),
]

#: The arguments of ``derive``, with each of its options.
OPTIONS = [
    *({"form": form} for form in ("window", "powers", "linear", "binet")),
    {"method": "sampling"},
]
WITH_OPTIONS = [
    (F(j) ** 3, (j, 0, n)),
    (j * F(2 * j), (j, 0, n)),
    (U(j), (j, 0, n)),
    (padovan(j), (j, 0, n)),
    (late(j), (j, 0, N)),
    (F(j) / 2**j, (j, 0, oo)),
]

#: The two sides of true identities. Each is also tried with 1 added to its right side.
IDENTITIES = [
    (F(n + 1) * F(n - 1) - F(n) ** 2, (-1) ** n),
    (F(2 * n), F(n) * L(n)),
    (F(n + 2), F(n + 1) + F(n)),
    (F(m + n), F(m) * F(n + 1) + F(m - 1) * F(n)),
    (F(n + i) * F(n + j) - F(n) * F(n + i + j), (-1) ** n * F(i) * F(j)),
    (W(n + 1), W(1) * U(n + 1) + B * W(0) * U(n)),
    (F(n), (phi**n - (1 - phi) ** n) / sqrt(5)),
    (F(2 * m * n), F(m * n) * L(m * n)),
    (F(2 * odd), F(odd) * L(odd)),
    (L(odd) ** 2, L(2 * odd) - 2),
    (chebyshevt(2 * n, x), 2 * chebyshevt(n, x) ** 2 - 1),
    (chebyshevt(n, cos(x)), cos(n * x)),
    (sin(2 * n * x), 2 * sin(n * x) * cos(n * x)),
    (cosh(n) + sinh(n), exp(n)),
    (late(N + 5), late(N + 4) + late(N + 3)),
    (doubling(P), 2 ** (P - 1)),
    (F(10), 55),
    (F(2 * P) / F(P), L(P)),
    (Sum(F(k), (k, 0, n)), F(n + 2) - 1),
    (Sum(F(k) * F(n - k), (k, 0, n)), (n * L(n) - F(n)) / 5),
    (Sum(x**k, (k, 0, n)), (x ** (n + 1) - 1) / (x - 1)),
    (Sum(binomial(N, k) * F(k), (k, 0, N)), F(2 * N)),
    (Sum(binomial(N - k, k), (k, 0, floor(N / 2))), F(N + 1)),
    (Sum(binomial(N, k) * F(m) ** k * F(m - 1) ** (N - k) * F(k), (k, 0, N)), F(m * N)),
    (Sum(F(i), (i, 0, j), (j, 0, n)), F(n + 4) - n - 3),
    (Sum(1 / (F(k) * F(k + 2)), (k, 1, N)), 1 - 1 / (F(N + 1) * F(N + 2))),
    (Sum((-1) ** k / (F(k) * F(k + 1)), (k, 1, N)), -F(N) / F(N + 1)),
    (Sum(1 / (k * (k + 1)), (k, m, n)), 1 / m - 1 / (n + 1)),
    (Sum(1 / (F(k) * F(k + 2)), (k, 1, oo)), 1),
    (Sum(F(k) * x**k, (k, 0, oo)), x / (1 - x - x**2)),
    (Sum(L(k) / factorial(k), (k, 0, oo)), exp(phi) + exp(1 - phi)),
    (Sum(L(k) / (k * 2**k), (k, 1, oo)), 2 * log(2)),
    (Sum(1 / F(2**k), (k, 0, P)), 3 - F(2**P - 1) / F(2**P)),
    (Sum(1 / F(k), (k, 1, N + 1)), Sum(1 / F(k), (k, 1, N)) + 1 / F(N + 1)),
    (Sum(k * factorial(k), (k, 0, N)), factorial(N + 1) - 1),
    (Sum(harmonic(k), (k, 1, N)), (N + 1) * harmonic(N) - N),
    (Product(L(2**k), (k, 0, N)), F(2 ** (N + 1))),
    (Product(1 + (-1) ** k / F(k) ** 2, (k, 2, P)), F(P + 1) / F(P)),
    (Product(1 + (-1) ** k / F(k) ** 2, (k, 2, oo)), phi),
    (atan(1 / F(2 * P)), atan(1 / F(2 * P + 1)) + atan(1 / F(2 * P + 2))),
    (Sum(atan(1 / F(2 * k + 1)), (k, 1, oo)), pi / 4),
    (F(Abs(n)) ** 2, F(n) ** 2),
    (F(Max(m, n)) + F(Min(m, n)), F(m) + F(n)),
    (Sum(Abs(k - M), (k, 0, 2 * M)), M * (M + 1)),
    (floor(n / 2) + ceiling(n / 2), n),
    (F(floor(n / 2)) * L(floor(n / 2)), F(2 * floor(n / 2))),
    (Mod(F(4 * n), 3), 0),
    (Mod(n**2 - n, 3), 2 * KroneckerDelta(Mod(n, 3), 2)),
    (Mod(L(2 ** (N + 2)), 10), 7),
    (F(2 * n**2), F(n**2) * L(n**2)),
    (2 * chebyshevt(n, x), (x + sqrt(x**2 - 1)) ** n + (x - sqrt(x**2 - 1)) ** n),
    (Derivative(chebyshevt(n, x), x), n * chebyshevu(n - 1, x)),
    (Piecewise((F(n), x > 0), (F(n + 2) - F(n + 1), True)), F(n)),
    (floor(phi**N / sqrt(5) + half), F(N)),
    (Mod(F(P + 4), F(P + 3)), F(P + 2)),
    (sqrt(5 * F(N) ** 2 + 4 * (-1) ** N), L(N)),
]


def sums():
    """Triples of a name, the arguments of ``derive`` and its options."""
    for summand in SUMMANDS:
        yield f"sum {summand}, {j, 0, n}", (summand, (j, 0, n)), {}
        yield f"indefinite {summand}", (summand, j), {}
    for arguments in SUMS:
        yield f"sum {', '.join(map(str, arguments))}", arguments, {}
    for arguments in WITH_OPTIONS:
        for options in OPTIONS:
            yield f"sum {', '.join(map(str, arguments))}, {options}", arguments, options
    for seed in range(150):
        grammar = Grammar(seed)
        yield f"random sum {seed}", grammar.draw(grammar.parts), {}
    for seed in range(30):
        grammar = Grammar(seed)
        yield f"random series {seed}", grammar.draw(grammar.series), {}


def identities():
    """Pairs of a name and the arguments of ``prove``."""
    for lhs, rhs in IDENTITIES:
        yield f"prove {lhs} = {rhs}", (lhs, rhs)
        yield f"prove {lhs} = {rhs + 1}", (lhs, rhs + 1)
