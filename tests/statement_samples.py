"""Statements with their conditions. The tests evaluate each directly."""

import sympy as sp
from direct import LATE, F, L, k, m, n
from sympy import Abs, Eq, Equivalent, Implies, Max, Mod, Ne, Rational, Sum, ceiling, floor, sqrt

from cfinite_algebra import CFinite, Divides, Gcd, IsSquare

PHI, HALF = sp.GoldenRatio, sp.S.Half
PELL = CFinite("P", [2, 1], [0, 1])
BOTH = (m >= 1) & (n >= 1)
#: The roots are 1 ± i√7 over 2, whose quotient is no root of unity.
SPIRAL = CFinite("s", [1, -2], [0, 1])
#: The partitions of n into parts 2, 3 and 7, a quasi-polynomial of period 42.
COINS = CFinite("c", [0, 1, 1, 0, -1, 0, 1, 0, -1, -1, 0, 1], [1, 0, 1, 1, 1, 1, 2, 2, 2, 3, 3, 3])
#: OEIS A113250, whose terms of odd index were conjectured to be squares.
CONJECTURED = CFinite("a", [-4, 0, 64, 256], [-1, 4, 32, 64])
#: The bi-periodic Fibonacci numbers for 2 and 3.
BIPERIODIC = CFinite("b", [0, 8, 0, -1], [0, 1, 2, 7])

CERTIFIED = [
    # Connectives that are written in the others.
    (sp.Xor(Divides(2, F(n)), Divides(2, F(n) + 1)), True),
    (sp.ITE(Divides(3, n), Divides(2, F(n)), IsSquare(F(n) ** 2)), True),
    # Inequalities.
    ((PHI ** (n - 2) <= F(n)) & (F(n) <= PHI ** (n - 1)), n >= 1),
    (2**n > n**2, n >= 5),
    (F(n) > n**2, n >= 13),
    (F(m) <= F(n), (m >= 0) & (m <= n)),
    (F(m + n) >= F(m) * F(n), (m >= 0) & (n >= 0)),
    (F(m * n) >= F(m) ** n, BOTH),
    (F(m) ** 2 + L(n) ** 2 >= 2 * F(m) * L(n), True),
    (Equivalent(F(m) < F(n), m < n), (m >= 2) & (n >= 2)),
    (F(m + n) >= F(m) * F(n + 1) + F(m - 1) * F(n), True),
    (Abs(F(m) - 3) <= F(n), Eq(m, 3) & (n >= 1)),
    (Sum(1 / F(k), (k, 1, n)) < 4, n >= 1),
    (Sum(1 / k**2, (k, 1, n)) < 2, n >= 1),
    (Sum((-1) ** k / F(k), (k, 1, n)) <= 0, n >= 1),
    (Sum(1 / F(k), (k, 1, n)) <= n, n >= 1),
    (Sum(F(k), (k, 1, n)) < F(n + 2), n >= 0),
    (Abs(F(n + 1) / F(n) - PHI) < 1 / F(n) ** 2, n >= 1),
    (Abs(SPIRAL(n)) <= 2**n, n >= 0),
    (COINS(n) > 0, n >= 2),
    (LATE(n) < 2**n, n >= 3),
    (L(2 * n) > 0, True),
    (Ne(L(n), 5), True),
    (Ne(SPIRAL(n), 0), n >= 1),
    (F(n) * (1 + (-1) ** n) >= 0, n >= 0),
    (Max(F(n), n) <= 2**n, n >= 0),
    (F(-n) < 1, (n >= 3) & Eq(Mod(n, 2), 0)),
    (F(n) < 1000 * n**3, (n >= 1) & (n <= 30)),
    (Equivalent(Eq(F(n), n**2), Eq(n, 0) | Eq(n, 1) | Eq(n, 12)), n >= 0),
    # Divisibility and congruences.
    (Divides(3, F(4 * n)), True),
    (Equivalent(Divides(2, L(n)), Divides(3, n)), True),
    (Divides(F(n), F(m * n)), BOTH),
    (Divides(m - n, m**k - n**k), (k >= 0) & BOTH),
    (Divides(2**n, ceiling((3 + sqrt(5)) ** n)), n >= 0),
    (Divides(24, Sum(F(k), (k, n, n + 23))), n >= 0),
    (Eq(Mod(F(60 * m + n), 10), Mod(F(n), 10)), (m >= 0) & (n >= 0)),
    (Equivalent(Divides(2, F(m + n)), Divides(3, m + n)), BOTH),
    (Divides(7, 3 + 4**n + 9**n + 2 * (-1) ** F(n)), n >= 1),
    (Implies(Divides(4, 2**n), n >= 2), n >= 0),
    (~Divides(F(n), L(n)), n >= 4),
    (Eq(Mod(F(n + 4), F(n + 3)), F(n + 2)), n >= 0),
    # Gcds.
    (Eq(Gcd(F(n), F(n + 1)), 1), True),
    (Implies(~Divides(3, n), Eq(Gcd(F(n), L(n)), 1)), n >= 1),
    (Eq(Gcd(SPIRAL(n), SPIRAL(n + 1)), 1), n >= 0),
    (Eq(Gcd(F(n), F(2 * n)), F(n)), n >= 0),
    (Eq(Gcd(PELL(m), PELL(n)), PELL(Gcd(m, n))), BOTH),
    (Eq(Gcd(3**m - 1, 3**n - 1), 3 ** Gcd(m, n) - 1), (m >= 0) & (n >= 0)),
    (Eq(Gcd(BIPERIODIC(m), BIPERIODIC(n)), BIPERIODIC(Gcd(m, n))), BOTH),
    (Eq(Gcd(F(m) ** 2, F(n) ** 2), F(Gcd(m, n)) ** 2), True),
    (Implies(Eq(Gcd(m, n), 1), Eq(Gcd(F(m), F(n)), 1)), BOTH),
    # Floors, roots and squares.
    (Eq(Mod(floor((2 + sqrt(3)) ** n), 2), 1), n >= 0),
    (Eq(floor(PHI**n / sqrt(5) + HALF), F(n)), n >= 0),
    (floor(n * sqrt(2)) > n, n >= 3),
    (3 - 2 * ceiling(n * PHI) <= 3 - 3 * n, n >= 0),
    (Sum(1 / (SPIRAL(k) ** 2 + 1), (k, 0, n)) > 0, n >= 0),
    (floor(F(n) / 3) < F(n - 2) + 1, n >= 2),
    (sqrt(5 * F(n) ** 2 + 4 * (-1) ** n) > 2 * F(n), n >= 4),
    (IsSquare(CONJECTURED(2 * n + 1)), n >= 0),
    (IsSquare(5 * F(n) ** 2 + 4 * (-1) ** n), True),
    (~IsSquare(F(n) ** 2 + 1), n >= 1),
    (~IsSquare(L(2 * n)), n >= 0),
    (~IsSquare(-(2**n)), n >= 0),
]
UNCERTIFIED = [
    (Eq(floor(sqrt(F(n) ** 2 + 1)), F(n)), n >= 1),
    (Eq(ceiling(sqrt(n**2 + 100)), n + 1), n >= 50),
    (2 + sp.sin(n) > 0, n >= 0),
    (sqrt(F(n)) < F(n - 1), n >= 5),
    (Eq(Gcd(F(m + n), F(n)), Gcd(F(m), F(n))), BOTH),
    (Equivalent(Divides(F(m), F(n)), Divides(m, n)), (m >= 3) & (n >= 1)),
    (1 / (1 + (-1) ** n) + F(n) > 0, n >= 0),
    (1 / (F(n + 2) - F(n + 1) - Abs(F(n) - 3) - 3) < 0, n >= 0),
    (CFinite("t", [1, 1], [7, 3, 5, 1, 1])(n) > 0, True),
]
#: Each is false at a point that direct evaluation reaches.
FALSE = [
    (Eq(floor(sqrt(n**2 + n**2 / 7)), n), n >= 1),
    (Eq(floor(n / 7) + floor(n / 17), floor(n / 7)), n >= 1),
    (sp.Xor(Divides(2, F(n)), Divides(3, F(n)), n > 0), n >= 1),
    (F(n) > PHI**n, n >= 3),
    (F(n) > PHI ** (n - 2), n >= 1),
    (F(n) < Rational(8, 5) ** n, n >= 1),
    (F(n) > 0, n <= -1),
    (L(n) > -(10**6), True),
    (2**n < n**40, n >= 2),
    (Sum(1 / F(k), (k, 1, n)) < Rational(335988, 100000), n >= 1),
    (Sum(1 / k, (k, 1, n)) < 6, n >= 1),
    (SPIRAL(n) < 10**9, n >= 0),
    (Ne(F(n), 832040), n >= 0),
    (~Divides(1000, F(n)), n >= 1),
    (Eq(Gcd(F(n), F(n + 1)), 1) & Eq(Gcd(F(n), F(n + 37)), 1), n >= 1),
    (~IsSquare(F(n)), n >= 3),
    (Eq(floor(PHI ** (2 * n) + Rational(1, 10**40)), L(2 * n) - 1), n >= 1),
    (Implies(Divides(3, n), F(n) < 10**15) & Implies(~Divides(3, n), F(n) < 10**20), n >= 0),
]
